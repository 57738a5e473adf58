//! Ψ, its inverse and F alone, on many half blocks.

use zeroize::optimization_barrier;

use super::{
    engine::{Job, Span},
    error::Error,
    tables::Tables,
};

/// The bytes of blocks that go to an engine at once: whole batches on every back end.
const BUFFER_LEN: usize = 8 << 10;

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
        self.run_on_halves(psi_alone(true), Side::Left, halves)
    }

    /// Replaces each half block in `halves` with its image under Ψ⁻¹.
    ///
    /// # Errors
    /// As [`Tables::apply_psi`].
    pub fn invert_psi(&self, halves: &mut [u8]) -> Result<(), Error> {
        self.run_on_halves(psi_alone(false), Side::Left, halves)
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
        // This takes (Δ, 0) to (Δ + T, T).
        let job = Job {
            round_keys: round_key,
            span: Span::WithoutLastPsi,
            encrypt: true,
        };
        self.run_on_halves(job, Side::Right, deltas)
    }

    /// Runs `job` on the block (x, 0) for each half x, and replaces x with the `kept` half of the result.
    fn run_on_halves(&self, job: Job<'_>, kept: Side, halves: &mut [u8]) -> Result<(), Error> {
        let (len, half_len) = (halves.len(), self.block_len() / 2);
        if !len.is_multiple_of(half_len) {
            return Err(Error::PartialHalf { len, half_len });
        }
        let buffer = &mut [0; BUFFER_LEN];
        for halves in halves.chunks_mut(BUFFER_LEN / 2) {
            let blocks = &mut buffer[..2 * halves.len()];
            match half_len {
                4 => self.through_blocks::<4>(job, kept, halves, blocks),
                8 => self.through_blocks::<8>(job, kept, halves, blocks),
                _ => self.through_blocks::<16>(job, kept, halves, blocks),
            }
        }
        buffer[..2 * len.min(BUFFER_LEN / 2)].fill(0);
        optimization_barrier(buffer);
        Ok(())
    }

    fn through_blocks<const HALF: usize>(
        &self,
        job: Job<'_>,
        kept: Side,
        halves: &mut [u8],
        blocks: &mut [u8],
    ) {
        let halves = halves.as_chunks_mut::<HALF>().0;
        let pairs = blocks.as_chunks_mut().0.as_chunks_mut::<2>().0;
        for (pair, half) in pairs.iter_mut().zip(&*halves) {
            *pair = [*half, [0; HALF]];
        }
        self.run(job, pairs.as_flattened_mut().as_flattened_mut().into());
        for (pair, half) in pairs.iter().zip(halves) {
            *half = pair[kept as usize];
        }
    }
}

#[derive(Clone, Copy)]
enum Side {
    Left,
    Right,
}

fn psi_alone(encrypt: bool) -> Job<'static> {
    Job {
        round_keys: &[],
        span: Span::PsiAlone,
        encrypt,
    }
}
