//! The ordered pass: the grammar read as a PEG, and compiled into nom parsers.
//!
//! What it accepts is in the language under either reading, so it is the fast path to a tree.

mod bytes;
mod chain;
mod combinators;
mod compiler;
pub(crate) mod lockstep;
mod memo;
mod optimize;
mod shape;
mod state;
mod terminals;
mod trace;

pub(crate) use state::{Scratch, State};

use crate::compile::{Plan, graph};
use chain::Chain;
use compiler::Compiler;
use optimize::Shapes;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    Verdict,
    Tree,
    /// Notes what each failure wanted. Slow, and run only to explain one.
    Trace,
}

pub(crate) struct Program {
    /// By rule number; `None` for a rule that is inlined wherever it is used.
    rules: Vec<Option<Chain>>,
    memo_slots: usize,
}

impl Program {
    pub(crate) fn new(plan: &Plan, purpose: Purpose) -> Self {
        let shapes = Shapes::new(plan, purpose);
        let mut compiler = Compiler::new(plan, &shapes, purpose);
        let entries = plan.tokens.iter().chain([&plan.start]).map(|id| id.index());
        let mut rules: Vec<Option<Chain>> = plan.rules.iter().map(|_| None).collect();
        for index in graph::post_order(&shapes.calls(), entries) {
            rules[index] = Some(compiler.chain(&shapes.bodies[index]));
        }
        Self {
            rules,
            memo_slots: shapes.memo_slots.iter().flatten().count(),
        }
    }
}
