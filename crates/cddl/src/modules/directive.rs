//! Reads `;# import` and `;# include` from the comments of a text.

use std::sync::LazyLock;

use normative_abnf::{Diagnostic, MatchError, Matcher, Node, Source, Span, suggest};

use crate::parse::built_in;
use crate::syntax::{Comment, Name};

const VERBS: [&str; 2] = ["import", "include"];

static DIRECTIVE: LazyLock<Matcher> = LazyLock::new(|| {
    let grammar = built_in(include_str!("directive.abnf"), include_str!("names.abnf"));
    let matcher = grammar
        .matcher("directive")
        .keep(["id-or-all", "filename", "id"]);
    matcher.build().expect("the built-in grammar is complete")
});

#[derive(Debug)]
pub(super) struct Directive {
    pub(super) source: Source,
    pub(super) is_import: bool,
    /// The names before `from`, `*` included.
    pub(super) selected: Vec<Name>,
    pub(super) module: Name,
    /// The name after `as` with a dot, or nothing.
    pub(super) prefix: String,
}

/// Whether the comment at `span` is where a directive must be.
pub(crate) fn starts_line(text: &str, span: Span) -> bool {
    span.start == 0 || text.as_bytes().get(span.start - 1) == Some(&b'\n')
}

/// `None` for an ordinary comment, which may be a banner such as `;####`.
pub(super) fn read(source: &Source, comment: &Comment) -> Option<Result<Directive, Diagnostic>> {
    let verb = comment
        .text
        .strip_prefix(";#")?
        .split_ascii_whitespace()
        .next()?;
    let ignored = |reason: String| {
        let warning =
            Diagnostic::warning("ignored-directive", "this is a comment, not a directive");
        Some(Err(warning.at(source, comment.span, "").with_help(reason)))
    };
    if !VERBS.contains(&verb) {
        return ignored(format!(
            "did you mean `;# {}`?",
            suggest::closest(verb, VERBS)?
        ));
    }
    if !starts_line(source.text(), comment.span) {
        return ignored("a directive starts in the first column".to_owned());
    }
    let line = format!("{}\n", comment.text);
    let place = |span: Span| {
        Span::new(
            comment.span.start + span.start,
            comment.span.start + span.end,
        )
    };
    let name = |node: Node<'_, '_>| Name {
        text: node.text().into(),
        span: place(node.span()),
    };
    Some(match DIRECTIVE.parse(line.as_str()) {
        Ok(tree) => Ok(Directive {
            source: source.clone(),
            is_import: verb == "import",
            selected: tree
                .root()
                .children()
                .filter(|node| node.name() == "id-or-all")
                .map(name)
                .collect(),
            module: name(tree.root().child("filename")?),
            prefix: tree
                .root()
                .child("id")
                .map_or_else(String::new, |id| format!("{}.", id.text())),
        }),
        Err(error) => {
            let offset = if let MatchError::Mismatch(mismatch) = &error {
                mismatch.offset()
            } else {
                0
            };
            Err(
                Diagnostic::error("directive", format!("this `{verb}` directive is malformed"))
                    .at(source, place(Span::at(offset.min(comment.text.len()))), "")
                    .with_help(format!(
                        "the form is `;# {verb} [name, name from] module [as prefix]`"
                    ))
                    .with_note("a module is named by a file name without quotes or folders"),
            )
        }
    })
}
