//! The crate's integration tests, in one binary.

mod checks;
mod format;
mod grammars;
mod limits;
mod literals;
mod modules;
mod validation;
