//! Gives each pending node its meaning, on demand, since it may depend on any other rule.

use normative_abnf::Diagnostic;
use normative_cbor::Major;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Pending, Settings};
use crate::error::LIMIT;
use crate::recurse;
use crate::syntax::Value;
use crate::validate::controls;
use crate::validate::numbers::Numbers;
use crate::validate::program::{Entry, Id, Node, Program};

/// Why a node has no meaning; `None` if the cause is reported elsewhere, or is not a fault.
pub(in crate::validate) type Refusal = Option<Diagnostic>;

pub(in crate::validate) struct Folder<'f> {
    pub(in crate::validate) program: Program,
    pub(in crate::validate) settings: &'f Settings,
    pub(in crate::validate) diagnostics: &'f mut Vec<Diagnostic>,
    /// What is left of the expansion limit.
    allowance: usize,
    /// What is left of the limit on the size of constants.
    pub(in crate::validate) room: usize,
    states: Vec<State>,
    pub(super) numbers: FxHashMap<Id, Numbers>,
}

#[derive(Clone, Copy)]
enum State {
    Untouched,
    Folding,
    Folded(Id),
}

impl<'f> Folder<'f> {
    pub(super) fn new(
        program: Program,
        settings: &'f Settings,
        diagnostics: &'f mut Vec<Diagnostic>,
    ) -> Self {
        let (states, numbers) = (
            vec![State::Untouched; program.nodes.len()],
            FxHashMap::default(),
        );
        Self {
            program,
            settings,
            diagnostics,
            allowance: settings.limits.expansion,
            room: settings.limits.constant_size,
            states,
            numbers,
        }
    }

    pub(super) fn fold_all(mut self) -> Program {
        for id in self.program.ids() {
            self.fold(id);
        }
        self.program
    }

    /// A new node, written where `like` is.
    pub(in crate::validate) fn add(&mut self, node: Node, like: Id) -> Id {
        let id = Id(self.program.nodes.len() as u32);
        self.program.nodes.push(node);
        self.program.origins.push(self.program.origin(like));
        self.states.push(State::Untouched);
        id
    }

    /// Counts `amount` more types or entries, made for the type `id`.
    pub(in crate::validate) fn expand(&mut self, amount: usize, id: Id) -> Result<(), Refusal> {
        let refusal = || {
            self.program
                .past_expansion("this type", self.program.origin(id), &self.settings.limits)
        };
        self.allowance = self.allowance.checked_sub(amount).ok_or_else(refusal)?;
        Ok(())
    }

    /// Counts `bytes` more of constants, made for the type `id`. The limit is reported once.
    pub(in crate::validate) fn reserve(&mut self, bytes: usize, id: Id) -> Result<(), Refusal> {
        if bytes < self.room {
            self.room -= bytes;
            return Ok(());
        }
        let limit = self.settings.limits.constant_size;
        let message = format!(
            "regular expressions and computed strings pass the constant size limit of {limit} bytes here"
        );
        let is_first = std::mem::take(&mut self.room) > 0 || limit == 0;
        Err(is_first.then(|| self.error(LIMIT, id, message)))
    }

    pub(in crate::validate) fn error(
        &self,
        code: &'static str,
        id: Id,
        message: impl Into<String>,
    ) -> Diagnostic {
        self.program.locate(
            Diagnostic::error(code, message),
            self.program.origin(id),
            "",
        )
    }

    /// What `id` stands for, past all aliases. It is still pending if it is being folded.
    pub(in crate::validate) fn real(&mut self, id: Id) -> Result<Id, Refusal> {
        let real = self.fold(id);
        match self.program[real] {
            Node::Pending(Pending::Unknown) => Err(None),
            _ => Ok(real),
        }
    }

    fn fold(&mut self, id: Id) -> Id {
        match (self.states[id.index()], &self.program[id]) {
            (State::Untouched, Node::Alias(_) | Node::Pending(_)) => {
                self.states[id.index()] = State::Folding;
                let real = recurse(|| self.fold_now(id));
                self.states[id.index()] = State::Folded(real);
                real
            }
            // What was pending when this was folded may have become an alias since.
            (State::Folded(real), _) => self.behind_aliases(real),
            _ => self.behind_aliases(id),
        }
    }

    fn fold_now(&mut self, id: Id) -> Id {
        if let Node::Pending(pending) = self.program[id] {
            let node = self.meaning(id, pending);
            self.program.nodes[id.index()] = node.unwrap_or_else(|refusal| {
                self.diagnostics.extend(refusal);
                Node::Pending(Pending::Unknown)
            });
        }
        match self.program[id] {
            Node::Alias(inner) => self.fold(inner),
            _ => id,
        }
    }

    /// The end of a chain of aliases. A circle has none, and is reported by the analysis.
    fn behind_aliases(&mut self, mut id: Id) -> Id {
        let mut seen = FxHashSet::default();
        while let Node::Alias(inner) = self.program[id] {
            if !seen.insert(id) {
                return self.add(Node::Pending(Pending::Unknown), id);
            }
            id = inner;
        }
        id
    }

    fn meaning(&mut self, id: Id, pending: Pending) -> Result<Node, Refusal> {
        match pending {
            Pending::Unknown => Err(None),
            Pending::Range {
                low,
                high,
                inclusive,
            } => self.range(id, low, high, inclusive),
            Pending::Unwrap(inner) => self.unwrap(id, inner),
            Pending::Enumeration(group) => self.enumeration(group),
            Pending::Tag { number, content } => Ok(Node::Tag {
                numbers: self.head_numbers(number)?,
                content,
            }),
            Pending::Major {
                major: Major::Simple,
                argument,
            } => self.head_numbers(argument).map(Node::Simple),
            Pending::Major {
                major: Major::Tag,
                argument,
            } => Ok(Node::Tag {
                numbers: self.head_numbers(argument)?,
                content: self.add(Node::Any, id),
            }),
            Pending::Major { major, argument } => self.major(major, argument),
            Pending::Control {
                control,
                target,
                controller,
            } => controls::compile(self, id, control, target, controller),
        }
    }

    fn head_numbers(&mut self, ty: Option<Id>) -> Result<Numbers, Refusal> {
        ty.map_or(Ok(Numbers::all()), |ty| self.unsigned(ty, "this number"))
    }

    fn range(&mut self, id: Id, low: Id, high: Id, inclusive: bool) -> Result<Node, Refusal> {
        let needed = "the bound of a range must be one number";
        match (self.constant(low, needed)?, self.constant(high, needed)?) {
            (Value::Integer(min), Value::Integer(max)) => {
                Ok(Node::integers(min, max - u8::from(!inclusive)))
            }
            (Value::Float(min), Value::Float(max)) => Ok(Node::FloatRange {
                min,
                max,
                inclusive,
            }),
            (Value::Text(_) | Value::Bytes(_), _) => {
                Err(self.error("not-constant", low, needed).into())
            }
            (_, Value::Text(_) | Value::Bytes(_)) => {
                Err(self.error("not-constant", high, needed).into())
            }
            _ => Err(self
                .error(
                    "mixed-range",
                    id,
                    "this range has an integer at one end and a float at the other",
                )
                .with_help(
                    "write both bounds alike; for both kinds, use a choice: `0..10 / 0.0..10.0`",
                )
                .into()),
        }
    }

    /// The inside of a choice is the choice of the insides, which must be all groups or all types.
    fn unwrap(&mut self, id: Id, inner: Id) -> Result<Node, Refusal> {
        let (mut groups, mut types) = (Vec::new(), Vec::new());
        for alternative in self.alternatives(inner)? {
            match self.program[alternative] {
                Node::Array(group) | Node::Map { group, .. } => groups.push(group),
                Node::Tag { content, .. } | Node::Pending(Pending::Tag { content, .. }) => {
                    types.push(content);
                }
                _ => {
                    let message = "only a map, an array or a tag can be unwrapped";
                    return Err(self.error("unwrap", id, message).into());
                }
            }
        }
        let alone = |value| {
            vec![Entry {
                min: 1,
                max: 1,
                key: None,
                cut: false,
                value,
                origin: self.program.origin(value),
            }]
        };
        match (&groups[..], &types[..]) {
            (&[only], []) | ([], &[only]) => Ok(Node::Alias(only)),
            ([], _) => Ok(Node::Choice(types)),
            (_, []) => Ok(Node::Group(groups.into_iter().map(alone).collect())),
            _ => {
                let message = "a choice between tags and maps or arrays cannot be unwrapped";
                Err(self.error("unwrap", id, message).into())
            }
        }
    }

    fn enumeration(&mut self, group: Id) -> Result<Node, Refusal> {
        let (mut values, mut pending, mut seen) = (Vec::new(), vec![group], FxHashSet::default());
        while let Some(next) = pending.pop() {
            let real = self.real(next)?;
            match &self.program[real] {
                Node::Group(_) if !seen.insert(real) => {}
                Node::Group(alternatives) => {
                    pending.extend(alternatives.iter().flatten().rev().map(|entry| entry.value));
                }
                _ => values.push(next),
            }
        }
        Ok(Node::Choice(values))
    }

    /// `#0` to `#5`: the values that can be encoded with that additional information.
    fn major(&mut self, major: Major, argument: Option<Id>) -> Result<Node, Refusal> {
        let is_integer = matches!(major, Major::Unsigned | Major::Negative);
        let information = argument
            .map(|ty| self.unsigned(ty, "this number"))
            .transpose()?;
        let (min, max) = match information.map(|numbers| numbers.as_range()) {
            None => (0, u64::MAX),
            Some(Some((small @ 0..24, _))) => (small, small),
            Some(Some((wide @ 24..28, _))) => (0, u64::MAX >> (64 - (8 << (wide - 24)))),
            Some(Some((31, _))) if !is_integer => (0, u64::MAX),
            Some(_) => return Ok(Node::Choice(Vec::new())),
        };
        Ok(match major {
            Major::Unsigned => Node::Integer {
                min: min.into(),
                max: max.into(),
            },
            Major::Negative => Node::Integer {
                min: -1 - i128::from(max),
                max: -1 - i128::from(min),
            },
            _ => Node::Sized { major, min, max },
        })
    }
}
