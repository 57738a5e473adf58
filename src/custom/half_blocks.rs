//! Ψ, its inverse and F alone, on many half blocks.

use zeroize::Zeroizing;

use super::{
    compile::MAX_HALF_LEN,
    engine::{self, Job, Span},
    error::Error,
    tables::Tables,
};

/// The bytes that go to an engine at once: whole batches on every back end, which stay in the cache.
const PIECE_LEN: usize = 8 << 10;

impl Tables {
    /// Replaces each half block in `halves` with its image under Ψ.
    ///
    /// A half block holds Ψ's elements little-endian, from the first on. Over GF(256) they are its bytes.
    ///
    /// ```
    /// use lai_massey::{custom::Tables, permutation::families};
    ///
    /// let tables = Tables::new(&families::default_psi(4)?)?;
    /// let mut halves = [[0, 1, 0, 0], [0, 0, 5, 6]];
    /// tables.apply_psi(halves.as_flattened_mut())?;
    /// assert_eq!(halves, [[0, 0, 0x7c, 0x63], [5, 6, 0x63 ^ 5, 0x63 ^ 6]]);
    /// tables.invert_psi(halves.as_flattened_mut())?;
    /// assert_eq!(halves, [[0, 1, 0, 0], [0, 0, 5, 6]]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If `halves` is not a whole number of half blocks. It is then left as it was.
    pub fn apply_psi(&self, halves: &mut [u8]) -> Result<(), Error> {
        self.run_psi(true, halves)
    }

    /// Replaces each half block in `halves` with its image under Ψ⁻¹.
    ///
    /// # Errors
    /// As [`Tables::apply_psi`].
    pub fn invert_psi(&self, halves: &mut [u8]) -> Result<(), Error> {
        self.run_psi(false, halves)
    }

    /// Replaces each half block Δ in `deltas` with T = F(Δ) under `round_key`. F does not depend on Ψ.
    ///
    /// # Errors
    /// As [`Tables::apply_psi`], and if the round key is not as long as a block.
    pub fn apply_f(&self, round_key: &[u8], deltas: &mut [u8]) -> Result<(), Error> {
        let (len, block_len) = (round_key.len(), self.block_len());
        if len != block_len {
            return Err(Error::RoundKeyLen { len, block_len });
        }
        match self.half_len_dividing(deltas)? {
            4 => engine::apply_f::<4>(self.backend(), round_key, deltas),
            8 => engine::apply_f::<8>(self.backend(), round_key, deltas),
            _ => engine::apply_f::<16>(self.backend(), round_key, deltas),
        }
        Ok(())
    }

    fn half_len_dividing(&self, halves: &[u8]) -> Result<usize, Error> {
        let (len, half_len) = (halves.len(), self.block_len() / 2);
        if !len.is_multiple_of(half_len) {
            return Err(Error::PartialHalf { len, half_len });
        }
        Ok(half_len)
    }

    /// The engines apply Ψ to the left half of a block. So each two halves make a block, and take turns
    /// on the left. A buffer of blocks would not fit a small stack beside the engine's planes.
    fn run_psi(&self, encrypt: bool, halves: &mut [u8]) -> Result<(), Error> {
        let half_len = self.half_len_dividing(halves)?;
        let job = Job {
            round_keys: &[],
            span: Span::PsiAlone,
            encrypt,
        };
        let (pairs, last) = halves.split_at_mut(halves.len() - halves.len() % (2 * half_len));
        for piece in pairs.chunks_mut(PIECE_LEN) {
            for _ in 0..2 {
                self.run(job, (&mut *piece).into());
                match half_len {
                    4 => swap_halves::<4>(piece),
                    8 => swap_halves::<8>(piece),
                    _ => swap_halves::<16>(piece),
                }
            }
        }
        if !last.is_empty() {
            let mut block = Zeroizing::new([0; 2 * MAX_HALF_LEN]);
            block[..half_len].copy_from_slice(last);
            self.run(job, (&mut block[..2 * half_len]).into());
            last.copy_from_slice(&block[..half_len]);
        }
        Ok(())
    }
}

fn swap_halves<const HALF: usize>(blocks: &mut [u8]) {
    for [left, right] in blocks.as_chunks_mut::<HALF>().0.as_chunks_mut().0 {
        (*left, *right) = (*right, *left);
    }
}
