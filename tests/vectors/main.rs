//! The vector readers, runners and writers, on AES and on answers published by others.
#![cfg(feature = "vectors")]

mod cases;
mod cavp;
mod generate;
mod modes;
mod rsp;
mod wycheproof;
