//! The real binary, end to end.
#![cfg(feature = "cli")]

#[cfg(target_os = "linux")]
mod access;
mod analyze;
mod bench;
mod block;
#[cfg(unix)]
mod destinations;
mod env_files;
#[cfg(target_os = "linux")]
mod failing_systems;
mod file_format;
mod general;
mod keys;
#[cfg(unix)]
mod names;
#[cfg(target_os = "linux")]
mod process_memory;
mod psi;
mod secret_arguments;
mod support;
mod vectors;
#[cfg(windows)]
mod windows;
