//! The canonical layout.

use normative_abnf::Source;
use normative_cddl::Parser;
use serde_json::Value;

fn format(text: &str) -> String {
    Parser::new()
        .format(&Source::new("m", text))
        .unwrap_or_else(|error| panic!("{text}\n{error}"))
        .text
}

/// The typed tree, spans aside.
fn tree(text: &str) -> Value {
    fn strip(value: &mut Value) {
        match value {
            Value::Object(members) => {
                members.remove("span");
                members.values_mut().for_each(strip);
            }
            Value::Array(items) => items.iter_mut().for_each(strip),
            _ => {}
        }
    }
    let parsed = Parser::new().parse(&Source::new("m", text)).unwrap();
    let mut value = serde_json::to_value(parsed.document).unwrap();
    strip(&mut value);
    value
}

#[test]
fn layout() {
    for (text, expected) in [
        ("", ""),
        ("\n\na< t,u >=t/u b=1", "a<t, u> = t / u\nb = 1\n"),
        (
            "a=[\r\n\t*0X1F\t1 ]\r\n\r\n\r\nb=[ ]",
            "a = [*0X1F 1]\n\nb = []\n",
        ),
        (
            "a=1 .. 2/b ...c/1.size 2",
            "a = 1..2 / b ... c / 1 .size 2\n",
        ),
        (
            "a=(b,) c=(b) d=[//e f//]",
            "a = (b,)\nc = (b)\nd = [// e, f //]\n",
        ),
        ("a=#6.<1>(#7.<b>)/#6.1(#)", "a = #6.<1>(#7.<b>) / #6.1(#)\n"),
        (
            "a={?b:1 2^=>{c:1,d:2}}",
            "a = {\n  ? b: 1,\n  2 ^ => {c: 1, d: 2},\n}\n",
        ),
        ("a=[b:1//c:2]", "a = [\n  b: 1 //\n  c: 2,\n]\n"),
        ("a=[b:1,2//3]", "a = [\n  b: 1,\n  2,\n  //\n  3,\n]\n"),
        ("a=1/;one\n200;two  ", "a =\n    1   ;one\n  / 200 ;two\n"),
        (
            "a=[;open\n1\n\n;own\n2\n;last\n]",
            "a = [ ;open\n  1,\n\n  ;own\n  2,\n  ;last\n]\n",
        ),
        (
            "a=[\n;# import x\n1]\n ;# import y\n",
            "a = [\n;# import x\n  1,\n]\n  ;# import y\n",
        ),
        ("a='x  \n y'", "a = 'x  \n y'\n"),
    ] {
        assert_eq!(format(text), expected, "{text}");
    }
}

#[test]
fn long_lines_break_from_the_outside() {
    let long = "a-name-that-takes-room";
    insta::assert_snapshot!(format(&format!(
        "a = [{long}, [{long}, {long}], {long} / {long} / {long} / {long}]
         b = {long} / {{k: {long} / {long} / {long} / {long}, j: 1}} / nil
         c = #6.1({long} / {long} / {long} / {long})"
    )));
}

/// Writes a random model, with random blanks and comments between its tokens.
struct Writer {
    random: fastrand::Rng,
    text: String,
}

impl Writer {
    /// In a template, `T` is a type, `O` an operand, `G` a group, `E` an entry and a space a blank.
    fn one_of(&mut self, templates: &[&str], depth: usize) {
        for symbol in templates[self.random.usize(..templates.len())].chars() {
            let templates: &[&str] = match symbol {
                'T' => &["O", "O", "O / O", "O / O .size O / O", "O .. O"],
                'O' if depth > 8 => &[
                    "a",
                    "a-rather-long-name",
                    "1",
                    "-0x1p3",
                    "\"x;y\"",
                    "'p\nq'",
                    "#",
                    "#7.1",
                ],
                'O' => &[
                    "b",
                    "( T )",
                    "[ G ]",
                    "{ G }",
                    "&( G )",
                    "~ c< O , O >",
                    "#6.<T>( T )",
                ],
                'G' => &["", "E", "E ,", "E , E", "E , E // E", "E // E", "// E"],
                'E' => &["T", "? k : T", "2*3 T", "O ^ => T", "1 : T", "* ( G )"],
                ' ' => {
                    let blanks = [
                        " ",
                        " ",
                        " ",
                        " ",
                        " ",
                        " ",
                        " ",
                        "\n",
                        "\n\n",
                        " ;c\n",
                        "\n;d \n",
                        "\n;#e\n\n",
                    ];
                    self.text += blanks[self.random.usize(..blanks.len())];
                    continue;
                }
                _ => {
                    self.text.push(symbol);
                    continue;
                }
            };
            self.one_of(templates, depth + 1);
        }
    }
}

#[test]
fn formatting_keeps_the_tree_and_is_idempotent() {
    for seed in 0..300 {
        let mut writer = Writer {
            random: fastrand::Rng::with_seed(seed),
            text: String::new(),
        };
        writer.one_of(
            &[" r = T s< t , u > /= T ", " r //= E s = ( G ) "],
            seed as usize % 7,
        );
        let formatted = format(&writer.text);
        assert_eq!(tree(&formatted), tree(&writer.text), "{}", writer.text);
        assert_eq!(format(&formatted), formatted);
    }
}

#[test]
fn the_tree_as_json() {
    insta::assert_snapshot!(tree(
        "a<t> = {? k: t, 1..2 ^ => h'0a' / 18446744073709551616, * (~b<1.5>)} ; note\nb /= #6.1(tstr .size 2)"
    )
    .to_string());
}
