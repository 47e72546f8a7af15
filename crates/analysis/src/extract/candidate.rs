//! Everything in a document that looks like a rule, read as far as it can be.

use indexmap::{IndexMap, IndexSet};
use normative_abnf::syntax::Definition;
use normative_abnf::{Diagnostic, Grammar, Source, Span};

use super::block::{Block, Label};
use super::lexeme::Known;
use super::respell::{self, Reading};
use super::scan::{self, Draft};
use super::sift::{self, Evidence};
use super::{Budget, head, mapped, notes};

pub(super) struct Candidate {
    /// The index of its block.
    pub(super) block: usize,
    pub(super) draft: Draft,
    pub(super) reading: Reading,
    pub(super) evidence: Evidence,
    /// Its name, as names are compared.
    pub(super) key: String,
    /// The keys of the names that it uses, each once.
    pub(super) uses: Vec<String>,
    /// Its name as a valid ABNF name.
    name: String,
}

impl Candidate {
    fn new(block: usize, draft: Draft, reading: Reading) -> Self {
        let name = draft
            .name
            .trim_matches(['<', '>'])
            .replace(|c: char| !c.is_ascii_alphanumeric(), "-");
        let name = if name.starts_with('-') {
            format!("x{name}")
        } else {
            name
        };
        let references = reading
            .definition
            .iter()
            .flat_map(|definition| definition.body.references());
        let uses: IndexSet<String> = references
            .map(|(name, _)| name.to_ascii_lowercase())
            .collect();
        let (key, uses) = (name.to_ascii_lowercase(), uses.into_iter().collect());
        Self {
            block,
            draft,
            reading,
            evidence: Evidence::Unreadable,
            key,
            uses,
            name,
        }
    }

    pub(super) fn name(&self) -> &str {
        &self.name
    }

    /// What identifies the run of rules that it stands in.
    pub(super) fn run(&self) -> (usize, usize) {
        (self.block, self.draft.setting.run)
    }

    pub(super) fn definition(&self) -> Option<&Definition> {
        self.reading
            .definition
            .as_ref()
            .ok()
            .filter(|_| self.evidence > Evidence::Unreadable)
    }

    pub(super) fn is_addition(&self) -> bool {
        self.draft.text.text()[self.draft.head.operator.range()].contains('/')
    }

    pub(super) fn says_the_same_as(&self, other: &Self) -> bool {
        self.definition()
            .zip(other.definition())
            .is_some_and(|(own, other)| own.body.same_as(&other.body))
    }

    pub(super) fn alternatives(&self) -> Vec<String> {
        self.definition()
            .iter()
            .flat_map(|definition| definition.body.alternatives())
            .map(ToString::to_string)
            .collect()
    }
}

/// Reads the candidates of all blocks, and notes the text that cannot give any.
pub(super) fn gather(
    blocks: &[Block],
    document: &Source,
    budget: &mut Budget,
    notes: &mut Vec<Diagnostic>,
) -> Result<Vec<Candidate>, Diagnostic> {
    let core: Known = Grammar::parse("")
        .iter()
        .flat_map(Grammar::rules)
        .map(|rule| head::key(rule.name()))
        .collect();
    let mut known = core.clone();
    let mut foreign: IndexMap<&str, Vec<Span>> = IndexMap::new();
    let mut blank = "*WSP";
    for block in blocks {
        for (place, name, body) in heads(block) {
            if let Label::Other(language) = &block.label {
                foreign.entry(language).or_default().push(place);
                break;
            }
            // An `OWS` that is only prose would match nothing.
            if name == "OWS" && !body.starts_with('<') {
                blank = "OWS";
            }
            known.insert(head::key(name));
        }
    }
    notes.extend(
        foreign
            .iter()
            .map(|(language, places)| notes::other_language(document, language, places)),
    );

    let mut candidates = Vec::new();
    for (index, block) in blocks
        .iter()
        .enumerate()
        .filter(|(_, block)| !matches!(block.label, Label::Other(_)))
    {
        let scan = scan::scan(block, &known);
        if block.label == Label::Abnf {
            notes.extend(
                scan.strays
                    .iter()
                    .map(|&place| notes::stray(document, place)),
            );
        }
        let names_abnf = |place: &&Span| {
            document
                .text()
                .get(place.range())
                .is_some_and(|text| text.contains("abnf"))
        };
        let includes = block
            .includes
            .iter()
            .filter(|place| block.label == Label::Abnf || names_abnf(place));
        notes.extend(includes.map(|&place| notes::include(document, place)));
        for draft in scan.drafts {
            let reading = respell::read(&draft, document, blank, budget)?;
            let mut candidate = Candidate::new(index, draft, reading);
            candidate.evidence = sift::evidence(&candidate, block, &known, &core);
            candidates.push(candidate);
        }
    }
    Ok(candidates)
}

/// The place, the name and the start of the body of each line that is laid out like a rule.
fn heads(block: &Block) -> impl Iterator<Item = (Span, &str, &str)> {
    mapped::lines(block.text.text()).filter_map(|(start, line)| {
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
