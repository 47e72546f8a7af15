//! `cddl fmt`: the canonical layout.

use std::path::PathBuf;

use normative_abnf::Source;

use super::model::SyntaxOptions;
use crate::context::Context;
use crate::files;
use crate::layout::{Layout, LayoutArgs};
use crate::outcome::Outcome;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  normative cddl fmt --check examples/sensor.cddl")]
pub(crate) struct Args {
    /// CDDL files, each laid out by itself [default: standard input]
    #[arg(value_name = "MODEL")]
    models: Vec<PathBuf>,
    #[command(flatten)]
    layout: LayoutArgs,
    #[command(flatten)]
    options: SyntaxOptions,
}

pub(crate) fn run(args: Args, context: &Context) -> Outcome {
    let parser = args.options.parser(context)?;
    let lay_out = |sources: &[Source]| {
        let mut formatted = parser.format(&sources[0])?;
        // Formatting is the cure for tabs.
        formatted.warnings.retain(|warning| warning.code() != "tab");
        Ok(Layout {
            source: sources[0].clone(),
            text: formatted.text,
            warnings: formatted.warnings,
        })
    };
    let paths = files::or_standard(args.models);
    args.layout.run(context, &paths, |path| {
        args.options.read(context, &[path.to_owned()], lay_out)
    })
}
