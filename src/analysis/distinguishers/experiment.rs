//! Runs the tests on more and more rounds.

use alloc::vec::Vec;

use super::{
    chance::ZeroByteTail,
    finding::{Distinguisher, Test},
    integral,
    keyed_integral::{self, View},
    rank,
    target::Target,
    three_queries::{self, Relation},
    variations::{Variation, variations},
    workers::Workers,
    zero_bytes,
};
use crate::{
    analysis::{Stop, bit_form::BitForm},
    custom::{Error, MAX_ROUNDS, Tables, half_bits},
    permutation::CompletePermutation,
};

/// The highest effort, at which the count of zero bytes takes 2^30 texts for each input byte.
pub const MAX_EFFORT: u32 = 12;

/// The tests, set up for one Ψ.
///
/// ```
/// use lai_massey::analysis::distinguishers::{Experiment, OneThread, Test};
/// use lai_massey::custom::Tables;
/// use lai_massey::permutation::families::default_psi;
///
/// let psi = default_psi(8)?;
/// let experiment = Experiment::new(&psi, &Tables::new_vartime(&psi)?)?;
/// let found = experiment.run(Test::Rank, 3, &OneThread)?.expect("3 rounds are broken");
/// assert!(found.false_alarm_log2 < -100.0);
/// assert_eq!(experiment.run(Test::Rank, 16, &OneThread)?, None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Experiment {
    tables: Tables,
    variations: Vec<Variation>,
    relation: Relation,
    views: Vec<View>,
    element_bits: usize,
    tail: ZeroByteTail,
    effort: u32,
    seed: u64,
}

impl Experiment {
    /// Tests the cipher that `tables` make, with differences chosen to suit `psi`.
    ///
    /// The tables should be those of `psi`. Keys and texts are public samples, so take whichever kind
    /// of tables is faster.
    ///
    /// # Errors
    /// If Ψ does not suit a cipher, or makes one with another block size than the tables.
    pub fn new(psi: &CompletePermutation, tables: &Tables) -> Result<Self, Error> {
        let block_len = half_bits(psi.map())? / 4;
        if block_len != tables.block_len() {
            return Err(Error::BlockLen {
                requested: tables.block_len(),
                tables: block_len,
            });
        }
        let form = BitForm::of(psi.map());
        Ok(Self {
            tables: tables.clone(),
            variations: variations(&form),
            relation: Relation::of(&form),
            views: keyed_integral::views(&form),
            element_bits: psi.field().degree() as usize,
            tail: ZeroByteTail::new(),
            effort: 0,
            seed: 0,
        })
    }

    /// Each step up from 0 doubles the texts for the count of zero bytes, and adds pairs of bytes for
    /// the integral. More than [`MAX_EFFORT`] counts as that.
    #[must_use]
    pub fn with_effort(self, effort: u32) -> Self {
        let effort = effort.min(MAX_EFFORT);
        Self { effort, ..self }
    }

    /// The seed of the key and the texts, in place of 0. The same seed gives the same findings.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Runs one test on the cipher of `rounds` rounds.
    ///
    /// # Errors
    /// If `rounds` is not from 1 to 64.
    pub fn run(
        &self,
        test: Test,
        rounds: usize,
        workers: &impl Workers,
    ) -> Result<Option<Distinguisher>, Error> {
        self.run_until(test, rounds, workers, &|| false)
    }

    fn run_until(
        &self,
        test: Test,
        rounds: usize,
        workers: &impl Workers,
        stop: Stop<'_>,
    ) -> Result<Option<Distinguisher>, Error> {
        let target = &Target::new(&self.tables, test, rounds, self.seed, stop)?;
        let bytes = self.variations.iter();
        let bytes: Vec<_> = bytes
            .filter(|variation| variation.is_whole_byte())
            .collect();
        Ok(match test {
            Test::Rank => rank::run(target, &self.variations, self.element_bits, workers),
            Test::OneByteIntegral => integral::on_one_byte(target, &bytes, workers),
            Test::TwoByteIntegral => {
                integral::on_two_bytes(target, &bytes, 1 + self.effort as usize, workers)
            }
            Test::ZeroBytes => zero_bytes::run(target, &bytes, self.effort, &self.tail, workers),
            Test::ThreeQueries => three_queries::run(target, &self.relation),
            Test::KeyedIntegral => keyed_integral::run(target, &bytes, &self.views, workers),
        })
    }

    /// Runs every test on 1, 2, 3, … rounds, until none finds anything. The findings are in that order.
    pub fn search(&self, workers: &impl Workers) -> Vec<Distinguisher> {
        self.search_until(workers, &|| false)
    }

    pub(crate) fn search_until(
        &self,
        workers: &impl Workers,
        stop: Stop<'_>,
    ) -> Vec<Distinguisher> {
        let mut found = Vec::new();
        for rounds in 1..=MAX_ROUNDS {
            let before = found.len();
            // `run` fails only on a number of rounds outside this range.
            let results = Test::ALL
                .iter()
                .take_while(|_| !stop())
                .map(|&test| self.run_until(test, rounds, workers, stop));
            found.extend(results.flatten().flatten());
            if found.len() == before {
                break;
            }
        }
        found
    }
}
