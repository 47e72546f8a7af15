//! The places in a rule where a PEG commits to one match although ABNF allows several.

use normative_abnf::syntax::{Expr, ExprKind};
use normative_abnf::{Rule, Source};

use crate::automata::{Model, Names, NodeId};

/// What a PEG would match instead of the string that a site needs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rival {
    /// An earlier alternative, on a proper prefix.
    Earlier,
    /// The same element, going on into what follows it.
    Longer,
}

pub(super) struct Site<'g> {
    pub(super) source: &'g Source,
    pub(super) expr: &'g Expr,
    pub(super) kind: Rival,
    pub(super) node: NodeId,
    pub(super) rival: NodeId,
    pub(super) around: Around,
}

/// What the rule has before and after a site.
#[derive(Clone, Copy)]
pub(super) struct Around {
    pub(super) before: NodeId,
    pub(super) after: NodeId,
}

/// The sites of `rule`, inner ones first.
pub(super) fn sites<'g>(rule: &'g Rule, model: &mut Model, names: &Names) -> Vec<Site<'g>> {
    let nothing = model.sequence(Vec::new());
    let mut walk = Walk {
        model,
        names,
        nothing,
        sites: Vec::new(),
    };
    let alternatives = rule.parts().flat_map(|(source, definition)| {
        definition
            .body
            .alternatives()
            .iter()
            .map(move |expr| (source, expr))
    });
    walk.choice(
        alternatives,
        Around {
            before: nothing,
            after: nothing,
        },
    );
    walk.sites
}

struct Walk<'g, 'm> {
    model: &'m mut Model,
    names: &'m Names,
    nothing: NodeId,
    sites: Vec<Site<'g>>,
}

impl<'g> Walk<'g, '_> {
    fn visit(&mut self, source: &'g Source, expr: &'g Expr, around: Around) {
        match &expr.kind {
            ExprKind::Group(inner) => return self.visit(source, inner, around),
            ExprKind::Concatenation(items) => return self.sequence(source, items, around),
            ExprKind::Alternation(items) => {
                self.choice(items.iter().map(|item| (source, item)), around)
            }
            ExprKind::Optional(item) => self.visit(source, item, around),
            ExprKind::Repetition { max: Some(0), .. } => return,
            ExprKind::Repetition { min, max, item } => {
                let round = self.model.lower(item, self.names);
                let later = self
                    .model
                    .repeat(round, min.saturating_sub(1), max.map(|max| max - 1));
                let after = self.join(later, around.after);
                self.visit(source, item, Around { after, ..around });
            }
            ExprKind::Rule(_) => {}
            _ => return,
        }
        if around.after != self.nothing {
            let node = self.model.lower(expr, self.names);
            self.sites.push(Site {
                source,
                expr,
                kind: Rival::Longer,
                node,
                rival: node,
                around,
            });
        }
    }

    fn choice(
        &mut self,
        alternatives: impl Iterator<Item = (&'g Source, &'g Expr)>,
        around: Around,
    ) {
        let mut earlier = None;
        for (source, expr) in alternatives {
            self.visit(source, expr, around);
            let node = self.model.lower(expr, self.names);
            if let Some(rival) = earlier {
                self.sites.push(Site {
                    source,
                    expr,
                    kind: Rival::Earlier,
                    node,
                    rival,
                    around,
                });
            }
            earlier = Some(earlier.map_or(node, |rival| self.model.either(rival, node)));
        }
    }

    fn sequence(&mut self, source: &'g Source, items: &'g [Expr], around: Around) {
        let nodes: Vec<_> = items
            .iter()
            .map(|item| self.model.lower(item, self.names))
            .collect();
        let mut afters = vec![around.after; items.len()];
        for place in (1..items.len()).rev() {
            afters[place - 1] = self.join(nodes[place], afters[place]);
        }
        let mut before = around.before;
        for ((item, node), after) in items.iter().zip(nodes).zip(afters) {
            self.visit(source, item, Around { before, after });
            before = self.join(before, node);
        }
    }

    fn join(&mut self, first: NodeId, second: NodeId) -> NodeId {
        self.model.sequence(
            [first, second]
                .into_iter()
                .filter(|&node| node != self.nothing)
                .collect(),
        )
    }
}
