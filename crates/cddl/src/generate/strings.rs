//! Draws strings from a regular expression, an ABNF grammar, or pieces.

use normative_analysis::generate::{Generator, Options};
use normative_cbor::View;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

use super::sampler::{Sampler, Stuck, Wish};
use crate::recurse;
use crate::syntax::Value;
use crate::validate::controls::{Abnf, Piece, Pieces, State};
use crate::validate::machine::string;
use crate::validate::numbers::Number;
use crate::validate::program::Id;

impl Sampler<'_> {
    /// Text that the expression matches, with repetitions stretched towards `length`.
    pub(super) fn text_like(&mut self, hir: &Hir, length: Option<u64>) -> Option<String> {
        let least = hir.properties().minimum_len()? as u64;
        let mut slack = length.map(|length| length.saturating_sub(least));
        let mut text = String::new();
        (least <= self.options.max_size).then(|| self.spell(hir, &mut slack, &mut text))??;
        Some(text)
    }

    /// `slack` is how many bytes the optional parts are still to add.
    fn spell(&mut self, hir: &Hir, slack: &mut Option<u64>, text: &mut String) -> Option<()> {
        match hir.kind() {
            HirKind::Literal(literal) => text.push_str(str::from_utf8(&literal.0).ok()?),
            HirKind::Class(Class::Unicode(class)) => text.push(self.character(class)?),
            HirKind::Class(Class::Bytes(_)) => return None,
            HirKind::Concat(parts) => {
                parts
                    .iter()
                    .try_for_each(|part| recurse(|| self.spell(part, slack, text)))?;
            }
            HirKind::Alternation(parts) => {
                let part = self.pick(parts)?;
                recurse(|| self.spell(part, slack, text))?;
            }
            HirKind::Repetition(repetition) => {
                let room = repetition
                    .max
                    .map_or(u64::MAX, |max| (max - repetition.min).into());
                let each = repetition
                    .sub
                    .properties()
                    .minimum_len()
                    .unwrap_or(1)
                    .max(1) as u64;
                let extra = match slack {
                    Some(slack) => {
                        let most = room.min(*slack / each);
                        let extra = if self.rng.bool() {
                            most
                        } else {
                            self.rng.u64(..=most)
                        };
                        *slack -= extra * each;
                        extra
                    }
                    None if text.len() > 64 => 0,
                    None => self.rng.u64(..=room.min(4)),
                };
                for _ in 0..u64::from(repetition.min) + extra {
                    recurse(|| self.spell(&repetition.sub, slack, text))?;
                }
            }
            HirKind::Empty | HirKind::Look(_) | HirKind::Capture(_) => {}
        }
        Some(())
    }

    /// A character of the class: visible ASCII, if it has any.
    fn character(&mut self, class: &ClassUnicode) -> Option<char> {
        let mut plain = ClassUnicode::new([ClassUnicodeRange::new('!', '~')]);
        plain.intersect(class);
        let characters: Vec<char> = plain
            .iter()
            .flat_map(|range| range.start()..=range.end())
            .collect();
        if let Some(&character) = self.pick(&characters) {
            return Some(character);
        }
        let range = self.pick(class.ranges())?;
        Some(self.rng.char(range.start()..=range.end()))
    }

    /// A string of the grammar's language: of the given length, if one turns up.
    pub(super) fn derived(&mut self, ty: Id, abnf: &Abnf, length: Option<u64>) -> Option<Vec<u8>> {
        let mut options = Options::default();
        (options.octets, options.size, options.max_length) =
            (abnf.octets, 24, self.options.max_size);
        let build = || Generator::with_options(&abnf.grammar, &abnf.start, options.clone()).ok();
        let generator = self.grammars.entry(ty).or_insert_with(build).as_ref()?;
        let samples = generator
            .samples(self.rng.u64(..))
            .take(if length.is_some() { 16 } else { 1 });
        let samples = samples.map(|sample| options.encode(&sample).into_owned());
        samples.min_by_key(|bytes| length.map(|length| length.abs_diff(bytes.len() as u64)))
    }

    /// The content of a string made of pieces.
    pub(super) fn joined(&mut self, ty: Id, pieces: &Pieces, wish: Wish) -> Result<Vec<u8>, Stuck> {
        let (mut bytes, mut state, mut spare) = (Vec::new(), pieces.start, wish.spare);
        loop {
            self.spend(1, ty)?;
            state = match &pieces.states[state] {
                State::End => return Ok(bytes),
                // A repetition's last way is the way out of it.
                State::Fork(states) if spare == 0 && self.rng.u8(..8) > 0 => {
                    *states.last().ok_or(Stuck(ty))?
                }
                State::Fork(states) => *self.pick(states).ok_or(Stuck(ty))?,
                State::Take { piece, next } => {
                    spare /= 2;
                    bytes.extend(
                        self.piece(piece, Wish::new(false, spare / 2))?
                            .ok_or(Stuck(ty))?,
                    );
                    *next
                }
            };
        }
    }

    /// The bytes of one piece; `None` if the value drawn is of the wrong kind.
    fn piece(&mut self, piece: &Piece, wish: Wish) -> Result<Option<Vec<u8>>, Stuck> {
        let ty = match piece {
            Piece::Literal(_, bytes) => return Ok(Some(bytes.to_vec())),
            Piece::String(ty) => *ty,
            Piece::Printed(printed) => printed.argument,
        };
        let sample = self.sample(ty, wish)?;
        Ok(self.document(sample, false).and_then(|document| {
            let item = document.root();
            let Piece::Printed(printed) = piece else {
                return string(item).map(Into::into);
            };
            let value = match item.view() {
                View::Text(text) => Value::Text(text.text().into()),
                View::Float(value) => Value::Float(value),
                _ => Value::Integer(Number::of_item(item)?.floor()?),
            };
            printed.conversion.print(&value).map(String::into_bytes)
        }))
    }
}
