//! `abnf fmt`: the canonical layout.

use std::path::{Path, PathBuf};

use normative_abnf::{Diagnostic, Source};
use normative_analysis::extract::DocumentKind;
use normative_analysis::format::{Options, format};

use crate::context::Context;
use crate::document::DocumentArgs;
use crate::layout::{Attempt, Layout, LayoutArgs};
use crate::outcome::{Failure, Outcome};
use crate::{files, grammar};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  normative abnf fmt uri.abnf
  normative abnf fmt --write *.abnf
  normative abnf fmt --check *.abnf")]
pub(crate) struct Args {
    /// ABNF files; for printing, also a document or a built-in name [default: standard input]
    #[arg(value_name = "GRAMMAR")]
    grammars: Vec<PathBuf>,
    #[command(flatten)]
    layout: LayoutArgs,
    /// The column at which rules are wrapped
    #[arg(long, value_name = "N", default_value_t = Options::default().width)]
    width: usize,
    #[command(flatten)]
    document: DocumentArgs,
}

pub(crate) fn run(mut args: Args, context: &Context) -> Outcome {
    let paths = files::or_standard(std::mem::take(&mut args.grammars));
    if paths.len() > 1 && args.layout.prints() {
        return Err(Diagnostic::error("usage", "several grammars need --check or --write").into());
    }
    args.layout
        .run(context, &paths, |path| lay_out(path, &args, context))
}

fn lay_out(path: &Path, args: &Args, context: &Context) -> Result<Attempt, Failure> {
    let source = if args.layout.prints() {
        grammar::source(context, path, &args.document)?
    } else {
        plain_file(path, args, context)?
    };
    let mut options = Options::default();
    options.width = args.width;
    Ok(match format(&source, &options) {
        Ok(text) => Ok(Layout {
            source,
            text,
            warnings: Vec::new(),
        }),
        Err(error) => Err(error.into_diagnostics()),
    })
}

fn plain_file(path: &Path, args: &Args, context: &Context) -> Result<Source, Failure> {
    let source = grammar::read(context, path, &args.document)?;
    let refuse = |why: &str| Diagnostic::error("usage", format!("{} {why}", source.name()));
    if args.layout.write && !path.is_file() {
        return Err(refuse("is not a file, so it cannot be rewritten").into());
    }
    if DocumentKind::detect(&source).is_some() {
        return Err(refuse("is a document, not a plain grammar")
            .with_help("without --check and --write, its rules are printed")
            .into());
    }
    Ok(args.document.grammar(context, source)?)
}
