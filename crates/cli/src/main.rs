//! The `normative` command.

fn main() {}
