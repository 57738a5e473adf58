//! Runs a record on a cipher.

use alloc::{format, vec::Vec};

use cipher::{
    Block, BlockCipherDecrypt, BlockCipherEncrypt, InnerIvInit, StreamCipher, array::Array,
};

use super::{Chain, Direction, Mode, Pace, Record, TRACE_FIELDS, Value};
use crate::{
    custom::{BlockLen, CustomCipher},
    modes::Ctr,
    standard::StandardCipher,
    vectors::{Error, ErrorKind, Mismatch},
};

impl Record {
    /// Runs the record on `cipher`, which the caller has set up with its [`key`](Self::key),
    /// [`rounds`](Self::rounds) and [`psi_file`](Self::psi_file). It passes if the list is empty.
    ///
    /// The blocks are run all at once and again one by one, as ciphers have separate code for the
    /// two. A Monte Carlo record must also lead to the key, IV and input of the next one.
    ///
    /// # Errors
    /// If the IV is not one block; if the texts are not whole blocks outside CTR, or not one block
    /// in a Monte Carlo test, which CTR does not have; or if the record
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

    /// As [`check`](Self::check), and a CTR record also goes through [`Ctr`].
    ///
    /// # Errors
    /// As for [`check`](Self::check).
    pub fn check_standard<C: StandardCipher>(&self, cipher: &C) -> Result<Vec<Mismatch>, Error> {
        let mismatches = self.check(cipher)?;
        if self.mode != Mode::Ctr || !mismatches.is_empty() {
            return Ok(mismatches);
        }
        let mut output = self.input.bytes.clone();
        Ctr::inner_iv_init(cipher.clone(), &self.iv::<C>()?).apply_keystream(&mut output);
        Ok(Vec::from_iter(self.compare_output(&output)))
    }

    /// As [`check`](Self::check), and also compares any values that the record gives inside the
    /// rounds. The mismatches of a trace come first, in the order of the file.
    ///
    /// # Errors
    /// If the lengths are wrong as for [`check`](Self::check), or if a trace is not of one block
    /// in ECB or names a round that the cipher does not have.
    pub fn check_with_trace<B: BlockLen>(
        &self,
        cipher: &CustomCipher<B>,
    ) -> Result<Vec<Mismatch>, Error> {
        let mut mismatches = Vec::new();
        if self.has_trace() {
            if self.mode != Mode::Ecb {
                return Err(self.unsupported("a trace"));
            }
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
        let (input, iv) = (&self.input.bytes, self.iv::<C>()?);
        if self.mode != Mode::Ctr && !input.len().is_multiple_of(C::block_size()) {
            return Err(self.bad_input("a whole number of blocks", C::block_size()));
        }
        let mismatch = [Pace::AllAtOnce, Pace::OneByOne]
            .into_iter()
            .find_map(|pace| {
                self.compare_output(&self.mode.run(cipher, self.direction(), pace, &iv, input))
            });
        Ok(Vec::from_iter(mismatch))
    }

    fn check_monte_carlo<C>(&self, cipher: &C) -> Result<Vec<Mismatch>, Error>
    where
        C: BlockCipherEncrypt + BlockCipherDecrypt,
    {
        let iv = match self.mode {
            Mode::Ecb => None,
            Mode::Cbc => Some(self.iv::<C>()?),
            Mode::Ctr => return Err(self.unsupported("a Monte Carlo test")),
        };
        let mut chain = Chain {
            key: self.key.bytes.clone(),
            iv,
            input: self.only_block::<C>()?,
        };
        let output = chain.advance(cipher, self.direction());

        let mut mismatches = Vec::from_iter(self.compare_output(&output));
        // After a wrong output, the next record's inputs would report the same mismatch again.
        if let (Some(next), []) = (&self.successor, &mismatches[..]) {
            let [input_name, _] = self.direction().field_names();
            mismatches.extend(next.key.compare("next KEY", &chain.key));
            if let (Some(next_iv), Some(iv)) = (&next.iv, &chain.iv) {
                mismatches.extend(next_iv.compare("next IV", iv));
            }
            mismatches.extend(
                next.input
                    .compare(&format!("next {input_name}"), &chain.input),
            );
        }
        Ok(mismatches)
    }

    /// Zero in ECB, which does not use it.
    fn iv<C: BlockCipherEncrypt>(&self) -> Result<Block<C>, Error> {
        let Some(iv) = &self.iv else {
            return Ok(Block::<C>::default());
        };
        Array::try_from(&iv.bytes[..])
            .map_err(|_| iv.bad_length("IV", "one block", C::block_size()))
    }

    fn only_block<C: BlockCipherEncrypt>(&self) -> Result<Block<C>, Error> {
        Array::try_from(&self.input.bytes[..])
            .map_err(|_| self.bad_input("one block", C::block_size()))
    }

    fn compare_output(&self, actual: &[u8]) -> Option<Mismatch> {
        let [_, output_name] = self.direction().field_names();
        self.output.compare(output_name, actual)
    }

    fn bad_input(&self, wanted: &str, block_len: usize) -> Error {
        let [input_name, _] = self.direction().field_names();
        self.input.bad_length(input_name, wanted, block_len)
    }

    fn unsupported(&self, what: &str) -> Error {
        let kind = ErrorKind::Unsupported(format!("{what} in {}", self.mode));
        Error::new(self.line, kind)
    }
}

impl Value {
    fn bad_length(&self, field: &str, wanted: &str, block_len: usize) -> Error {
        let len = self.bytes.len();
        let problem = format!("has {len} bytes, which is not {wanted} of {block_len} bytes");
        Error::new(self.line, ErrorKind::bad_value(field, problem))
    }

    fn compare(&self, field: &str, actual: &[u8]) -> Option<Mismatch> {
        Mismatch::of_bytes(self.line, field, &self.bytes, actual)
    }
}
