//! Response files for GCM and CMAC.

use aes::{Aes128, Aes192, Aes256};
use cipher::KeyInit;
use lai_massey::vectors::{Error, Mismatch, rsp};

/// McGrew and Viega, "The Galois/Counter Mode of Operation", test case 2.
const GCM: &str = "\
[Keylen = 128]
[IVlen = 96]
[PTlen = 128]
[AADlen = 0]
Count = 0
Key = 00000000000000000000000000000000
IV = 000000000000000000000000
CT = 0388dace60b6a392f328c2b971b2fe78
AAD =
Tag = ab6e47d42cec13bdf53a67b21257bddf
PT = 00000000000000000000000000000000
";
const GCM_TAG: &str = "ab6e47d42cec13bdf53a67b21257bddf";
const GCM_PLAINTEXT: &str = "PT = 00000000000000000000000000000000";

/// RFC 4493, example 1.
const CMAC: &str = "\
Count = 0
Klen = 16
Mlen = 0
Key = 2b7e151628aed2a6abf7158809cf4f3c
Msg = 00
Mac = bb1d6929e95937287fa37d129b756746
";
const CMAC_TAG: &str = "bb1d6929e95937287fa37d129b756746";

pub fn check_with_aes(text: &str) -> Result<Vec<Mismatch>, Error> {
    assert!(rsp::has_cases(text));
    let file = rsp::parse_cases(text)?;
    if let Some(error) = file.malformed.into_iter().next() {
        return Err(error);
    }
    let mut mismatches = Vec::new();
    for case in file.vectors {
        let key = case.key();
        mismatches.extend(match key.len() {
            16 => case.check_any_iv(&Aes128::new_from_slice(key).unwrap()),
            24 => case.check_any_iv(&Aes192::new_from_slice(key).unwrap()),
            _ => case.check_any_iv(&Aes256::new_from_slice(key).unwrap()),
        }?);
    }
    Ok(mismatches)
}

/// The line and the field of each mismatch.
fn wrong(text: &str) -> String {
    let mismatches = check_with_aes(text).unwrap().into_iter();
    Vec::from_iter(mismatches.map(|it| format!("{} {}", it.line(), it.field()))).join(", ")
}

/// `text` with the tag cut to `len` bytes, and the same with the last digit of that changed.
fn cut_and_changed(text: &str, tag: &str, len: usize) -> [String; 2] {
    let (start, last) = tag[..2 * len].split_at(2 * len - 1);
    let other = if last == "0" { "1" } else { "0" };
    [last, other].map(|digit| text.replace(tag, &format!("{start}{digit}")))
}

#[test]
fn gcm_records_pass_and_fail_with_every_length_of_tag() {
    for len in 4..=16 {
        let [good, changed] = cut_and_changed(GCM, GCM_TAG, len);
        assert_eq!(wrong(&good), "");
        assert_eq!(wrong(&changed), "10 Tag");
        assert_eq!(wrong(&changed.replace(GCM_PLAINTEXT, "FAIL")), "");
        assert_eq!(wrong(&good.replace(GCM_PLAINTEXT, "FAIL")), "11 Result");
    }
    assert_eq!(wrong(&GCM.replace("CT = 0", "CT = 1")), "8 CT");
    assert_eq!(wrong(&GCM.replace("PT = 0", "PT = 1")), "11 PT");
}

#[test]
fn cmac_records_pass_and_fail_with_every_length_of_tag() {
    for len in 1..=16 {
        let [good, changed] = cut_and_changed(CMAC, CMAC_TAG, len);
        for result in ["", "Result = P"] {
            assert_eq!(wrong(&format!("{good}Tlen = {len}\n{result}")), "");
            assert_eq!(wrong(&format!("{changed}{result}")), "6 Mac");
        }
        let failing = "Result = F (3 - MAC changed)";
        assert_eq!(wrong(&format!("{changed}{failing}")), "");
        assert_eq!(wrong(&format!("{good}{failing}")), "7 Result");
    }
    // Only a length of 0 makes `00` an empty message.
    assert_eq!(wrong(&CMAC.replace("Mlen = 0", "Mlen = 1")), "6 Mac");
}

#[test]
fn what_cannot_be_checked_is_an_error_with_its_line() {
    let no_iv = GCM.replace("= 96", "= 0").replace("IV = 0", "IV = #");
    for (text, message) in [
        (
            format!("[Taglen = 96]\n{GCM}"),
            "line 11: Tag has 128 bits, but Taglen is 96",
        ),
        (
            format!("[Taglen = x]\n{GCM}"),
            "line 1: Taglen is not a whole number",
        ),
        (
            format!("[ROUNDS = 4]\n{GCM}"),
            "line 1: the section `ROUNDS` is not supported",
        ),
        (format!("FAIL\n{GCM}"), "line 1: this vector has no Count"),
        (
            format!("{GCM}FAIL"),
            "line 12: FAIL must stand alone, in place of PT",
        ),
        (
            format!("{GCM}Salt = 00"),
            "line 12: the field `SALT` is not supported",
        ),
        (
            format!("{GCM}tag = 00"),
            "line 12: a second Tag in one vector",
        ),
        (
            GCM.replace(GCM_PLAINTEXT, ""),
            "line 5: this vector has no PT",
        ),
        (
            GCM.replace(GCM_TAG, "ab6e47"),
            "line 10: Tag has 3 bytes, not 4 to 16",
        ),
        (no_iv, "line 7: IV is empty"),
        (
            CMAC.replace("Mac = ", "Mac = 00"),
            "line 6: Mac has 17 bytes, not 1 to 16",
        ),
        (
            CMAC.replace("Msg = 00", "Msg = 01"),
            "line 5: Msg has 1 bytes, but Mlen is 0",
        ),
        (
            format!("{CMAC}Result = fine"),
            "line 7: Result is not P or F",
        ),
        (
            format!("{CMAC}FAIL"),
            "line 7: the field `FAIL` is not supported",
        ),
    ] {
        assert_eq!(check_with_aes(&text).unwrap_err().to_string(), message);
    }
}

#[test]
fn a_malformed_record_is_reported_and_the_rest_is_read() {
    let file = rsp::parse_cases(&format!("Count = x\nMac = 00\n{CMAC}Count = 1")).unwrap();
    assert_eq!(Vec::from_iter(file.vectors.iter().map(|it| it.line())), [3]);
    let lines = Vec::from_iter(file.malformed.iter().map(Error::line));
    assert_eq!(lines, [Some(1), Some(9)]);
    assert!(!rsp::has_cases("COUNT = 0\nPLAINTEXT = 00\nTag = 00"));
}
