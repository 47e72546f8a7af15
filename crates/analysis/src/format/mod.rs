//! The canonical layout of an ABNF text.
//!
//! Formatting keeps every comment, the order of the rules, their grouping into paragraphs and
//! the base in which each value is written. It changes neither the language nor its own output.
//!
//! ```
//! use normative_abnf::Source;
//! use normative_analysis::format::{Options, format};
//!
//! let source = Source::new("sign.abnf", "sign=\"+\"/\"-\";either\nnumber=[sign]  1*DIGIT\n");
//! let formatted = format(&source, &Options::default())?;
//! assert_eq!(formatted, "sign   = \"+\" / \"-\" ;either\nnumber = [ sign ] 1*DIGIT\n");
//! # Ok::<(), normative_abnf::GrammarError>(())
//! ```

mod layout;
mod tokens;

use normative_abnf::syntax::{Definition, RuleList};
use normative_abnf::{GrammarError, Source, Span};

use self::layout::Line;

/// A longer name does not push its neighbours' `=` to the right.
const LONGEST_ALIGNED_NAME: usize = 24;

/// How to lay a grammar out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The column at which a rule is wrapped; comments never are. The default, 69, fits an RFC.
    pub width: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self { width: 69 }
    }
}

/// Lays out `source`, which need only be well-formed: its rules may be undefined or repeated.
/// Lines end in CRLF if the first line of `source` does, and otherwise in LF.
pub fn format(source: &Source, options: &Options) -> Result<String, GrammarError> {
    let list = RuleList::parse(source)?;
    let text = source.text();
    let crlf = text
        .find('\n')
        .is_some_and(|end| text[..end].ends_with('\r'));
    let newline = if crlf { "\r\n" } else { "\n" };
    let items = items(text, &list);
    let paragraphs = items
        .chunk_by(|above, below| tokens::line_breaks(&text[above.span.end..below.span.start]) < 2);
    let paragraphs: Vec<String> = paragraphs
        .map(|items| paragraph(text, items, options.width, newline))
        .collect();
    Ok(paragraphs.join(newline))
}

/// A rule with the comments that belong to it, or a comment that stands alone.
struct Item<'a> {
    definition: Option<&'a Definition>,
    comments: &'a [Span],
    span: Span,
}

fn items<'a>(text: &str, list: &'a RuleList) -> Vec<Item<'a>> {
    let mut items = Vec::new();
    let mut comments = &list.comments[..];
    let alone = |comment: &'a Span| Item {
        definition: None,
        comments: std::slice::from_ref(comment),
        span: tokens::trimmed(text, *comment),
    };
    for definition in &list.definitions {
        let mut span = Span {
            start: definition.name_span.start,
            end: definition.body.span.end,
        };
        let (before, rest) =
            comments.split_at(comments.partition_point(|comment| comment.start < span.start));
        items.extend(before.iter().map(alone));
        let margin = margin(text, span.start);
        let mut own = rest.partition_point(|comment| comment.start < span.end);
        while let Some(&comment) = rest
            .get(own)
            .filter(|comment| follows(&text[span.end..comment.start], margin))
        {
            span.end = tokens::trimmed(text, comment).end;
            own += 1;
        }
        items.push(Item {
            definition: Some(definition),
            comments: &rest[..own],
            span,
        });
        comments = &rest[own..];
    }
    items.extend(comments.iter().map(alone));
    items
}

/// The blanks before `offset` on its line.
fn margin(text: &str, offset: usize) -> usize {
    offset - text[..offset].trim_end_matches([' ', '\t']).len()
}

/// Whether a comment after `gap` ends the rule's last line, or is indented beneath it.
fn follows(gap: &str, rule_margin: usize) -> bool {
    gap.trim_start().is_empty()
        && match tokens::line_breaks(gap) {
            0 => true,
            1 => margin(gap, gap.len()) > rule_margin,
            _ => false,
        }
}

fn paragraph(text: &str, items: &[Item], width: usize, newline: &str) -> String {
    let names = items
        .iter()
        .filter_map(|item| item.definition)
        .map(|definition| definition.name.len());
    let name_width = names
        .filter(|&length| length <= LONGEST_ALIGNED_NAME)
        .max()
        .unwrap_or(0);
    let mut lines = Vec::new();
    for item in items {
        match item.definition {
            Some(definition) => {
                let operator = if definition.incremental { "=/" } else { "=" };
                let head = format!("{:name_width$} {operator}", definition.name);
                lines.extend(layout::lines(
                    head,
                    &tokens::of(text, definition, item.comments),
                    width,
                ));
            }
            None => lines.push(Line {
                code: text[item.span.start..item.span.end].to_owned(),
                comment: None,
            }),
        }
    }
    let mut out = String::new();
    for run in lines.chunk_by(|above, below| above.comment.is_some() && below.comment.is_some()) {
        write_aligned(run, width, newline, &mut out);
    }
    out
}

/// Writes neighbouring lines with their comments in one column, unless a line is nearly full.
fn write_aligned(run: &[Line], width: usize, newline: &str, out: &mut String) {
    let lengths = run.iter().map(|line| line.code.len());
    let column = lengths
        .filter(|&length| length <= width - width / 4)
        .max()
        .unwrap_or(0);
    for line in run {
        out.push_str(&line.code);
        if let Some(comment) = line.comment {
            out.extend(std::iter::repeat_n(
                ' ',
                column.saturating_sub(line.code.len()) + 1,
            ));
            out.push_str(comment);
        }
        out.push_str(newline);
    }
}
