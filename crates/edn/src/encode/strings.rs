//! Strings made of parts: `+`, ellipses, chunks and embedded CBOR.

use normative_cbor::{Head, Major, Width};

use super::{Node, Part, Step, Walk};
use crate::extensions::elision::{Fragments, write_ellipsis};

pub(super) const ELLIPSIS: &str =
    "an ellipsis stands for data that was left out, so it has no encoding";

impl<'a> Walk<'a> {
    #[inline]
    pub(super) fn joined(&mut self, node: Node<'a>) -> Step {
        let mut parts = self.parts(node);
        match (parts.next(), parts.next()) {
            (Some(only), None) => self.item(only),
            _ => self.concatenation(node),
        }
    }

    /// An indicator after the last part applies to the whole string.
    fn concatenation(&mut self, node: Node<'a>) -> Step {
        let (start, mut fragments) = (self.out.position(), Fragments::default());
        let mut last_indicator = None;
        for part in self.parts(node) {
            if let Some(early) = std::mem::replace(&mut last_indicator, part.indicator) {
                let message = "the encoding indicator of a joined string goes after its last part";
                return Err(self.error("indicator", message, early.span()).into());
            }
            self.item(Part {
                indicator: None,
                ..part
            })?;
            let joined = fragments.join(&self.out.as_bytes()[start..]);
            joined.map_err(|message| self.error("concatenation", message, part.node.span()))?;
            self.truncate(start);
        }
        if !self.encoder.options.allow_invalid && !fragments.is_valid() {
            return Err(self
                .error(
                    "invalid-text",
                    "these parts make a text string that is not UTF-8",
                    node.span(),
                )
                .into());
        }
        fragments.write(&mut self.out);
        last_indicator.map_or(Ok(()), |indicator| {
            self.indicate(start, self.indicator(indicator)?)
        })
    }

    pub(super) fn ellipsis(&mut self, node: Node<'a>) -> Step {
        if !self.encoder.ellipsis {
            return Err(self.error("ellipsis", ELLIPSIS, node.span()).into());
        }
        write_ellipsis(&mut self.out);
        Ok(())
    }

    pub(super) fn chunks(&mut self, node: Node<'a>) -> Step {
        let (start, pending) = self.begin(node);
        let mut major = None;
        for chunk in self.parts(node) {
            let at = self.out.position();
            self.item(chunk)?;
            let head = self.head_at(at);
            let message = if !matches!(head.major, Major::Bytes | Major::Text)
                || head.width == Width::Indefinite
            {
                "a chunk must be a string of definite length".to_owned()
            } else if let Some(first) = major
                .replace(head.major)
                .filter(|&first| first != head.major)
            {
                format!(
                    "this chunk is a {}, but the first is a {}",
                    head.major.name(),
                    first.name()
                )
            } else {
                continue;
            };
            return Err(self.error("chunk", message, chunk.node.span()).into());
        }
        let major = major.ok_or_else(|| self.unexpected(node))?;
        self.end(start, pending, Head::indefinite(major));
        Ok(())
    }

    pub(super) fn embedded(&mut self, node: Node<'a>) -> Step {
        let (start, pending) = self.begin(node);
        self.parts(node)
            .try_for_each(|items| self.sequence(items.node))?;
        let length = self.out.position() - start - 1;
        self.end(start, pending, Head::new(Major::Bytes, length as u64));
        Ok(())
    }
}
