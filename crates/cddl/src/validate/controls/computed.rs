//! `.plus`, `.cat` and `.det`: literals that are computed from others (RFC 9165, Section 2).

use normative_cbor::Major;
use num_bigint::BigInt;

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
    cross(folder, id, [target, controller], |folder, left, right| {
        let needed = "unsupported: `.plus` adds numbers, ranges of integers, and choices of these";
        sum(&folder.program[left], &folder.program[right])
            .ok_or_else(|| folder.error("not-constant", id, needed).into())
    })
}

pub(super) fn cat(
    folder: &mut Folder<'_>,
    id: Id,
    control: Control,
    target: Id,
    controller: Id,
) -> Result<Node, Refusal> {
    cross(folder, id, [target, controller], |folder, left, right| {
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
            let needed = format!(
                "unsupported: `.{}` joins string literals and choices of them",
                control.name()
            );
            return Err(folder.error("not-constant", id, needed).into());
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

/// The choice of what `combine` makes of each pair of alternatives.
fn cross(
    folder: &mut Folder<'_>,
    id: Id,
    [target, controller]: [Id; 2],
    mut combine: impl FnMut(&mut Folder<'_>, Id, Id) -> Result<Node, Refusal>,
) -> Result<Node, Refusal> {
    let (lefts, rights) = (
        folder.alternatives(target)?,
        folder.alternatives(controller)?,
    );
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
    if let Node::Float(value) = target {
        return Some(Node::Float(value + addend()?.rounded()));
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
