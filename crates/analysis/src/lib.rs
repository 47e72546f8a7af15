//! Extracts, lints, formats, samples, draws and compares ABNF grammars.

pub mod diagram;
pub mod extract;
pub mod format;
pub mod generate;
mod html;
mod lines;
