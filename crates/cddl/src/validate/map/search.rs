//! Tries the expansions of a map's group until the members can be shared out among one.
//!
//! Only counts are searched: how often each alternative of each choice occurs. A failure names
//! the parts that it depends on, and choices that hold none of them are not tried again.

use normative_cbor::Members;
use rustc_hash::FxHashSet;

use super::assign::{Assignment, Branch, Slot};
use super::links::{Links, Tables};
use super::plan::{Body, Plan};
use crate::validate::machine::Machine;
use crate::validate::program::UNBOUNDED;

/// The storage of one search.
#[derive(Default)]
pub(super) struct Space {
    tables: Tables,
    assignment: Assignment,
    slots: Vec<Slot>,
    tasks: Vec<Task>,
}

/// A part that is still to be expanded. Tasks form lists that share their tails.
#[derive(Clone, Copy)]
struct Task {
    /// The part, with the occurrences that it still needs and still has room for.
    slot: Slot,
    /// The first alternative that has no count yet.
    alternative: usize,
    next: Option<usize>,
}

/// The parts that a failure depends on.
type Blame = Vec<usize>;

struct Search<'a, 'd> {
    links: Links<'a, 'd>,
    assignment: &'a mut Assignment,
    slots: &'a mut Vec<Slot>,
    tasks: &'a mut Vec<Task>,
}

pub(super) fn matches(machine: &mut Machine<'_>, plan: &Plan, members: Members<'_>) -> bool {
    let mut space = machine.scratch.searches.pop().unwrap_or_default();
    let Space {
        tables,
        assignment,
        slots,
        tasks,
    } = &mut space;
    slots.clear();
    tasks.clear();
    let links = Links::new(machine, plan, members, tables);
    let mut search = Search {
        links,
        assignment,
        slots,
        tasks,
    };
    let whole = search.schedule(&[0], 1, None, None);
    let matched = search.expand(machine, whole).is_ok();
    if matched && machine.trail.is_recording {
        search.record_features(machine);
    }
    drop(search);
    machine.scratch.searches.push(space);
    matched
}

impl Search<'_, '_> {
    /// Puts a sequence that occurs `times` times before the list `next`.
    fn schedule(
        &mut self,
        sequence: &[usize],
        times: u64,
        branch: Option<Branch>,
        next: Option<usize>,
    ) -> Option<usize> {
        sequence.iter().rev().fold(next, |next, &part| {
            let bounds = &self.links.plan.parts[part];
            let (min, max) = (
                bounds.min.saturating_mul(times),
                bounds.max.saturating_mul(times),
            );
            self.push(Task {
                slot: Slot {
                    part,
                    min,
                    max,
                    branch,
                },
                alternative: 0,
                next,
            })
        })
    }

    fn push(&mut self, task: Task) -> Option<usize> {
        self.tasks.push(task);
        Some(self.tasks.len() - 1)
    }

    /// Works through a list of tasks, up to the first that has a choice to make.
    fn expand(&mut self, machine: &mut Machine<'_>, mut list: Option<usize>) -> Result<(), Blame> {
        let plan = self.links.plan;
        while let Some(task) = list.map(|index| self.tasks[index]) {
            let Slot { part, min, max, .. } = task.slot;
            list = task.next;
            if matches!(plan.parts[part].body, Body::Members(_)) {
                self.slots.push(task.slot);
                continue;
            }
            let untried = plan
                .alternatives(part)
                .iter()
                .enumerate()
                .skip(task.alternative);
            for (alternative, sequence) in untried.take_while(|_| max > 0) {
                let capacity = self.links.capacity(machine, sequence);
                if capacity > 0 {
                    let task = Task {
                        alternative,
                        ..task
                    };
                    let outcome = machine.deeper(|machine| self.choose(machine, task, capacity));
                    return outcome.unwrap_or(Err(Blame::new()));
                }
            }
            if min > 0 {
                return Err(vec![part]);
            }
            if max > 0 {
                self.slots.push(task.slot);
            }
        }
        self.share_out(machine)
    }

    /// Tries each count for one alternative, the greatest first.
    fn choose(
        &mut self,
        machine: &mut Machine<'_>,
        task: Task,
        capacity: u64,
    ) -> Result<(), Blame> {
        let plan = self.links.plan;
        let Slot {
            part,
            min,
            max,
            branch,
        } = task.slot;
        let members = self.links.members.len() as u64;
        if plan.is_recursive && self.demand() > members {
            return Err(vec![part]);
        }
        let is_last = task.alternative + 1 == plan.alternatives(part).len();
        let sequence = &plan.alternatives(part)[task.alternative];
        let leaves = sequence
            .iter()
            .map(|&inner| &plan.parts[inner])
            .filter(|inner| matches!(inner.body, Body::Members(_)));
        let each = leaves.fold(0u64, |sum, leaf| sum.saturating_add(leaf.min));
        let most = max
            .min(capacity)
            .min(members.checked_div(each).unwrap_or(min.max(members).max(1)));
        let least = if is_last { min } else { 0 };
        // More occurrences of what can be empty never hurt, if they take no room from others.
        let step = if capacity == UNBOUNDED && max == UNBOUNDED && !plan.is_recursive {
            most
        } else {
            1
        };
        let branch = branch.or((max > 1).then_some(Branch {
            choice: part,
            alternative: task.alternative,
        }));
        let (slots, tasks, mut blame) = (self.slots.len(), self.tasks.len(), vec![]);
        for times in (least..=most).rev().step_by(step as usize) {
            let room = if max == UNBOUNDED { max } else { max - times };
            let slot = Slot {
                min: min.saturating_sub(times),
                max: room,
                ..task.slot
            };
            let mut list = self.push(Task {
                slot,
                alternative: task.alternative + 1,
                ..task
            });
            if times > 0 {
                list = self.schedule(sequence, times, branch, list);
            }
            let Err(cause) = self.expand(machine, list) else {
                return Ok(());
            };
            self.slots.truncate(slots);
            self.tasks.truncate(tasks);
            let inside = |blamed: &usize| (part..plan.parts[part].end).contains(blamed);
            if !machine.spend(8 + cause.len() + blame.len())
                || !(plan.is_recursive || cause.iter().any(inside))
            {
                return Err(cause);
            }
            blame.extend(cause);
            blame.sort_unstable();
            blame.dedup();
        }
        blame.push(part);
        Err(blame)
    }

    /// The members that the slots so far need.
    fn demand(&self) -> u64 {
        self.slots
            .iter()
            .fold(0, |sum, slot| sum.saturating_add(slot.min))
    }

    fn share_out(&mut self, machine: &mut Machine<'_>) -> Result<(), Blame> {
        let plan = self.links.plan;
        let merged = (plan.is_recursive && plan.pairs.iter().all(|pair| !pair.cut))
            .then(|| merge(self.slots));
        let slots = merged.as_deref().unwrap_or(self.slots);
        self.assignment.run(machine, &mut self.links, slots);
        let unplaced = |member: &usize| self.assignment.placement(*member).is_none();
        let is_short = |slot: &usize| self.assignment.load(*slot) < slots[*slot].min;
        let mut members = (0..self.links.members.len()).filter(unplaced);
        // A member that fits nowhere implicates the fewest parts.
        let stray = members
            .clone()
            .find(|&member| self.assignment.first_fit(member).is_none());
        if let Some(member) = stray {
            return Err(self.parts_of(member).collect());
        }
        let blame = match (members.next(), (0..slots.len()).find(is_short)) {
            (Some(member), _) => self.rivals(self.parts_of(member).collect()),
            (None, Some(slot)) => self.rivals(vec![slots[slot].part]),
            (None, None) => return Ok(()),
        };
        machine.spend(blame.len());
        Err(blame)
    }

    fn parts_of(&self, member: usize) -> impl Iterator<Item = usize> {
        self.links
            .of_member(member)
            .map(|link| self.links.pair(link).part)
    }

    /// `parts`, and all that compete with them for members. A slot that takes any number competes
    /// with none.
    fn rivals(&self, mut parts: Vec<usize>) -> Blame {
        let counted = self
            .slots
            .iter()
            .filter(|slot| slot.min > 0 || slot.max != UNBOUNDED);
        let counted: FxHashSet<usize> = counted.map(|slot| slot.part).collect();
        let mut seen: FxHashSet<usize> = parts.iter().copied().collect();
        while let Some(part) = parts.pop() {
            for link in self
                .links
                .of_part(part)
                .take_while(|_| counted.contains(&part))
            {
                parts.extend(
                    self.parts_of(self.links.member(link))
                        .filter(|&part| seen.insert(part)),
                );
            }
        }
        seen.into_iter().collect()
    }

    /// Matches each member once more against its entry, this time leaving a trail.
    fn record_features(&self, machine: &mut Machine<'_>) {
        for (member, &(key, value)) in self.links.members.iter().enumerate() {
            if let Some(pair) = self
                .assignment
                .placement(member)
                .map(|link| self.links.pair(link))
            {
                machine.matches(pair.key, key);
                machine.matches(pair.value, value);
            }
        }
    }
}

/// One slot for each part that recursion has repeated. Without cuts their order has no meaning.
fn merge(slots: &[Slot]) -> Vec<Slot> {
    let mut merged = slots.to_vec();
    merged.sort_by_key(|slot| slot.part);
    merged.dedup_by(|next, kept| {
        let is_same = next.part == kept.part;
        if is_same {
            (kept.min, kept.max) = (
                kept.min.saturating_add(next.min),
                kept.max.saturating_add(next.max),
            );
        }
        is_same
    });
    merged
}
