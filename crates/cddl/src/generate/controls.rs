//! Draws values that are likely to satisfy a control. Each is then tested against it.

use std::collections::BTreeMap;

use normative_cbor::{Major, View, Writer};

use super::sampler::{Sample, Sampler, Stuck, Wish};
use crate::Control;
use crate::syntax::Value;
use crate::validate::controls::{Constraint, Decoder, Embedded};
use crate::validate::numbers::{Number, Numbers, encode};
use crate::validate::program::Id;
use crate::validate::shape::{BYTES, TEXT, kind_of_major};

const TRIES: usize = 200;
/// The highest bit that is set in a byte string.
const HIGHEST_BIT: u64 = 1023;

impl Sampler<'_> {
    pub(super) fn control(
        &mut self,
        ty: Id,
        target: Id,
        constraint: &Constraint,
        wish: Wish,
    ) -> Sample {
        let kinds = wish.kinds & self.program.shape(ty).maybe & if wish.json { !BYTES } else { !0 };
        self.tested(ty, wish.json, TRIES, |this, attempt| {
            // A smaller value has fewer ways to miss, but the smallest may be what is ruled out.
            let spare = (wish.spare >> (attempt / 16)).max(attempt as u64 / 2 % 5);
            let wish = Wish {
                kinds,
                spare,
                ..wish
            };
            match this.aimed(ty, target, constraint, wish, attempt) {
                // Now and then the target leads, since it may be the narrower of the two.
                Some(sample) if attempt % 4 != 3 => sample,
                _ => this.sample(target, wish),
            }
        })
    }

    /// A value that the controller suggests; `None` if it suggests none.
    fn aimed(
        &mut self,
        ty: Id,
        target: Id,
        constraint: &Constraint,
        wish: Wish,
        attempt: usize,
    ) -> Option<Sample> {
        let value = match constraint {
            Constraint::Size(size) if wish.kinds & (BYTES | TEXT) != 0 => {
                let &(min, max) = self.pick(size.0.ranges())?;
                let length = self
                    .rng
                    .u64(min..=max.min(min.saturating_add(12 + attempt as u64)));
                let wish = Wish {
                    length: Some(length),
                    ..wish
                };
                return (length <= self.options.max_size).then(|| self.sample(target, wish));
            }
            Constraint::Size(_) => {
                Value::Integer(self.number_among(&constraint.numbers()?)?.into())
            }
            Constraint::Bits(bits) => self.bits(target, &bits.0, wish)?,
            Constraint::Compare(compare) => {
                self.near(&compare.bound, compare.side as i8, attempt)?
            }
            Constraint::Intersection(_, numbers) if attempt % 8 == 5 => {
                let both = self.program.shape(target).narrow(numbers);
                Value::Integer(self.number_among(&both)?.into())
            }
            Constraint::Intersection(other, _)
                if attempt % 4 == 2 && wish.kinds == kind_of_major(Major::Map) =>
            {
                return self.merged([target, *other], wish).map(Ok);
            }
            Constraint::Intersection(other, _) if attempt % 2 == 1 => {
                return Some(self.sample(*other, wish));
            }
            Constraint::Equality(equality) if equality.control == Control::Eq => {
                match self.pick(&equality.numbers) {
                    Some(number) => self.near(number, 0, attempt)?,
                    None => return Some(self.sample(equality.controller, wish)),
                }
            }
            Constraint::Embedded(embedded) => return Some(self.embedded(ty, embedded, wish)),
            Constraint::Regexp(regexp) => {
                Value::Text(self.text_like(&regexp.hir, wish.length)?.into())
            }
            Constraint::Abnf(abnf) => {
                let bytes = self.derived(ty, abnf, wish.length)?;
                self.string(bytes, wish)?
            }
            Constraint::Pieces(pieces) => match self.joined(ty, pieces, wish) {
                Ok(bytes) => self.string(bytes, wish)?,
                Err(stuck) => return Some(Err(stuck)),
            },
            Constraint::Intersection(..) | Constraint::Equality(_) | Constraint::Feature(_) => {
                return None;
            }
        };
        Some(Ok(encode(&value)))
    }

    /// A map with the members of one map of each type, since each may require its own keys.
    fn merged(&mut self, types: [Id; 2], wish: Wish) -> Option<Vec<u8>> {
        let mut members = BTreeMap::new();
        for ty in types {
            let sample = self.sample(ty, wish).ok()?;
            let document = self.document(sample, false)?;
            let View::Map(own) = document.root().view() else {
                return None;
            };
            for (key, value) in own {
                if !members.contains_key(key.encoded()) || self.rng.bool() {
                    members.insert(key.encoded().to_vec(), value.encoded().to_vec());
                }
            }
        }
        let mut writer = Writer::new();
        writer.map(members.len() as u64);
        for (key, value) in &members {
            writer.raw(key);
            writer.raw(value);
        }
        Some(writer.into_bytes())
    }

    fn string(&mut self, bytes: Vec<u8>, wish: Wish) -> Option<Value> {
        if wish.kinds & BYTES != 0 && (wish.kinds & TEXT == 0 || self.rng.bool()) {
            return Some(Value::Bytes(bytes));
        }
        Some(Value::Text(String::from_utf8(bytes).ok()?.into()))
    }

    fn embedded(&mut self, ty: Id, embedded: &Embedded, wish: Wish) -> Sample {
        let json = matches!(embedded.decoder, Decoder::Json);
        let wish = Wish {
            kinds: embedded.decoder.yields(),
            ..Wish::new(json, wish.spare.saturating_sub(1))
        };
        let content = self.sample(embedded.content, wish)?;
        let string = self
            .document(content, false)
            .and_then(|document| embedded.decoder.encode(document.root()));
        string.map(|string| encode(&string)).ok_or(Stuck(ty))
    }

    /// An integer or a float on one side of `bound`, or at it; nearer with each attempt.
    fn near(&mut self, bound: &Number, side: i8, attempt: usize) -> Option<Value> {
        let steps = i64::from(side) * self.distance(1000 >> (attempt / 16).min(10)) as i64;
        if self.rng.bool() {
            return Some(Value::Integer(bound.floor()? + steps));
        }
        let unit = bound.rounded().abs().max(1.0) / 2f64.powi(3 + attempt as i32 / 8);
        Some(Value::Float(bound.rounded() + steps as f64 * unit))
    }

    fn bits(&mut self, target: Id, allowed: &Numbers, wish: Wish) -> Option<Value> {
        let plain = self
            .sample(target, wish)
            .ok()
            .and_then(|bytes| self.document(bytes, false))?;
        let length = plain.root().as_bytes().map_or(8, |bytes| bytes.len());
        let mut bytes = vec![0u8; length];
        for _ in 0..self.rng.u8(..5) {
            let bit = self.number_among(allowed).filter(|&bit| bit <= HIGHEST_BIT);
            if let Some((bit, byte)) =
                bit.and_then(|bit| Some((bit, bytes.get_mut(bit as usize / 8)?)))
            {
                *byte |= 1 << (bit % 8);
            }
        }
        Some(match plain.root().view() {
            View::Bytes(_) => Value::Bytes(bytes),
            _ => Value::Integer(u64::from_le_bytes(bytes.try_into().ok()?).into()),
        })
    }
}
