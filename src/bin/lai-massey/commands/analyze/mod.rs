//! `analyze`: how many rounds a Ψ needs, beside the linear one, and the figures behind that.

mod json;
mod report;
mod text;
mod threads;

use std::{
    num::{NonZeroU32, NonZeroUsize},
    path::{Path, PathBuf},
    time::Instant,
};

use lai_massey::{
    algebra::Field,
    analysis::{
        active_boxes::{Trail, fewest},
        affinity::affine_triples,
        assessment::{Assessment, chart},
        avalanche,
        diffusion::steps_to_mix,
        distinguishers::{Experiment, MAX_EFFORT},
        psi::measure,
        trails::{self, ROUNDS},
    },
    custom::Tables,
    permutation::{
        self, CompletePermutation,
        families::{default_psi, linear_orthomorphism},
    },
};

use self::{
    report::{CipherReport, Report},
    threads::Threads,
};
use crate::{
    error::{Error, Result, Status},
    io::{destination::save, output, psi_file},
};

const THIS_PSI: &str = "this Ψ";
const LINEAR_PSI: &str = "linear Ψ";

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lai-massey analyze
  lai-massey analyze mine.toml --svg mine.svg
  lai-massey analyze --effort 5
  lai-massey analyze --psi psi/linear.toml --json

These figures can show a weakness. They cannot show that there is none.")]
pub struct Args {
    /// A Ψ file, or - for standard input [default: the cipher's own Ψ]
    #[arg(value_name = "FILE", conflicts_with = "psi")]
    file: Option<PathBuf>,
    /// The same as FILE
    #[arg(long, value_name = "FILE")]
    psi: Option<PathBuf>,
    /// Search harder for distinguishers: each step from 0 to 12 doubles the texts [without N: 5]
    #[arg(short, long, value_name = "N", default_value_t = 0, num_args = 0..=1, default_missing_value = "5", value_parser = effort)]
    effort: u32,
    /// Threads for that search; the results do not depend on it [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Measure avalanche for 1 to R rounds
    #[arg(short, long, value_name = "R", default_value_t = 8, value_parser = clap::value_parser!(u8).range(1..=64))]
    rounds: u8,
    /// Plaintexts for the avalanche at each number of rounds
    #[arg(long, value_name = "N", default_value_t = 4096, value_parser = clap::value_parser!(u32).range(256..=1 << 24))]
    samples: u32,
    /// The same seed always gives the same figures
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Draw the rounds broken, bounded and used, and the avalanche, in this file
    #[arg(long, value_name = "OUT")]
    svg: Option<PathBuf>,
    /// Replace OUT if it exists
    #[arg(short, long, requires = "svg")]
    force: bool,
    /// Show no progress bar
    #[arg(short, long)]
    quiet: bool,
    /// Report in JSON
    #[arg(long)]
    json: bool,
}

fn effort(text: &str) -> std::result::Result<u32, String> {
    let effort = text.parse().ok().filter(|&effort| effort <= MAX_EFFORT);
    effort.ok_or(format!(
        "not a number from 0 to {MAX_EFFORT}; a Ψ file goes before --effort"
    ))
}

pub fn run(args: Args) -> Result<Status> {
    let file = args.file.as_deref().or(args.psi.as_deref());
    let loaded = file.map(psi_file::read).transpose()?;
    let map = match &loaded {
        Some(loaded) => loaded.map().clone(),
        None => default_psi(8).map_err(Error::usage)?.map().clone(),
    };
    if let Some(path) = &args.svg {
        refuse_to_replace(path, file, args.force)?;
    }
    let psi = CompletePermutation::new(map.clone());
    let is_refuted = matches!(psi, Err(permutation::Error::Refuted(_)));
    let modulus_note = loaded
        .filter(|_| is_refuted)
        .and_then(|loaded| loaded.modulus_note());
    let compiled = psi
        .map_err(Error::usage)
        .and_then(|psi| Ok((fastest_tables(&psi)?, psi)));
    let cipher = match (compiled, &args.svg) {
        (Ok((tables, psi)), _) => Ok(study_cipher(&psi, &tables, &args)?),
        (Err(cause), None) => Err(cause),
        (Err(cause), Some(path)) => {
            return Err(Error::usage(format!("no avalanche to draw: {cause}")).at(path));
        }
    };
    let trails = [
        Trail::Differential,
        Trail::Linear,
        Trail::DifferentialWithoutSwap,
    ];
    let report = Report {
        standard_active_boxes: file
            .is_none()
            .then(|| trails.map(|trail| fewest(trail).take(ROUNDS).collect())),
        measurements: measure(&map),
        steps_to_mix: steps_to_mix(&map),
        affine_triples: affine_triples(&map),
        cipher,
        modulus_note,
        map,
    };
    // The report comes first, so that a picture that cannot be saved does not cost a long search.
    if args.json {
        output::json(&json::report(&report))?;
    } else {
        output::text(&report.to_string())?;
    }
    if let (Some(path), Ok(cipher)) = (&args.svg, &report.cipher) {
        let rows = [(THIS_PSI, &cipher.own), (LINEAR_PSI, &cipher.linear)];
        save(&chart(&rows, &cipher.avalanche), path, args.force)?;
    }
    Ok(Status::Yes)
}

/// Before the search, which can be long.
fn refuse_to_replace(path: &Path, psi_file: Option<&Path>, force: bool) -> Result<()> {
    if psi_file.is_some_and(|input| same_file::is_same_file(input, path).unwrap_or(false)) {
        return Err(Error::usage("is the Ψ file, which is never replaced").at(path));
    }
    if !force && path.is_file() {
        return Err(Error::usage("already exists; use --force to replace it").at(path));
    }
    Ok(())
}

/// Keys and texts are public samples, so either kind of tables will do. Which is faster depends on
/// the CPU and on Ψ, and they are raced on a small job.
fn fastest_tables(psi: &CompletePermutation) -> Result<Tables> {
    let vartime = Tables::new_vartime(psi).map_err(Error::usage)?;
    let Ok(constant_time) = Tables::new(psi) else {
        return Ok(vartime);
    };
    let time = |tables: &Tables| {
        let start = Instant::now();
        let _ = avalanche::measure(tables, 1, const { NonZeroU32::new(64).unwrap() }, 0);
        start.elapsed()
    };
    // Best of three, as noise only makes a run slower. Large constant-time tables get one try.
    let to_beat = (0..3).map(|_| time(&vartime)).min().unwrap_or_default();
    let runs = (0..3).map(|_| time(&constant_time));
    let wins = runs
        .take_while(|&run| run < 100 * to_beat)
        .any(|run| run < to_beat);
    Ok(if wins { constant_time } else { vartime })
}

fn study_cipher(psi: &CompletePermutation, tables: &Tables, args: &Args) -> Result<CipherReport> {
    let assess = |name, psi: &CompletePermutation, tables: &Tables| -> Result<Assessment> {
        let experiment = Experiment::new(psi, tables).map_err(Error::usage)?;
        let experiment = experiment.with_effort(args.effort).with_seed(args.seed);
        let found = experiment.search(&Threads::new(args.threads, name, args.quiet));
        Ok(Assessment::new(
            trails::bounds(psi).map_err(Error::usage)?,
            found,
        ))
    };
    let own = assess(THIS_PSI, psi, tables)?;

    let bytes = Field::new(256).map_err(Error::usage)?;
    let linear_psi = linear_orthomorphism(&bytes, tables.block_len() / 2).map_err(Error::usage)?;
    let is_linear_psi = linear_psi.map() == psi.map();
    let linear = if is_linear_psi {
        own.clone()
    } else {
        assess(LINEAR_PSI, &linear_psi, &fastest_tables(&linear_psi)?)?
    };

    let samples = NonZeroU32::try_from(args.samples).map_err(Error::usage)?;
    let avalanche = (1..=args.rounds.into())
        .map(|rounds| avalanche::measure(tables, rounds, samples, args.seed).map_err(Error::usage));
    Ok(CipherReport {
        own,
        linear,
        is_linear_psi,
        effort: args.effort,
        samples: args.samples,
        avalanche: avalanche.collect::<Result<_>>()?,
    })
}
