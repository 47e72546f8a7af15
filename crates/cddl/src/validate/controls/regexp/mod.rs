//! `.regexp`: the regular expressions of XML Schema (RFC 8610, Section 3.8.3), in linear time.

mod alphabet;
mod classes;
mod metered;
mod xsd;

use std::sync::OnceLock;

use normative_abnf::{Diagnostic, Severity, Source};
use normative_cbor::Item;
use regex_automata::hybrid::dfa::DFA;
use regex_automata::meta::Regex;
use regex_automata::nfa::thompson::WhichCaptures;
use regex_syntax::hir::{Hir, Look};

use self::alphabet::Alphabet;
use super::{Constraint, Objection, computed};
use crate::validate::compile::{Folder, Refusal};
use crate::validate::machine::{Machine, string};
use crate::validate::program::{Id, Node};

const ANCHOR_ADVICE: &str =
    "an XSD expression always covers the whole text, and `^` and `$` stand for themselves";
/// Enough for the automaton's compiler at the deepest nesting that is read.
const STACK: usize = 1 << 20;
/// The most bytes times positions that are matched without counting steps.
const UNMETERED: u64 = 10_000_000;

pub(crate) struct Regexp {
    pub(crate) hir: Hir,
    automaton: Regex,
    positions: u64,
    metered: OnceLock<Option<Box<DFA>>>,
    /// What the automaton reads, if not UTF-8.
    alphabet: Option<Alphabet>,
    seems_anchored: bool,
}

/// With a choice of expressions, the text must match one of them.
pub(super) fn compile(
    folder: &mut Folder<'_>,
    id: Id,
    target: Id,
    controller: Id,
) -> Result<Node, Refusal> {
    let mut patterns = folder.alternatives(controller)?;
    if patterns.len() == 1 {
        // Messages then point at the control, not at the rule that it names.
        patterns[0] = controller;
    }
    computed::cross(
        folder,
        id,
        [vec![target], patterns],
        |folder, target, pattern| {
            let constraint = Box::new(Constraint::Regexp(Regexp::new(folder, pattern)?));
            Ok(Node::Control { target, constraint })
        },
    )
}

impl Regexp {
    fn new(folder: &mut Folder<'_>, controller: Id) -> Result<Self, Refusal> {
        let pattern = folder.constant_text(controller, "`.regexp` needs one text string")?;
        stacker::maybe_grow(STACK, 2 * STACK, || {
            Self::compile(folder, controller, &pattern)
        })
    }

    fn compile(folder: &mut Folder<'_>, controller: Id, pattern: &str) -> Result<Self, Refusal> {
        let program = &folder.program;
        let at = |diagnostic| program.locate(diagnostic, program.origin(controller), "");
        let show = |severity, remark: xsd::Remark| {
            let message = format!("not an XSD regular expression: {}", remark.text);
            let source = Source::new("<regular expression>", pattern);
            at(Diagnostic::new(severity, "bad-regexp", message)).also(&source, remark.span, "")
        };
        let (hir, tolerated) =
            xsd::parse(pattern).map_err(|remark| show(Severity::Error, remark))?;
        folder
            .diagnostics
            .extend(tolerated.map(|remark| show(Severity::Warning, remark)));
        let seems_anchored = pattern.starts_with('^') || pattern.ends_with('$');
        if seems_anchored {
            let warning = Diagnostic::warning("regexp-anchor", "`^` and `$` are not anchors here");
            folder
                .diagnostics
                .push(at(warning).with_note(ANCHOR_ADVICE));
        }
        let alphabet = Alphabet::of(&hir);
        // Building takes several times the memory of what is built.
        let config = Regex::config()
            .nfa_size_limit(Some(folder.room / 4))
            .utf8_empty(false)
            .which_captures(WhichCaptures::Implicit);
        let automaton = Regex::builder()
            .configure(config)
            .build_from_hir(&anchored(&hir, alphabet.as_ref()))
            .ok();
        folder.reserve(
            automaton.as_ref().map_or(usize::MAX, Regex::memory_usage),
            controller,
        )?;
        let automaton = automaton.ok_or(None)?;
        Ok(Self {
            positions: metered::positions(&hir),
            metered: OnceLock::new(),
            hir,
            automaton,
            alphabet,
            seems_anchored,
        })
    }

    pub(super) fn accepts(&self, machine: &mut Machine<'_>, item: Item<'_>) -> bool {
        let mut text = string(item).unwrap_or_default();
        if let Some(alphabet) = &self.alphabet {
            text = alphabet.spell(&text).into();
        }
        machine.work += text.len() as u64 / 4;
        let build =
            || metered::automaton(&anchored(&self.hir, self.alphabet.as_ref())).map(Box::new);
        if self.positions.saturating_mul(text.len() as u64) > UNMETERED
            && let Some(automaton) =
                (self.metered).get_or_init(|| stacker::maybe_grow(STACK, 2 * STACK, build))
        {
            return metered::is_match(automaton, &text, |steps| machine.spend(steps)) == Some(true);
        }
        self.automaton.is_match(&*text)
    }

    pub(super) fn objection(&self) -> Objection<'static> {
        Objection::Plain {
            note: None,
            help: self.seems_anchored.then(|| ANCHOR_ADVICE.into()),
        }
    }
}

fn anchored(hir: &Hir, alphabet: Option<&Alphabet>) -> Hir {
    Hir::concat(vec![
        Hir::look(Look::Start),
        alphabet.map_or_else(|| hir.clone(), |alphabet| alphabet.translate(hir)),
        Hir::look(Look::End),
    ])
}
