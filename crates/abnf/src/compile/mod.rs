//! What both passes start from: the reachable rules in a small form, and facts about them.

pub(crate) mod alphabet;
mod charset;
mod facts;
pub(crate) mod graph;
mod lower;
mod reach;

pub(crate) use charset::{CharSet, decode_char};
pub(crate) use facts::Lengths;
pub(crate) use lower::{Op, Want, Wanted};

use crate::matcher::{Keep, Predicate, Settings};
use crate::{Grammar, GrammarError, Reading, RuleId};

/// The general pass keeps the tokens that match nothing at a position in one machine word.
const MAX_TOKENS: usize = 64;

/// A grammar prepared for one start rule and one set of options.
pub(crate) struct Plan {
    pub(crate) grammar: Grammar,
    pub(crate) settings: Settings,
    pub(crate) start: RuleId,
    /// The reachable rules; each comes after those it uses, unless they use it in turn.
    pub(crate) order: Vec<RuleId>,
    /// By rule number. An unreachable rule matches nothing.
    pub(crate) rules: Vec<PlannedRule>,
    /// The rules that commit to their PEG match.
    pub(crate) tokens: Vec<RuleId>,
    /// Whether the start rule has a PEG reading, as it has unless it reaches left recursion.
    pub(crate) has_peg_reading: bool,
}

#[derive(Default)]
pub(crate) struct PlannedRule {
    pub(crate) body: Op,
    pub(crate) lengths: Lengths,
    pub(crate) makes_node: bool,
    pub(crate) token: Option<u8>,
    pub(crate) predicates: Vec<Guard>,
    /// Whether a predicate asks where this rule's match starts.
    pub(crate) is_anchor: bool,
}

#[derive(Clone)]
pub(crate) struct Guard {
    pub(crate) test: Predicate,
    pub(crate) within: Option<RuleId>,
}

impl Plan {
    pub(crate) fn new(grammar: Grammar, settings: Settings) -> Result<Self, GrammarError> {
        let start = reach::find(&grammar, &settings.start)?;
        let order = reach::reachable(&grammar, start)?;
        let mut rules: Vec<_> = grammar.rules().map(|_| PlannedRule::default()).collect();
        for &id in &order {
            rules[id.index()].body = lower::lower(&grammar, id, settings.octets);
        }
        let mut plan = Self {
            grammar,
            settings,
            start,
            order,
            rules,
            tokens: Vec::new(),
            has_peg_reading: true,
        };
        let lengths = plan.solve(Lengths::of);
        for (rule, lengths) in plan.rules.iter_mut().zip(lengths) {
            rule.lengths = lengths;
        }
        plan.choose_nodes()?;
        plan.choose_tokens()?;
        plan.check_left_recursion()?;
        Ok(plan)
    }

    pub(crate) fn rule(&self, id: RuleId) -> &PlannedRule {
        &self.rules[id.index()]
    }

    pub(crate) fn name(&self, id: RuleId) -> &str {
        self.grammar[id].name()
    }

    fn choose_nodes(&mut self) -> Result<(), GrammarError> {
        match &self.settings.keep {
            Keep::All => self
                .rules
                .iter_mut()
                .for_each(|rule| rule.makes_node = true),
            Keep::Longer => {
                self.rules
                    .iter_mut()
                    .for_each(|rule| rule.makes_node = !rule.lengths.is_always_one());
            }
            Keep::Only(names) => {
                for name in names {
                    self.rules[reach::find(&self.grammar, name)?.index()].makes_node = true;
                }
            }
        }
        Ok(())
    }

    fn choose_tokens(&mut self) -> Result<(), GrammarError> {
        let find = |name: &String| reach::find(&self.grammar, name);
        let mut tokens = self
            .settings
            .tokens
            .iter()
            .map(find)
            .collect::<Result<Vec<_>, _>>()?;
        for (name, within, test) in &self.settings.predicates {
            let (id, within) = (find(name)?, within.as_ref().map(find).transpose()?);
            self.rules[id.index()].predicates.push(Guard {
                test: test.clone(),
                within,
            });
            tokens.push(id);
            if let Some(anchor) = within {
                self.rules[anchor.index()].is_anchor = true;
                tokens.push(anchor);
            }
        }
        tokens.sort_unstable();
        tokens.dedup();
        tokens.retain(|token| self.order.contains(token));
        if tokens.len() > MAX_TOKENS {
            let message = format!(
                "{} token rules pass the limit of {MAX_TOKENS}",
                tokens.len()
            );
            return Err(crate::Diagnostic::error("limit", message).into());
        }
        for (number, token) in (0..).zip(&tokens) {
            self.rules[token.index()].token = Some(number);
        }
        self.tokens = tokens;
        Ok(())
    }

    fn check_left_recursion(&mut self) -> Result<(), GrammarError> {
        let Some(cycle) = self.left_recursion(&[self.start]) else {
            return Ok(());
        };
        self.has_peg_reading = false;
        let fatal = match self.settings.reading {
            Reading::Peg => Some(cycle),
            Reading::Abnf => self.left_recursion(&self.tokens),
        };
        fatal.map_or(Ok(()), |cycle| {
            Err(reach::no_peg_reading(&self.grammar, &cycle).into())
        })
    }
}
