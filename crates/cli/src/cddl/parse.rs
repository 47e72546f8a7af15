//! `cddl parse`: the typed syntax tree.

use std::path::PathBuf;

use clap::ValueEnum;

use super::model::{SyntaxOptions, reject};
use crate::context::Context;
use crate::outcome::{Outcome, Verdict};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  normative cddl parse examples/sensor.cddl")]
pub(crate) struct Args {
    /// A CDDL file; it may be a fragment
    #[arg(default_value = "-")]
    model: PathBuf,
    /// Report errors as JSON too
    #[arg(long, value_enum)]
    format: Option<OnlyJson>,
    #[command(flatten)]
    options: SyntaxOptions,
}

#[derive(Clone, Copy, ValueEnum)]
enum OnlyJson {
    Json,
}

pub(crate) fn run(args: Args, context: &Context) -> Outcome {
    let parser = args.options.parser(context)?;
    match args
        .options
        .read(context, &[args.model], |sources| parser.parse(&sources[0]))?
    {
        Ok(parsed) => {
            context.report(&parsed.warnings);
            context.write_json(&parsed.document)?;
            Ok(Verdict::Yes)
        }
        Err(diagnostics) => reject(context, diagnostics),
    }
}
