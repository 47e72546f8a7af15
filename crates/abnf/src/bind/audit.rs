//! Lists what a grammar allows and a layer has no meaning for.

use serde::Serialize;

use super::automaton::{Automaton, Symbol};
use super::compare::{self, Departure, Step};
use super::samples::{Context, GAP};
use super::{Binding, Difference};
use crate::Matcher;

const MAX_VARIANTS: usize = 12;

/// Whether a layer can follow a grammar.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Audit {
    /// The layer's language.
    pub language: &'static str,
    /// The constructs without a meaning.
    pub constructs: Vec<Construct>,
    /// The rules that are too large to compare. Each input is still checked.
    pub undecided: Vec<String>,
    /// The interpreted rules that were found under another name.
    pub renamed: Vec<Rename>,
    /// The interpreted rules that the grammar lacks.
    pub missing: Vec<&'static str>,
}

/// Syntax that a grammar allows and the layer has no meaning for.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Construct {
    /// The interpreted rule that it is a form of.
    pub rule: String,
    /// Its shortest shape, as ABNF without blanks.
    pub shape: String,
    /// The rule and alternative that bring it in, as ABNF.
    pub definition: Option<String>,
    /// Where that alternative is: `file:line:column`.
    pub location: Option<String>,
    /// A whole input that the matcher accepts and that has the construct.
    ///
    /// `None` if none was found; earlier alternatives may always take the text first.
    pub example: Option<String>,
}

/// An interpreted rule with a new name.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Rename {
    /// The layer's name for it.
    pub from: &'static str,
    /// The grammar's name for it.
    pub to: String,
}

impl Audit {
    /// Whether it is proved that all that the grammar accepts has a meaning.
    pub fn is_clean(&self) -> bool {
        self.constructs.is_empty() && self.undecided.is_empty()
    }
}

impl<K: Copy> Binding<K> {
    /// Lists the constructs without a meaning. `matcher`, the layer's own, confirms the examples.
    pub fn audit(&self, matcher: &Matcher) -> Audit {
        let mut audit = Audit {
            language: self.layer.language,
            constructs: Vec::new(),
            undecided: Vec::new(),
            renamed: Vec::new(),
            missing: Vec::new(),
        };
        for (slot, &(from, role, _)) in self.layer.rules.iter().enumerate() {
            match self.view.rule(slot).map(|rule| rule.name().to_owned()) {
                None if !role.is_blank() => audit.missing.push(from),
                Some(to) if !to.eq_ignore_ascii_case(from) => {
                    audit.renamed.push(Rename { from, to })
                }
                _ => {}
            }
        }
        let Some(start) = self.view.rule(0) else {
            return audit;
        };
        let contexts = self.view.samples().contexts(&self.view, start);
        for (slot, difference) in self.differences.iter().enumerate() {
            if let (Some(difference), Some(rule)) = (difference, self.view.rule(slot)) {
                let contexts = &contexts[rule.id().index()];
                if !contexts.is_empty() {
                    self.audit_rule(slot, difference, contexts, matcher, &mut audit);
                }
            }
        }
        audit
    }

    fn audit_rule(
        &self,
        slot: usize,
        difference: &Difference,
        contexts: &[Context],
        matcher: &Matcher,
        audit: &mut Audit,
    ) {
        let compared = difference.allowed.as_ref().and_then(|allowed| {
            Some((
                allowed,
                compare::departures(allowed, &difference.understood)?,
            ))
        });
        let Some((allowed, departures)) = compared else {
            return audit.undecided.push(self.view.name(slot).to_owned());
        };
        for departure in departures {
            let mut construct = self.construct(slot, allowed, &departure);
            construct.example = self.example(slot, &departure.steps, contexts, matcher);
            // A changed helper shows in each rule that uses it.
            let is_repeat = |known: &&mut Construct| {
                known.location == construct.location
                    && (known.shape == construct.shape || known.rule != construct.rule)
            };
            match audit.constructs.iter_mut().find(is_repeat) {
                Some(known) if known.example.is_none() => *known = construct,
                Some(_) => {}
                None => audit.constructs.push(construct),
            }
        }
    }

    fn construct(&self, slot: usize, allowed: &Automaton, departure: &Departure<'_>) -> Construct {
        let cause = departure
            .origin
            .map(|origin| &allowed.alternatives[origin.alternative]);
        Construct {
            rule: self.view.name(slot).to_owned(),
            shape: self.shape_as_abnf(&departure.steps),
            definition: cause.map(|cause| format!("{} =/ {}", cause.rule, cause.abnf)),
            location: cause.map(|cause| {
                let position = cause.source.position(cause.span.start);
                format!(
                    "{}:{}:{}",
                    cause.source.name(),
                    position.line,
                    position.column
                )
            }),
            example: None,
        }
    }

    fn shape_as_abnf(&self, steps: &[Step<'_>]) -> String {
        let mut elements: Vec<String> = Vec::new();
        for step in steps {
            match *step {
                Step::Skip(_) => {}
                Step::Symbol(Symbol::Node(slot)) => elements.push(self.view.name(slot).to_owned()),
                Step::Symbol(Symbol::Char(character @ (' ' | '!' | '#'..='~'))) => {
                    match elements.last_mut().filter(|last| last.ends_with('"')) {
                        Some(last) => last.insert(last.len() - 1, character),
                        None => elements.push(format!("\"{character}\"")),
                    }
                }
                Step::Symbol(Symbol::Char(other)) => {
                    elements.push(format!("%x{:02X}", u32::from(other)))
                }
            }
        }
        if elements.is_empty() {
            "\"\"".to_owned()
        } else {
            elements.join(" ")
        }
    }

    fn example(
        &self,
        slot: usize,
        steps: &[Step<'_>],
        contexts: &[Context],
        matcher: &Matcher,
    ) -> Option<String> {
        // The plainest text of a child may also fit an earlier alternative, which then wins.
        let middles = (0..MAX_VARIANTS).filter_map(|variant| self.text(steps, variant));
        let mut candidates = middles.flat_map(|middle| {
            contexts.iter().flat_map(move |context| {
                let whole = format!("{}{middle}{}", context.before, context.after);
                let words: Vec<&str> = whole.split(GAP).filter(|word| !word.is_empty()).collect();
                [words.join(" "), words.concat()]
            })
        });
        candidates.find(|text| {
            let tree = matcher.parse(text.as_str());
            tree.is_ok_and(|tree| self.faults(&tree).any(|fault| fault.slot == slot))
        })
    }

    /// A text of this shape. In variant 0 each child has its plainest text.
    fn text(&self, steps: &[Step<'_>], variant: usize) -> Option<String> {
        let (view, samples) = (&self.view, self.view.samples());
        let piece = |step: &Step<'_>| match *step {
            Step::Skip(text) => Some(text.to_owned()),
            Step::Symbol(Symbol::Char(character)) => Some(character.into()),
            Step::Symbol(Symbol::Node(slot)) => {
                let rule = view.rule(slot)?;
                let fuller = variant
                    .checked_sub(1)
                    .and_then(|index| samples.fuller(view, rule, index));
                fuller.or_else(|| samples.text(rule).map(str::to_owned))
            }
        };
        steps.iter().map(piece).collect()
    }
}
