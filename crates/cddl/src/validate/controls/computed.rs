//! `.plus`, `.cat` and `.det`: literals that are computed from others (RFC 9165, Section 2).

use normative_cbor::Major;
use num_bigint::BigInt;

use super::{Constraint, join};
use crate::Control;
use crate::validate::compile::{Folder, Refusal};
use crate::validate::numbers::Number;
use crate::validate::program::{Id, Node};

pub(super) fn plus(
    folder: &mut Folder<'_>,
    id: Id,
    target: Id,
    controller: Id,
) -> Result<Node, Refusal> {
    let operands = [addends(folder, target)?, addends(folder, controller)?];
    cross(folder, id, operands, |folder, left, right| {
        let (target, controller) = (&folder.program[left], &folder.program[right]);
        if let Some(node) = sum(target, controller) {
            return Ok(node);
        }
        let (&Node::Float(base), &Node::Integer { min, max }) = (target, controller) else {
            let needed = "unsupported: `.plus` adds numbers, ranges, and choices of these, \
                          but to a range of floats only one number";
            return Err(folder.error("not-constant", id, needed).into());
        };
        let count = usize::try_from((max - min + 1).max(0)).unwrap_or(usize::MAX);
        folder.expand(count, id)?;
        let sums = (min..=max).map(|step| folder.add(Node::Float(base + step as f64), id));
        Ok(Node::Choice(sums.collect()))
    })
}

/// The alternatives of a type, with ranges in place of `uint .size 1` and the like.
fn addends(folder: &mut Folder<'_>, ty: Id) -> Result<Vec<Id>, Refusal> {
    let mut found = Vec::new();
    for alternative in folder.alternatives(ty)? {
        let mut base = alternative;
        if let Node::Control { target, .. } = folder.program[alternative] {
            base = folder.real(target)?;
        }
        let numbers = folder.numbers(alternative)?;
        let is_unsigned = matches!(folder.program[base], Node::Integer { min: 0.., .. });
        if base == alternative || !is_unsigned || numbers.judge.is_some() {
            found.push(alternative);
            continue;
        }
        for &(min, max) in numbers.ranges() {
            found.push(folder.add(Node::integers(min.into(), max.into()), alternative));
        }
    }
    Ok(found)
}

pub(super) fn cat(
    folder: &mut Folder<'_>,
    id: Id,
    control: Control,
    target: Id,
    controller: Id,
) -> Result<Node, Refusal> {
    let operands = [
        folder.alternatives(target)?,
        folder.alternatives(controller)?,
    ];
    cross(folder, id, operands, |folder, left, right| {
        let size = |id| match &folder.program[id] {
            Node::String { content, .. } => content.len(),
            _ => 0,
        };
        folder.reserve(size(left) + size(right), id)?;
        let (
            Node::String {
                major,
                content: left,
            },
            Node::String { content: right, .. },
        ) = (&folder.program[left], &folder.program[right])
        else {
            return open_cat(folder, id, control, [left, right]);
        };
        let content = match control {
            Control::Det => [dedent(left), dedent(right)].concat(),
            _ => [&left[..], right].concat(),
        };
        if *major == Major::Text && str::from_utf8(&content).is_err() {
            return Err(folder
                .error("not-utf8", id, "the joined text is not UTF-8")
                .into());
        }
        Ok(Node::String {
            major: *major,
            content: content.into(),
        })
    })
}

/// Where an operand is no literal, `.cat` means what `.join` makes of the two.
fn open_cat(
    folder: &mut Folder<'_>,
    id: Id,
    control: Control,
    operands: [Id; 2],
) -> Result<Node, Refusal> {
    let may_be_string = |&operand: &Id| match folder.program[operand] {
        Node::String { major, .. } | Node::Sized { major, .. } => {
            matches!(major, Major::Bytes | Major::Text)
        }
        Node::Any | Node::Control { .. } => true,
        _ => false,
    };
    let needed = match control {
        Control::Det => "unsupported: `.det` joins only string literals and choices of them",
        _ if !operands.iter().all(may_be_string) => "`.cat` needs a string on each side",
        _ => {
            return Ok(Node::Control {
                constraint: Box::new(Constraint::Pieces(join::of_types(folder, id, &operands)?)),
                target: folder.add(Node::Any, id),
            });
        }
    };
    Err(folder.error("not-constant", id, needed).into())
}

/// The choice of what `combine` makes of each pair.
pub(super) fn cross(
    folder: &mut Folder<'_>,
    id: Id,
    [lefts, rights]: [Vec<Id>; 2],
    mut combine: impl FnMut(&mut Folder<'_>, Id, Id) -> Result<Node, Refusal>,
) -> Result<Node, Refusal> {
    if let (&[left], &[right]) = (&lefts[..], &rights[..]) {
        return combine(folder, left, right);
    }
    folder.expand(lefts.len().saturating_mul(rights.len()), id)?;
    let mut results = Vec::new();
    for &left in &lefts {
        for &right in &rights {
            let node = combine(folder, left, right)?;
            results.push(folder.add(node, id));
        }
    }
    Ok(Node::Choice(results))
}

fn integers(node: &Node) -> Option<(BigInt, BigInt)> {
    match node {
        Node::Integer { min, max } => Some(((*min).into(), (*max).into())),
        Node::WideInteger(bounds) => Some((**bounds).clone()),
        _ => None,
    }
}

/// The sum has the kind of the target.
fn sum(target: &Node, controller: &Node) -> Option<Node> {
    let addend = || Number::of_value(&controller.value()?);
    match *target {
        Node::Float(value) => return Some(Node::Float(value + addend()?.rounded())),
        Node::FloatRange {
            min,
            max,
            inclusive,
        } => {
            let shift = addend()?.rounded();
            return Some(Node::FloatRange {
                min: min + shift,
                max: max + shift,
                inclusive,
            });
        }
        _ => {}
    }
    let (min, max) = integers(target)?;
    let (least, most) =
        integers(controller).or_else(|| addend()?.floor().map(|n| (n.clone(), n)))?;
    let is_empty = min > max || least > most;
    Some(if is_empty {
        Node::Choice(Vec::new())
    } else {
        Node::integers(min + least, max + most)
    })
}

/// Removes the leading spaces that all lines share, blank lines aside.
pub(super) fn dedent(text: &[u8]) -> Vec<u8> {
    let lines = text.split_inclusive(|&byte| byte == b'\n');
    let indent = |line: &[u8]| line.iter().take_while(|&&byte| byte == b' ').count();
    let is_blank = |line: &[u8]| matches!(&line[indent(line)..], b"" | b"\n" | b"\r\n");
    let shared = lines
        .clone()
        .filter(|line| !is_blank(line))
        .map(indent)
        .min();
    lines
        .flat_map(|line| &line[indent(line).min(shared.unwrap_or(usize::MAX))..])
        .copied()
        .collect()
}
