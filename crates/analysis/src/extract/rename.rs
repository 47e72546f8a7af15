//! Keeps, under a new name, a version that lost but that other rules still mean.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Candidate;
use super::choose::{Choice, Fate};
use super::evidence::Evidence;

#[derive(Default)]
pub(super) struct NewNames<'a> {
    /// By the block that they hold in, and the key of the old name.
    local: FxHashMap<(usize, String), String>,
    /// By the old name's exact spelling, where the document tells names apart by case.
    spelled: FxHashMap<&'a str, String>,
    /// The keys of all the names in use.
    used: FxHashSet<String>,
    /// The last number given to each key.
    numbers: FxHashMap<&'a str, usize>,
}

/// The rules that are displaced, by their block and key.
type Displaced<'a> = FxHashSet<(usize, &'a str)>;

impl<'a> NewNames<'a> {
    /// Changes the fates of the rules that get a new name.
    pub(super) fn new(choice: &mut Choice<'a>) -> Self {
        let rules = choice.rules;
        let used = rules
            .iter()
            .flat_map(|rule| rule.uses.iter().chain([&rule.key]));
        let mut names = Self {
            used: used.cloned().collect(),
            ..Self::default()
        };
        names.separate_by_case(choice);
        let indexes: Vec<usize> = (0..rules.len()).collect();
        let losers = indexes
            .iter()
            .filter(|&&index| matches!(choice.fates[index], Fate::Displaced(_)));
        let displaced = losers
            .map(|&index| (rules[index].block, &*rules[index].key))
            .collect();
        for members in indexes.chunk_by(|&a, &b| rules[a].block == rules[b].block) {
            names.keep_local_meaning(choice, members, &displaced);
        }
        names
    }

    /// What a reference to `name` in `block` has to become.
    pub(super) fn get(&self, block: usize, name: &str) -> Option<&str> {
        let local = || self.local.get(&(block, name.to_ascii_lowercase()));
        self.spelled.get(name).or_else(local).map(String::as_str)
    }

    fn rename(&mut self, choice: &mut Choice<'a>, index: usize) -> String {
        let rule = &choice.rules[index];
        let number = self.numbers.entry(&rule.key).or_insert(2);
        while !self.used.insert(format!("{}-{number}", rule.key)) {
            *number += 1;
        }
        let name = format!("{}-{number}", rule.name());
        choice.fates[index] = Fate::Renamed(choice.bases[&*rule.key], name.clone());
        name
    }

    /// Some RFCs have both a `Trailer` and a `trailer`, and use each by its own spelling.
    fn separate_by_case(&mut self, choice: &mut Choice<'a>) {
        let rules = choice.rules;
        let taken = rules
            .iter()
            .zip(&choice.fates)
            .filter(|(_, fate)| **fate == Fate::Taken);
        let bodies = taken.filter_map(|(rule, _)| Some(&rule.definition()?.body));
        let mut spellings: FxHashSet<&str> = bodies
            .flat_map(|body| body.references().map(|(name, _)| name))
            .collect();
        for (index, rule) in rules.iter().enumerate() {
            if let Fate::Displaced(winner) = choice.fates[index]
                && rule.name() != rules[winner].name()
                && can_stay(choice, index)
                && spellings.remove(rule.name())
            {
                let name = self.rename(choice, index);
                self.spelled.insert(rule.name(), name);
            }
        }
    }

    /// Two grammars in one document may share a name. A rule that is taken goes on meaning what
    /// it means in its own block, so the versions that it needs there stay.
    fn keep_local_meaning(
        &mut self,
        choice: &mut Choice<'a>,
        members: &[usize],
        displaced: &Displaced,
    ) {
        let rules = choice.rules;
        let is_rival = |&index: &usize| {
            can_stay(choice, index) && winner(choice, index).block != rules[index].block
        };
        let rivals = members
            .iter()
            .copied()
            .filter(is_rival)
            .map(|index| (&*rules[index].key, index));
        let mut differing = differing(choice, &rivals.collect(), displaced);
        let mut pending = members.to_vec();
        pending.retain(|&index| matches!(choice.fates[index], Fate::Taken | Fate::Renamed(..)));
        while let Some(user) = pending.pop() {
            for index in rules[user]
                .uses
                .iter()
                .filter_map(|name| differing.remove(&**name))
            {
                let name = self.rename(choice, index);
                self.local
                    .insert((rules[index].block, rules[index].key.clone()), name);
                pending.push(index);
            }
        }
    }
}

fn can_stay(choice: &Choice, index: usize) -> bool {
    let rule = &choice.rules[index];
    let lost = matches!(choice.fates[index], Fate::Repeated | Fate::Displaced(_));
    let is_sound = rule.evidence >= Evidence::Weak && !rule.is_prose() && !rule.is_addition();
    lost && is_sound && !choice.is_superseded(index)
}

fn winner<'a>(choice: &Choice<'a>, index: usize) -> &'a Candidate {
    &choice.rules[choice.bases[&*choice.rules[index].key]]
}

/// The versions in one block that mean something else than the ones taken: by their text, or
/// because one of the two uses a version that does.
fn differing<'a>(
    choice: &Choice<'a>,
    rivals: &FxHashMap<&'a str, usize>,
    displaced: &Displaced,
) -> FxHashMap<&'a str, usize> {
    let mut users: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    let mut pending = Vec::new();
    for &index in rivals.values() {
        let (uses, theirs) = (&choice.rules[index].uses, winner(choice, index).block);
        uses.iter()
            .for_each(|name| users.entry(name).or_default().push(index));
        let diverges = uses
            .iter()
            .any(|name| displaced.contains(&(theirs, &**name)));
        if diverges || choice.fates[index] != Fate::Repeated {
            pending.push(index);
        }
    }
    let mut differing = FxHashMap::default();
    while let Some(index) = pending.pop() {
        let key = &*choice.rules[index].key;
        differing.insert(key, index);
        pending.extend(users.remove(key).unwrap_or_default());
    }
    differing
}
