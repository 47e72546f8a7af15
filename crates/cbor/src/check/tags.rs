//! The types of content that the tags for times and bignums take (RFC 8949, Section 3.4).

use crate::{Error, ErrorKind, Head, Major, Width};

/// The tags that diagnostic notation puts in the place of an item of any type.
const STAND_INS: [u64; 2] = [888, 999];

/// Checks the type of the item at `at`. If it is malformed, that is left to the caller.
pub(super) fn check_content(tag: u64, bytes: &[u8], at: usize) -> Result<(), Error> {
    let is_break = |head: &Head| head.major == Major::Simple && head.width == Width::Indefinite;
    let Some(content) = Head::read(bytes, at).filter(|head| !is_break(head)) else {
        return Ok(());
    };
    let is_number =
        matches!(content.major, Major::Unsigned | Major::Negative) || content.as_float().is_some();
    let expected = match tag {
        _ if content.major == Major::Tag && STAND_INS.contains(&content.argument) => return Ok(()),
        0 if content.major != Major::Text => "a text string",
        1 if !is_number => "an integer or a float",
        2 | 3 if content.major != Major::Bytes => "a byte string",
        _ => return Ok(()),
    };
    Err(Error::new(ErrorKind::TagContent { tag, expected }, at))
}
