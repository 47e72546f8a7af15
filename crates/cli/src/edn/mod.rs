//! The `edn` commands.

mod decode;
mod encode;
mod listing;

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::{Args, Subcommand};
use normative_abnf::Diagnostic;
use normative_cbor::Options;
use normative_edn::Encoder;
use serde::{Serialize, Serializer};

use crate::cbor::DataLimits;
use crate::context::{Context, Format};
use crate::grammar::LoadArgs;
use crate::outcome::{Failure, Outcome, Verdict};
use listing::Listing;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Turn diagnostic notation into CBOR
    Encode(encode::Args),
    /// Show CBOR in diagnostic notation, or as an annotated hex dump
    Decode(decode::Args),
    /// List what a grammar allows that EDN has no meaning for
    Audit(AuditArgs),
}

#[derive(Args)]
#[command(after_help = "Example:\n  normative edn audit next-draft.abnf")]
pub(crate) struct AuditArgs {
    /// An edition of the EDN grammar: an ABNF file, a document that contains ABNF, or @edn
    #[arg(value_name = "GRAMMAR", required_unless_present = "grammar")]
    edition: Option<PathBuf>,
    /// The same, as an option
    #[arg(long, value_name = "GRAMMAR", conflicts_with = "edition")]
    grammar: Option<PathBuf>,
    #[command(flatten)]
    load: LoadArgs,
    /// The form of the report
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

/// The options that `encode` and `decode` share.
#[derive(Args)]
struct Shared {
    /// Allow well-formed CBOR that is not valid, such as duplicate keys or text that is not UTF-8
    #[arg(long)]
    allow_invalid: bool,
    #[command(flatten)]
    load: LoadArgs,
    /// With json, the result and any messages are one JSON object
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    limits: DataLimits,
}

impl Shared {
    fn options(&self) -> Options {
        self.limits.options().allow_invalid(self.allow_invalid)
    }
}

impl Command {
    pub(crate) fn run(self, context: &Context) -> Outcome {
        match self {
            Self::Encode(args) => encode::run(&args, context),
            Self::Decode(args) => decode::run(&args, context),
            Self::Audit(args) => {
                let grammar = args.edition.or(args.grammar);
                let audit = encoder(grammar.as_deref(), &args.load, context)?.audit();
                crate::audit::report(&audit, args.format, context)
            }
        }
    }
}

/// An encoder for `grammar`, or else for the built-in grammar with any `--with` additions.
fn encoder(grammar: Option<&Path>, load: &LoadArgs, context: &Context) -> Result<Encoder, Failure> {
    let encoder = if grammar.is_none() && load.others(context)?.is_empty() {
        Encoder::new()
    } else {
        let grammar = load.load(context, grammar.unwrap_or(Path::new("@edn")))?;
        Encoder::with_grammar(&grammar).map_err(|error| error.diagnostic().clone())?
    };
    Ok(encoder.limits(context.limits))
}

/// Why a conversion gave no result.
enum Refusal {
    /// The input is at fault.
    Input(Diagnostic),
    Job(Failure),
}

impl Refusal {
    fn new(diagnostic: Diagnostic, is_limit: bool) -> Self {
        if is_limit {
            Self::Job(diagnostic.into())
        } else {
            Self::Input(diagnostic)
        }
    }
}

impl<T: Into<Failure>> From<T> for Refusal {
    fn from(failure: T) -> Self {
        Self::Job(failure.into())
    }
}

/// An empty sequence is correct, but more often it is what a failed export leaves.
fn warn_if_empty(name: &str, cbor: &[u8]) -> Option<Diagnostic> {
    cbor.is_empty()
        .then(|| Diagnostic::warning("empty-input", format!("{name} holds no data item")))
}

/// The result of `encode` or `decode`.
struct Converted {
    output: Content,
    warnings: Vec<Diagnostic>,
}

enum Content {
    Bytes(Vec<u8>),
    Listing(Listing),
}

/// As text, without a final line end.
impl Serialize for Content {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Bytes(bytes) => {
                serializer.serialize_str(String::from_utf8_lossy(bytes).trim_end())
            }
            Self::Listing(listing) => serializer.collect_str(listing),
        }
    }
}

#[derive(Serialize)]
struct Report<'a> {
    output: &'a Content,
    diagnostics: &'a [Diagnostic],
}

/// Nothing is written unless the whole input can be converted.
fn conclude(result: Result<Converted, Refusal>, format: Format, context: &Context) -> Outcome {
    match result {
        Ok(Converted { output, warnings }) if format == Format::Json => {
            context.write_json(&Report {
                output: &output,
                diagnostics: &warnings,
            })?;
        }
        Ok(Converted { output, warnings }) => {
            context.report(&warnings);
            context.write(|sink| match &output {
                Content::Bytes(bytes) => sink.write_all(bytes),
                Content::Listing(listing) if listing.bytes.is_empty() => Ok(()),
                Content::Listing(listing) => writeln!(sink, "{listing}"),
            })?;
        }
        Err(Refusal::Input(diagnostic)) => {
            context.report_failure(&[diagnostic]);
            return Ok(Verdict::No);
        }
        Err(Refusal::Job(failure)) => return Err(failure),
    }
    Ok(Verdict::Yes)
}
