//! The maps of the paper.
