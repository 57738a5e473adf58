//! `psi rank`: the bounds of many Ψ files, best first.

use std::{
    num::NonZeroUsize,
    path::{Path, PathBuf},
    sync::atomic::{AtomicUsize, Ordering},
};

use lai_massey::{
    analysis::{bytes::Unsupported, distinguishers::MAX_EFFORT},
    permutation::{self, CompletePermutation},
    report::{self, Bounds, Monitor},
};
use serde_json::{Value, json};

use crate::{
    error::{Error, Result, Status},
    io::{name, output, psi_file},
    progress::Progress,
    redact,
    threads::Threads,
};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lai-massey psi rank psi/default.toml psi/linear.toml
  lai-massey psi rank family/*.toml --rounds 4 --json

It proves bounds on single trails, and runs no experiments. Give the best to `lai-massey analyze`.")]
pub struct Args {
    /// The Ψ files; one may be - for standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Search trails of up to R rounds
    #[arg(short, long, value_name = "R", default_value_t = 6, value_parser = clap::value_parser!(u32).range(2..=16))]
    rounds: u32,
    /// Search harder: each step from 0 to 12 doubles the work on a bound
    #[arg(short, long, value_name = "N", default_value_t = 0, value_parser = clap::value_parser!(u32).range(0..=i64::from(MAX_EFFORT)))]
    effort: u32,
    /// The results do not depend on it [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Show no progress bar
    #[arg(short, long)]
    quiet: bool,
    /// Report in JSON
    #[arg(long)]
    json: bool,
}

/// Why a file has no bounds.
enum Missing {
    Unsupported(report::Error),
    NotComplete { modulus_note: Option<String> },
    NoVerdict(permutation::Error),
    Unreadable(Error),
}

struct Row<'a> {
    path: &'a Path,
    place: Option<usize>,
    outcome: &'a Outcome,
}

type Outcome = std::result::Result<Bounds, Missing>;

pub fn run(args: Args) -> Result<Status> {
    if args
        .files
        .iter()
        .filter(|&path| path == Path::new("-"))
        .count()
        > 1
    {
        return Err(Error::usage("standard input can be read only once"));
    }
    let outcomes = search_all(&args);
    let rows = in_order(&args.files, &outcomes);
    if args.json {
        let rows = Vec::from_iter(rows.iter().map(Row::to_json));
        output::json(&json!({ "rounds": args.rounds, "effort": args.effort, "rows": rows }))?;
    } else {
        output::text(&table(&rows, args.rounds))?;
    }
    let mut status = Status::Yes;
    for outcome in &outcomes {
        if let Err(Missing::Unreadable(error)) = outcome {
            output::error(error);
            status = Status::Trouble;
        }
    }
    Ok(status)
}

fn search_all(args: &Args) -> Vec<Outcome> {
    let (progress, finished) = (Progress::new(args.quiet), AtomicUsize::new(0));
    let count = args.files.len();
    let show = |done: usize| {
        progress.progress(
            &format!("{done} of {count} files"),
            done as f64 / count as f64,
        );
    };
    show(0);
    Threads::new(args.threads).run(count, |index| {
        let outcome = search(&args.files[index], args);
        show(finished.fetch_add(1, Ordering::Relaxed) + 1);
        outcome
    })
}

fn search(path: &Path, args: &Args) -> Outcome {
    let file = psi_file::read(path).map_err(Missing::Unreadable)?;
    let psi = CompletePermutation::new(file.map().clone()).map_err(|cause| match cause {
        permutation::Error::Refuted(_) => Missing::NotComplete {
            modulus_note: file.modulus_note(),
        },
        _ => Missing::NoVerdict(cause),
    })?;
    Bounds::run(&psi, args.rounds, args.effort, &()).map_err(Missing::Unsupported)
}

/// Those with bounds, best first, and then the others as they were given.
fn in_order<'a>(paths: &'a [PathBuf], outcomes: &'a [Outcome]) -> Vec<Row<'a>> {
    let (bounded, others): (Vec<usize>, Vec<usize>) =
        (0..paths.len()).partition(|&index| outcomes[index].is_ok());
    let ranked = Bounds::rank(&Vec::from_iter(outcomes.iter().flatten()));
    let ranked = ranked.into_iter().map(|(i, place)| (bounded[i], place));
    let row = |(index, place): (usize, _)| Row {
        path: &paths[index],
        place,
        outcome: &outcomes[index],
    };
    let others = others.into_iter().map(|index| (index, None));
    ranked.chain(others).map(row).collect()
}

impl Row<'_> {
    /// A word for programs, and unless the row has a place, the reason.
    fn status(&self) -> (&'static str, Option<String>) {
        let (status, note) = match self.outcome {
            Ok(bounds) => match bounds.why_unranked() {
                None => return ("ranked", None),
                Some(cause) => ("unranked", format!("not ranked: {cause}")),
            },
            Err(Missing::Unsupported(
                cause @ report::Error::Unsupported(Unsupported::NoCipher(_)),
            )) => ("no_cipher", format!("makes no cipher: {cause}")),
            Err(Missing::Unsupported(cause)) => {
                ("unsupported", format!("not ranked: {cause}; try `psi cnf`"))
            }
            Err(Missing::NotComplete { modulus_note }) => {
                let note = modulus_note.iter().map(|note| format!("; note: {note}"));
                (
                    "not_complete",
                    format!("not complete{}", String::from_iter(note)),
                )
            }
            Err(Missing::NoVerdict(cause)) => ("no_verdict", format!("no verdict: {cause}")),
            Err(Missing::Unreadable(error)) => ("unreadable", format!("unreadable: {error}")),
        };
        (status, Some(note))
    }

    fn to_json(&self) -> Value {
        let (status, note) = self.status();
        json!({
            "file": redact::message(&self.path.to_string_lossy()),
            "place": self.place,
            "status": status,
            "note": note,
            "active_sboxes": self.outcome.as_ref().ok().map(Bounds::to_json),
        })
    }

    /// The place and the bounds.
    fn figures(&self) -> Vec<String> {
        let place = self.place.map_or("-".into(), |place| place.to_string());
        let cells = match self.outcome {
            Ok(bounds) => bounds.cells(),
            Err(_) => vec!["-".into(); Bounds::COLUMNS.len()],
        };
        [vec![place], cells].concat()
    }

    /// The file and its note, on one line.
    fn label(&self) -> String {
        let file = name::shown(self.path);
        let note = match self.outcome {
            // The error follows the table whole.
            Err(Missing::Unreadable(_)) => Some("unreadable".into()),
            _ => self.status().1,
        };
        match note {
            Some(note) => format!("{file}  ({})", name::escaped(&note.replace('\n', " "))),
            None => file,
        }
    }
}

fn table(rows: &[Row<'_>], rounds: u32) -> String {
    let headings = [&["place"], Bounds::COLUMNS].concat();
    let mut text = format!("{}  file\n", headings.join("  "));
    for row in rows {
        for (figure, heading) in row.figures().iter().zip(&headings) {
            text += &format!("{figure:>0$}  ", heading.len());
        }
        text += &(row.label() + "\n");
    }
    text + &format!(
        "\nThe last three figures are the fewest active S-boxes over {rounds} rounds. Each block size has its own places.\n\
         ≤ and + mark what more rounds or more effort may improve.\n"
    )
}
