//! Round-by-round traces, and vectors for other Ψ, block sizes and numbers of rounds.

use alloc::{boxed::Box, format, string::String, vec, vec::Vec};

use crate::{
    algebra::Field,
    custom::{CustomCipher, RoundTrace, Tables},
    permutation::{CompletePermutation, Map, families},
    vectors::rsp::Direction,
};
use cipher::{
    BlockCipherEncrypt,
    array::Array,
    consts::{U8, U16, U32},
};

use super::writing::{DIRECTIONS, GeneratedFile, ResponseFile, arbitrary, field};

pub type Result<T> = core::result::Result<T, Box<dyn core::error::Error>>;

const STANDARD_ROUNDS: usize = 16;
const KEY_LENS: [usize; 3] = [16, 24, 32];
const ROUND_COUNTS: [usize; 6] = [1, 2, 4, 7, 16, 64];

/// (a, b) → (b, a⁷ + b), as a random Ψ over this field would be a table of 65,536 numbers.
const POWER_MAP: &str = r#"
field = 65536
M = [[0, 1], [1, 1]]
A = [[1, 0]]
psi = ["x1 + x1^7", "0"]
"#;

/// The inputs of the specification's known answers: the key 00 01 02 …, and the block 00 11 22 … ff,
/// cut short or followed by itself reversed.
fn known_inputs(key_len: usize, block_len: usize) -> (Vec<u8>, Vec<u8>) {
    let block = (0..16).chain((0..16).rev()).map(|digit| digit * 0x11);
    (
        (0..).take(key_len).collect(),
        block.take(block_len).collect(),
    )
}

pub fn traces() -> Result<Vec<GeneratedFile>> {
    let tables = Tables::new(&families::default_psi(8)?)?;
    KEY_LENS
        .iter()
        .map(|&key_len| trace_file(&tables, key_len))
        .collect()
}

fn trace_file(tables: &Tables, key_len: usize) -> Result<GeneratedFile> {
    let name = format!("LaiMassey{}", 8 * key_len);
    let mut file = ResponseFile::new(&[&format!("{name}, round by round")]);
    for direction in DIRECTIONS {
        file.section(direction);
        for (key, plaintext) in [known_inputs(key_len, 16), (vec![0; key_len], vec![0; 16])] {
            let cipher = CustomCipher::<U16>::new(tables, &key, STANDARD_ROUNDS)?;
            let plaintext = Array::from_fn(|i| plaintext[i]);
            let mut ciphertext = plaintext;
            cipher.encrypt_block(&mut ciphertext);
            let rounds = match direction {
                Direction::Encrypt => cipher.trace_encrypt(&plaintext),
                Direction::Decrypt => cipher.trace_decrypt(&ciphertext),
            };
            file.record(
                &key,
                &plaintext,
                &ciphertext,
                &String::from_iter(rounds.iter().map(round_fields)),
            );
        }
    }
    Ok(file.finish(format!("traces/{name}.trace")))
}

fn round_fields(round: &RoundTrace) -> String {
    [
        ("K", round.round_key()),
        ("DELTA", round.delta()),
        ("T", round.t()),
        ("STATE", round.state()),
    ]
    .map(|(name, value)| field(&format!("{name}_{}", round.round()), value))
    .concat()
}

pub fn family() -> Result<Vec<GeneratedFile>> {
    let gf = Field::new;
    let power_map = Map::from_toml(POWER_MAP)?;
    let members = [
        ("default-block8", families::default_psi(4)),
        ("default-block16", families::default_psi(8)),
        ("default-block32", families::default_psi(16)),
        (
            "linear-block16",
            families::linear_orthomorphism(&gf(256)?, 8),
        ),
        ("random-gf2-block8", families::generate(&gf(2)?, 32, 6, 1)),
        ("random-gf4-block8", families::generate(&gf(4)?, 16, 3, 1)),
        (
            "random-gf16-block32",
            families::generate(&gf(16)?, 32, 2, 1),
        ),
        (
            "random-gf256-block16",
            families::generate(&gf(256)?, 8, 4, 1),
        ),
        ("power-gf65536-block8", CompletePermutation::new(power_map)),
    ];
    let mut files = Vec::new();
    for (name, psi) in members {
        let psi = psi?;
        files.push((format!("family/{name}.toml"), psi.map().to_toml()?));
        files.push(member_file(name, &Tables::new_vartime(&psi)?)?);
    }
    Ok(files)
}

fn member_file(name: &str, tables: &Tables) -> Result<GeneratedFile> {
    let block_len = tables.block_len();
    let mut file = ResponseFile::new(&[&format!("The family with {block_len}-byte blocks")]);
    file.setting("PSI", format!("{name}.toml"));
    for rounds in ROUND_COUNTS {
        file.setting("ROUNDS", rounds);
        for direction in DIRECTIONS {
            file.section(direction);
            for key_len in KEY_LENS.into_iter().filter(|&len| len <= 2 * block_len) {
                let (key, plaintext) = match direction {
                    Direction::Encrypt => known_inputs(key_len, block_len),
                    Direction::Decrypt => {
                        let label = format!("{name} {rounds} {key_len}");
                        (
                            arbitrary(&format!("{label} key"), key_len),
                            arbitrary(&label, 3 * block_len),
                        )
                    }
                };
                let mut ciphertext = plaintext.clone();
                match block_len {
                    8 => CustomCipher::<U8>::new(tables, &key, rounds)?
                        .encrypt_blocks(Array::slice_as_chunks_mut(&mut ciphertext).0),
                    16 => CustomCipher::<U16>::new(tables, &key, rounds)?
                        .encrypt_blocks(Array::slice_as_chunks_mut(&mut ciphertext).0),
                    _ => CustomCipher::<U32>::new(tables, &key, rounds)?
                        .encrypt_blocks(Array::slice_as_chunks_mut(&mut ciphertext).0),
                }
                file.record(&key, &plaintext, &ciphertext, "");
            }
        }
    }
    Ok(file.finish(format!("family/{name}.rsp")))
}
