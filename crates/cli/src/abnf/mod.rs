//! The `abnf` commands.

mod check;
mod diagram;
mod diff;
mod extract;
mod fmt;
mod generate;
mod input;
mod matching;
mod parse;
mod rules;
mod track;
mod tree;

use clap::Subcommand;

use crate::context::Context;
use crate::outcome::Outcome;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Say whether each input is in the grammar's language
    Match(matching::Args),
    /// Print the parse tree of an input
    Parse(parse::Args),
    /// List a grammar's rules
    Rules(rules::Args),
    /// Lay a grammar out canonically, keeping its comments
    Fmt(fmt::Args),
    /// Print the ABNF in an RFC, an RFCXML file or Markdown
    Extract(extract::Args),
    /// Print strings of a grammar's language, a covering set, or near misses
    Generate(generate::Args),
    /// Draw railroad diagrams
    Diagram(diagram::Args),
    /// Find a grammar's faults, and the rules that are unsafe as a PEG
    Check(check::Args),
    /// Show what changed in the language between two grammars
    Diff(diff::Args),
    /// Show which files change verdict or tree between versions of a grammar
    Track(track::Args),
}

impl Command {
    pub(crate) fn run(self, context: &Context) -> Outcome {
        match self {
            Self::Match(args) => matching::run(args, context),
            Self::Parse(args) => parse::run(args, context),
            Self::Rules(args) => rules::run(args, context),
            Self::Fmt(args) => fmt::run(args, context),
            Self::Extract(args) => extract::run(args, context),
            Self::Generate(args) => generate::run(args, context),
            Self::Diagram(args) => diagram::run(args, context),
            Self::Check(args) => check::run(args, context),
            Self::Diff(args) => diff::run(args, context),
            Self::Track(args) => track::run(args, context),
        }
    }
}
