//! The tests of NIST's AESAVS for ECB and CBC, and the like for CTR.

use alloc::{format, vec, vec::Vec};

use cipher::{Block, BlockCipherDecrypt, BlockCipherEncrypt};

use super::{
    file::File,
    inputs::{arbitrary, leading_ones, standard_cipher},
};
use crate::vectors::rsp::{Chain, Direction, Mode, Pace, Writer};

/// NIST's one to ten blocks, then lengths on both sides of the batches of wide implementations.
const BLOCK_COUNTS: [usize; 17] = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 15, 16, 17, 33, 63, 65, 129];
/// The blocks of a message whose counter carries, and how many of them come before the carry.
const CARRIES: [(usize, u8); 2] = [(3, 1), (21, 10)];

/// A cipher with one key size.
pub(super) struct Subject<'a, C> {
    /// The cipher's name, without the key size.
    pub name: &'a str,
    pub key_len: usize,
    pub with_key: &'a dyn Fn(&[u8]) -> C,
    /// Lines such as `[ROUNDS = 4]`, for the top of each file.
    pub settings: &'a [(&'a str, &'a str)],
    pub monte_carlo_records: usize,
}

/// Adds the records of one direction to a file.
struct Section<'a, C> {
    subject: &'a Subject<'a, C>,
    writer: &'a mut Writer,
    mode: Mode,
    direction: Direction,
    /// Seeds its arbitrary bytes, so that they differ from those of other sections.
    label: &'a str,
}

pub(super) fn standard(key_len: usize) -> Vec<File> {
    let subject = Subject {
        name: "LaiMassey",
        key_len,
        with_key: &standard_cipher,
        settings: &[],
        monte_carlo_records: 100,
    };
    subject.files()
}

impl<C: BlockCipherEncrypt + BlockCipherDecrypt> Subject<'_, C> {
    pub fn files(&self) -> Vec<File> {
        vec![
            self.file(Mode::Ecb, "VarKey", variable_key),
            self.file(Mode::Ecb, "VarTxt", variable_text),
            self.file(Mode::Ecb, "MMT", multi_block),
            self.file(Mode::Ecb, "MCT", monte_carlo),
            self.file(Mode::Cbc, "MMT", multi_block),
            self.file(Mode::Cbc, "MCT", monte_carlo),
            self.file(Mode::Ctr, "MMT", multi_block),
            self.file(Mode::Ctr, "Carry", carries),
        ]
    }

    fn file(&self, mode: Mode, test: &str, write: fn(Section<'_, C>)) -> File {
        let bits = 8 * self.key_len;
        let mut writer = Writer::new(&[
            &format!("{}{bits} {test} test data for {mode}", self.name),
            "State : Encrypt and Decrypt",
            &format!("Key Length : {bits}"),
        ]);
        for (name, value) in self.settings {
            writer.setting(name, value);
        }
        for direction in Direction::BOTH {
            writer.section(direction);
            let label = match mode {
                Mode::Ecb => format!("{test} {bits} {direction:?}"),
                _ => format!("{mode} {test} {bits} {direction:?}"),
            };
            write(Section {
                subject: self,
                writer: &mut writer,
                mode,
                direction,
                label: &label,
            });
        }
        File {
            path: format!("{mode}{test}{bits}.rsp"),
            text: writer.finish(),
        }
    }
}

impl<C: BlockCipherEncrypt + BlockCipherDecrypt> Section<'_, C> {
    /// ECB leaves `iv` out.
    fn known_answer(&mut self, key: &[u8], iv: &Block<C>, plaintext: &[u8]) {
        let cipher = (self.subject.with_key)(key);
        let ciphertext = self
            .mode
            .run(&cipher, Direction::Encrypt, Pace::AllAtOnce, iv, plaintext);
        let iv = (self.mode != Mode::Ecb).then_some(&iv[..]);
        self.writer.record(key, iv, [plaintext, &ciphertext], &[]);
    }

    /// A key, an IV and a text of `len` bytes.
    fn arbitrary(&self, label: &str, len: usize) -> (Vec<u8>, Block<C>, Vec<u8>) {
        let mut key = arbitrary(label, self.subject.key_len + len);
        let text = key.split_off(self.subject.key_len);
        let iv = arbitrary(&format!("{label} iv"), C::block_size());
        (key, Block::<C>::from_iter(iv), text)
    }
}

fn variable_key<C: BlockCipherEncrypt + BlockCipherDecrypt>(mut section: Section<'_, C>) {
    let zero = Block::<C>::default();
    for key in leading_ones(section.subject.key_len) {
        section.known_answer(&key, &zero, &zero);
    }
}

fn variable_text<C: BlockCipherEncrypt + BlockCipherDecrypt>(mut section: Section<'_, C>) {
    let key = vec![0; section.subject.key_len];
    for plaintext in leading_ones(C::block_size()) {
        section.known_answer(&key, &Block::<C>::default(), &plaintext);
    }
}

fn multi_block<C: BlockCipherEncrypt + BlockCipherDecrypt>(mut section: Section<'_, C>) {
    for (index, blocks) in BLOCK_COUNTS.into_iter().enumerate() {
        // In CTR the last block takes every length in turn.
        let missing = if section.mode == Mode::Ctr {
            index % C::block_size()
        } else {
            0
        };
        let label = format!("{} {blocks}", section.label);
        let (key, iv, plaintext) = section.arbitrary(&label, blocks * C::block_size() - missing);
        section.known_answer(&key, &iv, &plaintext);
    }
}

/// The counter carries out of its last 1, 2, 4 … bytes, up to the whole block.
fn carries<C: BlockCipherEncrypt + BlockCipherDecrypt>(mut section: Section<'_, C>) {
    let block_len = C::block_size();
    for width in (0..=block_len.ilog2()).map(|power| 1 << power) {
        for (blocks, before_carry) in CARRIES {
            let label = format!("{} {width} {blocks}", section.label);
            let (key, mut iv, plaintext) = section.arbitrary(&label, blocks * block_len);
            iv[block_len - width..].fill(0xff);
            iv[block_len - 1] = before_carry.wrapping_neg();
            section.known_answer(&key, &iv, &plaintext);
        }
    }
}

fn monte_carlo<C: BlockCipherEncrypt + BlockCipherDecrypt>(section: Section<'_, C>) {
    let (key, iv, input) = section.arbitrary(section.label, C::block_size());
    let mut chain = Chain {
        key,
        iv: (section.mode == Mode::Cbc).then_some(iv),
        input: Block::<C>::from_iter(input),
    };
    for _ in 0..section.subject.monte_carlo_records {
        let Chain { key, iv, input } = chain.clone();
        let output = chain.advance(&(section.subject.with_key)(&key), section.direction);
        let texts: [&[u8]; 2] = match section.direction {
            Direction::Encrypt => [&input, &output],
            Direction::Decrypt => [&output, &input],
        };
        section.writer.record(&key, iv.as_deref(), texts, &[]);
    }
}
