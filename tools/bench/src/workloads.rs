//! Makes the synthetic inputs. The same name and scale give the same bytes.

use fastrand::Rng;

const ORDERS_MODEL: &str = r#"orders = [* order]
order = {
  id: uint,
  customer: tstr .size (1..64),
  status: "open" / "paid" / "shipped" / "returned",
  ? note: tstr,
  total: float,
  lines: [+ line],
  tags: {* tstr => int},
}
line = [sku: tstr, quantity: 1..1000, gift: bool]
"#;

pub fn make(name: &str, scale: f64) -> Vec<u8> {
    let mut rng = Rng::with_seed(9682);
    let mut many = |count: f64, item: fn(&mut Rng, usize) -> String, separator: &str| {
        (0..(count * scale) as usize)
            .map(|index| item(&mut rng, index))
            .collect::<Vec<_>>()
            .join(separator)
    };
    let text = match name {
        "orders.cddl" => ORDERS_MODEL.to_owned(),
        "orders.json" | "orders.diag" => format!("[{}]", many(50_000.0, order, ", ")),
        "orders.cbor" => return json_to_cbor(&make("orders.json", scale)),
        "model.cddl" => many(5000.0, rule, ""),
        "model-broken.cddl" => many(5000.0, rule, "") + "last = { a: int\n",
        "model-backtrack.cddl" => many(5000.0, rule, "") + "last = a: int\n",
        "config.toml" => many(4000.0, table, "\n"),
        "uris.txt" => many(100_000.0, uri, "\n"),
        _ => panic!("no input named {name}"),
    };
    text.into_bytes()
}

/// Preferred serialization, with members in their order, by way of the peers alone.
pub fn json_to_cbor(json: &[u8]) -> Vec<u8> {
    let value: ciborium::Value = serde_json::from_slice(json).expect("JSON");
    let mut bytes = Vec::new();
    ciborium::into_writer(&value, &mut bytes).expect("room");
    bytes
}

fn word(rng: &mut Rng) -> String {
    (0..rng.usize(3..=10)).map(|_| rng.lowercase()).collect()
}

fn list(
    rng: &mut Rng,
    counts: std::ops::RangeInclusive<usize>,
    separator: &str,
    item: impl Fn(&mut Rng, usize) -> String,
) -> String {
    (0..rng.usize(counts))
        .map(|index| item(rng, index))
        .collect::<Vec<_>>()
        .join(separator)
}

fn words(rng: &mut Rng, count: usize) -> String {
    list(rng, count..=count, " ", |rng, _| word(rng))
}

fn order(rng: &mut Rng, id: usize) -> String {
    let customer = words(rng, 2);
    let status = ["open", "paid", "shipped", "returned"][rng.usize(..4)];
    let total = format!(
        "{}.{}",
        rng.u32(1..=10_000),
        ["01", "37", "99"][rng.usize(..3)]
    );
    let line = |rng: &mut Rng, _| {
        format!(
            r#"["{}", {}, {}]"#,
            word(rng),
            rng.u32(1..=1000),
            rng.u8(..10) == 0
        )
    };
    let lines = list(rng, 1..=5, ", ", line);
    // The last letter keeps the names of one order apart.
    let tag = |rng: &mut Rng, index: usize| {
        format!(
            r#""{}{}": {}"#,
            &word(rng)[1..],
            ["a", "b", "c"][index],
            rng.i32(-500..=500)
        )
    };
    let tags = list(rng, 0..=3, ", ", tag);
    let note = if rng.u8(..10) < 3 {
        format!(r#", "note": "{}""#, words(rng, 8))
    } else {
        String::new()
    };
    format!(
        r#"{{"id": {id}, "customer": "{customer}", "status": "{status}", "total": {total}, "lines": [{lines}], "tags": {{{tags}}}{note}}}"#
    )
}

fn rule(rng: &mut Rng, number: usize) -> String {
    let member = |rng: &mut Rng, index| {
        let other = if number == 0 {
            "int".to_owned()
        } else {
            format!("rule-{}", rng.usize(..number))
        };
        let kind = match rng.u8(..8) {
            plain @ 0..4 => {
                ["uint", "tstr", "bstr .size 32", "0..255"][usize::from(plain)].to_owned()
            }
            4 => format!("[* {other}]"),
            5 => format!("{other} / null"),
            6 => format!(r#""{}" / "{}""#, word(rng), word(rng)),
            _ => format!("[{other}, {}]", rng.u32(1..=999)),
        };
        format!(
            "  {}{}-{index}: {kind},\n",
            if rng.bool() { "? " } else { "" },
            word(rng)
        )
    };
    format!(
        "; {}\nrule-{number} = {{\n{}}}\n\n",
        words(rng, 6),
        list(rng, 2..=7, "", member)
    )
}

fn table(rng: &mut Rng, number: usize) -> String {
    let pair = |rng: &mut Rng, index| {
        let value = match rng.u8(..9) {
            0 => rng.u32(..100_000).to_string(),
            1 => format!("{}.{}", rng.i32(-999..999), rng.u32(..1000)),
            2 => rng.bool().to_string(),
            3 => format!(
                "20{:02}-{:02}-{:02}T07:32:00Z",
                rng.u8(..30),
                rng.u8(1..=12),
                rng.u8(1..=28)
            ),
            4 => format!(
                "[{}]",
                list(rng, 0..=5, ", ", |rng, _| rng.u16(..).to_string())
            ),
            5 => format!("{{ name = '{}', mask = 0x{:x} }}", word(rng), rng.u16(..)),
            6 => format!("\"\"\"\n{}\n{}\"\"\"", words(rng, 4), words(rng, 3)),
            _ => format!("\"{}\\t{}\"", words(rng, 2), word(rng)),
        };
        format!("{}_{index} = {value}\n", word(rng))
    };
    format!(
        "# {}\n[{}-{number}.{}]\n{}",
        words(rng, 4),
        word(rng),
        word(rng),
        list(rng, 3..=10, "", pair)
    )
}

fn uri(rng: &mut Rng, _: usize) -> String {
    let scheme = ["https", "http", "coap", "ftp"][rng.usize(..4)];
    let user = if rng.u8(..10) == 0 {
        word(rng) + "@"
    } else {
        String::new()
    };
    let host = match rng.u8(..10) {
        0 => list(rng, 4..=4, ".", |rng, _| rng.u8(..).to_string()),
        1 => format!(
            "[2001:db8::{}]",
            list(rng, 1..=4, ":", |rng, _| format!("{:x}", rng.u16(..)))
        ),
        _ => list(rng, 1..=2, ".", |rng, _| word(rng)) + ".example",
    };
    let port = list(rng, 0..=1, "", |rng, _| format!(":{}", rng.u16(..)));
    let path = list(rng, 0..=4, "", |rng, _| format!("/{}", word(rng)));
    let query = list(rng, 0..=2, "", |rng, index| {
        format!(
            "{}{}={}%20{}",
            ["?", "&"][index],
            word(rng),
            word(rng),
            rng.u16(..)
        )
    });
    let fragment = if rng.u8(..5) == 0 {
        format!("#{}", word(rng))
    } else {
        String::new()
    };
    format!("{scheme}://{user}{host}{port}{path}{query}{fragment}")
}
