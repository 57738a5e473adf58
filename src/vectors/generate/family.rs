//! Round-by-round traces, and vectors for other Ψ, block sizes and numbers of rounds.

use alloc::{boxed::Box, format, string::ToString, vec, vec::Vec};

use cipher::{
    BlockCipherEncrypt,
    array::Array,
    consts::{U8, U16, U32},
};

use super::{
    file::{Error, File},
    inputs::{arbitrary, key_lens, known_inputs},
    nist_tests::Subject,
};
use crate::{
    algebra::Field,
    custom::{BlockLen, CustomCipher, Tables},
    permutation::{CompletePermutation, Map, families},
    vectors::rsp::{Direction, Writer},
};

const STANDARD_ROUNDS: usize = 16;
const ROUND_COUNTS: [usize; 6] = [1, 2, 4, 7, 16, 64];
/// Enough to test the links of a chain. A user's Ψ may be thousands of times slower than the default.
const CUSTOM_MONTE_CARLO_RECORDS: usize = 3;

/// (a, b) → (b, a⁷ + b). A random Ψ over this field would need a table of 65,536 numbers.
const POWER_MAP: &str = r#"
field = 65536
M = [[0, 1], [1, 1]]
A = [[1, 0]]
psi = ["x1 + x1^7", "0"]
"#;

/// Calls `$function::<B>` for the block size of `$tables`.
macro_rules! for_block_len {
    ($function:ident($tables:expr, $($argument:expr),*)) => {
        match $tables.block_len() {
            8 => $function::<U8>($tables, $($argument),*),
            16 => $function::<U16>($tables, $($argument),*),
            _ => $function::<U32>($tables, $($argument),*),
        }
    };
}

/// Traces of the standard types, and a few vectors for each of several Ψ.
pub(super) fn built_in() -> Result<Vec<File>, Box<dyn core::error::Error>> {
    let default = Tables::new_vartime(&families::default_psi(8)?)?;
    let mut files = traces::<U16>(&default, STANDARD_ROUNDS, "LaiMassey", &[])?;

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
    for (name, psi) in members {
        let psi = psi?;
        let tables = Tables::new_vartime(&psi)?;
        files.push(File {
            path: format!("family/{name}.toml"),
            text: psi.map().to_toml()?,
        });
        files.push(for_block_len!(member(&tables, name))?);
    }
    Ok(files)
}

pub(super) fn custom(psi: &CompletePermutation, rounds: usize) -> Result<Vec<File>, Error> {
    let tables = Tables::new_vartime(psi)?;
    let text = psi.map().to_toml()?;
    // A hash in the name keeps it from replacing the user's Ψ file, or that of other vectors.
    let path = format!("psi-{}.toml", hex::encode(arbitrary(&text, 4)));
    let mut files = for_block_len!(custom_vectors(&tables, rounds, &path))?;
    files.push(File { path, text });
    Ok(files)
}

fn custom_vectors<B: BlockLen>(
    tables: &Tables,
    rounds: usize,
    psi_file: &str,
) -> Result<Vec<File>, Error> {
    let (name, rounds_text) = ("Custom", rounds.to_string());
    let from_below = format!("../{psi_file}");
    let mut files = traces::<B>(
        tables,
        rounds,
        name,
        &[("PSI", &from_below), ("ROUNDS", &rounds_text)],
    )?;
    for key_len in key_lens(B::USIZE) {
        let subject = Subject {
            name,
            key_len,
            with_key: &|key| {
                CustomCipher::<B>::new(tables, key, rounds).expect("the traces had these sizes")
            },
            settings: &[("PSI", psi_file), ("ROUNDS", &rounds_text)],
            monte_carlo_records: CUSTOM_MONTE_CARLO_RECORDS,
        };
        files.extend(subject.files());
    }
    Ok(files)
}

/// One file for each key size, called `name` and that size in bits.
fn traces<B: BlockLen>(
    tables: &Tables,
    rounds: usize,
    name: &str,
    settings: &[(&str, &str)],
) -> Result<Vec<File>, Error> {
    let mut files = Vec::new();
    for key_len in key_lens(B::USIZE) {
        let name = format!("{name}{}", 8 * key_len);
        let mut writer = Writer::new(&[&format!("{name}, round by round")]);
        for (name, value) in settings {
            writer.setting(name, value);
        }
        for direction in Direction::BOTH {
            writer.section(direction);
            let zeros = (vec![0; key_len], vec![0; B::USIZE]);
            for (key, plaintext) in [known_inputs(key_len, B::USIZE), zeros] {
                let cipher = CustomCipher::<B>::new(tables, &key, rounds)?;
                let plaintext = Array::from_iter(plaintext);
                let mut ciphertext = plaintext.clone();
                cipher.encrypt_block(&mut ciphertext);
                let trace = match direction {
                    Direction::Encrypt => cipher.trace_encrypt(&plaintext),
                    Direction::Decrypt => cipher.trace_decrypt(&ciphertext),
                };
                writer.record(&key, None, [&plaintext, &ciphertext], &trace);
            }
        }
        files.push(File {
            path: format!("traces/{name}.trace"),
            text: writer.finish(),
        });
    }
    Ok(files)
}

fn member<B: BlockLen>(tables: &Tables, name: &str) -> Result<File, Error> {
    let block_len = B::USIZE;
    let mut writer = Writer::new(&[&format!("The family with {block_len}-byte blocks")]);
    writer.setting("PSI", format!("{name}.toml"));
    for rounds in ROUND_COUNTS {
        writer.setting("ROUNDS", rounds);
        for direction in Direction::BOTH {
            writer.section(direction);
            for key_len in key_lens(block_len) {
                let label = format!("{name} {rounds} {key_len}");
                let (key, plaintext) = match direction {
                    Direction::Encrypt => known_inputs(key_len, block_len),
                    Direction::Decrypt => (
                        arbitrary(&format!("{label} key"), key_len),
                        arbitrary(&label, 3 * block_len),
                    ),
                };
                let mut ciphertext = plaintext.clone();
                CustomCipher::<B>::new(tables, &key, rounds)?
                    .encrypt_blocks(Array::slice_as_chunks_mut(&mut ciphertext).0);
                writer.record(&key, None, [&plaintext, &ciphertext], &[]);
            }
        }
    }
    Ok(File {
        path: format!("family/{name}.rsp"),
        text: writer.finish(),
    })
}
