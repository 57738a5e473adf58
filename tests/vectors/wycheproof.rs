//! Wycheproof files.

use aes::Aes128;
use aes_gcm::{AeadInOut, AesGcm};
use cipher::{
    KeyInit,
    array::{Array, ArraySize},
    consts::{U1, U2, U12, U15, U16, U17, U257},
};
use lai_massey::vectors::{Error, wycheproof};
use serde_json::{Value, json};

/// McGrew and Viega, "The Galois/Counter Mode of Operation", test case 2.
fn gcm() -> Value {
    json!({ "algorithm": "AES-GCM", "numberOfTests": 1, "testGroups": [{ "tagSize": 128, "tests": [{
        "tcId": 1, "key": "00".repeat(16), "iv": "00".repeat(12), "aad": "", "msg": "00".repeat(16),
        "ct": "0388dace60b6a392f328c2b971b2fe78", "tag": "ab6e47d42cec13bdf53a67b21257bddf",
        "result": "valid",
    }]}]})
}

/// RFC 4493, example 2.
fn cmac() -> Value {
    json!({ "algorithm": "AES-CMAC", "testGroups": [{ "tests": [{
        "tcId": 1, "key": "2b7e151628aed2a6abf7158809cf4f3c",
        "msg": "6bc1bee22e409f96e93d7e117393172a", "tag": "070a16b46b4d4144f79bdd9dd04a287c",
        "result": "valid",
    }]}]})
}

fn with(mut file: Value, field: &str, value: impl Into<Value>) -> Value {
    file["testGroups"][0]["tests"][0][field] = value.into();
    file
}

fn with_tag_size(mut file: Value, bits: usize) -> Value {
    file["testGroups"][0]["tagSize"] = bits.into();
    file
}

/// The fields that do not match.
fn check(file: &Value) -> Result<Vec<String>, Error> {
    let case = &wycheproof::parse(&format!("{file:#}"))?[0];
    let mismatches = match Aes128::new_from_slice(case.key()) {
        Ok(cipher) => case.check_any_iv(&cipher)?,
        Err(_) => case.check_refused_key(),
    };
    Ok(mismatches.iter().map(|m| m.field().into()).collect())
}

#[test]
fn published_answers_are_valid_and_not_invalid() {
    for file in [gcm(), cmac()] {
        assert!(check(&file).unwrap().is_empty());
        assert_eq!(check(&with(file, "result", "invalid")).unwrap(), ["result"]);
    }
}

#[test]
fn changed_cases_are_invalid_and_not_valid() {
    let other = "11".repeat(16);
    for (file, fields) in [
        (with(gcm(), "tag", &*other), &["tag"][..]),
        (with(gcm(), "tag", "ab6e47d42cec13bdf53a67b2"), &["tag"]),
        (with(gcm(), "ct", &*other), &["ct"]),
        (with(gcm(), "aad", "00"), &["tag"]),
        (with(gcm(), "iv", &*other), &["ct", "tag"]),
        (with(gcm(), "iv", ""), &["result"]),
        (with(cmac(), "msg", ""), &["tag"]),
        (with(cmac(), "tag", "070a16b4"), &["tag"]),
        (with(cmac(), "key", "00"), &["result"]),
    ] {
        assert_eq!(check(&file).unwrap(), fields, "{file}");
        for result in ["invalid", "acceptable"] {
            assert!(
                check(&with(file.clone(), "result", result))
                    .unwrap()
                    .is_empty()
            );
        }
    }
}

#[test]
fn a_group_can_truncate_cmac_tags() {
    let file = with_tag_size(with(cmac(), "tag", "070a16b4"), 32);
    assert!(check(&file).unwrap().is_empty());
}

/// A case with an IV of `N` bytes, as the `aes-gcm` crate answers it.
fn gcm_with_iv<N: ArraySize>() -> Value {
    let iv = Array::<u8, N>::from_fn(|i| (7 * i + 1) as u8);
    let mut text = vec![3; 41];
    let file = with(with(gcm(), "msg", hex::encode(&text)), "aad", "0102");
    let tag = AesGcm::<Aes128, N>::new(&[0; 16].into())
        .encrypt_inout_detached(&iv, &[1, 2], (&mut *text).into())
        .unwrap();
    let file = with(with(file, "iv", hex::encode(iv)), "ct", hex::encode(text));
    with(file, "tag", hex::encode(tag))
}

#[test]
fn gcm_takes_any_iv_and_tags_of_96_to_128_bits() {
    for file in [
        gcm_with_iv::<U1>(),
        gcm_with_iv::<U2>(),
        gcm_with_iv::<U12>(),
        gcm_with_iv::<U15>(),
        gcm_with_iv::<U16>(),
        gcm_with_iv::<U17>(),
        gcm_with_iv::<U257>(),
    ] {
        let tag = hex::decode(file["testGroups"][0]["tests"][0]["tag"].as_str().unwrap()).unwrap();
        for len in 12..=16 {
            let outcome = |tag: &[u8], result| {
                let file = with(
                    with_tag_size(file.clone(), 8 * len),
                    "tag",
                    hex::encode(tag),
                );
                check(&with(file, "result", result)).unwrap()
            };
            let good = &tag[..len];
            assert!(outcome(good, "valid").is_empty());
            assert_eq!(outcome(good, "invalid"), ["result"]);
            let changed = [&good[..len - 1], &[!good[len - 1]]].concat();
            let longer = [&tag[..], &[0]].concat();
            for bad in [&changed[..], &good[..len - 1], &longer[..=len]] {
                assert_eq!(outcome(bad, "valid"), ["tag"]);
                assert!(outcome(bad, "invalid").is_empty());
            }
        }
    }
}

#[test]
fn a_malformed_case_is_reported_and_the_rest_is_read() {
    let mut file = gcm();
    let good = file["testGroups"][0]["tests"][0].clone();
    file["testGroups"][0]["tests"] = json!([{"tcId": 7}, good]);
    file["numberOfTests"] = 2.into();
    let file = wycheproof::parse_each(&format!("{file:#}")).unwrap();
    assert_eq!(
        Vec::from_iter(file.vectors.iter().map(|case| case.id())),
        [1]
    );
    assert_eq!(
        Vec::from_iter(file.malformed.iter().map(Error::to_string)),
        ["line 9: this vector has no iv"]
    );
}

#[test]
fn what_cannot_be_checked_is_an_error() {
    let top = |field: &str, value: Value| {
        let mut file = gcm();
        file[field] = value;
        file
    };
    for (file, message) in [
        (
            top("algorithm", json!("AES-GCM-SIV")),
            "line 2: the algorithm `AES-GCM-SIV` is not supported",
        ),
        (
            top("numberOfTests", json!(2)),
            "line 3: numberOfTests is 2, but the file has 1",
        ),
        (
            top("vsId", json!(1)),
            "line 21: NIST's ACVP format is not supported",
        ),
        (top("testGroups", json!([])), "no test vectors found"),
        (
            top("testGroups", json!("00ff")),
            "line 4: not Wycheproof JSON: invalid type: string, expected a sequence (column 22)",
        ),
        (
            with(gcm(), "ct", Value::Null),
            "line 16: this vector has no ct",
        ),
        (
            with(gcm(), "key", "0x0g"),
            "line 16: key is not hex at digit 2",
        ),
        (
            with_tag_size(gcm(), 88),
            "line 16: a tagSize of 88 is not supported",
        ),
        (
            with_tag_size(gcm(), 100),
            "line 16: a tagSize of 100 is not supported",
        ),
        (
            with_tag_size(cmac(), 136),
            "line 12: a tagSize of 136 is not supported",
        ),
        (
            with(gcm(), "result", "ok"),
            "line 16: result is not valid, invalid or acceptable",
        ),
    ] {
        assert_eq!(check(&file).unwrap_err().to_string(), message);
    }
}

#[test]
fn an_algorithm_is_matched_by_its_whole_name() {
    let runs = |algorithm: &str| {
        let mut file = if algorithm.ends_with("CMAC") {
            cmac()
        } else {
            gcm()
        };
        file["algorithm"] = algorithm.into();
        check(&file).is_ok()
    };
    for name in [
        "GCM",
        "aes-128-gcm",
        "LaiMassey256Gcm",
        "LAI-MASSEY-CMAC",
        "SM4-GCM",
        "Mine_CMAC",
    ] {
        assert!(runs(name), "{name}");
    }
    for name in [
        "AEAD-AES-SIV-CMAC",
        "AES-SIV-CMAC",
        "SIV-CMAC",
        "AES-XCMAC",
        "XCMAC",
        "XAES-256-GCM",
    ] {
        assert!(!runs(name), "{name}");
    }
}

#[test]
fn an_input_that_the_mode_does_not_use_is_an_error() {
    for (file, field, mode) in [
        (cmac(), "iv", "CMAC"),
        (cmac(), "aad", "CMAC"),
        (cmac(), "ct", "CMAC"),
        (gcm(), "salt", "GCM"),
    ] {
        assert_eq!(
            check(&with(file, field, "01"))
                .unwrap_err()
                .kind()
                .to_string(),
            format!("the field `{field}` in {mode} is not supported")
        );
    }
    let annotated = with(with(cmac(), "comment", ""), "author", "someone");
    assert!(check(&annotated).unwrap().is_empty());
}

#[test]
fn deep_nesting_does_not_overflow_the_stack() {
    let text = format!("{{\"notes\": {}", "[".repeat(1_000_000));
    assert_eq!(wycheproof::parse(&text).unwrap_err().line(), Some(1));
}
