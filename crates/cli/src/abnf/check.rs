//! `abnf check`: the faults of a grammar.

use std::io::Write;
use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use normative_abnf::{Diagnostic, Grammar, Severity, escape_controls};
use normative_analysis::lint::{self, Options, Report};

use crate::context::{Context, Format};
use crate::files;
use crate::grammar::LoadArgs;
use crate::outcome::{Failure, Outcome};

#[derive(clap::Args)]
#[command(after_help = "\
Exit status: 1 if there are errors; warnings are allowed.

Examples:
  normative abnf check @cddl
  normative abnf check uri.abnf --rule URI-reference --allow unused-rule,peg-hazard")]
pub(crate) struct Args {
    /// An ABNF file, a document that contains ABNF, or a built-in name such as @cddl
    #[arg(default_value = "-")]
    grammar: PathBuf,
    /// The start rule [default: the first rule]
    #[arg(long, value_name = "NAME")]
    rule: Option<String>,
    /// Leave out these kinds of warning
    #[arg(long, value_name = "CODES", value_delimiter = ',', value_parser = PossibleValuesParser::new(lint::CODES))]
    allow: Vec<String>,
    /// Exit with status 1 on warnings too
    #[arg(long)]
    deny_warnings: bool,
    /// How to print the findings
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    load: LoadArgs,
    /// Most steps of search for PEG hazards
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = Options::DEFAULT_MAX_STEPS)]
    max_steps: u64,
}

pub(crate) fn run(args: Args, context: &Context) -> Outcome {
    let report = check(&args, context)?;
    let count = |severity| {
        report
            .diagnostics
            .iter()
            .filter(|finding| finding.severity() == severity)
            .count()
    };
    let (errors, warnings) = (count(Severity::Error), count(Severity::Warning));
    match args.format {
        Format::Json => context.write_json(&report)?,
        Format::Text => {
            context.report(&report.diagnostics);
            let name = files::name(&args.grammar);
            let (errors, warnings) = (counted(errors, "error"), counted(warnings, "warning"));
            context.write(|output| {
                writeln!(output, "{}: {errors}, {warnings}", escape_controls(&name))
            })?;
        }
    }
    Ok((errors == 0 && (warnings == 0 || !args.deny_warnings)).into())
}

/// Here the grammar is the input under test, so its not loading is a finding and not a failure.
fn check(args: &Args, context: &Context) -> Result<Report, Failure> {
    let prevents_check = |fault: &Diagnostic| {
        matches!(
            fault.code(),
            "io" | "usage" | "limit" | "unknown-rule" | "no-block"
        )
    };
    let mut options = Options::default();
    options.rule.clone_from(&args.rule);
    options.allow.clone_from(&args.allow);
    options.max_steps = args.max_steps;
    options.limits = context.limits;
    context.progress.set("checking");
    let others = args.load.others(context)?;
    others
        .iter()
        .try_for_each(|other| Grammar::load(other).map(drop))?;
    let checked = args
        .load
        .source(context, &args.grammar)
        .and_then(|source| Ok(lint::check_source(&source, &others, &options)?));
    match checked {
        Err(failure) if !failure.diagnostics().iter().any(prevents_check) => {
            let mut report = Report::default();
            report.diagnostics = failure.diagnostics().to_vec();
            Ok(report)
        }
        outcome => outcome,
    }
}

fn counted(count: usize, noun: &str) -> String {
    match count {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    }
}
