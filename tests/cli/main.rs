//! The real binary, end to end.
#![cfg(feature = "cli")]

mod analyze;
mod bench;
mod block;
#[cfg(unix)]
mod destinations;
mod file_format;
mod general;
mod keys;
#[cfg(target_os = "linux")]
mod process_memory;
mod psi;
mod support;
mod vectors;
