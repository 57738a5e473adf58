//! What a check finds, in the paper's terms.

use alloc::vec::Vec;
use core::fmt;

use super::{Shift, limits::Limit};
use crate::algebra::Element;

/// Whether a map is a permutation, is complete and is an orthomorphism, with the reasons.
///
/// ```
/// use lai_massey::algebra::{Field, Matrix};
/// use lai_massey::permutation::{Function, Map, Shift};
///
/// // (x, y) ↦ (x, y + x³) over GF(4).
/// let field = Field::new(4)?;
/// let map = Map::new(
///     Matrix::identity(&field, 2)?,
///     Matrix::from_rows(&field, &[[1, 0]])?,
///     Function::from_expressions(&field, 1, &["0", "x1^3"], &[])?,
/// )?;
/// let verdict = map.check()?;
/// assert!(verdict.is_permutation() && !verdict.is_complete());
///
/// let collision = verdict.complete.collision.unwrap();
/// for input in [collision.first, collision.second] {
///     assert_eq!(map.evaluate_shifted(Shift::PlusIdentity, &input)?, collision.image);
/// }
/// # Ok::<(), lai_massey::permutation::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// Whether Ψ is a permutation.
    pub permutation: Finding,
    /// Whether Ψ and Ψ + I are permutations.
    pub complete: Finding,
    /// Whether Ψ and Ψ − I are permutations. In odd characteristic Ψ − I needs a search of its own,
    /// which may be past a limit though the other two are not.
    pub orthomorphism: Result<Finding, Limit>,
}

impl Verdict {
    /// Whether Ψ is a permutation.
    pub fn is_permutation(&self) -> bool {
        self.permutation.holds()
    }

    /// Whether Ψ is a complete permutation.
    pub fn is_complete(&self) -> bool {
        self.complete.holds()
    }

    /// Whether Ψ is an orthomorphism, or `None` if that alone is past a limit.
    pub fn is_orthomorphism(&self) -> Option<bool> {
        self.orthomorphism.as_ref().ok().map(Finding::holds)
    }
}

/// A [`Verdict`] in which any question may be open, as its search is past a limit and samples showed no
/// collision. [`Map::check_partly`](super::Map::check_partly) makes one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PartialVerdict {
    /// Whether Ψ is a permutation.
    pub permutation: Result<Finding, Limit>,
    /// Whether Ψ and Ψ + I are permutations.
    pub complete: Result<Finding, Limit>,
    /// Whether Ψ and Ψ − I are permutations.
    pub orthomorphism: Result<Finding, Limit>,
}

impl PartialVerdict {
    /// The verdict, if the first two questions have answers.
    ///
    /// # Errors
    /// The limit that left one of them open.
    pub fn to_verdict(&self) -> Result<Verdict, Limit> {
        Ok(Verdict {
            permutation: self.permutation.clone()?,
            complete: self.complete.clone()?,
            orthomorphism: self.orthomorphism.clone(),
        })
    }
}

/// One line on the first two questions: why one is open, and what is known.
impl fmt::Display for PartialVerdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (limit, known, open) = match (&self.permutation, &self.complete) {
            (Ok(_), Ok(complete)) => return complete.fmt(f),
            (Ok(known), Err(limit)) => (limit, Some(known), "complete"),
            (Err(limit), known) => (limit, known.as_ref().ok(), "a permutation"),
        };
        write!(
            f,
            "{limit}, and samples show no collision, so there is no verdict on whether the map is {open}"
        )?;
        known.map_or(Ok(()), |known| write!(f, "; {known}"))
    }
}

/// The answer to one question, and the reasons for it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// The question: no shift for "permutation", Ψ + I for "complete", Ψ − I for "orthomorphism".
    pub shift: Shift,
    /// The theorem that decides it. For Ψ − I it is read with −I in place of I.
    pub theorem: Theorem,
    /// The earlier result that the theorem reduces to for this map, if any.
    pub special_case: Option<Theorem>,
    /// The rank of the outer matrix with the same shift: of M, M + I or M − I.
    pub rank: usize,
    /// The theorem's case for that rank, or `None` if there is no shift.
    pub case: Option<Case>,
    /// The groups of variables, counted from 0, into which g or h split. Each includes the earlier
    /// variables that had to be searched with it. Variables that enter linearly need no group.
    pub groups: Vec<Vec<usize>>,
    /// The proof of a "no"; `None` for a "yes".
    pub collision: Option<Collision>,
}

impl Finding {
    /// Whether the answer is "yes".
    pub fn holds(&self) -> bool {
        self.collision.is_none()
    }
}

/// A result of the paper.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Theorem {
    /// Lemma 2.3 (Gravel and Panario): F is a permutation if ABᵗ = 0.
    Lemma2_3,
    /// Lemma 2.4 (Sun, Li, Guo and Qu): Ψ with m = 1.
    Lemma2_4,
    /// Theorem 3.1: F is a permutation exactly when g is.
    Theorem3_1,
    /// Theorem 3.5: when F is complete.
    Theorem3_5,
    /// Theorem 4.1: when Ψ is a permutation, and when it is complete.
    Theorem4_1,
    /// Theorem 4.3: the same for a linear ψ, by determinants.
    Theorem4_3,
}

/// The cases of Theorems 3.5, 4.1 and 4.3, by the rank of N = M ± I.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Case {
    /// Case 1: the rank is n.
    FullRank,
    /// Case 2: the rank is n − m.
    LeastRank,
    /// Case 3: the rank is between n − m and n.
    Between,
    /// The rank is below n − m, so no case applies and the answer is "no".
    RankTooLow,
}

impl Case {
    /// The case's number in the paper, if it has one.
    pub fn number(self) -> Option<u8> {
        match self {
            Self::FullRank => Some(1),
            Self::LeastRank => Some(2),
            Self::Between => Some(3),
            Self::RankTooLow => None,
        }
    }
}

/// Two different inputs with one image. [`Map::evaluate_shifted`](super::Map::evaluate_shifted) confirms it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Collision {
    /// The map on which they collide. If Ψ is not a permutation, this is Ψ for all three questions.
    pub shift: Shift,
    /// The condition that fails.
    pub failure: Failure,
    /// One input.
    pub first: Vec<Element>,
    /// The other.
    pub second: Vec<Element>,
    /// The image of both.
    pub image: Vec<Element>,
}

/// A condition of the theorems that fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Failure {
    /// g(y) = y + Aψ(y) does not permute F_q^m.
    G,
    /// M ± I stacked on A has rank below n, so Ψ ± I is not injective on the fibres of A.
    Fibre,
    /// h does not permute F_q^m.
    H,
}

impl fmt::Display for Theorem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Lemma2_3 => "Lemma 2.3",
            Self::Lemma2_4 => "Lemma 2.4",
            Self::Theorem3_1 => "Theorem 3.1",
            Self::Theorem3_5 => "Theorem 3.5",
            Self::Theorem4_1 => "Theorem 4.1",
            Self::Theorem4_3 => "Theorem 4.3",
        })
    }
}

/// One line: the answer, the theorem and its case, and for a "no" the collision.
impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self.theorem {
            Theorem::Theorem3_1 | Theorem::Theorem3_5 => "F",
            _ => "Ψ",
        };
        let property = match self.shift {
            Shift::None => "a permutation",
            Shift::PlusIdentity => "a complete permutation",
            Shift::MinusIdentity => "an orthomorphism",
        };
        let not = if self.holds() { "" } else { "not " };
        write!(f, "{name} is {not}{property} ({}", self.theorem)?;
        if let Some(number) = self.case.and_then(Case::number) {
            write!(f, ", case {number}")?;
        }
        f.write_str(")")?;
        let Some(Collision {
            shift,
            first,
            second,
            image,
            ..
        }) = &self.collision
        else {
            return Ok(());
        };
        let shift = match shift {
            Shift::None => "",
            Shift::PlusIdentity => " + X",
            Shift::MinusIdentity => " − X",
        };
        write!(
            f,
            ": {name}(X){shift} is {image:?} at both {first:?} and {second:?}"
        )
    }
}
