//! Percent-decodes a part of a URI.

use normative_cbor::{Head, Major, Writer};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Component {
    UserInfo,
    Label,
    Segment,
    Parameter,
    Fragment,
}

impl Component {
    /// Whether a reserved character may stand here as itself, so that encoding it means something.
    fn allows(self, byte: u8) -> bool {
        match byte {
            b'&' => self != Self::Parameter,
            b'!' | b'$' | b'\'' | b'(' | b')' | b'*' | b'+' | b',' | b';' | b'=' => true,
            b':' => self != Self::Label,
            b'@' => !matches!(self, Self::UserInfo | Self::Label),
            b'/' | b'?' => matches!(self, Self::Parameter | Self::Fragment),
            _ => false,
        }
    }
}

/// Writes one text string or, where bytes must stay percent-encoded, an array in which text and
/// those bytes alternate.
pub(super) fn write(encoded: &str, component: Component, out: &mut Writer) {
    let mut runs = Runs(Vec::new());
    let (mut text, mut rest) = (Vec::new(), encoded);
    while let Some((plain, escaped)) = rest.split_once('%') {
        let byte =
            u8::from_str_radix(&escaped[..2], 16).expect("the grammar asks for two hex digits");
        text.extend_from_slice(plain.as_bytes());
        if component.allows(byte) {
            runs.push_text(&std::mem::take(&mut text));
            runs.push(Major::Bytes, &[byte]);
        } else {
            text.push(if component == Component::Label {
                byte.to_ascii_lowercase()
            } else {
                byte
            });
        }
        rest = &escaped[2..];
    }
    runs.push_text(&[&text, rest.as_bytes()].concat());
    match runs.0.as_slice() {
        [] => out.text(""),
        [(Major::Text, _)] => {}
        several => out.array(several.len() as u64),
    }
    for (major, content) in runs.0 {
        out.head(Head::new(major, content.len() as u64));
        out.raw(&content);
    }
}

struct Runs(Vec<(Major, Vec<u8>)>);

impl Runs {
    fn push_text(&mut self, bytes: &[u8]) {
        for chunk in bytes.utf8_chunks() {
            self.push(Major::Text, chunk.valid().as_bytes());
            self.push(Major::Bytes, chunk.invalid());
        }
    }

    fn push(&mut self, major: Major, content: &[u8]) {
        match self.0.last_mut() {
            Some(last) if last.0 == major => last.1.extend_from_slice(content),
            _ if content.is_empty() => {}
            _ => self.0.push((major, content.to_vec())),
        }
    }
}
