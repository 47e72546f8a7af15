//! Chooses among the versions of each rule.

use indexmap::IndexMap;
use normative_abnf::syntax::ExprKind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Candidate;
use super::block::{self, Block, Label};
use super::scan::OLD_WORDS;
use super::sift::Evidence;

/// In a block with fewer rules than this, size says nothing about which version is meant.
const SIZEABLE: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Fate {
    Taken,
    /// It says what another, which is taken, says.
    Repeated,
    /// It gives way to the rule with this index.
    Displaced(usize),
    /// It gives way to the rule with this index, but is still needed, under a new name.
    Renamed(usize, String),
}

pub(super) struct Choice {
    pub(super) fates: Vec<Fate>,
    /// Whether each block is a collected grammar.
    pub(super) collected: Vec<bool>,
    /// New names within one block, by the block and the key of the old name.
    local_names: FxHashMap<(usize, String), String>,
    /// New names for an exact spelling, where the document tells names apart by case.
    spelled_names: FxHashMap<String, String>,
}

impl Choice {
    /// What a reference to `name` in `block` has to become.
    pub(super) fn new_name(&self, block: usize, name: &str) -> Option<&str> {
        let local = || self.local_names.get(&(block, name.to_ascii_lowercase()));
        self.spelled_names
            .get(name)
            .or_else(local)
            .map(String::as_str)
    }
}

pub(super) fn choose(rules: &[Candidate], blocks: &[Block]) -> Choice {
    let mut by_name: IndexMap<&str, Vec<usize>> = IndexMap::new();
    let mut sizes = vec![0; blocks.len()];
    for (index, rule) in rules.iter().enumerate() {
        by_name.entry(&rule.key).or_default().push(index);
        sizes[rule.block] += usize::from(rule.evidence > Evidence::Unreadable);
    }
    let collected = collected(rules, blocks, &by_name, &sizes);
    let (local_names, spelled_names) = Default::default();
    let choice = Choice {
        fates: vec![Fate::Taken; rules.len()],
        collected,
        local_names,
        spelled_names,
    };
    let names = rules
        .iter()
        .flat_map(|rule| rule.uses.iter().chain([&rule.key]))
        .cloned()
        .collect();
    let mut chooser = Chooser {
        rules,
        blocks,
        sizes,
        choice,
        bases: FxHashMap::default(),
        names,
        suffix: FxHashMap::default(),
    };
    by_name
        .values()
        .for_each(|versions| chooser.settle(versions));
    chooser.separate_by_case();
    let indexes: Vec<usize> = (0..rules.len()).collect();
    let displaced = rules
        .iter()
        .zip(&chooser.choice.fates)
        .filter(|(_, fate)| matches!(fate, Fate::Displaced(_)));
    let displaced = displaced
        .map(|(rule, _)| (rule.block, rule.key.as_str()))
        .collect();
    for members in indexes.chunk_by(|&a, &b| rules[a].block == rules[b].block) {
        chooser.keep_local_meaning(members, &displaced);
    }
    chooser.choice
}

/// A block is a collected grammar if it says so, or if it repeats most of the other rules.
fn collected(
    rules: &[Candidate],
    blocks: &[Block],
    by_name: &IndexMap<&str, Vec<usize>>,
    sizes: &[usize],
) -> Vec<bool> {
    const WORDS: [&str; 5] = ["collected", "combined", "complete", "consolidated", "full"];
    let says_so = |block: &Block| {
        let mut titles = block
            .names
            .iter()
            .take(1)
            .chain([&block.caption, &block.section]);
        titles.any(|title| {
            block::mentions(title, &WORDS) && block::mentions(title, &super::scan::SYNTAX_WORDS)
        })
    };
    let mut collected: Vec<bool> = blocks.iter().map(says_so).collect();
    if let Some(largest) = (0..blocks.len())
        .max_by_key(|&block| sizes[block])
        .filter(|&block| sizes[block] >= SIZEABLE)
    {
        let inside = |&index: &usize| rules[index].block == largest;
        let elsewhere = by_name
            .values()
            .filter(|versions| !versions.iter().all(inside));
        let repeated = elsewhere
            .clone()
            .filter(|versions| versions.iter().any(inside))
            .count();
        collected[largest] |= repeated >= 3 && repeated * 2 >= elsewhere.count();
    }
    collected
}

struct Chooser<'a> {
    rules: &'a [Candidate],
    blocks: &'a [Block],
    sizes: Vec<usize>,
    choice: Choice,
    /// The `=` definition taken for each name.
    bases: FxHashMap<&'a str, usize>,
    /// The keys of all the names in use.
    names: FxHashSet<String>,
    suffix: FxHashMap<&'a str, usize>,
}

impl<'a> Chooser<'a> {
    fn is_superseded(&self, index: usize) -> bool {
        let rule = &self.rules[index];
        rule.draft.setting.superseded
            || block::mentions(&self.blocks[rule.block].caption, &OLD_WORDS)
    }

    /// The greatest rank wins.
    fn rank(&self, index: usize) -> impl Ord + use<> {
        let rule = &self.rules[index];
        let is_prose = rule
            .definition()
            .is_some_and(|definition| matches!(definition.body.kind, ExprKind::Prose(_)));
        (
            rule.evidence.min(Evidence::Weak),
            !self.is_superseded(index),
            !is_prose,
            self.choice.collected[rule.block],
            self.blocks[rule.block].label == Label::Abnf,
            Some(self.sizes[rule.block]).filter(|&size| size >= SIZEABLE),
            rule.evidence,
            index,
        )
    }

    fn settle(&mut self, versions: &[usize]) {
        let rules = self.rules;
        let (additions, bases): (Vec<usize>, Vec<usize>) = versions
            .iter()
            .partition(|&&index| rules[index].is_addition());
        let base = bases.iter().copied().max_by_key(|&index| self.rank(index));
        if let Some(base) = base {
            self.bases.insert(&rules[base].key, base);
            for &other in bases.iter().filter(|&&other| other != base) {
                let same = rules[other].says_the_same_as(&rules[base]);
                self.choice.fates[other] = if same {
                    Fate::Repeated
                } else {
                    Fate::Displaced(base)
                };
            }
        }
        self.settle_additions(additions, base);
    }

    /// A collected grammar already has what the `=/` rules before it added.
    fn settle_additions(&mut self, mut additions: Vec<usize>, base: Option<usize>) {
        let collected = |index: usize| self.choice.collected[self.rules[index].block];
        additions.sort_by_key(|&index| !collected(index));
        let current = additions
            .iter()
            .copied()
            .find(|&index| !self.is_superseded(index));
        let mut alternatives: FxHashSet<String> = base
            .into_iter()
            .flat_map(|base| self.rules[base].alternatives())
            .collect();
        for index in additions {
            let own = self.rules[index].alternatives();
            let summarised =
                base.filter(|&base| collected(base) && !collected(index) && index < base);
            let displaced = summarised.or(current.filter(|_| self.is_superseded(index)));
            self.choice.fates[index] = match displaced {
                _ if !own.is_empty()
                    && own
                        .iter()
                        .all(|alternative| alternatives.contains(alternative)) =>
                {
                    Fate::Repeated
                }
                Some(winner) => Fate::Displaced(winner),
                None => {
                    alternatives.extend(own);
                    Fate::Taken
                }
            };
        }
    }

    fn rename(&mut self, index: usize) -> String {
        let rule = &self.rules[index];
        let suffix = self.suffix.entry(&rule.key).or_insert(1);
        loop {
            *suffix += 1;
            if self.names.insert(format!("{}-{suffix}", rule.key)) {
                let name = format!("{}-{suffix}", rule.name());
                self.choice.fates[index] =
                    Fate::Renamed(self.bases[rule.key.as_str()], name.clone());
                return name;
            }
        }
    }

    /// Some RFCs have both a `Trailer` and a `trailer`, and use each by its own spelling.
    fn separate_by_case(&mut self) {
        let rules = self.rules;
        let taken = rules
            .iter()
            .zip(&self.choice.fates)
            .filter(|(_, fate)| **fate == Fate::Taken);
        let definitions = taken.filter_map(|(rule, _)| rule.definition());
        let spellings: FxHashSet<&str> = definitions
            .flat_map(|definition| definition.body.references())
            .map(|(name, _)| name)
            .collect();
        for (index, rule) in rules
            .iter()
            .enumerate()
            .filter(|(_, rule)| rule.evidence >= Evidence::Weak && !rule.is_addition())
        {
            if let Fate::Displaced(winner) = self.choice.fates[index]
                && rule.name() != rules[winner].name()
                && spellings.contains(rule.name())
                && !self.is_superseded(index)
                && !self.choice.spelled_names.contains_key(rule.name())
            {
                let name = self.rename(index);
                self.choice
                    .spelled_names
                    .insert(rule.name().to_owned(), name);
            }
        }
    }

    /// Two grammars in one document may share a name. A rule that is taken goes on meaning what
    /// it means in its own block, so the versions that it needs there stay, under new names.
    fn keep_local_meaning(&mut self, members: &[usize], displaced: &FxHashSet<(usize, &str)>) {
        let rules = self.rules;
        let is_rival = |index: usize| {
            let elsewhere = self
                .bases
                .get(rules[index].key.as_str())
                .is_some_and(|&base| rules[base].block != rules[index].block);
            let is_prose = rules[index]
                .definition()
                .is_none_or(|definition| matches!(definition.body.kind, ExprKind::Prose(_)));
            elsewhere && !is_prose && !rules[index].is_addition() && !self.is_superseded(index)
        };
        let rivals: FxHashMap<&str, usize> = members
            .iter()
            .filter(|&&index| is_rival(index))
            .map(|&index| (rules[index].key.as_str(), index))
            .collect();
        let mut users: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
        for &index in members
            .iter()
            .filter(|index| rivals.get(rules[**index].key.as_str()) == Some(index))
        {
            rules[index]
                .uses
                .iter()
                .for_each(|name| users.entry(name).or_default().push(index));
        }
        // A version differs if its text does, or if it or the one taken uses a version that differs.
        let differs = |&index: &usize| {
            let theirs = rules[self.bases[rules[index].key.as_str()]].block;
            let diverges = |name: &String| displaced.contains(&(theirs, name.as_str()));
            match self.choice.fates[index] {
                Fate::Repeated => rules[index].uses.iter().any(diverges),
                ref fate => matches!(fate, Fate::Displaced(_)),
            }
        };
        let mut pending: Vec<usize> = rivals.values().copied().filter(differs).collect();
        let mut differing = FxHashSet::default();
        while let Some(index) = pending.pop() {
            differing.insert(index);
            pending.extend(users.remove(rules[index].key.as_str()).unwrap_or_default());
        }
        pending.extend(
            members
                .iter()
                .filter(|&&index| self.choice.fates[index] == Fate::Taken),
        );
        while let Some(user) = pending.pop() {
            for &index in rules[user]
                .uses
                .iter()
                .filter_map(|name| rivals.get(name.as_str()))
            {
                if differing.remove(&index) {
                    let name = self.rename(index);
                    self.choice
                        .local_names
                        .insert((rules[index].block, rules[index].key.clone()), name);
                    pending.push(index);
                }
            }
        }
    }
}
