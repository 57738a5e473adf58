//! Response files.

use aes::{Aes128, Aes192, Aes256};
use cipher::{BlockCipherEncrypt, KeyInit};
use lai_massey::vectors::{Error, ErrorKind, Mismatch, rsp};

/// FIPS 197, appendix C.1.
const KEY: &str = "000102030405060708090a0b0c0d0e0f";
const PLAINTEXT: &str = "00112233445566778899aabbccddeeff";
const CIPHERTEXT: &str = "69c4e0d86a7b0430d8cdb78070b4c55a";

pub fn check_with_aes(text: &str) -> Result<Vec<Mismatch>, Error> {
    check_records(&rsp::parse(text)?)
}

pub fn check_records(records: &[rsp::Record]) -> Result<Vec<Mismatch>, Error> {
    let mut mismatches = Vec::new();
    for record in records {
        let key = record.key();
        mismatches.extend(match key.len() {
            16 => record.check(&Aes128::new_from_slice(key).unwrap()),
            24 => record.check(&Aes192::new_from_slice(key).unwrap()),
            _ => record.check(&Aes256::new_from_slice(key).unwrap()),
        }?);
    }
    Ok(mismatches)
}

fn record(count: usize, key: &str, plaintext: &str, ciphertext: &str) -> String {
    format!("COUNT = {count}\nKEY = {key}\nPLAINTEXT = {plaintext}\nCIPHERTEXT = {ciphertext}\n")
}

fn good_record() -> String {
    record(0, KEY, PLAINTEXT, CIPHERTEXT)
}

#[test]
fn both_directions_pass_with_one_block_or_many() {
    let many = record(1, KEY, &PLAINTEXT.repeat(40), &CIPHERTEXT.repeat(40));
    let text = format!("[ENCRYPT]\n{0}{many}[DECRYPT]\n{0}{many}", good_record());
    assert_eq!(rsp::parse(&text).unwrap().len(), 4);
    assert_eq!(check_with_aes(&text).unwrap(), []);
}

#[test]
fn a_mismatch_names_the_output_of_its_direction() {
    let zero = "00".repeat(16);
    for (section, text, line, field, actual) in [
        (
            "[ENCRYPT]",
            record(0, KEY, PLAINTEXT, &zero),
            5,
            "CIPHERTEXT",
            CIPHERTEXT,
        ),
        (
            "[DECRYPT]",
            record(0, KEY, &zero, CIPHERTEXT),
            4,
            "PLAINTEXT",
            PLAINTEXT,
        ),
    ] {
        let [found] = &check_with_aes(&format!("{section}\n{text}")).unwrap()[..] else {
            panic!("not one mismatch under {section}");
        };
        assert_eq!((found.line(), found.field()), (line, field));
        assert_eq!((found.expected(), found.actual()), (&*zero, actual));
    }
}

#[test]
fn case_spaces_and_comments_do_not_matter() {
    let ciphertext = CIPHERTEXT.to_uppercase();
    let text = format!(
        "\u{feff}[ encrypt ]\r\n count=7 # first\r\n\r\nCiphertext\t= {ciphertext}\r\n\
         key = 0x{KEY}\r\nplaintext = 00112233 44556677 8899aabb ccddeeff"
    );
    assert_eq!(rsp::parse(&text).unwrap()[0].count(), 7);
    assert_eq!(check_with_aes(&text).unwrap(), []);
}

#[test]
fn sections_hold_until_changed() {
    let text = format!(
        "{0}[ROUNDS = 4]\n[Psi = My File.toml]\n{0}[DECRYPT]\n{0}",
        good_record()
    );
    let records = rsp::parse(&text).unwrap();
    let settings = Vec::from_iter(records.iter().map(|r| (r.rounds(), r.psi_file())));
    let set = (Some(4), Some("My File.toml"));
    assert_eq!(settings, [(None, None), set, set]);
}

#[test]
fn what_cannot_be_checked_is_an_error_with_its_line() {
    let good = good_record();
    for (text, message) in [
        (
            format!("{good}COUNT = 1\nKEY = {KEY}\n{good}"),
            "line 5: this vector has no PLAINTEXT",
        ),
        (format!("{good}COUNT = 1"), "line 5: this vector has no KEY"),
        (format!("KEY = {KEY}"), "line 1: this vector has no COUNT"),
        (
            format!("{good}KEY = {KEY}"),
            "line 5: a second KEY in one vector",
        ),
        (
            format!("{good}IV = 00"),
            "line 5: the field `IV` is not supported",
        ),
        (
            format!("{good}T_1 = 00\nT_01 = 00"),
            "line 6: a second T_01 in one vector",
        ),
        (
            format!("{good}T_1 = 00"),
            "line 5: a trace of this cipher's rounds is not supported",
        ),
        (
            format!("{good}{KEY} = 1"),
            "line 5: the field with an overlong name is not supported",
        ),
        (
            format!("[Keylen = 128]\n{good}"),
            "line 1: the section `KEYLEN` is not supported",
        ),
        (
            format!("[ROUNDS = 65]\n{good}"),
            "line 1: ROUNDS is not 1 to 64",
        ),
        (
            KEY.into(),
            "line 1: expected `NAME = value`, a `[section]` or a `#` comment",
        ),
        ("COUNT = x".into(), "line 1: COUNT is not a whole number"),
        (
            record(0, "0g", "00", "00"),
            "line 2: KEY is not hex at digit 2",
        ),
        (
            record(0, "000", "00", "00"),
            "line 2: KEY has an odd number of hex digits (3)",
        ),
        (record(0, KEY, "", ""), "line 3: PLAINTEXT is empty"),
        (
            record(0, KEY, PLAINTEXT, "0000"),
            "line 4: CIPHERTEXT has 2 bytes, but PLAINTEXT has 16",
        ),
        (
            record(0, KEY, "0000", "0000"),
            "line 3: PLAINTEXT has 2 bytes, which is not a whole number of blocks of 16 bytes",
        ),
    ] {
        assert_eq!(check_with_aes(&text).unwrap_err().to_string(), message);
    }
    for text in ["", "# nothing\n[ENCRYPT]\n"] {
        assert_eq!(rsp::parse(text).unwrap_err().kind(), &ErrorKind::NoVectors);
    }
}

#[test]
fn a_malformed_record_is_reported_and_the_rest_is_read() {
    let good = good_record();
    let text =
        format!("COUNT = x\nKEY = 0g\n{good}COUNT = 1\nTWEAK = 00\nKEY = 0g\n{good}COUNT = 2");
    let file = rsp::parse_each(&text, None).unwrap();
    assert_eq!(
        Vec::from_iter(file.vectors.iter().map(|r| r.line())),
        [3, 10]
    );
    assert_eq!(
        Vec::from_iter(file.malformed.iter().map(Error::to_string)),
        [
            "line 1: COUNT is not a whole number",
            "line 8: the field `TWEAK` is not supported",
            "line 14: this vector has no KEY",
        ]
    );
    // The records below a broken section line have no known meaning.
    for broken in ["[DECRYPT", "[ROUNDS = 4"] {
        let error = rsp::parse_each(&format!("{good}{broken}\n{good}"), None).unwrap_err();
        assert_eq!(error.line(), Some(5));
    }
}

#[test]
fn the_header_marks_a_monte_carlo_test() {
    for (header, expected) in [
        ("# AESVS MCT test data for ECB", true),
        ("#  monte-carlo vectors from my port", true),
        ("# Monte Carlo test data for ECB", true),
        (
            "# See also the MCT file\n# AESVS MMT test data for ECB",
            false,
        ),
        ("# AESVS VarTxt test data for ECB", false),
        ("", false),
    ] {
        let records = rsp::parse(&format!("{header}\n{0}# MCT\n{0}", good_record())).unwrap();
        assert!(
            records.iter().all(|r| r.is_monte_carlo() == expected),
            "{header}"
        );
    }
}

/// The output and the next key of a Monte Carlo record for AES-128.
fn monte_carlo_step(key: &str, input: &str) -> (String, String) {
    let key = hex::decode(key).unwrap();
    let cipher = Aes128::new_from_slice(&key).unwrap();
    let mut block = hex::decode(input).unwrap()[..].try_into().unwrap();
    (0..1000).for_each(|_| cipher.encrypt_block(&mut block));
    let next_key = Vec::from_iter(key.iter().zip(&block).map(|(k, b)| k ^ b));
    (hex::encode(block), hex::encode(next_key))
}

#[test]
fn monte_carlo_records_must_chain() {
    let (output, next_key) = monte_carlo_step(KEY, PLAINTEXT);
    let wrong_fields = |count, key: &str, input: &str| {
        let first = record(0, KEY, PLAINTEXT, &output);
        let second = record(count, key, input, &monte_carlo_step(key, input).0);
        let mismatches = check_with_aes(&format!("# MCT\n{first}{second}")).unwrap();
        Vec::from_iter(
            mismatches
                .iter()
                .map(|m| format!("{}: {}", m.line(), m.field())),
        )
    };
    assert!(wrong_fields(1, &next_key, &output).is_empty());
    assert_eq!(wrong_fields(1, KEY, &output), ["7: next KEY"]);
    assert_eq!(wrong_fields(1, &next_key, PLAINTEXT), ["8: next PLAINTEXT"]);
    // An excerpt that leaves records out has no chain to check.
    assert!(wrong_fields(9, KEY, PLAINTEXT).is_empty());
}

#[test]
fn a_chain_is_a_monte_carlo_test_even_without_a_header() {
    let (output, next_key) = monte_carlo_step(KEY, PLAINTEXT);
    let first = record(0, KEY, PLAINTEXT, &output);
    let second = |key| record(1, key, &output, &monte_carlo_step(key, &output).0);
    assert_eq!(
        check_with_aes(&format!("{first}{}", second(&next_key))).unwrap(),
        []
    );
    assert!(!rsp::parse(&format!("{first}{}", second(KEY))).unwrap()[0].is_monte_carlo());
}
