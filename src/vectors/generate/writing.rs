//! What the writers share.

use alloc::{format, string::String, vec::Vec};

use sha2::{Digest, Sha256};

use crate::vectors::rsp::Direction;

/// A path relative to the folder, and what the file holds.
pub type GeneratedFile = (String, String);

/// Bytes that look random and depend on `label` alone: SHA-256 of "LABEL 0", "LABEL 1" and so on.
pub fn arbitrary(label: &str, len: usize) -> Vec<u8> {
    (0..)
        .flat_map(|index| Sha256::digest(format!("{label} {index}")))
        .take(len)
        .collect()
}

/// Writes a response file the way NIST lays it out.
pub struct ResponseFile {
    text: String,
    direction: Direction,
    count: usize,
}

pub const DIRECTIONS: [Direction; 2] = [Direction::Encrypt, Direction::Decrypt];

impl ResponseFile {
    pub fn new(comments: &[&str]) -> Self {
        let lines = comments
            .iter()
            .chain(&["Written by `lai-massey vectors generate`"]);
        Self {
            text: lines.map(|line| format!("# {line}\n")).collect(),
            direction: Direction::Encrypt,
            count: 0,
        }
    }

    /// A line such as `[ROUNDS = 4]`, which holds for all records below it.
    pub fn setting(&mut self, name: &str, value: impl core::fmt::Display) {
        self.text += &format!("\n[{name} = {value}]\n");
    }

    pub fn section(&mut self, direction: Direction) {
        self.text += match direction {
            Direction::Encrypt => "\n[ENCRYPT]\n",
            Direction::Decrypt => "\n[DECRYPT]\n",
        };
        (self.direction, self.count) = (direction, 0);
    }

    /// `inside` is the fields, if any, that stand between the input and the output.
    pub fn record(&mut self, key: &[u8], plaintext: &[u8], ciphertext: &[u8], inside: &str) {
        let mut texts = [
            field("PLAINTEXT", plaintext),
            field("CIPHERTEXT", ciphertext),
        ];
        if self.direction == Direction::Decrypt {
            texts.reverse();
        }
        let (key, [input, output]) = (field("KEY", key), texts);
        self.text += &format!("\nCOUNT = {}\n{key}{input}{inside}{output}", self.count);
        self.count += 1;
    }

    pub fn finish(self, name: String) -> GeneratedFile {
        (name, self.text)
    }
}

pub fn field(name: &str, value: &[u8]) -> String {
    format!("{name} = {}\n", hex::encode(value))
}
