//! Reads a text whole or, after a syntax error, rule by rule.

use std::borrow::Cow;

use normative_abnf::{Diagnostic, Limit, MatchError, Matcher, Source, Span};

use super::{Parser, Recovered, build, hints, outline};
use crate::error::{LIMIT, MAX_DIAGNOSTICS};

pub(super) fn read(parser: &Parser, matcher: &Matcher, source: &Source) -> Recovered {
    let text = match source.text() {
        // The grammar ends a comment only with a line end, which editors often leave out.
        text if !parser.strict && !text.is_empty() && !text.ends_with('\n') => {
            Cow::Owned(format!("{text}\n"))
        }
        text => Cow::Borrowed(text),
    };
    let mut reader = Reader {
        parser,
        source,
        text: &text,
        out: Recovered::default(),
    };
    match matcher.parse(&*text) {
        Ok(tree) => build::build(parser, &tree, source, 0, &mut reader.out),
        Err(error) => reader.salvage(matcher, &error),
    }
    reader.out
}

struct Reader<'a> {
    parser: &'a Parser,
    source: &'a Source,
    text: &'a str,
    out: Recovered,
}

impl Reader<'_> {
    fn salvage(&mut self, matcher: &Matcher, first: &MatchError) {
        let whole = Span::new(0, self.text.len());
        let (MatchError::Mismatch(mismatch), Ok(segments)) = (first, outline::segments(self.text))
        else {
            return self.report(first, whole);
        };
        // A rule that stops short is noticed only in the next one. What lies before is known to
        // be good, even if a swapped grammar cannot read it in pieces.
        let suspect = segments
            .partition_point(|it| it.end <= mismatch.offset())
            .saturating_sub(2);
        let (mut session, longest) = (matcher.session(), self.parser.dialect.longest(matcher));
        let (mut has_failed, mut failures) = (false, Vec::new());
        for (index, &segment) in segments.iter().enumerate() {
            let text = &self.text[segment.range()];
            if self.out.nodes > self.parser.limits.nodes {
                return self.report_too_many_nodes(segment.start);
            }
            if failures.len() > MAX_DIAGNOSTICS {
                self.out
                    .unread
                    .extend(outline::names(&self.text[segment.start..]));
                break;
            }
            let parsed = session.parse(text);
            has_failed |= parsed.is_err();
            match parsed
                .or_else(|error| longest.as_ref().and_then(|it| it.parse(text)).ok_or(error))
            {
                Ok(tree) => build::build(
                    self.parser,
                    &tree,
                    self.source,
                    segment.start,
                    &mut self.out,
                ),
                Err(error) => {
                    self.out.unread.extend(outline::names(text));
                    failures.push((index, error));
                }
            }
        }
        // Only the second reading, with no piece left unread, can overrule the first error.
        let is_overruled = has_failed && failures.is_empty();
        failures.retain(|&(index, _)| index >= suspect);
        if failures.is_empty() && !is_overruled {
            self.report(first, whole);
        }
        for (index, error) in failures {
            self.report(&error, segments[index]);
        }
    }

    fn report_too_many_nodes(&mut self, offset: usize) {
        let message = format!(
            "the model is larger than the limit of {} nodes",
            self.parser.limits.nodes
        );
        let error = Diagnostic::error(LIMIT, message).at(self.source, Span::at(offset), "");
        self.out
            .diagnostics
            .push(error.with_help("raise the limit with --max-model-nodes"));
    }

    fn report(&mut self, error: &MatchError, segment: Span) {
        let text = &self.text[segment.range()];
        let diagnostic = match error {
            MatchError::Mismatch(mismatch) => hints::explain(self.source, segment, text, mismatch),
            MatchError::Limit(passed)
                if passed.limit() == Limit::Nodes
                    && self.parser.limits.nodes <= self.parser.limits.matching.nodes =>
            {
                return self.report_too_many_nodes(segment.start + passed.offset());
            }
            _ => error.diagnostic(&Source::excerpt(
                self.source,
                text,
                vec![(0, segment.start)],
            )),
        };
        self.out.diagnostics.push(diagnostic);
    }
}
