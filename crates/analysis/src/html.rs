//! The frame that every generated page shares, and the escaping that keeps grammar text text.

use std::fmt::Write;

const STYLE: &str = include_str!("html.css");

/// Makes `text` safe as element content and as a quoted attribute value.
///
/// Characters that would be invisible or would reorder their neighbours are written as `\u{..}`.
pub(crate) fn escape(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' => out.push_str("&quot;"),
            '\'' => out.push_str("&#39;"),
            '\n' | '\t' => out.push(c),
            _ if c.is_control()
                || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}') =>
            {
                let _ = write!(out, "{}", c.escape_unicode());
            }
            _ => out.push(c),
        }
    }
    out
}

/// A whole page that loads nothing and runs nothing. `title` is text; `style` and `body` are markup.
pub(crate) fn page(title: &str, style: &str, body: &str) -> String {
    let (title, railroad) = (escape(title), crate::diagram::STYLE);
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{title}</title>
<style>
{STYLE}{railroad}{style}</style>
</head>
<body>
{body}</body>
</html>
"#
    )
}
