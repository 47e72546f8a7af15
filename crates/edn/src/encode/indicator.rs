//! Encoding indicators: `_`, `_i` and `_0` to `_3`.

use normative_abnf::Span;
use normative_cbor::{Head, Major, Width};

use super::{Node, Step, Walk, number};

#[derive(Clone, Copy)]
pub(super) struct Indicator {
    pub(super) width: Width,
    pub(super) span: Span,
}

impl<'a> Walk<'a> {
    pub(super) fn indicator(&self, node: Node<'a>) -> Step<Indicator> {
        let name = self.marks(node);
        let span = Span::new(node.span().start, node.span().start + name.len());
        let width = match name.as_str() {
            "_" => Width::Indefinite,
            "_i" => Width::Immediate,
            "_0" => Width::One,
            "_1" => Width::Two,
            "_2" => Width::Four,
            "_3" => Width::Eight,
            _ => {
                let help = if name.len() > 3
                    && name[1..]
                        .bytes()
                        .all(|byte| byte.is_ascii_digit() || byte == b'_')
                {
                    "digits cannot be grouped with `_`"
                } else {
                    "the indicators are `_i`, `_0`, `_1`, `_2`, `_3` and `_`"
                };
                return Err(self
                    .error("indicator", "unknown encoding indicator", span)
                    .with_help(help)
                    .into());
            }
        };
        Ok(Indicator { width, span })
    }

    /// Applies an indicator that follows the item written at `start`.
    pub(super) fn indicate(&mut self, start: usize, indicator: Indicator) -> Step {
        let old = self.head_at(start);
        if indicator.width == Width::Indefinite
            && matches!(old.major, Major::Bytes | Major::Text)
            && old.argument > 0
        {
            let error = self.error(
                "indicator",
                "`_` can follow only an empty string",
                indicator.span,
            );
            return Err(error
                .with_help("write a string of indefinite length as its chunks: (_ \"a\", \"b\")")
                .into());
        }
        let new = self.fit(old, indicator)?;
        self.out.replace_head(start, new);
        if new.width == Width::Indefinite && old.width != Width::Indefinite {
            self.out.stop();
        } else if old.width == Width::Indefinite && new.width != Width::Indefinite {
            return Err(self
                .error(
                    "indicator",
                    "this item has an indefinite length",
                    indicator.span,
                )
                .into());
        }
        if let Some(map) = &mut self.map {
            map.shift(start, new.size().saturating_sub(old.size()));
        }
        Ok(())
    }

    /// `head` in the width that the indicator asks for.
    pub(super) fn fit(&self, mut head: Head, Indicator { width, span }: Indicator) -> Step<Head> {
        if let Some(value) = head.as_float() {
            head = Head::float(
                number::narrow(value, width).ok_or_else(|| self.overflow(span, width))?,
            );
        }
        head.with_width(width)
            .ok_or_else(|| self.error("indicator", misfit(head, width), span).into())
    }
}

fn misfit(head: Head, width: Width) -> String {
    let quantity = match head.major {
        _ if head.as_float().is_some() => {
            return "the indicator of a float is `_1`, `_2` or `_3`".into();
        }
        Major::Simple => return "a simple value takes no encoding indicator".into(),
        _ if width == Width::Indefinite => {
            return "only a string, an array or a map can have an indefinite length".into();
        }
        Major::Unsigned | Major::Negative => "this integer".into(),
        Major::Tag => "this tag number".into(),
        _ => format!("a length of {}", head.argument),
    };
    match width.bytes() {
        0 => format!("{quantity} does not fit in the initial byte"),
        1 => format!("{quantity} does not fit in 1 byte"),
        bytes => format!("{quantity} does not fit in {bytes} bytes"),
    }
}
