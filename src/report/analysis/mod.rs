//! The report of `analyze`: how many rounds a Ψ needs, beside two linear baselines.

pub(super) mod json;
mod options;
mod study;
mod text;
mod warnings;

use alloc::{
    string::{String, ToString},
    vec::Vec,
};

use self::study::{CipherReport, Study};
use super::Monitor;
use crate::{
    analysis::{
        active_boxes::{Trail, fewest},
        affinity::affine_triples,
        assessment::chart,
        diffusion::steps_to_mix,
        distinguishers::Workers,
        psi::{Measurements, measure_until},
        trails::ROUNDS,
    },
    permutation::{self, CompletePermutation, Map, families::default_psi},
};

pub use options::{Error, Options};

/// Everything that `lai-massey analyze` finds. `Display` gives the command's text.
///
/// ```
/// use lai_massey::analysis::distinguishers::OneThread;
/// use lai_massey::permutation::families::default_psi;
/// use lai_massey::report::{Analysis, Options};
///
/// let psi = default_psi(4)?;
/// let mut options = Options::default();
/// options.samples = 256;
/// let analysis = Analysis::run(Some(psi.map()), &options, &OneThread, &())?;
/// assert_eq!(analysis.to_json()["active_sboxes"]["rounds_needed"], 5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Analysis {
    map: Map,
    /// Only if no map was given: differential, linear, and differential if F did not swap its words.
    standard_active_boxes: Option<[Vec<u32>; 3]>,
    measurements: Measurements,
    steps_to_mix: Option<usize>,
    affine_triples: u32,
    /// Or why Ψ makes no cipher.
    cipher: Result<CipherReport, String>,
    /// Whether Ψ was shown not to be complete.
    is_refuted: bool,
    modulus_note: Option<String>,
}

impl Analysis {
    /// Analyses `map`, or with `None` the standard cipher. A map that makes no cipher is still
    /// measured, and the report says why it makes none.
    ///
    /// The figures do not depend on the `workers`.
    ///
    /// # Errors
    /// If an option is out of range, or the `monitor` asks to stop.
    pub fn run(
        map: Option<&Map>,
        options: &Options,
        workers: &impl Workers,
        monitor: &impl Monitor,
    ) -> Result<Self, Error> {
        options.validate()?;
        let study = Study {
            options,
            workers,
            monitor,
        };
        let is_standard = map.is_none();
        let standard = || default_psi(8).expect("8 bytes are a half block");
        let map = map.cloned().unwrap_or_else(|| standard().map().clone());

        let psi = CompletePermutation::new(map.clone());
        let is_refuted = matches!(psi, Err(permutation::Error::Refuted(_)));
        let cipher = match psi {
            Ok(psi) => study.cipher(&psi).map_err(|cause| cause.to_string()),
            Err(cause) => Err(cause.to_string()),
        };
        monitor.progress("figures of Ψ", 0.0);
        let measurements = measure_until(&map, &|| monitor.should_stop());
        if monitor.should_stop() {
            return Err(Error::Stopped);
        }
        let trails = [
            Trail::Differential,
            Trail::Linear,
            Trail::DifferentialWithoutSwap,
        ];
        Ok(Self {
            standard_active_boxes: is_standard
                .then(|| trails.map(|trail| fewest(trail).take(ROUNDS).collect())),
            measurements,
            steps_to_mix: steps_to_mix(&map),
            affine_triples: affine_triples(&map),
            cipher,
            is_refuted,
            modulus_note: None,
            map,
        })
    }

    /// Adds the `modulus_note` of the Ψ file that the map came from. It is kept only if the map is
    /// not complete.
    #[must_use]
    pub fn with_modulus_note(self, note: Option<String>) -> Self {
        Self {
            modulus_note: note.filter(|_| self.is_refuted),
            ..self
        }
    }

    /// The report of `analyze --json`.
    pub fn to_json(&self) -> serde_json::Value {
        json::report(self)
    }

    /// The picture of `analyze --svg`.
    ///
    /// # Errors
    /// The reason, if Ψ makes no cipher.
    pub fn to_svg(&self) -> Result<String, &str> {
        let cipher = self.cipher.as_ref().map_err(String::as_str)?;
        Ok(chart(&cipher.columns(), &cipher.avalanche))
    }
}

#[cfg(test)]
mod tests {
    use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

    use super::*;
    use crate::{
        algebra::Field, analysis::distinguishers::OneThread, permutation::families::generate,
    };

    /// Asks to stop once it has seen a task whose name has this part.
    struct StopAt(&'static str, AtomicBool);

    impl Monitor for StopAt {
        fn progress(&self, task: &str, done: f64) {
            assert!((0.0..=1.0).contains(&done));
            self.1.fetch_or(task.contains(self.0), Relaxed);
        }

        fn should_stop(&self) -> bool {
            self.1.load(Relaxed)
        }
    }

    /// Left alone, each of these would run for many minutes.
    #[test]
    fn a_monitor_stops_the_longest_experiments() {
        for (task, effort) in [("this Ψ, round 3: zero bytes", 12), ("avalanche", 0)] {
            let options = Options {
                effort,
                rounds: 64,
                samples: 1 << 24,
                ..Options::default()
            };
            let monitor = StopAt(task, AtomicBool::new(false));
            let psi = default_psi(4).unwrap();
            let result = Analysis::run(Some(psi.map()), &options, &OneThread, &monitor);
            assert_eq!(result.unwrap_err(), Error::Stopped);
        }
    }

    /// What a stopped search leaves behind must not make a later step panic.
    #[test]
    fn an_analysis_can_be_stopped_early() {
        let psi = generate(&Field::new(256).unwrap(), 8, 4, 1).unwrap();
        let options = Options {
            trail: Some(4),
            ..Options::default()
        };
        for task in ["active boxes B", "round 1: one-byte", "round 2: rank"] {
            let monitor = StopAt(task, AtomicBool::new(false));
            let result = Analysis::run(Some(psi.map()), &options, &OneThread, &monitor);
            assert_eq!(result.unwrap_err(), Error::Stopped);
        }
    }
}
