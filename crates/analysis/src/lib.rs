//! Extracts, lints, formats, samples, draws and compares ABNF grammars.
//!
//! | Module | Answers |
//! |---|---|
//! | [`extract`] | What is the grammar in this RFC, RFCXML or Markdown document? |
//! | [`lint`] | What is wrong with this grammar, and where would a PEG misread it? |
//! | [`diff`] | What did the language lose and gain between two versions? |
//! | [`track`] | Which of my files does a new version treat differently, and why? |
//! | [`generate`] | What do its strings look like? |
//! | [`mod@format`], [`diagram`] | How does it read, in canonical layout or as railroad diagrams? |
//!
//! Each works on a [`normative_abnf::Grammar`] or on its text. Searches are bounded by counted
//! steps, so the same input gives the same result on any machine.
//!
//! ```
//! use normative_abnf::Grammar;
//! use normative_analysis::{diff, lint};
//!
//! let old = Grammar::parse("version = 1*DIGIT \".\" 1*DIGIT")?;
//! let new = Grammar::parse("version = number \".\" number\nnumber = DIGIT / %x31-39 1*DIGIT")?;
//!
//! let changes = diff::compare(&old, &new, &diff::Options::default())?;
//! assert_eq!(changes.lost.witness(), Some("0.00"));
//! assert_eq!(changes.gained, diff::Verdict::None);
//!
//! let findings = lint::check(&new, &lint::Options::default())?;
//! assert!(findings.peg_hazards.iter().any(|hazard| hazard.rule == "number" && hazard.witness == "10"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod automata;
pub mod diagram;
pub mod diff;
pub mod extract;
pub mod format;
pub mod generate;
mod html;
mod lines;
pub mod lint;
mod quote;
mod rules;
pub mod track;
