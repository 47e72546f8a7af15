//! A shortcut to the PEG tree of a long input: the alternatives run side by side, as an automaton.
//!
//! Its states are sets of threads, and its transitions are worked out when first needed. The scan
//! only logs the transitions that touch nodes or threads. Once one thread is left, reading the log
//! backwards tells which moves were its own. Where the method does not pay, as with many threads
//! or with predicates, it gives way to the parsers.

mod threads;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::bytes::Starts;
use crate::compile::alphabet::{Alphabet, Class, END};
use crate::compile::{CharSet, Op, Plan};
use crate::matcher::Optimization;
use crate::tree::RawNode;
use threads::{Stepper, Threads, Unsuited};

/// Shorter input is done before the automaton has paid for its states.
const SHORTEST: usize = 1 << 19;
/// The bytes of input that pay for one unit of work on transitions.
const BYTES_PER_WORK: usize = 4;
/// Bytes scanned between two looks at the log, so that it stays in the cache.
const BLOCK: usize = if cfg!(test) { 2 } else { 2048 };

const DEAD: u32 = 0;
/// Moves that change nothing.
const STILL: u32 = 0;

#[derive(Clone, Copy)]
struct Transition {
    /// The row of the next state; [`DEAD`] also if it is not known yet.
    next: u32,
    /// The first of the moves, of which there is one for each thread of the next state.
    moves: u32,
}

#[derive(Clone, Copy, Default)]
struct Move {
    origin: u32,
    closes: u32,
    /// A range of [`Automaton::opened`].
    opens: (u32, u32),
}

#[derive(Clone, Copy, Default)]
struct Logged {
    offset: u32,
    moves: u32,
}

pub(crate) enum Shortcut {
    /// The nodes of a match of the whole input.
    Matched(Vec<RawNode>),
    /// The PEG reading does not match the whole input.
    Rejected,
    NotTaken,
}

pub(crate) fn parse(plan: &Plan, input: &[u8]) -> Shortcut {
    let pays = input.len() >= SHORTEST || !plan.settings.uses(Optimization::ParsersForShortInput);
    if !pays || plan.settings.keep_empty || !plan.has_peg_reading {
        return Shortcut::NotTaken;
    }
    let starts = Starts::new(plan);
    let (stepper, start) = Stepper::new(plan, &starts, input.len().max(SHORTEST) / BYTES_PER_WORK);
    let mut sets = IndexSet::<_, FxBuildHasher>::default();
    plan.order
        .iter()
        .for_each(|&id| collect_sets(&plan.rule(id).body, &mut sets));
    let mut automaton = Automaton {
        alphabet: Alphabet::new(
            &Vec::from_iter(sets.into_iter().cloned()),
            plan.settings.octets,
        ),
        stepper,
        states: IndexSet::default(),
        table: Vec::new(),
        moves: vec![Move::default()],
        opened: Vec::new(),
        has_forked: false,
        max_nodes: plan.settings.limits.max_nodes(),
    };
    automaton.row(Threads::Dead);
    let start = automaton.row(start);
    automaton
        .run(
            start,
            input,
            Growing {
                nodes: super::state::root_place(plan),
                open: 0,
            },
        )
        .unwrap_or(Shortcut::NotTaken)
}

fn collect_sets<'p>(op: &'p Op, sets: &mut IndexSet<&'p CharSet, FxBuildHasher>) {
    if let Op::Char(set, _) = op {
        sets.insert(set);
    }
    op.children()
        .iter()
        .for_each(|child| collect_sets(child, sets));
}

struct Automaton<'p> {
    alphabet: Alphabet,
    stepper: Stepper<'p>,
    states: IndexSet<Threads, FxBuildHasher>,
    table: Vec<Transition>,
    moves: Vec<Move>,
    opened: Vec<u32>,
    /// Whether any state has had more than one thread.
    has_forked: bool,
    max_nodes: usize,
}

/// The tree so far, and the innermost open node. An open node's size is the next one out.
struct Growing {
    nodes: Vec<RawNode>,
    open: usize,
}

impl Growing {
    /// Grows a nearly full vector to the size that the input so far suggests. Doubling alone
    /// could leave half of a very large one unused.
    fn make_room(&mut self, done: usize, total: usize) {
        let (length, margin) = (self.nodes.len(), 4 * BLOCK);
        if self.nodes.capacity() - length < margin {
            let expected = length.saturating_mul(total - done) / done.max(1);
            self.nodes
                .reserve_exact(expected.clamp(length / 16, length) + 2 * margin);
        }
    }
}

impl Automaton<'_> {
    fn row(&mut self, threads: Threads) -> u32 {
        let width = self.alphabet.samples.len();
        let index = self.states.insert_full(threads).0;
        self.table.resize(
            self.states.len() * width,
            Transition {
                next: DEAD,
                moves: STILL,
            },
        );
        (index * width) as u32
    }

    fn threads(&self, row: u32) -> &Threads {
        &self.states[row as usize / self.alphabet.samples.len()]
    }

    fn run(
        &mut self,
        mut state: u32,
        input: &[u8],
        mut tree: Growing,
    ) -> Result<Shortcut, Unsuited> {
        let (mut log, mut offset, mut logged) = (Vec::new(), 0, 0);
        loop {
            tree.make_room(offset, input.len());
            let stop = input.len().min(offset + BLOCK);
            log.resize(log.len().max(logged + BLOCK + 1), Logged::default());
            let (scanned, added) =
                self.scan(&mut state, &input[..stop], offset, &mut log[logged..]);
            (offset, logged) = (scanned, logged + added);

            let (class, width) = self.alphabet.first(&input[offset..]);
            let transition = self.transition(state, class)?;
            if transition.next == DEAD {
                return Ok(Shortcut::Rejected);
            }
            log[logged] = Logged {
                offset: offset as u32,
                moves: transition.moves,
            };
            logged += usize::from(transition.moves != STILL);
            (state, offset) = (transition.next, offset + width);
            if matches!(self.threads(state), Threads::Running(_)) {
                self.grow(&mut tree, &mut log[..std::mem::take(&mut logged)]);
            }
            if tree.nodes.len().max(logged) > self.max_nodes {
                return Err(Unsuited);
            }
            if class == END {
                return Ok(Shortcut::Matched(tree.nodes));
            }
        }
    }

    /// Takes known transitions from `offset` on. Says where it stopped, and how much it logged.
    #[inline(never)]
    fn scan(
        &self,
        state: &mut u32,
        input: &[u8],
        offset: usize,
        log: &mut [Logged],
    ) -> (usize, usize) {
        let (table, columns) = (&self.table[..], &self.alphabet.columns);
        let Some(log) = log.first_chunk_mut::<BLOCK>() else {
            return (0, 0);
        };
        let (mut current, mut logged) = (*state as usize, 0);
        let mut position = offset;
        while position < input.len() {
            let transition = &table[columns[usize::from(input[position])] as usize..][current];
            if transition.next == DEAD {
                break;
            }
            // Writing always and advancing only sometimes spares a branch that is hard to predict.
            log[logged % BLOCK] = Logged {
                offset: position as u32,
                moves: transition.moves,
            };
            logged += usize::from(transition.moves != STILL);
            (current, position) = (transition.next as usize, position + 1);
        }
        *state = current as u32;
        (position, logged)
    }

    fn transition(&mut self, state: u32, class: Class) -> Result<Transition, Unsuited> {
        let cell = (state + class) as usize;
        if self.table[cell].next == DEAD {
            let before = &self.states[state as usize / self.alphabet.samples.len()];
            let terminal = (class != END).then(|| self.alphabet.samples[class as usize]);
            let after = self.stepper.step(before, terminal)?;
            let next = if self.stepper.moves.is_empty() {
                DEAD
            } else {
                self.row(after)
            };
            self.table[cell] = Transition {
                next,
                moves: self.store_moves(),
            };
        }
        Ok(self.table[cell])
    }

    fn store_moves(&mut self) -> u32 {
        let mut moves = self.stepper.moves.iter().enumerate();
        if moves.all(|(thread, made)| {
            made.origin == thread && made.closes == 0 && made.opens.is_empty()
        }) {
            return STILL;
        }
        self.has_forked |= self.stepper.moves.len() > 1;
        let first = self.moves.len() as u32;
        for made in &self.stepper.moves {
            let from = self.opened.len() as u32;
            self.opened.extend(made.opens.iter().map(|rule| rule.0));
            self.moves.push(Move {
                origin: made.origin as u32,
                closes: made.closes,
                opens: (from, self.opened.len() as u32),
            });
        }
        first
    }

    /// Adds the nodes of the one thread that is left after `log`.
    #[inline(never)]
    fn grow(&self, tree: &mut Growing, log: &mut [Logged]) {
        let mut thread = 0;
        if self.has_forked {
            for entry in log.iter_mut().rev() {
                entry.moves += thread;
                thread = self.moves[entry.moves as usize].origin;
            }
        }
        let (mut nodes, mut open) = (std::mem::take(&mut tree.nodes), tree.open);
        let (all_moves, opened) = (&self.moves[..], &self.opened[..]);
        for &Logged { offset, moves } in &*log {
            let Move {
                closes,
                opens: (from, to),
                ..
            } = all_moves[moves as usize];
            for _ in 0..closes {
                let size = (nodes.len() - open) as u32;
                let node = &mut nodes[open];
                node.end = offset;
                open = std::mem::replace(&mut node.size, size) as usize;
            }
            for &rule in &opened[from as usize..to as usize] {
                let size = std::mem::replace(&mut open, nodes.len()) as u32;
                nodes.push(RawNode {
                    rule,
                    start: offset,
                    end: offset,
                    size,
                });
            }
        }
        *tree = Growing { nodes, open };
    }
}
