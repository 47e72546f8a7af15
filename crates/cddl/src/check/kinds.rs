//! Whether a name stands for a type or a group, which may take many rules to tell.

use std::cell::Cell;

use super::{Names, Target};
use crate::recurse;
use crate::syntax::{Assign, Group, Reference, Rule, Type, TypeKind};
use crate::{Kind, Part};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Class {
    Type,
    Group,
    /// Whatever the argument for this parameter is.
    Parameter(usize),
    /// It takes more than names to tell, or an error hides it.
    Unknown,
}

/// What `~` finds in a type.
#[derive(Clone, Copy)]
pub(super) enum Inside<'a> {
    Group(&'a Part, &'a Group),
    Content(&'a Part, &'a Type),
    Nothing,
    Unknown,
}

/// Each answer is worked out once. While that goes on it reads as unknown, which ends cycles.
pub(super) struct Kinds<'a> {
    names: Names<'a>,
    classes: Vec<Cell<Option<Class>>>,
    insides: Vec<Cell<Option<Inside<'a>>>>,
}

pub(super) fn memoised<T: Copy>(
    cell: &Cell<Option<T>>,
    meanwhile: T,
    work: impl FnOnce() -> T,
) -> T {
    cell.get().unwrap_or_else(|| {
        cell.set(Some(meanwhile));
        let answer = recurse(work);
        cell.set(Some(answer));
        answer
    })
}

impl<'a> Kinds<'a> {
    pub(super) fn new(names: Names<'a>) -> Self {
        let count = names.definitions.len();
        Self {
            names,
            classes: vec![Cell::new(None); count],
            insides: vec![Cell::new(None); count],
        }
    }

    pub(super) fn of_definition(&self, index: usize) -> Class {
        memoised(&self.classes[index], Class::Unknown, || {
            match self.names.parts(index) {
                [] if self.names.definitions[index].kind == Kind::Group => Class::Group,
                [] => Class::Type,
                [only] if only.rule.assign == Assign::Define => self.of_rule(&only.rule),
                parts => {
                    let adds_group = |part: &Part| match part.rule.assign {
                        Assign::AddType => false,
                        _ => self.of_rule(&part.rule) == Class::Group,
                    };
                    if parts.iter().any(adds_group) {
                        Class::Group
                    } else {
                        Class::Type
                    }
                }
            }
        })
    }

    fn of_rule(&self, rule: &Rule) -> Class {
        match rule.body.as_type() {
            Some(ty) if rule.assign != Assign::AddGroup => self.of_type(ty, rule),
            _ => Class::Group,
        }
    }

    pub(super) fn of_type(&self, ty: &Type, scope: &Rule) -> Class {
        match &ty.unparenthesized().kind {
            TypeKind::Reference(reference) => match self.names.resolve(reference, scope) {
                Target::Parameter(index) => Class::Parameter(index),
                Target::Unknown => Class::Unknown,
                Target::Definition(index) => match self.of_definition(index) {
                    Class::Parameter(index) => (reference.arguments.get(index))
                        .map_or(Class::Unknown, |argument| {
                            recurse(|| self.of_type(argument, scope))
                        }),
                    class => class,
                },
            },
            TypeKind::Unwrap(reference) => match self.inside(reference, scope) {
                // Like `(int)`, the inside of `[int]` can serve as either.
                Inside::Group(_, group) if is_one_type(group) => Class::Unknown,
                Inside::Group(..) => Class::Group,
                Inside::Content(..) => Class::Type,
                Inside::Nothing | Inside::Unknown => Class::Unknown,
            },
            _ => Class::Type,
        }
    }

    pub(super) fn inside(&self, reference: &Reference, scope: &Rule) -> Inside<'a> {
        self.names
            .definition(reference, scope)
            .map_or(Inside::Unknown, |index| self.inside_definition(index))
    }

    pub(super) fn inside_definition(&self, index: usize) -> Inside<'a> {
        memoised(&self.insides[index], Inside::Unknown, || {
            match self.names.parts(index) {
                [only] => only
                    .rule
                    .body
                    .as_type()
                    .map_or(Inside::Nothing, |ty| self.inside_type(ty, only)),
                _ => Inside::Unknown,
            }
        })
    }

    fn inside_type(&self, ty: &'a Type, part: &'a Part) -> Inside<'a> {
        match &ty.unparenthesized().kind {
            TypeKind::Map(group) | TypeKind::Array(group) => Inside::Group(part, group),
            TypeKind::Tag { content, .. } => Inside::Content(part, content),
            TypeKind::Reference(reference) => self.inside(reference, &part.rule),
            TypeKind::Value(_)
            | TypeKind::Range { .. }
            | TypeKind::Major {
                major: 0..=3 | 7, ..
            } => Inside::Nothing,
            TypeKind::Choice(alternatives) => {
                let is_bare =
                    |ty| matches!(recurse(|| self.inside_type(ty, part)), Inside::Nothing);
                if alternatives.iter().all(is_bare) {
                    Inside::Nothing
                } else {
                    Inside::Unknown
                }
            }
            _ => Inside::Unknown,
        }
    }
}

fn is_one_type(group: &Group) -> bool {
    matches!(&group.choices[..], [only] if matches!(&only.entries[..], [entry] if entry.as_type().is_some()))
}
