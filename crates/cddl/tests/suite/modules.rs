//! `;# import` and `;# include`.

use normative_abnf::Source;
use normative_cddl::{Loader, ModelLimits, Parser};

const MODULES: &[(&str, &str)] = &[
    (
        "geo",
        "line = [2* point]\nunused = 0\npoint = [x, x]\nx = int\npair<x> = [x, point]",
    ),
    (
        "map",
        ";# import geo as g\nroad = {path: g.line, ? style: style}",
    ),
    ("style", "style = tstr"),
    ("plug", "$s /= 1"),
    ("plugs", ";# include plug\n$s /= 2"),
    ("ping", ";# include pong\np = 1"),
    ("pong", ";# import ping\nq = 1"),
    ("broken", "b = [\n"),
];

fn loader() -> Loader {
    Loader::new().modules(|name: &str, _: &Source| {
        let found = MODULES.iter().find(|module| module.0 == name);
        found
            .map(|&(name, text)| Source::new(name, text))
            .ok_or_else(|| "not in the list".to_owned())
    })
}

#[test]
fn directives_bring_in_the_right_rules() {
    for (text, expected) in [
        (
            "a = line\n;# import geo",
            "a = line; line = [2* point]; point = [x, x]; x = int",
        ),
        ("a = 1\n;# import geo", "a = 1"),
        (
            "a = [g.x, x]\n;# import geo as g",
            "a = [g.x, x]; g.x = int",
        ),
        ("a = x\nx = 1\n;# import geo", "a = x; x = 1"),
        (
            ";# include point, unused from geo",
            "point = [x, x]; unused = 0",
        ),
        (
            ";# import point unused from geo",
            "point = [x, x]; x = int; unused = 0",
        ),
        (";# include g.point from geo as g", "g.point = [g.x, g.x]"),
        (";# import x from geo as g", "x = g.x; g.x = int"),
        (
            ";# include pair from geo as g",
            "pair<t1> = g.pair<t1>; g.pair<x> = [x, g.point]",
        ),
        (";# import * from style as my-ui", "my-ui.style = tstr"),
        (";# include g.x from map\r\n", "g.x = int"),
        (
            ";# include m.road from map as m",
            "m.road = {;   path: m.g.line,;   ? style: style,; }",
        ),
        (
            "a = [$s]\n;# include plug\n;# include plugs",
            "a = [$s]; $s /= 1; $s /= 2",
        ),
        (
            "a = style\nstyle /= 0\n;# import style",
            "a = style; style = tstr; style /= 0",
        ),
        (";#### import geo\n;# a banner\na = 1", "a = 1"),
    ] {
        let flat = loader().flatten(&[Source::new("main", text)]).expect(text);
        assert_eq!(
            flat.text.lines().collect::<Vec<_>>().join("; "),
            expected,
            "{text}"
        );
    }
}

#[test]
fn one_import_supplies_what_another_needs() {
    let model = loader()
        .load(&[Source::new(
            "main",
            ";# import style\n;# import map\na = road",
        )])
        .unwrap();
    assert_eq!(
        model.definition("style").unwrap().parts()[0].source.name(),
        "style"
    );
}

#[test]
fn messages() {
    let texts = [
        "a = b\n;# import nowhere",
        "a = p\n;# import ping",
        "a = b\n;# import broken",
        "a = 1\n;# include piont from geo",
        "a = 1\n;# import \"geo\"",
        "a = x ;# import geo",
        "a = x\n;# improt geo",
        "a = point\nx = 1\n;# import geo",
    ];
    let errors = texts.map(|text| loader().load(&[Source::new("main", text)]).expect_err(text));
    let rendered = errors
        .iter()
        .flat_map(|error| error.diagnostics())
        .map(|it| it.render(false) + "\n\n");
    insta::assert_snapshot!(rendered.collect::<String>());
}

#[test]
fn modules_that_double_at_each_level_hit_the_limit() {
    let doubling = |name: &str, _: &Source| {
        let next = name.parse::<u32>().unwrap() + 1;
        let text = if next > 60 {
            "a = 1".into()
        } else {
            format!(";# include {next} as l\n;# include {next} as r")
        };
        Ok(Source::new(name, text))
    };
    let mut limits = ModelLimits::default();
    limits.module_rules = 1000;
    let loader = Loader::new()
        .parser(Parser::new().limits(limits))
        .modules(doubling);
    assert!(
        loader
            .load(&[Source::new("main", ";# include 0")])
            .unwrap_err()
            .is_limit()
    );
}
