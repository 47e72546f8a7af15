//! Converts an item to JSON.

use std::collections::BTreeSet;
use std::fmt::Write;

use data_encoding::{BASE64, BASE64URL_NOPAD, Encoding, HEXUPPER};

use super::quote;
use crate::{Error, ErrorKind, Item, Major, Members, View, recurse};

/// JSON text, and what it could not hold.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Json {
    /// The text, on one line.
    pub text: String,
    /// The first loss of each kind. Empty if JSON holds the item as it is.
    pub losses: Vec<Loss>,
}

/// A part of an item that JSON has no form for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loss {
    /// The offset of the part in its document.
    pub offset: usize,
    /// What happened to it.
    pub description: &'static str,
}

/// Converts as RFC 8949, Section 6.1 advises, except that a bignum keeps its digits.
///
/// Fails if two keys of a map become one name, or if a key holds a map with keys that are not text.
pub fn write(item: Item<'_>) -> Result<Json, Error> {
    let mut json = Json::default();
    json.item(
        item,
        Context {
            bytes: &BASE64URL_NOPAD,
            in_key: false,
        },
    )?;
    Ok(json)
}

#[derive(Clone, Copy)]
struct Context<'a> {
    /// The encoding of byte strings, which tags 21 to 23 choose.
    bytes: &'a Encoding,
    in_key: bool,
}

impl Json {
    fn item(&mut self, item: Item<'_>, context: Context<'_>) -> Result<(), Error> {
        match item.view() {
            View::Unsigned(value) => _ = write!(self.text, "{value}"),
            View::Negative(value) => _ = write!(self.text, "{}", -1 - i128::from(value)),
            View::Float(value) if value.is_finite() => {
                self.text += zmij::Buffer::new().format_finite(value)
            }
            View::Simple(20) => self.text += "false",
            View::Simple(21) => self.text += "true",
            View::Simple(22) => self.text += "null",
            View::Float(_) | View::Simple(_) => {
                self.lose(
                    item,
                    "JSON has no NaN, infinity or other simple values: written as null",
                );
                self.text += "null";
            }
            View::Bytes(content) => {
                self.lose(item, "JSON has no byte strings: written as encoded text");
                quote(
                    &context.bytes.encode(&content.bytes()),
                    false,
                    &mut self.text,
                );
            }
            View::Text(content) => {
                let text = content.text();
                if *text.as_bytes() != *content.bytes() {
                    self.lose(item, "JSON text is Unicode: other bytes written as U+FFFD");
                }
                quote(&text, false, &mut self.text);
            }
            View::Array(elements) => {
                self.text.push('[');
                for (index, element) in elements.enumerate() {
                    self.text += if index > 0 { ", " } else { "" };
                    recurse(|| self.item(element, context))?;
                }
                self.text.push(']');
            }
            View::Map(members) => recurse(|| self.object(members, context))?,
            View::Tag(number, content) => recurse(|| self.tagged(item, number, content, context))?,
        }
        Ok(())
    }

    fn tagged(
        &mut self,
        item: Item<'_>,
        number: u64,
        content: Item<'_>,
        context: Context<'_>,
    ) -> Result<(), Error> {
        // Conversion to decimal takes more than linear time.
        const LONGEST_BIGNUM: usize = 64 * 1024;
        if content.encoded().len() <= LONGEST_BIGNUM
            && let Some(bignum) = item.as_bignum()
        {
            _ = write!(self.text, "{bignum}");
            return Ok(());
        }
        self.lose(item, "JSON has no tags: only the content is written");
        let bytes = match number {
            21 => &BASE64URL_NOPAD,
            22 => &BASE64,
            23 => &HEXUPPER,
            _ => context.bytes,
        };
        self.item(content, Context { bytes, ..context })
    }

    fn object(&mut self, members: Members<'_>, context: Context<'_>) -> Result<(), Error> {
        let mut names = BTreeSet::new();
        self.text.push('{');
        for (index, (key, value)) in members.enumerate() {
            self.text += if index > 0 { ", " } else { "" };
            let start = self.text.len();
            if key.major() != Major::Text {
                // Quoting names within names would double the backslashes at each level.
                if context.in_key {
                    return Err(Error::new(
                        ErrorKind::Json("a name within a name must be text"),
                        key.offset(),
                    ));
                }
                self.lose(key, "JSON names are text: other keys are written as text");
            }
            self.item(
                key,
                Context {
                    in_key: true,
                    ..context
                },
            )?;
            if !self.text[start..].starts_with('"') {
                quote(&self.text.split_off(start), false, &mut self.text);
            }
            if !names.insert(self.text[start..].to_owned()) {
                return Err(Error::new(ErrorKind::JsonNameClash, key.offset()));
            }
            self.text += ": ";
            self.item(value, context)?;
        }
        self.text.push('}');
        Ok(())
    }

    fn lose(&mut self, item: Item<'_>, description: &'static str) {
        if self
            .losses
            .iter()
            .all(|loss| loss.description != description)
        {
            self.losses.push(Loss {
                offset: item.offset(),
                description,
            });
        }
    }
}
