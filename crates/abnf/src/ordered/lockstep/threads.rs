//! The PEG reading without backtracking: all pending alternatives advance by one terminal at a time.

use std::hash::{Hash, Hasher};

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::RuleId;
use crate::compile::{Op, Plan};
use crate::ordered::bytes::Starts;

/// With more threads than this, the grammar is better served by backtracking.
const MAX_THREADS: usize = 64;
/// Bounds on the tasks that one thread has waiting, and on the recursion of one step.
const MAX_TASKS: u32 = 1000;
const MAX_RECURSION: usize = 100;

/// A list of tasks, by the number of its first cell.
type Tasks = u32;
const FINISHED: Tasks = 0;

/// The alternatives that are still pending, in order of preference.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Threads {
    Dead,
    Running(Tasks),
    /// The second counts only if the first fails before it reaches this [`Task::Commit`].
    Choice(Tasks, Box<(Threads, Threads)>),
    /// Threads that have reached the commit of a choice around them, while a preferred one may yet.
    Committed(Tasks, Box<Threads>),
}

/// How a thread came from one of the step before: it closed some nodes, then opened some.
#[derive(Clone, Default)]
pub(super) struct Move {
    pub(super) origin: usize,
    pub(super) closes: u32,
    pub(super) opens: Vec<RuleId>,
}

/// The method does not suit this grammar or input.
pub(super) struct Unsuited;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Task<'p> {
    /// Matches the items of a sequence from this index on.
    Items(ByAddress<'p>, usize),
    /// Goes on with a repetition after this many iterations.
    Iterate(ByAddress<'p>, u64),
    /// Ends an alternative, so that later ones are dropped.
    Commit(ByAddress<'p>),
    Return {
        closes_node: bool,
    },
    Start,
}

#[derive(Clone, Copy)]
struct ByAddress<'p>(&'p Op);

impl PartialEq for ByAddress<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for ByAddress<'_> {}

impl Hash for ByAddress<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

/// A task, those after it, and how many that makes.
type Cell<'p> = (Task<'p>, Tasks, u32);

/// A thread on its way to the next terminal.
#[derive(Clone)]
struct Thread {
    tasks: Tasks,
    /// How many of the first tasks were added in this step.
    fresh: u32,
    effects: Move,
}

pub(super) struct Stepper<'p> {
    plan: &'p Plan,
    starts: &'p Starts,
    cells: IndexSet<Cell<'p>, FxBuildHasher>,
    /// The terminal and its first byte; `None` at the end of the input.
    next: Option<(u32, u8)>,
    /// The choices around the thread that is being advanced.
    choices: Vec<Tasks>,
    origins: usize,
    recursion: usize,
    /// One for each running thread after the step.
    pub(super) moves: Vec<Move>,
    pub(super) work_left: usize,
}

type Stepped = Result<Threads, Unsuited>;

impl<'p> Stepper<'p> {
    pub(super) fn new(plan: &'p Plan, starts: &'p Starts, work: usize) -> (Self, Threads) {
        let cells = [(Task::Start, FINISHED, 0), (Task::Start, FINISHED, 1)]
            .into_iter()
            .collect();
        let stepper = Self {
            plan,
            starts,
            cells,
            next: None,
            choices: Vec::new(),
            origins: 0,
            recursion: 0,
            moves: Vec::new(),
            work_left: work,
        };
        (stepper, Threads::Running(1))
    }

    /// The threads after `next`. At the end of the input, one is left if the input matches.
    pub(super) fn step(&mut self, threads: &Threads, next: Option<u32>) -> Stepped {
        let widest = if self.plan.settings.octets {
            0xFF
        } else {
            0x80
        };
        self.next = next.map(|value| (value, value.min(widest) as u8));
        self.origins = 0;
        self.moves.clear();
        self.advance(threads)
    }

    fn advance(&mut self, threads: &Threads) -> Stepped {
        self.nested(|this| match threads {
            Threads::Dead => Ok(Threads::Dead),
            Threads::Running(tasks) => {
                let effects = Move {
                    origin: this.origins,
                    ..Move::default()
                };
                this.origins += 1;
                this.resume(Thread {
                    tasks: *tasks,
                    fresh: 0,
                    effects,
                })
            }
            Threads::Committed(choice, inner) => this
                .advance(inner)
                .map(|inner| this.committed(*choice, inner)),
            Threads::Choice(choice, both) => {
                let origins_after = this.origins + both.0.running() + both.1.running();
                let chosen = this.choose(
                    *choice,
                    |this| this.advance(&both.0),
                    |this| this.advance(&both.1),
                );
                this.origins = origins_after;
                chosen
            }
        })
    }

    fn nested(&mut self, work: impl FnOnce(&mut Self) -> Stepped) -> Stepped {
        self.work_left = self
            .work_left
            .checked_sub(1)
            .filter(|_| self.recursion < MAX_RECURSION)
            .ok_or(Unsuited)?;
        self.recursion += 1;
        let stepped = work(self);
        self.recursion -= 1;
        stepped
    }

    fn choose(
        &mut self,
        choice: Tasks,
        first: impl FnOnce(&mut Self) -> Stepped,
        second: impl FnOnce(&mut Self) -> Stepped,
    ) -> Stepped {
        self.choices.push(choice);
        let first = first(self);
        self.choices.pop();
        Ok(match first? {
            Threads::Dead => second(self)?,
            Threads::Committed(reached, inner) if reached == choice => *inner,
            first => match second(self)? {
                Threads::Dead => first.without(choice),
                second => Threads::Choice(choice, Box::new((first, second))),
            },
        })
    }

    fn committed(&self, choice: Tasks, inner: Threads) -> Threads {
        if self.choices.contains(&choice) {
            Threads::Committed(choice, Box::new(inner))
        } else {
            inner
        }
    }

    fn then(&mut self, task: Task<'p>, mut thread: Thread) -> Result<Thread, Unsuited> {
        let count = self.cells[thread.tasks as usize].2 + 1;
        if count > MAX_TASKS || count as usize > self.plan.settings.limits.depth {
            return Err(Unsuited);
        }
        thread.tasks = self.cells.insert_full((task, thread.tasks, count)).0 as Tasks;
        thread.fresh += 1;
        Ok(thread)
    }

    /// Goes on with the thread's tasks.
    fn resume(&mut self, mut thread: Thread) -> Stepped {
        loop {
            if thread.tasks == FINISHED {
                return if self.next.is_none() {
                    self.survive(thread)
                } else {
                    Ok(Threads::Dead)
                };
            }
            let (own, (task, later, _)) = (thread.tasks, self.cells[thread.tasks as usize]);
            let is_fresh = thread.fresh > 0;
            (thread.tasks, thread.fresh) = (later, thread.fresh.saturating_sub(1));
            match task {
                Task::Start => return self.call(self.plan.start, thread),
                Task::Items(sequence, index) => return self.items(sequence.0, index, thread),
                // An iteration that matched nothing ends its loop.
                Task::Iterate(..) if is_fresh => {}
                Task::Iterate(repeat, count) => return self.iterate(repeat.0, count, thread),
                Task::Commit(_) if self.choices.contains(&own) => {
                    return self
                        .nested(|this| this.resume(thread))
                        .map(|inner| self.committed(own, inner));
                }
                Task::Commit(_) | Task::Return { closes_node: false } => {}
                // A node that opened in this step is empty, and is dropped.
                Task::Return { closes_node: true } => {
                    thread.effects.closes += u32::from(thread.effects.opens.pop().is_none())
                }
            }
        }
    }

    /// The thread takes the terminal. What follows whatever comes next is done at once, so that
    /// a choice that the terminal decides leaves no second thread.
    fn survive(&mut self, mut thread: Thread) -> Stepped {
        loop {
            let (own, (task, later, _)) = (thread.tasks, self.cells[thread.tasks as usize]);
            if !matches!(task, Task::Commit(_) | Task::Return { closes_node: false }) {
                break;
            }
            thread.tasks = later;
            if self.choices.contains(&own) {
                return self
                    .nested(|this| this.survive(thread))
                    .map(|inner| self.committed(own, inner));
            }
        }
        self.moves.push(thread.effects);
        if self.moves.len() > MAX_THREADS {
            Err(Unsuited)
        } else {
            Ok(Threads::Running(thread.tasks))
        }
    }

    /// Whether `op` is sure to fail here.
    fn is_hopeless(&self, op: &Op) -> bool {
        match op {
            Op::Char(set, _) => !self.next.is_some_and(|(value, _)| set.contains(value)),
            Op::Call(id) => !self.can_consume(*id) && !self.plan.rule(*id).lengths.can_be_zero(),
            Op::Seq(items) => items.first().is_some_and(|first| self.is_hopeless(first)),
            Op::Alt(items) => items.iter().all(|item| self.is_hopeless(item)),
            Op::Repeat { min, item, .. } => *min > 0 && self.is_hopeless(item),
            Op::Prose(_) => true,
        }
    }

    fn can_consume(&self, rule: RuleId) -> bool {
        self.next
            .is_some_and(|(_, byte)| self.starts.of_rule(rule).bytes.contains(byte))
    }

    /// Matches `op`, then goes on with the thread's tasks.
    fn enter(&mut self, op: &'p Op, thread: Thread) -> Stepped {
        self.nested(|this| match op {
            _ if this.is_hopeless(op) => Ok(Threads::Dead),
            Op::Char(..) | Op::Prose(_) => this.survive(thread),
            Op::Call(id) => this.call(*id, thread),
            Op::Seq(_) => this.items(op, 0, thread),
            Op::Alt(items) => this.alternatives(items, thread),
            Op::Repeat { .. } => this.iterate(op, 0, thread),
        })
    }

    fn call(&mut self, id: RuleId, mut thread: Thread) -> Stepped {
        let rule = self.plan.rule(id);
        if !rule.predicates.is_empty() {
            return Err(Unsuited);
        }
        thread.effects.opens.extend(rule.makes_node.then_some(id));
        let thread = self.then(
            Task::Return {
                closes_node: rule.makes_node,
            },
            thread,
        )?;
        self.enter(&rule.body, thread)
    }

    fn items(&mut self, sequence: &'p Op, index: usize, thread: Thread) -> Stepped {
        match &sequence.children()[index..] {
            [] => self.resume(thread),
            [last] => self.enter(last, thread),
            [item, ..] => self
                .then(Task::Items(ByAddress(sequence), index + 1), thread)
                .and_then(|thread| self.enter(item, thread)),
        }
    }

    fn alternatives(&mut self, items: &'p [Op], thread: Thread) -> Stepped {
        let Some(first) = items.iter().position(|item| !self.is_hopeless(item)) else {
            return Ok(Threads::Dead);
        };
        let (item, later) = (&items[first], &items[first + 1..]);
        if later.iter().all(|item| self.is_hopeless(item)) {
            return self.enter(item, thread);
        }
        let trial = self.then(Task::Commit(ByAddress(item)), thread.clone())?;
        self.choose(
            trial.tasks,
            |this| this.enter(item, trial),
            |this| this.nested(|this| this.alternatives(later, thread)),
        )
    }

    fn iterate(&mut self, repeat: &'p Op, count: u64, thread: Thread) -> Stepped {
        let Op::Repeat { min, max, item } = repeat else {
            return Err(Unsuited);
        };
        if count >= *min && (*max == Some(count) || self.is_hopeless(item)) {
            return self.nested(|this| this.resume(thread));
        }
        // Beyond the minimum of an unbounded loop, all counts are alike.
        let next = if max.is_none() {
            (count + 1).min(*min)
        } else {
            count + 1
        };
        let again = self.then(Task::Iterate(ByAddress(repeat), next), thread.clone())?;
        if count < *min {
            return self.enter(item, again);
        }
        let trial = self.then(Task::Commit(ByAddress(item)), again)?;
        self.choose(
            trial.tasks,
            |this| this.enter(item, trial),
            |this| this.nested(|this| this.resume(thread)),
        )
    }
}

impl Threads {
    pub(super) fn running(&self) -> usize {
        match self {
            Self::Dead => 0,
            Self::Running(_) => 1,
            Self::Choice(_, both) => both.0.running() + both.1.running(),
            Self::Committed(_, inner) => inner.running(),
        }
    }

    /// The threads without any mention of a choice that has no second alternative left.
    fn without(self, gone: Tasks) -> Self {
        match self {
            Self::Committed(choice, inner) if choice == gone => *inner,
            Self::Committed(choice, inner) => {
                Self::Committed(choice, Box::new(inner.without(gone)))
            }
            // A later round of a loop can make the same choice again, inside the first.
            Self::Choice(choice, both) => {
                let first = if choice == gone {
                    both.0
                } else {
                    both.0.without(gone)
                };
                match both.1.without(gone) {
                    Self::Dead => first.without(choice),
                    second => Self::Choice(choice, Box::new((first, second))),
                }
            }
            other => other,
        }
    }
}
