//! `psi generate`: a random complete permutation as a Ψ file.

use std::path::{Path, PathBuf};

use lai_massey::{algebra::Field, permutation::families};

use crate::{
    error::{Error, Result, Status},
    io::{destination::save, output},
};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lai-massey psi generate -o mine.toml
  lai-massey psi generate --field 5 -n 6 -m 2 --seed 1

The defaults fit the cipher's 16-byte block. The file's first line is the command that makes it again.")]
pub struct Args {
    /// The field's order, a prime power up to 65536, such as 256 or 2^8
    #[arg(short = 'q', long, value_name = "Q", default_value = "256")]
    field: String,
    /// The field's modulus: conway, a polynomial, or an integer such as 0x11d [default: the smallest]
    #[arg(long)]
    modulus: Option<String>,
    /// The number of elements in X
    #[arg(short, long, default_value_t = 8)]
    n: usize,
    /// The number of elements in AX [default: half of N]
    #[arg(short, long)]
    m: Option<usize>,
    /// The same seed always gives the same Ψ [default: random]
    #[arg(long)]
    seed: Option<u64>,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Replace OUT if it exists
    #[arg(short, long)]
    force: bool,
}

pub fn run(args: Args) -> Result<Status> {
    let field = Field::parse(&args.field, args.modulus.as_deref()).map_err(Error::usage)?;
    let (q, n, m) = (field.order(), args.n, args.m.unwrap_or(args.n / 2));
    let seed = args.seed.map_or_else(getrandom::u64, Ok);
    let seed = seed.map_err(|cause| Error::usage(format!("no random seed: {cause}")))?;
    let file = families::generate(&field, n, m, seed).and_then(|psi| psi.map().to_toml());

    let modulus = args
        .modulus
        .map_or(String::new(), |_| format!(" --modulus {}", field.modulus()));
    let command =
        format!("lai-massey psi generate --field {q}{modulus} -n {n} -m {m} --seed {seed}");
    let text = format!("# {command}\n\n{}", file.map_err(Error::usage)?);
    match args.output {
        Some(path) if path != Path::new("-") => save(&text, &path, args.force)?,
        _ => output::text(&text)?,
    }
    Ok(Status::Yes)
}
