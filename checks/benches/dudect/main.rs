//! A timing test after dudect (Reparaz, Balasch and Verbauwhede). `measure.rs` has the statistics.

mod measure;
#[path = "../../../src/custom/engine/thresholds.rs"]
#[allow(dead_code, reason = "only one is needed here")]
mod thresholds;

use std::{hint::black_box, process::ExitCode};

use lai_massey::{
    Backend, Ctr, Gcm, LaiMassey256,
    aead::AeadInOut,
    algebra::Field,
    cipher::{
        Array, BlockCipherDecrypt, BlockCipherEncrypt, InnerIvInit, KeyInit, StreamCipher,
        consts::U16,
    },
    custom::{CustomCipher, Tables},
    permutation::families::{default_psi, generate},
};

use measure::{Baseline, Experiment, Outcome};

const USAGE: &str = "usage: cargo bench --bench dudect -- [--short] [--zeros | --alike] [WORD...]
  WORD     run only the rows whose names have every word, such as: portable Gcm
  --short  take a twentieth of the samples
  --zeros  compare random secrets with zeros, and not with one fixed secret
  --alike  give both classes random secrets, so that every alarm is false";

/// For key set-up and single blocks.
const MANY_SAMPLES: usize = 10_000_000;
/// For the tables, which are slow, and for each of the many lengths of batches and modes.
const FEW_SAMPLES: usize = 100_000;
/// Enough to find the smaller planted leak's fifth of a nanosecond on a busy machine.
const PLANTED_SAMPLES: usize = 1_000_000;

#[derive(Default)]
struct Session {
    words: Vec<String>,
    short: bool,
    baseline: Baseline,
    cases: usize,
    measured_again: usize,
    failed_rows: usize,
}

impl Session {
    fn experiment(&self, samples: usize) -> Experiment {
        Experiment {
            samples: if self.short { samples / 20 } else { samples },
            baseline: self.baseline,
        }
    }

    /// Measures a case for each length, if the row is wanted, and prints the one with the largest |z|.
    fn row<K>(
        &mut self,
        name: &str,
        samples: usize,
        lengths: &[usize],
        prepare: impl Fn(&[u8; 32]) -> K,
        work: impl Fn(&mut K, &mut [u8]),
    ) {
        if !self.words.iter().all(|word| name.contains(word)) {
            return;
        }
        let experiment = self.experiment(samples);
        let outcomes = lengths.iter().map(|&len| {
            let outcome = experiment.run(len, &prepare, &work);
            self.cases += 1;
            self.measured_again += usize::from(outcome.measured_again);
            outcome
        });
        let worst = outcomes.max_by(|a, b| a.z.total_cmp(&b.z)).unwrap();
        self.report(name, worst, !worst.leaks());
    }

    /// Measures `work`, which must leak, on one block.
    fn planted_leak(&mut self, name: &str, work: impl Fn(&mut [u8])) {
        let experiment = Experiment {
            samples: PLANTED_SAMPLES,
            baseline: Baseline::Fixed,
        };
        let outcome = experiment.run(16, |_| (), |(), data| work(data));
        self.report(&format!("planted leak: {name}"), outcome, outcome.leaks());
    }

    fn report(&mut self, name: &str, outcome: Outcome, ok: bool) {
        self.failed_rows += usize::from(!ok);
        println!(
            "{} |z| = {:6.2}, {:+8.2} ns at {:5} bytes  {name}",
            if ok { "ok    " } else { "FAILED" },
            outcome.z,
            outcome.nanoseconds,
            outcome.len,
        );
    }
}

fn blocks(data: &mut [u8]) -> &mut [Array<u8, U16>] {
    Array::slice_as_chunks_mut(data).0
}

fn planted_leaks(session: &mut Session) {
    let psi = generate(&Field::new(1 << 16).unwrap(), 4, 1, 1).unwrap();
    let tables = Tables::new_vartime(&psi).unwrap();
    let vartime = CustomCipher::<U16>::new(&tables, &[0; 32], 16).unwrap();
    session.planted_leak("vartime tables", |data| {
        vartime.encrypt_blocks(blocks(data))
    });

    let cipher = LaiMassey256::new(&[0; 32].into());
    session.planted_leak("a branch that one secret in 16 takes", |data| {
        if data[0] >= 0xf0 {
            black_box(&mut *data);
        }
        cipher.encrypt_block(data.try_into().unwrap())
    });
}

fn standard(session: &mut Session, backend: Backend) {
    let name = |what| format!("{backend}: {what}");
    let new = |key: &[u8; 32]| LaiMassey256::with_backend(key.into(), backend);
    let ctr = |key: &_| Ctr::inner_iv_init(new(key), &[0; 16].into());
    let gcm = |key: &_| Gcm::from(new(key));

    let set_up = |(): &mut (), key: &mut [u8]| drop(black_box(gcm(key.first_chunk().unwrap())));
    session.row(
        &name("key set-up, with Gcm's"),
        MANY_SAMPLES,
        &[32],
        |_| (),
        set_up,
    );
    session.row(
        &name("encrypt one block"),
        MANY_SAMPLES,
        &[16],
        new,
        |c, data| c.encrypt_block(data.try_into().unwrap()),
    );
    session.row(
        &name("decrypt one block"),
        MANY_SAMPLES,
        &[16],
        new,
        |c, data| c.decrypt_block(data.try_into().unwrap()),
    );

    // A block on either side of each length at which the back end changes path.
    let lengths: Vec<usize> = lai_massey::thresholds(backend)
        .flat_map(|at| [at.saturating_sub(16), at + 17])
        .collect();
    session.row(
        &name("encrypt blocks"),
        FEW_SAMPLES,
        &lengths,
        new,
        |c, data| c.encrypt_blocks(blocks(data)),
    );
    session.row(
        &name("decrypt blocks"),
        FEW_SAMPLES,
        &lengths,
        new,
        |c, data| c.decrypt_blocks(blocks(data)),
    );
    session.row(&name("Ctr"), FEW_SAMPLES, &lengths, ctr, |ctr, data| {
        ctr.apply_keystream(data)
    });
    let (nonce, wrong_tag) = ([0; 12].into(), [0; 16].into());
    session.row(
        &name("Gcm, encrypt"),
        FEW_SAMPLES,
        &lengths,
        gcm,
        |gcm, data| {
            black_box(gcm.encrypt_inout_detached(&nonce, &[], data.into())).unwrap();
        },
    );
    session.row(
        &name("Gcm, wrong tag"),
        FEW_SAMPLES,
        &lengths,
        gcm,
        |gcm, data| {
            black_box(gcm.decrypt_inout_detached(&nonce, &[], data.into(), &wrong_tag))
                .unwrap_err();
        },
    );
}

fn custom(session: &mut Session, backend: Backend) {
    // One block, narrow planes and wide planes. The portable back end has no wide ones, and is slow.
    let mut lengths = vec![16, 3 * 16];
    if backend != Backend::PORTABLE {
        lengths.push(thresholds::WIDE_PLANE * 64 * 16);
    }
    let dense = generate(&Field::new(256).unwrap(), 8, 4, 1).unwrap();
    let default = default_psi(8).unwrap();
    for (kind, tables, rounds) in [
        ("dense", Tables::new(&dense), 16),
        ("default", Tables::new_without_kernel(&default), 16),
        ("the kernel's", Tables::new(&default), 5),
    ] {
        let name = |what| format!("{backend}: {kind} Ψ, {what}");
        let tables = tables.unwrap().with_backend(backend);
        let new = |key: &[u8]| CustomCipher::<U16>::new(&tables, key, rounds).unwrap();
        let cipher = new(&[0; 32]);
        let no_key = |_: &[u8; 32]| ();
        session.row(
            &name("key set-up"),
            FEW_SAMPLES,
            &[32],
            no_key,
            |(), key| drop(black_box(new(key))),
        );
        session.row(
            &name("encrypt"),
            FEW_SAMPLES,
            &lengths,
            no_key,
            |(), data| cipher.encrypt_blocks(blocks(data)),
        );
        session.row(
            &name("decrypt"),
            FEW_SAMPLES,
            &lengths,
            no_key,
            |(), data| cipher.decrypt_blocks(blocks(data)),
        );
    }
}

fn main() -> ExitCode {
    let mut session = Session::default();
    for argument in std::env::args().skip(1) {
        match argument.as_str() {
            // `cargo bench` adds this one.
            "--bench" => {}
            "--short" => session.short = true,
            "--zeros" => session.baseline = Baseline::Zeros,
            "--alike" => session.baseline = Baseline::Random,
            option if option.starts_with('-') => {
                eprintln!("unknown option {option}\n{USAGE}");
                return ExitCode::from(2);
            }
            _ => session.words.push(argument),
        }
    }
    planted_leaks(&mut session);
    for backend in Backend::available() {
        standard(&mut session, backend);
        custom(&mut session, backend);
    }
    if session.cases == 0 {
        eprintln!("no row's name has all of {:?}\n{USAGE}", session.words);
        return ExitCode::from(2);
    }
    println!(
        "{} cases, {} measured again; {} rows failed",
        session.cases, session.measured_again, session.failed_rows
    );
    ExitCode::from(u8::from(session.failed_rows > 0))
}
