//! What `keygen`, `encrypt` and `decrypt` are made of.

pub mod destination;
pub mod format;
pub mod key;
pub mod pending;
pub mod source;
pub mod terminal;
pub mod transfer;
