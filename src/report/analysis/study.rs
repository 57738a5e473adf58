//! Runs the searches and experiments on the cipher that a Ψ makes, and on two linear baselines.

use alloc::{format, vec::Vec};
use core::num::NonZeroU32;

use super::Options;
use crate::{
    algebra::Field,
    analysis::{
        assessment::{Assessment, Comparison, linear_part},
        avalanche::{self, Avalanche},
        bytes::{ByteModel, Kind, Trail, Unsupported},
        distinguishers::{Experiment, Workers},
        hulls::{self, HullBounds, Unproved},
        trails,
    },
    custom::{Error, Tables},
    permutation::{CompletePermutation, families::linear_orthomorphism},
    report::monitor::{Monitor, Monitored},
};

const THIS_PSI: &str = "this Ψ";
const LINEAR_PART: &str = "M alone";
const LINEAR_PSI: &str = "linear Ψ";

#[derive(Clone, Debug)]
pub(super) struct CipherReport {
    pub(super) own: Assessment,
    /// Of X ↦ MX, if that is complete.
    pub(super) linear_part: Option<Assessment>,
    /// Of (a, b) → (b, a + b) at the same block size.
    pub(super) linear: Assessment,
    pub(super) is_linear_psi: bool,
    /// Why `own` has no results on bytes.
    pub(super) unsupported: Option<Unsupported>,
    pub(super) hulls: Result<HullBounds, Unproved>,
    pub(super) trails: Vec<SoughtTrail>,
    pub(super) effort: u32,
    pub(super) samples: u32,
    pub(super) avalanche: Vec<Avalanche>,
}

/// A trail that the caller asked for.
#[derive(Clone, Debug)]
pub(super) struct SoughtTrail {
    pub(super) kind: Kind,
    pub(super) rounds: usize,
    pub(super) found: Option<Trail>,
}

impl CipherReport {
    /// Whether the bounds on trails count in the comparison with the linear Ψ.
    pub(super) fn compares_trails(&self) -> bool {
        self.own.compare_trails(&self.linear).is_some()
    }

    /// `None` if fewer rounds are broken, but it is unknown whether the trails lose what that wins.
    pub(super) fn beside_linear_psi(&self) -> Option<Comparison> {
        Some(self.own.compare(&self.linear))
            .filter(|&verdict| self.compares_trails() || verdict == Comparison::NoBetter)
    }

    /// Ψ and its baselines, with their names.
    pub(super) fn columns(&self) -> Vec<(&'static str, &Assessment)> {
        let columns = [
            Some((THIS_PSI, &self.own)),
            self.linear_part.as_ref().map(|part| (LINEAR_PART, part)),
            Some((LINEAR_PSI, &self.linear)),
        ];
        columns.into_iter().flatten().collect()
    }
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
        let (own, model) = self.assess(THIS_PSI, psi, &tables)?;
        let assess_baseline = |subject, baseline: &CompletePermutation| {
            if baseline.map() == psi.map() || self.monitor.should_stop() {
                return Ok(own.clone());
            }
            let tables = Tables::fastest_vartime(baseline)?;
            Ok(self.assess(subject, baseline, &tables)?.0)
        };
        let bytes = Field::new(256).expect("256 is a prime power");
        let linear_psi = linear_orthomorphism(&bytes, tables.block_len() / 2)
            .expect("a half block has an even number of bytes");
        let part = linear_part(psi);
        let linear_part = part.as_ref().map(|part| assess_baseline(LINEAR_PART, part));
        let linear_part = linear_part.transpose()?;
        let linear = match part.zip(linear_part.as_ref()) {
            Some((part, assessed)) if part.map() == linear_psi.map() => assessed.clone(),
            _ => assess_baseline(LINEAR_PSI, &linear_psi)?,
        };
        Ok(CipherReport {
            own,
            linear_part,
            linear,
            is_linear_psi: linear_psi.map() == psi.map(),
            trails: self.trails(model.as_ref().ok()),
            unsupported: model.err(),
            hulls: hulls::bounds(psi),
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
    ) -> Result<(Assessment, Result<ByteModel, Unsupported>), Error> {
        let (options, monitor) = (self.options, self.monitor);
        let stop = &|| monitor.should_stop();
        monitor.progress(&format!("{subject}: active boxes B"), 0.0);
        let bounds = trails::bounds_until(psi, usize::MAX, stop)?;

        let workers = Monitored {
            workers: self.workers,
            monitor,
            subject,
        };
        let experiment = Experiment::new(psi, tables)?
            .with_effort(options.effort)
            .with_seed(options.seed);
        let mut assessment =
            Assessment::new(bounds.clone(), experiment.search_until(&workers, stop));

        let task = format!("{subject}: searches on bytes");
        let progress = &|done| monitor.progress(&task, done);
        progress(0.0);
        let model = ByteModel::new_until(psi, bounds, stop);
        let model = model.map(|model| model.with_effort(options.effort));
        if let Ok(model) = &model {
            assessment = assessment.with_byte_model_until(model, stop, progress);
        }
        Ok((assessment, model))
    }

    fn trails(&self, model: Option<&ByteModel>) -> Vec<SoughtTrail> {
        let (monitor, mut trails) = (self.monitor, Vec::new());
        if let Some(rounds) = self.options.trail.map(|rounds| rounds as usize) {
            for (kind, done) in [(Kind::Differential, 0.0), (Kind::Linear, 0.5)] {
                monitor.progress("trails with real bytes", done);
                let stop = &|| monitor.should_stop();
                let found = model.and_then(|model| model.trail_until(kind, rounds, stop));
                trails.push(SoughtTrail {
                    kind,
                    rounds,
                    found,
                });
            }
        }
        trails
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
