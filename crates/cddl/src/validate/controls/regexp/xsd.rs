//! Reads an XSD regular expression into the form that `regex-automata` compiles.

use std::sync::LazyLock;

use normative_abnf::{MatchError, Matcher, Node, Span};
use regex_syntax::hir::{Class, ClassUnicode, Hir, Repetition};

use super::classes;
use crate::validate::controls::own_grammar;

/// The automaton's compiler recurses on groups.
const MAX_NESTING: usize = 100;

static MATCHER: LazyLock<Matcher> = LazyLock::new(|| {
    let kept = "branch piece quantifier least open-ended most expression group-name wildcard \
                character class negation subtraction range hyphen class-character escape \
                needless-escape class-escape property";
    own_grammar(include_str!("xsd.abnf"), kept)
});

/// Something to say about a part of the expression.
pub(super) struct Remark {
    pub(super) span: Span,
    pub(super) text: String,
}

/// The meaning of an expression, and the first part of it that is tolerated but not XSD.
pub(super) fn parse(pattern: &str) -> Result<(Hir, Option<Remark>), Remark> {
    let tree = MATCHER
        .parse(pattern)
        .map_err(|error| syntax_error(pattern, &error))?;
    let tolerated = tree
        .root()
        .descendants()
        .find_map(|node| match node.name() {
            "group-name" => Some(remark(
                node,
                "XSD has no named groups; read as a plain group",
            )),
            "needless-escape" => Some(remark(
                node,
                "XSD has no such escape; read as the character",
            )),
            _ => None,
        });
    Ok((expression(tree.root(), 0)?, tolerated))
}

fn remark(node: Node<'_, '_>, text: impl Into<String>) -> Remark {
    Remark {
        span: node.span(),
        text: text.into(),
    }
}

fn syntax_error(pattern: &str, error: &MatchError) -> Remark {
    let MatchError::Mismatch(mismatch) = error else {
        return Remark {
            span: Span { start: 0, end: 0 },
            text: error.to_string(),
        };
    };
    let start = (0..=mismatch.offset())
        .rfind(|&at| pattern.is_char_boundary(at))
        .unwrap_or(0);
    let (before, after) = pattern.split_at(start);
    let found = after.chars().next();
    let text = match found {
        None => "it ends too soon: a bracket is open, or an escape is unfinished",
        _ if before.ends_with("(?") || before.ends_with("(?<") => {
            "XSD has only plain groups, `(...)`, and no lookaround or flags"
        }
        Some('?' | '+') if before.ends_with(['*', '+', '?', '}']) => {
            "XSD has no lazy or possessive quantifiers"
        }
        Some('x' | 'u') if before.ends_with('\\') => {
            "XSD has no numeric escapes; use CDDL's own `\\u`, with one backslash"
        }
        _ if before.ends_with('\\') => "XSD has no such escape",
        Some('?' | '*' | '+') => "there is nothing to repeat",
        Some('[' | ']' | '{' | '}' | ')') => "to stand for itself, this needs a backslash",
        _ => "this cannot stand here",
    };
    let end = start + found.map_or(0, char::len_utf8);
    Remark {
        span: Span { start, end },
        text: text.into(),
    }
}

fn check_nesting(node: Node<'_, '_>, depth: usize) -> Result<(), Remark> {
    if depth > MAX_NESTING {
        return Err(remark(
            node,
            format!("brackets are nested more than {MAX_NESTING} deep"),
        ));
    }
    Ok(())
}

fn expression(node: Node<'_, '_>, depth: usize) -> Result<Hir, Remark> {
    check_nesting(node, depth)?;
    let branch = |branch: Node<'_, '_>| {
        let pieces = branch.children().map(|node| piece(node, depth));
        pieces.collect::<Result<_, _>>().map(Hir::concat)
    };
    node.children()
        .map(branch)
        .collect::<Result<_, _>>()
        .map(Hir::alternation)
}

fn piece(node: Node<'_, '_>, depth: usize) -> Result<Hir, Remark> {
    let mut hir = Hir::empty();
    for part in node.children() {
        hir = match part.name() {
            "group-name" => continue,
            "expression" => expression(part, depth + 1)?,
            "quantifier" => {
                let (min, max) = quantity(part)?;
                Hir::repetition(Repetition {
                    min,
                    max,
                    greedy: true,
                    sub: Box::new(hir),
                })
            }
            _ => Hir::class(Class::Unicode(characters(part, depth)?)),
        };
    }
    Ok(hir)
}

fn quantity(node: Node<'_, '_>) -> Result<(u32, Option<u32>), Remark> {
    let number = |name| {
        let parse = |digits: Node<'_, '_>| {
            digits
                .text()
                .parse::<u32>()
                .map_err(|_| remark(digits, "this count is too large"))
        };
        node.child(name).map(parse).transpose()
    };
    match (number("least")?, number("most")?) {
        (None, _) => Ok((
            u32::from(node.text() == "+"),
            (node.text() == "?").then_some(1),
        )),
        (Some(min), Some(max)) if max < min => {
            Err(remark(node, "the counts are in the wrong order"))
        }
        (Some(min), None) if node.child("open-ended").is_none() => Ok((min, Some(min))),
        (Some(min), max) => Ok((min, max)),
    }
}

/// The characters that an atom, or a part of a class, stands for.
fn characters(node: Node<'_, '_>, depth: usize) -> Result<ClassUnicode, Remark> {
    match node.name() {
        "wildcard" => Ok(classes::wildcard()),
        "class" => class(node, depth + 1),
        "class-escape" => {
            let letter = node.text().chars().nth(1).unwrap_or_default();
            let property = node
                .child("property")
                .map_or("", |property| property.text());
            classes::escaped(letter, property).ok_or_else(|| {
                remark(
                    node,
                    "this is neither a category, such as `Lu`, nor `Is` and a block",
                )
            })
        }
        "range" => match node.children().map(character).collect::<Vec<_>>()[..] {
            [first, last] if first <= last => Ok(classes::of_ranges(&[(first, last)])),
            _ => Err(remark(node, "this range runs backwards")),
        },
        _ => Ok(classes::of_ranges(&[(character(node), character(node))])),
    }
}

fn class(node: Node<'_, '_>, depth: usize) -> Result<ClassUnicode, Remark> {
    check_nesting(node, depth)?;
    let negated = node.child("negation").is_some();
    if !negated && node.text().starts_with("[^") {
        return Err(remark(node, "nothing follows the `^`"));
    }
    let mut set = ClassUnicode::empty();
    for part in node
        .children()
        .filter(|part| !matches!(part.name(), "negation" | "subtraction"))
    {
        set.union(&characters(part, depth)?);
    }
    if negated {
        set.negate();
    }
    if let Some(removed) = node
        .child("subtraction")
        .and_then(|node| node.child("class"))
    {
        set.difference(&class(removed, depth + 1)?);
    }
    Ok(set)
}

fn character(node: Node<'_, '_>) -> char {
    match node.text() {
        r"\n" => '\n',
        r"\r" => '\r',
        r"\t" => '\t',
        text => text.chars().next_back().unwrap_or_default(),
    }
}
