//! Draws numbers, simple values and plain strings.

use normative_cbor::{Major, Writer};
use num_bigint::BigInt;

use super::sampler::{Sampler, Wish};
use crate::syntax::Value;
use crate::validate::numbers::{Numbers, encode};
use crate::validate::program::{Id, Node};
use crate::validate::shape::{BYTES, TEXT, UNSIGNED, kind_of_major};

impl Sampler<'_> {
    /// A value for a type that has no other types in it.
    pub(super) fn scalar(&mut self, ty: Id, wish: Wish) -> Option<Vec<u8>> {
        let node = &self.program[ty];
        let value = match node {
            _ if node.value().is_some() => node.value()?,
            Node::Any => return Some(self.anything(wish)),
            &Node::Integer { min, max } if min < max => {
                Value::Integer(self.integer(min, max).into())
            }
            Node::WideInteger(bounds) => {
                let offset = BigInt::from(self.distance(u64::MAX));
                Value::Integer(
                    (&bounds.0).max(&BigInt::ZERO).min(&bounds.1)
                        + offset % (&bounds.1 - &bounds.0),
                )
            }
            &Node::FloatRange { min, max, .. } => {
                let part = f64::from(self.rng.u8(..16)) / 16.0;
                Value::Float(min * (1.0 - part) + max * part)
            }
            &Node::Sized { major, min, max } => {
                let length = wish
                    .length
                    .unwrap_or_else(|| self.rng.u64(2..9))
                    .clamp(min, max);
                return Some(self.sized(major, length, wish));
            }
            Node::Simple(numbers) => return self.simple(numbers, wish.json),
            _ => return None,
        };
        Some(encode(&value))
    }

    /// A number up to `most`: mostly small, now and then `most` itself.
    pub(super) fn distance(&mut self, most: u64) -> u64 {
        match self.rng.u8(..16) {
            0 if most < 1 << 32 => most,
            0..=2 => self.rng.u64(..=most.min(1 << 20)),
            3..=7 => self.rng.u64(..=most.min(1000)),
            _ => self.rng.u64(..=most.min(20)),
        }
    }

    /// An integer in a range, near the point of it that is nearest to zero.
    pub(super) fn integer(&mut self, min: i128, max: i128) -> i128 {
        let origin = 0.clamp(min, max);
        let upwards = origin == min || origin < max && self.rng.bool();
        let room = if upwards { max - origin } else { origin - min };
        let distance = i128::from(self.distance(room.try_into().unwrap_or(u64::MAX)));
        if upwards {
            origin + distance
        } else {
            origin - distance
        }
    }

    pub(super) fn pick<'i, T>(&mut self, items: &'i [T]) -> Option<&'i T> {
        items.get(self.rng.u64(..items.len().max(1) as u64) as usize)
    }

    pub(super) fn number_among(&mut self, numbers: &Numbers) -> Option<u64> {
        let &(min, max) = self.pick(numbers.ranges())?;
        Some(min + self.distance(max - min))
    }

    fn simple(&mut self, numbers: &Numbers, json: bool) -> Option<Vec<u8>> {
        let is_usual = |number: &u8| matches!(number, 20..=22 | 25..=27);
        let allowed =
            (0..=255).filter(|&n| numbers.may_contain(n.into()) && !(28..32).contains(&n));
        let (usual, other): (Vec<u8>, Vec<u8>) = allowed.partition(is_usual);
        let prefers_usual = json || other.is_empty() || !usual.is_empty() && self.rng.u8(..4) > 0;
        let mut writer = Writer::new();
        match *self.pick(if prefers_usual { &usual } else { &other })? {
            24 => writer.simple(self.rng.u8(32..)),
            25 | 26 => writer.float(f64::from(self.rng.i16(-200..800)) / 8.0),
            27 => writer.float(f64::from(self.rng.i16(-2000..10_000)) / 100.0),
            value => writer.simple(value),
        }
        Some(writer.into_bytes())
    }

    fn sized(&mut self, major: Major, length: u64, wish: Wish) -> Vec<u8> {
        let mut writer = Writer::new();
        match major {
            Major::Bytes => writer.bytes(&(0..length).map(|_| self.rng.u8(..)).collect::<Vec<_>>()),
            Major::Text => writer.text(&self.word(length)),
            Major::Array => writer.array(length),
            _ => writer.map(length),
        }
        for index in (0..length).filter(|_| matches!(major, Major::Array | Major::Map)) {
            if major == Major::Map {
                writer.text(&format!("key{index}"));
            }
            writer.raw(&self.anything(Wish::new(wish.json, 0)));
        }
        writer.into_bytes()
    }

    fn anything(&mut self, wish: Wish) -> Vec<u8> {
        let length = wish.length.unwrap_or_else(|| self.rng.u64(3..8));
        match self.rng.u8(..4) {
            _ if wish.kinds == kind_of_major(Major::Array) => {
                self.sized(Major::Array, length, wish)
            }
            _ if wish.kinds == BYTES => self.sized(Major::Bytes, length, wish),
            0 if wish.kinds & BYTES != 0 && !wish.json => self.sized(Major::Bytes, length, wish),
            _ if wish.kinds & TEXT != 0 && (wish.kinds & UNSIGNED == 0 || self.rng.bool()) => {
                self.sized(Major::Text, length, wish)
            }
            _ => encode(&Value::Integer(self.integer(-100, 1000).into())),
        }
    }

    /// Letters that can be pronounced.
    fn word(&mut self, length: u64) -> String {
        let letters = [&b"bdfgklmnprstvz"[..], b"aeiou"]
            .into_iter()
            .cycle()
            .take(length as usize);
        letters
            .filter_map(|letters| self.pick(letters).copied().map(char::from))
            .collect()
    }

    /// Content that is valid for a well-known tag, which asks for more than its type in the prelude.
    pub(super) fn usual_content(&mut self, tag: u64) -> Option<Vec<u8>> {
        let mut number = |range| self.rng.u8(range);
        Some(encode(&match tag {
            0 => Value::Text(
                format!(
                    "20{}-{:02}-{:02}T{:02}:00:00Z",
                    number(10..40),
                    number(1..13),
                    number(1..29),
                    number(0..24)
                )
                .into(),
            ),
            2 | 3 => Value::Bytes((0..9).map(|_| number(1..255)).collect()),
            24 => Value::Bytes(vec![number(0..24)]),
            32 => Value::Text(format!("https://example.com/{}", self.word(6)).into()),
            33 | 34 => Value::Text(self.word(8).into()),
            _ => return None,
        }))
    }
}
