//! Complete permutations: build a map, learn whether it is complete and why, and invert it.
//!
//! "The paper" is Sartaj Ul Hasan, Ramandeep Kaur, Hridesh Kumar, Daniel Panario and Qiang Wang,
//! *Constructions of complete permutations over F_q^n*, 2026,
//! [arXiv:2609.05564](https://arxiv.org/abs/2609.05564). A map Ψ is *complete* if both Ψ and
//! X ↦ Ψ(X) + X are permutations.
//!
//! A [`Map`] is Ψ(X) = M(X + ψ(AX)) or F(X) = T(X + Bᵗf(AX)). [`Map::check`] gives a [`Verdict`], in
//! which every "no" has a [`Collision`]. A [`CompletePermutation`] or an [`Orthomorphism`] is a map
//! that passed. [`families`] has ready-made maps and a generator.
//!
//! All of this is table-driven and takes variable time: it treats Ψ and its inputs as public. The
//! cipher in [`custom`](crate::custom) evaluates a checked Ψ in constant time.
//!
//! ```
//! use lai_massey::algebra::{Field, Matrix};
//! use lai_massey::permutation::{Case, CompletePermutation, Function, Map};
//!
//! let field = Field::new(4)?;
//! let map = Map::new(
//!     Matrix::from_rows(&field, &[[0, 1, 0], [0, 0, 1], [1, 0, 1]])?,
//!     Matrix::from_rows(&field, &[[1, 0, 0], [0, 1, 0]])?,
//!     Function::from_expressions(&field, 2, &["phi(x2)", "0", "0"], &[("phi", &[0, 2, 3, 1])])?,
//! )?;
//! let verdict = map.check()?;
//! assert!(verdict.is_complete());
//! assert_eq!(verdict.complete.case, Some(Case::FullRank));
//!
//! let psi = CompletePermutation::new(map)?;
//! assert_eq!(psi.invert(&psi.evaluate(&[1, 2, 3])?)?, [1, 2, 3]);
//! # Ok::<(), lai_massey::permutation::Error>(())
//! ```

mod agw;
mod check;
mod error;
pub mod families;
#[cfg(feature = "psi-file")]
mod file;
mod function;
pub mod limits;
mod map;
mod proof;
mod solver;
mod split_mix;
mod verdict;

pub use agw::Inverse;
pub use error::Error;
#[cfg(feature = "psi-file")]
pub use file::{FileError, FileFault, PsiFile};
pub use function::{ExpressionError, ExpressionFault, Function, FunctionBuilder};
pub(crate) use function::{Sum, Term, clusters};
pub use map::{Map, Shift};
pub use proof::{CompletePermutation, Orthomorphism, VartimeOrthomorphism};
pub use verdict::{Case, Collision, Failure, Finding, PartialVerdict, Theorem, Verdict};
