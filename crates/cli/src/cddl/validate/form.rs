//! Telling what an instance is written in.

use std::path::Path;

use clap::ValueEnum;
use normative_abnf::{Diagnostic, Source};
use normative_cbor::{Options, Sequence, hex, json};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Form {
    /// Binary CBOR
    Cbor,
    /// One JSON text
    Json,
    /// JSON Lines; implies --seq
    Jsonl,
    /// CBOR diagnostic notation
    #[value(alias = "diag")]
    Edn,
    /// CBOR as hex digits, or as an annotated hex dump
    #[value(alias = "pretty")]
    Hex,
}

fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_ascii_lowercase()
}

/// Whether the file is a series of instances even without `--seq`.
pub(super) fn names_series(path: &Path, from: Option<Form>) -> bool {
    from.or_else(|| Form::of_name(path)) == Some(Form::Jsonl) || extension(path) == "cborseq"
}

impl Form {
    pub(super) fn of_name(path: &Path) -> Option<Self> {
        match extension(path).as_str() {
            "cbor" | "cborseq" => Some(Self::Cbor),
            "json" => Some(Self::Json),
            "jsonl" | "ndjson" => Some(Self::Jsonl),
            "diag" | "edn" => Some(Self::Edn),
            "hex" | "pretty" => Some(Self::Hex),
            _ => None,
        }
    }

    /// The one form that `bytes` can be in. Text that is nothing else is taken for EDN.
    pub(super) fn of_content(
        name: &str,
        bytes: &[u8],
        is_series: bool,
    ) -> Result<Self, Diagnostic> {
        let Some(source) = text(bytes) else {
            return Ok(Self::Cbor);
        };
        let text = source.text();
        let is_cbor = |bytes: &[u8], several: bool| {
            let items: Result<Vec<()>, _> = Sequence::new(bytes, &lenient())
                .map(|item| item.map(drop))
                .collect();
            items.is_ok_and(|items| items.len() == 1 || several && !items.is_empty())
        };
        let first = if is_series {
            text.lines()
                .find(|line| !line.trim().is_empty())
                .unwrap_or("")
        } else {
            text
        };
        let readings = [
            (Self::Cbor, "CBOR", is_cbor(bytes, false)),
            (Self::Json, "JSON", is_json(first.as_bytes())),
            (
                Self::Hex,
                "hex",
                hex::read(text).is_ok_and(|bytes| is_cbor(&bytes, is_series)),
            ),
        ];
        match readings
            .into_iter()
            .filter(|reading| reading.2)
            .collect::<Vec<_>>()[..]
        {
            [] => Ok(Self::Edn),
            [(only, ..)] => Ok(only),
            [(_, one, _), (_, other, _), ..] => {
                let error =
                    Diagnostic::error("ambiguous", format!("{name} could be {one} or {other}"));
                Err(error.with_help("say which with --from, or with the file's extension"))
            }
        }
    }

    /// The form of a stream, if its first bytes leave no doubt.
    pub(super) fn of_start(start: &[u8]) -> Option<Self> {
        match start {
            [0xEF, 0xBB, 0xBF, ..] | [0xFF | 0xFE, ..] => None,
            [0x80..=0xDB, ..] => Some(Self::Cbor),
            [b'{' | b'[' | b'"', ..] => start
                .split(|&byte| byte == b'\n')
                .next()
                .is_some_and(is_json)
                .then_some(Self::Jsonl),
            _ => start
                .contains(&0)
                .then_some(Self::Cbor)
                .filter(|_| text(start).is_none()),
        }
    }

    /// Advice, if `bytes` that were refused in this form seem to be in another.
    pub(super) fn doubt(self, bytes: &[u8]) -> Option<&'static str> {
        const LARGEST: usize = 1 << 20;
        let seems = Self::of_content(
            "",
            Some(bytes).filter(|bytes| bytes.len() <= LARGEST)?,
            false,
        )
        .ok()?;
        match (self, seems) {
            (Self::Cbor, Self::Hex) => Some("this looks like hex text; --from hex reads that"),
            (Self::Cbor, Self::Json) => Some("this looks like JSON; --from json reads that"),
            (Self::Cbor, Self::Edn) if !bytes.is_empty() => {
                Some("this looks like text; --from edn reads diagnostic notation")
            }
            (Self::Json | Self::Edn | Self::Hex, Self::Cbor)
                if normative_cbor::Document::parse(bytes).is_ok() =>
            {
                Some("this looks like binary CBOR; --from cbor reads that")
            }
            (Self::Json, _)
                if bytes
                    .trim_ascii()
                    .split(|&byte| byte == b'\n')
                    .filter(|line| is_json(line))
                    .nth(1)
                    .is_some()
                    && Self::of_start(bytes).is_some() =>
            {
                Some("this looks like JSON Lines; --seq reads that")
            }
            _ => None,
        }
    }
}

/// For telling forms apart, a duplicate key is no objection.
fn lenient() -> Options {
    Options::default().allow_invalid(true)
}

fn is_json(text: &[u8]) -> bool {
    json::read(text, &lenient())
        .err()
        .is_none_or(|error| error.is_limit())
}

fn text(bytes: &[u8]) -> Option<Source> {
    let is_binary = |character: char| character.is_control() && !character.is_whitespace();
    let decode = |bytes: &[u8]| Source::decode("", bytes.to_vec()).ok();
    let is_text = |source: &Source| !source.text().contains(is_binary);
    // A large binary file shows itself at its start, and is then not copied.
    let start = decode(&bytes[..bytes.len().min(4096)]);
    if !start.as_ref().is_none_or(is_text) {
        return None;
    }
    decode(bytes).filter(is_text)
}
