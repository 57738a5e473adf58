//! `analyze`: active boxes, avalanche and the figures of a Ψ.

mod report;

use std::{
    num::NonZeroU32,
    path::{Path, PathBuf},
};

use lai_massey::{
    analysis::{
        active_boxes::{Trail, fewest},
        avalanche::{self, Avalanche},
        diffusion::steps_to_mix,
        psi::measure,
    },
    custom::Tables,
    permutation::{CompletePermutation, Map, families::default_psi},
};

use crate::{
    error::{Error, Result, Status},
    io::{output, psi_file, save::save},
};
use report::Report;

/// The rounds of the standard cipher.
const ROUNDS: usize = 16;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lai-massey analyze
  lai-massey analyze --svg avalanche.svg --rounds 6
  lai-massey analyze --psi psi/linear.toml --json

These figures can show a weakness. They cannot show that there is none.")]
pub struct Args {
    /// A Ψ file, or - for standard input [default: the cipher's own Ψ]
    #[arg(value_name = "FILE", conflicts_with = "psi")]
    file: Option<PathBuf>,
    /// The same as FILE
    #[arg(long, value_name = "FILE")]
    psi: Option<PathBuf>,
    /// Measure avalanche for 1 to R rounds
    #[arg(short, long, value_name = "R", default_value_t = 8, value_parser = clap::value_parser!(u8).range(1..=64))]
    rounds: u8,
    /// Plaintexts for each number of rounds
    #[arg(long, value_name = "N", default_value_t = 4096, value_parser = clap::value_parser!(u32).range(256..=1 << 24))]
    samples: u32,
    /// The same seed always gives the same avalanche figures
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Draw the avalanche as a heat map in this file
    #[arg(long, value_name = "OUT")]
    svg: Option<PathBuf>,
    /// Replace OUT if it exists
    #[arg(short, long, requires = "svg")]
    force: bool,
    /// Report in JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<Status> {
    let file = args.file.as_deref().or(args.psi.as_deref());
    let map = match file {
        Some(path) => psi_file::load(path)?,
        None => default_psi(8).map_err(Error::usage)?.map().clone(),
    };
    let trails = [
        Trail::Differential,
        Trail::Linear,
        Trail::DifferentialWithoutSwap,
    ];
    let report = Report {
        // The search follows the words of the default Ψ, and says nothing of another.
        active_boxes: file
            .is_none()
            .then(|| trails.map(|trail| fewest(trail).take(ROUNDS).collect())),
        measurements: measure(&map),
        steps_to_mix: steps_to_mix(&map),
        samples: args.samples,
        avalanche: avalanche_by_round(&map, &args),
        map,
    };
    if let Some(path) = &args.svg {
        draw(&report, path, file, args.force)?;
    }
    if args.json {
        output::json(&report.json())?;
    } else {
        output::text(&report.to_string())?;
    }
    Ok(Status::Yes)
}

/// Fails if the map makes no cipher.
fn avalanche_by_round(map: &Map, args: &Args) -> Result<Vec<Avalanche>> {
    let psi = CompletePermutation::new(map.clone()).map_err(Error::usage)?;
    // The keys and plaintexts are public samples.
    let tables = Tables::new_vartime(&psi).map_err(Error::usage)?;
    let samples = NonZeroU32::try_from(args.samples).map_err(Error::usage)?;
    (1..=args.rounds.into())
        .map(|rounds| avalanche::measure(&tables, rounds, samples, args.seed).map_err(Error::usage))
        .collect()
}

fn draw(report: &Report, path: &Path, psi_file: Option<&Path>, force: bool) -> Result<()> {
    if psi_file.is_some_and(|input| same_file::is_same_file(input, path).unwrap_or(false)) {
        return Err(Error::usage("is the Ψ file, which is never replaced").at(path));
    }
    match &report.avalanche {
        Ok(by_round) => save(&avalanche::heat_map(by_round), path, force),
        Err(cause) => Err(Error::usage(format!("no avalanche to draw: {cause}")).at(path)),
    }
}
