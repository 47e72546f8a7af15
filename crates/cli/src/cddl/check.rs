//! `cddl check`: all that is wrong with a model.

use std::io::Write;
use std::path::PathBuf;
use std::slice;

use normative_abnf::{Diagnostic, Severity, escape_controls};
use normative_cddl::validate;
use serde::Serialize;

use super::compile::{CompileLimits, with_options};
use super::model::ModelOptions;
use crate::context::{Context, Format};
use crate::files;
use crate::outcome::{Failure, Outcome};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  normative cddl check examples/sensor.cddl")]
pub(crate) struct Args {
    /// The files that make the model together [default: standard input]
    #[arg(value_name = "MODEL")]
    models: Vec<PathBuf>,
    /// Check a fragment: no names are resolved and no directives followed
    #[arg(long)]
    syntax_only: bool,
    /// The form of the result and the diagnostics
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    options: ModelOptions,
    #[command(flatten)]
    limits: CompileLimits,
}

#[derive(Default, Serialize)]
struct Report {
    valid: bool,
    diagnostics: Vec<Diagnostic>,
}

pub(crate) fn run(args: Args, context: &Context) -> Outcome {
    let paths = files::or_standard(args.models);
    let diagnostics = if args.syntax_only {
        check_syntax(&args.options, context, &paths)?
    } else {
        check_model(&args.options, &args.limits, context, &paths)?
    };
    if diagnostics
        .iter()
        .any(|diagnostic| diagnostic.code() == "limit")
    {
        return Err(diagnostics.into());
    }
    let errors = diagnostics
        .iter()
        .filter(|diagnostic| diagnostic.is_error())
        .count();
    let valid = errors == 0;
    match args.format {
        Format::Json => context.write_json(&Report { valid, diagnostics })?,
        Format::Text => {
            context.report(&diagnostics);
            let names: Vec<String> = paths.iter().map(|path| files::name(path)).collect();
            let summary = summary(
                errors,
                diagnostics
                    .iter()
                    .filter(|it| it.severity() == Severity::Warning)
                    .count(),
            );
            context.write(|output| {
                writeln!(output, "{}: {summary}", escape_controls(&names.join(", ")))
            })?;
        }
    }
    Ok(valid.into())
}

fn check_syntax(
    options: &ModelOptions,
    context: &Context,
    paths: &[PathBuf],
) -> Result<Vec<Diagnostic>, Failure> {
    let (parser, mut diagnostics) = (options.syntax.parser(context)?, Vec::new());
    for path in paths {
        let parsed = options
            .syntax
            .read(context, slice::from_ref(path), |sources| {
                parser.parse(&sources[0])
            })?;
        diagnostics.extend(parsed.map_or_else(|errors| errors, |parsed| parsed.warnings));
    }
    Ok(diagnostics)
}

fn check_model(
    options: &ModelOptions,
    limits: &CompileLimits,
    context: &Context,
    paths: &[PathBuf],
) -> Result<Vec<Diagnostic>, Failure> {
    Ok(options.read(context, paths)?.map_or_else(
        |errors| errors,
        |model| {
            let folded = with_options(validate::check(&model, &limits.limits()));
            [model.warnings(), &folded].concat()
        },
    ))
}

fn summary(errors: usize, warnings: usize) -> String {
    let counted =
        |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let verdict = if errors == 0 {
        "ok".to_owned()
    } else {
        counted(errors, "error")
    };
    if warnings == 0 {
        verdict
    } else {
        format!("{verdict}, {}", counted(warnings, "warning"))
    }
}
