//! Any text goes through every vector reader, and what is read is run.
#![no_main]

use std::sync::LazyLock;

use lai_massey::{
    LaiMassey128,
    cipher::{KeyInit, consts::U16},
    custom::{CustomCipher, Tables},
    permutation::families::default_psi,
    text::tidy,
    vectors::{
        Error, Mismatch, Parsed,
        rsp::{self, Mode},
        wycheproof,
    },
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

/// Confirms the errors of a file, and gives its vectors.
fn vectors<T>(text: &str, file: Result<Parsed<T>, Error>) -> Vec<T> {
    let Parsed { vectors, malformed } = match file {
        Ok(file) => file,
        Err(error) => {
            confirm(text, Err(error));
            return Vec::new();
        }
    };
    assert!(!vectors.is_empty() || !malformed.is_empty());
    for error in malformed {
        assert!(error.line().is_some());
        confirm(text, Err(error));
    }
    vectors
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let text = String::from_iter(tidy(String::from_utf8_lossy(data).chars()));
    let mode = [None, Some(Mode::Ecb), Some(Mode::Cbc), Some(Mode::Ctr)][data.len() % 4];
    // Monte Carlo records are slow, and a third would show nothing new.
    for record in vectors(&text, rsp::parse_each(&text, mode)).iter().take(2) {
        let cipher = LaiMassey128::new_from_slice(record.key())
            .unwrap_or_else(|_| LaiMassey128::new(&Default::default()));
        confirm(&text, record.check_standard(&cipher));
        let rounds = record.rounds().unwrap_or(16);
        if record.has_trace()
            && let Ok(cipher) = CustomCipher::<U16>::new(&TABLES, record.key(), rounds)
        {
            confirm(&text, record.check_with_trace(&cipher));
        }
    }
    let cases = [wycheproof::parse_each(&text), rsp::parse_cases(&text)];
    for case in cases.into_iter().flat_map(|file| vectors(&text, file)) {
        match LaiMassey128::new_from_slice(case.key()) {
            Ok(cipher) => confirm(&text, case.check_standard(&cipher)),
            Err(_) => confirm(&text, Ok(case.check_refused_key())),
        }
    }
});
