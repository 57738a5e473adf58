//! Paths, terminals and text.

mod access;
pub mod descriptor;
pub mod destination;
pub mod disk;
pub mod hex_text;
pub mod key;
pub mod output;
pub mod pending;
pub mod psi_file;
pub mod save;
mod signals;
pub mod source;
pub mod terminal;
pub mod text;
pub mod transfer;
