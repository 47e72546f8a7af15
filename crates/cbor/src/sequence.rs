//! CBOR sequences (RFC 8742), from memory or from a stream.

use std::io::{self, Read};

use crate::check::Checker;
use crate::{Document, Error, ErrorKind, Options};

/// The items of a sequence in memory. It ends after the first error.
///
/// The offset of an error counts from the start of the sequence; that of an
/// [`Item`](crate::Item), from the start of its own document.
#[derive(Debug)]
pub struct Sequence<'a> {
    rest: &'a [u8],
    offset: usize,
    checker: Checker,
}

impl<'a> Sequence<'a> {
    /// Starts at the first of `bytes`.
    pub fn new(bytes: &'a [u8], options: &Options) -> Self {
        Self {
            rest: bytes,
            offset: 0,
            checker: Checker::new(options),
        }
    }

    /// Where the next item starts.
    pub fn offset(&self) -> usize {
        self.offset
    }
}

impl<'a> Iterator for Sequence<'a> {
    type Item = Result<Document<'a>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let rest = Some(std::mem::take(&mut self.rest)).filter(|rest| !rest.is_empty())?;
        let checked = self
            .checker
            .first_item(rest)
            .map_err(|error| error.moved_by(self.offset));
        Some(checked.map(|(length, extents)| {
            self.rest = &rest[length..];
            self.offset += length;
            Document::borrowed(&rest[..length], extents)
        }))
    }
}

/// Why a [`SequenceReader`] stopped.
#[derive(Debug, thiserror::Error)]
pub enum StreamError {
    /// The stream could not be read.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The stream's content is at fault. The offset counts from its start.
    #[error(transparent)]
    Cbor(#[from] Error),
}

/// Reads a sequence from a stream, in memory proportional to its largest item.
#[derive(Debug)]
pub struct SequenceReader<R> {
    stream: R,
    buffer: Vec<u8>,
    /// How much of the buffer has been handed out.
    consumed: usize,
    offset: usize,
    checker: Checker,
}

const BLOCK: usize = 64 * 1024;

impl<R: Read> SequenceReader<R> {
    /// Starts at the stream's next byte. The stream need not be buffered.
    pub fn new(stream: R, options: &Options) -> Self {
        Self {
            stream,
            buffer: Vec::new(),
            consumed: 0,
            offset: 0,
            checker: Checker::new(options),
        }
    }

    /// Where the next item starts.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// The next item, or `None` at the end of the stream.
    pub fn next_document(&mut self) -> Result<Option<Document<'_>>, StreamError> {
        let (length, extents) = loop {
            match self.checker.first_item(&self.buffer[self.consumed..]) {
                Ok(checked) => break checked,
                Err(Error {
                    kind: ErrorKind::Empty | ErrorKind::Truncated(_),
                    ..
                }) if self.fill()? => {}
                Err(Error {
                    kind: ErrorKind::Empty,
                    ..
                }) => return Ok(None),
                Err(error) => return Err(error.moved_by(self.offset).into()),
            }
        };
        let start = self.consumed;
        self.consumed += length;
        self.offset += length;
        Ok(Some(Document::borrowed(
            &self.buffer[start..self.consumed],
            extents,
        )))
    }

    /// Reads more, and says whether there was any. A large item's buffer grows by half each time,
    /// so checking it again from its start stays linear overall.
    fn fill(&mut self) -> io::Result<bool> {
        self.buffer.drain(..std::mem::take(&mut self.consumed));
        let wanted = BLOCK.max(self.buffer.len() / 2);
        self.buffer.reserve_exact(wanted);
        Ok(self
            .stream
            .by_ref()
            .take(wanted as u64)
            .read_to_end(&mut self.buffer)?
            > 0)
    }
}
