//! Puts a failure into the grammar's own words: rule names and literals.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::causes::{self, Acceptable};
use super::{Details, Failure, Mismatch};
use crate::compile::{CharSet, Op, Plan, Want, Wanted, decode_char};
use crate::syntax::{Expr, ExprKind};
use crate::{RuleId, Source, Span, escape_controls};

/// A rule that can begin in no more ways than this is shown as those literals.
const FEW_LITERALS: usize = 2;
/// Longer lists are cut in a message.
const MOST_LISTED: usize = 10;
/// Terms beyond this many are not worked out at all.
const MOST_TERMS: usize = 200;
/// Literals of more characters are cut.
const LONGEST_LITERAL: usize = 80;

pub(crate) struct Vocabulary {
    /// By rule: whether it is optional white space, which is never what is missing.
    is_blank: Vec<bool>,
}

#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Term {
    Literal(String),
    Rule(String),
    Phrase(String),
}

/// How a rule can begin.
#[derive(Default)]
struct Beginning {
    terminals: IndexSet<Want>,
    chars: CharSet,
}

impl Vocabulary {
    pub(crate) fn new(plan: &Plan) -> Self {
        const PRINTABLE: u128 = (1 << 0x7F) - (1 << 0x20);
        let alone = plan.solve(|body, rules| whole_matches(plan, body, rules));
        let is_blank = |(rule, alone): (&crate::compile::PlannedRule, u128)| {
            rule.lengths.can_be_zero() && alone & PRINTABLE == 1 << b' '
        };
        Self {
            is_blank: plan.rules.iter().zip(alone).map(is_blank).collect(),
        }
    }

    pub(crate) fn describe(&self, plan: &Plan, input: &[u8], failure: &Failure) -> Mismatch {
        let all = || failure.wants.iter().take(MOST_TERMS).copied();
        let mut wants: Vec<Want> = all().filter(|want| !self.is_blank_want(want)).collect();
        let skip_blanks = !wants.is_empty();
        if !skip_blanks {
            wants.extend(all());
        }
        let mut acceptable = Acceptable {
            end: all().any(|want| want.what == Wanted::End),
            ..Acceptable::default()
        };
        all().for_each(|want| acceptable.any.add(&self.beginning(plan, want, false).chars));
        let mut terms = IndexSet::new();
        for &want in &wants {
            let beginning = self.beginning(plan, want, skip_blanks);
            acceptable.essential.add(&beginning.chars);
            terms.extend(terms_of(plan, want, &beginning));
        }
        let mut terms: Vec<Term> = terms.into_iter().collect();
        terms.sort();

        let (found, character, width) = found(&input[failure.offset..], plan.settings.octets);
        let prose = failure.prose.and_then(|want| leaf(plan, want));
        Mismatch(Box::new(Details {
            span: Span::new(failure.offset, failure.offset + width),
            expectation: listed(&terms),
            expected: terms
                .into_iter()
                .map(|(Term::Literal(text) | Term::Rule(text) | Term::Phrase(text))| text)
                .collect(),
            found,
            rule: wants.first().map(|want| plan.name(want.rule).to_owned()),
            is_rule_certain: wants.iter().all(|want| want.rule == wants[0].rule),
            cause: causes::of_mismatch(input, failure.offset, character, &acceptable),
            prose: prose.map(|(source, expr)| (source.clone(), expr.span)),
        }))
    }

    fn is_blank_want(&self, want: &Want) -> bool {
        match want.what {
            Wanted::End => false,
            Wanted::Rule(id) if self.is_blank[id.index()] => true,
            _ => self.is_blank[want.rule.index()],
        }
    }

    fn beginning(&self, plan: &Plan, want: Want, skip_blanks: bool) -> Beginning {
        let mut beginning = Beginning::default();
        let Wanted::Rule(first) = want.what else {
            beginning.chars = chars_of(&plan.rule(want.rule).body, want)
                .cloned()
                .unwrap_or_default();
            return beginning;
        };
        let mut seen: FxHashSet<RuleId> = [first].into_iter().collect();
        let mut waiting = vec![first];
        while let Some(rule) = waiting.pop() {
            plan.for_each_leading(&plan.rule(rule).body, &mut |op| match op {
                Op::Char(set, terminal) => {
                    beginning.chars.add(set);
                    beginning.terminals.insert(*terminal);
                }
                Op::Prose(terminal) => drop(beginning.terminals.insert(*terminal)),
                Op::Call(id) if !(skip_blanks && self.is_blank[id.index()]) && seen.insert(*id) => {
                    waiting.push(*id)
                }
                _ => {}
            });
        }
        beginning
    }
}

/// The ASCII characters that are, alone, a match of `op`.
fn whole_matches(plan: &Plan, op: &Op, rules: &[u128]) -> u128 {
    let any = |items: &[Op]| {
        items
            .iter()
            .fold(0, |all, item| all | whole_matches(plan, item, rules))
    };
    match op {
        Op::Char(set, _) => (0..128)
            .filter(|&value| set.contains(value))
            .fold(0, |all, value| all | 1 << value),
        Op::Prose(_) => 0,
        Op::Call(id) => rules[id.index()],
        Op::Alt(items) => any(items),
        Op::Repeat { min: 2.., item, .. } if !plan.is_nullable(item) => 0,
        Op::Repeat { item, .. } => whole_matches(plan, item, rules),
        Op::Seq(items) => {
            let mut required = items.iter().filter(|item| !plan.is_nullable(item));
            match (required.next(), required.next()) {
                (None, _) => any(items),
                (Some(only), None) => whole_matches(plan, only, rules),
                _ => 0,
            }
        }
    }
}

fn chars_of(op: &Op, want: Want) -> Option<&CharSet> {
    match op {
        Op::Char(set, terminal) if *terminal == want => Some(set),
        _ => op.children().iter().find_map(|child| chars_of(child, want)),
    }
}

fn leaf(plan: &Plan, want: Want) -> Option<(&Source, &Expr)> {
    let Wanted::Terminal { leaf, .. } = want.what else {
        return None;
    };
    let exprs = plan.grammar[want.rule]
        .parts()
        .flat_map(|(source, part)| part.body.walk().map(move |expr| (source, expr)));
    exprs
        .filter(|(_, expr)| expr.children().is_empty())
        .nth(leaf as usize)
}

fn terms_of(plan: &Plan, want: Want, beginning: &Beginning) -> Vec<Term> {
    match want.what {
        Wanted::End => vec![Term::Phrase("the end of the input".to_owned())],
        Wanted::Terminal { .. } => terminal_term(plan, want).into_iter().collect(),
        Wanted::Rule(id) => {
            let few = beginning.terminals.iter().take(8 * FEW_LITERALS);
            let terms: IndexSet<Term> = few
                .filter_map(|&terminal| terminal_term(plan, terminal))
                .collect();
            let is_plain = terms.iter().all(|term| matches!(term, Term::Literal(_)));
            if is_plain
                && (1..=FEW_LITERALS).contains(&terms.len())
                && beginning.terminals.len() <= 8 * FEW_LITERALS
            {
                terms.into_iter().collect()
            } else {
                vec![Term::Rule(plan.name(id).to_owned())]
            }
        }
    }
}

fn terminal_term(plan: &Plan, want: Want) -> Option<Term> {
    let Wanted::Terminal { offset, .. } = want.what else {
        return None;
    };
    let printable = |value: u32| char::from_u32(value).filter(char::is_ascii_graphic);
    let literal = |text: &str| match offset {
        0 => Term::Literal(quoted(text)),
        _ => Term::Phrase(format!("the rest of {}", quoted(text))),
    };
    Some(match &leaf(plan, want)?.1.kind {
        ExprKind::Text { text, .. } => literal(text),
        ExprKind::Values(values) => match values
            .iter()
            .map(|&value| printable(value))
            .collect::<Option<String>>()
        {
            Some(text) => literal(&text),
            None => Term::Phrase(value_name(values[offset as usize], plan.settings.octets)),
        },
        &ExprKind::Range(low, high) => match printable(low).zip(printable(high)) {
            Some((low, high)) if low.is_ascii_alphanumeric() && high.is_ascii_alphanumeric() => {
                Term::Phrase(format!("\"{low}\" to \"{high}\""))
            }
            _ => Term::Phrase(format!(
                "a character that `{}` allows",
                plan.name(want.rule)
            )),
        },
        ExprKind::Prose(words) => Term::Phrase(format!("the prose <{words}>")),
        _ => return None,
    })
}

fn quoted(text: &str) -> String {
    if let Some((cut, _)) = text.char_indices().nth(LONGEST_LITERAL) {
        format!("{}...", quoted(&text[..cut]))
    } else if text.contains('"') {
        format!("'{text}'")
    } else {
        format!("\"{text}\"")
    }
}

fn value_name(value: u32, octets: bool) -> String {
    let name = match char::from_u32(value) {
        Some(' ') => "a space",
        Some('\t') => "a tab",
        Some('\n') => "a line feed",
        Some('\r') => "a carriage return",
        Some(c) if c.is_ascii_graphic() => return quoted(&c.to_string()),
        _ if octets => return format!("byte 0x{value:02X}"),
        Some(c) if !c.is_whitespace() && escape_controls(&c.to_string()).starts_with(c) => {
            return format!("\"{c}\" (U+{value:04X})");
        }
        _ => return format!("U+{value:04X}"),
    };
    name.to_owned()
}

/// The first terminal of `rest`: in words, as a character, and its length.
fn found(rest: &[u8], octets: bool) -> (String, Option<char>, usize) {
    let terminal = if octets {
        rest.first().map(|&byte| (u32::from(byte), 1))
    } else {
        decode_char(rest)
    };
    match terminal {
        None => ("the end of the input".to_owned(), None, 0),
        Some((value, width)) => (
            value_name(value, octets),
            char::from_u32(value).filter(|_| !octets),
            width,
        ),
    }
}

fn listed(terms: &[Term]) -> String {
    let mut words: Vec<String> = (terms.iter().take(MOST_LISTED))
        .map(|term| match term {
            Term::Rule(name) => format!("`{name}`"),
            Term::Literal(text) | Term::Phrase(text) => text.clone(),
        })
        .collect();
    if terms.len() > MOST_LISTED {
        words.push("something else".to_owned());
    }
    match words.pop() {
        None => "nothing, as no derivation goes on from here".to_owned(),
        Some(only) if words.is_empty() => only,
        Some(last) => format!("{} or {last}", words.join(", ")),
    }
}
