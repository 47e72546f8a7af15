//! `.printf` (RFC 9741, Section 2.3).

mod conversion;

use std::sync::LazyLock;

use normative_abnf::{MatchError, Matcher, Source, Span};
use normative_cbor::Major;
use num_traits::ToPrimitive;
use rustc_hash::FxHashSet;

use self::conversion::Conversion;
use super::pieces::{Piece, Pieces, State};
use super::{Constraint, join, own_grammar};
use crate::syntax::Value;
use crate::validate::compile::{Folder, Refusal};
use crate::validate::machine::Machine;
use crate::validate::program::{Entry, Id, Node};

const NEEDED: &str = "`.printf` needs an array of a format string and one type for each conversion";
/// The greatest width or precision. C promises only 4,095 characters for one conversion.
const MAX_FIELD: usize = 50_000;

static MATCHER: LazyLock<Matcher> = LazyLock::new(|| {
    let kept = "literal percent conversion flags width precision length specifier";
    own_grammar(include_str!("format.abnf"), kept)
});

/// A conversion and the type of its argument.
pub(crate) struct Printed {
    pub(crate) conversion: Conversion,
    pub(crate) argument: Id,
    /// Where printing rounds or cuts, the text may stand for a value of the type although the
    /// plainest reading of it is outside. One of these is then such a value.
    landmarks: Vec<Value>,
}

impl Printed {
    pub(super) fn fits(&self, machine: &mut Machine<'_>, text: &str) -> bool {
        let plain = self.conversion.read(text);
        let prints_alike = |value: &&Value| self.conversion.print(value).as_deref() == Some(text);
        let mut values = plain
            .iter()
            .chain(self.landmarks.iter().filter(prints_alike));
        machine.spend(self.landmarks.len())
            && (values.any(|value| machine.matches_value(self.argument, value))
                || plain
                    .iter()
                    .any(|value| self.fits_longer(machine, value, text)))
    }

    /// Whether a longer text that is cut to the same has a size that the type asks for.
    fn fits_longer(&self, machine: &mut Machine<'_>, value: &Value, printed: &str) -> bool {
        let Value::Text(text) = value else {
            return false;
        };
        let missing = machine
            .program
            .shape(self.argument)
            .low
            .saturating_sub(text.len() as u64);
        let longer =
            Value::Text(text.clone() + &" ".repeat(missing.min(MAX_FIELD as u64) as usize));
        missing > 0
            && self.conversion.print(&longer).as_deref() == Some(printed)
            && machine.matches_value(self.argument, &longer)
    }
}

pub(super) fn compile(folder: &mut Folder<'_>, controller: Id) -> Result<Pieces, Refusal> {
    let (mut pieces, mut starts) = (Pieces::new(), Vec::new());
    for group in join::arrays(folder, controller, NEEDED)? {
        let types = elements(folder, group)?;
        let Some((&format, arguments)) = types.split_first() else {
            return Err(folder.error("bad-format", controller, NEEDED).into());
        };
        for value in folder.constants(format, NEEDED)? {
            let Value::Text(text) = value else {
                return Err(folder.error("bad-format", format, NEEDED).into());
            };
            let run = Reader {
                folder,
                format,
                text: &text,
                arguments,
            }
            .read()?;
            starts.push(
                run.into_iter()
                    .rev()
                    .fold(0, |next, piece| pieces.add(State::Take { piece, next })),
            );
        }
    }
    pieces.start = pieces.add(State::Fork(starts));
    Ok(pieces)
}

/// The types of a group that has no choices and no open repetitions.
fn elements(folder: &mut Folder<'_>, group: Id) -> Result<Vec<Id>, Refusal> {
    let (mut types, mut pending) = (Vec::new(), vec![group]);
    while let Some(next) = pending.pop() {
        let real = folder.real(next)?;
        let Node::Group(alternatives) = &folder.program[real] else {
            types.push(next);
            continue;
        };
        let is_fixed = |entries: &[Entry]| entries.iter().all(|entry| entry.min == entry.max);
        let entries = match &alternatives[..] {
            [only] if is_fixed(only) => only.clone(),
            _ => return Err(folder.error("bad-format", next, NEEDED).into()),
        };
        for entry in entries.iter().rev() {
            let times = usize::try_from(entry.min).unwrap_or(usize::MAX);
            folder.expand(times, group)?;
            pending.extend(std::iter::repeat_n(entry.value, times));
        }
    }
    Ok(types)
}

struct Reader<'r, 'f> {
    folder: &'r mut Folder<'f>,
    format: Id,
    text: &'r str,
    /// Those that no conversion has taken yet.
    arguments: &'r [Id],
}

impl Reader<'_, '_> {
    fn read(mut self) -> Result<Vec<Piece>, Refusal> {
        let tree = MATCHER.parse(self.text).map_err(|error| {
            let offset = if let MatchError::Mismatch(at) = error {
                at.offset()
            } else {
                0
            };
            self.fault(
                Span::at(offset),
                "this is not a conversion of C's printf; a percent sign is `%%`",
            )
        })?;
        let literal = |text: &str| Piece::Literal(Major::Text, text.as_bytes().into());
        // Even an empty format makes text.
        let mut run = vec![literal("")];
        for node in tree.root().children() {
            run.push(match node.name() {
                "literal" => literal(node.text()),
                "percent" => literal("%"),
                _ => Piece::Printed(Box::new(self.printed(node)?)),
            });
        }
        match self.arguments.first() {
            Some(&spare) => Err(self
                .folder
                .error(
                    "bad-format",
                    spare,
                    "the format has no conversion for this argument",
                )
                .into()),
            None => Ok(run),
        }
    }

    fn fault(&self, span: Span, message: &str) -> Refusal {
        let error = self.folder.error("bad-format", self.format, message);
        Some(error.also(&Source::new("<format>", self.text), span, ""))
    }

    fn next_argument(&mut self, span: Span) -> Result<Id, Refusal> {
        let argument = self.arguments.split_off_first().copied();
        argument.ok_or_else(|| self.fault(span, "there is no argument for this conversion"))
    }

    fn printed(&mut self, node: normative_abnf::Node<'_, '_>) -> Result<Printed, Refusal> {
        let text = |name| node.child(name).map_or("", |part| part.text());
        if !text("length").is_empty() || matches!(text("specifier"), "p" | "n") {
            return Err(self.fault(
                node.span(),
                "`.printf` allows no length modifiers, no `%p` and no `%n`",
            ));
        }
        let width = node
            .child("width")
            .map(|width| self.field(width))
            .transpose()?
            .unwrap_or(0);
        let precision = node
            .child("precision")
            .map(|precision| self.field(precision))
            .transpose()?;
        let conversion = Conversion {
            flags: [text("flags"), if width < 0 { "-" } else { "" }].concat(),
            width: width.unsigned_abs(),
            precision: precision.and_then(|precision| precision.try_into().ok()),
            specifier: text("specifier").chars().next().unwrap_or_default(),
        };
        let argument = self.next_argument(node.span())?;
        let landmarks = if conversion.is_lossy() {
            landmarks(self.folder, argument)?
        } else {
            Vec::new()
        };
        Ok(Printed {
            conversion,
            argument,
            landmarks,
        })
    }

    /// A width or a precision.
    fn field(&mut self, node: normative_abnf::Node<'_, '_>) -> Result<isize, Refusal> {
        let number = match node.text() {
            "" => Some(0),
            "*" => {
                let (argument, needed) = (
                    self.next_argument(node.span())?,
                    "unsupported: `*` takes one integer",
                );
                match self.folder.constant(argument, needed)? {
                    Value::Integer(number) => number.to_isize(),
                    _ => return Err(self.fault(node.span(), needed)),
                }
            }
            digits => digits.parse().ok(),
        };
        let message = format!("unsupported: a width or precision above {MAX_FIELD}");
        number
            .filter(|number| number.unsigned_abs() <= MAX_FIELD)
            .ok_or_else(|| self.fault(node.span(), &message))
    }
}

/// The literals of a type, and the floats at and next to its bounds.
fn landmarks(folder: &mut Folder<'_>, ty: Id) -> Result<Vec<Value>, Refusal> {
    let (mut values, mut pending, mut seen) = (Vec::new(), vec![ty], FxHashSet::default());
    let around = |bound: f64| [bound, bound.next_down(), bound.next_up()].map(Value::Float);
    while let Some(next) = pending.pop() {
        for id in folder
            .alternatives(next)?
            .into_iter()
            .filter(|&id| seen.insert(id))
        {
            match &folder.program[id] {
                &Node::FloatRange { min, max, .. } => {
                    values.extend([min, max].into_iter().flat_map(around))
                }
                Node::Float(value) => values.extend(around(*value)),
                node @ Node::Control { constraint, .. } => {
                    pending.extend(node.same_item());
                    if let Constraint::Compare(compare) = &**constraint {
                        values.extend(around(compare.bound.rounded()));
                    }
                }
                node => values.extend(node.value()),
            }
        }
    }
    Ok(values)
}
