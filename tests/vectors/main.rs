//! The vector readers and runners, on AES and on answers published by others.
#![cfg(feature = "vectors")]

mod cavp;
mod rsp;
mod wycheproof;
