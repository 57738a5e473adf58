//! What `encrypt` and `decrypt` share: arguments, opening, progress and reporting.

use std::{
    io::{IsTerminal, Read},
    path::{Path, PathBuf},
};

use clap::ValueHint;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use lai_massey::file::{self as format, Key, Pace};

use super::{destination::Destination, key, pending::Access, source::Source};
use crate::{
    error::{Error, Result, Status},
    wipe,
};

#[derive(clap::Args)]
pub struct Files {
    /// The key file that `keygen` wrote
    #[arg(short, long, value_name = "KEY", value_hint = ValueHint::FilePath)]
    key: PathBuf,
    /// Where to write; a file appears only on success [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Replace OUT if it exists
    #[arg(short, long)]
    force: bool,
    /// Show no progress bar
    #[arg(short, long)]
    quiet: bool,
    /// What to read [default: standard input]
    #[arg(value_name = "IN")]
    input: Option<PathBuf>,
}

/// The three files of one run.
pub struct Transfer {
    key_file: Source,
    pub input: Source,
    pub output: Destination,
    quiet: bool,
}

impl Transfer {
    /// `access` applies to an output file that is new.
    pub fn open(args: &Files, access: Access) -> Result<Self> {
        let standard = Path::new("-");
        let key_file = key::open(&args.key)?;
        let input_path = args.input.as_deref().unwrap_or(standard);
        let input = Source::open(input_path)?;
        // The key would use up a stream, and nothing would be left to encrypt.
        let one_stream = input.len().is_none() && key_file.is(input.file());
        if one_stream || (args.key == standard && input_path == standard) {
            return Err(Error::usage("cannot give both the key and the input").at(input.name()));
        }
        let in_use = [(&input, "the input"), (&key_file, "the key file")];
        let output_path = args.output.as_deref().unwrap_or(standard);
        let output = Destination::open(output_path, args.force, access, in_use)?;
        // A chunk just exceeds a pipe of the usual size, so the two ends would take turns to sleep.
        #[cfg(target_os = "linux")]
        for perhaps_a_pipe in [input.file(), output.file()] {
            let _ = rustix::pipe::fcntl_setpipe_size(perhaps_a_pipe, 1 << 20);
        }
        Ok(Self {
            key_file,
            input,
            output,
            quiet: args.quiet,
        })
    }

    /// Lends the key to `derive`, and wipes it before the long work starts.
    pub fn with_key<T>(&self, derive: impl FnOnce(&Key) -> Result<T>) -> Result<T> {
        wipe::stack_after(|| derive(&*key::read(&self.key_file)?))
    }

    /// The input, behind a progress bar that clears itself when dropped.
    pub fn input_with_progress(&self) -> impl Read + Send {
        let shares_terminal = self.input.file().is_terminal() || self.output.file().is_terminal();
        let (bar, template) = match self.input.len() {
            _ if self.quiet || shares_terminal => (ProgressBar::hidden(), ""),
            Some(len) => (
                ProgressBar::new(len),
                "{wide_bar} {bytes:>11} of {total_bytes} {bytes_per_sec:>13} {eta:>3} left",
            ),
            None => (
                ProgressBar::no_length(),
                "{spinner} {bytes:>11} {bytes_per_sec:>13}",
            ),
        };
        let style = ProgressStyle::with_template(template).expect("the templates are valid");
        let bar = bar.with_style(style).with_finish(ProgressFinish::AndClear);
        bar.wrap_read(self.input.file())
    }

    pub fn pace(&self) -> Pace {
        match self.input.len() {
            // Writing is serial, so more threads gain little. Their buffers come to 2 MiB.
            Some(len) if len > 1 << 20 => Pace {
                threads: std::thread::available_parallelism().map_or(1, |cores| cores.get().min(4)),
                batch_len: 8,
            },
            // Reading ahead in a stream would hold back output and errors while the stream stalls.
            _ => Pace {
                threads: 1,
                batch_len: 1,
            },
        }
    }

    /// Gives an error of the format its file and its exit code.
    pub fn explain(&self, error: format::Error) -> Error {
        use format::Error::*;
        match error {
            Write(_) => Error::usage(error).at(self.output.name()),
            Read(_) | TooLong | Foreign | NewerVersion { .. } => {
                Error::usage(error).at(self.input.name())
            }
            WrongKey | DamagedHeader | DamagedChunk { .. } | Truncated { .. } | Extended { .. } => {
                Error::failed(error).at(self.input.name())
            }
        }
    }

    /// Commits the output if `outcome` is good.
    pub fn finish(self, outcome: std::result::Result<(), format::Error>) -> Result<Status> {
        outcome.map_err(|error| self.explain(error))?;
        self.output.commit()?;
        Ok(Status::Yes)
    }
}
