//! `abnf diff`: what changed in the language.

use std::io::Write;
use std::path::PathBuf;

use clap::ValueEnum;
use normative_abnf::Diagnostic;
use normative_analysis::diff::{self, Change, Obstacle, Options, Report, Verdict};

use crate::context::Context;
use crate::files;
use crate::grammar::LoadArgs;
use crate::outcome::Outcome;

#[derive(clap::Args)]
#[command(after_help = "\
Exit status: 0 if the requirement is proved, 1 if it fails or is undecided.

Examples:
  normative abnf diff @cddl-rfc8610 @cddl
  normative abnf diff old.abnf new.abnf --rule URI --require no-loss
  normative abnf diff rfc7230.txt rfc9110.xml --format html -o changes.html")]
pub(crate) struct Args {
    /// The earlier grammar: an ABNF file, a document that contains ABNF, or a built-in name
    old: PathBuf,
    /// The later grammar
    new: PathBuf,
    /// The start rule [default: the first rule of OLD]
    #[arg(long, value_name = "NAME")]
    rule: Option<String>,
    /// What must be proved of the start rule for exit status 0
    #[arg(long, value_enum, value_name = "WHAT", default_value_t)]
    require: Requirement,
    /// Require it also of every rule that both grammars have
    #[arg(long)]
    all_rules: bool,
    /// How to print the report
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    load: LoadArgs,
    /// Most steps of proof and search; what is undecided by then is reported as unknown
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = Options::DEFAULT_MAX_STEPS)]
    max_steps: u64,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Requirement {
    /// Nothing is lost or gained
    #[default]
    Same,
    /// NEW accepts all that OLD does
    NoLoss,
    /// OLD accepts all that NEW does
    NoGain,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    Html,
}

pub(crate) fn run(args: Args, context: &Context) -> Outcome {
    if files::is_standard(&args.old) && files::is_standard(&args.new) {
        return Err(Diagnostic::error("usage", "only one grammar can be standard input").into());
    }
    let old = args.load.load(context, &args.old)?;
    let new = args.load.load(context, &args.new)?;
    let mut options = Options::default();
    options.rule = args.rule;
    options.max_steps = args.max_steps;
    options.limits = context.limits;
    context.progress.set("comparing");
    let report = diff::compare(&old, &new, &options)?;
    match args.format {
        Format::Text => context.write(|output| write!(output, "{report}"))?,
        Format::Json => context.write_json(&report)?,
        Format::Html => context.write(|output| output.write_all(report.html().as_bytes()))?,
    }
    let required = required(&report, args.require, args.all_rules);
    if required
        .iter()
        .any(|verdict| matches!(verdict, Verdict::Unknown(Obstacle::StepLimit { .. })))
    {
        let message = format!(
            "not everything was decided within the limit of {} steps",
            args.max_steps
        );
        context
            .report(&[Diagnostic::note("step-limit", message)
                .with_help("a higher --max-steps may decide it")]);
    }
    Ok(required
        .iter()
        .all(|&verdict| *verdict == Verdict::None)
        .into())
}

/// The verdicts that must all be `none`.
fn required(report: &Report, requirement: Requirement, all_rules: bool) -> Vec<&Verdict> {
    let shared = report
        .rules
        .iter()
        .filter(|rule| all_rules && !matches!(rule.change, Change::Added | Change::Removed));
    let pairs = shared
        .map(|rule| (&rule.lost, &rule.gained))
        .chain([(&report.lost, &report.gained)]);
    pairs
        .flat_map(|(lost, gained)| match requirement {
            Requirement::Same => vec![lost, gained],
            Requirement::NoLoss => vec![lost],
            Requirement::NoGain => vec![gained],
        })
        .collect()
}
