//! The writers.

use std::collections::BTreeSet;

use aes_gcm::{AeadInOut, AesGcm};
use lai_massey::{
    LaiMassey256,
    cipher::{
        KeyInit,
        array::ArraySize,
        consts::{U1, U12, U16, U128},
    },
    custom::{self, CustomCipher, Tables},
    permutation::families::default_psi,
    vectors::{
        generate::{self, Error},
        rsp,
    },
};
use serde_json::Value;

fn checked_in(path: &str) -> String {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/test-vectors");
    std::fs::read_to_string(format!("{folder}/{path}")).unwrap()
}

/// The lines of the form `NAME = value`.
fn fields(text: &str) -> Vec<&str> {
    text.lines()
        .filter(|line| line.starts_with(char::is_alphabetic))
        .collect()
}

#[test]
fn the_default_psi_gives_the_standard_vectors() {
    let files = generate::custom(&default_psi(8).unwrap(), 16).unwrap();
    let vectors = Vec::from_iter(files.iter().filter(|file| !file.path.ends_with(".toml")));
    assert_eq!((files.len(), vectors.len()), (28, 27));
    for file in vectors {
        let standard = checked_in(&file.path.replace("Custom", "LaiMassey"));
        let (ours, standard) = (fields(&file.text), fields(&standard));
        if file.path.contains("MCT") {
            // Its chains are shorter.
            let (encrypt, decrypt) = ours.split_at(ours.len() / 2);
            assert!(standard.starts_with(encrypt), "{}", file.path);
            assert!(
                standard[standard.len() / 2..].starts_with(decrypt),
                "{}",
                file.path
            );
        } else {
            assert!(ours == standard, "{}", file.path);
        }
    }
}

/// The `aes-gcm` crate shares no code with the writer, which has a GCM of its own for any IV.
#[test]
fn the_gcm_response_file_agrees_with_the_aes_gcm_crate() {
    fn seal<N: ArraySize>(key: &[u8], iv: &[u8], aad: &[u8], text: &mut [u8]) -> Vec<u8> {
        let gcm = AesGcm::<LaiMassey256, N>::new_from_slice(key).unwrap();
        let tag = gcm.encrypt_inout_detached(iv.try_into().unwrap(), aad, text.into());
        tag.unwrap().to_vec()
    }
    let text = checked_in("gcmEncryptExtIV256.rsp");
    let mut sizes = BTreeSet::new();
    for record in fields(&text).chunks(7) {
        let [key, iv, mut text, aad, ciphertext, tag] = [1, 2, 3, 4, 5, 6]
            .map(|line| hex::decode(record[line].split_once(" = ").unwrap().1).unwrap());
        let seal = match iv.len() {
            1 => seal::<U1>,
            12 => seal::<U12>,
            _ => seal::<U128>,
        };
        assert!(seal(&key, &iv, &aad, &mut text).starts_with(&tag));
        assert_eq!(text, ciphertext);
        sizes.insert((iv.len(), tag.len()));
    }
    assert_eq!(sizes.len(), 3 * 7);
}

#[test]
fn a_bad_number_of_rounds_is_an_error() {
    for rounds in [0, 65] {
        let error = generate::custom(&default_psi(8).unwrap(), rounds).unwrap_err();
        assert!(matches!(error, Error::Cipher(custom::Error::Rounds { .. })));
    }
}

#[test]
fn a_trace_is_for_ecb_only() {
    let text = checked_in("CBCMMT128.rsp").replacen("\nIV", "\nT_1 = 00\nIV", 1);
    let record = &rsp::parse(&text).unwrap()[0];
    let tables = Tables::new_vartime(&default_psi(8).unwrap()).unwrap();
    let cipher = CustomCipher::<U16>::new(&tables, record.key(), 16).unwrap();
    let error = record.check_with_trace(&cipher).unwrap_err();
    assert_eq!(error.kind().to_string(), "a trace in CBC is not supported");
}

/// Wycheproof's schemas require each of these keys.
#[test]
fn the_json_files_have_the_keys_of_their_schemas() {
    #[track_caller]
    fn assert_keys(object: &Value, common: &str, for_gcm: &str) {
        let mut expected = Vec::from_iter(common.split(' ').chain(for_gcm.split_whitespace()));
        expected.sort();
        assert_eq!(Vec::from_iter(object.as_object().unwrap().keys()), expected);
    }
    for (name, in_group, in_test) in [("gcm.json", "ivSize", "iv aad ct"), ("cmac.json", "", "")] {
        let file: Value = serde_json::from_str(&checked_in(name)).unwrap();
        assert_keys(
            &file,
            "algorithm header notes numberOfTests schema testGroups",
            "",
        );
        for group in file["testGroups"].as_array().unwrap() {
            assert_keys(group, "type source keySize tagSize tests", in_group);
            assert_keys(&group["source"], "name version", "");
            for test in group["tests"].as_array().unwrap() {
                assert_keys(test, "tcId comment flags key msg tag result", in_test);
                assert!(file["notes"][test["flags"][0].as_str().unwrap()]["bugType"].is_string());
            }
        }
    }
}
