//! Random small grammars, options and inputs.

use std::fmt;

use fastrand::Rng;

const LETTERS: [char; 5] = ['a', 'b', 'A', '-', 'é'];

#[derive(Clone, Debug)]
pub(super) enum Expr {
    Text(String),
    Exactly(char),
    Range(char, char),
    Prose,
    Rule(usize),
    Seq(Vec<Expr>),
    Alt(Vec<Expr>),
    Repeat(usize, Option<usize>, Box<Expr>),
}

/// Rule 0 is the start rule. The flags are by rule.
#[derive(Debug)]
pub(super) struct Case {
    pub(super) rules: Vec<Expr>,
    pub(super) kept: Vec<bool>,
    pub(super) tokens: Vec<bool>,
    /// Tokens that also have a predicate.
    pub(super) guarded: Vec<bool>,
    pub(super) keep_empty: bool,
    pub(super) octets: bool,
}

pub(super) fn name(rule: usize) -> String {
    format!("r{rule}")
}

fn letter(rng: &mut Rng) -> char {
    let among = if rng.u8(..4) == 0 { LETTERS.len() } else { 2 };
    LETTERS[rng.usize(..among)]
}

fn expr(rng: &mut Rng, depth: usize, rules: &std::ops::Range<usize>) -> Expr {
    let list = |rng: &mut Rng| {
        (0..rng.usize(2..4))
            .map(|_| expr(rng, depth - 1, rules))
            .collect()
    };
    match rng.u8(if depth == 0 { 0..20 } else { 10..50 }) {
        0 if rng.bool() => Expr::Prose,
        0..3 => Expr::Range(
            letter(rng),
            if rng.bool() { letter(rng) } else { char::MAX },
        ),
        3..7 => Expr::Text(
            (0..rng.usize(..3))
                .map(|_| letter(rng))
                .filter(char::is_ascii)
                .collect(),
        ),
        13..20 if !rules.is_empty() => Expr::Rule(rng.usize(rules.clone())),
        7..20 => Expr::Exactly(letter(rng)),
        20..31 => Expr::Seq(list(rng)),
        31..41 => Expr::Alt(list(rng)),
        _ => {
            let bounds = [
                (0, None),
                (0, None),
                (0, Some(1)),
                (0, Some(1)),
                (1, None),
                (2, Some(3)),
                (0, Some(2)),
                (2, None),
            ];
            let (min, max) = if rng.u8(..20) == 0 {
                (rng.usize(..3), Some(rng.usize(..2)))
            } else {
                bounds[rng.usize(..8)]
            };
            Expr::Repeat(min, max, Box::new(expr(rng, depth - 1, rules)))
        }
    }
}

impl Case {
    pub(super) fn random(rng: &mut Rng) -> Self {
        let count = rng.usize(1..5);
        let is_recursive = rng.u8(..3) > 0;
        let rule = |index: usize| {
            let depth = rng.usize(1..4);
            expr(
                rng,
                depth,
                &(if is_recursive { 0 } else { index + 1 }..count),
            )
        };
        let rules = (0..count).map(rule).collect();
        let has_tokens = rng.u8(..3) == 0;
        let tokens: Vec<bool> = (0..count)
            .map(|rule| has_tokens && rng.usize(..6) < 1 + rule)
            .collect();
        Self {
            rules,
            kept: (0..count).map(|_| rng.u8(..4) > 0).collect(),
            guarded: tokens
                .iter()
                .map(|&token| token && rng.u8(..3) == 0)
                .collect(),
            tokens,
            keep_empty: rng.bool(),
            octets: rng.u8(..8) == 0,
        }
    }

    /// Strings made from the grammar, some of them damaged.
    pub(super) fn inputs(&self, rng: &mut Rng) -> Vec<String> {
        let mut inputs = Vec::new();
        for _ in 0..16 {
            let mut text = Vec::new();
            self.sample(&self.rules[0], rng, &mut 40, &mut text);
            text.truncate(9);
            if rng.u8(..4) == 0 {
                text.insert(rng.usize(..=text.len()), letter(rng));
            }
            inputs.push(text.into_iter().collect());
        }
        inputs.sort();
        inputs.dedup();
        inputs
    }

    fn sample(&self, expr: &Expr, rng: &mut Rng, fuel: &mut usize, text: &mut Vec<char>) {
        let Some(left) = fuel.checked_sub(1) else {
            return;
        };
        *fuel = left;
        match expr {
            Expr::Text(letters) => text.extend(letters.chars()),
            Expr::Exactly(letter) | Expr::Range(letter, _) => text.push(*letter),
            Expr::Prose => {}
            Expr::Rule(rule) => self.sample(&self.rules[*rule], rng, fuel, text),
            Expr::Seq(items) => items
                .iter()
                .for_each(|item| self.sample(item, rng, fuel, text)),
            Expr::Alt(items) => self.sample(&items[rng.usize(..items.len())], rng, fuel, text),
            Expr::Repeat(min, max, item) => {
                (0..rng.usize(*min..min + 3).min(max.unwrap_or(9)))
                    .for_each(|_| self.sample(item, rng, fuel, text));
            }
        }
    }

    pub(super) fn has_left_recursive_token(&self) -> bool {
        (0..self.rules.len()).any(|rule| self.tokens[rule] && self.is_left_recursive(rule))
    }

    /// Whether `start` can reach a rule that calls itself before consuming anything.
    pub(super) fn is_left_recursive(&self, start: usize) -> bool {
        let reachable = self.called_from(start, false).into_iter().chain([start]);
        reachable
            .into_iter()
            .any(|rule| self.called_from(rule, true).contains(&rule))
    }

    fn called_from(&self, rule: usize, only_leading: bool) -> Vec<usize> {
        let mut called = Vec::new();
        self.calls(&self.rules[rule], only_leading, &mut called);
        called
    }

    fn calls(&self, expr: &Expr, only_leading: bool, called: &mut Vec<usize>) {
        match expr {
            Expr::Rule(rule) if !called.contains(rule) => {
                called.push(*rule);
                self.calls(&self.rules[*rule], only_leading, called);
            }
            Expr::Seq(items) | Expr::Alt(items) => {
                for item in items {
                    self.calls(item, only_leading, called);
                    if only_leading && matches!(expr, Expr::Seq(_)) && !self.is_nullable(item, &[])
                    {
                        break;
                    }
                }
            }
            Expr::Repeat(min, max, item) if max.is_none_or(|max| max > 0 && max >= *min) => {
                self.calls(item, only_leading, called);
            }
            _ => {}
        }
    }

    /// The rules that can cover all of a match of `rule`.
    pub(super) fn sole_descendants(&self, rule: usize) -> Vec<usize> {
        let mut found = Vec::new();
        self.soles(&self.rules[rule], &mut found);
        found
    }

    fn soles(&self, expr: &Expr, found: &mut Vec<usize>) {
        match expr {
            Expr::Rule(rule) if !found.contains(rule) => {
                found.push(*rule);
                self.soles(&self.rules[*rule], found);
            }
            Expr::Alt(items) => items.iter().for_each(|item| self.soles(item, found)),
            Expr::Seq(items) => {
                let required: Vec<&Expr> = items
                    .iter()
                    .filter(|item| !self.is_nullable(item, &[]))
                    .collect();
                match required[..] {
                    [] => items.iter().for_each(|item| self.soles(item, found)),
                    [only] => self.soles(only, found),
                    _ => {}
                }
            }
            Expr::Repeat(min, _, item) if *min < 2 || self.is_nullable(item, &[]) => {
                self.soles(item, found)
            }
            _ => {}
        }
    }

    fn is_nullable(&self, expr: &Expr, open: &[usize]) -> bool {
        match expr {
            Expr::Text(text) => text.is_empty(),
            Expr::Rule(rule) => {
                !open.contains(rule)
                    && self.is_nullable(&self.rules[*rule], &[open, &[*rule]].concat())
            }
            Expr::Seq(items) => items.iter().all(|item| self.is_nullable(item, open)),
            Expr::Alt(items) => items.iter().any(|item| self.is_nullable(item, open)),
            Expr::Repeat(min, max, item) => {
                max.is_none_or(|max| max >= *min) && (*min == 0 || self.is_nullable(item, open))
            }
            Expr::Exactly(_) | Expr::Range(..) | Expr::Prose => false,
        }
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.rules
            .iter()
            .enumerate()
            .try_for_each(|(rule, body)| writeln!(f, "{} = {body}", name(rule)))
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let joined = |items: &[Expr], with| {
            items
                .iter()
                .map(Expr::to_string)
                .collect::<Vec<_>>()
                .join(with)
        };
        match self {
            Self::Text(text) => write!(f, "\"{text}\""),
            Self::Exactly(letter) => write!(f, "%d{}", u32::from(*letter)),
            Self::Range(low, high) => write!(f, "%d{}-{}", u32::from(*low), u32::from(*high)),
            Self::Prose => f.write_str("<prose>"),
            Self::Rule(rule) => f.write_str(&name(*rule)),
            Self::Seq(items) => write!(f, "({})", joined(items, " ")),
            Self::Alt(items) => write!(f, "({})", joined(items, " / ")),
            Self::Repeat(0, Some(1), item) => write!(f, "[{item}]"),
            Self::Repeat(min, Some(max), item) => write!(f, "{min}*{max}({item})"),
            Self::Repeat(min, None, item) => write!(f, "{min}*({item})"),
        }
    }
}
