//! Finds rules that come back to themselves before anything is consumed.

use std::cell::Cell;

use normative_abnf::{Diagnostic, Span};

use super::Names;
use super::kinds::{Inside, Kinds, memoised};
use crate::recurse;
use crate::syntax::{Entry, EntryKind, Group, Reference, Type, TypeKind};
use crate::{Control, Part};

const MAX_SHOWN: usize = 8;

/// A definition, as it is or unwrapped.
#[derive(Clone, Copy)]
struct Goal {
    index: usize,
    unwrapped: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    New,
    /// On the path, at this position.
    Open(usize),
    /// On the path, and known to be part of a cycle.
    Reported,
    Done,
}

pub(super) fn check(names: Names<'_>, kinds: &Kinds<'_>, diagnostics: &mut Vec<Diagnostic>) {
    let count = names.definitions.len();
    let mut search = Search {
        names,
        kinds,
        nullable: vec![[const { Cell::new(None) }; 2]; count],
        progress: vec![[Progress::New; 2]; count],
        path: Vec::new(),
        diagnostics,
    };
    for index in 0..count {
        for unwrapped in [false, true] {
            search.enter(Goal { index, unwrapped });
        }
    }
}

struct Search<'a, 'k> {
    names: Names<'a>,
    kinds: &'a Kinds<'k>,
    nullable: Vec<[Cell<Option<bool>>; 2]>,
    progress: Vec<[Progress; 2]>,
    path: Vec<Goal>,
    diagnostics: &'a mut Vec<Diagnostic>,
}

impl<'k> Search<'_, 'k> {
    fn inside(&self, goal: Goal) -> Option<Inside<'k>> {
        goal.unwrapped
            .then(|| self.kinds.inside_definition(goal.index))
    }

    fn progress(&mut self, goal: Goal) -> &mut Progress {
        &mut self.progress[goal.index][usize::from(goal.unwrapped)]
    }

    fn enter(&mut self, goal: Goal) {
        if *self.progress(goal) != Progress::New {
            return;
        }
        *self.progress(goal) = Progress::Open(self.path.len());
        self.path.push(goal);
        match self.inside(goal) {
            None => self
                .names
                .parts(goal.index)
                .iter()
                .for_each(|part| self.entry(&part.rule.body, part)),
            Some(Inside::Group(part, group)) => self.group(group, part),
            Some(Inside::Content(part, content)) => self.ty(content, part),
            Some(Inside::Nothing | Inside::Unknown) => {}
        }
        self.path.pop();
        *self.progress(goal) = Progress::Done;
    }

    fn goal(&self, ty: &Type, part: &Part) -> Option<Goal> {
        let goal = |reference: &Reference, unwrapped| {
            Some(Goal {
                index: self.names.definition(reference, &part.rule)?,
                unwrapped,
            })
        };
        match &ty.kind {
            TypeKind::Reference(reference) => goal(reference, false),
            TypeKind::Unwrap(reference) => goal(reference, true),
            _ => None,
        }
    }

    /// Follows all that is matched at the place where `ty` is.
    fn ty(&mut self, ty: &Type, part: &Part) {
        recurse(|| match &ty.kind {
            TypeKind::Choice(alternatives) => alternatives.iter().for_each(|it| self.ty(it, part)),
            TypeKind::Parenthesized(inner) => self.ty(inner, part),
            TypeKind::Range { low, high, .. } => {
                [low, high].into_iter().for_each(|it| self.ty(it, part))
            }
            TypeKind::Control {
                target,
                operator,
                controller,
            } => {
                self.ty(target, part);
                if Control::from_name(&operator.text).is_some_and(stays_in_place) {
                    self.ty(controller, part);
                }
            }
            TypeKind::Enumeration(group) => {
                for entry in group.entries() {
                    if let EntryKind::Member {
                        key: Some(_),
                        value,
                    } = &entry.kind
                    {
                        self.ty(value, part);
                    }
                }
            }
            _ => {
                let Some(goal) = self.goal(ty, part) else {
                    return;
                };
                match *self.progress(goal) {
                    Progress::Open(position) => {
                        *self.progress(goal) = Progress::Reported;
                        self.report(position, part, ty.span);
                    }
                    _ => self.enter(goal),
                }
            }
        });
    }

    fn entry(&mut self, entry: &Entry, part: &Part) {
        match &entry.kind {
            _ if entry.occurrence.is_some_and(|it| it.max == Some(0)) => {}
            EntryKind::Member { key: None, value } => self.ty(value, part),
            EntryKind::Member { .. } => {}
            EntryKind::Group { group } => recurse(|| self.group(group, part)),
        }
    }

    fn group(&mut self, group: &Group, part: &Part) {
        for choice in &group.choices {
            for entry in &choice.entries {
                self.entry(entry, part);
                if !self.is_nullable(entry, part) {
                    break;
                }
            }
        }
    }

    fn is_nullable(&self, entry: &Entry, part: &Part) -> bool {
        match &entry.kind {
            _ if entry.occurrence.is_some_and(|it| it.min == 0) => true,
            EntryKind::Member { key: None, value } => self
                .goal(value.unparenthesized(), part)
                .is_some_and(|goal| self.is_nullable_goal(goal)),
            EntryKind::Member { .. } => false,
            EntryKind::Group { group } => recurse(|| self.is_nullable_group(group, part)),
        }
    }

    fn is_nullable_group(&self, group: &Group, part: &Part) -> bool {
        group.choices.iter().any(|choice| {
            choice
                .entries
                .iter()
                .all(|entry| self.is_nullable(entry, part))
        })
    }

    fn is_nullable_goal(&self, goal: Goal) -> bool {
        memoised(
            &self.nullable[goal.index][usize::from(goal.unwrapped)],
            false,
            || match self.inside(goal) {
                None => self
                    .names
                    .parts(goal.index)
                    .iter()
                    .any(|part| self.is_nullable(&part.rule.body, part)),
                Some(Inside::Group(part, group)) => self.is_nullable_group(group, part),
                Some(_) => false,
            },
        )
    }

    fn report(&mut self, position: usize, part: &Part, span: Span) {
        let name = |goal: &Goal| {
            format!(
                "{}{}",
                if goal.unwrapped { "~" } else { "" },
                self.names.definitions[goal.index].name
            )
        };
        let cycle = &self.path[position..];
        let mut steps: Vec<String> = cycle.iter().take(MAX_SHOWN).map(name).collect();
        steps.extend((cycle.len() > MAX_SHOWN).then(|| "...".to_owned()));
        steps.push(name(&cycle[0]));
        let message = format!(
            "`{}` refers to itself before anything is consumed",
            steps[0]
        );
        let error =
            Diagnostic::error("left-recursion", message).at(&part.source, span, steps.join(" -> "));
        let help = "recursion must pass through an array, a map or a tag, or follow an entry that is not optional";
        self.diagnostics.push(error.with_help(help));
    }
}

/// Whether the controller is matched against the same item as the target, or must be a constant.
fn stays_in_place(control: Control) -> bool {
    use Control::{And, Cat, Default, Det, Eq, Ge, Gt, Le, Lt, Ne, Plus, Within};
    matches!(
        control,
        And | Within | Eq | Ne | Default | Lt | Le | Gt | Ge | Plus | Cat | Det
    )
}
