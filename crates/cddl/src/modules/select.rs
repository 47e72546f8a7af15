//! Decides which rules the directives of one module bring in.

use normative_abnf::{Diagnostic, Source, Span, suggest};
use rustc_hash::{FxHashMap, FxHashSet};

use super::library::Import;
use crate::check::is_prelude;
use crate::syntax::{Assign, Name, Rule, Text};
use crate::{Parser, Part};

pub(super) struct Selection<'a> {
    imports: &'a [Import],
    /// The module's own statements, then those brought in.
    pub(super) parts: Vec<Part>,
    pub(super) errors: Vec<Diagnostic>,
    /// How many more rules may be brought in; `None` past the limit.
    pub(super) room: Option<usize>,
    /// The rules that have been copied, by import and index.
    copied: FxHashSet<(usize, usize)>,
    /// The rules whose references have been followed, likewise.
    followed: FxHashSet<(usize, usize)>,
    /// The statements present, so that one that arrives by two ways counts once.
    present: FxHashSet<(String, Span, Text)>,
    /// The names that have an `=` statement.
    defined: FxHashSet<Text>,
}

impl<'a> Selection<'a> {
    pub(super) fn new(own: Vec<Part>, imports: &'a [Import], room: usize) -> Self {
        let mut selection = Self {
            imports,
            parts: Vec::new(),
            errors: Vec::new(),
            room: Some(room),
            copied: FxHashSet::default(),
            followed: FxHashSet::default(),
            present: FxHashSet::default(),
            defined: FxHashSet::default(),
        };
        own.into_iter().for_each(|part| selection.add(part));
        selection
    }

    pub(super) fn run(mut self) -> Self {
        for (which, import) in self.imports.iter().enumerate() {
            let directive = &import.directive;
            let takes_all = directive.selected.is_empty() && !directive.is_import
                || directive.selected.iter().any(|name| name.text == "*");
            if takes_all {
                (0..import.library.0.len()).for_each(|index| self.copy(which, index));
            }
            for name in directive.selected.iter().filter(|name| name.text != "*") {
                self.select(which, name);
            }
        }
        self.import_what_is_used();
        self.define_before_extending();
        self
    }

    fn add(&mut self, part: Part) {
        let name = &part.rule.name.text;
        if self
            .present
            .insert((part.source.name().to_owned(), part.rule.span, name.clone()))
        {
            if part.rule.assign == Assign::Define {
                self.defined.insert(name.clone());
            }
            self.parts.push(part);
        }
    }

    fn copy(&mut self, which: usize, index: usize) {
        if self.room.is_some() && self.copied.insert((which, index)) {
            for part in self.imports[which].copy(index) {
                self.room = self.room.and_then(|room| room.checked_sub(1));
                self.add(part);
            }
        }
    }

    /// Copies a rule and all that it needs from the same module.
    fn copy_with_references(&mut self, which: usize, index: usize) {
        let rules = &self.imports[which].library.0;
        let mut pending = vec![index];
        while let Some(index) = pending.pop() {
            if self.followed.insert((which, index)) {
                self.copy(which, index);
                let used = rules[index].iter().flat_map(|part| free_names(&part.rule));
                let start = pending.len();
                pending.extend(used.filter_map(|name| rules.get_index_of(name)));
                pending[start..].reverse();
            }
        }
    }

    fn select(&mut self, which: usize, name: &Name) {
        let import = &self.imports[which];
        let (directive, rules) = (&import.directive, &import.library.0);
        let prefixed = import.find(&name.text);
        let Some(index) = prefixed.or_else(|| rules.get_index_of(&name.text)) else {
            let own = name
                .text
                .strip_prefix(&directive.prefix)
                .unwrap_or(&name.text);
            let similar = suggest::closest(own, rules.keys().map(Text::as_str));
            let message = format!("the module `{}` has no rule `{own}`", directive.module.text);
            let error =
                Diagnostic::error("missing-rule", message).at(&directive.source, name.span, "");
            return self
                .errors
                .push(error.with_optional_help(similar.map(|it| format!("did you mean `{it}`?"))));
        };
        if prefixed.is_none() {
            alias(import, name, &rules[index][0].rule)
                .into_iter()
                .for_each(|part| self.add(part));
        }
        if directive.is_import {
            self.copy_with_references(which, index)
        } else {
            self.copy(which, index)
        }
    }

    /// A plain `import` supplies the names that are used or extended, and not defined.
    fn import_what_is_used(&mut self) {
        let imports = self.imports.iter().enumerate();
        let open: Vec<_> = imports
            .filter(|(_, it)| it.directive.is_import && it.directive.selected.is_empty())
            .collect();
        let mut next = 0;
        while let Some(Part { rule, .. }) = self.parts.get(next).filter(|_| !open.is_empty()) {
            let names = std::iter::once(rule.name.text.as_str()).chain(free_names(rule));
            let wanted = names.filter(|name| !self.defined.contains(*name) && !is_prelude(name));
            let found: Vec<(usize, usize)> = wanted
                .flat_map(|name| {
                    open.iter()
                        .filter_map(move |(which, import)| Some((*which, import.find(name)?)))
                })
                .collect();
            found
                .into_iter()
                .for_each(|(which, index)| self.copy_with_references(which, index));
            next += 1;
        }
    }

    /// A module may extend a rule that it brings in, wherever its directive stands.
    fn define_before_extending(&mut self) {
        let mut first = FxHashMap::<Text, (usize, Source, Assign)>::default();
        let mut position = 0..;
        self.parts.sort_by_cached_key(|Part { source, rule }| {
            let position = position.next().unwrap_or_default();
            let (start, file, assign) = first
                .entry(rule.name.text.clone())
                .or_insert_with(|| (position, source.clone(), rule.assign));
            let is_late =
                rule.assign == Assign::Define && *assign != Assign::Define && file != source;
            if is_late {
                (*start, false)
            } else {
                (position, true)
            }
        });
    }
}

/// The names that a rule uses, other than its parameters.
fn free_names(rule: &Rule) -> Vec<&str> {
    let mut names = Vec::new();
    rule.body
        .references(|reference| names.push(reference.name.text.as_str()));
    names.retain(|name| {
        rule.parameters
            .iter()
            .all(|parameter| parameter.text != *name)
    });
    names
}

/// The rule `name = prefix.name`, whose messages point at the directive.
fn alias(import: &Import, name: &Name, target: &Rule) -> Option<Part> {
    let parameters: Vec<String> = (1..=target.parameters.len())
        .map(|number| format!("t{number}"))
        .collect();
    let parameters = if parameters.is_empty() {
        String::new()
    } else {
        format!("<{}>", parameters.join(", "))
    };
    let text = format!("x{parameters} = y{parameters}");
    let anchors = (0..text.len())
        .map(|offset| (offset, name.span.start))
        .collect();
    let source = Source::excerpt(&import.directive.source, text, anchors);
    // The names go in afterwards, as they need not be ones that the standard grammar allows.
    let mut rule = Parser::new().parse(&source).ok()?.document.rules.pop()?;
    rule.name.text.clone_from(&name.text);
    rule.body.rename(&mut |used| {
        if used == "y" {
            *used = format!("{}{}", import.directive.prefix, name.text).into();
        }
    });
    Some(Part { source, rule })
}
