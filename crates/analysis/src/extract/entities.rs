//! XML's entity references. Only those that the document itself spells out are expanded.

use normative_abnf::Diagnostic;
use rustc_hash::FxHashMap;

use super::budget::Budget;

#[derive(Default)]
pub(super) struct Entities<'a>(FxHashMap<&'a str, &'a str>);

impl<'a> Entities<'a> {
    /// Reads the internal entities of a document type declaration.
    pub(super) fn declared_in(doctype: &'a str) -> Self {
        let mut entities = FxHashMap::default();
        for declaration in doctype.split("<!ENTITY").skip(1) {
            let Some((name, rest)) = declaration.trim_start().split_once(char::is_whitespace)
            else {
                continue;
            };
            let rest = rest.trim_start();
            if let Some((value, _)) = rest
                .strip_prefix(['"', '\''])
                .and_then(|value| value.split_once(&rest[..1]))
            {
                entities.entry(name).or_insert(value);
            }
        }
        Self(entities)
    }

    /// A character reference, or an entity of XML or of the RFC 2629 DTD, given with `&` and `;`.
    pub(super) fn standard(reference: &str) -> Option<String> {
        let text = match reference.trim_matches(['&', ';']) {
            "nbsp" => " ",
            "nbhy" => "-",
            "zwsp" | "wj" | "shy" => "",
            "ndash" => "–",
            "mdash" => "—",
            "hellip" => "…",
            "ldquo" => "“",
            "rdquo" => "”",
            "sect" => "§",
            _ => return quick_xml::escape::unescape(reference).ok().map(Into::into),
        };
        Some(text.to_owned())
    }

    /// Gives `None` if `reference` leads to an entity that is undefined or external.
    pub(super) fn expand(
        &self,
        reference: &str,
        budget: &mut Budget,
    ) -> Result<Option<String>, Diagnostic> {
        let mut out = String::new();
        let mut pending = vec![reference];
        while let Some(text) = pending.pop() {
            let found = text
                .find('&')
                .and_then(|start| Some((start, start + text[start..].find(';')? + 1)));
            let Some((start, end)) = found else {
                out.push_str(text);
                continue;
            };
            out.push_str(&text[..start]);
            pending.push(&text[end..]);
            match (
                Self::standard(&text[start..end]),
                self.0.get(&text[start + 1..end - 1]),
            ) {
                (Some(standard), _) => out.push_str(&standard),
                (None, Some(value)) => {
                    budget.spend(value.len())?;
                    pending.push(value);
                }
                (None, None) => return Ok(None),
            }
        }
        Ok(Some(out))
    }
}
