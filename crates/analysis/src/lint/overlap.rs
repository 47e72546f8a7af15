//! Lists, shortest first, the strings of a rule on which the rival of a site also matches.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::sites::{Rival, Site};
use crate::automata::{Budget, Cost, Node, OutOfSteps, Stack, State, Subsets};

/// A string of the whole rule, and the part of it that the rival matches.
pub(super) struct Overlap {
    pub(super) text: String,
    pub(super) taken: String,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    stack: Stack,
    /// Whether the site's own match is complete, and `stack` is what follows it.
    is_past: bool,
    /// The rival's state, until it has matched.
    rival: Option<State>,
}

struct Item {
    place: Place,
    /// What was read since the site began.
    text: String,
    /// How many bytes of it the rival has matched.
    taken: usize,
}

pub(super) struct Overlaps<'s, 'm> {
    site: &'s Site<'s>,
    subsets: &'s mut Subsets<'m>,
    items: Vec<Item>,
    queue: BinaryHeap<Reverse<(Cost, usize)>>,
    done: FxHashSet<Place>,
}

impl<'s, 'm> Overlaps<'s, 'm> {
    pub(super) fn new(site: &'s Site<'s>, subsets: &'s mut Subsets<'m>) -> Self {
        let stack = subsets.stacks.push(site.node, Stack::EMPTY);
        let place = Place {
            stack,
            is_past: false,
            rival: Some(subsets.start(&[site.rival])),
        };
        let mut overlaps = Self {
            site,
            subsets,
            items: Vec::new(),
            queue: BinaryHeap::new(),
            done: FxHashSet::default(),
        };
        overlaps.enqueue(Item {
            place,
            text: String::new(),
            taken: 0,
        });
        overlaps
    }

    /// The next overlap that costs less than `ceiling`.
    pub(super) fn next(
        &mut self,
        ceiling: Cost,
        budget: &mut Budget,
    ) -> Result<Option<Overlap>, OutOfSteps> {
        while let Some(Reverse((_, index))) = self.queue.pop().filter(|entry| entry.0.0 < ceiling) {
            let place = self.items[index].place;
            if self.done.insert(place) {
                self.advance(index, budget)?;
                if place.rival.is_none() {
                    return self.complete(index, budget).map(Some);
                }
            }
        }
        Ok(None)
    }

    fn advance(&mut self, index: usize, budget: &mut Budget) -> Result<(), OutOfSteps> {
        let Item {
            place,
            ref text,
            taken,
        } = self.items[index];
        let (text, model) = (text.clone(), self.subsets.stacks.model);
        let moves = self.subsets.stacks.moves(&[place.stack], true, budget)?;
        if moves.accepts
            && !place.is_past
            && (self.site.kind == Rival::Longer || place.rival.is_none())
        {
            let stack = self
                .subsets
                .stacks
                .push(self.site.around.after, Stack::EMPTY);
            self.enqueue(Item {
                place: Place {
                    stack,
                    is_past: true,
                    ..place
                },
                text: text.clone(),
                taken,
            });
        }
        let (rival, taken) = match place.rival {
            Some(state)
                if self.site.kind == Rival::Earlier && self.subsets.accepts(state, budget)? =>
            {
                (None, text.len())
            }
            rival => (rival, taken),
        };
        for (label, stack) in moves.steps {
            let Node::Chars(set) = model.node(label) else {
                continue;
            };
            for (state, read) in
                self.subsets
                    .after_chars(rival.unwrap_or(State::DEAD), set, budget)?
            {
                if rival.is_some() && state == State::DEAD {
                    continue;
                }
                budget.spend(4 + text.len() / 8)?;
                let text = format!("{text}{read}");
                let overruns = place.is_past && self.subsets.accepts(state, budget)?;
                let (rival, taken) = if overruns {
                    (None, text.len())
                } else {
                    (rival.and(Some(state)), taken)
                };
                self.enqueue(Item {
                    place: Place {
                        stack,
                        rival,
                        ..place
                    },
                    text,
                    taken,
                });
            }
        }
        Ok(())
    }

    fn enqueue(&mut self, item: Item) {
        let (stacks, around) = (&self.subsets.stacks, self.site.around);
        let after = if item.place.is_past {
            Cost::ZERO
        } else {
            stacks.model.cost(around.after)
        };
        let cost = stacks.model.cost(around.before)
            + Cost::of_text(&item.text)
            + stacks.cost(item.place.stack)
            + after;
        if cost.is_finite() && !self.done.contains(&item.place) {
            self.queue.push(Reverse((cost, self.items.len())));
            self.items.push(item);
        }
    }

    fn complete(&self, index: usize, budget: &mut Budget) -> Result<Overlap, OutOfSteps> {
        let (item, stacks) = (&self.items[index], &self.subsets.stacks);
        let mut text = String::new();
        stacks
            .model
            .write_shortest(self.site.around.before, 1, &mut text, budget)?;
        text.push_str(&item.text);
        stacks.write_shortest(item.place.stack, &mut text, budget)?;
        if !item.place.is_past {
            stacks
                .model
                .write_shortest(self.site.around.after, 1, &mut text, budget)?;
        }
        Ok(Overlap {
            text,
            taken: item.text[..item.taken].to_owned(),
        })
    }
}
