//! `cddl flatten`: a model and its modules as one plain model.

use std::io::Write;
use std::path::PathBuf;

use normative_abnf::Source;
use serde_json::json;

use super::model::{ModelOptions, reject};
use crate::context::{Context, Format};
use crate::files;
use crate::outcome::{Outcome, Verdict};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  normative cddl flatten examples/modules/route.cddl")]
pub(crate) struct Args {
    /// The files that make the model together [default: standard input, unless --import is given]
    #[arg(value_name = "MODEL")]
    models: Vec<PathBuf>,
    /// Add the directive `;# import MODULE [as PREFIX]` (repeatable)
    #[arg(short, long, value_name = "[PREFIX=]MODULE")]
    import: Vec<String>,
    /// Begin the model with a rule that makes this one the root
    #[arg(short, long, value_name = "RULE")]
    start: Option<String>,
    /// JSON holds the model as a string, and the diagnostics
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    options: ModelOptions,
}

pub(crate) fn run(args: Args, context: &Context) -> Outcome {
    let preamble = preamble(&args);
    let paths = if args.import.is_empty() {
        files::or_standard(args.models)
    } else {
        args.models
    };
    let loader = args.options.loader(context)?;
    let flatten = |sources: &[Source]| loader.flatten(&[preamble.as_slice(), sources].concat());
    let flat = match args.options.syntax.read(context, &paths, flatten)? {
        Ok(flat) => flat,
        Err(diagnostics) => return reject(context, diagnostics),
    };
    match args.format {
        Format::Json => {
            context.write_json(&json!({"text": flat.text, "diagnostics": flat.warnings}))?
        }
        Format::Text => {
            context.report(&flat.warnings);
            context.write(|output| output.write_all(flat.text.as_bytes()))?;
        }
    }
    Ok(Verdict::Yes)
}

/// What `--start` and `--import` stand for.
fn preamble(args: &Args) -> Option<Source> {
    let start = args
        .start
        .iter()
        .map(|rule| format!("$.start.$ = {rule}\n"));
    let imports = args
        .import
        .iter()
        .map(|import| match import.split_once('=') {
            Some((prefix, module)) => format!(";# import {module} as {prefix}\n"),
            None => format!(";# import {import}\n"),
        });
    let text: String = start.chain(imports).collect();
    (!text.is_empty()).then(|| Source::new("<command line>", text))
}
