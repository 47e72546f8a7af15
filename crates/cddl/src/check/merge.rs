//! Gathers the statements about each name into one definition.

use std::sync::LazyLock;

use indexmap::IndexMap;
use normative_abnf::{Diagnostic, Source};
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::error::counted;
use crate::model::Definitions;
use crate::syntax::{Assign, Text};
use crate::{Definition, Kind, Parser, Part};

static PRELUDE: LazyLock<IndexMap<Text, Part, FxBuildHasher>> = LazyLock::new(|| {
    let source = Source::new("<prelude>", include_str!("prelude.cddl"));
    let parsed = Parser::new()
        .parse(&source)
        .expect("the prelude is well-formed");
    let rules = parsed.document.rules.into_iter();
    rules
        .map(|rule| {
            (
                rule.name.text.clone(),
                Part {
                    source: source.clone(),
                    rule,
                },
            )
        })
        .collect()
});

pub(crate) fn is_prelude(name: &str) -> bool {
    PRELUDE.contains_key(name)
}

pub(super) fn merge(parts: Vec<Part>, diagnostics: &mut Vec<Diagnostic>) -> Definitions {
    let mut definitions = Definitions::default();
    definitions.reserve(parts.len() + PRELUDE.len());
    let mut disputed = FxHashSet::default();
    for part in parts {
        diagnostics.extend(repeated_parameter(&part));
        let name = &part.rule.name.text;
        let definition = definitions
            .entry(name.clone())
            .or_insert_with(|| start(name));
        // One error for each name: each comparison reads the whole of the first rule.
        if !disputed.contains(name)
            && let Err(error) = add(definition, part)
        {
            disputed.insert(definition.name.clone());
            diagnostics.push(error);
        }
    }
    for name in PRELUDE.keys() {
        definitions
            .entry(name.clone())
            .or_insert_with(|| start(name));
    }
    definitions
}

/// The kind is settled later.
fn start(name: &str) -> Definition {
    let mut parts = Vec::with_capacity(1);
    parts.extend(PRELUDE.get(name).cloned());
    Definition {
        name: name.into(),
        kind: Kind::Type,
        prelude: !parts.is_empty(),
        parts,
    }
}

fn add(definition: &mut Definition, part: Part) -> Result<(), Diagnostic> {
    if let Some(first) = definition.parts.first() {
        if part.rule.assign == Assign::Define {
            return if first.rule.says_the_same(&part.rule) {
                Ok(())
            } else {
                Err(redefined(first, &part))
            };
        }
        if first.rule.parameters.len() != part.rule.parameters.len() {
            return Err(other_arity(first, &part));
        }
    }
    definition.prelude = false;
    definition.parts.push(part);
    Ok(())
}

fn redefined(first: &Part, second: &Part) -> Diagnostic {
    let name = &second.rule.name.text;
    let (message, label, help) = if is_prelude(name) {
        (
            "is a name of the prelude",
            "the prelude's definition",
            "choose another name".to_owned(),
        )
    } else if first.rule.assign != Assign::Define {
        (
            "is defined after it was extended",
            "extended here",
            "put the `=` rule before its extensions".to_owned(),
        )
    } else {
        let operator = if second.rule.body.as_type().is_some() {
            "/="
        } else {
            "//="
        };
        let help =
            format!("to add an alternative, write `{name} {operator} ...`; otherwise rename one");
        ("is defined twice, differently", "first defined here", help)
    };
    Diagnostic::error("redefinition", format!("`{name}` {message}"))
        .at(&second.source, second.rule.name.span, "")
        .also(&first.source, first.rule.name.span, label)
        .with_help(help)
}

fn other_arity(first: &Part, second: &Part) -> Diagnostic {
    let parameters = |part: &Part| counted(part.rule.parameters.len(), "parameter");
    let message = format!(
        "`{}` is extended with a different number of parameters",
        second.rule.name.text
    );
    Diagnostic::error("arity", message)
        .at(&second.source, second.rule.name.span, parameters(second))
        .also(&first.source, first.rule.name.span, parameters(first))
}

fn repeated_parameter(part: &Part) -> Option<Diagnostic> {
    let mut seen = FxHashSet::default();
    let repeated = part
        .rule
        .parameters
        .iter()
        .find(|parameter| !seen.insert(&parameter.text))?;
    let error = Diagnostic::error(
        "repeated-parameter",
        format!("two parameters are named `{}`", repeated.text),
    );
    Some(error.at(&part.source, repeated.span, ""))
}
