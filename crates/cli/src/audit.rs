//! The report of `cddl audit` and `edn audit`.

use std::io::{self, Write};

use normative_abnf::bind::{Audit, Construct};
use normative_abnf::escape_controls;
use serde::Serialize;

use crate::context::{Context, Format};
use crate::outcome::Outcome;

#[derive(Serialize)]
struct Report<'a> {
    /// Whether all that the grammar accepts has a meaning.
    follows: bool,
    #[serde(flatten)]
    audit: &'a Audit,
}

pub(crate) fn report(audit: &Audit, format: Format, context: &Context) -> Outcome {
    let follows = audit.is_clean();
    match format {
        Format::Text => context.write(|output| write_text(output, audit))?,
        Format::Json => context.write_json(&Report { follows, audit })?,
    }
    Ok(follows.into())
}

fn write_text(output: &mut impl Write, audit: &Audit) -> io::Result<()> {
    let language = audit.language;
    match audit.constructs.len() {
        0 if audit.is_clean() => writeln!(
            output,
            "All that this grammar accepts has a meaning in {language}."
        ),
        0 => writeln!(
            output,
            "Some of what this grammar accepts may have no meaning in {language}."
        ),
        1 => writeln!(
            output,
            "1 construct has no meaning in {language}. Input that uses it is refused."
        ),
        count => writeln!(
            output,
            "{count} constructs have no meaning in {language}. Input that uses them is refused."
        ),
    }?;
    for construct in &audit.constructs {
        write_construct(output, construct)?;
    }
    let undecided = audit
        .undecided
        .iter()
        .map(|rule| format!("`{rule}` is too large to compare; each input is still checked."));
    let renamed = audit
        .renamed
        .iter()
        .map(|rename| format!("`{}` is read as `{}`.", rename.to, rename.from));
    let missing = audit
        .missing
        .iter()
        .map(|rule| format!("The grammar has no `{rule}`."));
    for (index, remark) in undecided.chain(renamed).chain(missing).enumerate() {
        writeln!(output, "{}{remark}", if index == 0 { "\n" } else { "" })?;
    }
    Ok(())
}

fn write_construct(output: &mut impl Write, construct: &Construct) -> io::Result<()> {
    writeln!(output, "\n{}: {}", construct.rule, construct.shape)?;
    let example = construct
        .example
        .as_deref()
        .unwrap_or("none found; an earlier alternative may always win");
    let fields = [
        ("example", Some(example)),
        ("from", construct.definition.as_deref()),
        ("at", construct.location.as_deref()),
    ];
    for (name, value) in fields {
        if let Some(value) = value {
            writeln!(output, "  {name:<8} {}", escape_controls(value))?;
        }
    }
    Ok(())
}
