//! Measurements of a Ψ or a cipher. They can show a weakness; they cannot show that there is none.
//!
//! To learn how many rounds a Ψ needs, start with [`assessment`]. It joins the proven bounds of
//! [`trails`] and [`bytes`] with the experiments of [`distinguishers`].

pub mod active_boxes;
pub mod affinity;
pub mod assessment;
pub mod avalanche;
mod bit_form;
mod bits;
mod block;
mod budget;
pub mod bytes;
pub mod cnf;
pub mod diffusion;
pub mod distinguishers;
mod figure;
pub mod hulls;
pub mod psi;
mod random;
mod svg;
pub mod trails;

/// Polled during long work. Once it gives true, the work returns early with a meaningless result.
pub(crate) type Stop<'a> = &'a (dyn Fn() -> bool + Sync);

/// What a trail follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Carried {
    Differences,
    Masks,
}
