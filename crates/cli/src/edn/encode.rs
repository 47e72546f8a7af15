//! `edn encode`.

use std::path::PathBuf;

use clap::ValueEnum;
use normative_abnf::{Diagnostic, Source, Span};
use normative_cbor::{Document, Options, Sequence, hex, json};
use normative_edn::{Encoded, Encoder};

use super::listing::{Listing, Style};
use super::{Content, Converted, Refusal, Shared};
use crate::context::{Context, Format};
use crate::outcome::{Failure, Outcome};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  normative edn encode report.diag -o report.cbor
  echo \"[1, h'ff', DT'2026-03-01T06:30:00Z']\" | normative edn encode --to hex")]
pub(crate) struct Args {
    /// One item or a sequence, in diagnostic notation
    #[arg(default_value = "-")]
    input: PathBuf,
    /// What to write [default: cbor; on a terminal, pretty]
    #[arg(long, value_enum)]
    to: Option<Target>,
    /// Encode `...` as tag 888
    #[arg(long)]
    ellipsis: bool,
    /// Encode literals of unknown extensions as tag 999
    #[arg(long)]
    unresolved: bool,
    /// Enable only these extensions [default: h,b64,dt,ip,hash,cri]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    extensions: Option<Vec<String>>,
    /// Parse with this grammar instead of draft -22's
    #[arg(long, value_name = "GRAMMAR")]
    grammar: Option<PathBuf>,
    #[command(flatten)]
    shared: Shared,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Target {
    /// The bytes
    Cbor,
    /// One line of lower-case hex
    Hex,
    /// An annotated hex dump
    Pretty,
    /// JSON, one line an item
    Json,
}

pub(super) fn run(args: &Args, context: &Context) -> Outcome {
    super::conclude(convert(args, context), args.shared.format, context)
}

fn convert(args: &Args, context: &Context) -> Result<Converted, Refusal> {
    let target = args.target(context)?;
    let options = args.shared.options();
    let encoder = args.encoder(context)?.options(options);
    let file = context.read(&args.input)?;
    let advice = is_binary_cbor(&file.bytes)
        .then_some("this looks like binary CBOR; `edn decode` reads that");
    let source = Source::decode(file.name, file.bytes)
        .map_err(|error| Refusal::Input(error.with_optional_help(advice)))?;
    let Encoded {
        bytes,
        mut warnings,
        ..
    } = encoder.encode(&source).map_err(|error| {
        let diagnostic = error.diagnostic().clone();
        let advice = advice.or(option_for(&diagnostic));
        Refusal::new(diagnostic.with_optional_help(advice), error.is_limit())
    })?;
    warnings.extend(super::warn_if_empty(source.name(), &bytes));
    let output = match target {
        Target::Cbor => Content::Bytes(bytes),
        Target::Hex => Content::Bytes((hex::write(&bytes) + "\n").into()),
        Target::Pretty => Content::Listing(Listing {
            bytes,
            options,
            style: Style::Dump { ascii: false },
        }),
        Target::Json => {
            Content::Bytes(to_json(&bytes, &options, &encoder, &source, &mut warnings)?.into())
        }
    };
    Ok(Converted { output, warnings })
}

impl Args {
    fn target(&self, context: &Context) -> Result<Target, Diagnostic> {
        match (self.to, self.shared.format, context.output_is_terminal()) {
            (None | Some(Target::Cbor), Format::Json, _) => Ok(Target::Hex),
            (None, _, true) => Ok(Target::Pretty),
            (Some(Target::Cbor), _, true) => Err(Diagnostic::error(
                "usage",
                "binary CBOR is not written to a terminal",
            )
            .with_help("use -o FILE or a pipe, or --to hex or --to pretty")),
            (to, ..) => Ok(to.unwrap_or(Target::Cbor)),
        }
    }

    fn encoder(&self, context: &Context) -> Result<Encoder, Failure> {
        let encoder = super::encoder(self.grammar.as_deref(), &self.shared.load, context)?;
        let encoder = encoder.ellipsis(self.ellipsis).unresolved(self.unresolved);
        let Some(names) = &self.extensions else {
            return Ok(encoder);
        };
        let is_known =
            |name: &str| name.is_empty() || encoder.prefixes().any(|prefix| prefix == name);
        match names.iter().find(|name| !is_known(name)) {
            None => Ok(encoder.only_extensions(names)),
            Some(name) => Err(Diagnostic::error(
                "usage",
                format!("there is no extension `{name}`"),
            )
            .with_help("the extensions are h, b64, dt, ip, hash and cri")
            .into()),
        }
    }
}

/// Names the option that would let the input through.
fn option_for(diagnostic: &Diagnostic) -> Option<&'static str> {
    match diagnostic.code() {
        "ellipsis" => Some("--ellipsis encodes it as tag 888"),
        "unknown-extension" | "disabled-extension" => Some("--unresolved encodes it as tag 999"),
        "duplicate-key" | "invalid-text" => Some("--allow-invalid encodes it all the same"),
        _ => None,
    }
}

/// No UTF-8 text starts with the head of an array or a map, and hardly any is one valid item.
fn is_binary_cbor(bytes: &[u8]) -> bool {
    bytes
        .first()
        .is_some_and(|first| (0x80..0xe0).contains(first))
        && Document::parse(bytes).is_ok()
}

fn to_json(
    bytes: &[u8],
    options: &Options,
    encoder: &Encoder,
    source: &Source,
    warnings: &mut Vec<Diagnostic>,
) -> Result<String, Refusal> {
    let map = std::cell::LazyCell::new(|| encoder.source_map(source).unwrap_or_default());
    let place = |offset| map.span(offset).map(Span::from).unwrap_or_default();
    let (mut text, mut start) = (String::new(), 0);
    for document in Sequence::new(bytes, options).flatten() {
        let json = json::write(document.root()).map_err(|error| {
            Refusal::Input(Diagnostic::error("not-json", error.kind().to_string()).at(
                source,
                place(start + error.offset()),
                "",
            ))
        })?;
        for loss in json.losses {
            if warnings
                .iter()
                .all(|earlier| earlier.message() != loss.description)
            {
                warnings.push(Diagnostic::warning("not-json", loss.description).at(
                    source,
                    place(start + loss.offset),
                    "",
                ));
            }
        }
        text.extend([&json.text, "\n"]);
        start += document.bytes().len();
    }
    Ok(text)
}
