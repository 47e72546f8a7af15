//! `cri` and `CRI`: a URI or IRI reference as a Constrained Resource Identifier reference.

mod path;
mod text;

use std::sync::OnceLock;

use normative_abnf::Node;
use normative_cbor::{Head, Major, Writer};

use super::content::Content;
use super::{Call, Context, Expansion, ExtensionError, ip};
use path::Path;
use text::Component;

const CRI_TAG: u64 = 99;
const MAX_DISCARD: usize = 127;

static REFERENCE: Content = Content {
    rule: "app-string-cri",
    grammar: normative_grammars::EDN_CRI,
    // An IRI is read as the URI in which these characters are percent-encoded.
    additions: &["pct-encoded =/ %xA0-D7FF / %xE000-10FFFF\n"],
    keep: &[
        "scheme",
        "authority",
        "userinfo",
        "IPv4address",
        "IPv6address",
        "IPvFuture",
        "reg-name",
        "port",
        "path-abempty",
        "path-absolute",
        "path-noscheme",
        "path-rootless",
        "query",
        "fragment",
    ],
    form: "cri'...' holds a URI or IRI reference; write a space as %20 and a percent sign as %25",
    matcher: OnceLock::new(),
};

pub(super) fn expand(call: &Call<'_>, _: &mut Context, out: &mut Writer) -> Expansion {
    if call.is_tagged() {
        out.tag(CRI_TAG);
    }
    let text = call.text()?;
    let tree = REFERENCE.parse(&text)?;
    let root = tree.root();
    let (array, start) = (out.begin(), out.position());
    let path_node = root
        .children()
        .find(|node| node.name().starts_with("path-"));
    let path = Path::new(
        path_node.map_or("", Node::text),
        root.child("scheme").is_none(),
    );
    let ambiguous = path.rooted && path.segments.len() > 1 && path.segments[0].is_empty();
    if ambiguous && root.child("authority").is_none() || path.discard > MAX_DISCARD {
        return Err(ExtensionError::new("no CRI can express this path")
            .at(path_node.unwrap_or(root).span().range()));
    }
    let mut sections = Sections {
        out,
        count: 0,
        needed: (0, start),
    };
    sections.origin(root, &path)?;
    sections.local_part(root, &path);
    let (count, end) = sections.needed;
    out.truncate(end);
    out.end(array, Head::new(Major::Array, count));
    Ok(())
}

/// Writes the elements of the outer array, of which trailing default values must be left out.
struct Sections<'a> {
    out: &'a mut Writer,
    count: u64,
    /// The count and the position after the last section that is not a default.
    needed: (u64, usize),
}

impl Sections<'_> {
    fn finish(&mut self, needed: bool) {
        self.count += 1;
        if needed {
            self.needed = (self.count, self.out.position());
        }
    }

    /// The scheme and authority, or else how much of the base's path to discard.
    fn origin(&mut self, root: Node<'_, '_>, path: &Path<'_>) -> Expansion {
        let (scheme, authority) = (root.child("scheme"), root.child("authority"));
        match (scheme, authority) {
            (Some(scheme), _) => write_scheme(&scheme.text().to_ascii_lowercase(), self.out),
            (None, Some(_)) => self.out.null(),
            (None, None) if path.rooted => self.out.bool(true),
            (None, None) => self.out.integer(path.discard as i128),
        }
        self.finish(scheme.is_some() || !path.segments.is_empty());
        let rootless = !path.rooted && !path.segments.is_empty();
        match (scheme, authority) {
            (_, Some(authority)) => write_authority(authority, self.out)?,
            (Some(_), None) if rootless => self.out.bool(true),
            (Some(_), None) => self.out.null(),
            (None, None) => return Ok(()),
        }
        self.finish(authority.is_some() || rootless);
        Ok(())
    }

    fn local_part(&mut self, root: Node<'_, '_>, path: &Path<'_>) {
        let is_full = root.child("scheme").is_some();
        let query: Vec<_> = root
            .child("query")
            .into_iter()
            .flat_map(|query| query.text().split('&'))
            .collect();
        for (component, parts) in [
            (Component::Segment, &path.segments),
            (Component::Parameter, &query),
        ] {
            if parts.is_empty() && !is_full {
                self.out.null();
            } else {
                self.out.array(parts.len() as u64);
                parts
                    .iter()
                    .for_each(|part| text::write(part, component, self.out));
            }
            self.finish(!parts.is_empty());
        }
        if let Some(fragment) = root.child("fragment") {
            text::write(fragment.text(), Component::Fragment, self.out);
            self.finish(true);
        }
    }
}

fn write_scheme(name: &str, out: &mut Writer) {
    let mut rows = include_str!("schemes.txt").lines();
    match rows.find_map(|row| row.strip_prefix(name)?.strip_prefix(' ')?.parse().ok()) {
        Some(number) => out.head(Head::new(Major::Negative, number)),
        None => out.text(name),
    }
}

fn write_authority(authority: Node<'_, '_>, out: &mut Writer) -> Expansion {
    let (array, mut count) = (out.begin(), 0);
    for node in authority.children() {
        let (text, span) = (node.text(), node.span().range());
        match node.name() {
            "userinfo" => {
                out.bool(false);
                text::write(text, Component::UserInfo, out);
                count += 1;
            }
            "reg-name" => {
                let name = text.to_ascii_lowercase().replace("%2e", ".");
                for label in name.split('.').filter(|_| !name.is_empty()) {
                    text::write(label, Component::Label, out);
                    count += 1;
                }
                continue;
            }
            "port" => match text.parse::<u16>() {
                Ok(port) if port.to_string() == text => out.integer(port.into()),
                _ => {
                    return Err(ExtensionError::new(
                        "the port of a CRI is from 0 to 65535, without leading zeros",
                    )
                    .at(span));
                }
            },
            "IPvFuture" => {
                return Err(
                    ExtensionError::new("a CRI can hold only IPv4 and IPv6 addresses").at(span),
                );
            }
            _ => out.bytes(&ip::octets(node)?),
        }
        count += 1;
    }
    out.end(array, Head::new(Major::Array, count));
    Ok(())
}
