//! Turns a checked Ψ into programs.
