//! `edn decode`.

use std::path::PathBuf;

use clap::ValueEnum;
use normative_abnf::{Diagnostic, Source};
use normative_cbor::{Document, ErrorKind, Item, Sequence, hex};
use normative_edn::{Encoder, NanPayload, Printer};

use super::listing::{Listing, Style};
use super::{Content, Converted, Refusal, Shared};
use crate::cbor::{Origin, read_hex};
use crate::context::Context;
use crate::files::InputFile;
use crate::outcome::Outcome;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  normative edn decode --indent --embedded message.cbor
  echo 'a1 01 9f f5 ff' | normative edn decode --from hex")]
pub(crate) struct Args {
    /// One item or a sequence
    #[arg(default_value = "-")]
    input: PathBuf,
    /// What the input is [default: hex for a .hex or .pretty file, else cbor]
    #[arg(long, value_enum)]
    from: Option<Form>,
    /// What to write
    #[arg(long, value_enum, default_value = "edn")]
    to: Target,
    /// Break long items into lines, indented by 2 spaces a level, or by --indent=N
    #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "2",
          value_parser = clap::value_parser!(u8).range(..=16))]
    indent: Option<u8>,
    /// Escape every character outside ASCII
    #[arg(long)]
    ascii: bool,
    /// Show byte strings that hold CBOR as <<...>>
    #[arg(long)]
    embedded: bool,
    /// Write a NaN with a payload as plain NaN, with its bits in a comment
    #[arg(long)]
    lossy: bool,
    /// Check that this grammar reads the notation back to the same bytes
    #[arg(long, value_name = "GRAMMAR")]
    grammar: Option<PathBuf>,
    #[command(flatten)]
    shared: Shared,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Form {
    /// The bytes
    Cbor,
    /// Hex digits, or an annotated hex dump
    #[value(alias = "pretty")]
    Hex,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Target {
    /// Diagnostic notation
    Edn,
    /// An annotated hex dump
    Pretty,
}

pub(super) fn run(args: &Args, context: &Context) -> Outcome {
    super::conclude(convert(args, context), args.shared.format, context)
}

fn convert(args: &Args, context: &Context) -> Result<Converted, Refusal> {
    let reader = args
        .grammar
        .as_deref()
        .map(|grammar| super::encoder(Some(grammar), &args.shared.load, context))
        .transpose()?;
    let InputFile { name, bytes } = context.read(&args.input)?;
    let extension = args
        .input
        .extension()
        .unwrap_or_default()
        .to_ascii_lowercase();
    if args
        .from
        .map_or(extension == "hex" || extension == "pretty", |from| {
            from == Form::Hex
        })
    {
        let source = Source::decode(name, bytes).map_err(Refusal::Input)?;
        let bytes = read_hex(&source).map_err(Refusal::Input)?;
        let warnings = args.check(&bytes, Origin::Hex(&source), reader)?;
        return Ok(args.listing(bytes, warnings));
    }
    let doubt = args.from.is_none().then(|| kind_of_text(&bytes)).flatten();
    if doubt == Some(Text::Hex) {
        let error = Diagnostic::error(
            "text-input",
            format!("{name} holds hex text, not binary CBOR"),
        );
        return Err(Refusal::Input(error.with_help(
            "--from hex reads it; --from cbor takes the bytes as they are",
        )));
    }
    let doubt = doubt.map(|_| "this looks like text; `edn encode` reads diagnostic notation and JSON, and --from hex reads hex");
    match args.check(
        &bytes,
        Origin::Binary {
            name: &name,
            bytes: &bytes,
        },
        reader,
    ) {
        Err(Refusal::Input(diagnostic)) => {
            Err(Refusal::Input(diagnostic.with_optional_help(doubt)))
        }
        Ok(mut warnings) => {
            let warn = |help| {
                Diagnostic::warning("text-input", format!("{name} was read as binary CBOR"))
                    .with_help(help)
            };
            warnings.extend(doubt.map(warn));
            Ok(args.listing(bytes, warnings))
        }
        Err(failure) => Err(failure),
    }
}

impl Args {
    fn printer(&self) -> Printer {
        Printer::new()
            .indent(self.indent.unwrap_or(0).into())
            .ascii(self.ascii)
            .embedded(self.embedded)
    }

    fn listing(&self, bytes: Vec<u8>, warnings: Vec<Diagnostic>) -> Converted {
        let style = match self.to {
            Target::Edn => Style::Notation(self.printer()),
            Target::Pretty => Style::Dump { ascii: self.ascii },
        };
        Converted {
            output: Content::Listing(Listing {
                bytes,
                options: self.shared.options(),
                style,
            }),
            warnings,
        }
    }

    /// Makes sure that all of the input can be shown, and gives the warnings.
    fn check(
        &self,
        bytes: &[u8],
        origin: Origin<'_>,
        reader: Option<Encoder>,
    ) -> Result<Vec<Diagnostic>, Refusal> {
        let options = self.shared.options();
        let reader = reader.map(|reader| reader.options(options));
        let mut warnings = Vec::from_iter(super::warn_if_empty(origin.name(), bytes));
        warnings.extend(self.warn_if_unused());
        let mut start = 0;
        for document in Sequence::new(bytes, &options) {
            let document = document.map_err(|error| {
                let help = error
                    .is_invalid()
                    .then_some("--allow-invalid shows it all the same");
                Refusal::new(
                    origin.fault(&error).with_optional_help(help),
                    error.is_limit(),
                )
            })?;
            if self.to == Target::Edn {
                self.check_notation(
                    document.root(),
                    start,
                    origin,
                    reader.as_ref(),
                    &mut warnings,
                )?;
            }
            start += document.bytes().len();
        }
        if !self.shared.allow_invalid {
            let fault = Sequence::new(bytes, &options.check_tags(true)).find_map(Result::err);
            warnings.extend(fault.map(|fault| {
                origin.at(fault.offset(), &fault.kind().to_string(), |message| {
                    Diagnostic::warning("tag-content", message)
                })
            }));
        }
        Ok(warnings)
    }

    fn warn_if_unused(&self) -> Option<Diagnostic> {
        let options = [
            ("--indent", self.indent.is_some()),
            ("--embedded", self.embedded),
            ("--grammar", self.grammar.is_some()),
        ];
        let (name, _) = options.iter().find(|(_, given)| *given)?;
        (self.to == Target::Pretty)
            .then(|| Diagnostic::warning("usage", format!("{name} has no effect on a hex dump")))
    }

    /// Makes sure that the EDN of the item at `start` stands for the same bytes.
    fn check_notation(
        &self,
        item: Item<'_>,
        start: usize,
        origin: Origin<'_>,
        reader: Option<&Encoder>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<(), Refusal> {
        let Some(lost) = NanPayload::find(item) else {
            return reader.map_or(Ok(()), |reader| {
                read_back(self.printer().print(item), item, reader)
            });
        };
        let (offset, message) = (start + lost.offset, lost.to_string());
        if !self.lossy {
            let error = origin.at(offset, &message, |message| {
                Diagnostic::error("nan-payload", message)
            });
            return Err(Refusal::Input(error.with_help(
                "--to pretty shows the bytes; --lossy writes NaN, with the bits in a comment",
            )));
        }
        if warnings.is_empty() {
            warnings.push(origin.at(offset, &message, |message| {
                Diagnostic::warning("nan-payload", message)
            }));
        }
        Ok(())
    }
}

/// Makes sure that another edition of the grammar gives `text` the same meaning.
fn read_back(text: String, item: Item<'_>, reader: &Encoder) -> Result<(), Refusal> {
    const MESSAGE: &str =
        "this grammar does not read the notation of the input back to the same bytes";
    match reader.encode(&Source::new("<output>", text)) {
        Err(error) => Err(Refusal::new(
            error.diagnostic().clone().with_note(MESSAGE),
            error.is_limit(),
        )),
        Ok(encoded) if encoded.bytes != item.encoded() => {
            Err(Refusal::Input(Diagnostic::error("no-meaning", MESSAGE)))
        }
        Ok(_) => Ok(()),
    }
}

#[derive(PartialEq)]
enum Text {
    Hex,
    Other,
}

/// Whether the bytes are more likely text than CBOR. Much text is also a well-formed sequence,
/// but hardly any is one item.
fn kind_of_text(bytes: &[u8]) -> Option<Text> {
    const SAMPLE: usize = 1 << 12;
    let source = Source::decode("", bytes[..bytes.len().min(SAMPLE)].to_vec()).ok()?;
    let text = source.text();
    let is_binary = |character: char| character.is_control() && !character.is_whitespace();
    if text.trim().is_empty() || text.contains(is_binary) || Document::parse(bytes).is_ok() {
        return None;
    }
    // The sample may end in the middle of a byte.
    let is_hex = hex::read(text).map_or_else(
        |error| *error.kind() == ErrorKind::OddHex && bytes.len() > SAMPLE,
        |read| !read.is_empty(),
    );
    Some(if is_hex { Text::Hex } else { Text::Other })
}
