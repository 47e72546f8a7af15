//! Compiles shapes into nom parsers.
//!
//! A parser that fails leaves the tree as it found it. A passed limit is a `nom::Err::Failure`,
//! which no choice or repetition recovers from.

use nom::bytes::complete::{tag, tag_no_case};
use nom::combinator::{opt, value};
use nom::{IResult, Parser};

use super::bytes::Start;
use super::optimize::Shapes;
use super::shape::{Effect, Shape};
use super::terminals::Class;
use super::{Purpose, State, memo, trace};
use crate::RuleId;
use crate::compile::Plan;
use crate::matcher::Optimization;

pub(super) type Outcome<'i> = IResult<&'i [u8], (), ()>;

pub(super) const MISS: Outcome<'static> = Err(nom::Err::Error(()));

type Boxed = Box<dyn for<'i> Fn(&'i [u8], &mut State<'_>) -> Outcome<'i> + Send + Sync>;

/// A parser. The commonest small ones are variants of their own, to spare them a call.
pub(super) enum Step {
    Byte(u8),
    One(Box<Class>),
    Run(Box<Class>),
    /// Skipped, as if it had matched nothing, unless the next byte is marked.
    Unless(Box<[bool; 256]>, Boxed),
    Other(Boxed),
}

impl Step {
    pub(super) fn new(
        parser: impl for<'i> Fn(&'i [u8], &mut State<'_>) -> Outcome<'i> + Send + Sync + 'static,
    ) -> Self {
        Self::Other(Box::new(parser))
    }

    #[inline(always)]
    pub(super) fn parse<'i>(&self, input: &'i [u8], state: &mut State<'_>) -> Outcome<'i> {
        match self {
            Self::Byte(byte) => input
                .strip_prefix(&[*byte])
                .map_or(MISS, |rest| Ok((rest, ()))),
            Self::One(class) => class.one(input),
            Self::Run(class) => Ok((class.skip(input), ())),
            Self::Unless(marked, _)
                if !input.first().is_some_and(|&byte| marked[usize::from(byte)]) =>
            {
                Ok((input, ()))
            }
            Self::Unless(_, parser) | Self::Other(parser) => parser(input, state),
        }
    }

    /// This step as a parser for nom's own combinators.
    #[inline(always)]
    fn with<'i>(&self, state: &mut State<'_>) -> impl Parser<&'i [u8], Output = (), Error = ()> {
        move |input| self.parse(input, state)
    }
}

pub(super) struct Compiler<'p> {
    plan: &'p Plan,
    shapes: &'p Shapes,
    /// Whether the next byte may rule parsers out. A trace needs to see them all fail.
    dispatch: bool,
    runs: bool,
}

impl<'p> Compiler<'p> {
    pub(super) fn new(plan: &'p Plan, shapes: &'p Shapes, purpose: Purpose) -> Self {
        let dispatch = purpose != Purpose::Trace && plan.settings.uses(Optimization::Dispatch);
        Self {
            plan,
            shapes,
            dispatch,
            runs: plan.settings.uses(Optimization::Runs),
        }
    }

    pub(super) fn compile(&self, shape: &Shape) -> Step {
        let class = |set| Class::new(set, self.plan.settings.octets);
        match shape {
            Shape::Class(set) => match set.single() {
                Some(value @ 0..0x80) => Step::Byte(value as u8),
                _ => Step::One(class(set)),
            },
            Shape::Literal { bytes, ignore_case } => literal(bytes.clone(), *ignore_case),
            Shape::Call(id) => self.call(*id),
            Shape::Seq(items) => sequence(items.iter().map(|item| self.compile(item)).collect()),
            Shape::Alt(items) => self.choice(items),
            Shape::Repeat { min, max, item } => match (&**item, min, max) {
                (Shape::Class(set), 0, None) if self.runs => Step::Run(class(set)),
                (Shape::Class(set), 1, None) if self.runs => run_of_some(class(set)),
                (_, 0, Some(1)) => self.unless_hopeless(item, optional(self.compile(item))),
                (_, 0, _) => self.unless_hopeless(item, self.repeat(item, 0, *max)),
                _ => self.repeat(item, *min, *max),
            },
            Shape::Runs(set, other) => runs(class(set), self.marks(other), self.compile(other)),
            Shape::Around(effect, inner) => self.around(*effect, inner),
        }
    }

    fn call(&self, id: RuleId) -> Step {
        match self.shapes.memo_slots[id.index()] {
            Some(slot) => Step::new(move |input, state| memo::call(id, slot, input, state)),
            None => Step::new(move |input, state| state.call(id, input)),
        }
    }

    fn start(&self, shape: &Shape) -> Option<Start> {
        self.dispatch
            .then(|| self.shapes.starts.of(shape))
            .filter(|start| !start.can_be_empty)
    }

    /// The bytes before which `shape` may match, if it cannot match at the end of the input.
    fn marks(&self, shape: &Shape) -> Option<Box<[bool; 256]>> {
        let mut marked = Box::new([false; 256]);
        self.start(shape)?
            .bytes
            .iter()
            .for_each(|byte| marked[byte] = true);
        Some(marked)
    }

    fn unless_hopeless(&self, item: &Shape, step: Step) -> Step {
        match (self.marks(item), step) {
            (Some(marked), Step::Other(parser)) => Step::Unless(marked, parser),
            (_, step) => step,
        }
    }

    /// Tries, in order, only the alternatives that can start with the next byte.
    fn choice(&self, items: &[Shape]) -> Step {
        const WIDTH: usize = u16::BITS as usize;
        const END: usize = 256;
        if items.len() > WIDTH {
            let groups = items
                .chunks(items.len().div_ceil(WIDTH))
                .map(|group| Shape::Alt(group.to_vec()));
            return self.choice(&groups.collect::<Vec<_>>());
        }
        let mut hopeful = Box::new([0_u16; END + 1]);
        for (index, item) in items.iter().enumerate() {
            match self.start(item) {
                Some(start) => start
                    .bytes
                    .iter()
                    .for_each(|byte| hopeful[byte] |= 1 << index),
                None => hopeful.iter_mut().for_each(|mask| *mask |= 1 << index),
            }
        }
        let steps: Box<[Step]> = items.iter().map(|item| self.compile(item)).collect();
        Step::new(move |input, state| {
            let mut untried = hopeful[input.first().map_or(END, |&byte| usize::from(byte))];
            while untried != 0 {
                match steps[untried.trailing_zeros() as usize].parse(input, state) {
                    Err(nom::Err::Error(())) => untried &= untried - 1,
                    decided => return decided,
                }
            }
            MISS
        })
    }

    fn repeat(&self, item: &Shape, min: u64, max: Option<u64>) -> Step {
        let (marked, item, max) = (
            self.marks(item),
            self.compile(item),
            max.unwrap_or(u64::MAX),
        );
        Step::new(move |input, state| {
            let (mut rest, mut count, nodes) = (input, 0, state.nodes.len());
            while count < max && is_hopeful(marked.as_deref(), rest) {
                let before = state.nodes.len();
                let iteration = opt(item.with(state)).parse(rest)?;
                match iteration {
                    (_, None) => break,
                    (after, Some(())) if after.len() == rest.len() => {
                        // An empty iteration ends the loop, and counts only if one is still owed.
                        if count >= min {
                            state.nodes.truncate(before);
                        }
                        return Ok((rest, ()));
                    }
                    (after, Some(())) => (rest, count) = (after, count + 1),
                }
            }
            if count >= min {
                Ok((rest, ()))
            } else {
                state.back_out(input, rest, nodes)
            }
        })
    }

    fn around(&self, effect: Effect, inner: &Shape) -> Step {
        let step = self.compile(inner);
        let keep_empty = self.plan.settings.keep_empty;
        match effect {
            Effect::Node(id) if inner.is_silent() => Step::new(move |input, state| {
                let (rest, ()) = step.parse(input, state)?;
                if keep_empty || rest.len() < input.len() {
                    state.open(id, state.offset(input), state.offset(rest));
                }
                Ok((rest, ()))
            }),
            Effect::Node(id) => Step::new(move |input, state| {
                let node = state.open(id, state.offset(input), 0);
                let outcome = step.parse(input, state);
                match outcome {
                    Ok((rest, ())) => state.close(node, state.offset(rest), keep_empty),
                    Err(_) => state.nodes.truncate(node),
                }
                outcome
            }),
            Effect::Guard(id) => Step::new(move |input, state| guarded(id, &step, input, state)),
            Effect::Anchor(id) => Step::new(move |input, state| {
                state.anchors.push((id, state.offset(input)));
                let outcome = step.parse(input, state);
                state.anchors.pop();
                outcome
            }),
            Effect::Enter(id) => trace::enter(id, step, !self.plan.rule(id).predicates.is_empty()),
            Effect::Expect(want) => trace::expect(want, step),
            Effect::Prose(want) => trace::prose(want),
        }
    }
}

#[inline(always)]
fn is_hopeful(marked: Option<&[bool; 256]>, input: &[u8]) -> bool {
    marked.is_none_or(|marked| input.first().is_some_and(|&byte| marked[usize::from(byte)]))
}

fn literal(bytes: Vec<u8>, ignore_case: bool) -> Step {
    if ignore_case {
        Step::new(move |input, _| value((), tag_no_case(&bytes[..])).parse(input))
    } else {
        Step::new(move |input, _| value((), tag(&bytes[..])).parse(input))
    }
}

fn sequence(steps: Box<[Step]>) -> Step {
    Step::new(move |input, state| {
        let (mut rest, nodes) = (input, state.nodes.len());
        for step in &steps {
            match step.parse(rest, state) {
                Ok((after, ())) => rest = after,
                Err(nom::Err::Error(())) => return state.back_out(input, rest, nodes),
                Err(fatal) => return Err(fatal),
            }
        }
        Ok((rest, ()))
    })
}

fn optional(item: Step) -> Step {
    Step::new(move |input, state| {
        let nodes = state.nodes.len();
        let (rest, _) = opt(item.with(state)).parse(input)?;
        if rest.len() == input.len() {
            state.nodes.truncate(nodes);
        }
        Ok((rest, ()))
    })
}

fn run_of_some(class: Box<Class>) -> Step {
    Step::new(move |input, _| class.one(input).map(|(rest, ())| (class.skip(rest), ())))
}

fn runs(class: Box<Class>, marked: Option<Box<[bool; 256]>>, other: Step) -> Step {
    Step::new(move |mut input, state| {
        loop {
            input = class.skip(input);
            if !is_hopeful(marked.as_deref(), input) {
                return Ok((input, ()));
            }
            let nodes = state.nodes.len();
            let (rest, _) = opt(other.with(state)).parse(input)?;
            if rest.len() == input.len() {
                state.nodes.truncate(nodes);
                return Ok((input, ()));
            }
            input = rest;
        }
    })
}

fn guarded<'i>(id: RuleId, step: &Step, input: &'i [u8], state: &mut State<'_>) -> Outcome<'i> {
    let nodes = state.nodes.len();
    let (rest, ()) = step.parse(input, state)?;
    if state.predicates_accept(id, input, rest) {
        Ok((rest, ()))
    } else {
        state.back_out(input, rest, nodes)
    }
}
