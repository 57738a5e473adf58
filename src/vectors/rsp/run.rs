//! Runs a record on a cipher.

use alloc::{format, vec::Vec};

use cipher::{Block, BlockCipherDecrypt, BlockCipherEncrypt, array::Array};

use super::{Direction, Record, TRACE_FIELDS, Value};
use crate::{
    custom::{BlockLen, CustomCipher},
    vectors::{Error, ErrorKind, Mismatch},
};

/// How often one Monte Carlo record runs the cipher.
const MONTE_CARLO_STEPS: usize = 1000;

/// One record of the Monte Carlo test for ECB in NIST's AESAVS, section 6.4.1.
///
/// Runs `cipher`, which was set up with `key`, 1,000 times on `block`. That leaves in `block` the
/// record's output, which is the next record's input, and turns `key` into the next record's key
/// by adding the last `key.len()` bytes of all the outputs to it.
pub fn monte_carlo<C>(cipher: &C, direction: Direction, key: &mut [u8], block: &mut Block<C>)
where
    C: BlockCipherEncrypt + BlockCipherDecrypt,
{
    let mut outputs = Vec::with_capacity(MONTE_CARLO_STEPS * block.len());
    for _ in 0..MONTE_CARLO_STEPS {
        run_block(cipher, direction, block);
        outputs.extend_from_slice(block);
    }
    for (key_byte, output_byte) in key.iter_mut().rev().zip(outputs.iter().rev()) {
        *key_byte ^= output_byte;
    }
}

fn run_block<C>(cipher: &C, direction: Direction, block: &mut Block<C>)
where
    C: BlockCipherEncrypt + BlockCipherDecrypt,
{
    match direction {
        Direction::Encrypt => cipher.encrypt_block(block),
        Direction::Decrypt => cipher.decrypt_block(block),
    }
}

impl Record {
    /// Runs the record on `cipher`, which the caller has set up with its [`key`](Self::key),
    /// [`rounds`](Self::rounds) and [`psi_file`](Self::psi_file). It passes if the list is empty.
    ///
    /// The blocks are run all at once and again one by one, as ciphers have separate code for the
    /// two. A Monte Carlo record must also lead to the key and the input of the next one.
    ///
    /// # Errors
    /// If the texts are not whole blocks, or not one block in a Monte Carlo test, or if the record
    /// [has a trace](Self::has_trace), which only [`check_with_trace`](Self::check_with_trace) can see.
    pub fn check<C>(&self, cipher: &C) -> Result<Vec<Mismatch>, Error>
    where
        C: BlockCipherEncrypt + BlockCipherDecrypt,
    {
        if let Some(first) = self.trace.first() {
            let kind = ErrorKind::Unsupported("a trace of this cipher's rounds".into());
            return Err(Error::new(first.value.line, kind));
        }
        self.check_output(cipher)
    }

    /// As [`check`](Self::check), and also compares any values that the record gives inside the
    /// rounds. The mismatches of a trace come first, in the order of the file.
    ///
    /// # Errors
    /// If the texts are not whole blocks, or not one block in a Monte Carlo test or a trace, or if
    /// the trace names a round that the cipher does not have.
    pub fn check_with_trace<B: BlockLen>(
        &self,
        cipher: &CustomCipher<B>,
    ) -> Result<Vec<Mismatch>, Error> {
        let mut mismatches = Vec::new();
        if self.has_trace() {
            let block = self.only_block::<CustomCipher<B>>()?;
            let rounds = match self.direction() {
                Direction::Encrypt => cipher.trace_encrypt(&block),
                Direction::Decrypt => cipher.trace_decrypt(&block),
            };
            for given in &self.trace {
                let name = format!("{}_{}", TRACE_FIELDS[given.field], given.round);
                let Some(round) = rounds.iter().find(|round| round.round() == given.round) else {
                    let problem = format!("is past the last round, {}", rounds.len());
                    return Err(Error::new(
                        given.value.line,
                        ErrorKind::bad_value(&name, problem),
                    ));
                };
                let actual = [round.round_key(), round.delta(), round.t(), round.state()];
                mismatches.extend(given.value.compare(&name, actual[given.field]));
            }
        }
        mismatches.extend(self.check_output(cipher)?);
        Ok(mismatches)
    }

    fn check_output<C>(&self, cipher: &C) -> Result<Vec<Mismatch>, Error>
    where
        C: BlockCipherEncrypt + BlockCipherDecrypt,
    {
        if self.monte_carlo {
            self.check_monte_carlo(cipher)
        } else {
            self.check_blocks(cipher)
        }
    }

    fn check_blocks<C>(&self, cipher: &C) -> Result<Vec<Mismatch>, Error>
    where
        C: BlockCipherEncrypt + BlockCipherDecrypt,
    {
        let (blocks, []) = Block::<C>::slice_as_chunks(&self.input.bytes) else {
            return Err(self.bad_length("a whole number of blocks", C::block_size()));
        };
        let (mut together, mut singly) = (blocks.to_vec(), blocks.to_vec());
        match self.direction() {
            Direction::Encrypt => cipher.encrypt_blocks(&mut together),
            Direction::Decrypt => cipher.decrypt_blocks(&mut together),
        }
        for block in &mut singly {
            run_block(cipher, self.direction(), block);
        }
        let mismatch = [together, singly]
            .iter()
            .find_map(|output| self.compare_output(Array::slice_as_flattened(output)));
        Ok(Vec::from_iter(mismatch))
    }

    fn check_monte_carlo<C>(&self, cipher: &C) -> Result<Vec<Mismatch>, Error>
    where
        C: BlockCipherEncrypt + BlockCipherDecrypt,
    {
        let mut block = self.only_block::<C>()?;
        let mut key = self.key.bytes.clone();
        monte_carlo(cipher, self.direction(), &mut key, &mut block);

        let mut mismatches = Vec::from_iter(self.compare_output(&block));
        // After a wrong output the next key and input would only repeat the news.
        if let (Some([next_key, next_input]), []) = (&self.successor, &mismatches[..]) {
            let [input_name, _] = self.direction().field_names();
            mismatches.extend(next_key.compare("next KEY", &key));
            mismatches.extend(next_input.compare(&format!("next {input_name}"), &block));
        }
        Ok(mismatches)
    }

    fn only_block<C: BlockCipherEncrypt>(&self) -> Result<Block<C>, Error> {
        Array::try_from(&self.input.bytes[..])
            .map_err(|_| self.bad_length("one block", C::block_size()))
    }

    fn compare_output(&self, actual: &[u8]) -> Option<Mismatch> {
        let [_, output_name] = self.direction().field_names();
        self.output.compare(output_name, actual)
    }

    fn bad_length(&self, wanted: &str, block_len: usize) -> Error {
        let [input_name, _] = self.direction().field_names();
        let len = self.input.bytes.len();
        let problem = format!("has {len} bytes, which is not {wanted} of {block_len} bytes");
        Error::new(self.input.line, ErrorKind::bad_value(input_name, problem))
    }
}

impl Value {
    fn compare(&self, field: &str, actual: &[u8]) -> Option<Mismatch> {
        Mismatch::of_bytes(self.line, field, &self.bytes, actual)
    }
}
