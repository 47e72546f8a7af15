//! One step of Earley's algorithm: all that follows from some items before one terminal.

use rustc_hash::FxHashSet;

use super::build::{Label, Layout};
use super::contexts::{Contexts, FRESH, Item, ROOT, SEPARATOR};
use super::network::Network;
use crate::compile::alphabet::{Class, END};

/// The results of the latest step, and the space in which they were worked out.
#[derive(Default)]
pub(super) struct Closure {
    /// Every item that can go on with the terminal.
    pub(super) items: Vec<Item>,
    /// The items after the terminal.
    pub(super) scanned: Vec<Item>,
    /// The items after each token that is wanted here.
    pub(super) after_tokens: Vec<(u8, Item)>,
    pub(super) accepts: bool,
    /// The most calls open in any context that the step began.
    pub(super) depth: usize,
    pub(super) steps: usize,
    /// Items of new contexts.
    pub(super) stored: usize,
    /// The state before the last prose that any step reached.
    pub(super) prose_met: Option<u32>,

    /// By state: the context of its first item. Few states have a second, so few need hashing.
    first_context: Vec<Option<u32>>,
    other_items: FxHashSet<Item>,
    /// The procedures called here; `calls[..call_count]` are in use.
    calls: Vec<Call>,
    call_count: usize,
    call_of: Vec<Option<u32>>,
    group: Vec<Item>,
}

#[derive(Default)]
struct Call {
    procedure: u32,
    callers: Vec<Item>,
    has_returned: bool,
    context: u32,
}

/// What a step is taken in.
#[derive(Clone, Copy)]
pub(super) struct Situation<'n> {
    pub(super) layout: &'n Layout,
    pub(super) network: &'n Network,
    pub(super) class: Class,
    /// A bit for each token that matches the empty string here.
    pub(super) empty_tokens: u64,
}

impl Closure {
    pub(super) fn compute(&mut self, kernel: &[Item], at: Situation<'_>, contexts: &mut Contexts) {
        self.reset(at.layout);
        kernel.iter().for_each(|&item| self.add(item, at));
        let mut next = 0;
        while let Some(&item) = self.items.get(next) {
            next += 1;
            if at.network.is_exit[item.state as usize] {
                self.complete(item.context, at, contexts);
            }
            self.advance(item, at);
        }
        self.number_contexts(at.network, contexts);
    }

    fn reset(&mut self, layout: &Layout) {
        self.first_context.resize(layout.owners.len(), None);
        self.call_of.resize(layout.procedures.len(), None);
        self.items
            .drain(..)
            .for_each(|item| self.first_context[item.state as usize] = None);
        self.calls[..self.call_count]
            .iter()
            .for_each(|call| self.call_of[call.procedure as usize] = None);
        if self.other_items.capacity() > 64 + 8 * self.other_items.len() {
            self.other_items = FxHashSet::default();
        }
        self.other_items.clear();
        self.scanned.clear();
        self.after_tokens.clear();
        (
            self.call_count,
            self.accepts,
            self.depth,
            self.steps,
            self.stored,
        ) = (0, false, 0, 0, 0);
    }

    #[inline]
    fn add(&mut self, item: Item, at: Situation<'_>) {
        self.steps += 1;
        if !at.network.lookahead[item.state as usize].contains(at.class) {
            return;
        }
        let is_new = match &mut self.first_context[item.state as usize] {
            Some(first) => *first != item.context && self.other_items.insert(item),
            none => none.replace(item.context).is_none(),
        };
        if is_new {
            self.items.push(item);
        }
    }

    fn complete(&mut self, context: u32, at: Situation<'_>, contexts: &Contexts) {
        if context == ROOT {
            self.accepts = at.class == END;
        } else if context & FRESH == 0 {
            contexts
                .callers(context)
                .iter()
                .for_each(|&caller| self.add(caller, at));
        } else {
            let call = (context & !FRESH) as usize;
            self.calls[call].has_returned = true;
            for index in 0..self.calls[call].callers.len() {
                self.add(self.calls[call].callers[index], at);
            }
        }
    }

    fn advance(&mut self, item: Item, at: Situation<'_>) {
        let can_start = |callee: u32| {
            at.network.lookahead[at.network.entries[callee as usize] as usize].contains(at.class)
        };
        for edge in at.network.edges(item.state) {
            let after = Item {
                state: edge.to,
                ..item
            };
            match edge.label {
                Label::Empty => self.add(after, at),
                Label::Char(set) => {
                    if at.layout.sets[set as usize]
                        .contains(at.layout.alphabet.samples[at.class as usize])
                    {
                        self.scanned.push(after);
                    }
                }
                Label::Call(callee) if can_start(callee) => self.call(callee, after, at),
                Label::Token(token, rule) if can_start(rule) => {
                    self.after_tokens.push((token, after));
                    if at.empty_tokens & 1 << token != 0 {
                        self.add(after, at);
                    }
                }
                Label::Prose => self.prose_met = Some(item.state),
                Label::Call(_) | Label::Token(..) => {}
            }
        }
    }

    fn call(&mut self, procedure: u32, caller: Item, at: Situation<'_>) {
        let index = self.call_of[procedure as usize].unwrap_or_else(|| self.begin(procedure, at));
        let call = &mut self.calls[index as usize];
        call.callers.push(caller);
        if call.has_returned {
            self.add(caller, at);
        }
    }

    fn begin(&mut self, procedure: u32, at: Situation<'_>) -> u32 {
        let index = self.call_count as u32;
        self.call_count += 1;
        if self.calls.len() < self.call_count {
            self.calls.push(Call::default());
        }
        let call = &mut self.calls[index as usize];
        (call.procedure, call.has_returned) = (procedure, false);
        call.callers.clear();
        self.call_of[procedure as usize] = Some(index);
        self.add(
            Item {
                state: at.network.entries[procedure as usize],
                context: FRESH | index,
            },
            at,
        );
        index
    }

    /// Gives the calls their contexts, callers first, and puts those into the results.
    fn number_contexts(&mut self, network: &Network, contexts: &mut Contexts) {
        let rank = |call: &Call| network.ranks[call.procedure as usize];
        let mut order: Vec<(usize, u32, usize)> =
            (self.calls[..self.call_count].iter().enumerate())
                .map(|(index, call)| (rank(call), call.procedure, index))
                .collect();
        order.sort_unstable();
        for members in order.chunk_by(|a, b| a.0 == b.0) {
            for (position, &(.., index)) in (0..).zip(members) {
                self.calls[index].context = FRESH | position;
            }
            self.group.clear();
            for &(.., index) in members {
                let start = self.group.len();
                self.group.extend(
                    self.calls[index]
                        .callers
                        .iter()
                        .map(|&caller| numbered(&self.calls, caller)),
                );
                self.group[start..].sort_unstable();
                self.group.push(SEPARATOR);
            }
            self.group.dedup();
            let (first, is_new) = contexts.intern(&self.group);
            self.stored += if is_new { 2 * self.group.len() + 8 } else { 0 };
            self.depth = self.depth.max(contexts.depth(first));
            for (context, &(.., index)) in (first..).zip(members) {
                self.calls[index].context = context;
            }
        }
        let after_tokens = self.after_tokens.iter_mut().map(|(_, item)| item);
        for item in self
            .items
            .iter_mut()
            .chain(&mut self.scanned)
            .chain(after_tokens)
        {
            *item = numbered(&self.calls, *item);
        }
    }
}

fn numbered(calls: &[Call], item: Item) -> Item {
    if item.context & FRESH == 0 {
        return item;
    }
    Item {
        context: calls[(item.context & !FRESH) as usize].context,
        ..item
    }
}
