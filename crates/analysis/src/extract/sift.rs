//! Tells rules from the pseudocode, examples and sentences that look like them.
//!
//! In a block marked as ABNF everything is meant as a rule. Elsewhere a candidate is one if its
//! own text could hardly be anything else, or if it is tied to one that is: by a reference in
//! either direction, or by standing in the same run.

use normative_abnf::syntax::{Definition, Expr, ExprKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Candidate;
use super::block::{self, Block, Label};
use super::lexeme::{Census, Known};
use super::respell::Respelling;
use super::scan::SYNTAX_WORDS;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Evidence {
    /// It is not ABNF, or is a sentence.
    Unreadable,
    /// It is ABNF, but is laid out like a statement or a parameter.
    Doubtful,
    /// It is ABNF, but so plain that it could be an assignment.
    Weak,
    Strong,
}

pub(super) fn evidence(
    candidate: &Candidate,
    block: &Block,
    known: &Known,
    core: &Known,
) -> Evidence {
    let Ok(definition) = &candidate.reading.definition else {
        return Evidence::Unreadable;
    };
    if block.label == Label::Abnf {
        return Evidence::Strong;
    }
    let (text, body) = (candidate.reading.text.text(), &definition.body);
    if Census::of(&text[body.span.range()], known).is_sentence() && reads_as_words(body) {
        return Evidence::Unreadable;
    }
    let respelled = |way| candidate.reading.respellings.contains(&way);
    let has = |test: fn(&ExprKind) -> bool| body.walk().any(|expr| test(&expr.kind));
    // ASN.1, with its `::=`, has `BIT STRING` and `OCTET STRING`.
    let uses_core = !respelled(Respelling::Operator)
        && body.references().any(|(name, _)| {
            name == name.to_ascii_uppercase() && core.contains(&name.to_ascii_lowercase())
        });
    let draft = &candidate.draft;
    if uses_core || has(|kind| matches!(kind, ExprKind::Values(_) | ExprKind::Range(..))) {
        Evidence::Strong
    } else if draft.head.tight
        || draft.setting.in_sentence
        || respelled(Respelling::Spacing)
        || is_statement(definition, text)
    {
        Evidence::Doubtful
    } else if (definition.incremental && !respelled(Respelling::Operator))
        || has(|kind| matches!(kind, ExprKind::Repetition { min: 0 | 1, .. }))
        || (!body.children().is_empty() && has(|kind| matches!(kind, ExprKind::Text { .. })))
        || has(|kind| {
            matches!(
                kind,
                ExprKind::Text {
                    case_sensitive: true,
                    ..
                }
            )
        })
    {
        Evidence::Strong
    } else {
        Evidence::Weak
    }
}

/// Whether three bare names stand in a row, which a list of keywords such as `and / or` lacks.
fn reads_as_words(body: &Expr) -> bool {
    let sequences = body
        .walk()
        .filter(|expr| matches!(expr.kind, ExprKind::Concatenation(_)));
    let is_word = |item: &Expr| matches!(&item.kind, ExprKind::Rule(name) if name.contains(char::is_lowercase));
    sequences
        .flat_map(|sequence| sequence.children().windows(3))
        .any(|row| row.iter().all(is_word))
}

/// `x = y;`, `x = f(y)` or `x = a[i]`.
fn is_statement(definition: &Definition, text: &str) -> bool {
    let ends_statement = text[definition.span.end..].starts_with(";\n");
    ends_statement
        || definition
            .body
            .references()
            .any(|(_, span)| text[span.end..].starts_with(['(', '[']))
}

/// Whether each candidate is meant as a rule. One that is meant as one may still be unreadable.
pub(super) fn sift(candidates: &[Candidate], blocks: &[Block]) -> Vec<bool> {
    let mut sieve = Sieve::new(candidates);
    for (index, candidate) in candidates.iter().enumerate() {
        if candidate.evidence == Evidence::Strong || blocks[candidate.block].label == Label::Abnf {
            sieve.keep(index);
        }
    }
    sieve.spread();
    for (index, candidate) in candidates.iter().enumerate() {
        let announced = candidate.draft.setting.announced
            || block::mentions(blocks[candidate.block].title(), &SYNTAX_WORDS);
        let is_foreign = candidate
            .reading
            .respellings
            .contains(&Respelling::Operator);
        if announced
            && !is_foreign
            && candidate.evidence == Evidence::Weak
            && !sieve.defined.contains(candidate.key.as_str())
        {
            sieve.keep(index);
        }
    }
    sieve.spread();
    sieve.keep_broken_rules();
    sieve.kept
}

struct Sieve<'a> {
    candidates: &'a [Candidate],
    kept: Vec<bool>,
    /// Kept candidates whose ties are still to be followed.
    fresh: Vec<usize>,
    /// The names that kept, readable candidates define.
    defined: FxHashSet<&'a str>,
    /// The names that they use.
    used: FxHashSet<&'a str>,
    by_name: FxHashMap<&'a str, Vec<usize>>,
    users: FxHashMap<&'a str, Vec<usize>>,
    /// How many of each candidate's references are to defined names.
    resolved: Vec<usize>,
    /// The runs that are mostly readable, until one of their members is kept.
    runs: FxHashMap<(usize, usize), Vec<usize>>,
}

impl<'a> Sieve<'a> {
    fn new(candidates: &'a [Candidate]) -> Self {
        let (mut by_name, mut users, mut runs) = (
            FxHashMap::default(),
            FxHashMap::default(),
            FxHashMap::default(),
        );
        for (index, candidate) in candidates.iter().enumerate() {
            Vec::push(by_name.entry(candidate.key.as_str()).or_default(), index);
            Vec::push(runs.entry(candidate.run()).or_default(), index);
            candidate
                .uses
                .iter()
                .for_each(|name| Vec::push(users.entry(name.as_str()).or_default(), index));
        }
        runs.retain(|_, run: &mut Vec<usize>| {
            run.iter()
                .filter(|&&index| candidates[index].evidence >= Evidence::Weak)
                .count()
                * 2
                >= run.len()
        });
        let (kept, resolved) = (vec![false; candidates.len()], vec![0; candidates.len()]);
        let (defined, used) = Default::default();
        Self {
            candidates,
            kept,
            fresh: Vec::new(),
            defined,
            used,
            by_name,
            users,
            resolved,
            runs,
        }
    }

    fn keep(&mut self, index: usize) {
        let candidate = &self.candidates[index];
        if !std::mem::replace(&mut self.kept[index], true)
            && candidate.evidence > Evidence::Unreadable
        {
            self.fresh.push(index);
            self.defined.insert(&candidate.key);
        }
    }

    /// Keeps a plain candidate, unless its name has a better definition.
    fn keep_if_missing(&mut self, index: usize) {
        let candidate = &self.candidates[index];
        if candidate.evidence == Evidence::Weak && !self.defined.contains(candidate.key.as_str()) {
            self.keep(index);
        }
    }

    fn spread(&mut self) {
        let candidates = self.candidates;
        let mut next = 0;
        while let Some(&index) = self.fresh.get(next) {
            next += 1;
            for neighbour in self
                .runs
                .remove(&candidates[index].run())
                .unwrap_or_default()
            {
                if candidates[neighbour].evidence > Evidence::Unreadable {
                    self.keep(neighbour);
                }
            }
            for user in self
                .users
                .remove(candidates[index].key.as_str())
                .unwrap_or_default()
            {
                self.resolved[user] += 1;
                if self.resolved[user] * 2 >= candidates[user].uses.len() {
                    self.keep_if_missing(user);
                }
            }
            for name in &candidates[index].uses {
                self.used.insert(name);
                self.by_name
                    .remove(name.as_str())
                    .into_iter()
                    .flatten()
                    .for_each(|used| self.keep_if_missing(used));
            }
        }
        self.fresh.clear();
    }

    /// An unreadable candidate is a rule with a mistake if it stands among rules, or is wanted.
    fn keep_broken_rules(&mut self) {
        let mut balance: FxHashMap<_, isize> = FxHashMap::default();
        for (candidate, &kept) in self.candidates.iter().zip(&self.kept) {
            *balance.entry(candidate.run()).or_default() += if kept { 1 } else { -2 };
        }
        for (candidate, kept) in self.candidates.iter().zip(&mut self.kept) {
            let (key, draft) = (candidate.key.as_str(), &candidate.draft);
            let among_rules = balance[&candidate.run()] >= 0;
            let wanted = self.used.contains(key)
                && !self.defined.contains(key)
                && !draft.setting.in_sentence;
            *kept |= candidate.evidence == Evidence::Unreadable
                && !draft.head.tight
                && (among_rules || wanted);
        }
    }
}
