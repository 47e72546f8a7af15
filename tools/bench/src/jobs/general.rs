//! Input that the ordered pass rejects.

use normative_abnf::{MatchError, Reading};

use super::{json, matcher, models};
use crate::inputs::Inputs;
use crate::measure::{Contest, Target, side};

pub fn after_the_ordered_pass(inputs: &Inputs) -> Vec<Contest> {
    let beside_good = |name, input_size, ours, good| Contest {
        name,
        input_size,
        ours,
        peers: vec![("ours on the good file", Target::Within(4.0), good)],
    };
    let model = |name, file, is_good: bool| {
        let (model, good) = (inputs.text(file), inputs.text("model.cddl"));
        let ours = models::parse(model, move |parsed| parsed.is_ok() == is_good);
        beside_good(
            name,
            model.len(),
            ours,
            models::parse(good, |parsed| parsed.is_ok()),
        )
    };
    let whole = inputs.bytes("orders.json");
    let cut = &whole[..whole.len() - 1];
    let fails_at_end = move |verdict: &_| matches!(verdict, Err(MatchError::Mismatch(at)) if at.offset() == cut.len());
    vec![
        model("`model-backtrack.cddl`", "model-backtrack.cddl", true),
        model("`model-broken.cddl`", "model-broken.cddl", false),
        beside_good(
            "JSON without its last byte",
            cut.len(),
            json::recognize(cut, fails_at_end),
            json::recognize(whole, |verdict| verdict.is_ok()),
        ),
    ]
}

pub fn on_good_input(inputs: &Inputs) -> Vec<Contest> {
    toml(inputs)
        .into_iter()
        .flatten()
        .chain(uris(inputs))
        .collect()
}

fn toml(inputs: &Inputs) -> Option<[Contest; 2]> {
    let (grammar, text) = (
        inputs.real_text("abnf/grammars/toml-1.0.0.abnf")?,
        inputs.text("config.toml"),
    );
    let built = move |reading| {
        matcher(grammar, "toml")
            .reading(reading)
            .keep(["table", "keyval", "key", "val"])
            .build()
            .expect("a matcher")
    };
    assert_eq!(
        built(Reading::Peg).is_match(text),
        Ok(false),
        "the input must need the general pass"
    );
    let to_table = move || text.parse::<toml::Table>().expect("TOML");
    let tables = to_table().len();
    let contest = |name, ours| Contest {
        name,
        input_size: text.len(),
        ours,
        peers: vec![(
            "`toml`",
            Target::Within(3.0),
            side(to_table, move |table| table.len() == tables),
        )],
    };
    let has_the_tables = move |tree: &normative_abnf::Tree<'_>| {
        tree.nodes().filter(|node| node.name() == "table").count() == tables
    };
    Some([
        contest(
            "TOML verdict",
            side(
                move || built(Reading::Abnf).recognize(text),
                |verdict| verdict.is_ok(),
            ),
        ),
        contest(
            "TOML tree",
            side(
                move || built(Reading::Abnf).parse(text).expect("TOML"),
                has_the_tables,
            ),
        ),
    ])
}

fn uris(inputs: &Inputs) -> Option<Contest> {
    let (grammar, text) = (
        inputs.real_text("abnf/grammars/rfc3986-uri.abnf")?,
        inputs.text("uris.txt"),
    );
    let ours = move || {
        let matcher = matcher(grammar, "URI").build().expect("a matcher");
        let mut session = matcher.session();
        text.lines()
            .filter(|uri| session.is_match(uri) == Ok(true))
            .count()
    };
    let by_regex = move || {
        let regex = regex::Regex::new(&uri_pattern()).expect("a pattern");
        text.lines().filter(|uri| regex.is_match(uri)).count()
    };
    let are_all = move |count: &usize| *count == text.lines().count();
    Some(Contest {
        name: "URI verdicts",
        input_size: text.len(),
        ours: side(ours, are_all),
        peers: vec![("`regex`", Target::Within(3.0), side(by_regex, are_all))],
    })
}

/// The language of RFC 3986's rule `URI`.
fn uri_pattern() -> String {
    let plain = "A-Za-z0-9._~!$&'()*+,;=\\-";
    let one = |more: &str| format!("(?:[{plain}{more}]|%[0-9A-Fa-f]{{2}})");
    let octet = "(?:25[0-5]|2[0-4][0-9]|1[0-9]{2}|[1-9]?[0-9])";
    let h16 = "[0-9A-Fa-f]{1,4}";
    let ls32 = format!("(?:{h16}:{h16}|{octet}(?:\\.{octet}){{3}})");
    let shortened = (0..8).map(|before: usize| {
        let head = before
            .checked_sub(1)
            .map(|more| format!("(?:(?:{h16}:){{0,{more}}}{h16})?"))
            .unwrap_or_default();
        match before {
            0..6 => format!("{head}::(?:{h16}:){{{}}}{ls32}", 5 - before),
            6 => format!("{head}::{h16}"),
            _ => format!("{head}::"),
        }
    });
    let ipv6 = format!(
        "(?:{h16}:){{6}}{ls32}|{}",
        shortened.collect::<Vec<_>>().join("|")
    );
    let host = format!(
        "\\[(?:{ipv6}|[vV][0-9A-Fa-f]+\\.[{plain}:]+)\\]|{}*",
        one("")
    );
    let (user, pchar, rest) = (one(":"), one(":@"), one(":@/?"));
    let path = format!(
        "//(?:{user}*@)?(?:{host})(?::[0-9]*)?(?:/{pchar}*)*|/?(?:{pchar}+(?:/{pchar}*)*)?"
    );
    format!("^[A-Za-z][A-Za-z0-9+.\\-]*:(?:{path})(?:\\?{rest}*)?(?:#{rest}*)?$")
}
