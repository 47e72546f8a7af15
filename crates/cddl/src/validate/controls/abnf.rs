//! `.abnf` and `.abnfb` (RFC 9165, Section 3).

use normative_abnf::syntax::{Expr, ExprKind};
use normative_abnf::{Diagnostic, Grammar, GrammarError, Limits, Matcher, Source};
use normative_cbor::Item;
use rustc_hash::FxHashSet;

use super::Objection;
use super::computed::dedent;
use crate::Control;
use crate::validate::compile::{Folder, Refusal};
use crate::validate::limits::LimitError;
use crate::validate::machine::{Machine, string};
use crate::validate::program::Id;

const ENGINE_STEPS_A_STEP: u64 = 8;

pub(crate) struct Abnf {
    pub(crate) grammar: Grammar,
    /// The name that the controller's first line is given.
    pub(crate) start: String,
    pub(crate) octets: bool,
    matcher: Matcher,
}

impl Abnf {
    pub(super) fn new(
        folder: &mut Folder<'_>,
        control: Control,
        controller: Id,
    ) -> Result<Self, Refusal> {
        let name = control.name();
        let text =
            folder.constant_text(controller, &format!("`.{name}` needs one string of ABNF"))?;
        Self::load(
            &text,
            control == Control::Abnfb,
            folder.settings.limits.abnf,
        )
        .map_err(|cause| {
            let message = format!("the ABNF of this `.{name}` is faulty: {}", cause.message());
            let mut error = folder.error("bad-abnf", controller, message);
            for label in cause.labels() {
                error = error.also(label.source(), label.span(), label.text());
            }
            Some(cause.help().iter().fold(error, Diagnostic::with_help))
        })
    }

    fn load(text: &str, octets: bool, limits: Limits) -> Result<Self, Diagnostic> {
        let text = text.trim_start();
        let (element, rules) = text.split_once('\n').unwrap_or((text, ""));
        let mut start = String::from("controller");
        while text.to_ascii_lowercase().contains(&start) {
            start.push('0');
        }
        let rules = String::from_utf8_lossy(&dedent(rules.as_bytes())).into_owned();
        let source = Source::new("<ABNF>", format!("{start} = {element}\n{rules}\n"));
        let first = |error: GrammarError| error.diagnostics()[0].clone();
        let grammar = Grammar::load(&source).map_err(|error| {
            let error = first(error);
            match element.contains('=') {
                true => error.with_help("the first line is the element to match, such as a rule's name; the rules follow"),
                false => error,
            }
        })?;
        refuse_core_rules(&grammar, &start)?;
        let matcher = grammar
            .matcher(&start)
            .octets(octets)
            .limits(limits)
            .build()
            .map_err(first)?;
        Ok(Self {
            grammar,
            start,
            octets,
            matcher,
        })
    }

    pub(super) fn accepts(&self, machine: &mut Machine<'_>, item: Item<'_>) -> bool {
        let content = string(item).unwrap_or_default();
        machine.work += content.len() as u64;
        if machine.is_stopped() || !self.octets && str::from_utf8(&content).is_err() {
            return false;
        }
        let (verdict, steps) = self.matcher.session().is_match_counted(&*content);
        match verdict {
            // Each string has the engine's limits to itself, so only this bounds their sum.
            Ok(matches) => machine.spend((steps / ENGINE_STEPS_A_STEP) as usize) && matches,
            Err(limit) => {
                machine.stop(LimitError::Abnf(limit.to_string()));
                false
            }
        }
    }

    pub(super) fn objection(&self, item: Item<'_>) -> Objection<'static> {
        let content = string(item).unwrap_or_default();
        if !self.octets && str::from_utf8(&content).is_err() {
            return Objection::note("it is not UTF-8; `.abnfb` matches octets");
        }
        let note = self
            .matcher
            .recognize(&*content)
            .err()
            .map(|why| format!("by the ABNF, {why}"));
        Objection::Plain { note, help: None }
    }
}

/// The controller must define all that it uses, although the engine would supply `DIGIT`.
fn refuse_core_rules(grammar: &Grammar, start: &str) -> Result<(), Diagnostic> {
    let mut pending: Vec<&Expr> = grammar
        .rule(start)
        .into_iter()
        .flat_map(|rule| rule.alternatives())
        .collect();
    let mut seen = FxHashSet::default();
    while let Some(expr) = pending.pop() {
        match &expr.kind {
            ExprKind::Alternation(parts) | ExprKind::Concatenation(parts) => pending.extend(parts),
            ExprKind::Repetition { item, .. }
            | ExprKind::Optional(item)
            | ExprKind::Group(item) => {
                pending.push(item);
            }
            ExprKind::Rule(name) => match grammar.rule(name) {
                Some(rule) if rule.is_core() => {
                    return Err(
                        Diagnostic::error("bad-abnf", format!("`{name}` is not defined"))
                            .at(grammar.source(), expr.span, "")
                            .with_help(format!(
                                "RFC 9165 does not import the core rules; add `{rule}`"
                            )),
                    );
                }
                Some(rule) if seen.insert(rule.id()) => pending.extend(rule.alternatives()),
                _ => {}
            },
            _ => {}
        }
    }
    Ok(())
}
