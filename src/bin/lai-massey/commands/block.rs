//! `block`: one block through the cipher.

use std::path::PathBuf;

use cipher::{Block, BlockCipherDecrypt, BlockCipherEncrypt};
use lai_massey::{
    Backend,
    custom::{BlockLen, CustomCipher, RoundTrace, Tables},
};
use serde::Serialize;
use zeroize::Zeroizing;

use crate::{
    ciphers,
    ciphers::{STANDARD_ROUNDS, with_custom},
    error::{Error, Result, Status},
    io::{hex_text, output},
};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  KEY=000102030405060708090a0b0c0d0e0f
  lai-massey block encrypt --key $KEY 00112233445566778899aabbccddeeff
  lai-massey block decrypt --key $KEY 6d96f5774bcd20d82386918e2016d0de --trace
  lai-massey block encrypt --key $KEY --psi psi/linear.toml --rounds 4 \\
      00112233445566778899aabbccddeeff

Hex may have 0x, spaces, colons or dashes. Other users can see arguments, so use test keys only.")]
pub struct Args {
    /// Which way to run the cipher
    #[arg(value_name = "DIRECTION")]
    operation: Operation,
    /// The block: 16 bytes, or twice what the Ψ of --psi acts on
    #[arg(value_name = "HEX", required = true)]
    block: Vec<String>,
    /// The key: 16, 24 or 32 bytes
    #[arg(short, long, value_name = "HEX")]
    key: String,
    /// The number of rounds, 1 to 64; fewer than 16 are for study
    #[arg(long, value_name = "R", default_value_t = STANDARD_ROUNDS)]
    rounds: usize,
    /// A file with a complete permutation to use in place of the default Ψ
    #[arg(long, value_name = "FILE")]
    psi: Option<PathBuf>,
    /// Index the tables of Ψ directly: they may be larger, but timing leaks the key
    #[arg(long, requires = "psi")]
    vartime: bool,
    /// vaes512, vaes256, aesni, armv8 or portable [default: the fastest here]
    #[arg(long, value_name = "NAME")]
    backend: Option<Backend>,
    /// Print Δ, T and the state of each round first
    #[arg(long)]
    trace: bool,
    /// Report in JSON
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Operation {
    Encrypt,
    Decrypt,
}

#[derive(Serialize)]
struct Report {
    result: String,
    backend: &'static str,
    rounds: usize,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    trace: Vec<Round>,
}

/// A round without its key.
#[derive(Serialize)]
struct Round {
    round: usize,
    delta: String,
    t: String,
    state: String,
}

impl From<&RoundTrace> for Round {
    fn from(round: &RoundTrace) -> Self {
        Self {
            round: round.round(),
            delta: hex::encode(round.delta()),
            t: hex::encode(round.t()),
            state: hex::encode(round.state()),
        }
    }
}

pub fn run(mut args: Args) -> Result<Status> {
    let key = hex_text::argument("--key", &Zeroizing::new(std::mem::take(&mut args.key)))?;
    let block = hex_text::argument("the block", &args.block.join(" "))?;
    let backend = args.backend.unwrap_or_else(Backend::detect);

    let (result, trace) = if args.psi.is_none() && args.rounds == STANDARD_ROUNDS && !args.trace {
        let cipher = ciphers::standard(&key, backend)?;
        (apply(&cipher, &args, &block)?, Vec::new())
    } else {
        let compile = if args.vartime {
            Tables::new_vartime
        } else {
            Tables::new
        };
        let tables = ciphers::tables(args.psi.as_deref(), compile)?.with_backend(backend);
        with_custom!(&tables, &key, args.rounds, |cipher| apply_and_trace(
            cipher, &args, &block
        ))??
    };

    let report = Report {
        result,
        backend: backend.name(),
        rounds: args.rounds,
        trace,
    };
    if args.json {
        output::json(&report)?;
    } else {
        output::line(trace_table(&report.trace) + &report.result)?;
    }
    Ok(Status::Yes)
}

fn apply<C>(cipher: &C, args: &Args, bytes: &[u8]) -> Result<String>
where
    C: BlockCipherEncrypt + BlockCipherDecrypt,
{
    let mut block = one_block::<C>(args, bytes)?;
    match args.operation {
        Operation::Encrypt => cipher.encrypt_block(&mut block),
        Operation::Decrypt => cipher.decrypt_block(&mut block),
    }
    Ok(hex::encode(block))
}

fn apply_and_trace<B: BlockLen>(
    cipher: &CustomCipher<B>,
    args: &Args,
    bytes: &[u8],
) -> Result<(String, Vec<Round>)> {
    let block = one_block::<CustomCipher<B>>(args, bytes)?;
    let rounds = match args.operation {
        _ if !args.trace => Vec::new(),
        Operation::Encrypt => cipher.trace_encrypt(&block),
        Operation::Decrypt => cipher.trace_decrypt(&block),
    };
    Ok((
        apply(cipher, args, bytes)?,
        rounds.iter().map(Round::from).collect(),
    ))
}

fn one_block<C: BlockCipherEncrypt>(args: &Args, bytes: &[u8]) -> Result<Block<C>> {
    Block::<C>::try_from(bytes).map_err(|_| {
        let hint = match (&args.psi, bytes.len()) {
            (Some(_), _) => " as this Ψ needs",
            (None, 8 | 32) => "; other sizes need --psi",
            (None, _) => "",
        };
        Error::usage(format!(
            "the block is {} bytes, not {}{hint}",
            bytes.len(),
            C::block_size()
        ))
    })
}

fn trace_table(rounds: &[Round]) -> String {
    let Some(width) = rounds.first().map(|round| round.delta.len()) else {
        return String::new();
    };
    let mut table = format!("round  {:width$}  {:width$}  state\n", "delta", "T");
    for Round {
        round,
        delta,
        t,
        state,
    } in rounds
    {
        table += &format!("{round:5}  {delta}  {t}  {state}\n");
    }
    table
}
