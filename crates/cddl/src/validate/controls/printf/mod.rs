//! `.printf` (RFC 9741, Section 2.3).

mod conversion;

use std::sync::LazyLock;

use normative_abnf::{MatchError, Matcher, Source, Span};
use normative_cbor::Major;
use rustc_hash::FxHashSet;

use self::conversion::Conversion;
use super::pieces::{Piece, Pieces, State};
use super::{Constraint, join, own_grammar};
use crate::syntax::Value;
use crate::validate::compile::{Folder, Refusal};
use crate::validate::machine::Machine;
use crate::validate::program::{Id, Node};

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
        let padding = " ".repeat(missing.min(MAX_FIELD as u64) as usize);
        let longer = Value::Text(format!("{text}{padding}").into());
        missing > 0
            && self.conversion.print(&longer).as_deref() == Some(printed)
            && machine.matches_value(self.argument, &longer)
    }
}

pub(super) fn compile(folder: &mut Folder<'_>, controller: Id) -> Result<Pieces, Refusal> {
    let (mut pieces, mut starts) = (Pieces::new(), Vec::new());
    let groups = join::arrays(folder, controller, NEEDED)?;
    for types in sequences(folder, groups, controller)? {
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
            starts.push(run.into_iter().rfold(0, |next, choice| {
                let takes = choice
                    .into_iter()
                    .map(|piece| pieces.add(State::Take { piece, next }));
                match takes.collect::<Vec<_>>()[..] {
                    [only] => only,
                    ref several => pieces.add(State::Fork(several.into())),
                }
            }));
        }
    }
    pieces.start = pieces.add(State::Fork(starts));
    Ok(pieces)
}

/// Each sequence of types that the groups allow. They may have choices, but no open repetitions.
fn sequences(
    folder: &mut Folder<'_>,
    groups: Vec<Id>,
    controller: Id,
) -> Result<Vec<Vec<Id>>, Refusal> {
    // Each has its types so far and, last first, what is still to be read.
    let mut partial: Vec<_> = groups
        .into_iter()
        .rev()
        .map(|group| (Vec::new(), vec![group]))
        .collect();
    let mut whole = Vec::new();
    while let Some((mut types, mut pending)) = partial.pop() {
        let Some(next) = pending.pop() else {
            whole.push(types);
            continue;
        };
        let real = folder.real(next)?;
        let Node::Group(alternatives) = &folder.program[real] else {
            types.push(next);
            partial.push((types, pending));
            continue;
        };
        for entries in alternatives.clone().iter().rev() {
            folder.expand(types.len() + pending.len(), controller)?;
            let mut pending = pending.clone();
            for entry in entries.iter().rev() {
                if entry.min != entry.max {
                    return Err(folder.error("bad-format", next, NEEDED).into());
                }
                let times = usize::try_from(entry.min).unwrap_or(usize::MAX);
                folder.expand(times, controller)?;
                pending.extend(std::iter::repeat_n(entry.value, times));
            }
            partial.push((types.clone(), pending));
        }
    }
    Ok(whole)
}

struct Reader<'r, 'f> {
    folder: &'r mut Folder<'f>,
    format: Id,
    text: &'r str,
    /// Those that no conversion has taken yet.
    arguments: &'r [Id],
}

impl Reader<'_, '_> {
    /// For each part of the format, the pieces that it may be.
    fn read(mut self) -> Result<Vec<Vec<Piece>>, Refusal> {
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
        let literal = |text: &str| vec![Piece::Literal(Major::Text, text.as_bytes().into())];
        // Even an empty format makes text.
        let mut run = vec![literal("")];
        for node in tree.root().children() {
            run.push(match node.name() {
                "literal" => literal(node.text()),
                "percent" => literal("%"),
                _ => self.printed(node)?,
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

    /// A conversion, once for each width and precision that it may have.
    fn printed(&mut self, node: normative_abnf::Node<'_, '_>) -> Result<Vec<Piece>, Refusal> {
        let text = |name| node.child(name).map_or("", |part| part.text());
        if !text("length").is_empty() || matches!(text("specifier"), "p" | "n") {
            return Err(self.fault(
                node.span(),
                "`.printf` allows no length modifiers, no `%p` and no `%n`",
            ));
        }
        let mut field = |name, absent| {
            node.child(name)
                .map_or(Ok(vec![absent]), |field| self.field(field))
        };
        // To C, a negative precision is none.
        let (widths, precisions) = (field("width", 0)?, field("precision", -1)?);
        let argument = self.next_argument(node.span())?;
        let mut pieces = Vec::new();
        for &width in &widths {
            for &precision in &precisions {
                let conversion = Conversion {
                    flags: [text("flags"), if width < 0 { "-" } else { "" }].concat(),
                    width: width.unsigned_abs(),
                    precision: precision.try_into().ok(),
                    specifier: text("specifier").chars().next().unwrap_or_default(),
                };
                let landmarks = if conversion.is_lossy() {
                    landmarks(self.folder, argument)?
                } else {
                    Vec::new()
                };
                self.folder.expand(1 + landmarks.len(), self.format)?;
                pieces.push(Piece::Printed(Box::new(Printed {
                    conversion,
                    argument,
                    landmarks,
                })));
            }
        }
        Ok(pieces)
    }

    /// The values of a width or a precision.
    fn field(&mut self, node: normative_abnf::Node<'_, '_>) -> Result<Vec<isize>, Refusal> {
        let message =
            format!("unsupported: a width or precision that is not an integer up to {MAX_FIELD}");
        let ranges: Option<Vec<(i128, i128)>> = match node.text() {
            "" => Some(vec![(0, 0)]),
            "*" => {
                let argument = self.next_argument(node.span())?;
                let alternatives = self.folder.alternatives(argument)?;
                let range = |&id: &Id| match self.folder.program[id] {
                    Node::Integer { min, max } => Some((min, max)),
                    _ => None,
                };
                alternatives.iter().map(range).collect()
            }
            digits => digits.parse().ok().map(|number| vec![(number, number)]),
        };
        let is_small = |&(min, max): &(i128, i128)| min.abs().max(max.abs()) <= MAX_FIELD as i128;
        let Some(ranges) = ranges.filter(|ranges| ranges.iter().all(is_small)) else {
            return Err(self.fault(node.span(), &message));
        };
        let mut values = Vec::new();
        for range in ranges
            .into_iter()
            .map(|(min, max)| min as isize..max as isize + 1)
        {
            self.folder.expand(range.len(), self.format)?;
            values.extend(range);
        }
        Ok(values)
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
