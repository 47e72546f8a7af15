//! Strings that are joined from parts, some of which may be left out (tag 888).

use normative_cbor::{Document, Head, Item, Major, Options, View, Writer};

const ELLIPSIS_TAG: u64 = 888;
const NULL: u8 = 22;

pub(crate) fn write_ellipsis(out: &mut Writer) {
    out.tag(ELLIPSIS_TAG);
    out.null();
}

/// Runs of string content, alternating with ellipses (`None`).
#[derive(Default)]
pub(crate) struct Fragments {
    /// Whether the first string was a text string, which makes them all text.
    text: Option<bool>,
    runs: Vec<Option<Vec<u8>>>,
}

impl Fragments {
    pub(super) fn push_bytes(&mut self, content: &[u8]) {
        self.text.get_or_insert(false);
        match self.runs.last_mut() {
            Some(Some(run)) => run.extend_from_slice(content),
            _ => self.runs.push(Some(content.to_vec())),
        }
    }

    pub(super) fn push_ellipsis(&mut self) {
        if self.runs.last() != Some(&None) {
            self.runs.push(None);
        }
    }

    /// Adds an encoded string, ellipsis, or string with ellipses.
    pub(crate) fn join(&mut self, encoded: &[u8]) -> Result<(), &'static str> {
        let document = Document::parse_with(encoded, &Options::default().allow_invalid(true));
        let item = document.as_ref().map_err(|_| NOT_A_STRING)?.root();
        if let View::Tag(ELLIPSIS_TAG, content) = item.view()
            && let View::Array(mut parts) = content.view()
        {
            return parts.try_for_each(|part| self.join_part(part));
        }
        self.join_part(item)
    }

    fn join_part(&mut self, item: Item<'_>) -> Result<(), &'static str> {
        match item.view() {
            View::Text(_) if !*self.text.get_or_insert(true) => {
                return Err(
                    "a text string cannot be joined to a string that starts as a byte string",
                );
            }
            View::Text(string) | View::Bytes(string) => self.push_bytes(&string.bytes()),
            View::Tag(ELLIPSIS_TAG, content) if matches!(content.view(), View::Simple(NULL)) => {
                self.push_ellipsis()
            }
            _ => return Err(NOT_A_STRING),
        }
        Ok(())
    }

    pub(crate) fn is_valid(&self) -> bool {
        self.text != Some(true)
            || self
                .runs
                .iter()
                .flatten()
                .all(|run| str::from_utf8(run).is_ok())
    }

    pub(crate) fn write(&self, out: &mut Writer) {
        let major = if self.text == Some(true) {
            Major::Text
        } else {
            Major::Bytes
        };
        if self.runs.len() > 1 {
            out.tag(ELLIPSIS_TAG);
            out.array(self.runs.len() as u64);
        }
        for run in &self.runs {
            match run {
                Some(content) => {
                    out.head(Head::new(major, content.len() as u64));
                    out.raw(content);
                }
                None => write_ellipsis(out),
            }
        }
    }
}

const NOT_A_STRING: &str =
    "only strings can be joined with `+`, and this literal does not give one";
