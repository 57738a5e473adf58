//! Response files for CBC and CTR.

use aes::Aes128;
use cipher::{BlockCipherDecrypt, BlockCipherEncrypt, KeyInit, array::Array};
use lai_massey::vectors::{
    Error,
    rsp::{self, Mode},
};

use crate::rsp::check_records;

/// NIST SP 800-38A, appendix F.
const KEY: &str = "2b7e151628aed2a6abf7158809cf4f3c";
const PLAINTEXT: &str = "6bc1bee22e409f96e93d7e117393172aae2d8a571e03ac9c9eb76fac45af8e51";
const CBC_IV: &str = "000102030405060708090a0b0c0d0e0f";
const CBC_CIPHERTEXT: &str = "7649abac8119b246cee98e9b12e9197d5086cb9b507219ee95db113a917678b2";
const CTR_IV: &str = "f0f1f2f3f4f5f6f7f8f9fafbfcfdfeff";
const CTR_CIPHERTEXT: &str = "874d6191b620e3261bef6864990db6ce9806f66b7970fdff8617187bb9fffdff";

fn record(iv: &str, plaintext: &str, ciphertext: &str) -> String {
    format!(
        "COUNT = 0\nKEY = {KEY}\nIV = {iv}\nPLAINTEXT = {plaintext}\nCIPHERTEXT = {ciphertext}\n"
    )
}

fn cbc() -> String {
    record(CBC_IV, PLAINTEXT, CBC_CIPHERTEXT)
}

/// The fields that do not match.
fn check(text: &str, mode: impl Into<Option<Mode>>) -> Result<Vec<String>, Error> {
    let file = rsp::parse_each(text, mode.into())?;
    if let Some(error) = file.malformed.into_iter().next() {
        return Err(error);
    }
    let mismatches = check_records(&file.vectors)?;
    Ok(mismatches.iter().map(|m| m.field().into()).collect())
}

fn aes() -> Aes128 {
    Aes128::new_from_slice(&hex::decode(KEY).unwrap()).unwrap()
}

#[test]
fn published_answers_pass_in_their_own_mode_only() {
    let ctr = record(CTR_IV, PLAINTEXT, CTR_CIPHERTEXT);
    for (record, mode, other) in [(cbc(), Mode::Cbc, Mode::Ctr), (ctr, Mode::Ctr, Mode::Cbc)] {
        let text = format!("[ENCRYPT]\n{record}[DECRYPT]\n{record}");
        assert!(check(&text, mode).unwrap().is_empty());
        assert_eq!(check(&text, other).unwrap(), ["CIPHERTEXT", "PLAINTEXT"]);
        for header in ["# AESVS MMT test data for", "#test data for"] {
            let marked = format!("{header} {mode}\n{text}");
            assert!(check(&marked, None).unwrap().is_empty());
            assert!(check(&marked, mode).unwrap().is_empty());
        }
    }
}

#[test]
fn ctr_takes_any_length_and_its_counter_is_the_whole_block() {
    for digits in (2..=PLAINTEXT.len()).step_by(2) {
        let text = record(CTR_IV, &PLAINTEXT[..digits], &CTR_CIPHERTEXT[..digits]);
        assert!(check(&text, Mode::Ctr).unwrap().is_empty());
    }
    for first in [u32::MAX.into(), u64::MAX.into(), u128::MAX] {
        let mut keystream = [first, first.wrapping_add(1)].map(|n| Array(n.to_be_bytes()));
        aes().encrypt_blocks(&mut keystream);
        let keystream = hex::encode(keystream.concat());
        let text = record(&format!("{first:032x}"), &"00".repeat(32), &keystream);
        assert!(check(&text, Mode::Ctr).unwrap().is_empty());
    }
}

#[test]
fn a_mode_is_never_guessed() {
    assert!(check(&cbc(), None).unwrap_err().lacks_mode());
    let marked = |header: &str| format!("# AESVS {header}\n{}", cbc());
    let cut = |text: &str| text[2..].to_owned();
    for (text, mode, message) in [
        (
            marked("MMT test data for OFB"),
            Some(Mode::Ctr),
            "line 1: the mode OFB is not supported",
        ),
        (
            marked("MMT test data for CFB8"),
            None,
            "line 1: the mode CFB8 is not supported",
        ),
        (
            marked("MMT test data for CBC"),
            Some(Mode::Ctr),
            "line 1: this file is marked as CBC, not CTR",
        ),
        (
            marked("MMT test data for ECB"),
            None,
            "line 4: the field `IV` in ECB is not supported",
        ),
        (
            marked("MCT test data for CTR"),
            None,
            "line 2: a Monte Carlo test in CTR is not supported",
        ),
        (
            cbc().replace("IV", "# IV"),
            Some(Mode::Cbc),
            "line 1: this vector has no IV",
        ),
        (
            cbc() + "IV = 00",
            Some(Mode::Cbc),
            "line 6: a second IV in one vector",
        ),
        (
            record(&cut(CTR_IV), PLAINTEXT, CTR_CIPHERTEXT),
            Some(Mode::Ctr),
            "line 3: IV has 15 bytes, which is not one block of 16 bytes",
        ),
        (
            record(CBC_IV, &cut(PLAINTEXT), &cut(CBC_CIPHERTEXT)),
            Some(Mode::Cbc),
            "line 4: PLAINTEXT has 31 bytes, which is not a whole number of blocks of 16 bytes",
        ),
    ] {
        let error = check(&text, mode).unwrap_err();
        assert_eq!((&*error.to_string(), error.lacks_mode()), (message, false));
    }
}

/// The last two outputs of a Monte Carlo record for CBC, as AESAVS 6.4.2 spells it out.
fn last_outputs(encrypt: bool, [key, iv, input]: [u128; 3]) -> [u128; 2] {
    let cipher = Aes128::new(&key.to_be_bytes().into());
    let (mut inputs, mut chaining) = (vec![input, iv], iv);
    for j in 0..1000 {
        let output = if encrypt {
            let mut block = (inputs[j] ^ chaining).to_be_bytes().into();
            cipher.encrypt_block(&mut block);
            chaining = u128::from_be_bytes(block.0);
            chaining
        } else {
            let mut block = inputs[j].to_be_bytes().into();
            cipher.decrypt_block(&mut block);
            u128::from_be_bytes(block.0) ^ std::mem::replace(&mut chaining, inputs[j])
        };
        inputs.push(output);
    }
    [inputs[1000], inputs[1001]]
}

#[test]
fn monte_carlo_records_for_cbc_must_chain() {
    for (section, from, to) in [
        ("ENCRYPT", "PLAINTEXT", "CIPHERTEXT"),
        ("DECRYPT", "CIPHERTEXT", "PLAINTEXT"),
    ] {
        let encrypt = section == "ENCRYPT";
        let record = |count, inputs @ [key, iv, input]: [u128; 3]| {
            let [_, output] = last_outputs(encrypt, inputs);
            format!(
                "COUNT = {count}\nKEY = {key:032x}\nIV = {iv:032x}\n{from} = {input:032x}\n{to} = {output:032x}\n"
            )
        };
        let first = [1, 2, 3];
        let [before_last, last] = last_outputs(encrypt, first);
        let next = [first[0] ^ last, last, before_last];
        let file = |header, next| {
            format!(
                "{header}\n[{section}]\n{}{}",
                record(0, first),
                record(1, next)
            )
        };

        // Without a header, the chain itself shows which test it is.
        assert!(check(&file("", next), Mode::Cbc).unwrap().is_empty());
        for (index, field) in ["KEY", "IV", from].into_iter().enumerate() {
            let mut broken = next;
            broken[index] ^= 1;
            let text = file("# AESVS MCT test data for CBC", broken);
            assert_eq!(check(&text, None).unwrap(), [format!("next {field}")]);
        }
    }
}
