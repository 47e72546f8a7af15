//! RFCXML, versions 2 and 3. Nothing outside the document is ever loaded.

use normative_abnf::{Diagnostic, Source, Span};
use quick_xml::events::{BytesStart, Event};

use super::block::{self, Block, Label};
use super::budget::Budget;
use super::entities::Entities;

/// Gives a block for each `artwork` and `sourcecode`, and for the text between them.
pub(super) fn blocks(document: &Source, budget: &mut Budget) -> Result<Vec<Block>, Diagnostic> {
    let text = document.text();
    let mut parser = quick_xml::Reader::from_str(text);
    let config = parser.config_mut();
    (
        config.check_end_names,
        config.allow_unmatched_ends,
        config.allow_dangling_amp,
    ) = (false, true, true);
    let mut reader = Reader::default();
    let mut entities = Entities::default();
    // The parser does not count a byte-order mark.
    let skipped = text.len() - text.strip_prefix('\u{FEFF}').unwrap_or(text).len();
    loop {
        let start = parser.buffer_position() as usize + skipped;
        let event = parser
            .read_event()
            .map_err(|error| malformed(document, start, &error.to_string()))?;
        let span = Span::new(start, parser.buffer_position() as usize + skipped);
        let raw = text.get(span.range()).unwrap_or_default();
        match event {
            Event::Start(tag) => reader.open(&tag, span),
            Event::Empty(tag) => {
                reader.open(&tag, span);
                reader.close(tag.local_name().as_ref());
            }
            Event::End(tag) => reader.close(tag.local_name().as_ref()),
            Event::Text(_) => reader.write(raw, start),
            Event::CData(_) => reader.write(
                raw.get(9..raw.len().saturating_sub(3)).unwrap_or_default(),
                start + 9,
            ),
            Event::GeneralRef(_) if reader.wants_entities() => {
                let replacement = entities
                    .expand(raw, budget)
                    .map_err(|limit| limit.at(document, span, ""))?;
                reader.write(replacement.as_deref().unwrap_or(raw), start);
                if let (None, Some((block, _))) = (replacement, &mut reader.code) {
                    block.includes.push(span);
                }
            }
            Event::GeneralRef(_) => reader.write(
                &Entities::standard(raw).unwrap_or_else(|| raw.to_owned()),
                start,
            ),
            Event::DocType(_) => entities = Entities::declared_in(raw),
            Event::Eof => break,
            _ => {}
        }
    }
    if let Some((_, start)) = reader.code {
        return Err(malformed(
            document,
            start,
            "the document ends before this element does",
        ));
    }
    reader.end_text();
    Ok(reader.blocks)
}

fn malformed(document: &Source, offset: usize, why: &str) -> Diagnostic {
    Diagnostic::error("xml", format!("the XML is not well-formed: {why}")).at(
        document,
        Span::at(offset),
        "",
    )
}

/// A section or a figure.
#[derive(Default)]
struct Scope {
    is_figure: bool,
    anchor: Option<String>,
    title: String,
}

#[derive(Default)]
struct Reader {
    blocks: Vec<Block>,
    scopes: Vec<Scope>,
    /// The open code element, and where it starts.
    code: Option<(Block, usize)>,
    text: Block,
    /// The text of the open `name` element.
    name: Option<String>,
}

impl Reader {
    fn wants_entities(&self) -> bool {
        self.code
            .as_ref()
            .is_some_and(|(block, _)| !matches!(block.label, Label::Other(_)))
    }

    fn write(&mut self, text: &str, origin: usize) {
        match (&mut self.code, &mut self.name) {
            (Some((block, _)), _) => block.text.push(text, origin),
            (_, Some(name)) => name.push_str(text),
            _ => self.text.text.push(text, origin),
        }
    }

    fn open(&mut self, tag: &BytesStart, span: Span) {
        let element = tag.local_name();
        match (element.as_ref(), &mut self.code) {
            ("include", Some((block, _))) => block.includes.push(span),
            // The HTTP specifications' sources mark a case-sensitive string like this.
            ("abnf-char-sequence", Some((block, _))) => block.text.push("%s", span.start),
            (_, Some(_)) => {}
            ("artwork" | "sourcecode", _) => {
                self.end_text();
                self.code = Some((self.code_block(tag, span), span.start));
            }
            (name @ ("section" | "appendix" | "figure"), _) => {
                self.end_text();
                let title = attribute(tag, "title").unwrap_or_default();
                self.scopes.push(Scope {
                    is_figure: name == "figure",
                    anchor: attribute(tag, "anchor"),
                    title,
                });
            }
            ("name", _) => self.name = Some(String::new()),
            ("t" | "li" | "dd" | "dt" | "td" | "c" | "preamble" | "postamble", _) => {
                self.text.text.insert("\n\n")
            }
            ("vspace" | "br", _) => self.text.text.insert("\n"),
            _ => {}
        }
    }

    fn close(&mut self, element: &str) {
        match element {
            "artwork" | "sourcecode" => {
                self.blocks.extend(self.code.take().map(|(block, _)| block))
            }
            _ if self.code.is_some() => {}
            "section" | "appendix" | "figure" => {
                self.end_text();
                self.scopes.pop();
            }
            "name" => {
                if let (Some(name), Some(scope)) = (self.name.take(), self.scopes.last_mut())
                    && scope.title.is_empty()
                {
                    scope.title = block::title(&name);
                }
            }
            _ => {}
        }
    }

    fn end_text(&mut self) {
        let text = std::mem::take(&mut self.text).text;
        if text.text().contains('=') {
            self.blocks.push(Block {
                text,
                ..self.in_scope()
            });
        }
    }

    /// An empty block that is named after its figure and its section.
    fn in_scope(&self) -> Block {
        let mut block = Block::default();
        for scope in self.scopes.iter().rev().take(2) {
            block.names.extend(scope.anchor.clone());
            if !scope.is_figure {
                block.section.clone_from(&scope.title);
                break;
            }
            block.caption.clone_from(&scope.title);
        }
        block
    }

    fn code_block(&self, tag: &BytesStart, span: Span) -> Block {
        let mut block = self.in_scope();
        let (name, source) = (attribute(tag, "name"), attribute(tag, "src"));
        block.label = match (attribute(tag, "type"), name.as_ref().or(source.as_ref())) {
            (Some(language), _) => Label::of(&language),
            (None, file) => file
                .map(|file| Label::of_file(file))
                .filter(|label| *label == Label::Abnf)
                .unwrap_or_default(),
        };
        block
            .names
            .splice(..0, name.into_iter().chain(attribute(tag, "anchor")));
        block.includes.extend(source.map(|_| span));
        block
    }
}

fn attribute(tag: &BytesStart, key: &str) -> Option<String> {
    let found = tag
        .html_attributes()
        .with_checks(false)
        .flatten()
        .find(|found| found.key.as_ref() == key)?;
    Some(block::title(&found.value)).filter(|value| !value.is_empty())
}
