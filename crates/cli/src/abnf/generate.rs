//! `abnf generate`: strings of a grammar's language, or just outside it.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use normative_abnf::{Diagnostic, Source, escape_controls};
use normative_analysis::generate::{GenerateError, Generator, Options};
use serde::Serializer;

use crate::context::{Context, Format};
use crate::grammar::LoadArgs;
use crate::outcome::{Failure, Outcome, Verdict};
use crate::output::Output;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  normative abnf generate uri.abnf --count 5 --seed 42
  normative abnf generate @cddl --cover --out-dir models
  normative abnf generate uri.abnf --rule IPv4address --invalid")]
pub(crate) struct Args {
    /// An ABNF file, a document that contains ABNF, or a built-in name such as @cddl
    grammar: PathBuf,
    /// The start rule [default: the first rule]
    #[arg(long, value_name = "NAME")]
    rule: Option<String>,
    /// How many strings
    #[arg(
        short = 'n',
        long,
        value_name = "N",
        default_value_t = 10,
        conflicts_with = "cover"
    )]
    count: usize,
    /// The same seed gives the same strings
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Give a small set that takes every alternative, range end and repetition bound
    #[arg(long, conflicts_with = "invalid")]
    cover: bool,
    /// Give near misses: rejected strings that are one edit away from accepted ones
    #[arg(long)]
    invalid: bool,
    /// How many characters longer than necessary a string may be
    #[arg(long, value_name = "N", default_value_t = Options::default().size)]
    size: u64,
    /// Generate octets, not the characters of UTF-8 text
    #[arg(long)]
    bytes: bool,
    /// Text has one string a line; JSON is an array of strings
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Write each string, exactly, to a numbered file in this folder
    #[arg(long, value_name = "DIR", conflicts_with_all = ["format", "output"])]
    out_dir: Option<PathBuf>,
    #[command(flatten)]
    load: LoadArgs,
    /// Most characters in one string
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = Options::default().max_length)]
    max_length: u64,
    /// Most steps spent on a covering set, or on near misses, of which each earns some back
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = Options::default().max_steps)]
    max_steps: u64,
}

pub(crate) fn run(args: Args, context: &Context) -> Outcome {
    let grammar = args.load.load(context, &args.grammar)?;
    let rule = grammar.start_rule(args.rule.as_deref())?.name();
    let mut options = Options::default();
    (options.size, options.octets, options.matcher_limits) =
        (args.size, args.bytes, context.limits);
    (options.max_length, options.max_steps) = (args.max_length, args.max_steps);
    let generator = Generator::with_options(&grammar, rule, options.clone()).map_err(failure)?;
    let samples: Box<dyn Iterator<Item = String>> = if args.cover {
        Box::new(cover(&generator, context)?.into_iter())
    } else if args.invalid {
        Box::new(near_misses(&generator, &args, context)?.into_iter())
    } else {
        Box::new(generator.samples(args.seed).take(args.count))
    };
    match (&args.out_dir, args.format) {
        (Some(folder), _) => write_files(samples, folder, &options)?,
        (None, Format::Text) => write_lines(samples, &options, context)?,
        (None, Format::Json) => context.write(|output| {
            serde_json::Serializer::pretty(&mut *output).collect_seq(samples)?;
            writeln!(output)
        })?,
    }
    Ok(Verdict::Yes)
}

fn cover(generator: &Generator, context: &Context) -> Result<Vec<String>, Failure> {
    let cover = generator.cover().map_err(failure)?;
    if !cover.skipped.is_empty() {
        let total = cover.covered + cover.skipped.len();
        let message = format!(
            "the length limit leaves {} of {total} alternatives and bounds untaken",
            cover.skipped.len()
        );
        let warning = Diagnostic::warning("not-covered", message)
            .with_help("raise the limit with --max-length");
        context.report(&[cover
            .skipped
            .iter()
            .take(10)
            .fold(warning, |warning, part| warning.with_note(part.to_string()))]);
    }
    Ok(cover.samples)
}

fn near_misses(
    generator: &Generator,
    args: &Args,
    context: &Context,
) -> Result<Vec<String>, Failure> {
    let misses = generator
        .near_misses(args.seed)
        .map_err(failure)?
        .take(args.count);
    let found: Vec<String> = misses
        .map(|miss| Ok(miss?.text))
        .collect::<Result<_, _>>()
        .map_err(failure)?;
    if found.is_empty() && args.count > 0 {
        return Err(Diagnostic::error(
            "no-near-miss",
            "found no near miss: the rule accepted every edit",
        )
        .into());
    }
    if found.len() < args.count {
        context.report(&[Diagnostic::warning(
            "few-near-misses",
            format!("found only {} distinct near misses", found.len()),
        )]);
    }
    Ok(found)
}

fn write_lines(
    samples: impl Iterator<Item = String>,
    options: &Options,
    context: &Context,
) -> Result<(), Failure> {
    let (mut count, mut has_breaks) = (0u64, false);
    context.write(|output| {
        for sample in samples {
            count += 1;
            if context.output_is_terminal() {
                output.write_all(escape_controls(&sample).as_bytes())?;
            } else {
                has_breaks |= sample.contains(['\n', '\r']);
                output.write_all(&options.encode(&sample))?;
            }
            writeln!(output)?;
        }
        Ok(())
    })?;
    if has_breaks && count > 1 {
        let note = Diagnostic::note(
            "line-breaks",
            "some strings have line breaks, so a line is not a string",
        );
        context.report(&[note.with_help("keep them apart with --format json or --out-dir")]);
    }
    Ok(())
}

fn write_files(
    samples: impl Iterator<Item = String>,
    folder: &Path,
    options: &Options,
) -> Result<(), Failure> {
    let unusable = |why: &dyn std::fmt::Display| {
        Diagnostic::error("io", format!("cannot write to {}: {why}", folder.display()))
    };
    std::fs::create_dir_all(folder).map_err(|error| unusable(&error))?;
    // Files of an earlier run would be overwritten, or mixed with these.
    if folder
        .read_dir()
        .map_err(|error: io::Error| unusable(&error))?
        .next()
        .is_some()
    {
        return Err(unusable(&"the folder is not empty").into());
    }
    for (number, sample) in (1u64..).zip(samples) {
        let mut file = Output::file(&folder.join(format!("{number:04}.txt")))?;
        file.write_all(&options.encode(&sample))?;
        file.finish()?;
    }
    Ok(())
}

fn failure(error: GenerateError) -> Failure {
    let help = match error {
        GenerateError::Grammar(error) => return error.into(),
        GenerateError::Match(error) => {
            let fault = error.diagnostic(&Source::new("", ""));
            let unplaced = Diagnostic::error(fault.code(), format!("for a near miss, {error}"));
            return fault
                .help()
                .iter()
                .fold(unplaced, Diagnostic::with_help)
                .into();
        }
        GenerateError::EmptyLanguage(error) => return error.into(),
        GenerateError::TooLong { .. } => "raise the limit with --max-length",
        GenerateError::TooManySteps { .. } => "raise the limit with --max-steps",
        _ => "see the limits in --help",
    };
    Diagnostic::error("limit", error.to_string())
        .with_help(help)
        .into()
}
