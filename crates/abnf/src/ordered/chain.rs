//! The parser of everything that needs no backtracking of its own: steps taken one after another.
//!
//! A parser that fails leaves the tree as it found it. A passed limit is a `nom::Err::Failure`,
//! which no choice or repetition recovers from.

use std::sync::Arc;

use nom::bytes::complete::{tag, tag_no_case};
use nom::combinator::opt;
use nom::{IResult, Parser};

use super::terminals::Class;
use super::{State, memo};
use crate::{Limit, RuleId};

pub(super) type Outcome<'i> = IResult<&'i [u8], (), ()>;

pub(super) const MISS: Outcome<'static> = Err(nom::Err::Error(()));

pub(super) type Boxed = Box<dyn for<'i> Fn(&'i [u8], &mut State<'_>) -> Outcome<'i> + Send + Sync>;

/// Something for each next byte, and at [`END`] for the end of the input.
pub(super) type ByNext<T> = Box<[T; END + 1]>;
pub(super) const END: usize = 256;
/// In a table of steps to go to: none can match.
pub(super) const NOWHERE: u32 = u32::MAX;

pub(super) struct Chain(pub(super) Box<[Step]>);

/// A chain that is tried only before the marked bytes.
pub(super) type Marked = (ByNext<bool>, Chain);

/// The numbers in steps are those of other steps of the chain.
#[repr(u8)]
pub(super) enum Step {
    Byte(u8),
    One(Arc<Class>),
    OneOrNone(Arc<Class>),
    Run(Arc<Class>),
    /// A byte with a run on each side, as punctuation has.
    Padded(u8, Arc<Class>),
    /// `*(class / other)`
    Runs(Arc<Class>, Arc<Marked>),
    Literal(Box<[u8]>),
    FoldedLiteral(Box<[u8]>),
    Open(RuleId),
    Close {
        keep_empty: bool,
    },
    Call(RuleId),
    MemoCall(RuleId, u32),
    Jump(u32),
    /// Jumps unless the next byte is marked.
    Skip(u32, ByNext<bool>),
    Switch(ByNext<u32>),
    /// An alternative that a later one may have to replace: jumps if it matches.
    Attempt(u32, Chain),
    /// Tried only before the marked bytes.
    Optional(ByNext<bool>, Chain),
    Other(Boxed),
}

impl Step {
    pub(super) fn other(
        parser: impl for<'i> Fn(&'i [u8], &mut State<'_>) -> Outcome<'i> + Send + Sync + 'static,
    ) -> Self {
        Self::Other(Box::new(parser))
    }
}

#[inline(always)]
pub(super) fn by_next<T: Copy>(table: &ByNext<T>, input: &[u8]) -> T {
    match input.first() {
        Some(&byte) => table[usize::from(byte)],
        None => table[END],
    }
}

impl Chain {
    /// The chain as a parser for nom's own combinators.
    #[inline(always)]
    pub(super) fn with<'i>(
        &self,
        state: &mut State<'_>,
    ) -> impl Parser<&'i [u8], Output = (), Error = ()> {
        move |input| self.parse(input, state)
    }

    /// `[chain]`, without the nodes of an empty match.
    #[inline(always)]
    fn parse_optional<'i>(&self, input: &'i [u8], state: &mut State<'_>) -> Outcome<'i> {
        let nodes = state.nodes.len();
        let (rest, _) = opt(self.with(state)).parse(input)?;
        if rest.len() == input.len() {
            state.nodes.truncate(nodes);
        }
        Ok((rest, ()))
    }

    #[inline(never)]
    pub(super) fn parse<'i>(&self, input: &'i [u8], state: &mut State<'_>) -> Outcome<'i> {
        self.parse_inline(input, state)
    }

    #[inline(always)]
    pub(super) fn parse_inline<'i>(&self, input: &'i [u8], state: &mut State<'_>) -> Outcome<'i> {
        let (mut rest, nodes) = (input, state.nodes.len());
        // The innermost node that this chain has open.
        let mut open = 0;
        let mut steps = self.0.iter();
        let from = |step: u32| self.0.get(step as usize..).map(<[Step]>::iter);
        macro_rules! take {
            ($outcome:expr) => {
                match $outcome {
                    Ok((after, _)) => rest = after,
                    Err(nom::Err::Error(())) => break,
                    Err(_) => return Err(nom::Err::Failure(())),
                }
            };
        }
        macro_rules! go_to {
            ($step:expr) => {
                match from($step) {
                    Some(later) => steps = later,
                    None => break,
                }
            };
        }
        loop {
            let Some(step) = steps.next() else {
                return Ok((rest, ()));
            };
            match step {
                Step::Byte(byte) => take!(one_byte(*byte, rest)),
                Step::One(class) => take!(class.one(rest)),
                Step::OneOrNone(class) => rest = class.one(rest).map_or(rest, |(after, ())| after),
                Step::Run(class) => rest = class.skip(rest),
                Step::Padded(byte, class) => {
                    rest = class.skip(rest);
                    take!(one_byte(*byte, rest));
                    rest = class.skip(rest);
                }
                Step::Runs(class, other) => {
                    rest = class.skip(rest);
                    if by_next(&other.0, rest) {
                        take!(more_runs(class, other, rest, state));
                    }
                }
                Step::Literal(bytes) => take!(tag(&bytes[..]).parse(rest)),
                Step::FoldedLiteral(bytes) => take!(tag_no_case(&bytes[..]).parse(rest)),
                Step::Open(_) if state.nodes.len() >= state.nodes_left => {
                    return state.give_up(Limit::Nodes, rest);
                }
                Step::Open(rule) => open = state.open(*rule, state.offset(rest), open),
                Step::Close { keep_empty } => {
                    open = state.close(open, state.offset(rest), *keep_empty)
                }
                Step::Call(rule) => take!(state.call(*rule, rest)),
                Step::MemoCall(rule, slot) => take!(memo::call(*rule, *slot, rest, state)),
                Step::Jump(step) => go_to!(*step),
                Step::Skip(step, marked) if !by_next(marked, rest) => go_to!(*step),
                Step::Switch(table) => go_to!(by_next(table, rest)),
                Step::Attempt(step, chain) => match chain.parse(rest, state) {
                    Err(nom::Err::Error(())) => {}
                    decided => {
                        take!(decided);
                        go_to!(*step);
                    }
                },
                Step::Optional(marked, chain) if by_next(marked, rest) => {
                    take!(chain.parse_optional(rest, state))
                }
                Step::Skip(..) | Step::Optional(..) => {}
                Step::Other(parser) => take!(parser(rest, state)),
            }
        }
        state.back_out(input, rest, nodes)
    }
}

#[inline(always)]
fn one_byte(wanted: u8, input: &[u8]) -> Outcome<'_> {
    match input {
        [byte, rest @ ..] if *byte == wanted => Ok((rest, ())),
        _ => MISS,
    }
}

#[inline(never)]
fn more_runs<'i>(
    class: &Class,
    (marked, other): &Marked,
    mut input: &'i [u8],
    state: &mut State<'_>,
) -> Outcome<'i> {
    while by_next(marked, input) {
        let (rest, ()) = other.parse_optional(input, state)?;
        if rest.len() == input.len() {
            break;
        }
        input = class.skip(rest);
    }
    Ok((input, ()))
}
