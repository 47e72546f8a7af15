//! One rule as an SVG image.

use std::fmt;

use normative_abnf::Rule;
use normative_abnf::syntax::{Expr, ExprKind};
use railroad::{
    Choice, Comment, Diagram, Empty, LabeledBox, Link, Node, NonTerminal, Optional, Repeat,
    Sequence, SimpleEnd, SimpleStart, Stack, Terminal,
};

use super::label;

/// What is nested deeper is shown as text: browsers flatten a very deep document.
const DEEPEST: usize = 48;

/// The width that a choice's or a loop's rails add to their content.
const RAILS: i64 = 48;

type Shape = Box<dyn Node>;

/// How a reference to a rule is drawn.
pub(super) enum Reference {
    Plain,
    Link(String),
    Undefined,
}

/// The railroad diagram of one rule.
pub struct Railroad<'a> {
    rule: &'a Rule,
    marked: Box<dyn Fn(&Expr) -> bool + 'a>,
    reference: Box<dyn Fn(&str) -> Reference + 'a>,
    width: u32,
    standalone: bool,
}

impl<'a> Railroad<'a> {
    /// A diagram of all the alternatives of `rule`.
    pub fn new(rule: &'a Rule) -> Self {
        let (marked, reference) = (
            Box::new(|_: &Expr| false),
            Box::new(|_: &str| Reference::Plain),
        );
        Self {
            rule,
            marked,
            reference,
            width: 900,
            standalone: false,
        }
    }

    /// Draws a coloured box round each outermost sub-expression that `marked` picks.
    /// The CSS variable `--mark` sets the colour.
    #[must_use]
    pub fn marked(self, marked: impl Fn(&Expr) -> bool + 'a) -> Self {
        Self {
            marked: Box::new(marked),
            ..self
        }
    }

    /// The width, in pixels, at which a sequence continues on a new row. The default is 900.
    #[must_use]
    pub fn width(self, width: u32) -> Self {
        Self { width, ..self }
    }

    /// Puts the styles into the image, so that it can be a file of its own.
    #[must_use]
    pub fn standalone(self) -> Self {
        Self {
            standalone: true,
            ..self
        }
    }

    pub(super) fn references(self, reference: impl Fn(&str) -> Reference + 'a) -> Self {
        Self {
            reference: Box::new(reference),
            ..self
        }
    }

    /// The `<svg>` element.
    pub fn svg(&self) -> String {
        let room = Room {
            width: i64::from(self.width) - 2 * RAILS,
            depth: 0,
            in_mark: false,
        };
        let body = self.choice(self.rule.alternatives().collect(), room);
        let mut diagram = Diagram::new(Sequence::<Shape>::new(vec![
            Box::new(SimpleStart),
            body,
            Box::new(SimpleEnd),
        ]));
        if self.standalone {
            diagram.add_css(&format!(
                "{}svg.railroad {{ background: #fff; }}",
                super::STYLE
            ));
        }
        let size = diagram.compute_geometry();
        let name = format!("Railroad diagram of {}", self.rule.name());
        for (key, value) in [
            ("width", size.width.to_string()),
            ("height", size.height.to_string()),
            ("aria-label", name),
        ] {
            diagram.attr(key.to_owned()).insert_entry(value);
        }
        // A line break after a start tag would show as a blank in a label.
        diagram.to_string().replace(">\n", ">") + "\n"
    }

    fn shape(&self, expr: &Expr, room: Room) -> Shape {
        if !room.in_mark && (self.marked)(expr) {
            let inside = Room {
                in_mark: true,
                width: room.width - 16,
                ..room
            };
            return Box::new(LabeledBox::without_label(self.shape(expr, inside)));
        }
        let room = Room {
            depth: room.depth + 1,
            ..room
        };
        match &expr.kind {
            ExprKind::Rule(name) => self.rule_box(name),
            ExprKind::Text {
                text,
                case_sensitive,
            } => terminal(label::text(text, *case_sensitive)),
            ExprKind::Values(values) => terminal(label::values(values)),
            ExprKind::Range(low, high) => terminal(label::range(*low, *high)),
            _ if room.depth > DEEPEST => opaque(expr.to_string()),
            ExprKind::Alternation(branches) => self.choice(branches.iter().collect(), room),
            ExprKind::Concatenation(items) => self.sequence(items, room),
            ExprKind::Group(inner) => self.shape(inner, room),
            ExprKind::Optional(item) => self.repetition(0, Some(1), item, room),
            ExprKind::Repetition { min, max, item }
                if max.is_none_or(|max| max >= *min && max > 0) =>
            {
                self.repetition(*min, *max, item, room)
            }
            // Prose, and repetitions whose item can never be taken.
            _ => opaque(expr.to_string()),
        }
    }

    fn rule_box(&self, name: &str) -> Shape {
        let shape = NonTerminal::new(label::shortened(name.to_owned()));
        match (self.reference)(name) {
            Reference::Plain => Box::new(shape),
            Reference::Link(target) => Box::new(Link::new(shape, target)),
            Reference::Undefined => opaque(name.to_owned()),
        }
    }

    fn choice(&self, branches: Vec<&Expr>, room: Room) -> Shape {
        match branches[..] {
            [only] => self.shape(only, room),
            _ => Box::new(
                branches
                    .iter()
                    .map(|branch| self.shape(branch, room.within_rails()))
                    .collect::<Choice<_>>(),
            ),
        }
    }

    fn sequence(&self, items: &[Expr], room: Room) -> Shape {
        let mut rows = Vec::new();
        let (mut row, mut used) = (Vec::new(), 0);
        for item in items {
            let shape = self.shape(item, room);
            let width = shape.compute_geometry().width + 10;
            if used + width > room.width.max(300) && !row.is_empty() {
                rows.push(Sequence::new(std::mem::take(&mut row)));
                used = 0;
            }
            used += width;
            row.push(shape);
        }
        if rows.is_empty() {
            return Box::new(Sequence::new(row));
        }
        rows.push(Sequence::new(row));
        Box::new(Stack::new(rows))
    }

    fn repetition(&self, min: u64, max: Option<u64>, item: &Expr, room: Room) -> Shape {
        let mut shape = self.shape(item, room.within_rails());
        if max != Some(1) {
            shape = match label::bounds(min, max) {
                Some(bounds) => Box::new(Repeat::new(shape, Comment::new(bounds))),
                None => Box::new(Repeat::new(shape, Empty)),
            };
        }
        if min == 0 {
            Box::new(Optional::new(shape))
        } else {
            shape
        }
    }
}

impl fmt::Debug for Railroad<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Railroad")
            .field("rule", &self.rule.name())
            .finish_non_exhaustive()
    }
}

#[derive(Clone, Copy)]
struct Room {
    width: i64,
    depth: usize,
    in_mark: bool,
}

impl Room {
    fn within_rails(self) -> Self {
        Self {
            width: self.width - RAILS,
            ..self
        }
    }
}

fn terminal(text: String) -> Shape {
    Box::new(Terminal::new(label::shortened(text)))
}

/// A dashed box, for what the diagram cannot look into.
fn opaque(text: String) -> Shape {
    let mut shape = NonTerminal::new(label::shortened(text));
    shape.attr("data-opaque".to_owned()).or_default();
    Box::new(shape)
}
