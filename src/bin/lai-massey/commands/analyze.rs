//! `analyze`: how many rounds a Ψ needs, beside two linear baselines, and the figures behind that.

use std::{num::NonZeroUsize, path::PathBuf};

use lai_massey::{
    analysis::distinguishers::MAX_EFFORT,
    permutation::PsiFile,
    report::{Analysis, Options},
};

use crate::{
    error::{Error, Result, Status},
    io::{
        destination::{refuse_to_replace, save},
        output, psi_file,
        source::Source,
    },
    progress::Progress,
    threads::Threads,
};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lai-massey analyze
  lai-massey analyze mine.toml --svg mine.svg
  lai-massey analyze --effort 5
  lai-massey analyze --trail 5
  lai-massey analyze --psi psi/linear.toml --json

These figures can show a weakness. They cannot show that there is none.")]
pub struct Args {
    /// A Ψ file, or - for standard input [default: the cipher's own Ψ]
    #[arg(value_name = "FILE", conflicts_with = "psi")]
    file: Option<PathBuf>,
    /// The same as FILE
    #[arg(long, value_name = "FILE")]
    psi: Option<PathBuf>,
    /// Search harder: each step from 0 to 12 doubles the texts and the work on bounds [without N: 5]
    #[arg(short, long, value_name = "N", default_value_t = 0, num_args = 0..=1, default_missing_value = "5", value_parser = effort)]
    effort: u32,
    /// Threads for the distinguishers; the results do not depend on it [default: one for each core]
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
    /// Print a differential and a linear trail over this many rounds that meet the bounds
    #[arg(long, value_name = "ROUNDS", value_parser = clap::value_parser!(u32).range(2..=16))]
    trail: Option<u32>,
    /// Draw the rounds broken, bounded and used, the active S-boxes and the avalanche in this file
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
    let source = file.map(Source::open).transpose()?;
    let loaded = source.as_ref().map(psi_file::read_from).transpose()?;
    if let Some(path) = &args.svg {
        refuse_to_replace(path, source.as_ref(), args.force)?;
    }
    let mut options = Options::default();
    options.effort = args.effort;
    options.rounds = args.rounds.into();
    options.samples = args.samples;
    options.seed = args.seed;
    options.trail = args.trail;

    let (map, threads) = (
        loaded.as_ref().map(PsiFile::map),
        Threads::new(args.threads),
    );
    let analysis = Analysis::run(map, &options, &threads, &Progress::new(args.quiet))
        .map_err(Error::usage)?
        .with_modulus_note(loaded.and_then(|loaded| loaded.modulus_note()));
    let picture = args.svg.as_ref().map(|path| match analysis.to_svg() {
        Ok(svg) => Ok((svg, path)),
        Err(cause) => Err(Error::usage(format!("no avalanche to draw: {cause}")).at(path)),
    });
    let picture = picture.transpose()?;

    // The report comes first, so that a picture that cannot be saved does not cost a long search.
    if args.json {
        output::json(&analysis.to_json())?;
    } else {
        output::text(&analysis.to_string())?;
    }
    if let Some((svg, path)) = picture {
        save(&svg, path, args.force)?;
    }
    Ok(Status::Yes)
}
