//! A grammar as a page: an index, and for each rule its diagram, its text and its users.

use std::fmt::Write;

use indexmap::{IndexMap, IndexSet};
use normative_abnf::syntax::Expr;
use normative_abnf::{Grammar, Rule};

use super::railroad::{Railroad, Reference};
use crate::html::{self, escape};
use crate::lines::lines;

const KEY: &str = "Rounded boxes are literal text: <code>\"a\"</code> in either case, <code>%s\"a\"</code> exactly. \
    Square boxes link to rules. Dashed boxes are prose or undefined.";

/// A self-contained HTML page of a grammar's railroad diagrams. It has no scripts.
#[derive(Clone, Debug)]
pub struct Page<'a> {
    grammar: &'a Grammar,
    title: &'a str,
    start: Option<&'a Rule>,
}

/// The rules to show, by id, each with the names of the rules that use it.
type Shown<'a> = IndexMap<usize, (&'a Rule, IndexSet<&'a str>)>;

impl<'a> Page<'a> {
    /// A page of every rule, followed by the core rules that they use.
    pub fn new(grammar: &'a Grammar, title: &'a str) -> Self {
        Self {
            grammar,
            title,
            start: None,
        }
    }

    /// Shows only `rule`, first, and the rules that it reaches.
    #[must_use]
    pub fn starting_at(self, rule: &'a Rule) -> Self {
        Self {
            start: Some(rule),
            ..self
        }
    }

    /// The rules that the page shows, in its order.
    pub fn rules(&self) -> impl Iterator<Item = &'a Rule> + use<'a> {
        self.shown().into_values().map(|(rule, _)| rule)
    }

    /// The whole document.
    pub fn html(&self) -> String {
        let shown = self.shown();
        let mut body = String::from("<nav aria-label=\"Rules\">\n");
        let mut names: Vec<&str> = shown.values().map(|(rule, _)| rule.name()).collect();
        names.sort_by_cached_key(|name| name.to_ascii_lowercase());
        body.extend(names.into_iter().map(|name| link(name) + "\n"));
        let _ = writeln!(
            body,
            "</nav>\n<main>\n<h1>{}</h1>\n<p class=\"muted\">{KEY}</p>",
            escape(self.title)
        );
        for (rule, users) in shown.values() {
            self.section(rule, users, &mut body);
        }
        body.push_str("</main>\n");
        html::page(self.title, include_str!("page.css"), &body)
    }

    fn shown(&self) -> Shown<'a> {
        let entry = |rule: &'a Rule| (rule.id().index(), (rule, IndexSet::new()));
        let mut shown: Shown = match self.start {
            Some(start) => [entry(start)].into(),
            None => self
                .grammar
                .rules()
                .filter(|rule| !rule.is_core())
                .map(entry)
                .collect(),
        };
        let mut next = 0;
        while let Some((_, &(user, _))) = shown.get_index(next) {
            let names = user.alternatives().flat_map(Expr::references);
            for used in names.filter_map(|(name, _)| self.grammar.rule(name)) {
                shown
                    .entry(used.id().index())
                    .or_insert_with(|| entry(used).1)
                    .1
                    .insert(user.name());
            }
            next += 1;
        }
        let first = self.start.map(|rule| rule.id().index());
        shown.sort_by_cached_key(|&id, (rule, _)| (Some(id) != first, rule.is_core(), id));
        shown
    }

    fn section(&self, rule: &Rule, users: &IndexSet<&str>, body: &mut String) {
        let reference = |name: &str| match self.grammar.rule(name) {
            Some(used) => Reference::Link(format!("#{}", anchor(used.name()))),
            None => Reference::Undefined,
        };
        let core = if rule.is_core() {
            " <small class=\"muted\">core rule</small>"
        } else {
            ""
        };
        let _ = writeln!(
            body,
            "<section id=\"{}\">\n<h2>{}{core}</h2>\n<figure>{}</figure>\n<pre>{}</pre>",
            escape(&anchor(rule.name())),
            escape(rule.name()),
            Railroad::new(rule).references(reference).svg(),
            escape(&source_text(rule)),
        );
        if !users.is_empty() {
            let links: Vec<String> = users.iter().map(|name| link(name)).collect();
            let _ = writeln!(body, "<p class=\"muted\">Used by {}</p>", links.join(", "));
        }
        body.push_str("</section>\n");
    }
}

fn anchor(name: &str) -> String {
    format!("rule-{name}")
}

fn link(name: &str) -> String {
    format!(
        "<a href=\"#{}\">{}</a>",
        escape(&anchor(name)),
        escape(name)
    )
}

/// The rule's definitions as their author wrote them, each with the comment that ends it.
fn source_text(rule: &Rule) -> String {
    let mut shown = Vec::new();
    for (source, definition) in rule.parts() {
        let (text, span) = (source.text(), definition.span);
        let start = text[..span.start].trim_end_matches([' ', '\t']).len();
        let margin = span.start - start;
        let own = lines(&text[start..]).take_while(|&(offset, line)| {
            start + offset < span.end || continues_comment(line, margin)
        });
        shown.extend(own.map(|(_, line)| &line[indent(line).min(margin)..]));
    }
    shown.join("\n")
}

fn continues_comment(line: &str, margin: usize) -> bool {
    indent(line) > margin && line[indent(line)..].starts_with(';')
}

fn indent(line: &str) -> usize {
    line.len() - line.trim_start_matches([' ', '\t']).len()
}
