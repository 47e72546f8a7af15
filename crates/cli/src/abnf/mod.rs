//! The `abnf` commands.

mod input;
mod matching;
mod parse;
mod rules;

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
}

impl Command {
    pub(crate) fn run(self, context: &Context) -> Outcome {
        match self {
            Self::Match(args) => matching::run(args, context),
            Self::Parse(args) => parse::run(args, context),
            Self::Rules(args) => rules::run(args, context),
        }
    }
}
