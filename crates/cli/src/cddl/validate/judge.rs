//! Reads one instance, validates it, and says where in the file each fault is.

use std::cell::LazyCell;
use std::path::Path;
use std::sync::OnceLock;

use normative_abnf::suggest::pasted_character;
use normative_abnf::{Diagnostic, Source, Span};
use normative_cbor::{Document, ErrorKind, Options, Sequence, SourceMap, hex, json};
use normative_cddl::validate::{Failure, Feature, Validator};
use normative_edn::Encoder;
use serde::Serialize;

use super::form::Form;
use crate::cbor::{Origin, read_hex};
use crate::cddl::compile::past_limit;
use crate::context::Context;
use crate::files::{self, InputFile};

pub(super) struct Judge<'a> {
    pub(super) context: &'a Context,
    validator: &'a Validator,
    pub(super) options: Options,
    from: Option<Form>,
    encoder: OnceLock<Encoder>,
}

/// The outcome for one instance.
#[derive(Default, Serialize)]
pub(super) struct Judged {
    pub(super) input: String,
    /// Its number in a series, from 1; for JSON Lines, its line.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) item: Option<usize>,
    /// `None` if it could not be read, or passed a limit.
    pub(super) valid: Option<bool>,
    pub(super) features: Vec<Feature>,
    failures: Vec<PlacedFailure>,
    pub(super) diagnostics: Vec<Diagnostic>,
}

#[derive(Serialize)]
struct PlacedFailure {
    #[serde(flatten)]
    failure: Failure,
    #[serde(flatten)]
    position: Option<normative_abnf::Position>,
    /// In the CBOR bytes, where the file has such.
    #[serde(skip_serializing_if = "Option::is_none")]
    offset: Option<usize>,
}

/// What the offsets of some CBOR stand for.
#[derive(Clone, Copy)]
pub(super) enum Places<'a> {
    Binary,
    Hex(&'a Source),
    /// JSON or EDN. The map is made only if a fault needs it.
    Text(&'a dyn Fn(usize) -> (Source, Span)),
}

/// Takes the outcome for each instance of a file.
pub(super) type Sink<'s> = &'s mut dyn FnMut(Judged);

impl Judged {
    /// Input that could not be validated: it is invalid, unless the job could not be done.
    pub(super) fn refused(input: &str, item: Option<usize>, fault: Diagnostic) -> Self {
        let valid = (!matches!(fault.code(), "limit" | "io" | "ambiguous")).then_some(false);
        Self {
            input: input.into(),
            item,
            valid,
            diagnostics: vec![fault],
            ..Self::default()
        }
    }
}

impl<'a> Judge<'a> {
    pub(super) fn new(
        context: &'a Context,
        validator: &'a Validator,
        options: Options,
        from: Option<Form>,
    ) -> Self {
        Self {
            context,
            validator,
            options,
            from,
            encoder: OnceLock::new(),
        }
    }

    pub(super) fn form(&self, path: &Path) -> Option<Form> {
        self.from.or_else(|| Form::of_name(path))
    }

    /// Judges a file that holds one instance.
    pub(super) fn file(&self, path: &Path) -> Judged {
        let mut only = Judged::default();
        let read = self.context.read(path);
        match read.and_then(|file| {
            self.content(file, self.form(path), false, &mut |judged| only = judged)
        }) {
            Ok(()) => only,
            Err(fault) => Judged::refused(&files::name(path), None, fault),
        }
    }

    /// Judges a file that is in memory. An error is about the file as a whole.
    pub(super) fn content(
        &self,
        file: InputFile,
        form: Option<Form>,
        is_series: bool,
        sink: Sink<'_>,
    ) -> Result<(), Diagnostic> {
        let InputFile { name, bytes } = file;
        let form = form.map_or_else(|| Form::of_content(&name, &bytes, is_series), Ok)?;
        if form == Form::Cbor {
            let origin = Origin::Binary {
                name: &name,
                bytes: &bytes,
            };
            let judged = self.items(&name, &bytes, Places::Binary, is_series, sink);
            return judged
                .map_err(|error| advise(origin.fault(&error), &error, form.doubt(&bytes)));
        }
        let doubt = str::from_utf8(&bytes)
            .err()
            .and_then(|_| form.doubt(&bytes));
        let source =
            Source::decode(&name, bytes).map_err(|fault| fault.with_optional_help(doubt))?;
        match form {
            Form::Hex => {
                let judged = self.items(
                    &name,
                    &read_hex(&source)?,
                    Places::Hex(&source),
                    is_series,
                    sink,
                );
                judged.map_err(|error| advise(Origin::Hex(&source).fault(&error), &error, None))
            }
            Form::Edn => self.edn(&source, is_series, sink),
            _ if is_series => self.lines(&name, source.text().as_bytes(), sink),
            _ => {
                sink(self.json(&name, None, source.text().as_bytes(), &|| source.clone()));
                Ok(())
            }
        }
    }

    fn items(
        &self,
        name: &str,
        bytes: &[u8],
        places: Places<'_>,
        is_series: bool,
        sink: Sink<'_>,
    ) -> Result<(), normative_cbor::Error> {
        if !is_series {
            sink(self.document(
                name,
                None,
                &Document::parse_with(bytes, &self.options)?,
                0,
                places,
            ));
            return Ok(());
        }
        let mut start = 0;
        for (number, document) in (1..).zip(Sequence::new(bytes, &self.options)) {
            let document = document?;
            sink(self.document(name, Some(number), &document, start, places));
            start += document.bytes().len();
        }
        Ok(())
    }

    fn edn(&self, source: &Source, is_series: bool, sink: Sink<'_>) -> Result<(), Diagnostic> {
        let encoder = self.encoder.get_or_init(|| {
            Encoder::new()
                .options(self.options)
                .limits(self.context.limits)
        });
        let mut encoded = encoder
            .encode(source)
            .map_err(|error| error.diagnostic().clone())?;
        let map = LazyCell::new(|| encoder.source_map(source).unwrap_or_default());
        let place = |offset| (source.clone(), span(&map, offset));
        let mut with_warnings = |mut judged: Judged| {
            judged.diagnostics.append(&mut encoded.warnings);
            sink(judged);
        };
        let judged = self.items(
            source.name(),
            &encoded.bytes,
            Places::Text(&place),
            is_series,
            &mut with_warnings,
        );
        judged.map_err(|error| {
            let message = match error.kind() {
                ErrorKind::TrailingBytes => "a second item follows the first".into(),
                kind => kind.to_string(),
            };
            let fault = Diagnostic::error(
                if error.is_limit() {
                    "limit"
                } else {
                    "malformed"
                },
                message,
            );
            advise(
                fault.at(source, span(&map, error.offset()), ""),
                &error,
                None,
            )
        })
    }

    /// Judges one JSON text, which `source` gives for messages.
    pub(super) fn json(
        &self,
        name: &str,
        item: Option<usize>,
        text: &[u8],
        source: &dyn Fn() -> Source,
    ) -> Judged {
        match json::read(text, &self.options) {
            Ok(document) => {
                let located = LazyCell::new(|| {
                    (
                        source(),
                        json::source_map(text, &self.options).unwrap_or_default(),
                    )
                });
                let place = |offset| (located.0.clone(), span(&located.1, offset));
                let mut judged = self.document(name, item, &document, 0, Places::Text(&place));
                for position in judged.failures.iter_mut().flat_map(|it| &mut it.position) {
                    position.line = item.unwrap_or(position.line);
                }
                judged
            }
            Err(error) => {
                let doubt = Form::Json.doubt(text).filter(|_| item.is_none());
                Judged::refused(
                    name,
                    item,
                    json_fault(&source(), &error).with_optional_help(doubt),
                )
            }
        }
    }

    /// Validates an item that begins at the offset `start` of the file's CBOR.
    pub(super) fn document(
        &self,
        name: &str,
        item: Option<usize>,
        document: &Document<'_>,
        start: usize,
        places: Places<'_>,
    ) -> Judged {
        let report = match self.validator.validate(document.root()) {
            Ok(report) => report,
            Err(limit) => return Judged::refused(name, item, past_limit(name, &limit)),
        };
        let (valid, features) = (Some(report.is_valid()), report.features().to_vec());
        let mut judged = Judged {
            input: name.into(),
            item,
            valid,
            features,
            ..Judged::default()
        };
        for failure in report.failures() {
            let offset = start + failure.offset;
            let place = match places {
                Places::Binary => None,
                Places::Hex(source) => {
                    let digits = hex::locate(source.text(), offset);
                    Some((source.clone(), Span::new(digits, digits + 2)))
                }
                Places::Text(place) => Some(place(offset)),
            };
            judged.diagnostics.push(match &place {
                Some((source, span)) => failure.diagnostic(None).at(source, *span, ""),
                None => failure.diagnostic(Some(&format!("{name}: byte {offset}"))),
            });
            judged.failures.push(PlacedFailure {
                failure: failure.clone(),
                position: place.map(|(source, span)| source.position(span.start)),
                offset: (!matches!(places, Places::Text(_))).then_some(offset),
            });
        }
        judged
    }
}

fn span(map: &SourceMap, offset: usize) -> Span {
    map.span(offset).map(Span::from).unwrap_or_default()
}

fn advise(fault: Diagnostic, error: &normative_cbor::Error, doubt: Option<&str>) -> Diagnostic {
    let is_series = *error.kind() == ErrorKind::TrailingBytes;
    fault.with_optional_help(
        doubt.or(is_series.then_some("--seq validates each item of a sequence")),
    )
}

fn json_fault(source: &Source, error: &normative_cbor::Error) -> Diagnostic {
    let found = source
        .text()
        .get(error.offset()..)
        .and_then(|rest| rest.chars().next());
    let span = Span::new(
        error.offset(),
        error.offset() + found.map_or(0, char::len_utf8),
    );
    let (code, help) = match error.kind() {
        _ if error.is_limit() => ("limit", crate::cbor::raise(error).map(Into::into)),
        ErrorKind::DuplicateKey { .. } => ("duplicate-key", None),
        ErrorKind::NotUtf8 => (
            "encoding",
            Some("the file may be in a legacy code page; save it as UTF-8".into()),
        ),
        _ => (
            "malformed",
            found
                .and_then(pasted_character)
                .or(json_slip(source.text(), error.offset()).map(Into::into)),
        ),
    };
    let fault = Diagnostic::error(code, error.kind().to_string())
        .at(source, span, "")
        .with_optional_help(help);
    match *error.kind() {
        ErrorKind::DuplicateKey { first } => fault.also(source, Span::at(first), "first used here"),
        _ => fault,
    }
}

/// The usual reason why a text stops being JSON at `offset`.
fn json_slip(text: &str, offset: usize) -> Option<&'static str> {
    let (before, rest) = text.split_at_checked(offset)?;
    let starts = |any: &[&str]| any.iter().any(|start| rest.starts_with(start));
    if starts(&["```"]) {
        Some("this is the fence of a Markdown code block; delete it")
    } else if starts(&["//", "/*", "#"]) {
        Some("JSON has no comments; --from edn allows them")
    } else if starts(&["NaN", "Infinity", "-Infinity"]) {
        Some("JSON has no NaN or Infinity; --from edn allows them")
    } else if before.ends_with('\r') && !text.contains('\n') {
        Some("the lines end in a carriage return alone; JSON Lines needs line feeds")
    } else if rest.is_empty() && matches!(text, "[" | "{") {
        Some(
            "JSON Lines has one whole value on each line; read one JSON text with --from json, without --seq",
        )
    } else {
        None
    }
}
