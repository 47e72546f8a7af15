//! Transcodes JSON to CBOR.

use jiter::{Jiter, JiterError, JiterErrorType, JsonErrorType, Peek};

use super::number::Numbers;
use crate::{Document, Error, ErrorKind, Head, Major, Options, Pending, SourceMap, Writer};

/// The most digits that the JSON parser takes before a decimal point.
const PARSER_DIGITS: usize = 4300;

/// Reads one JSON text in UTF-8. A byte-order mark is skipped; error offsets are into `text`.
///
/// A number whose exact decimal value is integral (`10`, `1e1`, `10.0`, `-0`) becomes an integer,
/// or a bignum beyond 64 bits. Any other becomes the nearest binary64 float, even if that float is
/// whole; [`source_map`] leads back to its digits. A repeated name is an error, or is kept under
/// [`Options::allow_invalid`].
pub fn read(text: &[u8], options: &Options) -> Result<Document<'static>, Error> {
    let bytes = Transcoder::new(text, options, None).run()?.out.into_bytes();
    match Document::parse_with(bytes, options) {
        Ok(document) => Ok(Document {
            from_json: true,
            ..document
        }),
        Err(mut error) => {
            let map = source_map(text, options)?;
            let place =
                |offset: &mut usize| *offset = map.span(*offset).map_or(0, |span| span.start);
            place(&mut error.offset);
            if let ErrorKind::DuplicateKey { first } = &mut error.kind {
                place(first);
            }
            Err(error)
        }
    }
}

/// Reads `text` again, to find the place of each item in the document that [`read`] makes.
pub fn source_map(text: &[u8], options: &Options) -> Result<SourceMap, Error> {
    Ok(Transcoder::new(text, options, Some(SourceMap::default()))
        .run()?
        .map
        .unwrap_or_default())
}

/// An open array or object.
struct Open {
    head: Pending,
    major: Major,
    count: u64,
    offset: usize,
    start: usize,
}

struct Transcoder<'a> {
    text: &'a [u8],
    /// The length of the byte-order mark, which the parser does not see.
    skipped: usize,
    parser: Jiter<'a>,
    out: Writer,
    numbers: Numbers,
    max_depth: usize,
    map: Option<SourceMap>,
}

impl<'a> Transcoder<'a> {
    fn new(text: &'a [u8], options: &Options, map: Option<SourceMap>) -> Self {
        let body = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
        Self {
            text,
            skipped: text.len() - body.len(),
            parser: Jiter::new(body),
            out: Writer::with_capacity(text.len() / 4 * 3),
            numbers: Numbers::new(options.max_digits),
            max_depth: options.max_depth,
            map,
        }
    }

    fn run(mut self) -> Result<Self, Error> {
        let mut open: Vec<Open> = Vec::new();
        let mut next = self.parser.peek().map_err(|error| self.fault(&error))?;
        loop {
            if next == Peek::Array || next == Peek::Object {
                open.push(self.open(next, open.len())?);
            } else {
                self.scalar(next)?;
            }
            next = loop {
                let Some(container) = open.last_mut() else {
                    self.parser.finish().map_err(|error| self.fault(&error))?;
                    return Ok(self);
                };
                if let Some(next) = self.step(container).map_err(|error| self.fault(&error))? {
                    break next;
                }
                if let Some(container) = open.pop() {
                    self.close(container);
                }
            };
        }
    }

    fn open(&mut self, bracket: Peek, depth: usize) -> Result<Open, Error> {
        let (offset, start) = (self.out.position(), self.position());
        if depth >= self.max_depth {
            return Err(Error::new(
                ErrorKind::TooDeep {
                    limit: self.max_depth,
                },
                start,
            ));
        }
        self.record(offset, start);
        let major = if bracket == Peek::Array {
            Major::Array
        } else {
            Major::Map
        };
        Ok(Open {
            head: self.out.begin(),
            major,
            count: 0,
            offset,
            start,
        })
    }

    fn close(&mut self, container: Open) {
        let head = Head::new(container.major, container.count);
        self.out.end(container.head, head);
        if let Some(map) = &mut self.map {
            map.shift(container.offset, head.width.bytes());
        }
        self.record(container.offset, container.start);
    }

    /// Moves to the container's next value, past its name if it has one.
    #[inline]
    fn step(&mut self, container: &mut Open) -> Result<Option<Peek>, JiterError> {
        let first = container.count == 0;
        let next = if container.major == Major::Array {
            if first {
                self.parser.known_array()?
            } else {
                self.parser.array_step()?
            }
        } else {
            let (offset, before) = (self.out.position(), self.position());
            let name = if first {
                self.parser.known_object()?
            } else {
                self.parser.next_key()?
            };
            let Some(name) = name else { return Ok(None) };
            self.out.text(name);
            if self.map.is_some() {
                self.record_name(offset, before);
            }
            Some(self.parser.peek()?)
        };
        container.count += u64::from(next.is_some());
        Ok(next)
    }

    #[inline]
    fn scalar(&mut self, first: Peek) -> Result<(), Error> {
        let (offset, start) = (self.out.position(), self.position());
        let read = match first {
            Peek::String => self.parser.known_str().map(|text| self.out.text(text)),
            Peek::True | Peek::False => self
                .parser
                .known_bool(first)
                .map(|value| self.out.bool(value)),
            Peek::Null => self.parser.known_null().map(|()| self.out.null()),
            _ => match self.parser.known_number_bytes(first) {
                Ok(number) => Ok(self
                    .numbers
                    .write(number, &mut self.out)
                    .map_err(|kind| Error::new(kind, start))?),
                Err(error) => Err(error),
            },
        };
        read.map_err(|error| self.fault(&error))?;
        self.record(offset, start);
        Ok(())
    }

    #[inline]
    fn position(&self) -> usize {
        self.skipped + self.parser.current_index()
    }

    #[inline]
    fn record(&mut self, offset: usize, start: usize) {
        let end = self.position();
        if let Some(map) = &mut self.map {
            map.insert(offset, start..end);
        }
    }

    /// The parser steps over a name together with the punctuation around it.
    fn record_name(&mut self, offset: usize, before: usize) {
        let passed = &self.text[before..self.position()];
        let is_quote = |byte: &u8| *byte == b'"';
        if let (Some(map), Some(first), Some(last)) = (
            &mut self.map,
            passed.iter().position(is_quote),
            passed.iter().rposition(is_quote),
        ) {
            map.insert(offset, before + first..before + last + 1);
        }
    }

    #[cold]
    fn fault(&self, error: &JiterError) -> Error {
        let offset = (self.skipped + error.index).min(self.text.len());
        if let Err(invalid) = str::from_utf8(self.text)
            && invalid.valid_up_to() <= offset
        {
            return Error::new(ErrorKind::NotUtf8, invalid.valid_up_to());
        }
        let kind = match &error.error_type {
            _ if self.text[self.skipped..].trim_ascii().is_empty() => ErrorKind::Empty,
            JiterErrorType::JsonError(JsonErrorType::NumberOutOfRange) => {
                ErrorKind::JsonNumberTooLong {
                    limit: PARSER_DIGITS,
                }
            }
            JiterErrorType::JsonError(cause) => ErrorKind::Json(describe(cause)),
            JiterErrorType::WrongType { .. } => ErrorKind::Json("expected a value"),
        };
        Error::new(kind, offset)
    }
}

fn describe(cause: &JsonErrorType) -> &'static str {
    use JsonErrorType as Cause;
    match cause {
        Cause::EofWhileParsingList => "the input ends inside an array",
        Cause::EofWhileParsingObject => "the input ends inside an object",
        Cause::EofWhileParsingString => "the input ends inside a string",
        Cause::EofWhileParsingValue => "the input ends where a value is needed",
        Cause::ExpectedColon => "expected `:`",
        Cause::ExpectedListCommaOrEnd => "expected `,` or `]`",
        Cause::ExpectedObjectCommaOrEnd => "expected `,` or `}`",
        Cause::ExpectedSomeIdent => "expected `true`, `false` or `null`",
        Cause::InvalidEscape | Cause::UnexpectedEndOfHexEscape => "this escape is malformed",
        Cause::InvalidNumber => "this number is malformed",
        Cause::InvalidUnicodeCodePoint | Cause::LoneLeadingSurrogateInHexEscape => {
            "this surrogate has no partner"
        }
        Cause::ControlCharacterWhileParsingString => {
            "a control character in a string must be escaped"
        }
        Cause::KeyMustBeAString => "expected a name in double quotes",
        Cause::TrailingComma => "a comma must be followed by another element",
        Cause::TrailingCharacters => "more text follows the value",
        _ => "expected a value",
    }
}
