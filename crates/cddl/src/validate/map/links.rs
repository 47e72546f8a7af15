//! Which members of one map have keys that which entries match, and what follows from that alone.

use std::ops::Range;

use normative_cbor::{Item, Members};
use smallvec::SmallVec;

use super::plan::{Body, Pair, Plan};
use crate::recurse;
use crate::validate::machine::Machine;
use crate::validate::program::UNBOUNDED;

/// A member whose key matches that of a pair.
#[derive(Clone, Copy)]
struct Link {
    member: u32,
    pair: u32,
    /// The next link to the same part.
    next: Option<u32>,
    /// Whether the value matches too, once that has been asked.
    fits: Option<bool>,
}

/// The storage of [`Links`], which outlives any one map.
#[derive(Default)]
pub(in crate::validate) struct Tables {
    /// In the order of their members.
    links: Vec<Link>,
    first_of_member: Vec<usize>,
    first_of_part: Vec<Option<u32>>,
    capacities: Vec<Option<u64>>,
}

pub(in crate::validate) struct Links<'a, 'd> {
    pub(in crate::validate) plan: &'a Plan,
    pub(in crate::validate) members: SmallVec<[(Item<'d>, Item<'d>); 8]>,
    tables: &'a mut Tables,
}

impl<'a, 'd> Links<'a, 'd> {
    pub(in crate::validate) fn new(
        machine: &mut Machine<'_>,
        plan: &'a Plan,
        members: Members<'d>,
        tables: &'a mut Tables,
    ) -> Self {
        let members: SmallVec<_> = members.collect();
        let Tables {
            links,
            first_of_member,
            first_of_part,
            capacities,
        } = tables;
        links.clear();
        first_of_member.clear();
        for (member, &(key, _)) in (0..).zip(&members) {
            first_of_member.push(links.len());
            for &pair in plan.keys.for_item(key) {
                let Pair {
                    is_indexed,
                    key: ty,
                    ..
                } = plan.pairs[pair as usize];
                if is_indexed || machine.would_match(ty, key) {
                    links.push(Link {
                        member,
                        pair,
                        next: None,
                        fits: None,
                    });
                }
            }
        }
        first_of_member.push(links.len());
        first_of_part.clear();
        first_of_part.resize(plan.parts.len(), None);
        for (index, link) in links.iter_mut().enumerate().rev() {
            link.next = first_of_part[plan.pairs[link.pair as usize].part].replace(index as u32);
        }
        capacities.clear();
        capacities.resize(plan.parts.len(), None);
        Self {
            plan,
            members,
            tables,
        }
    }

    pub(in crate::validate) fn member(&self, link: usize) -> usize {
        self.tables.links[link].member as usize
    }

    pub(in crate::validate) fn pair(&self, link: usize) -> &'a Pair {
        &self.plan.pairs[self.tables.links[link].pair as usize]
    }

    pub(in crate::validate) fn of_member(&self, member: usize) -> Range<usize> {
        self.tables.first_of_member[member]..self.tables.first_of_member[member + 1]
    }

    pub(in crate::validate) fn of_part(&self, part: usize) -> impl Iterator<Item = usize> {
        let next = |&link: &u32| self.tables.links[link as usize].next;
        std::iter::successors(self.tables.first_of_part[part], next).map(|link| link as usize)
    }

    /// Whether the member's value matches the pair's.
    pub(in crate::validate) fn fits(&mut self, machine: &mut Machine<'_>, link: usize) -> bool {
        let (ty, value) = (self.pair(link).value, self.members[self.member(link)].1);
        *self.tables.links[link]
            .fits
            .get_or_insert_with(|| machine.would_match(ty, value))
    }

    /// Calls `visit` with the links and each link to `part`.
    pub(in crate::validate) fn each_of_part(
        &mut self,
        part: usize,
        mut visit: impl FnMut(&mut Self, usize),
    ) {
        let mut next = self.tables.first_of_part[part];
        while let Some(link) = next {
            next = self.tables.links[link as usize].next;
            visit(self, link as usize);
        }
    }

    /// At most how many times the members suffice for a sequence.
    pub(super) fn capacity(&mut self, machine: &mut Machine<'_>, sequence: &[usize]) -> u64 {
        let mut least = UNBOUNDED;
        for &part in sequence {
            least = least.min(self.capacity_of_part(machine, part));
            if least == 0 {
                break;
            }
        }
        least
    }

    fn capacity_of_part(&mut self, machine: &mut Machine<'_>, part: usize) -> u64 {
        let plan = self.plan;
        let min = plan.parts[part].min;
        if min == 0 {
            return UNBOUNDED;
        }
        if let Some(known) = self.tables.capacities[part] {
            return known;
        }
        let mut occurrences = 0u64;
        match &plan.parts[part].body {
            Body::Members(_) => self.each_of_part(part, |links, link| {
                occurrences += u64::from(links.fits(machine, link));
            }),
            Body::Choice(alternatives) => recurse(|| {
                for sequence in alternatives {
                    occurrences = occurrences.saturating_add(self.capacity(machine, sequence));
                }
            }),
            Body::Again(_) => occurrences = UNBOUNDED,
        }
        let capacity = if occurrences == UNBOUNDED {
            UNBOUNDED
        } else {
            occurrences / min
        };
        self.tables.capacities[part] = Some(capacity);
        capacity
    }

    /// The links at which one more occurrence of the group `part` would fail at a cut. Such a
    /// failure is not absorbed by `?` or `*`, unless another alternative accepts the member.
    pub(in crate::validate) fn tripped(
        &mut self,
        machine: &mut Machine<'_>,
        part: usize,
    ) -> Vec<usize> {
        let mut met = Vec::new();
        self.attempt(machine, part, true, &mut met);
        let accepted = met.iter().filter(|met| met.1).map(|met| self.member(met.0));
        let accepted: rustc_hash::FxHashSet<usize> = accepted.collect();
        let refused =
            |link: &usize| self.pair(*link).cut && !accepted.contains(&self.member(*link));
        met.iter().map(|met| met.0).filter(refused).collect()
    }

    /// Goes through each alternative until it fails, noting the links met and whether they fit.
    /// Says whether one alternative got to its end.
    fn attempt(
        &mut self,
        machine: &mut Machine<'_>,
        part: usize,
        outermost: bool,
        met: &mut Vec<(usize, bool)>,
    ) -> bool {
        let plan = self.plan;
        let optional = plan.parts[part].min == 0;
        match plan.parts[part].body {
            Body::Members(_) => {
                let first = met.len();
                self.each_of_part(part, |links, link| {
                    met.push((link, links.fits(machine, link)))
                });
                let mut met = met[first..].iter();
                met.clone().any(|met| met.1) || optional && met.all(|met| !self.pair(met.0).cut)
            }
            Body::Again(_) if !outermost => true,
            _ => recurse(|| {
                let mut passed = optional;
                for sequence in plan.alternatives(part) {
                    passed |= sequence
                        .iter()
                        .all(|&inner| self.attempt(machine, inner, false, met));
                }
                passed
            }),
        }
    }
}
