//! The report as one page, with the old and new railroad diagrams side by side.

use std::fmt::{self, Formatter};

use normative_abnf::Rule;
use normative_abnf::syntax::Expr;
use rustc_hash::FxHashSet;

use super::marks::changed_parts;
use super::pairing::Pairing;
use super::report::{Alternative, Report, RuleChange, Verdict};
use super::versions::Side;
use super::wording::Section;
use crate::diagram::Railroad;
use crate::html::{escape, page};
use crate::quote::visible;

const STYLE: &str = include_str!("html.css");

/// The width of a diagram that fits in half of the page, in pixels.
const DIAGRAM_WIDTH: u32 = 620;

impl Report {
    /// The report as a self-contained HTML page that loads nothing and runs no script.
    pub fn html(&self) -> String {
        let title = format!(
            "{} to {}",
            self.old.source().name(),
            self.new.source().name()
        );
        let renamed = self.rules.iter().filter(|rule| rule.old_name.is_some());
        let renamed: FxHashSet<&str> = renamed.map(|rule| rule.name.as_str()).collect();
        let body = Body {
            report: self,
            pairing: Pairing::new(&self.old, &self.new)
                .confirmed(|(_, new)| renamed.contains(new.name())),
        };
        page(&title, STYLE, &body.to_string())
    }
}

struct Body<'r> {
    report: &'r Report,
    pairing: Pairing<'r>,
}

impl fmt::Display for Body<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "<main>")?;
        self.write_header(f)?;
        writeln!(f, "<nav>")?;
        for (section, rules) in self.report.sections() {
            writeln!(
                f,
                "<a href=\"#part-{}\">{} ({})</a>",
                section as u8,
                section.title(),
                rules.len()
            )?;
        }
        writeln!(f, "</nav>")?;
        for (section, rules) in self.report.sections() {
            writeln!(
                f,
                "<h2 id=\"part-{}\">{}</h2>",
                section as u8,
                section.title()
            )?;
            match section {
                Section::Affected => write_table(f, &rules)?,
                _ => rules.iter().try_for_each(|rule| self.write_rule(f, rule))?,
            }
        }
        writeln!(f, "</main>")
    }
}

impl Body<'_> {
    fn write_header(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let report = self.report;
        let (answer, reason) = report.headline();
        let class = match report.lost {
            Verdict::Some(_) => "lost",
            Verdict::None => "gained",
            Verdict::Unknown(_) => "undecided",
        };
        writeln!(
            f,
            "<header class=\"{class}\">\n<h1>{answer}</h1>\n<p>In short, {reason}.</p>\n<table>"
        )?;
        let rows = [
            ("Old", escape(report.old.source().name())),
            ("New", escape(report.new.source().name())),
            (
                "Rule",
                format!("<code>{}</code>", escape(&report.start_label())),
            ),
            ("Lost", report.lost.describe(sample)),
            ("Gained", report.gained.describe(sample)),
        ];
        for (name, value) in rows
            .into_iter()
            .chain(report.caveats().iter().map(|note| ("Note", escape(note))))
        {
            writeln!(f, "<tr><th>{name}</th><td>{value}</td></tr>")?;
        }
        writeln!(f, "</table>\n</header>")
    }

    fn write_rule(&self, f: &mut Formatter<'_>, entry: &RuleChange) -> fmt::Result {
        let report = self.report;
        let old = report
            .old
            .rule(entry.old_name.as_ref().unwrap_or(&entry.name));
        let new = report.new.rule(&entry.name);
        let [old_marks, new_marks] = old
            .zip(new)
            .map(|rules| changed_parts(&self.pairing, rules))
            .unwrap_or_default();
        write!(
            f,
            "<section id=\"rule-{}\">\n<h3>{}",
            escape(&entry.name),
            escape(&entry.label())
        )?;
        if !entry.reachable {
            write!(
                f,
                " <span class=\"muted\">not used by {}</span>",
                escape(&report.rule)
            )?;
        }
        writeln!(f, "</h3>\n<div class=\"versions\">")?;
        write_version(f, entry, Side::Old, old, &old_marks)?;
        write_version(f, entry, Side::New, new, &new_marks)?;
        writeln!(f, "</div>\n</section>")
    }
}

fn write_version(
    f: &mut Formatter<'_>,
    entry: &RuleChange,
    side: Side,
    rule: Option<&Rule>,
    marks: &[&Expr],
) -> fmt::Result {
    let (heading, word, verdict, alternatives) = match side {
        Side::Old => ("Old", "lost", &entry.lost, &entry.removed_alternatives),
        Side::New => ("New", "gained", &entry.gained, &entry.added_alternatives),
    };
    writeln!(f, "<div class=\"version {word}\">\n<h4>{heading}</h4>")?;
    let Some(rule) = rule else {
        return writeln!(f, "<p class=\"muted\">No such rule.</p>\n</div>");
    };
    let marks: FxHashSet<_> = marks.iter().map(|&expr| std::ptr::from_ref(expr)).collect();
    let drawing = Railroad::new(rule)
        .width(DIAGRAM_WIDTH)
        .marked(|expr| marks.contains(&std::ptr::from_ref(expr)));
    writeln!(f, "<div class=\"drawing\">{}</div>", drawing.svg())?;
    writeln!(
        f,
        "<p>The rule <b>{word}</b> {}</p>",
        verdict.describe(sample)
    )?;
    if !alternatives.is_empty() {
        writeln!(f, "<ul>")?;
        alternatives
            .iter()
            .try_for_each(|alternative| write_alternative(f, word, alternative))?;
        writeln!(f, "</ul>")?;
    }
    writeln!(f, "</div>")
}

fn write_alternative(f: &mut Formatter<'_>, word: &str, alternative: &Alternative) -> fmt::Result {
    let within = if alternative.nested {
        "Within it, "
    } else {
        ""
    };
    let (text, verdict) = (
        escape(&alternative.text),
        alternative.verdict.describe(sample),
    );
    write!(
        f,
        "<li>{within}<code>{text}</code><br><span class=\"muted\">{word}</span> {verdict}"
    )?;
    if alternative.inherited {
        write!(f, " <span class=\"muted\">through other rules</span>")?;
    }
    if let Some(example) = alternative
        .example
        .as_deref()
        .filter(|&text| alternative.verdict.witness() != Some(text))
    {
        write!(f, " <span class=\"muted\">as in</span> {}", sample(example))?;
    }
    writeln!(f, "</li>")
}

fn write_table(f: &mut Formatter<'_>, rules: &[&RuleChange]) -> fmt::Result {
    writeln!(
        f,
        "<table class=\"rules\">\n<tr><th>Rule</th><th>Lost</th><th>Gained</th></tr>"
    )?;
    for rule in rules {
        let (name, lost, gained) = (
            escape(&rule.name),
            rule.lost.describe(sample),
            rule.gained.describe(sample),
        );
        writeln!(
            f,
            "<tr><td><code>{name}</code></td><td>{lost}</td><td>{gained}</td></tr>"
        )?;
    }
    writeln!(f, "</table>")
}

fn sample(text: &str) -> String {
    if text.is_empty() {
        "the empty string".to_owned()
    } else {
        format!("<samp>{}</samp>", escape(&visible(text)))
    }
}
