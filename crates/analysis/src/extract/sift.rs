//! Tells rules from the pseudocode, examples and sentences that look like them.
//!
//! In a block marked as ABNF everything is meant as a rule. Elsewhere a candidate is one if its
//! own text could hardly be anything else, or if it is tied to one that is: by a reference in
//! either direction, or by standing in the same run.

use normative_abnf::syntax::ExprKind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Candidate;
use super::block::{Block, Label};
use super::evidence::Evidence;
use super::respell::Respelling;
use super::words;

/// Whether each candidate is meant as a rule. One that is meant as one may still be unreadable.
pub(super) fn sift(candidates: &[Candidate], blocks: &[Block]) -> Vec<bool> {
    let mut sieve = Sieve::new(candidates);
    for (index, candidate) in candidates.iter().enumerate() {
        if candidate.evidence == Evidence::Strong || blocks[candidate.block].label == Label::Abnf {
            sieve.keep(index);
        }
    }
    sieve.spread();
    let has_rules = !sieve.defined.is_empty();
    for (index, candidate) in candidates.iter().enumerate() {
        let titled = words::mentions(blocks[candidate.block].title(), words::SYNTAX);
        // Among lines that are mostly not ABNF, a plain one is in their language.
        let is_plausible = sieve.runs.contains_key(&candidate.run())
            && (candidate.is_hyphenated() || (has_rules && is_keyword(candidate)));
        let expected = titled || candidate.draft.setting.announced || is_plausible;
        if expected && !candidate.was_respelled(Respelling::Operator) {
            sieve.keep_if_missing(index);
        }
    }
    sieve.spread();
    sieve.keep_faulty_rules();
    sieve.kept
}

/// Whether it only names a string, which a program would more likely start empty.
fn is_keyword(candidate: &Candidate) -> bool {
    let body = candidate
        .definition()
        .map(|definition| &definition.body.kind);
    matches!(body, Some(ExprKind::Text { text, .. }) if !text.is_empty())
}

#[derive(Default)]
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
        let (kept, resolved) = (vec![false; candidates.len()], vec![0; candidates.len()]);
        let mut sieve = Self {
            candidates,
            kept,
            resolved,
            ..Self::default()
        };
        for (index, candidate) in candidates.iter().enumerate() {
            sieve.by_name.entry(&candidate.key).or_default().push(index);
            sieve.runs.entry(candidate.run()).or_default().push(index);
            for name in &candidate.uses {
                sieve.users.entry(name).or_default().push(index);
            }
        }
        let is_readable = |index: &&usize| candidates[**index].evidence >= Evidence::Weak;
        sieve
            .runs
            .retain(|_, run| run.iter().filter(is_readable).count() * 2 >= run.len());
        sieve
    }

    fn keep(&mut self, index: usize) {
        let candidate = &self.candidates[index];
        let was_kept = std::mem::replace(&mut self.kept[index], true);
        if !was_kept && candidate.evidence > Evidence::Unreadable {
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
        while !self.fresh.is_empty() {
            std::mem::take(&mut self.fresh)
                .into_iter()
                .for_each(|index| self.follow_ties(index));
        }
    }

    fn follow_ties(&mut self, index: usize) {
        let (candidates, rule) = (self.candidates, &self.candidates[index]);
        for neighbour in self.runs.remove(&rule.run()).unwrap_or_default() {
            // A `key=value` line needs better company than a plain assignment.
            let is_parameter =
                candidates[neighbour].draft.head.tight && rule.evidence < Evidence::Strong;
            if candidates[neighbour].evidence > Evidence::Unreadable && !is_parameter {
                self.keep(neighbour);
            }
        }
        for user in self.users.remove(rule.key.as_str()).unwrap_or_default() {
            self.resolved[user] += 1;
            let (resolved, uses) = (self.resolved[user], candidates[user].uses.len());
            if resolved == uses && uses > 1 && candidates[user].evidence == Evidence::Weak {
                self.keep(user);
            } else if resolved * 2 >= uses {
                self.keep_if_missing(user);
            }
        }
        for name in &rule.uses {
            self.used.insert(name);
            for used in self.by_name.remove(name.as_str()).unwrap_or_default() {
                self.keep_if_missing(used);
            }
        }
    }

    /// What is left is a rule with a mistake if it stands among rules, or if one needs it.
    fn keep_faulty_rules(&mut self) {
        let mut balance: FxHashMap<_, isize> = FxHashMap::default();
        for (candidate, &kept) in self.candidates.iter().zip(&self.kept) {
            *balance.entry(candidate.run()).or_default() += if kept { 1 } else { -2 };
        }
        for (candidate, kept) in self.candidates.iter().zip(&mut self.kept) {
            let (key, draft) = (candidate.key.as_str(), &candidate.draft);
            let needed = self.used.contains(key)
                && !self.defined.contains(key)
                && !draft.setting.in_sentence;
            *kept |= !draft.head.tight
                && match candidate.evidence {
                    Evidence::Unreadable => needed || balance[&candidate.run()] >= 0,
                    _ if candidate.was_respelled(Respelling::SingleQuotes) => needed,
                    _ => needed && candidate.is_hyphenated(),
                };
        }
    }
}
