//! Visiting every part of a tree.

use super::{Entry, EntryKind, Group, Reference, Text, Type, TypeKind};
use crate::recurse;

/// A part of a tree that holds other parts.
#[derive(Clone, Copy)]
pub(crate) enum Visit<'a> {
    Type(&'a Type),
    Entry(&'a Entry),
}

impl<'a> Visit<'a> {
    /// Calls `visit` on each part directly inside this one, in source order.
    pub(crate) fn children(self, mut visit: impl FnMut(Visit<'a>)) {
        let ty = match self {
            Self::Type(ty) => ty,
            Self::Entry(entry) => {
                return match &entry.kind {
                    EntryKind::Member { key, value } => {
                        key.iter().for_each(|key| visit(Self::Type(&key.ty)));
                        visit(Self::Type(value));
                    }
                    EntryKind::Group { group } => group.entries().map(Self::Entry).for_each(visit),
                };
            }
        };
        match &ty.kind {
            TypeKind::Choice(types) => types.iter().map(Self::Type).for_each(visit),
            TypeKind::Reference(_) | TypeKind::Unwrap(_) | TypeKind::EnumerationOf(_) => {
                let arguments = ty.reference().into_iter().flat_map(|it| &it.arguments);
                arguments.map(Self::Type).for_each(visit);
            }
            TypeKind::Range {
                low: left,
                high: right,
                ..
            }
            | TypeKind::Control {
                target: left,
                controller: right,
                ..
            } => {
                visit(Self::Type(left));
                visit(Self::Type(right));
            }
            TypeKind::Parenthesized(inner) => visit(Self::Type(inner)),
            TypeKind::Map(group) | TypeKind::Array(group) | TypeKind::Enumeration(group) => {
                group.entries().map(Self::Entry).for_each(visit);
            }
            TypeKind::Tag { number, content } => {
                number.iter().for_each(|number| visit(Self::Type(number)));
                visit(Self::Type(content));
            }
            TypeKind::Major { argument, .. } => {
                argument
                    .iter()
                    .for_each(|argument| visit(Self::Type(argument)));
            }
            TypeKind::Value(_) | TypeKind::Any => {}
        }
    }

    /// Calls `visit` on this part and on all that it holds, in source order.
    pub(crate) fn descendants(self, visit: &mut impl FnMut(Visit<'a>)) {
        visit(self);
        recurse(|| self.children(|child| child.descendants(visit)));
    }
}

impl Type {
    /// The name that this type uses, plain or after `~` or `&`.
    pub(crate) fn reference(&self) -> Option<&Reference> {
        match &self.kind {
            TypeKind::Reference(reference) => Some(reference),
            TypeKind::Unwrap(reference) | TypeKind::EnumerationOf(reference) => Some(reference),
            _ => None,
        }
    }
}

impl Entry {
    /// Calls `visit` on every use of a name, in source order.
    pub(crate) fn references<'a>(&'a self, mut visit: impl FnMut(&'a Reference)) {
        Visit::Entry(self).descendants(&mut |part| {
            if let Visit::Type(ty) = part {
                ty.reference().into_iter().for_each(&mut visit);
            }
        });
    }

    /// Calls `rename` on every name that is used.
    pub(crate) fn rename(&mut self, rename: &mut impl FnMut(&mut Text)) {
        match &mut self.kind {
            EntryKind::Member { key, value } => {
                key.iter_mut()
                    .for_each(|key| rename_type(&mut key.ty, rename));
                rename_type(value, rename);
            }
            EntryKind::Group { group } => rename_group(group, rename),
        }
    }
}

fn rename_group(group: &mut Group, rename: &mut impl FnMut(&mut Text)) {
    let entries = group
        .choices
        .iter_mut()
        .flat_map(|choice| &mut choice.entries);
    recurse(|| entries.for_each(|entry| entry.rename(rename)));
}

fn rename_reference(reference: &mut Reference, rename: &mut impl FnMut(&mut Text)) {
    rename(&mut reference.name.text);
    for argument in &mut reference.arguments {
        rename_type(argument, rename);
    }
}

fn rename_type(ty: &mut Type, rename: &mut impl FnMut(&mut Text)) {
    recurse(|| match &mut ty.kind {
        TypeKind::Choice(types) => types.iter_mut().for_each(|ty| rename_type(ty, rename)),
        TypeKind::Reference(reference) => rename_reference(reference, rename),
        TypeKind::Unwrap(reference) | TypeKind::EnumerationOf(reference) => {
            rename_reference(reference, rename);
        }
        TypeKind::Range {
            low: left,
            high: right,
            ..
        }
        | TypeKind::Control {
            target: left,
            controller: right,
            ..
        } => {
            rename_type(left, rename);
            rename_type(right, rename);
        }
        TypeKind::Parenthesized(inner) => rename_type(inner, rename),
        TypeKind::Map(group) | TypeKind::Array(group) | TypeKind::Enumeration(group) => {
            rename_group(group, rename);
        }
        TypeKind::Tag { number, content } => {
            number.iter_mut().for_each(|ty| rename_type(ty, rename));
            rename_type(content, rename);
        }
        TypeKind::Major { argument, .. } => {
            argument.iter_mut().for_each(|ty| rename_type(ty, rename));
        }
        TypeKind::Value(_) | TypeKind::Any => {}
    });
}
