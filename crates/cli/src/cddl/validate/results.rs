//! Writes verdicts as they come, and keeps only the tally.

use std::io::{self, Write};

use normative_abnf::{Diagnostic, escape_controls};
use normative_cddl::validate::Feature;

use super::judge::Judged;
use crate::context::{Context, Format};
use crate::outcome::{Failure, Outcome};
use crate::output::Output;

pub(super) struct Results<'c> {
    context: &'c Context,
    output: Output,
    format: Format,
    quiet: bool,
    /// The first error in writing. The verdict is worked out all the same.
    written: io::Result<()>,
    is_first: bool,
    /// `None` once an instance has had no verdict.
    all_valid: Option<bool>,
    series: Tally,
}

/// The instances so far of one series.
#[derive(Default)]
struct Tally {
    items: usize,
    not_valid: usize,
    features: Vec<Feature>,
    /// Whether the file as a whole was refused.
    is_broken: bool,
}

impl<'c> Results<'c> {
    pub(super) fn begin(
        context: &'c Context,
        format: Format,
        quiet: bool,
        rule: &str,
        warnings: &[Diagnostic],
    ) -> Result<Self, Failure> {
        let (output, series) = (context.output()?, Tally::default());
        let mut results = Self {
            context,
            output,
            format,
            quiet,
            written: Ok(()),
            is_first: true,
            all_valid: Some(true),
            series,
        };
        match format {
            Format::Json => results.write(|output| {
                let (rule, warnings) = (
                    serde_json::to_string(rule)?,
                    serde_json::to_string(warnings)?,
                );
                write!(
                    output,
                    r#"{{"rule":{rule},"diagnostics":{warnings},"results":["#
                )
            }),
            Format::Text if quiet => {}
            Format::Text => context.report(warnings),
        }
        Ok(results)
    }

    fn write(&mut self, write: impl FnOnce(&mut Output) -> io::Result<()>) {
        if self.written.is_ok() {
            self.written = write(&mut self.output);
        }
    }

    pub(super) fn file(&mut self, judged: &Judged) {
        self.record(judged, true);
    }

    /// As text, only the items of a series that are not valid get a line.
    pub(super) fn item(&mut self, judged: &Judged) {
        self.record(judged, self.format == Format::Json);
        self.series.items += usize::from(judged.item.is_some());
        self.series.not_valid += usize::from(judged.valid != Some(true));
        for feature in &judged.features {
            if self
                .series
                .features
                .iter()
                .all(|known| known.name != feature.name)
            {
                self.series.features.push(feature.clone());
            }
        }
        self.series.is_broken |= judged.item.is_none();
    }

    pub(super) fn end_series(&mut self, name: &str) {
        let Tally {
            items,
            not_valid,
            features,
            is_broken,
        } = std::mem::take(&mut self.series);
        if self.format == Format::Json || is_broken || self.quiet && not_valid == 0 {
            return;
        }
        let noun = if items == 1 { "item" } else { "items" };
        let summary = format!("{} of {items} {noun} valid", items - not_valid);
        self.write(|output| line(output, name, &summary, &features));
    }

    fn record(&mut self, judged: &Judged, shows_valid: bool) {
        self.all_valid = self
            .all_valid
            .zip(judged.valid)
            .map(|(all, valid)| all && valid);
        let is_shown = judged.valid != Some(true) || shows_valid && !self.quiet;
        if self.format == Format::Text && !judged.diagnostics.is_empty() && self.written.is_ok() {
            self.write(Output::flush);
            self.context.report(&judged.diagnostics);
        }
        if !is_shown {
            return;
        }
        let separator = if std::mem::take(&mut self.is_first) {
            "\n"
        } else {
            ",\n"
        };
        let verdict = judged.valid.map_or(
            "no verdict",
            |valid| if valid { "valid" } else { "invalid" },
        );
        match (self.format, judged.item) {
            (Format::Json, _) => self.write(|output| {
                output.write_all(separator.as_bytes())?;
                Ok(serde_json::to_writer(output, judged)?)
            }),
            (_, Some(item)) => {
                self.write(|output| line(output, &format!("{}:{item}", judged.input), verdict, &[]))
            }
            (_, None) => {
                self.write(|output| line(output, &judged.input, verdict, &judged.features))
            }
        }
    }

    pub(super) fn finish(mut self) -> Outcome {
        if self.format == Format::Json {
            let valid = self
                .all_valid
                .map_or("null".into(), |valid| valid.to_string());
            self.write(|output| writeln!(output, "\n],\"valid\":{valid}}}"));
        }
        match self.written.and_then(|()| self.output.finish()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
            _ => self.all_valid.map(Into::into).ok_or_else(Failure::reported),
        }
    }
}

fn line(output: &mut Output, name: &str, verdict: &str, features: &[Feature]) -> io::Result<()> {
    writeln!(output, "{}: {verdict}", escape_controls(name))?;
    features.iter().try_for_each(|feature| {
        writeln!(
            output,
            "  feature {:?}: {}",
            feature.name,
            escape_controls(&feature.details.join(", "))
        )
    })
}
