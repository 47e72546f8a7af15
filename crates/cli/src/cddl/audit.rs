//! `cddl audit`: whether the CDDL layer can follow a grammar.

use std::path::PathBuf;

use normative_cddl::{ModelLimits, Parser};

use crate::context::{Context, Format};
use crate::grammar::LoadArgs;
use crate::outcome::Outcome;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  normative cddl audit @cddl-draft-02")]
pub(crate) struct Args {
    /// An ABNF file, a document that contains ABNF, or a built-in name such as @cddl-rfc8610
    #[arg(value_name = "GRAMMAR", required_unless_present = "grammar")]
    edition: Option<PathBuf>,
    /// The same as GRAMMAR
    #[arg(long, value_name = "GRAMMAR", conflicts_with = "edition")]
    grammar: Option<PathBuf>,
    /// The form of the report
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    load: LoadArgs,
}

pub(crate) fn run(args: Args, context: &Context) -> Outcome {
    let grammar = args
        .load
        .load(context, &args.edition.or(args.grammar).unwrap_or_default())?;
    let mut limits = ModelLimits::default();
    limits.matching = context.limits;
    crate::audit::report(
        &Parser::with_grammar(&grammar)?.limits(limits).audit(),
        args.format,
        context,
    )
}
