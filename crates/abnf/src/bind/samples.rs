//! Short, plain texts for each rule, and for what may surround it, to build examples from.

use std::collections::VecDeque;

use super::view::View;
use crate::Rule;
use crate::syntax::{Expr, ExprKind};

/// Stands in a sample where a blank may be. It is a noncharacter, so no sample needs it as itself.
pub(super) const GAP: char = '\u{FFFF}';
const MAX_LENGTH: usize = 4096;
const MAX_CONTEXTS: usize = 12;

/// A text; the lower its cost, the shorter and plainer it is.
#[derive(Debug, Clone, Default)]
struct Sample {
    cost: usize,
    text: String,
}

/// The cheapest sample of each rule, by rule index.
#[derive(Debug)]
pub(super) struct Samples(Vec<Option<Sample>>);

/// What stands before and after a rule's match in a whole input.
#[derive(Debug, Clone, Default)]
pub(super) struct Context {
    pub(super) before: String,
    pub(super) after: String,
}

/// The most readable character of a range, with its cost.
pub(super) fn plainest(low: u32, high: u32) -> Option<(usize, char)> {
    let tiers = [
        (4, 'a', 'z'),
        (5, '0', '9'),
        (6, 'A', 'Z'),
        (6, '!', '~'),
        (6, ' ', ' '),
    ];
    let rest = [
        (7, '\n', '\n'),
        (8, '\u{A1}', '\u{D7FF}'),
        (9, '\0', '\u{D7FF}'),
        (9, '\u{E000}', char::MAX),
    ];
    tiers
        .into_iter()
        .chain(rest)
        .find_map(|(cost, first, last)| {
            let code = low.max(first.into());
            char::from_u32(code)
                .filter(|_| code <= high.min(last.into()))
                .map(|it| (cost, it))
        })
}

impl Sample {
    fn joined(parts: impl IntoIterator<Item = Option<Sample>>) -> Option<Sample> {
        parts
            .into_iter()
            .try_fold(Sample::default(), |mut whole, part| {
                let part = part?;
                whole.cost += part.cost;
                if part.cost > 0 || !whole.text.ends_with(GAP) {
                    whole.text += &part.text;
                }
                (whole.text.len() <= MAX_LENGTH).then_some(whole)
            })
    }

    fn character(low: u32, high: u32) -> Option<Sample> {
        plainest(low, high).map(|(cost, character)| Sample {
            cost,
            text: character.into(),
        })
    }
}

impl Samples {
    pub(super) fn new(view: &View) -> Self {
        let rules: Vec<&Rule> = view.grammar().rules().collect();
        let count = rules.iter().map(|rule| rule.id().index() + 1).max();
        let mut samples = Self(vec![None; count.unwrap_or(0)]);
        // Grammars are mostly written from the top down, so going backwards settles them quickly.
        while rules
            .iter()
            .rev()
            .filter(|rule| samples.improve(view, rule))
            .count()
            > 0
        {}
        samples
    }

    fn improve(&mut self, view: &View, rule: &Rule) -> bool {
        let index = rule.id().index();
        let candidates = rule.alternatives().filter_map(|it| self.sample(view, it));
        let Some(mut best) = candidates.min_by_key(|it| it.cost) else {
            return false;
        };
        if self.0[index]
            .as_ref()
            .is_some_and(|known| known.cost <= best.cost)
        {
            return false;
        }
        if best.cost == 0
            && view
                .slot(index)
                .is_some_and(|slot| view.role(slot).is_blank())
        {
            best.text = GAP.into();
        }
        self.0[index] = Some(best);
        true
    }

    pub(super) fn text(&self, rule: &Rule) -> Option<&str> {
        self.0[rule.id().index()]
            .as_ref()
            .map(|sample| sample.text.as_str())
    }

    /// A text of one of the rule's alternatives that has each of its optional parts once.
    pub(super) fn fuller(&self, view: &View, rule: &Rule, alternative: usize) -> Option<String> {
        let alternative = rule.alternatives().nth(alternative)?;
        let items = match &alternative.kind {
            ExprKind::Concatenation(items) => &items[..],
            _ => std::slice::from_ref(alternative),
        };
        let once = |expr: &Expr| match &expr.kind {
            ExprKind::Optional(item) | ExprKind::Repetition { min: 0, item, .. } => {
                self.sample(view, item)
            }
            _ => self.sample(view, expr),
        };
        Sample::joined(items.iter().map(once)).map(|sample| sample.text)
    }

    pub(super) fn is_nullable(&self, rule: &Rule) -> bool {
        self.0[rule.id().index()]
            .as_ref()
            .is_some_and(|sample| sample.cost == 0)
    }

    fn sample(&self, view: &View, expr: &Expr) -> Option<Sample> {
        let exactly = |code: u32| Sample::character(code, code);
        stacker::maybe_grow(64 << 10, 1 << 20, || match &expr.kind {
            ExprKind::Alternation(items) => items
                .iter()
                .filter_map(|it| self.sample(view, it))
                .min_by_key(|it| it.cost),
            ExprKind::Concatenation(items) => self.sequence(view, items),
            ExprKind::Repetition { min, item, .. } => self.repeated(view, item, *min),
            ExprKind::Optional(_) => Some(Sample::default()),
            ExprKind::Group(item) => self.sample(view, item),
            ExprKind::Rule(name) => self.0[view.grammar().rule(name)?.id().index()].clone(),
            ExprKind::Text { text, .. } => {
                Sample::joined(text.chars().map(|it| exactly(it.into())))
            }
            ExprKind::Values(values) => Sample::joined(values.iter().copied().map(exactly)),
            ExprKind::Range(low, high) => Sample::character(*low, *high),
            ExprKind::Prose(_) => None,
        })
    }

    fn sequence(&self, view: &View, items: &[Expr]) -> Option<Sample> {
        Sample::joined(items.iter().map(|item| self.sample(view, item)))
    }

    fn repeated(&self, view: &View, item: &Expr, count: u64) -> Option<Sample> {
        if count == 0 {
            return Some(Sample::default());
        }
        let once = self.sample(view, item)?;
        let count = if once.cost == 0 { 1 } else { count };
        Sample::joined((0..count).map(|_| Some(once.clone())))
    }

    /// Some contexts of each rule, shortest first; none if it cannot be reached.
    pub(super) fn contexts(&self, view: &View, start: &Rule) -> Vec<Vec<Context>> {
        let mut contexts = vec![Vec::new(); self.0.len()];
        let mut queue = VecDeque::from([(start, Context::default())]);
        while let Some((rule, context)) = queue.pop_front() {
            let known = &mut contexts[rule.id().index()];
            if known.len() < MAX_CONTEXTS {
                for alternative in rule.alternatives() {
                    self.uses(view, alternative, &context, &mut queue);
                }
                known.push(context);
            }
        }
        let length = |context: &Context| {
            context
                .before
                .chars()
                .chain(context.after.chars())
                .filter(|&it| it != GAP)
                .count()
        };
        contexts
            .iter_mut()
            .for_each(|known| known.sort_by_key(length));
        contexts
    }

    /// Adds each rule that `expr` names, with its context, to `found`.
    fn uses<'g>(
        &self,
        view: &'g View,
        expr: &Expr,
        context: &Context,
        found: &mut VecDeque<(&'g Rule, Context)>,
    ) {
        let mut between = |item: &Expr, before: Option<Sample>, after: Option<Sample>| {
            let (Some(before), Some(after)) = (before, after) else {
                return;
            };
            let inner = Context {
                before: format!("{}{}", context.before, before.text),
                after: after.text + &context.after,
            };
            if inner.before.len() + inner.after.len() <= MAX_LENGTH {
                stacker::maybe_grow(64 << 10, 1 << 20, || self.uses(view, item, &inner, found));
            }
        };
        let nothing = || Some(Sample::default());
        match &expr.kind {
            ExprKind::Alternation(items) => items
                .iter()
                .for_each(|it| between(it, nothing(), nothing())),
            ExprKind::Concatenation(items) => {
                for (index, item) in items.iter().enumerate().take(MAX_LENGTH) {
                    between(
                        item,
                        self.sequence(view, &items[..index]),
                        self.sequence(view, &items[index + 1..]),
                    );
                }
            }
            ExprKind::Repetition { max: Some(0), .. } => {}
            ExprKind::Repetition { min, item, .. } => {
                between(
                    item,
                    nothing(),
                    self.repeated(view, item, min.saturating_sub(1)),
                );
            }
            ExprKind::Optional(item) | ExprKind::Group(item) => between(item, nothing(), nothing()),
            ExprKind::Rule(name) => {
                found.extend(view.grammar().rule(name).map(|it| (it, context.clone())))
            }
            _ => {}
        }
    }
}
