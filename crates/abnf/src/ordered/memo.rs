//! Remembers the costly results of a rule, from the moment that it is seen to be tried again.
//!
//! A remembered subtree moves to an archive, and one link node stands in for it, so that using
//! it again costs the same whatever its size.

use rustc_hash::FxHashMap;

use super::State;
use super::chain::{MISS, Outcome};
use crate::RuleId;
use crate::tree::RawNode;

/// The rule of a link node, whose `start` and `end` are a range of the archive.
const LINK: u32 = u32::MAX;
/// In `next_unseen`, marks a rule that has been tried twice.
const REMEMBERED: usize = usize::MAX;

/// A match that takes fewer calls is quicker to work out again than to remember.
const COSTLY_CALLS: u64 = 128;

#[derive(Default)]
pub(super) struct Memo {
    /// For each slot, the offset after the furthest at which its rule has been tried.
    next_unseen: Vec<usize>,
    /// By slot and offset; `None` is a failure.
    results: FxHashMap<(u32, u32), Option<Success>>,
    remembered_below: u32,
    archive: Vec<RawNode>,
    /// Calls of any rule so far, and how many make a result worth remembering.
    pub(super) calls: u64,
    costly: u64,
}

#[derive(Clone, Copy)]
struct Success {
    length: u32,
    archived: (u32, u32),
}

#[inline(always)]
pub(super) fn call<'i>(
    rule: RuleId,
    slot: u32,
    input: &'i [u8],
    state: &mut State<'_>,
) -> Outcome<'i> {
    let offset = state.offset(input);
    let next_unseen = &mut state.memo.next_unseen[slot as usize];
    if offset >= *next_unseen {
        *next_unseen = offset + 1;
        return state.call(rule, input);
    }
    *next_unseen = REMEMBERED;
    remembered_call(rule, (slot, offset as u32), input, state)
}

#[inline(never)]
fn remembered_call<'i>(
    rule: RuleId,
    key: (u32, u32),
    input: &'i [u8],
    state: &mut State<'_>,
) -> Outcome<'i> {
    if key.1 < state.memo.remembered_below
        && let Some(&known) = state.memo.results.get(&key)
    {
        // Input that was given back counted as wasted, but it is not read again.
        state.steps_left += known.map_or(0, |success| i64::from(success.length));
        return replay(known, input, state);
    }
    let (first_node, calls_before) = (state.nodes.len(), state.memo.calls);
    let outcome = state.call(rule, input);
    if state.memo.calls - calls_before < state.memo.costly {
        return outcome;
    }
    let result = match outcome {
        Ok((rest, ())) => {
            let from = state.memo.archive.len() as u32;
            state.nodes_left = state
                .nodes_left
                .saturating_sub(state.nodes.len() - first_node);
            state.memo.archive.extend(state.nodes.drain(first_node..));
            let archived = (from, state.memo.archive.len() as u32);
            Some(Success {
                length: (input.len() - rest.len()) as u32,
                archived,
            })
        }
        Err(nom::Err::Error(())) => None,
        Err(fatal) => return Err(fatal),
    };
    state.memo.results.insert(key, result);
    state.memo.remembered_below = state.memo.remembered_below.max(key.1 + 1);
    replay(result, input, state)
}

fn replay<'i>(result: Option<Success>, input: &'i [u8], state: &mut State<'_>) -> Outcome<'i> {
    let Some(Success {
        length,
        archived: (start, end),
    }) = result
    else {
        return MISS;
    };
    if start < end {
        state.nodes.push(RawNode {
            rule: LINK,
            start,
            end,
            size: 1,
        });
    }
    Ok((&input[length as usize..], ()))
}

impl Memo {
    pub(super) fn reset(&mut self, slots: usize, remember_all: bool) {
        if self.is_large() {
            *self = Self::default();
        }
        self.next_unseen.clear();
        self.next_unseen.resize(slots, 0);
        self.results.clear();
        self.archive.clear();
        (self.remembered_below, self.costly) = (0, if remember_all { 0 } else { COSTLY_CALLS });
    }

    /// Clearing a table takes time in proportion to its capacity.
    pub(super) fn is_large(&self) -> bool {
        self.results.capacity() > 4096 || self.archive.capacity() > 65_536
    }

    /// Links can double a tree at each level, so it is measured before any room is taken for it.
    fn expanded_size(&self, nodes: &[RawNode], most: usize) -> Option<usize> {
        let size = |node: &RawNode, sums: &[u64]| match node.rule {
            LINK => (sums[node.end as usize] - sums[node.start as usize]).min(most as u64 + 1),
            _ => 1,
        };
        // The sum of the sizes before each archived node. A link points only to earlier ones.
        let mut sums = Vec::with_capacity(self.archive.len() + 1);
        sums.push(0);
        for (index, node) in self.archive.iter().enumerate() {
            sums.push(sums[index] + size(node, &sums));
        }
        let total: u64 = nodes.iter().map(|node| size(node, &sums)).sum();
        (total <= most as u64).then_some(total as usize)
    }

    /// `nodes` with every link replaced by what it stands for; `None` if that is too large.
    pub(super) fn expand(&self, nodes: Vec<RawNode>, most: usize) -> Option<Vec<RawNode>> {
        if self.archive.is_empty() {
            return Some(nodes);
        }
        let mut expanded: Vec<RawNode> = Vec::with_capacity(self.expanded_size(&nodes, most)?);
        // Siblings still to copy, and the copied node that they complete, if any.
        let mut waiting: Vec<(&[RawNode], Option<usize>)> = Vec::new();
        let (mut siblings, mut parent) = (&nodes[..], None::<usize>);
        loop {
            let Some(node) = siblings.first() else {
                if let Some(parent) = parent {
                    expanded[parent].size = (expanded.len() - parent) as u32;
                }
                let Some(outer) = waiting.pop() else {
                    return Some(expanded);
                };
                (siblings, parent) = outer;
                continue;
            };
            let (subtree, later) = siblings.split_at(node.size as usize);
            siblings = later;
            if node.rule == LINK {
                waiting.push((siblings, parent));
                (siblings, parent) = (&self.archive[node.start as usize..node.end as usize], None);
            } else {
                expanded.push(*node);
                if node.size > 1 {
                    waiting.push((siblings, parent));
                    (siblings, parent) = (&subtree[1..], Some(expanded.len() - 1));
                }
            }
        }
    }
}
