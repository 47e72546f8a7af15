//! Seeded random samples.

use std::hash::BuildHasher;

use fastrand::Rng;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Generator;
use super::graph::{Graph, NodeId, ROOT};
use super::walk::{Strategy, Walk};

/// How many draws are spent looking for a string that has not been given yet.
const DRAWS: usize = 50;

/// How many strings are remembered to avoid repeats; this bounds the memory of a long run.
const REMEMBERED: usize = 1 << 20;

/// An endless iterator over strings of a language; see [`Generator::samples`].
#[derive(Debug)]
pub struct Samples<'a> {
    generator: &'a Generator,
    random: Random<'a>,
    seen: Seen,
    /// Falls each time that no new string turns up, so that a small language is not searched in vain.
    draws: usize,
}

impl<'a> Samples<'a> {
    pub(super) fn new(generator: &'a Generator, seed: u64) -> Self {
        let random = Random {
            graph: &generator.graph,
            size: generator.options.size,
            rng: Rng::with_seed(seed),
        };
        Self {
            generator,
            random,
            seen: Seen::default(),
            draws: DRAWS,
        }
    }

    pub(super) fn generator(&self) -> &'a Generator {
        self.generator
    }

    pub(super) fn shortest(mut self) -> String {
        Walk::new(self.random.graph, &mut self.random, 0)
            .without_fuel()
            .run(&[])
            .0
    }

    /// A string, and the steps that it took.
    pub(super) fn draw(&mut self) -> (String, u64) {
        let graph = self.random.graph;
        let most = self.generator.spare(graph.shortest[ROOT]);
        let spare = self
            .random
            .rng
            .u64(most / 4..=most.saturating_add(most / 4))
            .min(most);
        Walk::new(graph, &mut self.random, spare).run(&[])
    }
}

impl Iterator for Samples<'_> {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        for _ in 0..self.draws {
            let (sample, _) = self.draw();
            if self.seen.insert(&sample) {
                self.draws = DRAWS;
                return Some(sample);
            }
        }
        self.draws /= 2;
        Some(self.draw().0)
    }
}

/// The hashes of the strings given so far.
#[derive(Debug, Default)]
pub(super) struct Seen(FxHashSet<u64>);

impl Seen {
    /// Whether `text` is new.
    pub(super) fn insert(&mut self, text: &str) -> bool {
        if self.0.len() == REMEMBERED {
            self.0.clear();
        }
        self.0.insert(FxBuildHasher.hash_one(text))
    }
}

#[derive(Debug)]
struct Random<'a> {
    graph: &'a Graph,
    size: u64,
    rng: Rng,
}

impl Strategy for Random<'_> {
    fn branch(&mut self, node: NodeId, branches: &[NodeId], spare: u64) -> usize {
        let shortest = &self.graph.shortest;
        let affordable =
            branches.partition_point(|&branch| shortest[branch] - shortest[node] <= spare);
        // Drawn as a `u64`, so that a seed means the same on every platform.
        self.rng.u64(..affordable as u64) as usize
    }

    fn count(&mut self, node: NodeId, min: u64, affordable: u64) -> (u64, bool) {
        let room = affordable - min;
        // Optional white space is everywhere in many grammars, and would drown the rest.
        if self.graph.is_blank[node] && self.rng.u8(..8) > 0 {
            return (min + room.min(u64::from(self.rng.u8(..4) == 0)), false);
        }
        // Short runs are the most telling; the square root lets a greater size lengthen them.
        let reach = if self.rng.bool() {
            2
        } else {
            3 + room.min(self.size).isqrt() / 2
        };
        (min + self.rng.u64(..=reach.min(room)), false)
    }

    fn character(&mut self, _node: NodeId, low: char, high: char) -> char {
        let (first, last) = (low.max(' '), high.min('~'));
        match self.rng.u8(..16) {
            0 => low,
            1 => high,
            2 => self.rng.char(low..=high),
            _ if first <= last => self.rng.char(first..=last),
            // Most of Unicode is unassigned; the alphabets near its start are legible.
            _ if low < '\u{17F}' && high > '\u{C0}' => {
                self.rng.char(low.max('\u{C0}')..=high.min('\u{17F}'))
            }
            _ => self.rng.char(low..=high),
        }
    }

    fn spell(&mut self, text: &str, out: &mut String) {
        if self.rng.u8(..6) > 0 {
            out.push_str(text);
        } else {
            out.extend(text.chars().map(|c| {
                if self.rng.bool() {
                    c.to_ascii_uppercase()
                } else {
                    c.to_ascii_lowercase()
                }
            }));
        }
    }

    fn share(&mut self, spare: u64, remaining: u64) -> u64 {
        self.rng.u64(spare / remaining..=spare)
    }
}
