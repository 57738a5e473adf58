//! Encrypted files, as the `lai-massey` command writes and reads them.
//!
//! A file is a header and a run of 64 KiB chunks, each under GCM with a key that is derived for that
//! file alone. `docs/file-format.md` defines it. [`Encryptor`] is a [`Write`](std::io::Write) and
//! [`Decryptor`] a [`Read`](std::io::Read) that can [`Seek`](std::io::Seek). Both can also copy a
//! whole stream on several threads.
//!
//! ```
//! use std::io::{Read, Write};
//! use lai_massey::file::{self, Decryptor, Encryptor};
//!
//! let key = file::generate_key()?;
//!
//! let mut encryptor = Encryptor::new(&key, Vec::new())?;
//! encryptor.write_all(b"attack at dawn")?;
//! let encrypted = encryptor.finish()?;
//!
//! let mut plaintext = String::new();
//! Decryptor::new(&key, &encrypted[..])?.read_to_string(&mut plaintext)?;
//! assert_eq!(plaintext, "attack at dawn");
//! # Ok::<(), std::io::Error>(())
//! ```
//!
//! Both expect blocking streams. They retry a read, write, flush or seek that was
//! [`Interrupted`](std::io::ErrorKind::Interrupted); after any other error, every later call fails.
//! Both wipe their keys and their plaintext when dropped.

mod chunk;
mod decryptor;
mod encryptor;
mod error;
mod header;
mod pipeline;
mod streams;
mod wipe;

pub use chunk::Key;
pub use decryptor::Decryptor;
pub use encryptor::Encryptor;
pub use error::{Encoding, Error};
use zeroize::Zeroizing;

/// Draws a key from the operating system. It is wiped when dropped.
///
/// # Errors
/// [`Error::Random`] if the system has no random bytes to give.
pub fn generate_key() -> Result<Zeroizing<Key>, Error> {
    let mut key = Zeroizing::new(Key::default());
    streams::fill_random(&mut *key)?;
    Ok(key)
}
