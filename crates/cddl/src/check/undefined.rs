//! Names that are used and not defined.

use indexmap::{IndexMap, IndexSet};
use normative_abnf::{Diagnostic, Span, suggest};
use rustc_hash::FxHashSet;

use super::{Names, Target};
use crate::error::counted;
use crate::model::Definitions;
use crate::syntax::Text;
use crate::{Control, Part};

/// Each search for a similar name reads all names. After this many comparisons, advice stops.
const MAX_COMPARISONS: usize = 500_000;

/// What other languages call the types that CDDL has.
const FOREIGN_NAMES: &[(&[&str], &str)] = &[
    (&["string", "str"], "tstr"),
    (&["boolean"], "bool"),
    (&["binary", "blob", "bytestring"], "bstr"),
    (&["double", "f64"], "float64"),
    (&["f32"], "float32"),
    (&["none", "void"], "nil"),
    (&["u8", "uint8", "byte"], "uint .size 1"),
    (&["u16", "uint16"], "uint .size 2"),
    (&["u32", "uint32"], "uint .size 4"),
    (&["u64", "uint64"], "uint"),
    (&["i8", "int8"], "-128..127"),
    (&["i16", "int16"], "-32768..32767"),
    (&["i32", "int32"], "-2147483648..2147483647"),
    (&["i64", "int64", "long"], "int"),
    (&["array", "list"], "[* any]"),
    (&["map", "object", "dict"], "{* any => any}"),
];

struct Use<'a> {
    part: &'a Part,
    span: Span,
    count: usize,
}

/// Reports each undefined name once, and returns the sockets that nothing plugs.
pub(super) fn check(
    definitions: &Definitions,
    unread: &FxHashSet<String>,
    diagnostics: &mut Vec<Diagnostic>,
) -> IndexSet<Text> {
    let names = Names {
        definitions,
        unread,
    };
    let (mut sockets, mut undefined) = (IndexSet::new(), IndexMap::new());
    for (_, part) in names.own_parts() {
        part.rule.body.references(|reference| {
            let name = &reference.name;
            if !matches!(names.resolve(reference, &part.rule), Target::Unknown)
                || unread.contains(name.text.as_str())
            {
                return;
            }
            if name.text.starts_with('$') {
                sockets.insert(name.text.clone());
            } else {
                undefined
                    .entry(&name.text)
                    .or_insert(Use {
                        part,
                        span: name.span,
                        count: 0,
                    })
                    .count += 1;
            }
        });
    }
    for (index, (name, first)) in undefined.into_iter().enumerate() {
        let label = if first.count > 1 {
            format!("the first of {}", counted(first.count, "use"))
        } else {
            String::new()
        };
        let help = (index * definitions.len() < MAX_COMPARISONS)
            .then(|| advice(name, &first, names))
            .flatten();
        let error = Diagnostic::error("undefined-name", format!("`{name}` is not defined"));
        diagnostics.push(
            error
                .at(&first.part.source, first.span, label)
                .with_optional_help(help),
        );
    }
    sockets
}

fn advice(name: &str, first: &Use<'_>, names: Names<'_>) -> Option<String> {
    let (text, span) = (first.part.source.text(), first.span);
    let (before, after) = (
        text.get(..span.start).unwrap_or_default(),
        text.get(span.end..).unwrap_or_default(),
    );
    if let Some((low, high)) = name.split_once("..") {
        let (dots, high) = high
            .strip_prefix('.')
            .map_or(("..", high), |high| ("...", high));
        return Some(format!(
            "a name may hold dots, so a range needs spaces: `{low} {dots} {high}`"
        ));
    }
    if let Some((target, operator)) = name
        .rsplit_once('.')
        .filter(|it| Control::from_name(it.1).is_some())
    {
        return Some(format!(
            "a name may hold dots, so put a space before the operator: `{target} .{operator}`"
        ));
    }
    if after.starts_with('\'') || after.starts_with('"') && ["h", "b64"].contains(&name) {
        return Some("a byte string is written `'text'`, `h'0A'` or `b64'Cg'`".to_owned());
    }
    if name.starts_with('_') && before.ends_with(|it: char| it.is_ascii_digit()) {
        return Some("a number has no digit separators".to_owned());
    }
    if is_in_foreign_comment(before, after) {
        return Some("if this is meant as a comment, start it with `;`".to_owned());
    }
    let parameters = first
        .part
        .rule
        .parameters
        .iter()
        .map(|parameter| parameter.text.as_str());
    let known = parameters.chain(
        names
            .definitions
            .keys()
            .map(Text::as_str)
            .chain(names.unread.iter().map(String::as_str)),
    );
    let folded = name.to_ascii_lowercase();
    if let Some((_, own)) = FOREIGN_NAMES
        .iter()
        .find(|(foreign, _)| foreign.contains(&folded.as_str()))
    {
        let same = known.clone().find(|it| it.eq_ignore_ascii_case(name));
        return Some(format!("did you mean `{}`?", same.unwrap_or(own)));
    }
    let is_namespaced = |known: &&str| {
        known
            .strip_suffix(name)
            .is_some_and(|it| it.ends_with(['.', '$']))
    };
    if let Some(similar) =
        suggest::closest(name, known.clone()).or_else(|| known.clone().find(is_namespaced))
    {
        return Some(format!("did you mean `{similar}`?"));
    }
    let is_key = after.trim_start().starts_with("=>");
    is_key.then(|| {
        format!(
            "before `=>`, a name is a type; for the text key, write `{name}:` or `\"{name}\" =>`"
        )
    })
}

/// Inside brackets, `// some words` and `# some words` are good syntax.
fn is_in_foreign_comment(before: &str, after: &str) -> bool {
    let line = before.rsplit('\n').next().unwrap_or_default();
    let start = line.rsplit_once("// ").or_else(|| line.rsplit_once("# "));
    start.is_some_and(|(_, words)| {
        let others = format!("{words}{}", after.lines().next().unwrap_or_default());
        !others.trim().is_empty() && others.chars().all(|it| it.is_alphanumeric() || it == ' ')
    })
}
