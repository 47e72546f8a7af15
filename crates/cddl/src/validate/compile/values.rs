//! The values of a type, where a range or a control needs to know them in advance.

use normative_cbor::Major;
use num_traits::{Signed, ToPrimitive};
use rustc_hash::FxHashSet;

use super::{Folder, Refusal};
use crate::recurse;
use crate::syntax::Value;
use crate::validate::numbers::Numbers;
use crate::validate::program::{Id, Node};

impl Node {
    /// The only value of a literal.
    pub(crate) fn value(&self) -> Option<Value> {
        match self {
            Self::Integer { min, max } if min == max => Some(Value::Integer((*min).into())),
            Self::WideInteger(bounds) if bounds.0 == bounds.1 => {
                Some(Value::Integer(bounds.0.clone()))
            }
            Self::Float(value) => Some(Value::Float(*value)),
            Self::String {
                major: Major::Text,
                content,
            } => Some(Value::Text(String::from_utf8_lossy(content).into())),
            Self::String { content, .. } => Some(Value::Bytes(content.to_vec())),
            _ => None,
        }
    }
}

impl Folder<'_> {
    /// The alternatives of a type that are not choices themselves, in order.
    pub(in crate::validate) fn alternatives(&mut self, ty: Id) -> Result<Vec<Id>, Refusal> {
        let (mut found, mut pending, mut seen) = (Vec::new(), vec![ty], FxHashSet::default());
        while let Some(next) = pending.pop() {
            let real = self.real(next)?;
            match &self.program[real] {
                _ if !seen.insert(real) => {}
                Node::Choice(alternatives) => pending.extend(alternatives.iter().rev()),
                _ => found.push(real),
            }
        }
        Ok(found)
    }

    /// The values of a choice of literals. Anything else is refused with the message `needed`.
    pub(in crate::validate) fn constants(
        &mut self,
        ty: Id,
        needed: &str,
    ) -> Result<Vec<Value>, Refusal> {
        let values: Option<_> = self
            .alternatives(ty)?
            .iter()
            .map(|&id| self.program[id].value())
            .collect();
        values.ok_or_else(|| self.error("not-constant", ty, needed).into())
    }

    pub(in crate::validate) fn constant(&mut self, ty: Id, needed: &str) -> Result<Value, Refusal> {
        match <[Value; 1]>::try_from(self.constants(ty, needed)?) {
            Ok([only]) => Ok(only),
            Err(_) => Err(self.error("not-constant", ty, needed).into()),
        }
    }

    /// The content of one string of either kind, as text.
    pub(in crate::validate) fn constant_text(
        &mut self,
        ty: Id,
        needed: &str,
    ) -> Result<String, Refusal> {
        let text = match self.constant(ty, needed)? {
            Value::Text(text) => Some(text.into()),
            Value::Bytes(bytes) => String::from_utf8(bytes).ok(),
            Value::Integer(_) | Value::Float(_) => None,
        };
        text.ok_or_else(|| self.error("not-constant", ty, needed).into())
    }

    /// The unsigned integers of a type, which `what` names if it plainly holds other things only.
    pub(in crate::validate) fn unsigned(&mut self, ty: Id, what: &str) -> Result<Numbers, Refusal> {
        let alternatives = self.alternatives(ty)?;
        let may_be_integer = |&id: &Id| {
            use Node::{Any, Control, Integer, Pending, WideInteger};
            matches!(
                self.program[id],
                Any | Control { .. } | Integer { .. } | Pending(_) | WideInteger(_)
            )
        };
        if !alternatives.is_empty() && !alternatives.iter().any(may_be_integer) {
            let message = format!("{what} must be given by unsigned integers");
            return Err(self.error("not-unsigned", ty, message).into());
        }
        let mut numbers = self.numbers(ty)?;
        numbers.judge = numbers.judge.and(Some(ty));
        Ok(numbers)
    }

    /// As [`unsigned`](Self::unsigned), but the judge only marks that the set is not exact.
    pub(in crate::validate) fn numbers(&mut self, ty: Id) -> Result<Numbers, Refusal> {
        let real = self.real(ty)?;
        if let Some(known) = self.numbers.get(&real) {
            return Ok(known.clone());
        }
        self.numbers.insert(real, Numbers::judged_by(real));
        let numbers = recurse(|| self.find_numbers(real))?;
        self.numbers.insert(real, numbers.clone());
        Ok(numbers)
    }

    fn find_numbers(&mut self, real: Id) -> Result<Numbers, Refusal> {
        Ok(match &self.program[real] {
            Node::Any => Numbers::all(),
            Node::Integer { min, max } => Numbers::between(*min, *max),
            Node::WideInteger(bounds) => {
                let [min, max] = [&bounds.0, &bounds.1].map(|bound| {
                    bound.to_i128().unwrap_or(if bound.is_negative() {
                        i128::MIN
                    } else {
                        i128::MAX
                    })
                });
                Numbers::between(min, max)
            }
            Node::Choice(_) => {
                let sets = self
                    .alternatives(real)?
                    .into_iter()
                    .map(|id| self.numbers(id));
                Numbers::union(sets.collect::<Result<Vec<_>, _>>()?)
            }
            Node::Control { target, constraint } => {
                let (target, allowed) = (*target, constraint.numbers());
                self.numbers(target)?
                    .intersection(&allowed.unwrap_or(Numbers::judged_by(real)))
            }
            Node::Pending(_) => Numbers::judged_by(real),
            _ => Numbers::default(),
        })
    }
}
