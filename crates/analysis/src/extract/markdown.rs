//! Markdown as kramdown-rfc, mmark and GitHub read it.
//!
//! A CommonMark reader will not do: it knows no attribute lists, loses fences inside definition
//! lists and HTML, and lets a fence that is never closed swallow the rest of the document.

use normative_abnf::Span;
use rustc_hash::FxHashMap;

use super::block::{self, Block, Label};

/// The most lines that one attribute list is looked for in.
const ATTRIBUTE_LINES: usize = 8;

/// Gives a block for each fence, and for the text between them, which may have indented code.
pub(super) fn blocks(document: &str) -> Vec<Block> {
    let lines: Vec<_> = crate::lines::lines(document).collect();
    let mut reader = Reader {
        lines: &lines,
        ..Reader::default()
    };
    let mut index = 0;
    while index < lines.len() {
        index = reader
            .fenced(index)
            .or_else(|| reader.commented(index))
            .unwrap_or_else(|| reader.text(index));
    }
    reader.end_text();
    reader.blocks
}

pub(super) fn is_fence(line: &str) -> bool {
    Fence::opening(line).is_some()
}

#[derive(Default)]
struct Reader<'a> {
    lines: &'a [(usize, &'a str)],
    blocks: Vec<Block>,
    section: Block,
    text: Block,
    /// kramdown's `{:name: attributes}`.
    definitions: FxHashMap<String, Vec<Attribute>>,
    /// Closers that the rest of the document is known not to have.
    unclosed: Vec<(char, usize)>,
    unclosed_comments: Vec<&'static str>,
}

/// Each method that reads a construct gives the index of the line after it.
impl Reader<'_> {
    fn end_text(&mut self) {
        self.blocks
            .push(std::mem::replace(&mut self.text, self.section.clone()));
    }

    fn text(&mut self, index: usize) -> usize {
        let (start, line) = self.lines[index];
        let underlined = self
            .lines
            .get(index + 1)
            .is_some_and(|(_, next)| is_underline(next));
        let hashed = line.starts_with('#') && line.trim_start_matches('#').starts_with(' ');
        if hashed || (underlined && line.starts_with(char::is_alphanumeric) && !line.contains('='))
        {
            let (title, anchor) = line.split_once("{#").unwrap_or((line, ""));
            let names = anchor
                .split(['}', ' '])
                .take(1)
                .filter(|name| !name.is_empty())
                .map(block::title)
                .collect();
            self.section = Block {
                names,
                section: block::title(title.trim_matches(['#', ' '])),
                ..Block::default()
            };
            self.end_text();
        } else if let Some((list, next)) = self.attribute_list(index) {
            if let Some((name, list)) = list
                .split_once(": ")
                .filter(|(name, _)| !name.contains([' ', '=']))
            {
                self.definitions.insert(name.to_owned(), attributes(list));
            }
            self.text.text.insert("\n");
            return next;
        } else {
            self.text.push_line(line, start);
        }
        index + 1
    }

    fn commented(&mut self, index: usize) -> Option<usize> {
        let line = self.lines[index].1.trim();
        let (_, closer) = [("<!--", "-->"), ("{::comment}", "{:/")]
            .into_iter()
            .find(|(opener, _)| line.starts_with(opener))?;
        if self.unclosed_comments.contains(&closer) {
            return None;
        }
        let Some(length) = self.lines[index..]
            .iter()
            .position(|(_, line)| line.contains(closer))
        else {
            self.unclosed_comments.push(closer);
            return None;
        };
        let mut block = Block {
            label: Label::Other("comment".to_owned()),
            ..Block::default()
        };
        self.lines[index..=index + length]
            .iter()
            .for_each(|&(start, line)| block.push_line(line, start));
        self.blocks.push(block);
        Some(index + length + 1)
    }

    fn fenced(&mut self, index: usize) -> Option<usize> {
        let fence = Fence::opening(self.lines[index].1)?;
        let mut block = Block {
            label: Label::of(fence.language()),
            ..self.section.clone()
        };
        let end = self
            .closing(index, &fence)
            .or((block.label == Label::Abnf).then_some(self.lines.len()))?;
        for &(start, line) in &self.lines[index + 1..end] {
            let code = if fence.quoted {
                line.trim_start().trim_start_matches('>')
            } else {
                line
            };
            let start = start + line.len() - code.len();
            if ["{::include", "<{{", "{{"]
                .iter()
                .any(|directive| code.trim_start().starts_with(directive))
            {
                block.includes.push(Span::new(start, start + code.len()));
            } else {
                block.push_line(code, start);
            }
        }
        // mmark puts attributes before a block, and kramdown after it.
        let before = index
            .checked_sub(1)
            .filter(|&above| above == 0 || !self.lines[above].1.contains("{:"));
        let mut lists = vec![fence.info.replace(['{', '}'], " ")];
        lists.extend(
            before
                .and_then(|above| self.attribute_list(above))
                .map(|(list, _)| list),
        );
        let mut next = end + 1;
        while let Some((list, after)) = self
            .attribute_list(next)
            .filter(|(list, _)| !is_definition(list))
        {
            lists.push(list);
            next = after;
        }
        if let Some(caption) = self
            .lines
            .get(next)
            .and_then(|(_, line)| line.strip_prefix("Figure:"))
        {
            block.caption = block::title(caption);
        }
        for attribute in lists.iter().flat_map(|list| attributes(list)) {
            self.definitions
                .get(&attribute.0)
                .into_iter()
                .flatten()
                .for_each(|defined| describe(&mut block, defined));
            describe(&mut block, &attribute);
        }
        self.end_text();
        self.blocks.push(block);
        Some(next)
    }

    fn closing(&mut self, index: usize, fence: &Fence) -> Option<usize> {
        if self
            .unclosed
            .iter()
            .any(|&(mark, length)| mark == fence.mark && length <= fence.length)
        {
            return None;
        }
        let found =
            (index + 1..self.lines.len()).find(|&line| fence.is_closed_by(self.lines[line].1));
        if found.is_none() {
            self.unclosed.push((fence.mark, fence.length));
        }
        found
    }

    /// The inside of `{: ...}` or `{#...}`, which may run over several lines.
    fn attribute_list(&self, index: usize) -> Option<(String, usize)> {
        let first = self.lines.get(index)?.1.trim();
        let opens = ["{:", "{#", "{."]
            .iter()
            .any(|opener| first.starts_with(opener))
            || (first.starts_with('{') && first.contains("=\""));
        let lines = self.lines[index..]
            .iter()
            .take(ATTRIBUTE_LINES)
            .map(|(_, line)| line.trim());
        let length = lines
            .clone()
            .position(|line| line.ends_with('}'))
            .filter(|_| opens && !first.starts_with("{::"))?;
        let list = lines.take(length + 1).collect::<Vec<_>>().join(" ");
        Some((
            list[1..list.len() - 1].trim_start_matches(':').to_owned(),
            index + length + 1,
        ))
    }
}

fn is_definition(list: &str) -> bool {
    list.split(' ')
        .next()
        .is_some_and(|first| first.ends_with(':'))
}

fn is_underline(line: &str) -> bool {
    line.len() >= 3
        && ['=', '-']
            .into_iter()
            .any(|mark| line.trim_end().trim_matches(mark).is_empty())
        && !line.trim().is_empty()
}

struct Fence<'a> {
    mark: char,
    length: usize,
    info: &'a str,
    quoted: bool,
}

impl<'a> Fence<'a> {
    fn opening(line: &'a str) -> Option<Self> {
        let rest = line.trim_start_matches([' ', '\t', '>', ':', '*', '-']);
        let mark = rest
            .chars()
            .next()
            .filter(|mark| matches!(mark, '~' | '`'))?;
        let info = rest.trim_start_matches(mark);
        let (length, info) = (rest.len() - info.len(), info.trim());
        // A line of prose may start with a code span, or with marks that are meant as text.
        let is_prose =
            info.contains(mark) || (!info.contains(['=', '{']) && info.split(' ').count() > 2);
        (length >= 3 && !is_prose).then_some(Self {
            mark,
            length,
            info,
            quoted: line.trim_start().starts_with('>'),
        })
    }

    fn language(&self) -> &str {
        let first = self
            .info
            .trim_start_matches(['{', ':', '.', ' '])
            .split([' ', '}', '{', ',', '?'])
            .next();
        first
            .filter(|word| !word.contains(['=', '#']))
            .unwrap_or_default()
    }

    fn is_closed_by(&self, line: &str) -> bool {
        let marks = line.trim_start_matches([' ', '\t', '>']).trim_end();
        marks.len() >= self.length && marks.chars().all(|c| c == self.mark)
    }
}

/// A key and its value; `#anchor`, `.class` and a bare word are keys without one.
type Attribute = (String, String);

fn attributes(mut list: &str) -> Vec<Attribute> {
    /// More than any document has; it bounds the work that a definition adds to each use.
    const MOST: usize = 16;
    let mut found = Vec::new();
    while !list.trim_start().is_empty() && found.len() < MOST {
        list = list.trim_start();
        let (key, rest) = list.split_at(list.find([' ', '=']).unwrap_or(list.len()));
        let (value, rest) = match rest.strip_prefix('=') {
            Some(value) => match value.strip_prefix(['"', '\'']) {
                Some(quoted) => quoted.split_once(&value[..1]).unwrap_or((quoted, "")),
                None => value.split_once(' ').unwrap_or((value, "")),
            },
            None => ("", rest),
        };
        found.push((block::title(key), block::title(value)));
        list = rest;
    }
    found
}

fn describe(block: &mut Block, (key, value): &Attribute) {
    match key.as_str() {
        "sourcecode-name" | "artwork-name" | "name" | "filename" => {
            block.names.insert(0, value.clone())
        }
        "id" | "anchor" => block.names.insert(0, value.clone()),
        "title" => block.caption.clone_from(value),
        "sourcecode-type" | "artwork-type" | "type" | "lang" => block.label = Label::of(value),
        ".abnf" | ".language-abnf" => block.label = Label::Abnf,
        _ => block.names.extend(key.strip_prefix('#').map(str::to_owned)),
    }
}
