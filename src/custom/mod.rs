//! The cipher family with your own Ψ.

mod compile;
mod program;
