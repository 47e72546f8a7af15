//! Series of instances. CBOR sequences and JSON Lines are read one item at a time.

use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use normative_abnf::{Diagnostic, Source};
use normative_cbor::{SequenceReader, StreamError};

use super::form::Form;
use super::judge::{Judge, Judged, Places, Sink};
use crate::cbor::raise;
use crate::files::{self, InputFile};

const BUFFER: usize = 64 * 1024;

impl Judge<'_> {
    /// Judges each instance in a file. CBOR and EDN end at the first item that cannot be read.
    pub(super) fn series(&self, path: &Path, sink: Sink<'_>) {
        if let Err(fault) = self.stream(path, sink) {
            sink(Judged::refused(&files::name(path), None, fault));
        }
    }

    fn stream(&self, path: &Path, sink: Sink<'_>) -> Result<(), Diagnostic> {
        let (name, unreadable) = (files::name(path), |error| files::unreadable(path, &error));
        let mut reader = BufReader::with_capacity(BUFFER, files::open(path)?);
        let start = reader.fill_buf().map_err(unreadable)?;
        let is_utf16 = matches!(start, [0xFF | 0xFE | 0, ..] | [_, 0, ..]);
        match self.form(path).or_else(|| Form::of_start(start)) {
            Some(Form::Cbor) => self.sequence(path, reader, sink),
            Some(Form::Json | Form::Jsonl) if !is_utf16 => self.lines(&name, reader, sink),
            form => {
                let mut bytes = Vec::new();
                self.capped(reader)
                    .read_to_end(&mut bytes)
                    .map_err(unreadable)?;
                self.check_size(&name, bytes.len())?;
                self.content(InputFile { name, bytes }, form, true, sink)
            }
        }
    }

    fn capped<R: Read>(&self, reader: R) -> std::io::Take<R> {
        reader.take((self.context.limits.input_size as u64).saturating_add(1))
    }

    fn check_size(&self, what: &str, size: usize) -> Result<(), Diagnostic> {
        let limit = self.context.limits.input_size;
        if size <= limit {
            return Ok(());
        }
        let error = Diagnostic::error(
            "limit",
            format!("{what} is larger than the size limit of {limit} bytes"),
        );
        Err(error.with_help("raise the limit with --max-input-size"))
    }

    fn sequence(&self, path: &Path, reader: impl Read, sink: Sink<'_>) -> Result<(), Diagnostic> {
        let name = files::name(path);
        let read = std::cell::Cell::new(0);
        let room = self.context.limits.input_size.saturating_add(BUFFER);
        let mut items = SequenceReader::new(
            Metered {
                reader,
                read: &read,
                room,
            },
            &self.options,
        );
        for number in 1.. {
            let start = items.offset();
            read.set(0);
            match items.next_document() {
                Ok(Some(document)) => {
                    sink(self.document(&name, Some(number), &document, start, Places::Binary))
                }
                Ok(None) => break,
                Err(StreamError::Io(error)) => return Err(files::unreadable(path, &error)),
                Err(StreamError::Cbor(error)) => {
                    self.check_size(&format!("item {number} of {name}"), read.get())?;
                    let code = if error.is_limit() {
                        "limit"
                    } else {
                        "malformed"
                    };
                    let fault = Diagnostic::error(
                        code,
                        format!("{name}: byte {}: {}", error.offset(), error.kind()),
                    );
                    sink(Judged::refused(
                        &name,
                        Some(number),
                        fault.with_optional_help(raise(&error)),
                    ));
                    break;
                }
            }
        }
        Ok(())
    }

    /// Judges each line that is not blank.
    pub(super) fn lines(
        &self,
        name: &str,
        mut reader: impl BufRead,
        sink: Sink<'_>,
    ) -> Result<(), Diagnostic> {
        let mut line = Vec::new();
        for number in 1.. {
            line.clear();
            let read = self.capped(&mut reader).read_until(b'\n', &mut line);
            if read.map_err(|error| files::unreadable(Path::new(name), &error))? == 0 {
                break;
            }
            if line.len() > self.context.limits.input_size {
                return self.check_size(&format!("line {number} of {name}"), line.len());
            }
            let text = line
                .strip_prefix(b"\xEF\xBB\xBF")
                .unwrap_or(&line)
                .trim_ascii_end();
            if !text.is_empty() {
                sink(self.json(name, Some(number), text, &|| {
                    Source::from_line(name, String::from_utf8_lossy(text), number)
                }));
            }
        }
        Ok(())
    }
}

/// Ends a stream early once one item has taken too much of it.
struct Metered<'m, R> {
    reader: R,
    read: &'m std::cell::Cell<usize>,
    room: usize,
}

impl<R: Read> Read for Metered<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let allowed = buffer.len().min(self.room - self.read.get());
        let count = self.reader.read(&mut buffer[..allowed])?;
        self.read.set(self.read.get() + count);
        Ok(count)
    }
}
