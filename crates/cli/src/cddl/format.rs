//! `cddl fmt`: the canonical layout.

use std::io::Write;
use std::path::{Path, PathBuf};

use normative_abnf::{Diagnostic, Source, Span};
use normative_cddl::Parser;
use serde::Serialize;

use super::model::{Reading, SyntaxOptions};
use crate::context::{Context, Format};
use crate::files;
use crate::outcome::{Failure, Outcome};
use crate::output::Output;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  normative cddl fmt --check examples/sensor.cddl")]
pub(crate) struct Args {
    /// CDDL files, each laid out by itself [default: standard input]
    #[arg(value_name = "MODEL")]
    models: Vec<PathBuf>,
    /// Change nothing; exit 1 if a file is not in canonical layout
    #[arg(long, conflicts_with_all = ["write", "output"])]
    check: bool,
    /// Rewrite the files; one with errors is left alone
    #[arg(long, requires = "models", conflicts_with = "output")]
    write: bool,
    /// JSON holds each file's text, whether that is a change, and the diagnostics
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    options: SyntaxOptions,
}

#[derive(Default, Serialize)]
struct Report {
    files: Vec<Laid>,
    diagnostics: Vec<Diagnostic>,
}

#[derive(Serialize)]
struct Laid {
    file: String,
    changed: bool,
    text: String,
}

pub(crate) fn run(args: Args, context: &Context) -> Outcome {
    if args.write && args.models.iter().any(|path| files::is_standard(path)) {
        return Err(Diagnostic::error("usage", "--write needs files, not standard input").into());
    }
    let (parser, mut report) = (args.options.parser(context)?, Report::default());
    let mut is_done = true;
    for path in files::or_standard(args.models.clone()) {
        match lay_out(&args, &parser, &path, context, &mut report) {
            Ok(Ok(())) => {}
            Ok(Err(errors)) => report.diagnostics.extend(errors),
            Err(failure) => {
                report.diagnostics.extend_from_slice(failure.diagnostics());
                is_done = false;
            }
        }
    }
    if !is_done
        || report
            .diagnostics
            .iter()
            .any(|diagnostic| diagnostic.code() == "limit")
    {
        return Err(report.diagnostics.into());
    }
    let is_clean = !report.diagnostics.iter().any(Diagnostic::is_error);
    match args.format {
        Format::Json if is_clean || args.check || args.write => context.write_json(&report)?,
        Format::Text if is_clean && !args.check && !args.write => {
            context.report(&report.diagnostics);
            context.write(|output| {
                report
                    .files
                    .iter()
                    .try_for_each(|laid| output.write_all(laid.text.as_bytes()))
            })?;
        }
        _ => context.report_failure(&report.diagnostics),
    }
    Ok(is_clean.into())
}

fn lay_out(
    args: &Args,
    parser: &Parser,
    path: &Path,
    context: &Context,
    report: &mut Report,
) -> Result<Reading<()>, Failure> {
    let format = |sources: &[Source]| Ok((sources[0].clone(), parser.format(&sources[0])?));
    let (source, formatted) = match args.options.read(context, &[path.to_owned()], format)? {
        Ok(both) => both,
        Err(errors) => return Ok(Err(errors)),
    };
    let in_place = with_line_ends_of(source.text(), &formatted.text);
    let changed = in_place != source.text();
    if changed && args.check {
        report
            .diagnostics
            .push(first_difference(&source, &in_place));
    }
    if changed && args.write {
        let mut output = Output::file(path)?;
        output
            .write_all(in_place.as_bytes())
            .and_then(|()| output.finish())?;
    }
    // Formatting is the cure for tabs.
    report.diagnostics.extend(
        formatted
            .warnings
            .into_iter()
            .filter(|warning| warning.code() != "tab"),
    );
    report.files.push(Laid {
        file: source.name().to_owned(),
        changed,
        text: formatted.text,
    });
    Ok(Ok(()))
}

/// A file that has CRLF throughout keeps it.
fn with_line_ends_of(original: &str, text: &str) -> String {
    let lines = original.matches('\n').count();
    if lines > 0 && lines == original.matches("\r\n").count() {
        text.replace("\r\n", "\n").replace('\n', "\r\n")
    } else {
        text.to_owned()
    }
}

fn first_difference(source: &Source, canonical: &str) -> Diagnostic {
    let same = source
        .text()
        .bytes()
        .zip(canonical.bytes())
        .take_while(|(old, new)| old == new)
        .count();
    Diagnostic::error(
        "not-formatted",
        format!("{} is not formatted", source.name()),
    )
    .at(source, Span::at(same), "the first difference")
    .with_help("format it with --write")
}
