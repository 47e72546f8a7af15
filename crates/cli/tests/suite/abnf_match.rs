//! `abnf match`, `abnf parse` and `abnf rules`.

use insta::assert_snapshot;
use serde_json::json;

use crate::harness::Folder;

fn folder() -> Folder {
    Folder::with(&[
        (
            "pair.abnf",
            "pair = key \"=\" [value]\nkey = 1*ALPHA\nvalue = *DIGIT \"0\"\n",
        ),
        ("open.abnf", "s = word \"!\"\nword = <see elsewhere>\n"),
        ("word.abnf", "word = 1*ALPHA\n"),
        ("left.abnf", "s = s \"a\" / \"b\"\n"),
        ("octet.abnf", "s = 1*%x80-FF\n"),
        ("nest.abnf", "s = \"(\" [s] \")\"\n"),
        ("empty.abnf", "; nothing\n"),
        ("good", "a=10"),
        ("bad", "a=1x"),
    ])
}

#[test]
fn exit_status_tells_the_verdict() {
    let folder = folder();
    for (arguments, status) in [
        ("pair.abnf good", 0),
        ("pair.abnf good bad", 1),
        ("pair.abnf good missing bad", 2),
        ("pair.abnf good --peg", 1),
        ("pair.abnf good --token value", 1),
        ("pair.abnf --rule KEY --text abc", 0),
        ("pair.abnf --rule nothing --text abc", 2),
        ("open.abnf --text hi!", 1),
        ("open.abnf --with word.abnf --text hi!", 0),
        ("left.abnf --text baa", 0),
        ("left.abnf --text baa --peg", 2),
        ("octet.abnf --text €", 1),
        ("octet.abnf --text € --bytes", 0),
        ("nest.abnf --text (((())))", 0),
        ("nest.abnf --text (((()))) --max-rule-depth 3", 2),
        ("pair.abnf good --max-input-size 3", 2),
        ("empty.abnf good", 2),
        ("@nothing good", 2),
        ("- -", 2),
    ] {
        let run = folder.run(&format!("abnf match {arguments}"));
        assert_eq!(
            (run.status, run.stderr.is_empty()),
            (status, status == 0),
            "{arguments}: {run}"
        );
    }
}

#[test]
fn lines_are_judged_one_by_one() {
    assert_snapshot!(folder().pipe("abnf match pair.abnf --lines", "a=0\r\nb=?\nc="), @r#"
    error: expected `value` or the end of the input, found "?"
     --> <stdin>:2:3
      |
    2 | b=?
      |   ^ in `pair`

    <stdin>:1: match
    <stdin>:2: no match
    <stdin>:3: match
    [exit 1]
    "#);
}

#[test]
fn json_verdicts_carry_their_diagnostics() {
    let results = &folder()
        .run("abnf match pair.abnf good bad --format json")
        .json()["results"];
    assert_eq!(
        results[0],
        json!({"input": "good", "match": true, "diagnostics": []})
    );
    let fault = &results[1]["diagnostics"][0];
    assert_eq!(
        (&fault["file"], &fault["line"], &fault["column"]),
        (&json!("bad"), &json!(1), &json!(4))
    );
}

#[test]
fn trees_keep_the_nodes_asked_for() {
    let folder = folder();
    let leaf =
        |rule, start, end, text| json!({"rule": rule, "start": start, "end": end, "text": text});
    let children = |options: &str| {
        folder
            .run(&format!("abnf parse pair.abnf good {options}"))
            .json()["children"]
            .take()
    };
    assert_eq!(
        children(""),
        json!([leaf("key", 0, 1, "a"), leaf("value", 2, 4, "10")])
    );
    assert_eq!(children("--keep digit"), json!([leaf("DIGIT", 2, 3, "1")]));
    assert_snapshot!(folder.run("abnf parse pair.abnf good --full --format tree"), @r#"
    pair 0..4
    ├─ key 0..1
    │  └─ ALPHA 0..1 "a"
    └─ value 2..4
       └─ DIGIT 2..3 "1"
    [exit 0]
    "#);
}

#[test]
fn the_printed_tree_is_the_serialized_one() {
    const GRAMMAR: &str = "s = *(list / atom)\nlist = \"(\" s \")\"\natom = 1*(%x00-27 / %x2A-FF)";
    let folder = Folder::with(&[("lists.abnf", GRAMMAR)]);
    let grammar = normative_abnf::Grammar::parse(GRAMMAR).unwrap();
    let matcher = grammar.matcher("s").octets(true).build().unwrap();
    for input in [
        &b""[..],
        b"a",
        b"(((a)))",
        b"()(a(\"\\\n)\xC3\xA9)b",
        b"(\xFF)a(\x80)",
    ] {
        let expected = serde_json::to_string(&matcher.parse(input).unwrap()).unwrap();
        let run = folder.pipe("abnf parse lists.abnf --bytes", input);
        assert_eq!(run.stdout, expected + "\n");
    }
}

#[test]
fn octets_that_are_not_text_are_given_in_hex() {
    assert_eq!(
        folder()
            .pipe("abnf parse octet.abnf --bytes", [0xFF, 0x80])
            .json()["hex"],
        "ff80"
    );
}

#[test]
fn swapped_arguments_are_noticed() {
    assert!(
        folder()
            .run("abnf match good pair.abnf")
            .stderr
            .contains("the grammar comes first")
    );
}

#[test]
fn rules_are_listed_in_source_order() {
    let folder = folder();
    assert_eq!(
        folder.run("abnf rules pair.abnf").stdout,
        "pair\nkey\nvalue\n"
    );
    let key = json!({"name": "key", "file": "pair.abnf", "line": 2, "definition": "key = 1*ALPHA"});
    assert_eq!(
        folder.run("abnf rules pair.abnf --format json").json()[1],
        key
    );
}
