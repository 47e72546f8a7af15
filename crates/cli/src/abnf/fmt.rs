//! `abnf fmt`: the canonical layout.

use std::io::Write;
use std::path::{Path, PathBuf};

use normative_abnf::{Diagnostic, Source, Span};
use normative_analysis::extract::DocumentKind;
use normative_analysis::format::{Options, format};

use crate::context::Context;
use crate::document::DocumentArgs;
use crate::outcome::{Failure, Outcome, Verdict};
use crate::output::Output;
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
    /// Change nothing; exit 1 if a file is not formatted
    #[arg(long, conflicts_with_all = ["write", "output"])]
    check: bool,
    /// Rewrite the files, as UTF-8
    #[arg(long, conflicts_with = "output")]
    write: bool,
    /// The column at which rules are wrapped
    #[arg(long, value_name = "N", default_value_t = Options::default().width)]
    width: usize,
    #[command(flatten)]
    document: DocumentArgs,
}

pub(crate) fn run(mut args: Args, context: &Context) -> Outcome {
    let paths = files::or_standard(std::mem::take(&mut args.grammars));
    if paths.len() > 1 && !args.check && !args.write {
        return Err(Diagnostic::error("usage", "several grammars need --check or --write").into());
    }
    // One file's trouble does not keep the others from being done.
    let mut all = Some(true);
    for path in &paths {
        let verdict =
            one(path, &args, context).map_err(|failure| context.report(failure.diagnostics()));
        all = all
            .zip(verdict.ok())
            .map(|(all, verdict)| all && verdict == Verdict::Yes);
    }
    all.map(Into::into).ok_or_else(Failure::reported)
}

fn one(path: &Path, args: &Args, context: &Context) -> Outcome {
    let mut source = grammar::read(context, path)?;
    let refuse = |why: &str| Diagnostic::error("usage", format!("{} {why}", source.name()));
    if args.write && (files::is_standard(path) || !path.is_file()) {
        return Err(refuse("is not a file, so it cannot be rewritten").into());
    }
    if (args.write || args.check) && DocumentKind::detect(&source).is_some() {
        return Err(refuse("is a document, not a plain grammar")
            .with_help("without --check and --write, its rules are printed")
            .into());
    }
    source = args.document.grammar(context, source)?;
    let mut options = Options::default();
    options.width = args.width;
    let formatted = match format(&source, &options) {
        Ok(formatted) => formatted,
        Err(error)
            if error
                .diagnostics()
                .iter()
                .any(|fault| fault.code() == "limit") =>
        {
            return Err(error.into());
        }
        Err(error) => {
            context.report(error.diagnostics());
            return Ok(Verdict::No);
        }
    };
    if !args.check && !args.write {
        context.write(|output| output.write_all(formatted.as_bytes()))?;
    } else if formatted != source.text() && args.check {
        context.report(&[first_difference(&source, &formatted)]);
        return Ok(Verdict::No);
    } else if formatted != source.text() {
        let mut file = Output::file(path)?;
        file.write_all(formatted.as_bytes())?;
        file.finish()?;
    }
    Ok(Verdict::Yes)
}

fn first_difference(source: &Source, formatted: &str) -> Diagnostic {
    let same = source
        .text()
        .chars()
        .zip(formatted.chars())
        .take_while(|(old, new)| old == new);
    let offset: usize = same.map(|(c, _)| c.len_utf8()).sum();
    Diagnostic::error(
        "not-formatted",
        format!("{} is not formatted", source.name()),
    )
    .at(source, Span::at(offset), "the first difference")
    .with_help("format it with --write")
}
