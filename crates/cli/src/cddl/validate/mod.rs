//! `cddl validate`: does each instance match the model?

mod form;
mod judge;
mod results;
mod stream;

use std::path::{Path, PathBuf};

use normative_abnf::Diagnostic;
use rayon::prelude::*;

use self::form::Form;
use self::judge::{Judge, Judged};
use self::results::Results;
use super::compile::RuleOptions;
use crate::context::{Context, Format};
use crate::files;
use crate::outcome::Outcome;

/// How many files are judged before their results are written.
const BATCH: usize = 64;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  normative cddl validate examples/sensor.cddl examples/sensor.json examples/sensor.diag
  normative cddl validate model.cddl --rule event --seq --from cbor < events.bin")]
pub(crate) struct Args {
    /// The CDDL model
    model: PathBuf,
    /// Files of CBOR, JSON, diagnostic notation or hex [default: standard input]
    #[arg(value_name = "INSTANCE")]
    instances: Vec<PathBuf>,
    /// What the instances are [default: by extension, or else by content]
    #[arg(long, value_enum)]
    from: Option<Form>,
    /// Take each file as a series of instances: a CBOR or EDN sequence, or JSON Lines
    #[arg(long)]
    seq: bool,
    /// Report only what is not valid
    #[arg(short, long)]
    quiet: bool,
    /// How to print the verdicts
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    options: RuleOptions,
}

pub(crate) fn run(mut args: Args, context: &Context) -> Outcome {
    let paths = files::or_standard(std::mem::take(&mut args.instances));
    if paths
        .iter()
        .chain([&args.model])
        .filter(|path| files::is_standard(path))
        .count()
        > 1
    {
        let error = Diagnostic::error("usage", "standard input can be read only once");
        return Err(error
            .with_help("name the model and the instances: `cddl validate MODEL INSTANCE...`")
            .into());
    }
    let (validator, warnings) = args.options.validator(context, &args.model)?;
    let judge = Judge::new(context, &validator, args.options.data.options(), args.from);
    let mut results = Results::begin(
        context,
        args.format,
        args.quiet,
        validator.rule(),
        &warnings,
    )?;
    let is_series = |path: &Path| args.seq || form::names_series(path, args.from);
    for run in paths.chunk_by(|left, right| !is_series(left) && !is_series(right)) {
        for batch in run.chunks(BATCH) {
            context.progress.set(&files::name(&batch[0]));
            match batch {
                [path] if is_series(path) => {
                    judge.series(path, &mut |item| results.item(&item));
                    results.end_series(&files::name(path));
                }
                [path] => results.file(&judge.file(path)),
                _ => {
                    let judged: Vec<Judged> =
                        batch.par_iter().map(|path| judge.file(path)).collect();
                    judged.iter().for_each(|judged| results.file(judged));
                }
            }
        }
    }
    results.finish()
}
