//! The items of a CBOR sequence as text. That can be a hundred times their size, so it is made
//! only as it is written.

use std::fmt;

use normative_cbor::{Options, Sequence, hex};
use normative_edn::Printer;

pub(super) struct Listing {
    /// A sequence that `options` have accepted.
    pub(super) bytes: Vec<u8>,
    pub(super) options: Options,
    pub(super) style: Style,
}

#[derive(Clone, Copy)]
pub(super) enum Style {
    Notation(Printer),
    Dump { ascii: bool },
}

impl fmt::Display for Listing {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let separator = match self.style {
            Style::Notation(_) => ",\n",
            Style::Dump { .. } => "\n",
        };
        for (index, document) in Sequence::new(&self.bytes, &self.options)
            .flatten()
            .enumerate()
        {
            if index > 0 {
                out.write_str(separator)?;
            }
            match self.style {
                Style::Notation(printer) => printer.display(document.root()).fmt(out)?,
                Style::Dump { ascii } => hex::annotate(document.root()).ascii(ascii).fmt(out)?,
            }
        }
        Ok(())
    }
}
