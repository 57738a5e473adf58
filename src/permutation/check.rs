//! Decides a map's properties, and names the theorem and case behind each answer.

use alloc::{boxed::Box, vec::Vec};

use super::{Case, Collision, Error, Finding, Inverse, Map, Shift, Theorem, Verdict, agw::Test};

impl Map {
    /// Decides whether the map is a permutation, is complete and is an orthomorphism.
    ///
    /// It visits at most q^m points for each question, and far fewer where g or h splits into groups.
    ///
    /// # Errors
    /// [`Error::TooLarge`] if one of the first two questions is past a [limit](super::limits).
    pub fn check(&self) -> Result<Verdict, Error> {
        let g = Test::new(self, Shift::None)?;
        let permutation = self.finding_from(g, Shift::None);
        let ask = |shift| match &permutation.collision {
            Some(collision) => Ok(self.finding(shift, Vec::new(), Some(collision.clone()))),
            None => Test::new(self, shift).map(|test| self.finding_from(test, shift)),
        };
        let complete = ask(Shift::PlusIdentity)?;
        let orthomorphism = if self.field().characteristic() == 2 {
            let shift = Shift::MinusIdentity;
            let mut same = self.finding(shift, complete.groups.clone(), complete.collision.clone());
            if let Some(collision) = same.collision.as_mut().filter(|_| permutation.holds()) {
                collision.shift = shift;
            }
            Ok(same)
        } else {
            ask(Shift::MinusIdentity)
        };
        Ok(Verdict {
            permutation,
            complete,
            orthomorphism,
        })
    }

    /// The inverse of Ψ, Ψ + I or Ψ − I. The last two can exist even if Ψ is no permutation.
    ///
    /// # Errors
    /// [`Error::Refuted`], with a collision, if there is none; [`Error::TooLarge`] past a limit.
    pub fn inverse(&self, shift: Shift) -> Result<Inverse, Error> {
        self.invert_or_refute(Test::new(self, shift)?, shift)
    }

    /// The inverse of Ψ, if both Ψ and Ψ with this shift are permutations.
    pub(super) fn prove(&self, shift: Shift) -> Result<Inverse, Error> {
        let inverse = self.invert_or_refute(Test::new(self, Shift::None)?, shift)?;
        self.inverse(shift)?;
        Ok(inverse)
    }

    fn invert_or_refute(&self, test: Test, question: Shift) -> Result<Inverse, Error> {
        let groups = test.groups();
        let refuted = |collision| self.finding(question, groups, Some(collision));
        test.run()
            .map_err(|collision| Error::Refuted(Box::new(refuted(collision))))
    }

    fn finding_from(&self, test: Test, question: Shift) -> Finding {
        self.finding(question, test.groups(), test.run().err())
    }

    fn finding(
        &self,
        shift: Shift,
        groups: Vec<Vec<usize>>,
        collision: Option<Collision>,
    ) -> Finding {
        let (n, m, psi) = (self.n(), self.m(), self.psi());
        let is_linear = psi.terms.is_empty() && psi.constant.iter().all(|&c| c == 0);
        let (theorem, special_case) = match (self.b(), shift) {
            (Some(b), Shift::None) => {
                let orthogonal = self.a().times(&b.transpose()).is_zero();
                (Theorem::Theorem3_1, orthogonal.then_some(Theorem::Lemma2_3))
            }
            (Some(_), _) => (Theorem::Theorem3_5, None),
            (None, _) => (
                if is_linear {
                    Theorem::Theorem4_3
                } else {
                    Theorem::Theorem4_1
                },
                (m == 1).then_some(Theorem::Lemma2_4),
            ),
        };
        let rank = match shift {
            Shift::None => n,
            _ => self
                .outer()
                .clone()
                .plus_scalar(shift.scalar(self.field()))
                .rank(),
        };
        let case = (shift != Shift::None).then_some(match n - rank {
            0 => Case::FullRank,
            nullity if nullity == m => Case::LeastRank,
            nullity if nullity < m => Case::Between,
            _ => Case::RankTooLow,
        });
        Finding {
            shift,
            theorem,
            special_case,
            rank,
            case,
            groups,
            collision,
        }
    }
}
