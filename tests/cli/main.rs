//! The real binary, end to end.
#![cfg(feature = "cli")]

mod general;
mod support;
