//! Writes a response file the way NIST lays it out.

use alloc::{format, string::String};
use core::fmt::Display;

use super::{Direction, TRACE_FIELDS};
use crate::custom::RoundTrace;

pub(in crate::vectors) struct Writer {
    text: String,
    direction: Direction,
    count: usize,
}

impl Writer {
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
    pub fn setting(&mut self, name: &str, value: impl Display) {
        self.text += &format!("\n[{name} = {value}]\n");
    }

    /// Starts a group of GCM records, whose count begins at 0. The lengths are written in bits.
    pub fn group(&mut self, lengths: &[(&str, usize)]) {
        self.line("");
        for (name, bytes) in lengths {
            self.line(format_args!("[{name} = {}]", 8 * bytes));
        }
        self.count = 0;
    }

    pub fn section(&mut self, direction: Direction) {
        self.text += match direction {
            Direction::Encrypt => "\n[ENCRYPT]\n",
            Direction::Decrypt => "\n[DECRYPT]\n",
        };
        (self.direction, self.count) = (direction, 0);
    }

    /// `texts` is the plaintext and the ciphertext.
    pub fn record(
        &mut self,
        key: &[u8],
        iv: Option<&[u8]>,
        texts: [&[u8]; 2],
        trace: &[RoundTrace],
    ) {
        let [input_name, output_name] = self.direction.field_names();
        let [input, output] = match self.direction {
            Direction::Encrypt => texts,
            Direction::Decrypt => [texts[1], texts[0]],
        };
        self.start_record("COUNT");
        self.field("KEY", key);
        if let Some(iv) = iv {
            self.field("IV", iv);
        }
        self.field(input_name, input);
        for round in trace {
            let values = [round.round_key(), round.delta(), round.t(), round.state()];
            for (name, value) in TRACE_FIELDS.iter().zip(values) {
                self.field(&format!("{name}_{}", round.round()), value);
            }
        }
        self.field(output_name, output);
    }

    pub fn finish(self) -> String {
        self.text
    }

    /// `count_name` is `COUNT` or `Count`, as NIST's files differ.
    pub fn start_record(&mut self, count_name: &str) {
        self.text += &format!("\n{count_name} = {}\n", self.count);
        self.count += 1;
    }

    pub fn field(&mut self, name: &str, value: &[u8]) {
        self.line(format_args!("{name} = {}", hex::encode(value)));
    }

    pub fn line(&mut self, line: impl Display) {
        self.text += &format!("{line}\n");
    }
}
