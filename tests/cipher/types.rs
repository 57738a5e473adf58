//! What the public types promise besides their bytes.

use std::{
    fmt,
    io::{self, Write},
};

use lai_massey::{
    Backend, BackendError, Ctr, LaiMassey128, LaiMassey192, LaiMassey256, StandardCipher,
    cipher::{KeyInit, KeyIvInit},
};

fn assert_promises<C: StandardCipher + Send + Sync + fmt::Debug>(name: &str) {
    assert!(size_of::<C>() <= 320);
    let cipher = C::new_from_slice(&vec![0x77; C::key_size()]).unwrap();
    assert_eq!(format!("{cipher:?}"), format!("{name} {{ .. }}"));
    assert!(C::new_from_slice(&[0; 17]).is_err());
    let stream = Ctr::<C>::new_from_slices(&vec![0x77; C::key_size()], &[0; 16]).unwrap();
    assert_eq!(format!("{stream:?}"), format!("Ctr<{name}> {{ .. }}"));
}

#[test]
fn types_are_small_and_hide_their_keys() {
    assert_promises::<LaiMassey128>("LaiMassey128");
    assert_promises::<LaiMassey192>("LaiMassey192");
    assert_promises::<LaiMassey256>("LaiMassey256");
}

#[test]
fn a_back_end_is_picked_by_name_only_if_it_can_run() {
    let available: Vec<_> = Backend::available().collect();
    assert_eq!(LaiMassey128::new(&[0; 16].into()).backend(), available[0]);
    assert_eq!(available.last(), Some(&Backend::PORTABLE));
    for name in ["vaes512", "vaes256", "aesni", "armv8", "portable"] {
        let listed = available
            .iter()
            .copied()
            .find(|backend| backend.name() == name);
        let error = if Backend::faulty().any(|faulty| faulty == name) {
            BackendError::Faulty
        } else {
            BackendError::Unavailable
        };
        assert_eq!(name.parse(), listed.ok_or(error));
        if listed.is_none() {
            // Not `eprintln!`, whose output the harness hides when a test passes.
            writeln!(
                io::stderr(),
                "note: these tests leave out `{name}`: {error}"
            )
            .unwrap();
        }
    }
    let error = "quantum".parse::<Backend>().unwrap_err();
    assert_eq!(error, BackendError::Unknown);
    assert!(error.to_string().ends_with("portable"));
}

/// Guards the runs on emulated CPUs against testing some other back end than they mean to.
#[test]
#[ignore = "needs EXPECTED_BACKENDS, which checks/run sets for each CPU"]
fn the_expected_back_ends_are_detected() {
    let names: Vec<_> = Backend::available().map(Backend::name).collect();
    assert_eq!(names.join(","), std::env::var("EXPECTED_BACKENDS").unwrap());
    let faulty: Vec<_> = Backend::faulty().collect();
    assert_eq!(
        faulty.join(","),
        std::env::var("EXPECTED_FAULTY").unwrap_or_default()
    );
}
