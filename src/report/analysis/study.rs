//! Runs the searches and experiments on the cipher that a Ψ makes, and on that of the linear Ψ.

use alloc::{format, vec::Vec};
use core::num::NonZeroU32;

use super::Options;
use crate::{
    algebra::Field,
    analysis::{
        assessment::Assessment,
        avalanche::{self, Avalanche},
        distinguishers::{Experiment, Workers},
        trails,
    },
    custom::{Error, Tables},
    permutation::{CompletePermutation, families::linear_orthomorphism},
    report::monitor::{Monitor, Monitored},
};

pub(super) const THIS_PSI: &str = "this Ψ";
pub(super) const LINEAR_PSI: &str = "linear Ψ";

#[derive(Clone, Debug)]
pub(super) struct CipherReport {
    pub(super) own: Assessment,
    /// Of (a, b) → (b, a + b) at the same block size.
    pub(super) linear: Assessment,
    pub(super) is_linear_psi: bool,
    pub(super) effort: u32,
    pub(super) samples: u32,
    pub(super) avalanche: Vec<Avalanche>,
}

/// Once the monitor asks to stop, the methods return early with results that must be thrown away.
pub(super) struct Study<'a, W> {
    pub(super) options: &'a Options,
    pub(super) workers: &'a W,
    pub(super) monitor: &'a dyn Monitor,
}

impl<W: Workers> Study<'_, W> {
    /// The error is why `psi` makes no cipher.
    pub(super) fn cipher(&self, psi: &CompletePermutation) -> Result<CipherReport, Error> {
        // The keys and texts are public samples, so timing may leak them.
        let tables = Tables::fastest_vartime(psi)?;
        let own = self.assess(THIS_PSI, psi, &tables)?;

        let bytes = Field::new(256).expect("256 is a prime power");
        let linear_psi = linear_orthomorphism(&bytes, tables.block_len() / 2)
            .expect("a half block has an even number of bytes");
        let is_linear_psi = linear_psi.map() == psi.map();
        let linear = if is_linear_psi {
            own.clone()
        } else {
            let tables = Tables::fastest_vartime(&linear_psi)?;
            self.assess(LINEAR_PSI, &linear_psi, &tables)?
        };
        Ok(CipherReport {
            own,
            linear,
            is_linear_psi,
            effort: self.options.effort,
            samples: self.options.samples,
            avalanche: self.avalanche(&tables)?,
        })
    }

    fn assess(
        &self,
        subject: &str,
        psi: &CompletePermutation,
        tables: &Tables,
    ) -> Result<Assessment, Error> {
        let (options, monitor) = (self.options, self.monitor);
        monitor.progress(&format!("{subject}: trails"), 0.0);
        let bounds = trails::bounds(psi)?;

        let workers = Monitored {
            workers: self.workers,
            monitor,
            subject,
        };
        let experiment = Experiment::new(psi, tables)?
            .with_effort(options.effort)
            .with_seed(options.seed);
        let found = experiment.search_until(&workers, &|| monitor.should_stop());
        Ok(Assessment::new(bounds, found))
    }

    fn avalanche(&self, tables: &Tables) -> Result<Vec<Avalanche>, Error> {
        let (options, monitor) = (self.options, self.monitor);
        let samples = NonZeroU32::new(options.samples).expect("the options were validated");
        let measure = |rounds: u32| {
            let done = f64::from(rounds - 1) / f64::from(options.rounds);
            monitor.progress("avalanche", done);
            let stop = || monitor.should_stop();
            avalanche::measure_until(tables, rounds as usize, samples, options.seed, &stop)
        };
        (1..=options.rounds).map(measure).collect()
    }
}
