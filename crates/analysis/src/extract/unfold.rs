//! Undoes the folding of long lines that RFC 8792 defines.

use normative_abnf::Span;

use super::block::Block;
use crate::lines::lines;

/// Joins the folded lines after a folding header, and gives the header's place in the document.
pub(super) fn unfold(block: &mut Block) -> Option<Span> {
    let mut rest = lines(block.text.text()).filter(|(_, line)| !line.trim().is_empty());
    let (header, mut marker) =
        rest.find_map(|(start, line)| Some((content(start, line), continuation_marker(line)?)))?;
    let (mut cuts, mut fold) = (vec![header], None);
    for (start, line) in rest {
        let content = content(start, line);
        if let Some(announced) = continuation_marker(line) {
            (marker, fold) = (announced, None);
            cuts.push(content);
            continue;
        }
        let mut kept = content.start;
        if let Some(backslash) = fold.filter(|_| line.trim_start().starts_with(marker)) {
            kept += marker.len();
            cuts.push(Span::new(backslash, kept));
        }
        fold = (line.trim_end().ends_with('\\') && kept < content.end).then(|| content.end - 1);
    }
    let place = block.text.origin_span(header);
    block.text = block.text.edited(cuts.into_iter().map(|cut| (cut, "")));
    Some(place)
}

/// If `line` is a folding header: what the continuation of a folded line starts with.
fn continuation_marker(line: &str) -> Option<&'static str> {
    let (_, note) = line.split_once("NOTE: '")?;
    let (backslashes, _) = note.split_once("' line wrapping per ")?;
    match backslashes {
        r"\" => Some(""),
        r"\\" => Some(r"\"),
        _ => None,
    }
}

/// The line at `start`, without the blanks around it.
fn content(start: usize, line: &str) -> Span {
    let margin = line.len() - line.trim_start().len();
    Span::new(start + margin, start + line.trim_end().len())
}
