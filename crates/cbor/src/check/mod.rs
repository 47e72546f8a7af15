//! The checking pass: well-formedness, validity and depth, without recursion.

mod keys;
mod plain;
mod tags;

use crate::head::BREAK;
use crate::{Error, ErrorKind, Head, Major, Options, Width};
use keys::Key;

/// Where a large array, map or tag ends. Extents are stored in the order of their starts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    pub(crate) start: u32,
    pub(crate) end: u32,
    /// The index of the first extent that starts after this one ends.
    pub(crate) next: u32,
}

/// A container of at most this many items, at any depth, gets no extent: scanning it is cheap.
const SMALL_CONTAINER: u32 = 8;
/// The count of an indefinite length. It is even, and no input can count it down to zero.
const UNBOUNDED: u64 = 1 << 62;
const MAX_SIZE: usize = u32::MAX as usize;

/// An open array, map or tag.
#[derive(Clone, Copy, Debug)]
struct Frame {
    /// The items still to come; a map member is two.
    remaining: u64,
    major: Major,
    indefinite: bool,
    extent: u32,
    first_key: u32,
    items_before: u32,
}

/// The pass, with scratch space that serves many items.
#[derive(Debug)]
pub(crate) struct Checker {
    options: Options,
    outer: Vec<Frame>,
    extents: Vec<Extent>,
    /// The keys of the open maps.
    keys: Vec<Key>,
}

impl Checker {
    pub(crate) fn new(options: &Options) -> Self {
        Self {
            options: *options,
            outer: Vec::new(),
            extents: Vec::new(),
            keys: Vec::new(),
        }
    }

    /// Checks the item that `bytes` start with, and gives its length and extents.
    pub(crate) fn first_item(&mut self, bytes: &[u8]) -> Result<(usize, Vec<Extent>), Error> {
        self.outer.clear();
        self.extents.clear();
        self.keys.clear();
        match self.scan(&bytes[..bytes.len().min(MAX_SIZE)]) {
            Ok(length) => Ok((length, std::mem::take(&mut self.extents))),
            Err(Error {
                kind: ErrorKind::Truncated(_),
                ..
            }) if bytes.len() > MAX_SIZE => Err(Error::new(ErrorKind::TooLarge, 0)),
            Err(error) => Err(error),
        }
    }

    fn scan(&mut self, bytes: &[u8]) -> Result<usize, Error> {
        let mut frame = Frame {
            remaining: 1,
            major: Major::Tag,
            indefinite: false,
            extent: 0,
            first_key: 0,
            items_before: 0,
        };
        let (mut at, mut items) = (0, 0);
        loop {
            let before = frame.remaining;
            at = match frame.major {
                Major::Map => plain::members(bytes, at, &mut frame.remaining, &mut self.keys),
                _ => plain::elements(bytes, at, &mut frame.remaining),
            };
            items += (before - frame.remaining) as u32;
            if frame.remaining == 0 {
                let Some(outer) = self.outer.pop() else {
                    return Ok(at);
                };
                self.close(bytes, frame, at, items)?;
                frame = outer;
                continue;
            }
            let (start, at_key) = (at, frame.major == Major::Map && frame.remaining & 1 == 0);
            let Some(head) = Head::read(bytes, start) else {
                return Err(self.no_head(bytes, start, frame));
            };
            at += head.size();
            if head.width == Width::Indefinite && head.major == Major::Simple {
                if !frame.indefinite || (frame.major == Major::Map && !at_key) {
                    return Err(Error::new(ErrorKind::UnexpectedBreak, start));
                }
                frame.remaining = 0;
                continue;
            }
            if at_key {
                self.keys.push(Key::unsampled(start));
            }
            frame.remaining -= 1;
            items += 1;
            if let Some(end) = self.small_plain_array(bytes, at, head) {
                (at, items) = (end, items + head.argument as u32);
                continue;
            }
            match head.major {
                Major::Bytes | Major::Text if head.width == Width::Indefinite => {
                    at = self.chunks(bytes, start, head.major)?;
                }
                Major::Bytes | Major::Text => at = self.string(bytes, start, head)?,
                Major::Unsigned | Major::Negative | Major::Tag
                    if head.width == Width::Indefinite =>
                {
                    return Err(Error::new(ErrorKind::ReservedByte(bytes[start]), start));
                }
                Major::Array | Major::Map | Major::Tag => {
                    if self.options.check_tags && head.major == Major::Tag {
                        tags::check_content(head.argument, bytes, at)?;
                    }
                    self.outer.push(frame);
                    frame = self.open(head, start, items)?;
                }
                Major::Simple if head.width == Width::One && head.argument < 32 => {
                    return Err(Error::new(ErrorKind::BadSimple(head.argument as u8), start));
                }
                Major::Unsigned | Major::Negative | Major::Simple => {}
            }
        }
    }

    /// The end of an array that needs neither a frame nor an extent. Its elements start at `at`.
    #[inline(always)]
    fn small_plain_array(&self, bytes: &[u8], at: usize, head: Head) -> Option<usize> {
        let mut remaining = head.argument;
        if head.major != Major::Array
            || head.width != Width::Immediate
            || remaining > SMALL_CONTAINER.into()
            || self.outer.len() >= self.options.max_depth
        {
            return None;
        }
        let end = plain::elements(bytes, at, &mut remaining);
        (remaining == 0).then_some(end)
    }

    #[inline]
    fn open(&mut self, head: Head, start: usize, items_before: u32) -> Result<Frame, Error> {
        if self.outer.len() > self.options.max_depth {
            return Err(Error::new(
                ErrorKind::TooDeep {
                    limit: self.options.max_depth,
                },
                start,
            ));
        }
        let indefinite = head.width == Width::Indefinite;
        let remaining = match head.major {
            _ if indefinite => UNBOUNDED,
            Major::Tag => 1,
            Major::Map => head.argument.min(UNBOUNDED) * 2,
            _ => head.argument,
        };
        let (extent, first_key) = (self.extents.len() as u32, self.keys.len() as u32);
        self.extents.push(Extent {
            start: start as u32,
            end: 0,
            next: 0,
        });
        Ok(Frame {
            remaining,
            major: head.major,
            indefinite,
            extent,
            first_key,
            items_before,
        })
    }

    #[inline]
    fn close(&mut self, bytes: &[u8], frame: Frame, end: usize, items: u32) -> Result<(), Error> {
        if items - frame.items_before <= SMALL_CONTAINER {
            self.extents.pop();
        } else {
            let next = self.extents.len() as u32;
            let extent = &mut self.extents[frame.extent as usize];
            (extent.end, extent.next) = (end as u32, next);
        }
        if frame.major == Major::Map {
            let keys = &mut self.keys[frame.first_key as usize..];
            if keys.len() > 1 && !self.options.allow_invalid {
                keys::check_distinct(bytes, keys)?;
            }
            self.keys.truncate(frame.first_key as usize);
        }
        Ok(())
    }

    /// Checks a string of definite length, and gives its end.
    #[inline(always)]
    fn string(&self, bytes: &[u8], start: usize, head: Head) -> Result<usize, Error> {
        let from = start + head.size();
        let content = usize::try_from(head.argument)
            .ok()
            .and_then(|length| bytes[from..].get(..length));
        let Some(content) = content else {
            return Err(Error::new(ErrorKind::Truncated(head.major), start));
        };
        if head.major == Major::Text && !content.is_ascii() && !self.options.allow_invalid {
            str::from_utf8(content)
                .map_err(|error| Error::new(ErrorKind::NotUtf8, from + error.valid_up_to()))?;
        }
        Ok(from + content.len())
    }

    /// Checks a string of indefinite length, and gives its end.
    fn chunks(&self, bytes: &[u8], start: usize, major: Major) -> Result<usize, Error> {
        let mut at = start + 1;
        loop {
            match (bytes.get(at), Head::read(bytes, at)) {
                (None, _) => return Err(Error::new(ErrorKind::Truncated(major), start)),
                (Some(&BREAK), _) => return Ok(at + 1),
                (Some(&initial), None) => return Err(bad_head(initial, at)),
                (_, Some(head)) if head.major == major && head.width != Width::Indefinite => {
                    at = self.string(bytes, at, head)?;
                }
                _ => return Err(Error::new(ErrorKind::BadChunk(major), at)),
            }
        }
    }

    #[cold]
    fn no_head(&self, bytes: &[u8], at: usize, frame: Frame) -> Error {
        match (bytes.get(at), self.extents.get(frame.extent as usize)) {
            (Some(&initial), _) => bad_head(initial, at),
            (None, Some(open)) => {
                Error::new(ErrorKind::Truncated(frame.major), open.start as usize)
            }
            (None, None) => Error::new(ErrorKind::Empty, at),
        }
    }
}

fn bad_head(initial: u8, at: usize) -> Error {
    match initial & 0x1f {
        28..=30 => Error::new(ErrorKind::ReservedByte(initial), at),
        _ => Error::new(ErrorKind::Truncated(Major::of(initial)), at),
    }
}
