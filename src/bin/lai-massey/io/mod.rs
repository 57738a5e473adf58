//! Paths, terminals and text.

pub mod destination;
pub mod hex_text;
pub mod key;
pub mod name;
pub mod output;
pub mod peeked;
pub mod psi_file;
pub mod source;
pub mod terminal;
pub mod text;
pub mod transfer;
