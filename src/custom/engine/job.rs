//! The order of F and Ψ in each direction.

/// Some rounds to run, or to undo.
#[derive(Clone, Copy)]
pub(in crate::custom) struct Job<'a> {
    /// A block for each round, in the order of encryption.
    pub(in crate::custom) round_keys: &'a [u8],
    pub(in crate::custom) span: Span,
    pub(in crate::custom) encrypt: bool,
}

/// Where a job starts and ends, in the order of encryption.
// A whole word, so that a cipher has no padding, where a move could leave key material behind.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u64)]
pub(in crate::custom) enum Span {
    Rounds,
    WithoutLastPsi,
    /// One Ψ. The job has no round keys.
    PsiAlone,
}

pub(super) enum HalfRound<'a> {
    /// Adds F(L + R) to both halves.
    F { p: &'a [u8], q: &'a [u8] },
    /// Replaces L with its image under Ψ or, in decryption, Ψ⁻¹.
    Psi,
}

impl<'a> Job<'a> {
    #[inline(always)]
    pub(super) fn half_rounds(self, half_len: usize) -> impl Iterator<Item = HalfRound<'a>> {
        let count = self.round_keys.len() >> half_len.ilog2();
        let (first, count) = match self.span {
            Span::Rounds => (0, count),
            Span::WithoutLastPsi => (0, count - 1),
            Span::PsiAlone => (1, 1),
        };
        (0..count).map(
            #[inline(always)]
            move |done| {
                let n = first + if self.encrypt { done } else { count - 1 - done };
                if n % 2 == 1 {
                    return HalfRound::Psi;
                }
                let key = &self.round_keys[n * half_len..][..2 * half_len];
                let (p, q) = key.split_at(half_len);
                HalfRound::F { p, q }
            },
        )
    }
}
