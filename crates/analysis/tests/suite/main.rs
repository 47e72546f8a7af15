//! The tests of the grammar tools.

mod arbitrary;
mod diagram;
mod extract;
mod format;
mod generate;
