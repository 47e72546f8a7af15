//! Finds rules that a new grammar calls by another name.
//!
//! A rule was renamed if its old name is gone, and an alternative that used it now has a new name
//! in the same place. A wrong guess is harmless: the shapes are compared afterwards.

use rustc_hash::FxHashMap;

use crate::Grammar;
use crate::syntax::{Expr, ExprKind};

pub(super) struct Renames<'a> {
    old: &'a Grammar,
    new: &'a Grammar,
    /// New names by old name, in lower case.
    names: FxHashMap<String, &'a str>,
}

type Guesses<'a> = Vec<(&'a str, &'a str)>;

pub(super) fn find<'a>(old: &'a Grammar, new: &'a Grammar, start: &'a str) -> Renames<'a> {
    let mut renames = Renames {
        old,
        new,
        names: FxHashMap::default(),
    };
    let mut pending: Guesses = old.rules().map(|rule| (rule.name(), rule.name())).collect();
    if let Some(first) = new.rules().next().filter(|_| new.rule(start).is_none()) {
        let (guesses, is_alike) = renames.compare(start, first.name());
        if is_alike {
            renames
                .names
                .insert(start.to_ascii_lowercase(), first.name());
            pending.extend(guesses);
        }
    }
    while let Some((was, is)) = pending.pop() {
        pending.extend(renames.compare(was, is).0);
    }
    renames
}

impl<'a> Renames<'a> {
    pub(super) fn apply<'n>(&'n self, name: &'n str) -> &'n str {
        self.names
            .get(&name.to_ascii_lowercase())
            .copied()
            .unwrap_or(name)
    }

    /// Records and returns the renames that two versions of a rule show, and whether any of their
    /// alternatives are alike.
    fn compare(&mut self, was: &str, is: &str) -> (Guesses<'a>, bool) {
        let (mut found, mut is_alike) = (Vec::new(), false);
        let (Some(old), Some(new)) = (self.old.rule(was), self.new.rule(is)) else {
            return (found, is_alike);
        };
        for before in old.alternatives() {
            let matched = new.alternatives().find_map(|after| {
                let mut guesses = Vec::new();
                self.unify(before, after, &mut guesses).then_some(guesses)
            });
            is_alike |= matched.is_some();
            for (was, is) in matched.into_iter().flatten() {
                self.names.insert(was.to_ascii_lowercase(), is);
                found.push((was, is));
            }
        }
        (found, is_alike)
    }

    /// The depth of the recursion is that of the layer's own grammar.
    fn unify(&self, before: &'a Expr, after: &'a Expr, guesses: &mut Guesses<'a>) -> bool {
        use ExprKind::{Alternation, Concatenation, Group, Optional, Repetition, Rule};
        match (&before.kind, &after.kind) {
            (Rule(was), Rule(is)) => self.guess(was, is, guesses),
            (Alternation(old), Alternation(new)) | (Concatenation(old), Concatenation(new)) => {
                old.len() == new.len()
                    && old.iter().zip(new).all(|(a, b)| self.unify(a, b, guesses))
            }
            (Repetition { item: old, .. }, Repetition { item: new, .. })
            | (Optional(old), Optional(new))
            | (Group(old), Group(new)) => self.unify(old, new, guesses),
            _ => before.same_as(after),
        }
    }

    fn guess(&self, was: &'a str, is: &'a str, guesses: &mut Guesses<'a>) -> bool {
        let guessed = guesses
            .iter()
            .find(|guess| guess.0.eq_ignore_ascii_case(was));
        let current = guessed.map_or_else(|| self.apply(was), |guess| guess.1);
        if current != was || self.new.rule(was).is_some() {
            return current.eq_ignore_ascii_case(is);
        }
        let mut taken = self
            .names
            .values()
            .copied()
            .chain(guesses.iter().map(|guess| guess.1));
        let is_free =
            self.old.rule(is).is_none() && !taken.any(|name| name.eq_ignore_ascii_case(is));
        if is_free {
            guesses.push((was, is));
        }
        is_free
    }
}
