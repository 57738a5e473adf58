//! A stream that is slow, is interrupted and fails.

use std::{
    io::{self, ErrorKind, Read, Seek, SeekFrom, Write},
    panic::{AssertUnwindSafe, catch_unwind, resume_unwind},
};

/// How a stream fails. It is also the payload of the panic.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mishap {
    Error,
    Panic,
}

impl Mishap {
    pub const BOTH: [Self; 2] = [Self::Error, Self::Panic];

    /// `call` must end in this very error or panic.
    #[track_caller]
    pub fn ends<T>(self, call: impl FnOnce() -> io::Result<T>) {
        let met = match catch_unwind(AssertUnwindSafe(call)) {
            Ok(outcome) => {
                let kind = outcome.err().map(|error| error.kind());
                assert_eq!(kind, Some(ErrorKind::WouldBlock));
                Self::Error
            }
            Err(payload) => *payload.downcast().expect("another panic than the stream's"),
        };
        assert_eq!(met, self);
    }
}

/// Moves at most 1,000 bytes a call, is interrupted at every other call, and may fail at one call.
pub struct Awkward<S> {
    pub stream: S,
    pub calls: usize,
    mishap: Option<(usize, Mishap)>,
}

impl<S> Awkward<S> {
    pub fn new(stream: S) -> Self {
        Self {
            stream,
            calls: 0,
            mishap: None,
        }
    }

    pub fn failing(stream: S, call: usize, mishap: Mishap) -> Self {
        Self {
            mishap: Some((call, mishap)),
            ..Self::new(stream)
        }
    }

    fn allowance(&mut self, len: usize) -> io::Result<usize> {
        self.calls += 1;
        match self.mishap.filter(|(call, _)| *call == self.calls) {
            Some((_, Mishap::Error)) => Err(ErrorKind::WouldBlock.into()),
            Some((_, Mishap::Panic)) => resume_unwind(Box::new(Mishap::Panic)),
            None if self.calls % 2 == 1 => Err(ErrorKind::Interrupted.into()),
            None => Ok(len.min(1000)),
        }
    }
}

impl<S: Seek> Seek for Awkward<S> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.allowance(0)?;
        self.stream.seek(target)
    }
}

impl<S: Read> Read for Awkward<S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.allowance(buffer.len())?;
        self.stream.read(&mut buffer[..len])
    }
}

impl<S: Write> Write for Awkward<S> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = self.allowance(bytes.len())?;
        self.stream.write(&bytes[..len])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.allowance(0)?;
        self.stream.flush()
    }
}
