//! Numbers and simple values.

use normative_abnf::{Diagnostic, Span};
use normative_cbor::{ErrorKind, Major, Width};

use super::indicator::Indicator;
use super::number::{self, Integer};
use super::{Node, Step, Stop, Walk};
use crate::Error;

impl<'a> Walk<'a> {
    #[inline]
    pub(super) fn integer(
        &mut self,
        node: Node<'a>,
        radix: u32,
        indicator: Option<Indicator>,
    ) -> Step {
        let limit = self.encoder.options.max_digits;
        match (number::integer(node.text(), radix, limit), indicator) {
            (Some(Integer::Small(head)), _) => self.out.head(head),
            (
                Some(Integer::Big {
                    negative,
                    magnitude,
                }),
                None,
            ) => self.out.big_integer(negative, &magnitude.to_bytes_be()),
            (Some(Integer::Big { .. }), Some(indicator)) => {
                let error = self.error(
                    "indicator",
                    "an integer beyond 64 bits takes no encoding indicator",
                    indicator.span,
                );
                return Err(error
                    .with_help("write the bignum as a tag, as in 2_3(h'010000000000000000'_1)")
                    .into());
            }
            (None, _) => {
                let message = ErrorKind::TooManyDigits { limit }.to_string();
                return Err(Stop::Fault(Error::limit(
                    self.error("limit", message, node.span()),
                    "--max-digits",
                )));
            }
        }
        Ok(())
    }

    #[inline]
    pub(super) fn float(&mut self, node: Node<'a>, value: Option<f64>, width: Width) -> Step {
        let value = value.ok_or_else(|| self.overflow(node.span(), width))?;
        self.out.float(value);
        Ok(())
    }

    pub(super) fn overflow(&self, span: Span, width: Width) -> Diagnostic {
        let bits = if matches!(width, Width::Two | Width::Four) {
            width.bytes() * 8
        } else {
            64
        };
        self.error(
            "float-range",
            format!("this number is too large for a {bits}-bit float"),
            span,
        )
    }

    pub(super) fn non_finite(&mut self, node: Node<'a>) {
        self.out.float(match node.text() {
            "NaN" => f64::from_bits(0x7ff8 << 48),
            "Infinity" => f64::INFINITY,
            _ => f64::NEG_INFINITY,
        });
    }

    #[inline]
    pub(super) fn simple(&mut self, node: Node<'a>) -> Step {
        let value = match node.text() {
            "false" => 20,
            "true" => 21,
            "null" => 22,
            "undefined" => 23,
            _ => self.numbered_simple(node)?,
        };
        self.out.simple(value);
        Ok(())
    }

    fn numbered_simple(&mut self, node: Node<'a>) -> Step<u8> {
        let start = self.out.position();
        let number = match self.parts(node).next() {
            Some(argument) => {
                self.nested(node, |walk| walk.item(argument))?;
                let head = self.head_at(start);
                self.truncate(start);
                Some(head.argument).filter(|_| head.major == Major::Unsigned)
            }
            None => self
                .marks(node)
                .trim_matches(|mark: char| !mark.is_ascii_digit())
                .parse()
                .ok(),
        };
        match number {
            Some(number @ (0..24 | 32..256)) => Ok(number as u8),
            _ => Err(self
                .error(
                    "simple-range",
                    "a simple value is an integer from 0 to 23 or from 32 to 255",
                    node.span(),
                )
                .into()),
        }
    }
}
