//! Warns of map entries that do not do what they seem to.

use normative_abnf::{Diagnostic, Span};
use num_bigint::Sign;

use super::Names;
use super::kinds::{Class, Kinds};
use crate::Part;
use crate::recurse;
use crate::syntax::{Entry, EntryKind, Group, Type, TypeKind, Value, Visit};

/// How many names and entries to look through for one key. It only bounds the search for a warning.
const PATIENCE: usize = 32;

/// Sets of keys by major type: one bit each for the unsigned, the negative, bytes and text.
type Majors = u8;

pub(super) fn check(names: Names<'_>, kinds: &Kinds<'_>, diagnostics: &mut Vec<Diagnostic>) {
    let mut maps = Maps {
        names,
        kinds,
        visited: vec![false; names.definitions.len()],
        diagnostics,
    };
    for (_, part) in names.own_parts() {
        Visit::Entry(&part.rule.body).descendants(&mut |visit| {
            if let Visit::Type(Type {
                kind: TypeKind::Map(group),
                ..
            }) = visit
            {
                maps.group(group, part);
            }
        });
    }
}

struct Maps<'a, 'k> {
    names: Names<'a>,
    kinds: &'a Kinds<'k>,
    /// The named groups that have been checked as part of a map.
    visited: Vec<bool>,
    diagnostics: &'a mut Vec<Diagnostic>,
}

impl<'a> Maps<'a, '_> {
    fn group(&mut self, group: &'a Group, part: &'a Part) {
        for choice in &group.choices {
            choice
                .entries
                .iter()
                .for_each(|entry| recurse(|| self.entry(entry, part)));
            self.order(&choice.entries, part);
        }
    }

    fn entry(&mut self, entry: &'a Entry, part: &'a Part) {
        let value = match &entry.kind {
            EntryKind::Group { group } => return self.group(group, part),
            EntryKind::Member { key: None, value } => value,
            EntryKind::Member { .. } => return,
        };
        match (
            self.kinds.of_type(value, &part.rule),
            self.named(value, part),
        ) {
            (Class::Group, Some(index)) if !std::mem::replace(&mut self.visited[index], true) => {
                for part in self.names.parts(index) {
                    recurse(|| self.entry(&part.rule.body, part));
                }
            }
            (Class::Type, Some(index)) if self.names.parts(index).is_empty() => {}
            (Class::Type, _) if !self.is_choice_of_groups(value, part) => {
                let warning = Diagnostic::warning(
                    "keyless-entry",
                    "in a map, an entry without a key never matches",
                );
                let help =
                    "write `key: type`; to take in the members of another map, write `~name`";
                self.diagnostics.push(
                    warning
                        .at(&part.source, value.span, "this is a type")
                        .with_help(help),
                );
            }
            _ => {}
        }
    }

    /// That has a message of its own.
    fn is_choice_of_groups(&self, ty: &Type, part: &Part) -> bool {
        let is_group = |ty| self.kinds.of_type(ty, &part.rule) == Class::Group;
        matches!(&ty.unparenthesized().kind, TypeKind::Choice(alternatives) if alternatives.iter().any(is_group))
    }

    fn named(&self, ty: &Type, part: &Part) -> Option<usize> {
        match &ty.unparenthesized().kind {
            TypeKind::Reference(reference) => self.names.definition(reference, &part.rule),
            _ => None,
        }
    }

    fn order(&mut self, entries: &[Entry], part: &Part) {
        let mut wildcard: Option<(Span, Majors)> = None;
        for (index, entry) in entries.iter().enumerate() {
            if let Some((span, taken)) = wildcard
                && self.keys(entry, part, false, &mut { PATIENCE }) & taken != 0
            {
                let warning = Diagnostic::warning("wildcard-first", "a wildcard comes before a key that it matches too")
                    .at(&part.source, span, "the wildcard")
                    .also(&part.source, entry.span, "the later key")
                    .with_help("here the order makes no difference, but other tools may give the member to the wildcard; put it last");
                return self.diagnostics.push(warning);
            }
            if wildcard.is_none() && index + 1 < entries.len() {
                let taken = self.keys(entry, part, true, &mut { PATIENCE });
                wildcard = (taken != 0).then_some((entry.span, taken));
            }
        }
    }

    /// The major types of an entry's wildcard keys or else of its literal ones.
    fn keys(&self, entry: &Entry, part: &Part, wild: bool, patience: &mut usize) -> Majors {
        let Some(left) = patience.checked_sub(1) else {
            return 0;
        };
        *patience = left;
        let mut all = |entries: &mut dyn Iterator<Item = (&Entry, &Part)>| {
            entries.take(PATIENCE).fold(0, |all, (entry, part)| {
                all | self.keys(entry, part, wild, patience)
            })
        };
        match &entry.kind {
            EntryKind::Group { group } => all(&mut group.entries().map(|entry| (entry, part))),
            EntryKind::Member { key: None, value } => self.named(value, part).map_or(0, |index| {
                all(&mut self
                    .names
                    .parts(index)
                    .iter()
                    .map(|part| (&part.rule.body, part)))
            }),
            EntryKind::Member { .. }
                if wild && entry.occurrence.is_none_or(|it| it.max.is_some()) =>
            {
                0
            }
            EntryKind::Member { key: Some(key), .. } => self.majors(&key.ty, part, wild, patience),
        }
    }

    /// The major types that `ty` takes whole or else has a literal of.
    fn majors(&self, ty: &Type, part: &Part, wild: bool, patience: &mut usize) -> Majors {
        let Some(left) = patience.checked_sub(1) else {
            return 0;
        };
        *patience = left;
        let mut all = |types: &mut dyn Iterator<Item = (&Type, &Part)>| {
            types.take(PATIENCE).fold(0, |all, (ty, part)| {
                all | self.majors(ty, part, wild, patience)
            })
        };
        match (&ty.unparenthesized().kind, wild) {
            (TypeKind::Any, true) => 0b1111,
            (
                TypeKind::Major {
                    major: major @ 0..=3,
                    argument: None,
                },
                true,
            ) => 1 << major,
            (TypeKind::Value(Value::Integer(number)), false) => {
                1 << u8::from(number.sign() == Sign::Minus)
            }
            (TypeKind::Value(Value::Bytes(_)), false) => 1 << 2,
            (TypeKind::Value(Value::Text(_)), false) => 1 << 3,
            (TypeKind::Choice(alternatives), _) => {
                all(&mut alternatives.iter().map(|ty| (ty, part)))
            }
            _ => self.named(ty, part).map_or(0, |index| {
                all(&mut self
                    .names
                    .parts(index)
                    .iter()
                    .filter_map(|part| Some((part.rule.body.as_type()?, part))))
            }),
        }
    }
}
