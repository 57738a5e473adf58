//! Measurements of a Ψ or a cipher. They can show a weakness; they cannot show that there is none.

pub mod active_boxes;
pub mod avalanche;
pub mod diffusion;
pub mod psi;
mod random;
