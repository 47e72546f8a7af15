//! A stretch of a document that may hold rules: a code block, or the text of a section.

use normative_abnf::Span;

use super::mapped::Mapped;

/// What the document says that a block is.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) enum Label {
    Abnf,
    #[default]
    Unmarked,
    Other(String),
}

impl Label {
    /// Reads a block's type, such as `abnf9110`, or its file's extension.
    pub(super) fn of(language: &str) -> Self {
        const VAGUE: [&str; 14] = [
            "",
            "ascii-art",
            "bnf",
            "code",
            "drawing",
            "ebnf",
            "grammar",
            "inline",
            "none",
            "plain",
            "plaintext",
            "syntax",
            "text",
            "txt",
        ];
        let language = language.trim().to_ascii_lowercase();
        if language.contains("abnf") {
            Self::Abnf
        } else if VAGUE.contains(&language.as_str()) || language == "text/plain" {
            Self::Unmarked
        } else {
            Self::Other(language)
        }
    }

    pub(super) fn of_file(name: &str) -> Self {
        Self::of(name.rsplit_once('.').map_or("", |(_, extension)| extension))
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Block {
    pub(super) label: Label,
    /// What selects it, the most specific first: file name, anchors, section number.
    pub(super) names: Vec<String>,
    pub(super) caption: String,
    pub(super) section: String,
    /// A line that is only a form feed stands for a page break.
    pub(super) text: Mapped,
    /// Where the document refers to content in another file.
    pub(super) includes: Vec<Span>,
}

impl Block {
    pub(super) fn push_line(&mut self, line: &str, origin: usize) {
        self.text.push(line, origin);
        self.text.insert("\n");
    }

    pub(super) fn title(&self) -> &str {
        if self.caption.is_empty() {
            &self.section
        } else {
            &self.caption
        }
    }

    pub(super) fn answers_to(&self, name: &str) -> bool {
        let mut names = self.names.iter().chain([&self.caption, &self.section]);
        !name.is_empty() && names.any(|own| own.eq_ignore_ascii_case(name))
    }

    /// The lines that are not blank.
    pub(super) fn lines(&self) -> Vec<Line> {
        let mut gap = Gap::Blank;
        let mut lines = Vec::new();
        for (start, line) in crate::lines::lines(self.text.text()) {
            let content = line.trim();
            if content.is_empty() {
                gap = if line.contains('\x0C') {
                    Gap::Page
                } else {
                    gap.max(Gap::Blank)
                };
                continue;
            }
            let margin = line.len() - line.trim_start().len();
            let span = Span::new(start + margin, start + margin + content.len());
            lines.push(Line {
                span,
                indent: advance(0, &line[..margin]),
                gap,
            });
            gap = Gap::None;
        }
        lines
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Line {
    /// The content, without the blanks around it.
    pub(super) span: Span,
    pub(super) indent: usize,
    pub(super) gap: Gap,
}

/// What separates a line from the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Gap {
    None,
    Blank,
    Page,
}

/// The column after `text`, which starts at `column`.
pub(super) fn advance(column: usize, text: &str) -> usize {
    text.chars().fold(column, |column, c| {
        if c == '\t' {
            column / 8 * 8 + 8
        } else {
            column + 1
        }
    })
}

/// Titles are copied to each of their blocks, so they are kept short.
pub(super) fn title(text: &str) -> String {
    text.split_whitespace()
        .flat_map(|word| " ".chars().chain(word.chars()))
        .skip(1)
        .take(120)
        .collect()
}
