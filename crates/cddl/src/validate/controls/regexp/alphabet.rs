//! One byte for each set of characters that an expression cannot tell apart.
//!
//! Over UTF-8, a class such as `\w` takes hundreds of states, and `\w{1,4096}` has 4,096 copies of
//! them. Over this alphabet a class takes one.

use regex_syntax::hir::{Class, ClassBytes, ClassBytesRange, Hir, HirKind, Repetition};
use rustc_hash::{FxHashMap, FxHashSet};

/// Up to this many ranges, with repetitions written out, matching the text as it is costs less.
const FEW_RANGES: u64 = 4096;
/// A bound on the work of telling characters apart: classes times runs.
const MAX_TESTS: usize = 1 << 22;

type Ranges = Vec<(u32, u32)>;

pub(super) struct Alphabet {
    /// The first character of each run of characters that have the same letter, in order.
    starts: Vec<u32>,
    letters: Vec<u8>,
}

impl Alphabet {
    /// `None` if the expression is small as it is, or tells too many characters apart.
    pub(super) fn of(hir: &Hir) -> Option<Self> {
        let mut classes = FxHashSet::default();
        if survey(hir, &mut classes) <= FEW_RANGES {
            return None;
        }
        let bounds = classes
            .iter()
            .flatten()
            .flat_map(|&(first, last)| [first, last + 1]);
        let mut starts: Vec<u32> = bounds.chain([0]).collect();
        starts.sort_unstable();
        starts.dedup();
        if starts.len().saturating_mul(classes.len()) > MAX_TESTS {
            return None;
        }
        let mut known = FxHashMap::default();
        let letter = |&start: &u32| {
            let holders: Vec<bool> = classes.iter().map(|class| holds(class, start)).collect();
            let fresh = known.len();
            u8::try_from(*known.entry(holders).or_insert(fresh)).ok()
        };
        let letters = starts.iter().map(letter).collect::<Option<_>>()?;
        Some(Self { starts, letters })
    }

    /// The letters of a text in UTF-8.
    pub(super) fn spell(&self, text: &[u8]) -> Vec<u8> {
        let letter = |character: char| self.letters[self.run_of(character.into())];
        String::from_utf8_lossy(text).chars().map(letter).collect()
    }

    /// The expression that matches the letters of what `hir` matches.
    pub(super) fn translate(&self, hir: &Hir) -> Hir {
        let each = |parts: &[Hir]| parts.iter().map(|part| self.translate(part)).collect();
        match hir.kind() {
            HirKind::Literal(literal) => Hir::literal(self.spell(&literal.0)),
            HirKind::Class(Class::Unicode(class)) => {
                let letters = class.iter().flat_map(|range| {
                    &self.letters
                        [self.run_of(range.start().into())..=self.run_of(range.end().into())]
                });
                let ranges = letters.map(|&letter| ClassBytesRange::new(letter, letter));
                Hir::class(Class::Bytes(ClassBytes::new(ranges)))
            }
            HirKind::Repetition(repetition) => Hir::repetition(Repetition {
                sub: Box::new(self.translate(&repetition.sub)),
                ..*repetition
            }),
            HirKind::Concat(parts) => Hir::concat(each(parts)),
            HirKind::Alternation(parts) => Hir::alternation(each(parts)),
            _ => hir.clone(),
        }
    }

    fn run_of(&self, character: u32) -> usize {
        self.starts.partition_point(|&start| start <= character) - 1
    }
}

fn holds(class: &Ranges, character: u32) -> bool {
    let index = class.partition_point(|range| range.1 < character);
    class.get(index).is_some_and(|range| range.0 <= character)
}

/// Collects the classes, a single character being one, and counts their ranges.
fn survey(hir: &Hir, classes: &mut FxHashSet<Ranges>) -> u64 {
    match hir.kind() {
        HirKind::Literal(literal) => {
            let text = String::from_utf8_lossy(&literal.0);
            classes.extend(text.chars().map(|only| vec![(only.into(), only.into())]));
            text.len() as u64
        }
        HirKind::Class(Class::Unicode(class)) => {
            classes.insert(
                class
                    .iter()
                    .map(|range| (range.start().into(), range.end().into()))
                    .collect(),
            );
            class.ranges().len() as u64
        }
        HirKind::Repetition(Repetition { min, max, sub, .. }) => {
            survey(sub, classes).saturating_mul(max.unwrap_or(*min).max(1).into())
        }
        other => other
            .subs()
            .iter()
            .map(|part| survey(part, classes))
            .fold(0, u64::saturating_add),
    }
}
