//! The paper's mathematics, checked against brute force.
#![cfg(feature = "alloc")]

mod algebra;
mod bad_input;
mod brute_force;
mod expressions;
mod families;
#[cfg(feature = "psi-file")]
mod file;
mod generator;
mod measurements;
#[cfg(feature = "psi-file")]
mod notation;
mod sampling;
mod scheme;
mod sharing;
mod splitting;
mod support;
#[cfg(feature = "psi-file")]
mod toml;
