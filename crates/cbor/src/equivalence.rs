//! Equality in the data model, which ignores encoding and the order of map members.
//!
//! These functions read checked bytes without extents, so the checking pass can use them.

use std::borrow::Cow;
use std::hash::{BuildHasher, Hasher};

use rustc_hash::{FxBuildHasher, FxHasher};

use crate::head::BREAK;
use crate::item::string_at;
use crate::{Head, Major, Width, Writer, recurse};

/// Whether the sign of a zero or a NaN counts. In map keys it does not (RFC 8949, Section 5.6.1).
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Signs {
    Ignored,
    Kept,
}

/// The deterministic encoding (RFC 8949, Section 4.2.1) of the item at `at`.
pub(crate) fn canonical(bytes: &[u8], at: usize, signs: Signs) -> Vec<u8> {
    let mut out = Writer::new();
    Reader { bytes, at, signs }.write(&mut out);
    out.into_bytes()
}

/// A hash that is the same for equivalent map keys.
#[inline]
pub(crate) fn fingerprint(bytes: &[u8], at: usize) -> u64 {
    let (head, from) = Head::read_checked(bytes, at);
    if head.major == Major::Text && head.width != Width::Indefinite {
        return hash_string(head.major, &bytes[from..from + head.argument as usize]);
    }
    Reader {
        bytes,
        at,
        signs: Signs::Ignored,
    }
    .hash()
}

#[inline]
fn hash_string(major: Major, content: &[u8]) -> u64 {
    let mut hasher = FxHasher::with_seed(major as usize);
    hasher.write(content);
    hasher.finish()
}

struct Reader<'a> {
    bytes: &'a [u8],
    at: usize,
    signs: Signs,
}

impl<'a> Reader<'a> {
    fn write(&mut self, out: &mut Writer) {
        let head = self.head();
        match head.major {
            Major::Bytes | Major::Text => out.string(head.major, &self.content(head)),
            Major::Array => {
                let array = out.begin();
                let count = self.each(head, |reader| reader.write(out));
                out.end(array, Head::new(Major::Array, count));
            }
            Major::Map => {
                let mut members = Vec::new();
                let count = self.each(head, |reader| {
                    let mut member = Writer::new();
                    reader.write(&mut member);
                    reader.write(&mut member);
                    members.push(member.into_bytes());
                });
                members.sort_unstable();
                out.map(count);
                members.iter().for_each(|member| out.raw(member));
            }
            Major::Tag => {
                out.tag(head.argument);
                recurse(|| self.write(out));
            }
            _ => out.head(self.scalar(head)),
        }
    }

    fn hash(&mut self) -> u64 {
        let mix = |a: u64, b: u64| FxBuildHasher.hash_one((a, b, 1_u8));
        let head = self.head();
        let mut hash = head.major as u64;
        match head.major {
            Major::Bytes | Major::Text => hash = hash_string(head.major, &self.content(head)),
            Major::Array => _ = self.each(head, |reader| hash = mix(hash, reader.hash())),
            Major::Map => {
                _ = self.each(head, |reader| {
                    hash = hash.wrapping_add(mix(reader.hash(), reader.hash()))
                })
            }
            Major::Tag => hash = mix(mix(hash, head.argument), recurse(|| self.hash())),
            _ => hash = mix(hash, self.scalar(head).argument),
        }
        hash
    }

    fn head(&mut self) -> Head {
        let head;
        (head, self.at) = Head::read_checked(self.bytes, self.at);
        head
    }

    fn content(&mut self, head: Head) -> Cow<'a, [u8]> {
        let string = string_at(self.bytes, self.at, head);
        self.at += string.encoded_size();
        string.bytes()
    }

    fn scalar(&self, head: Head) -> Head {
        match head.as_float() {
            Some(value) if (value == 0.0 || value.is_nan()) && self.signs == Signs::Ignored => {
                Head::float(value.abs())
            }
            Some(value) => Head::float(value),
            None => Head::new(head.major, head.argument),
        }
    }

    /// Visits each element or member of a container, and counts them.
    fn each(&mut self, head: Head, mut visit: impl FnMut(&mut Self)) -> u64 {
        let indefinite = head.width == Width::Indefinite;
        let mut count = 0;
        recurse(|| {
            while if indefinite {
                self.bytes[self.at] != BREAK
            } else {
                count < head.argument
            } {
                visit(self);
                count += 1;
            }
        });
        self.at += usize::from(indefinite);
        count
    }
}
