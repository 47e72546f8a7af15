//! Items and types in a few words.

use indexmap::IndexSet;
use normative_cbor::{Item, Major, View};
use rustc_hash::FxHashSet;

use crate::error::counted;
use crate::validate::controls::Constraint;
use crate::validate::numbers::bignum;
use crate::validate::program::{Id, Node, Origin, Program};

const LONGEST_TEXT: usize = 48;
const LONGEST_BYTES: usize = 12;
const LONGEST_SOURCE: usize = 64;
const MOST_ALTERNATIVES: usize = 8;

pub(in crate::validate) fn item(item: Item<'_>) -> String {
    match item.view() {
        View::Array(elements) if elements.len() == 0 => "an empty array".into(),
        View::Array(elements) => format!("an array of {}", counted(elements.len(), "element")),
        View::Map(members) if members.len() == 0 => "an empty map".into(),
        View::Map(members) => format!("a map with {}", counted(members.len(), "member")),
        View::Tag(number, _) if bignum(item).is_none() => format!("tag {number}"),
        _ => notation(item, 0),
    }
}

/// Diagnostic notation, cut short, and `levels` containers deep.
pub(super) fn notation(item: Item<'_>, levels: usize) -> String {
    let inner = |item| notation(item, levels - 1);
    let few = |parts: &mut dyn Iterator<Item = String>, count: usize| {
        let shown = if levels == 0 { 0 } else { 4 };
        let more = (count > shown).then(|| "...".into());
        parts.take(shown).chain(more).collect::<Vec<_>>().join(", ")
    };
    match item.view() {
        View::Unsigned(value) => value.to_string(),
        View::Negative(value) => (-1 - i128::from(value)).to_string(),
        View::Bytes(content) => string(Major::Bytes, &content.bytes()),
        View::Text(content) => string(Major::Text, &content.bytes()),
        View::Float(value) => float(value),
        View::Simple(value @ 20..24) => {
            ["false", "true", "null", "undefined"][usize::from(value - 20)].into()
        }
        View::Simple(value) => format!("simple({value})"),
        View::Array(elements) => format!(
            "[{}]",
            few(&mut elements.clone().map(inner), elements.len())
        ),
        View::Map(members) => {
            let mut shown = members
                .clone()
                .map(|(key, value)| format!("{}: {}", inner(key), inner(value)));
            format!("{{{}}}", few(&mut shown, members.len()))
        }
        View::Tag(number, content) => match bignum(item) {
            Some(value) if value.bits() > 256 => format!("a bignum of {} bits", value.bits()),
            Some(value) if item.is_json() => value.to_string(),
            Some(value) => format!("the bignum {value}"),
            None => format!(
                "{number}({})",
                few(&mut std::iter::once(content).map(inner), 1)
            ),
        },
    }
}

fn float(value: f64) -> String {
    format!("{value:?}").replace("inf", "Infinity")
}

fn string(major: Major, content: &[u8]) -> String {
    if major == Major::Bytes {
        let shown = normative_cbor::hex::write(&content[..content.len().min(LONGEST_BYTES)]);
        return match content.len() {
            ..=LONGEST_BYTES => format!("h'{shown}'"),
            length => format!("h'{shown}...' ({length} bytes)"),
        };
    }
    let text = String::from_utf8_lossy(&content[..content.len().min(4 * LONGEST_TEXT + 4)]);
    let shown: String = text.chars().take(LONGEST_TEXT).collect();
    let cut = if shown.len() < content.len() {
        "..."
    } else {
        ""
    };
    format!("{:?}", shown + cut)
}

/// The model's text on one line, cut short.
pub(crate) fn source(program: &Program, origin: Origin) -> String {
    let mut lines = program.text(origin).lines();
    let first = lines
        .next()
        .unwrap_or_default()
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ");
    let shown: String = first.chars().take(LONGEST_SOURCE).collect();
    let is_cut = shown.len() < first.len() || lines.next().is_some();
    format!("`{shown}{}`", if is_cut { " ..." } else { "" })
}

/// The alternatives of `types` that have a short description: all but choices and the model's
/// own names.
pub(super) fn alternatives(program: &Program, types: &[Id]) -> Vec<Id> {
    let mut pending: Vec<Id> = types.iter().rev().copied().collect();
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    while let Some(id) = pending.pop() {
        match &program[id] {
            _ if !seen.insert(id) => {}
            _ if program.statement(program.origin(id)).prelude => found.push(id),
            Node::Alias(inner) => pending.push(*inner),
            Node::Choice(inner) => pending.extend(inner.iter().rev()),
            Node::Control { target, constraint } => match &**constraint {
                Constraint::Feature(feature) if !feature.is_denied => pending.push(*target),
                _ => found.push(id),
            },
            _ => found.push(id),
        }
    }
    found
}

/// `uint, "a" or an array`
pub(super) fn types(program: &Program, types: &[Id]) -> String {
    let names = alternatives(program, types)
        .into_iter()
        .map(|id| one_type(program, id));
    let mut names: Vec<String> = names.collect::<IndexSet<_>>().into_iter().collect();
    if names.len() > MOST_ALTERNATIVES + 1 {
        let more = names.split_off(MOST_ALTERNATIVES).len();
        names.push(format!("one of {more} more"));
    }
    match names.pop() {
        None => "nothing".into(),
        Some(only) if names.is_empty() => only,
        Some(last) => format!("{} or {last}", names.join(", ")),
    }
}

fn one_type(program: &Program, id: Id) -> String {
    let origin = program.origin(id);
    match &program[id] {
        Node::Array(_) => "an array".into(),
        Node::Map { .. } => "a map".into(),
        _ if program.statement(origin).prelude => program.text(origin).into(),
        Node::Integer { min, max } if min == max => min.to_string(),
        Node::Integer { min, max } if min < max => format!("{min}..{max}"),
        Node::Float(value) => float(*value),
        Node::String { major, content } => string(*major, content),
        Node::Tag { numbers, .. } => match numbers.as_range() {
            Some((0, u64::MAX)) => "a tag".into(),
            Some((min, max)) if min == max => format!("tag {min}"),
            Some((min, max)) => format!("a tag from {min} to {max}"),
            None => source(program, origin),
        },
        _ => source(program, origin),
    }
}
