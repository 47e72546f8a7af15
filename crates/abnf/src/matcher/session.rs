//! Matching one input after another, and the choice of passes for each.

use std::sync::PoisonError;

use super::{Compiled, Input, Limit, LimitError, Reading};
use crate::compile::{Plan, Want, Wanted};
use crate::general::{self, Extent, Scan};
use crate::mismatch::Failure;
use crate::ordered::lockstep::{self, Shortcut};
use crate::ordered::{self, Purpose, State};
use crate::tree::RawNode;
use crate::{MatchError, Mismatch, Tree};

/// Enough for the general pass to learn the states that regular input goes through.
const FEW_STEPS: i64 = 2_000_000;

#[derive(Default)]
pub(super) struct Scratch {
    ordered: ordered::Scratch,
    general: general::Scratch,
    /// What the verdicts of the ordered pass have spent.
    ordered_steps: u64,
}

/// A [`Matcher`](crate::Matcher) with scratch space of its own. What it learns about the grammar
/// from one input speeds up the next.
pub struct Session<'m> {
    compiled: &'m Compiled,
    scratch: Scratch,
}

/// An input that is within the size limit and, unless octets are matched, is UTF-8.
#[derive(Clone, Copy)]
struct Checked<'i> {
    bytes: &'i [u8],
    text: Option<&'i str>,
}

/// Why an input was refused, before any words are found for it.
enum Refusal {
    Ordered,
    General(Scan),
}

impl<'m> Session<'m> {
    pub(super) fn new(compiled: &'m Compiled) -> Self {
        let scratch = compiled
            .idle
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .pop();
        Self {
            compiled,
            scratch: scratch.unwrap_or_default(),
        }
    }

    /// See [`Matcher::is_match`](crate::Matcher::is_match).
    ///
    /// # Errors
    ///
    /// Only [`MatchError::Limit`].
    pub fn is_match(&mut self, input: &(impl Input + ?Sized)) -> Result<bool, MatchError> {
        match self.check(input) {
            Ok(input) => Ok(self.verdict(input.bytes)?.is_ok()),
            Err(MatchError::Mismatch(_)) => Ok(false),
            Err(error) => Err(error),
        }
    }

    /// As [`Session::is_match`], and the steps of search that it took: for a caller that matches
    /// many inputs within one bound on its own work. Familiar input takes none.
    pub fn is_match_counted(
        &mut self,
        input: &(impl Input + ?Sized),
    ) -> (Result<bool, MatchError>, u64) {
        (self.scratch.general.steps, self.scratch.ordered_steps) = (0, 0);
        let verdict = self.is_match(input);
        let steps = self.scratch.general.steps + self.scratch.ordered_steps;
        (verdict, steps)
    }

    /// See [`Matcher::recognize`](crate::Matcher::recognize).
    ///
    /// # Errors
    ///
    /// The input does not match, or a limit was passed.
    pub fn recognize(&mut self, input: &(impl Input + ?Sized)) -> Result<(), MatchError> {
        let bytes = self.check(input)?.bytes;
        self.verdict(bytes)?
            .or_else(|refusal| Err(self.explain(bytes, refusal)?.into()))
    }

    /// See [`Matcher::parse`](crate::Matcher::parse).
    ///
    /// # Errors
    ///
    /// The input does not match, or a limit was passed.
    pub fn parse<'i>(&mut self, input: &'i (impl Input + ?Sized)) -> Result<Tree<'i>, MatchError> {
        let input = self.check(input)?;
        match self.derive(input.bytes, Extent::Whole)? {
            Ok(nodes) => Ok(self.tree(input, nodes)),
            Err(refusal) => Err(self.explain(input.bytes, refusal)?.into()),
        }
    }

    pub(super) fn parse_prefix<'i>(
        &mut self,
        input: &'i (impl Input + ?Sized),
    ) -> Result<Option<Tree<'i>>, MatchError> {
        let input = match self.check(input) {
            Err(MatchError::Mismatch(not_utf8)) => {
                self.check(&input.bytes()[..not_utf8.offset()])?
            }
            checked => checked?,
        };
        Ok(self
            .derive(input.bytes, Extent::LongestPrefix)?
            .ok()
            .map(|nodes| self.tree(input, nodes)))
    }

    fn plan(&self) -> &'m Plan {
        &self.compiled.plan
    }

    fn tree<'i>(&self, input: Checked<'i>, nodes: Vec<RawNode>) -> Tree<'i> {
        Tree::new(self.plan().grammar.clone(), input.bytes, input.text, nodes)
    }

    fn check<'i>(&self, input: &'i (impl Input + ?Sized)) -> Result<Checked<'i>, MatchError> {
        let (settings, bytes) = (&self.plan().settings, input.bytes());
        if bytes.len() > settings.limits.max_bytes() {
            return Err(settings.limits.passed(Limit::InputSize, 0).into());
        }
        if settings.octets {
            return Ok(Checked { bytes, text: None });
        }
        match input.text().map_or_else(|| str::from_utf8(bytes), Ok) {
            Ok(text) => Ok(Checked {
                bytes,
                text: Some(text),
            }),
            Err(error) => Err(Mismatch::not_utf8(bytes, error.valid_up_to()).into()),
        }
    }

    fn verdict(&mut self, input: &[u8]) -> Result<Result<(), Refusal>, LimitError> {
        let plan = self.plan();
        if plan.settings.reading == Reading::Peg {
            return Ok(if self.ordered_accepts(input)? {
                Ok(())
            } else {
                Err(Refusal::Ordered)
            });
        }
        // The general pass is the quicker of the two, unless it has to stop for tokens or keeps
        // meeting new states.
        let steps = plan.settings.limits.steps_for(input.len());
        let few_steps = steps.min(FEW_STEPS + input.len() as i64 / 2);
        let quick = plan
            .tokens
            .is_empty()
            .then(|| self.scan(input, few_steps).ok());
        let scan = match quick.flatten() {
            Some(scan) => scan,
            None if self.ordered_accepts(input) == Ok(true) => return Ok(Ok(())),
            None => self.scan(input, steps)?,
        };
        Ok(scan.end.map(drop).ok_or(Refusal::General(scan)))
    }

    fn ordered_accepts(&mut self, input: &[u8]) -> Result<bool, LimitError> {
        let plan = self.plan();
        let program = self.compiled.program(Purpose::Verdict);
        let mut state = State::new(plan, program, input, &mut self.scratch.ordered);
        let allowed = state.steps_left;
        let end = plan.has_peg_reading.then(|| state.run(plan.start, 0));
        self.scratch.ordered_steps += allowed.abs_diff(state.steps_left);
        Ok(end.transpose()?.flatten() == Some(input.len()))
    }

    fn scan(&mut self, input: &[u8], steps: i64) -> Result<Scan, LimitError> {
        let (
            plan,
            Scratch {
                ordered, general, ..
            },
        ) = (self.plan(), &mut self.scratch);
        let mut tokens = (!plan.tokens.is_empty()).then(|| {
            State::new(
                plan,
                self.compiled.program(Purpose::Verdict),
                input,
                ordered,
            )
        });
        general.scan(
            plan,
            self.compiled.networks()?,
            input,
            Extent::Whole,
            steps,
            tokens.as_mut(),
        )
    }

    fn derive(
        &mut self,
        input: &[u8],
        extent: Extent,
    ) -> Result<Result<Vec<RawNode>, Refusal>, LimitError> {
        let (
            plan,
            Scratch {
                ordered, general, ..
            },
        ) = (self.plan(), &mut self.scratch);
        let mut state = State::new(plan, self.compiled.program(Purpose::Tree), input, ordered);
        state.begin_tree();
        let shortcut = if extent == Extent::Whole {
            lockstep::parse(plan, input)
        } else {
            Shortcut::NotTaken
        };
        let ordered_end = match shortcut {
            Shortcut::Matched(nodes) => {
                state.nodes = nodes;
                Some(input.len())
            }
            Shortcut::NotTaken if plan.has_peg_reading => state.run(plan.start, 0)?,
            Shortcut::NotTaken | Shortcut::Rejected => None,
        };
        let is_final = plan.settings.reading == Reading::Peg;
        match ordered_end {
            Some(end) if end == input.len() || (is_final && extent == Extent::LongestPrefix) => {
                return state.into_nodes(end).map(Ok);
            }
            _ if is_final => return Ok(Err(Refusal::Ordered)),
            _ => {}
        }
        if extent == Extent::Whole {
            state.begin_tree();
        }
        let (networks, steps) = (
            self.compiled.networks()?,
            plan.settings.limits.steps_for(input.len()),
        );
        let scan = general.scan(plan, networks, input, extent, steps, Some(&mut state))?;
        let Some(end) = scan.end else {
            return Ok(Err(Refusal::General(scan)));
        };
        if ordered_end != Some(end) {
            state.begin_tree();
            general.derive(plan, networks, &input[..end], &mut state)?;
        }
        state.into_nodes(end).map(Ok)
    }

    fn explain(&mut self, input: &[u8], refusal: Refusal) -> Result<Mismatch, LimitError> {
        let plan = self.plan();
        let failure = match refusal {
            Refusal::Ordered => {
                let mut state = self.traced(input);
                if let Some(end) = state.run(plan.start, 0)? {
                    state.trace.failure.note(
                        end,
                        Want {
                            rule: plan.start,
                            what: Wanted::End,
                        },
                    );
                }
                std::mem::take(&mut state.trace.failure)
            }
            Refusal::General(scan) => self.general_failure(input, &scan)?,
        };
        let mut mismatch = self.compiled.vocabulary().describe(plan, input, &failure);
        // A line ending that the grammar could have used fails only after it, at the very end.
        const CHEAP_TO_RETRY: usize = 1 << 16;
        if let Some(line) = input.strip_suffix(b"\n")
            && input.len() <= CHEAP_TO_RETRY
            && failure.offset + 1 >= input.len()
            && let Ok(Ok(())) = self.verdict(line.strip_suffix(b"\r").unwrap_or(line))
        {
            mismatch.blame_final_newline();
        }
        Ok(mismatch)
    }

    fn general_failure(&mut self, input: &[u8], scan: &Scan) -> Result<Failure, LimitError> {
        let (plan, networks) = (self.plan(), self.compiled.networks()?);
        let mut failure = self.scratch.general.failure(plan, networks, scan);
        // A token may have got further on its own, as a comment does that holds a bad character.
        for (token, start) in self.scratch.general.recent_tokens(plan) {
            let mut state = self.traced(input);
            state.run(token, start)?;
            if state.trace.failure.offset > failure.offset {
                failure = std::mem::take(&mut state.trace.failure);
            }
        }
        if networks.has_prose() && failure.prose.is_none() {
            // Prose is noticed only while steps are worked out, so forget those that are known.
            self.scratch.general = general::Scratch::default();
            self.scan(input, plan.settings.limits.steps_for(input.len()))?;
            failure.prose = self.scratch.general.prose_met(networks);
        }
        Ok(failure)
    }

    fn traced<'a>(&'a mut self, input: &'a [u8]) -> State<'a> {
        State::new(
            self.plan(),
            self.compiled.program(Purpose::Trace),
            input,
            &mut self.scratch.ordered,
        )
    }
}

impl Drop for Session<'_> {
    fn drop(&mut self) {
        self.scratch.ordered.trim();
        self.scratch.general.trim();
        if !std::thread::panicking() {
            let mut idle = self
                .compiled
                .idle
                .lock()
                .unwrap_or_else(PoisonError::into_inner);
            idle.push(std::mem::take(&mut self.scratch));
        }
    }
}

impl std::fmt::Debug for Session<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Session")
            .field(&self.plan().grammar)
            .finish()
    }
}
