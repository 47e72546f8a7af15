//! Tells a document from a plain grammar, and one kind of document from another.

use normative_abnf::Source;

use super::{head, markdown, text};
use crate::lines::lines;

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
            .map_or("", |(_, extension)| extension);
        let named = |extensions: &[&str]| extensions.contains(&&*extension.to_ascii_lowercase());
        let opening = content
            .chars()
            .take(20)
            .collect::<String>()
            .to_ascii_lowercase();
        let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| opening.starts_with(prefix));
        let has_line =
            |test: &dyn Fn(&str) -> bool| lines(content).any(|(_, line)| test(line.trim()));
        // Plain text also draws lines with tildes.
        let is_fence =
            |line: &str| markdown::is_fence(line) && !(named(&["txt"]) && line.ends_with('~'));
        if named(&["md", "mkd", "mkdn", "mdown", "markdown"]) {
            Some(Self::Markdown)
        } else if named(&["html", "htm"]) || starts(&["<!doctype html", "<html", "<pre"]) {
            Some(Self::Html)
        } else if starts(&["<?", "<!doctype", "<rfc"])
            || (starts(&["<"]) && (named(&["xml"]) || content.contains("</rfc>")))
        {
            Some(Self::Xml)
        } else if has_line(&text::is_footer) {
            Some(Self::Text)
        } else if named(&["abnf", "bnf"]) || starts_like_grammar(content) {
            None
        } else if has_line(&is_fence) {
            Some(Self::Markdown)
        } else {
            Some(Self::Text)
        }
    }
}

fn starts_like_grammar(content: &str) -> bool {
    let starts_with_rule = head::find(content).is_some_and(|head| head.name.start == 0);
    content.is_empty() || content.starts_with(';') || starts_with_rule
}
