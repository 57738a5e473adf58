//! Any bytes go through the command's text decoding and both vector readers, and what is read is run.
#![no_main]

// The target uses only a part of what this offers.
#[allow(dead_code)]
#[path = "../../src/bin/lai-massey/error.rs"]
mod error;
#[path = "../../src/bin/lai-massey/io/text.rs"]
mod text;

use std::sync::LazyLock;

use lai_massey::{
    LaiMassey128,
    cipher::{KeyInit, consts::U16},
    custom::{CustomCipher, Tables},
    permutation::families::default_psi,
    vectors::{Error, Mismatch, rsp, wycheproof},
};

static TABLES: LazyLock<Tables> =
    LazyLock::new(|| Tables::new_vartime(&default_psi(8).unwrap()).unwrap());

/// Whatever is reported points into the file, and a mismatch shows two different values.
fn confirm(text: &str, outcome: Result<Vec<Mismatch>, Error>) {
    let lines = 1..=text.lines().count() + 1;
    match outcome {
        Ok(mismatches) => {
            for mismatch in mismatches {
                assert!(lines.contains(&mismatch.line()));
                assert_ne!(mismatch.expected(), mismatch.actual());
            }
        }
        Err(error) => {
            assert!(error.line().is_none_or(|line| lines.contains(&line)));
            assert!(!error.to_string().contains(char::is_control));
        }
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Ok(text) = text::read_from(data, "input".as_ref(), 1 << 20) else {
        return;
    };
    match rsp::parse(&text) {
        Ok(records) => {
            assert!(!records.is_empty());
            // Monte Carlo records are slow, and a third would show nothing new.
            for record in records.iter().take(2) {
                let cipher = LaiMassey128::new_from_slice(record.key())
                    .unwrap_or_else(|_| LaiMassey128::new(&Default::default()));
                confirm(&text, record.check(&cipher));
                let rounds = record.rounds().unwrap_or(16);
                if record.has_trace()
                    && let Ok(cipher) = CustomCipher::<U16>::new(&TABLES, record.key(), rounds)
                {
                    confirm(&text, record.check_with_trace(&cipher));
                }
            }
        }
        Err(error) => confirm(&text, Err(error)),
    }
    match wycheproof::parse(&text) {
        Ok(cases) => {
            assert!(!cases.is_empty());
            for case in cases {
                match LaiMassey128::new_from_slice(case.key()) {
                    Ok(cipher) => confirm(&text, case.check(&cipher)),
                    Err(_) => confirm(&text, Ok(case.check_refused_key())),
                }
            }
        }
        Err(error) => confirm(&text, Err(error)),
    }
});
