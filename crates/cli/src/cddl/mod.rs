//! The `cddl` commands.

mod audit;
mod check;
mod compile;
mod flatten;
mod format;
mod generate;
mod model;
mod parse;
mod validate;

use clap::Subcommand;

use crate::context::Context;
use crate::outcome::Outcome;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Check the syntax and meaning of a model
    Check(check::Args),
    /// Print the typed syntax tree of a model as JSON
    Parse(parse::Args),
    /// Validate CBOR, JSON or diagnostic notation against a model
    Validate(validate::Args),
    /// Make random instances of a model
    Generate(generate::Args),
    /// Lay models out canonically, keeping their comments
    Fmt(format::Args),
    /// Resolve module directives into one plain model
    Flatten(flatten::Args),
    /// List what a grammar allows and CDDL has no meaning for
    Audit(audit::Args),
}

impl Command {
    pub(crate) fn run(self, context: &Context) -> Outcome {
        match self {
            Self::Check(args) => check::run(args, context),
            Self::Parse(args) => parse::run(args, context),
            Self::Validate(args) => validate::run(args, context),
            Self::Generate(args) => generate::run(&args, context),
            Self::Fmt(args) => format::run(args, context),
            Self::Flatten(args) => flatten::run(args, context),
            Self::Audit(args) => audit::run(args, context),
        }
    }
}
