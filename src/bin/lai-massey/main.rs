//! The `lai-massey` command.

fn main() {}
