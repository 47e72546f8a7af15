//! Reads the candidates of all blocks, and notes the text that cannot give any.

use indexmap::IndexMap;
use normative_abnf::{Diagnostic, Grammar, Source, Span};

use super::block::{Block, Label};
use super::budget::Budget;
use super::lexeme::Known;
use super::mapped::Mapped;
use super::{Candidate, evidence, head, notes, respell, scan};
use crate::lines::lines;

pub(super) fn gather(
    blocks: &[Block],
    document: &Source,
    budget: &mut Budget,
    notes: &mut Vec<Diagnostic>,
) -> Result<Vec<Candidate>, Diagnostic> {
    let survey = Survey::of(blocks);
    notes.extend(
        survey
            .foreign
            .iter()
            .map(|(language, places)| notes::other_language(document, language, places)),
    );
    let mut candidates: Vec<Candidate> = Vec::new();
    for (index, block) in blocks.iter().enumerate() {
        if matches!(block.label, Label::Other(_)) {
            continue;
        }
        let is_marked = block.label == Label::Abnf;
        let interrupted = candidates
            .last()
            .filter(|last| is_marked && blocks[last.block].label == Label::Abnf);
        let resumed = interrupted.and_then(|last| resume(block, last.name()));
        let mut scan = scan::scan(resumed.as_ref().unwrap_or(block), &survey.known, budget)?;
        if let Some(first) = scan.drafts.first_mut().filter(|_| resumed.is_some()) {
            first.remarks.push((
                first.place,
                "read as more of its alternatives, though it is in another block",
            ));
        }
        let names_abnf = |place: &&Span| document.text()[place.range()].contains("abnf");
        let includes = block
            .includes
            .iter()
            .filter(|place| is_marked || names_abnf(place));
        notes.extend(includes.map(|&place| notes::include(document, place)));
        notes.extend(
            scan.strays
                .iter()
                .filter(|_| is_marked)
                .map(|&place| notes::stray(document, place)),
        );
        for draft in scan.drafts {
            let reading = respell::read(&draft, document, survey.blank, budget)?;
            if let Some(limit) = reading
                .definition
                .as_ref()
                .err()
                .filter(|error| is_marked && error.code() == "limit")
            {
                return Err(limit.clone());
            }
            let mut candidate = Candidate::new(index, draft, reading);
            candidate.evidence = evidence::weigh(&candidate, block, &survey.known, &survey.core);
            candidates.push(candidate);
        }
    }
    Ok(candidates)
}

/// A document may explain a rule one alternative at a time, each in a block that starts with `/`.
fn resume(block: &Block, name: &str) -> Option<Block> {
    let text = block.text.text();
    let slash = text.len() - text.trim_start().strip_prefix('/')?.len() - 1;
    let mut resumed = Mapped::default();
    resumed.push(&format!("{name} ="), block.text.origin(slash));
    resumed.append(&block.text, Span::new(slash, text.len()));
    Some(Block {
        text: resumed,
        label: Label::Abnf,
        ..Block::default()
    })
}

/// What a first look at the whole document shows.
struct Survey<'a> {
    core: Known,
    known: Known,
    /// The expression for optional white space in a list.
    blank: &'static str,
    /// The first look-alike of each block in another language.
    foreign: IndexMap<&'a str, Vec<Span>>,
}

impl<'a> Survey<'a> {
    fn of(blocks: &'a [Block]) -> Self {
        let empty = Grammar::parse("");
        let core: Known = empty
            .iter()
            .flat_map(Grammar::rules)
            .map(|rule| head::key(rule.name()))
            .collect();
        let mut survey = Self {
            known: core.clone(),
            core,
            blank: "*WSP",
            foreign: IndexMap::new(),
        };
        for block in blocks {
            for (place, name, body) in heads(block) {
                if let Label::Other(language) = &block.label {
                    survey.foreign.entry(language).or_default().push(place);
                    break;
                }
                // An `OWS` that is only prose would match nothing.
                if name == "OWS" && !body.starts_with('<') {
                    survey.blank = "OWS";
                }
                survey.known.insert(head::key(name));
            }
        }
        survey
    }
}

/// The place, the name and the start of the body of each line that is laid out like a rule.
fn heads(block: &Block) -> impl Iterator<Item = (Span, &str, &str)> {
    lines(block.text.text()).filter_map(|(start, line)| {
        let content = line.trim_start();
        let head = head::find(content).filter(|head| !head.tight || block.label == Label::Abnf)?;
        let start = start + line.len() - content.len();
        let place = block
            .text
            .origin_span(Span::new(start + head.name.start, start + head.name.end));
        Some((
            place,
            &content[head.name.range()],
            content[head.operator.end..].trim_start(),
        ))
    })
}
