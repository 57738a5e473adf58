//! `decrypt`: an encrypted file, or a part of it, back to plaintext.

use std::io::{self, BufRead, IsTerminal, Read, Seek, SeekFrom, Write};

use lai_massey::file::{self, Decryptor};

use crate::{
    error::{Error, Result, Status},
    io::{
        destination::Content,
        terminal::{self, Cuts, TextOnly},
        transfer::{self, FileResult, Transfer},
    },
};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lai-massey decrypt -k my.key -o notes.txt notes.lm
  lai-massey decrypt -k my.key < photos.tar.lm | tar x
  lai-massey decrypt -k my.key --offset 5G --length 1K -o part disk.lm

A pipe gets each 64 KiB as soon as it is authenticated, so only exit code 0 says that it got all.
With --offset or --length, damage in the rest of the file may go unnoticed.")]
pub struct Args {
    #[command(flatten)]
    files: transfer::Files,
    /// Skip this much of the plaintext; K, M, G and T are powers of 1024
    #[arg(long, value_name = "BYTES", value_parser = parse_bytes, default_value_t = 0)]
    #[arg(allow_negative_numbers = true)]
    offset: u64,
    /// Write at most this much [default: up to the end]
    #[arg(long, value_name = "BYTES", value_parser = parse_bytes, allow_negative_numbers = true)]
    length: Option<u64>,
}

/// A count such as `1500`, `64K` or `5GiB`. `KB` is refused, as people mean two things by it.
fn parse_bytes(text: &str) -> std::result::Result<u64, &'static str> {
    let text = text.trim().to_ascii_uppercase();
    let digits = text.trim_end_matches(|c: char| !c.is_ascii_digit());
    let advice = "write a whole number of bytes from 0 up, as in 1500, 64K or 5GiB";
    let shift = match text[digits.len()..].trim() {
        "" => 0,
        "K" | "KIB" => 10,
        "M" | "MIB" => 20,
        "G" | "GIB" => 30,
        "T" | "TIB" => 40,
        _ => return Err(advice),
    };
    let count: u128 = digits.parse().map_err(|_| advice)?;
    let bytes = count.saturating_mul(1 << shift);
    bytes.try_into().map_err(|_| "it must be below 2^64")
}

pub fn run(args: Args) -> Result<Status> {
    let transfer = Transfer::open(&args.files, Content::Plaintext)?;
    if transfer.input.file().is_terminal() {
        let cause = "is a terminal; name the encrypted file or pipe it in";
        return Err(Error::usage(cause).at(transfer.input.name()));
    }
    let decryptor = transfer.decryptor()?;
    let outcome = write_range(decryptor, &args, &transfer);
    transfer.finish(outcome)
}

fn write_range(
    mut decryptor: Decryptor<impl Read + Seek + Send>,
    args: &Args,
    transfer: &Transfer,
) -> FileResult<()> {
    if transfer.input.can_seek() {
        let start = SeekFrom::Start(args.offset);
        decryptor.seek(start).map_err(read_error)?;
    } else {
        copy_at_most(args.offset, &mut decryptor, io::sink())?;
    }
    let file = transfer.output.file();
    let (output, threads): (Box<dyn Write + Send>, _) = if file.is_terminal() {
        let cuts = Cuts {
            start: args.offset > 0,
            end: args.length.is_some(),
        };
        (Box::new(TextOnly::new(terminal::writer(file), cuts)), 1)
    } else {
        (Box::new(file), transfer.threads())
    };
    match args.length {
        Some(length) => copy_at_most(length, &mut decryptor, output),
        None => decryptor.copy_to(output, threads),
    }
}

/// Unlike `io::copy`, it tells read errors from write errors, and has no buffer that stays unwiped.
fn copy_at_most(len: u64, input: impl BufRead, mut output: impl Write) -> FileResult<()> {
    let mut input = input.take(len);
    while let bytes @ [_, ..] = input.fill_buf().map_err(read_error)? {
        output.write_all(bytes).map_err(file::Error::Write)?;
        let len = bytes.len();
        input.consume(len);
    }
    output.flush().map_err(file::Error::Write)
}

/// Gets back the error that a `Decryptor` wrapped in an `io::Error`.
fn read_error(error: io::Error) -> file::Error {
    error.downcast().unwrap_or_else(file::Error::Read)
}
