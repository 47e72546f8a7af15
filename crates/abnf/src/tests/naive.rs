//! The definitions of matching, written down directly. It shares no code with the engine.

use std::collections::BTreeSet;
use std::ops::Range;

use super::random::{Case, Expr};

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Match {
    pub(super) rule: usize,
    pub(super) span: Range<usize>,
    pub(super) children: Vec<Match>,
}

type Ends = BTreeSet<usize>;
/// Where a match ends, and the matches of rules directly inside it.
type Parsed = (usize, Vec<Match>);

pub(super) fn predicate(matched: &[u8]) -> bool {
    matched.len() != 2
}

pub(super) struct Naive<'c> {
    case: &'c Case,
    input: &'c [u8],
    /// By rule and start.
    table: Vec<Vec<Ends>>,
}

impl<'c> Naive<'c> {
    /// Grows the table of all matches until nothing more can be derived.
    pub(super) fn new(case: &'c Case, input: &'c [u8]) -> Self {
        let mut naive = Self {
            case,
            input,
            table: vec![vec![Ends::new(); input.len() + 1]; case.rules.len()],
        };
        loop {
            let row = |rule: usize| {
                let ends = |start| match case.tokens[rule] {
                    true if case.is_left_recursive(rule) => Ends::new(),
                    true => naive
                        .peg(&Expr::Rule(rule), start)
                        .map(|(end, _)| end)
                        .into_iter()
                        .collect(),
                    false => naive.all(&case.rules[rule], start),
                };
                (0..=input.len()).map(ends).collect()
            };
            let table: Vec<Vec<Ends>> = (0..case.rules.len()).map(row).collect();
            if table == naive.table {
                return naive;
            }
            naive.table = table;
        }
    }

    pub(super) fn ends(&self, rule: usize, start: usize) -> &Ends {
        &self.table[rule][start]
    }

    fn terminal(&self, expr: &Expr, start: usize) -> Option<usize> {
        let rest = &self.input[start..];
        let (low, high) = match expr {
            Expr::Text(text) => {
                return rest
                    .get(..text.len())?
                    .eq_ignore_ascii_case(text.as_bytes())
                    .then_some(start + text.len());
            }
            Expr::Exactly(letter) => (*letter, *letter),
            Expr::Range(low, high) => (*low, *high),
            _ => return None,
        };
        let next = if self.case.octets {
            char::from(*rest.first()?)
        } else {
            str::from_utf8(rest).ok()?.chars().next()?
        };
        (low..=high)
            .contains(&next)
            .then_some(start + if self.case.octets { 1 } else { next.len_utf8() })
    }

    fn all(&self, expr: &Expr, start: usize) -> Ends {
        let step = |starts: &Ends, item| {
            starts
                .iter()
                .flat_map(|&start| self.all(item, start))
                .collect()
        };
        match expr {
            Expr::Rule(rule) => self.ends(*rule, start).clone(),
            Expr::Seq(items) => items
                .iter()
                .fold(Ends::from([start]), |starts, item| step(&starts, item)),
            Expr::Alt(items) => items
                .iter()
                .flat_map(|item| self.all(item, start))
                .collect(),
            Expr::Repeat(min, max, item) => {
                let (mut ends, mut reached) = (Ends::new(), Ends::from([start]));
                for count in 0..=max.unwrap_or(usize::MAX) {
                    if count >= *min {
                        reached.retain(|&end| ends.insert(end));
                    }
                    if reached.is_empty() {
                        break;
                    }
                    reached = step(&reached, item);
                }
                ends
            }
            _ => self.terminal(expr, start).into_iter().collect(),
        }
    }

    pub(super) fn peg_tree(&self) -> Option<Match> {
        let parsed = (!self.case.is_left_recursive(0)).then(|| self.peg(&Expr::Rule(0), 0))?;
        Some(self.visible(parsed?.1.pop()?))
    }

    fn peg(&self, expr: &Expr, start: usize) -> Option<Parsed> {
        match expr {
            Expr::Rule(rule) => {
                let (end, children) = self.peg(&self.case.rules[*rule], start)?;
                let is_accepted = !self.case.guarded[*rule] || predicate(&self.input[start..end]);
                is_accepted.then(|| {
                    (
                        end,
                        vec![Match {
                            rule: *rule,
                            span: start..end,
                            children,
                        }],
                    )
                })
            }
            Expr::Seq(items) => items.iter().try_fold((start, Vec::new()), |so_far, item| {
                self.peg(item, so_far.0).map(|next| join(so_far, next))
            }),
            Expr::Alt(items) => items.iter().find_map(|item| self.peg(item, start)),
            Expr::Repeat(min, Some(max), _) if min > max => None,
            Expr::Repeat(_, Some(0), _) => Some((start, Vec::new())),
            Expr::Repeat(min, _, item) => match self.peg(item, start) {
                Some(first) if first.0 > start => self
                    .peg(&after_one(expr), first.0)
                    .map(|rest| join(first, rest)),
                _ if *min == 0 => Some((start, Vec::new())),
                empty_or_none => empty_or_none,
            },
            _ => self.terminal(expr, start).map(|end| (end, Vec::new())),
        }
    }

    /// `None` also where a rule derives itself, so that each derivation has an earlier one.
    pub(super) fn first_tree(&self) -> Option<Match> {
        Some(
            self.visible(
                self.first(&Expr::Rule(0), 0, &Ends::from([self.input.len()]), &[])?
                    .1
                    .pop()?,
            ),
        )
    }

    /// The first derivation that ends at one of `allowed`.
    fn first(
        &self,
        expr: &Expr,
        start: usize,
        allowed: &Ends,
        open: &[(usize, usize, Ends)],
    ) -> Option<Parsed> {
        let can_end_well = |expr: &Expr, start| !self.all(expr, start).is_disjoint(allowed);
        let middles = |head, tail: &Expr| -> Ends {
            self.all(head, start)
                .into_iter()
                .filter(|&middle| can_end_well(tail, middle))
                .collect()
        };
        let both = |head, middles: &Ends, tail: &Expr| {
            let first = self.first(head, start, middles, open)?;
            self.first(tail, first.0, allowed, open)
                .map(|rest| join(first, rest))
        };
        match expr {
            Expr::Rule(rule) if self.case.tokens[*rule] => self.peg(expr, start),
            Expr::Rule(rule) => {
                if open.iter().any(|(outer, from, ends)| {
                    (outer, *from) == (rule, start)
                        && !ends.is_disjoint(allowed)
                        && self.may_derive_itself(*rule)
                }) {
                    return None;
                }
                let open = [open, &[(*rule, start, allowed.clone())]].concat();
                let (end, children) = self.first(&self.case.rules[*rule], start, allowed, &open)?;
                Some((
                    end,
                    vec![Match {
                        rule: *rule,
                        span: start..end,
                        children,
                    }],
                ))
            }
            Expr::Seq(items) if items.is_empty() => Some((start, Vec::new())),
            Expr::Seq(items) => {
                let tail = Expr::Seq(items[1..].to_vec());
                both(&items[0], &middles(&items[0], &tail), &tail)
            }
            Expr::Alt(items) => self.first(
                items.iter().find(|item| can_end_well(item, start))?,
                start,
                allowed,
                open,
            ),
            Expr::Repeat(_, Some(0), _) => Some((start, Vec::new())),
            Expr::Repeat(min, _, item) => {
                let tail = after_one(expr);
                let mut middles = middles(item, &tail);
                middles.retain(|&middle| middle > start || *min > 0);
                if middles.is_empty() {
                    Some((start, Vec::new()))
                } else {
                    both(item, &middles, &tail)
                }
            }
            _ => self.terminal(expr, start).map(|end| (end, Vec::new())),
        }
    }

    fn may_derive_itself(&self, rule: usize) -> bool {
        self.case.sole_descendants(rule).contains(&rule)
    }

    /// Whether each node is a match of its rule, in order inside its parent.
    pub(super) fn is_plausible(&self, node: &Match) -> bool {
        let inner = node
            .children
            .iter()
            .flat_map(|child| [child.span.start, child.span.end]);
        let bounds = [node.span.start]
            .into_iter()
            .chain(inner)
            .chain([node.span.end]);
        let is_inside_token = self.case.tokens.contains(&true);
        bounds.is_sorted()
            && (is_inside_token
                || self
                    .ends(node.rule, node.span.start)
                    .contains(&node.span.end))
            && node.children.iter().all(|child| self.is_plausible(child))
    }

    /// The match without the nodes below it that are not kept.
    fn visible(&self, node: Match) -> Match {
        let shown = |child: Match| match self.visible(child) {
            child
                if self.case.kept[child.rule]
                    && (self.case.keep_empty || !child.span.is_empty()) =>
            {
                vec![child]
            }
            child => child.children,
        };
        Match {
            children: node.children.into_iter().flat_map(shown).collect(),
            ..node
        }
    }
}

fn join(mut first: Parsed, second: Parsed) -> Parsed {
    first.1.extend(second.1);
    (second.0, first.1)
}

/// What is left of a repetition after one iteration.
fn after_one(repeat: &Expr) -> Expr {
    let Expr::Repeat(min, max, item) = repeat else {
        unreachable!()
    };
    Expr::Repeat(min.saturating_sub(1), max.map(|max| max - 1), item.clone())
}
