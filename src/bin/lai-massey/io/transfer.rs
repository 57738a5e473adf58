//! What `encrypt` and `decrypt` share: arguments, opening, progress and reporting.

use std::{
    fs::File,
    io::{IsTerminal, Read},
    path::{Path, PathBuf},
};

use clap::ValueHint;
use indicatif::{ProgressBar, ProgressBarIter, ProgressFinish, ProgressStyle};
use lai_massey::file::{self, Decryptor, Encoding, Encryptor};

use super::{
    destination::{Content, Destination, Rules},
    key, output,
    peeked::Peeked,
    source::Source,
};
use crate::{
    error::{Error, Result, Status},
    wipe,
};

/// The header holds the key check.
const HEADER_LEN: u64 = 80;

pub type FileResult<T> = std::result::Result<T, file::Error>;

#[derive(clap::Args)]
pub struct Files {
    /// The key file, as `keygen` writes it; also base64, 32 raw bytes or a .env file
    #[arg(short, long, value_name = "KEY", value_hint = ValueHint::FilePath)]
    key: PathBuf,
    /// The variable of the .env file that holds the key; no other is tried
    #[arg(long, value_name = "NAME")]
    key_name: Option<String>,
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
    key_name: Option<String>,
    pub input: Source,
    pub output: Destination,
    quiet: bool,
}

impl Transfer {
    /// `content` is what the output will hold.
    pub fn open(args: &Files, content: Content) -> Result<Self> {
        let standard = Path::new("-");
        let key_file = key::open(&args.key)?;
        let input_path = args.input.as_deref().unwrap_or(standard);
        let input = Source::open(input_path).map_err(|error| match input_path.is_dir() {
            true => error.advise(
                "name one file, or pack a folder: tar c FOLDER | lai-massey encrypt -k KEY -o OUT",
            ),
            false => error,
        })?;
        // Reading the key would use up the stream, and leave nothing to encrypt.
        let one_stream = input.len().is_none() && key_file.is(input.file());
        if one_stream || (args.key == standard && input_path == standard) {
            return Err(Error::usage("cannot give both the key and the input").at(input.name()));
        }
        let rules = Rules {
            content,
            force: args.force,
            in_use: &[(&input, "the input"), (&key_file, "the key file")],
        };
        let output_path = args.output.as_deref().unwrap_or(standard);
        let output = Destination::open(output_path, rules)?;
        // A chunk is slightly larger than a default pipe, so writer and reader would keep blocking.
        #[cfg(target_os = "linux")]
        for perhaps_a_pipe in [input.file(), output.file()] {
            let _ = rustix::pipe::fcntl_setpipe_size(perhaps_a_pipe, 1 << 20);
        }
        Ok(Self {
            key_file,
            key_name: args.key_name.clone(),
            input,
            output,
            quiet: args.quiet,
        })
    }

    /// Reads the key, and wipes it before the long work starts.
    pub fn encryptor(&self) -> Result<Encryptor<&File>> {
        wipe::stack_after(|| {
            let key = key::read_one(&self.key_file, self.key_name.as_deref())?;
            key.remark(&self.key_file, output::note);
            Encryptor::new(key.key(), self.output.file()).map_err(|error| self.explain(error))
        })
    }

    /// Finds the key that fits the input's header, and wipes them all before the long work starts.
    pub fn decryptor(&self) -> Result<Decryptor<ProgressBarIter<Peeked<&File>>>> {
        wipe::stack_after(|| {
            let keys = key::read_all(&self.key_file, self.key_name.as_deref())?;
            let open = || {
                let input =
                    Peeked::new(self.input.file(), HEADER_LEN).map_err(file::Error::Read)?;
                for key in &keys {
                    match Decryptor::new(key.key(), input.start()) {
                        Err(file::Error::WrongKey) => continue,
                        other => other?,
                    };
                    key.remark(&self.key_file, output::warning);
                    return Decryptor::new(key.key(), self.with_progress(input));
                }
                Err(file::Error::WrongKey)
            };
            open().map_err(|error| self.explain(error))
        })
    }

    /// Wraps a reader of the input in a progress bar, which clears itself when dropped.
    pub fn with_progress<R: Read>(&self, input: R) -> ProgressBarIter<R> {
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
        bar.wrap_read(input)
    }

    pub fn threads(&self) -> usize {
        match self.input.len() {
            // Writing is serial, so more threads gain little. Their buffers come to 2 MiB.
            Some(len) if len > 1 << 20 => {
                std::thread::available_parallelism().map_or(1, |cores| cores.get().min(4))
            }
            // Reading ahead in a stream would hold back output and errors while the stream stalls.
            _ => 1,
        }
    }

    /// Adds the file's name, the exit code and any advice to an error from the library.
    fn explain(&self, error: file::Error) -> Error {
        use file::Error::*;
        let input = self.input.name();
        match error {
            Random(_) => Error::usage(error),
            Write(_) => Error::usage(error).at(self.output.name()),
            WrongKey | DamagedHeader | DamagedChunk { .. } | Truncated { .. } | Extended { .. } => {
                Error::failed(error).at(input)
            }
            Reencoded(encoding) => Error::usage(error).at(input).advise(match encoding {
                Encoding::Base64 => "decode it first, with `base64 -d` or `certutil -decode`",
                Encoding::Hex => "decode it first, with `xxd -r -p`",
                _ => "that loses bytes, so start again, and name the files with -o OUT and IN",
            }),
            _ => Error::usage(error).at(input),
        }
    }

    /// Commits the output if `outcome` is good.
    pub fn finish(self, outcome: FileResult<()>) -> Result<Status> {
        outcome.map_err(|error| self.explain(error))?;
        self.output.commit()?;
        Ok(Status::Yes)
    }
}
