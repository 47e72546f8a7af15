//! Strings one edit away from the language, each confirmed by the matcher to be outside it.

use std::collections::BTreeSet;

use fastrand::Rng;
use normative_abnf::Matcher;

use super::graph::Node;
use super::random::{Samples, Seen};
use super::{GenerateError, Generator};

/// How many edits in a row may fail to give a new near miss before the search ends.
const ATTEMPTS: usize = 2000;

/// What a near miss earns back, so that the limit on steps does not bound how many there are.
const STEPS_EARNED: u64 = 1_000_000;
const STEPS_EARNED_A_BYTE: u64 = 1000;

/// A string that the rule rejects, and the accepted string that it was made from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NearMiss {
    /// The rejected string.
    pub text: String,
    /// An accepted string that differs by one character, or by the order of two neighbours.
    pub original: String,
}

/// An iterator over distinct near misses; see [`Generator::near_misses`].
#[derive(Debug)]
pub struct NearMisses<'a> {
    samples: Samples<'a>,
    matcher: Matcher,
    alphabet: Vec<char>,
    rng: Rng,
    seen: Seen,
    /// The steps spent and not yet earned back.
    effort: u64,
}

impl<'a> NearMisses<'a> {
    pub(super) fn new(generator: &'a Generator, matcher: Matcher, seed: u64) -> Self {
        Self {
            samples: generator.samples(seed),
            matcher,
            alphabet: alphabet(generator),
            rng: Rng::with_seed(!seed),
            seen: Seen::default(),
            effort: 0,
        }
    }

    fn below(&mut self, bound: usize) -> usize {
        self.rng.u64(..bound as u64) as usize
    }

    fn edit(&mut self, original: &str) -> String {
        let mut text: Vec<char> = original.chars().collect();
        let other = self.below(self.alphabet.len());
        let (other, at) = (self.alphabet[other], self.below(text.len() + 1));
        match (text.get(at).copied(), self.rng.u8(..7)) {
            (Some(_), 0 | 1) => drop(text.remove(at)),
            (Some(c), 2) => text.insert(at, c),
            (Some(_), 3) if at > 0 => text.swap(at - 1, at),
            (Some(c), 4) if c.is_ascii_lowercase() => text[at] = c.to_ascii_uppercase(),
            (Some(c), 4) if c.is_ascii_uppercase() => text[at] = c.to_ascii_lowercase(),
            (Some(_), 4 | 5) => text[at] = other,
            _ => text.insert(at, other),
        }
        text.into_iter().collect()
    }
}

impl Iterator for NearMisses<'_> {
    type Item = Result<NearMiss, GenerateError>;

    fn next(&mut self) -> Option<Self::Item> {
        let options = &self.samples.generator().options;
        for _ in 0..ATTEMPTS {
            let (original, steps) = self.samples.draw();
            let text = self.edit(&original);
            self.effort += steps + text.len() as u64;
            if self.effort > options.max_steps {
                return Some(Err(GenerateError::TooManySteps {
                    limit: options.max_steps,
                }));
            }
            if text.chars().count() as u64 > options.max_length || !self.seen.insert(&text) {
                continue;
            }
            let input = options.encode(&text);
            let (verdict, steps) = self.matcher.session().is_match_counted(&*input);
            self.effort += steps;
            match verdict {
                Ok(true) => {}
                Ok(false) => {
                    let earned = STEPS_EARNED + STEPS_EARNED_A_BYTE * text.len() as u64;
                    self.effort = self.effort.saturating_sub(earned);
                    return Some(Ok(NearMiss { text, original }));
                }
                Err(error) => return Some(Err(error.into())),
            }
        }
        None
    }
}

/// The characters that the grammar names, and those just outside each of its ranges.
fn alphabet(generator: &Generator) -> Vec<char> {
    let mut values = BTreeSet::from([u32::from(' '), u32::from('x')]);
    for node in &generator.graph.nodes {
        match node {
            Node::Text { text, .. } => values.extend(text.chars().map(u32::from)),
            Node::Range(low, high) => {
                let (low, high) = (u32::from(*low), u32::from(*high));
                values.extend([low.saturating_sub(1), low, high, high + 1]);
            }
            _ => {}
        }
    }
    values
        .into_iter()
        .filter_map(char::from_u32)
        .filter(|&c| c <= generator.graph.ceiling)
        .collect()
}
