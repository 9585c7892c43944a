//! The `bloud` command.
fn main() {}
