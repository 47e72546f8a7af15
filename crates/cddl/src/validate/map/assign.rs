//! Shares out the members of a map among entries that each take from `min` to `max` of them.
//!
//! This is a matching in a bipartite graph, found by augmenting paths: first until every entry
//! has its minimum, then until every member has a place.

use std::ops::Range;

use super::links::Links;
use super::plan::Body;
use crate::validate::machine::Machine;

/// One of the alternatives that a repeated choice uses side by side.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::validate) struct Branch {
    pub(super) choice: usize,
    pub(super) alternative: usize,
}

/// A part in one expansion of the group. If the part is a group, this marks where its repetition
/// stopped, and takes no members.
#[derive(Clone, Copy)]
pub(in crate::validate) struct Slot {
    pub(in crate::validate) part: usize,
    pub(in crate::validate) min: u64,
    pub(in crate::validate) max: u64,
    pub(in crate::validate) branch: Option<Branch>,
}

impl Slot {
    /// A cut does not hold against the other alternatives of its own choice.
    fn is_beside(&self, other: &Self) -> bool {
        matches!((self.branch, other.branch), (Some(a), Some(b)) if a.choice == b.choice && a != b)
    }
}

/// A member that a slot may take.
#[derive(Clone, Copy)]
struct Edge {
    link: usize,
    member: usize,
    slot: usize,
    next_of_member: Option<usize>,
}

#[derive(Clone, Default)]
struct MemberState {
    /// The slot whose cut holds this member, and the link it holds it by.
    lock: Option<(usize, usize)>,
    first_edge: Option<usize>,
    chosen_edge: Option<usize>,
}

#[derive(Clone, Default)]
struct SlotState {
    edges: Range<usize>,
    load: u64,
    seen_in: usize,
    reached_by: usize,
}

#[derive(Default)]
pub(in crate::validate) struct Assignment {
    edges: Vec<Edge>,
    members: Vec<MemberState>,
    slots: Vec<SlotState>,
    queue: Vec<usize>,
    /// Slots seen in a search that failed are dead ends until one succeeds.
    round: usize,
}

impl Assignment {
    /// Places as many members as can be placed.
    pub(in crate::validate) fn run(
        &mut self,
        machine: &mut Machine<'_>,
        links: &mut Links<'_, '_>,
        slots: &[Slot],
    ) {
        self.connect(machine, links, slots);
        let mut steps = 2 * self.members.len() + slots.len();
        for room in [|slot: &Slot| slot.min.min(slot.max), |slot: &Slot| slot.max] {
            self.round += 1;
            for member in 0..self.members.len() {
                if self.members[member].chosen_edge.is_none() {
                    self.augment(member, |slot| room(&slots[slot]), &mut steps);
                }
                if !machine.spend(std::mem::take(&mut steps)) {
                    return;
                }
            }
        }
    }

    /// The link by which a member was placed.
    pub(in crate::validate) fn placement(&self, member: usize) -> Option<usize> {
        self.members[member]
            .chosen_edge
            .map(|edge| self.edges[edge].link)
    }

    /// A slot that the member fits, whether or not it has room.
    pub(in crate::validate) fn first_fit(&self, member: usize) -> Option<usize> {
        self.members[member]
            .first_edge
            .map(|edge| self.edges[edge].slot)
    }

    /// The link whose cut keeps the member from later entries.
    pub(in crate::validate) fn lock(&self, member: usize) -> Option<usize> {
        self.members[member].lock.map(|(_, link)| link)
    }

    pub(in crate::validate) fn load(&self, slot: usize) -> u64 {
        self.slots[slot].load
    }

    fn connect(&mut self, machine: &mut Machine<'_>, links: &mut Links<'_, '_>, slots: &[Slot]) {
        self.edges.clear();
        self.slots.clear();
        self.members.clear();
        self.members
            .resize(links.members.len(), MemberState::default());
        for (index, slot) in slots.iter().enumerate() {
            let first = self.edges.len();
            if machine.is_stopped() {
                // The slot still needs its state.
            } else if matches!(links.plan.parts[slot.part].body, Body::Members(_)) {
                links.each_of_part(slot.part, |links, link| {
                    self.offer(machine, links, link, slots, index);
                });
            } else {
                for link in links.tripped(machine, slot.part) {
                    self.members[links.member(link)]
                        .lock
                        .get_or_insert((index, link));
                }
            }
            // Only recursion makes more edges than there are links, and they take memory.
            let price = if links.plan.is_recursive { 16 } else { 4 };
            machine.spend(price * (self.edges.len() - first));
            self.slots.push(SlotState {
                edges: first..self.edges.len(),
                ..SlotState::default()
            });
        }
        for (index, edge) in self.edges.iter_mut().enumerate().rev() {
            edge.next_of_member = self.members[edge.member].first_edge.replace(index);
        }
    }

    fn offer(
        &mut self,
        machine: &mut Machine<'_>,
        links: &mut Links<'_, '_>,
        link: usize,
        slots: &[Slot],
        slot: usize,
    ) {
        let member = links.member(link);
        let lock = &mut self.members[member].lock;
        if lock.is_some_and(|(by, _)| by != slot && !slots[by].is_beside(&slots[slot])) {
            return;
        }
        if links.pair(link).cut {
            lock.get_or_insert((slot, link));
        }
        if links.fits(machine, link) {
            self.edges.push(Edge {
                link,
                member,
                slot,
                next_of_member: None,
            });
        }
    }

    /// Finds `member` a place, moving others along if need be.
    fn augment(&mut self, member: usize, room: impl Fn(usize) -> u64, steps: &mut usize) {
        self.queue.clear();
        let mut free = self.reach_from(member, &room);
        let mut visited = 0;
        while let (None, Some(&slot)) = (free, self.queue.get(visited)) {
            visited += 1;
            free = self.slots[slot].edges.clone().find_map(|edge| {
                *steps += 1;
                let holder = self.edges[edge].member;
                let holds = self.members[holder].chosen_edge == Some(edge);
                holds.then(|| self.reach_from(holder, &room))?
            });
        }
        let Some(mut slot) = free else { return };
        self.slots[slot].load += 1;
        self.round += 1;
        loop {
            let edge = self.slots[slot].reached_by;
            match self.members[self.edges[edge].member]
                .chosen_edge
                .replace(edge)
            {
                Some(vacated) => slot = self.edges[vacated].slot,
                None => return,
            }
        }
    }

    /// Queues the unseen slots that `member` fits, up to the first with room, which it gives.
    fn reach_from(&mut self, member: usize, room: &impl Fn(usize) -> u64) -> Option<usize> {
        let mut next = self.members[member].first_edge;
        while let Some(edge) = next {
            let Edge {
                slot,
                next_of_member,
                ..
            } = self.edges[edge];
            next = next_of_member;
            let state = &mut self.slots[slot];
            if state.seen_in != self.round {
                (state.seen_in, state.reached_by) = (self.round, edge);
                if state.load < room(slot) {
                    return Some(slot);
                }
                if state.load > 0 {
                    self.queue.push(slot);
                }
            }
        }
        None
    }
}
