//! Checks each use of a name, operator, `#` and occurrence where it stands.

use normative_abnf::{Diagnostic, Span, suggest};
use num_bigint::BigInt;

use super::arguments::Arguments;
use super::kinds::{Class, Inside, Kinds};
use super::{Names, Target};
use crate::error::counted;
use crate::recurse;
use crate::syntax::{Assign, Entry, EntryKind, Name, Reference, Type, TypeKind, Value, Visit};
use crate::{Control, Part};

pub(super) fn check(names: Names<'_>, kinds: &Kinds<'_>, diagnostics: &mut Vec<Diagnostic>) {
    let mut arguments = Arguments::default();
    for (index, part) in names.own_parts() {
        let mut uses = Uses {
            names,
            kinds,
            index,
            part,
            arguments: &mut arguments,
            diagnostics,
        };
        let adds_type =
            part.rule.assign == Assign::AddType && kinds.of_definition(index) != Class::Group;
        match part.rule.body.as_type().filter(|_| adds_type) {
            Some(ty) => uses.ty(ty, Position::Added),
            None => uses.entry(&part.rule.body),
        }
    }
    arguments.check(diagnostics);
}

/// Where a type expression stands.
#[derive(Clone, Copy, PartialEq)]
enum Position {
    /// As a whole entry or an argument, where a group will do too.
    Open,
    /// After `/=`.
    Added,
    /// In a type choice.
    Alternative,
    Other,
}

struct Uses<'a, 'k, 'm> {
    names: Names<'a>,
    kinds: &'a Kinds<'k>,
    /// The definition that `part` belongs to.
    index: usize,
    part: &'m Part,
    arguments: &'a mut Arguments<'m>,
    diagnostics: &'a mut Vec<Diagnostic>,
}

impl Uses<'_, '_, '_> {
    fn report(&mut self, diagnostic: Diagnostic, span: Span) {
        self.diagnostics
            .push(diagnostic.at(&self.part.source, span, ""));
    }

    fn entry(&mut self, entry: &Entry) {
        if let Some(occurrence) = entry
            .occurrence
            .filter(|it| it.max.is_some_and(|max| max < it.min))
        {
            let message = "the lower bound is above the upper one, so this entry never matches";
            self.report(
                Diagnostic::warning("empty-occurrence", message),
                occurrence.span,
            );
        }
        let is_keyed = matches!(entry.kind, EntryKind::Member { key: Some(_), .. });
        self.children(
            Visit::Entry(entry),
            if is_keyed {
                Position::Other
            } else {
                Position::Open
            },
        );
    }

    fn children(&mut self, parent: Visit<'_>, position: Position) {
        recurse(|| {
            parent.children(|child| match child {
                Visit::Type(ty) => self.ty(ty, position),
                Visit::Entry(entry) => self.entry(entry),
            });
        });
    }

    fn ty(&mut self, ty: &Type, position: Position) {
        if let Some(reference) = ty.reference() {
            self.arity(reference, ty.span);
            self.pass_arguments(reference);
            match (position != Position::Open).then(|| self.kinds.of_type(ty, &self.part.rule)) {
                Some(Class::Group) => self.group_as_type(ty, reference, position),
                Some(Class::Parameter(own)) => self
                    .arguments
                    .as_type
                    .push(((self.index, own), (self.part, ty.span))),
                _ => {}
            }
        }
        match &ty.kind {
            TypeKind::Unwrap(reference) => self.unwrap(reference, ty.span),
            TypeKind::Control {
                target, operator, ..
            } => self.control(target, operator),
            TypeKind::Tag {
                number: Some(number),
                ..
            } => self.head_number(6, number),
            TypeKind::Major {
                major,
                argument: Some(number),
            } => self.head_number(*major, number),
            _ => {}
        }
        let inner = match &ty.kind {
            TypeKind::Parenthesized(_) => position,
            TypeKind::Choice(_) => Position::Alternative,
            _ if ty.reference().is_some() => Position::Open,
            _ => Position::Other,
        };
        self.children(Visit::Type(ty), inner);
    }

    fn pass_arguments(&mut self, reference: &Reference) {
        for (position, argument) in reference.arguments.iter().enumerate() {
            let Some(callee) = self.names.definition(reference, &self.part.rule) else {
                return;
            };
            let parameter = (callee, position);
            match self.kinds.of_type(argument, &self.part.rule) {
                Class::Group => self
                    .arguments
                    .groups
                    .push((parameter, (self.part, argument.span))),
                Class::Parameter(own) => self
                    .arguments
                    .passed
                    .entry(parameter)
                    .or_default()
                    .push((self.index, own)),
                Class::Type | Class::Unknown => {}
            }
        }
    }

    fn arity(&mut self, reference: &Reference, span: Span) {
        let (name, given) = (&reference.name.text, reference.arguments.len());
        match self.names.resolve(reference, &self.part.rule) {
            Target::Parameter(_) if given > 0 => {
                self.report(
                    Diagnostic::error(
                        "arity",
                        format!("the parameter `{name}` takes no arguments"),
                    ),
                    span,
                );
            }
            Target::Definition(index) => {
                let first = self.names.parts(index).first();
                if let Some(Part { source, rule }) =
                    first.filter(|it| it.rule.parameters.len() != given)
                {
                    let takes = counted(rule.parameters.len(), "argument");
                    let error = Diagnostic::error(
                        "arity",
                        format!("`{name}` takes {takes}, and is given {given}"),
                    );
                    self.report(error.also(source, rule.name.span, "defined here"), span);
                }
            }
            _ => {}
        }
    }

    fn group_as_type(&mut self, ty: &Type, reference: &Reference, position: Position) {
        let sign = if matches!(ty.kind, TypeKind::Unwrap(_)) {
            "~"
        } else {
            ""
        };
        let name = format!("{sign}{}", reference.name.text);
        let help = match position {
            Position::Added => "to add a group, write `//=`".to_owned(),
            Position::Alternative => "a choice between groups is written with `//`".to_owned(),
            _ => format!(
                "write `{{{name}}}` for a map, `[{name}]` for an array, or `&({name})` for one of its values"
            ),
        };
        let error = Diagnostic::error(
            "group-as-type",
            format!("`{name}` is a group, and a type is needed here"),
        );
        let error = self.with_definition(error.with_help(help), reference);
        self.report(error, ty.span);
    }

    fn with_definition(&self, diagnostic: Diagnostic, reference: &Reference) -> Diagnostic {
        let index = self.names.definition(reference, &self.part.rule);
        match index.and_then(|index| self.names.parts(index).first()) {
            Some(part) => diagnostic.also(&part.source, part.rule.name.span, "defined here"),
            None => diagnostic,
        }
    }

    fn unwrap(&mut self, reference: &Reference, span: Span) {
        if matches!(
            self.kinds.inside(reference, &self.part.rule),
            Inside::Nothing
        ) {
            let message = format!(
                "`{}` is not a map, an array or a tag, so it cannot be unwrapped",
                reference.name.text
            );
            let error = self.with_definition(Diagnostic::error("unwrap", message), reference);
            self.report(error.with_help("leave out the `~`"), span);
        }
    }

    fn control(&mut self, target: &Type, operator: &Name) {
        let name = operator.text.as_str();
        if Control::from_name(name).is_some() {
            return;
        }
        let help = match (&target.kind, name) {
            (
                TypeKind::Major {
                    major: major @ (6 | 7),
                    argument: None,
                },
                _,
            ) => {
                format!("to take the number from a rule, write `#{major}.<{name}>`")
            }
            (_, "pcre" | "regex" | "pattern") => {
                "`.regexp` takes a regular expression in the dialect of XML Schema".into()
            }
            (_, "len" | "length") => "did you mean `.size`?".into(),
            _ => match suggest::closest(name, Control::ALL.iter().map(|control| control.name())) {
                Some(similar) => format!("did you mean `.{similar}`?"),
                None => "the known operators are those of RFCs 8610, 9090, 9165 and 9741".into(),
            },
        };
        let error = Diagnostic::error(
            "unknown-control",
            format!("`.{name}` is not a known control operator"),
        );
        self.report(error.with_help(help), operator.span);
    }

    fn head_number(&mut self, major: u8, number: &Type) {
        let TypeKind::Value(Value::Integer(value)) = &number.kind else {
            return;
        };
        let is_above = |greatest: u64| *value > BigInt::from(greatest);
        let diagnostic = match major {
            6 if is_above(u64::MAX) => {
                Diagnostic::error("head-number", "a tag number has at most 64 bits")
            }
            7 if is_above(255) => Diagnostic::error("head-number", "a simple value is at most 255"),
            0..=5 if is_above(31) => Diagnostic::warning(
                "head-number",
                "additional information is at most 31, so this matches nothing",
            ),
            _ => return,
        };
        self.report(diagnostic, number.span);
    }
}
