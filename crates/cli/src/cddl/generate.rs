//! `cddl generate`: random instances of a model.

use std::io::Write;
use std::path::PathBuf;

use clap::ValueEnum;
use normative_abnf::Diagnostic;
use normative_cbor::{Document, hex, json};
use normative_cddl::generate::{GenerateError, Generator, Options};
use normative_edn::Printer;

use super::compile::RuleOptions;
use crate::context::{Context, Format};
use crate::outcome::{Failure, Outcome, Verdict};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  normative cddl generate examples/sensor.cddl --count 3 --seed 7
  normative cddl generate examples/sensor.cddl --to cbor -o sample.cbor")]
pub(crate) struct Args {
    /// The CDDL model
    #[arg(default_value = "-")]
    model: PathBuf,
    /// How many instances to make; several form a sequence
    #[arg(long, value_name = "N", default_value_t = 1)]
    count: usize,
    /// The same seed gives the same instances
    #[arg(long, value_name = "N", default_value_t = Options::default().seed)]
    seed: u64,
    /// What to write
    #[arg(long, value_enum, default_value = "edn")]
    to: Target,
    /// About how many items an instance may have beyond the least it needs
    #[arg(long, value_name = "N", default_value_t = Options::default().size)]
    size: u64,
    /// Break long items of diagnostic notation into indented lines
    #[arg(long)]
    indent: bool,
    /// With json, the result is an array with one string for each instance
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    options: RuleOptions,
    /// Most items and string bytes that an instance may need
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = Options::default().max_size)]
    max_instance_size: u64,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Target {
    /// Diagnostic notation
    Edn,
    /// JSON, one instance a line; only what JSON can hold is made
    Json,
    /// The bytes
    Cbor,
    /// Lower-case hex, one instance a line
    Hex,
    /// An annotated hex dump
    Pretty,
}

pub(crate) fn run(args: &Args, context: &Context) -> Outcome {
    if args.to == Target::Cbor && args.format == Format::Text && context.output_is_terminal() {
        let error = Diagnostic::error("usage", "binary CBOR is not written to a terminal");
        return Err(error
            .with_help("use -o FILE or a pipe, or --to hex or --to pretty")
            .into());
    }
    let (validator, warnings) = args.options.validator(context, &args.model)?;
    context.report(&warnings);
    let mut options = Options::default();
    (options.seed, options.json) = (args.seed, args.to == Target::Json);
    (options.size, options.max_size) = (args.size, args.max_instance_size);
    let instances = Generator::new(&validator, options)
        .map_err(failure)?
        .take(args.count);
    if args.format == Format::Json {
        let texts = instances.map(|instance| args.text(&instance.map_err(failure)?));
        context.write_json(&texts.collect::<Result<Vec<_>, _>>()?)?;
        return Ok(Verdict::Yes);
    }
    let mut output = context.output()?;
    for (number, instance) in (1..).zip(instances) {
        let instance = instance.map_err(failure)?;
        match args.to {
            Target::Cbor => output.write_all(instance.bytes())?,
            Target::Edn if number < args.count => writeln!(output, "{},", args.text(&instance)?)?,
            _ => writeln!(output, "{}", args.text(&instance)?)?,
        }
    }
    output.finish()?;
    Ok(Verdict::Yes)
}

impl Args {
    fn text(&self, instance: &Document<'_>) -> Result<String, Failure> {
        let not_json =
            |error: normative_cbor::Error| Diagnostic::error("not-json", error.to_string());
        Ok(match self.to {
            Target::Edn => Printer::new()
                .indent(2 * usize::from(self.indent))
                .print(instance.root()),
            Target::Json => json::write(instance.root()).map_err(not_json)?.text,
            Target::Cbor | Target::Hex => hex::write(instance.bytes()),
            Target::Pretty => hex::annotate(instance.root()).to_string(),
        })
    }
}

fn failure(error: GenerateError) -> Failure {
    let help = error
        .is_limit()
        .then_some("raise the limit with --max-instance-size");
    error.diagnostic().clone().with_optional_help(help).into()
}
