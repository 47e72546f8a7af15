//! Reads an ABNF text. The engine, running ABNF's own grammar, finds the places, the comments
//! and the errors; the `abnf` crate then reads each rule.

use std::sync::LazyLock;

use super::convert::{self, Place};
use super::{Definition, ExprKind, MAX_NESTING, RuleList, hints};
use crate::{Candidate, Diagnostic, Grammar, GrammarError, Matcher, Node, Reading, Source, Span};

static ABNF: LazyLock<Matcher> = LazyLock::new(|| {
    Grammar::trusted(&Source::new("ABNF", include_str!("abnf.abnf")))
        .matcher("rulelist")
        .reading(Reading::Peg)
        .keep([
            "rule",
            "comment",
            "repetition",
            "abutting",
            "repeat",
            "char-val",
            "num-val",
            "prose-val",
        ])
        .predicate("reference", |name| !starts_rule(name))
        .build()
        .expect("the grammar of ABNF is complete")
});

fn starts_rule(name: &Candidate<'_>) -> bool {
    let first_on_line = name
        .before()
        .iter()
        .rev()
        .find(|byte| !b" \t".contains(byte));
    first_on_line.is_none_or(|byte| b"\r\n\x0C".contains(byte))
        && name.after().trim_ascii_start().starts_with(b"=")
}

impl RuleList {
    /// Reads the definitions and comments of `source`.
    ///
    /// # Errors
    ///
    /// The text is not ABNF.
    pub fn parse(source: &Source) -> Result<Self, GrammarError> {
        let text = format!("{}\n", source.text());
        let tree = ABNF
            .parse(&text)
            .map_err(|error| hints::explain(&error, source, &ABNF))?;
        let comments = tree
            .root()
            .descendants()
            .filter(|node| node.name() == "comment");
        let rules = tree.root().children().filter(|node| node.name() == "rule");
        Ok(Self {
            definitions: rules
                .map(|rule| definition(rule, source))
                .collect::<Result<_, _>>()?,
            comments: comments.map(Node::span).collect(),
        })
    }
}

/// Reads one of this crate's own grammars, which have one rule a line.
pub(crate) fn read_trusted(source: &Source) -> Vec<Definition> {
    let mut start = 0;
    let mut definitions = Vec::new();
    for line in source.text().split_inclusive('\n') {
        if line.starts_with(|c: char| c.is_ascii_alphabetic()) {
            let rule = abnf::rule(line.trim_end()).expect("the built-in rules are ABNF");
            let span = Span::new(start, start + line.trim_end().len());
            definitions.push(convert::definition(
                &rule,
                span,
                &mut std::iter::empty(),
                "",
            ));
        }
        start += line.len();
    }
    definitions
}

fn definition(rule: Node<'_, '_>, source: &Source) -> Result<Definition, Diagnostic> {
    // The `abnf` crate recurses once for each open bracket, with large frames.
    const STACK_PER_LEVEL: usize = 32 * 1024;
    let stack = (nesting(rule, source)? + 2) * STACK_PER_LEVEL;
    let line = plain_line(rule, source)?;
    let definition = stacker::maybe_grow(stack, 2 * stack, || {
        let read = abnf::rule(&line).ok()?;
        let mut places = rule.descendants().filter(is_element).map(place);
        Some(convert::definition(
            &read,
            rule.span(),
            &mut places,
            source.text(),
        ))
    });
    let definition = definition.ok_or_else(|| {
        Diagnostic::error("syntax", "this rule cannot be read").at(source, rule.span(), "")
    })?;
    check_indentation(&definition, source)?;
    Ok(definition)
}

fn is_element(node: &Node<'_, '_>) -> bool {
    matches!(node.name(), "repetition" | "abutting")
}

fn place(node: Node<'_, '_>) -> Place {
    let whole = node.span();
    let start = node
        .child("repeat")
        .map_or(whole.start, |repeat| repeat.span().end);
    Place {
        whole,
        element: Span::new(start, whole.end),
    }
}

fn nesting(rule: Node<'_, '_>, source: &Source) -> Result<usize, Diagnostic> {
    let mut open: Vec<usize> = Vec::new();
    let mut deepest = 0;
    for span in rule.descendants().filter(is_element).map(Node::span) {
        while open.last().is_some_and(|&end| end <= span.start) {
            open.pop();
        }
        if open.len() > MAX_NESTING {
            let message = format!("the rule nests deeper than the limit of {MAX_NESTING} brackets");
            return Err(Diagnostic::error("limit", message)
                .at(source, Span::at(span.start), "")
                .with_help("give the inner part a rule of its own"));
        }
        open.push(span.end);
        deepest = deepest.max(open.len());
    }
    Ok(deepest)
}

/// The rule as the `abnf` crate wants it: on one line, with numbers in lower case, and a blank
/// between two elements. Any other blank would only cost it time.
fn plain_line(rule: Node<'_, '_>, source: &Source) -> Result<String, Diagnostic> {
    let mut line = String::with_capacity(rule.span().len() + 16);
    let mut copied = rule.span().start;
    let copy = |line: &mut String, span: Span| {
        let text = &source.text()[span.range()];
        line.extend(text.chars().filter(char::is_ascii_graphic));
    };
    for node in rule.descendants() {
        copy(&mut line, Span::new(copied, node.span().start));
        copied = node.span().end;
        match node.name() {
            "comment" => {}
            "char-val" => line.push_str(node.text()),
            "prose-val" => line.push_str("<>"),
            "repeat" => line.push_str(checked_repeat(node, source)?),
            "num-val" => line.push_str(&checked_number(node, source)?),
            _ => {
                line.extend((!line.ends_with(['=', '/', '(', '['])).then_some(' '));
                copied = node.span().start;
            }
        }
    }
    copy(&mut line, Span::new(copied, rule.span().end));
    Ok(line)
}

fn checked_repeat<'i>(node: Node<'_, 'i>, source: &Source) -> Result<&'i str, Diagnostic> {
    if node
        .text()
        .split('*')
        .all(|count| count.is_empty() || count.parse::<usize>().is_ok())
    {
        return Ok(node.text());
    }
    let message = format!("the repetition count is above the limit of {}", usize::MAX);
    Err(Diagnostic::error("limit", message).at(source, node.span(), ""))
}

fn checked_number(node: Node<'_, '_>, source: &Source) -> Result<String, Diagnostic> {
    let number = node.text().to_ascii_lowercase();
    let radix = match &number[..2] {
        "%b" => 2,
        "%d" => 10,
        _ => 16,
    };
    let end = node.span().end;
    if source.text()[end..].starts_with(|c: char| c.is_ascii_alphanumeric()) {
        return Err(
            Diagnostic::error("syntax", format!("this is not a digit in base {radix}")).at(
                source,
                Span::new(end, end + 1),
                "",
            ),
        );
    }
    if number[2..]
        .split(['.', '-'])
        .any(|digits| u32::from_str_radix(digits, radix).is_err())
    {
        return Err(
            Diagnostic::error("limit", "the value is above the limit of %xFFFFFFFF")
                .at(source, node.span(), "")
                .with_help("separate a series of values with dots, as in %x0D.0A"),
        );
    }
    Ok(number)
}

/// Where all rules are indented, stray words at their margin would pass for a continuation.
fn check_indentation(definition: &Definition, source: &Source) -> Result<(), Diagnostic> {
    let margin = indentation(source.text(), definition.span.start).unwrap_or(0);
    let stray = (definition.body.alternatives().iter())
        .filter(|alternative| matches!(alternative.kind, ExprKind::Concatenation(_)))
        .flat_map(|alternative| &alternative.children()[1..])
        .find(|item| indentation(source.text(), item.span.start).is_some_and(|own| own <= margin));
    match stray {
        None => Ok(()),
        Some(item) => Err(Diagnostic::error(
            "syntax",
            "this line is neither a rule nor part of one",
        )
        .at(source, item.span, "")
        .with_help(format!(
            "to continue `{}`, indent it deeper than that name",
            definition.name
        ))),
    }
}

/// The width of the blanks before `offset`, if nothing else is before it on its line.
fn indentation(text: &str, offset: usize) -> Option<usize> {
    let before = text[..offset].trim_end_matches([' ', '\t']);
    let widen = |width: usize, blank| {
        if blank == b'\t' {
            width / 8 * 8 + 8
        } else {
            width + 1
        }
    };
    (before.is_empty() || before.ends_with(['\n', '\r', '\x0C', '\u{FEFF}']))
        .then(|| text[before.len()..offset].bytes().fold(0, widen))
}
