//! Decides a map's properties, and names the theorem and case behind each answer.

use alloc::{boxed::Box, vec::Vec};

use super::{
    Case, Collision, Error, Finding, Inverse, Map, PartialVerdict, Shift, Theorem, Verdict,
    agw::Test, limits::Limit,
};

impl Map {
    /// Decides whether the map is a permutation, is complete and is an orthomorphism.
    ///
    /// It visits at most q^m points for each question, and far fewer where g or h splits into groups.
    ///
    /// Past a [limit](super::limits), it looks for a collision among seeded samples.
    ///
    /// # Errors
    /// [`Error::TooLarge`] if that leaves one of the first two questions open.
    /// [`Self::check_partly`] then gives the answers that there are.
    pub fn check(&self) -> Result<Verdict, Error> {
        Ok(self.check_partly().to_verdict()?)
    }

    /// As [`Self::check`], but any question may stay open.
    pub fn check_partly(&self) -> PartialVerdict {
        let permutation = self.ask(Shift::None);
        let ask = |shift| match permutation.as_ref().map(|finding| &finding.collision) {
            Ok(Some(collision)) => Ok(self.finding(shift, Vec::new(), Some(collision.clone()))),
            Ok(None) => self.ask(shift),
            // A collision with the shift is a "no", whatever Ψ itself does.
            Err(limit) => (self.ask(shift).ok())
                .filter(|finding| !finding.holds())
                .ok_or_else(|| limit.clone()),
        };
        let complete = ask(Shift::PlusIdentity);
        let orthomorphism = if self.field().characteristic() == 2 {
            complete.clone().map(|mut same| {
                same.shift = Shift::MinusIdentity;
                if let Some(collision) = same.collision.as_mut()
                    && collision.shift != Shift::None
                {
                    collision.shift = same.shift;
                }
                same
            })
        } else {
            ask(Shift::MinusIdentity)
        };
        PartialVerdict {
            permutation,
            complete,
            orthomorphism,
        }
    }

    /// The inverse of Ψ, Ψ + I or Ψ − I. The last two can exist even if Ψ is no permutation.
    ///
    /// # Errors
    /// [`Error::Refuted`], with a collision, if there is none; [`Error::TooLarge`] past a limit, if
    /// samples show no collision.
    pub fn inverse(&self, shift: Shift) -> Result<Inverse, Error> {
        self.invert_or_refute(shift, shift)
    }

    /// The inverse of Ψ, if both Ψ and Ψ with this shift are permutations.
    pub(super) fn prove(&self, shift: Shift) -> Result<Inverse, Error> {
        let inverse = self.invert_or_refute(Shift::None, shift);
        if matches!(inverse, Err(Error::Refuted(_))) {
            return inverse;
        }
        match self.inverse(shift) {
            Err(refuted @ Error::Refuted(_)) => Err(refuted),
            shifted => inverse.and_then(|inverse| shifted.map(|_| inverse)),
        }
    }

    fn invert_or_refute(&self, shift: Shift, question: Shift) -> Result<Inverse, Error> {
        let test = Test::new(self, shift);
        let groups = test.groups();
        let refuted = |collision| self.finding(question, groups, Some(collision));
        test.run()?
            .map_err(|collision| Error::Refuted(Box::new(refuted(collision))))
    }

    /// Whether Ψ with this shift is a permutation.
    fn ask(&self, shift: Shift) -> Result<Finding, Limit> {
        let test = Test::new(self, shift);
        Ok(self.finding(shift, test.groups(), test.run()?.err()))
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
