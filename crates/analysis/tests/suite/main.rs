//! The tests of the grammar tools.

mod arbitrary;
mod diagram;
mod diff;
mod diff_property;
mod extract;
mod format;
mod generate;
mod limits;
mod lint;
mod small_grammars;
mod track;
