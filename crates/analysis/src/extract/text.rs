//! Plain text, as RFCs and Internet-Drafts are published: sections, pages and code markers.

use super::block::{self, Block, Label};
use super::head;
use crate::lines::lines;

/// Gives a block for each section, and one for each stretch between code markers.
pub(super) fn blocks(document: &str) -> Vec<Block> {
    let mut blocks = Vec::new();
    let (mut section, mut current) = (Block::default(), Block::default());
    let mut header_due = false;
    for (start, line) in lines(document) {
        let content = line.trim();
        let (footer, form_feed) = (is_footer(content), line.contains('\x0C'));
        if footer || form_feed {
            current.text.insert("\x0C\n");
            header_due = true;
        }
        if footer || (header_due && content.is_empty()) {
            continue;
        }
        if std::mem::take(&mut header_due) && is_header(content) {
            continue;
        }
        let next = if let Some(rest) = content.strip_prefix("<CODE BEGINS>") {
            code_block(rest, &section)
        } else if content.starts_with("<CODE ENDS>") {
            section.clone()
        } else if let Some(heading) = heading(line.trim_start_matches('\x0C')) {
            section = heading;
            section.clone()
        } else {
            let shown = line.trim_start_matches('\x0C');
            current.push_line(shown, start + line.len() - shown.len());
            continue;
        };
        blocks.push(std::mem::replace(&mut current, next));
    }
    blocks.push(current);
    blocks
}

pub(super) fn is_footer(line: &str) -> bool {
    let page = line
        .strip_suffix(']')
        .and_then(|rest| rest.rsplit_once('['));
    page.is_some_and(|(before, page)| {
        let number = page
            .strip_prefix("Page ")
            .or_else(|| page.strip_prefix("page "));
        !before.contains(['=', ';'])
            && number.is_some_and(|number| {
                number
                    .trim()
                    .chars()
                    .all(|c| c.is_ascii_digit() || "ivx".contains(c))
            })
    })
}

/// A running header names the document or, spread over the line, ends with its date.
fn is_header(line: &str) -> bool {
    let first = line.split([' ', '-']).next().unwrap_or_default();
    let year = line
        .rsplit(' ')
        .next()
        .is_some_and(|last| last.len() == 4 && last.parse::<u16>().is_ok());
    let named = ["rfc", "internet", "draft"]
        .iter()
        .any(|word| first.eq_ignore_ascii_case(word));
    head::find(line).is_none() && (named || (year && line.contains("  ") && !line.contains(';')))
}

fn code_block(marker: &str, section: &Block) -> Block {
    let mut block = section.clone();
    if let Some(file) = marker.split('"').nth(1) {
        block.label = Label::of_file(file);
        block.names.insert(0, file.to_owned());
    }
    block
}

/// Reads `5.6.  Title`, `Appendix A.  Title` or `A.1.  Title` at the left margin.
fn heading(line: &str) -> Option<Block> {
    let appendix = line
        .strip_prefix("Appendix ")
        .or_else(|| line.strip_prefix("APPENDIX "));
    let rest = appendix.unwrap_or(line);
    let (numbering, title) = rest.split_once([' ', '\t']).unwrap_or((rest, ""));
    let number = numbering.trim_end_matches(['.', ':']);
    let is_number = |part: &str| part.len() <= 3 && part.parse::<u8>().is_ok();
    let mut parts = number.split('.');
    let first = parts.next()?;
    let is_letter = first.len() == 1 && first.starts_with(|c: char| c.is_ascii_uppercase());
    let numbered =
        is_number(first) || (is_letter && (appendix.is_some() || numbering.contains('.')));
    let titled = appendix.is_some()
        || title
            .trim_start()
            .starts_with(|c: char| c.is_alphanumeric() || c == '"');
    (numbered && titled && number.len() < 24 && parts.all(is_number)).then(|| Block {
        names: vec![number.to_owned()],
        section: block::title(title),
        ..Block::default()
    })
}
