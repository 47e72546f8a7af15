//! Tells a document from a plain grammar, and one kind of document from another.

use normative_abnf::Source;

use super::{head, mapped, markdown, text};

/// A kind of document.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DocumentKind {
    /// Plain text, such as an RFC or an Internet-Draft, with or without pages.
    Text,
    /// RFCXML, version 2 or 3.
    Xml,
    /// Markdown: kramdown-rfc, mmark or GitHub's.
    Markdown,
    /// A web page. Rules are not extracted from one, because its markup may cut them in two.
    Html,
}

impl DocumentKind {
    /// Judges by the content and the name. `None` means a plain grammar, which may be a faulty one:
    /// its mistakes should be reported, not skipped.
    pub fn detect(source: &Source) -> Option<Self> {
        let content = source.text().trim_start_matches('\u{FEFF}').trim_start();
        let extension = source
            .name()
            .rsplit_once('.')
            .map(|(_, extension)| extension.to_ascii_lowercase());
        let named = |extensions: &[&str]| {
            extension
                .as_deref()
                .is_some_and(|own| extensions.contains(&own))
        };
        let starts = |prefixes: &[&str]| {
            prefixes.iter().any(|prefix| {
                content
                    .get(..prefix.len())
                    .is_some_and(|own| own.eq_ignore_ascii_case(prefix))
            })
        };
        let mut lines = mapped::lines(content).map(|(_, line)| line.trim());
        let first = lines.clone().next()?;
        if named(&["md", "mkd", "mkdn", "mdown", "markdown"]) {
            Some(Self::Markdown)
        } else if named(&["html", "htm"]) || starts(&["<!doctype html", "<html", "<pre"]) {
            Some(Self::Html)
        } else if starts(&["<?", "<!doctype", "<rfc"])
            || (starts(&["<!--"]) && content.contains("<rfc"))
            || (named(&["xml"]) && starts(&["<"]))
        {
            Some(Self::Xml)
        } else if lines
            .clone()
            .any(|line| !line.starts_with(';') && text::is_footer(line))
        {
            Some(Self::Text)
        } else if named(&["abnf", "bnf"])
            || first.starts_with(';')
            || head::is_name(first)
                && lines
                    .clone()
                    .nth(1)
                    .is_some_and(|next| next.starts_with('='))
            || head::find(first).is_some_and(|head| head.name.start == 0)
        {
            None
        } else if lines.any(|line| {
            markdown::is_fence(line)
                && (line.starts_with('`') || line.contains(char::is_alphabetic) || !named(&["txt"]))
        }) {
            Some(Self::Markdown)
        } else {
            Some(Self::Text)
        }
    }
}
