//! Seeded properties: member order and encoding never matter, and the search of maps agrees with
//! a naive reading of RFC 8610, Appendix C.

use std::collections::BTreeSet;

use fastrand::Rng;
use normative_cbor::{Document, Head, Item, Major, View, Width, Writer};
use normative_cddl::generate::{Generator, Options};
use normative_cddl::validate::Validator;

use super::{ARRAYS, CONTROLS, MAPS, TYPES, cases, instance, validator};

/// Writes the same value again, with members shuffled and every choice of encoding drawn anew.
fn scramble(item: Item<'_>, rng: &mut Rng, out: &mut Writer) {
    let widen = |head: Head, rng: &mut Rng| {
        let width = [
            Width::One,
            Width::Two,
            Width::Four,
            Width::Eight,
            head.width,
        ][rng.usize(..5)];
        head.with_width(width).unwrap_or(head)
    };
    let open = |major, length: usize, rng: &mut Rng| match rng.bool() {
        true => Head::indefinite(major),
        false => widen(Head::new(major, length as u64), rng),
    };
    let head = match item.view() {
        View::Bytes(string) | View::Text(string) => open(item.major(), string.len(), rng),
        View::Array(elements) => open(Major::Array, elements.len(), rng),
        View::Map(members) => open(Major::Map, members.len(), rng),
        _ => widen(item.head(), rng),
    };
    out.head(head);
    match item.view() {
        View::Bytes(string) | View::Text(string) if head.width != Width::Indefinite => {
            out.raw(&string.bytes())
        }
        View::Bytes(string) | View::Text(string) => {
            let bytes = string.bytes();
            let cut =
                (0..=rng.usize(..=bytes.len())).rfind(|&at| str::from_utf8(&bytes[..at]).is_ok());
            for chunk in <[&[u8]; 2]>::from(bytes.split_at(cut.unwrap())) {
                out.head(widen(Head::new(item.major(), chunk.len() as u64), rng));
                out.raw(chunk);
            }
        }
        View::Array(elements) => elements.for_each(|element| scramble(element, rng, out)),
        View::Map(members) => {
            let mut members: Vec<_> = members.collect();
            rng.shuffle(&mut members);
            members
                .into_iter()
                .flat_map(<[Item<'_>; 2]>::from)
                .for_each(|item| scramble(item, rng, out));
        }
        View::Tag(_, content) => scramble(content, rng, out),
        _ => {}
    }
    if head.width == Width::Indefinite {
        out.stop();
    }
}

/// The verdict, which a few other encodings of the item must share.
fn steady_verdict(
    validator: &Validator,
    document: &Document<'_>,
    rng: &mut Rng,
    model: &str,
) -> bool {
    let verdict = validator.validate(document.root()).unwrap().is_valid();
    for _ in 0..4 {
        let mut writer = Writer::new();
        scramble(document.root(), rng, &mut writer);
        let other = Document::parse(writer.as_bytes()).unwrap();
        assert!(other.root().same_value(document.root()));
        assert_eq!(
            validator.is_valid(other.root()),
            Ok(verdict),
            "{model}\n{}",
            normative_edn::print(other.root())
        );
    }
    verdict
}

#[test]
fn the_cases_hold_in_any_encoding() {
    let mut rng = Rng::with_seed(1);
    for (model, instances) in [TYPES, ARRAYS, MAPS, CONTROLS].into_iter().flat_map(cases) {
        let validator = validator(&model);
        for (expected, text) in instances
            .into_iter()
            .filter(|(_, text)| !text.starts_with("json "))
        {
            assert_eq!(
                steady_verdict(&validator, &instance(text), &mut rng, &model),
                expected
            );
        }
        let made = Generator::new(&validator, Options::default())
            .into_iter()
            .flatten()
            .take(3);
        assert!(
            made.flatten()
                .all(|document| steady_verdict(&validator, &document, &mut rng, &model))
        );
    }
}

/// A range of small integers, as keys or as values.
type Range = (u8, u8);

enum Body {
    Member { key: Range, value: Range, cut: bool },
    Group(Vec<Vec<Entry>>),
}

struct Entry {
    min: usize,
    max: Option<usize>,
    body: Body,
}

const KEYS: u8 = 5;
const VALUES: u8 = 3;

fn random_group(rng: &mut Rng, depth: usize, cuts: bool) -> Vec<Vec<Entry>> {
    let range = |rng: &mut Rng, size: u8| {
        let low = rng.u8(..size);
        [(low, low), (low, rng.u8(low..size)), (0, size - 1)][rng.usize(..3)]
    };
    let entry = |rng: &mut Rng| {
        let bounds = [
            (1, Some(1)),
            (1, Some(1)),
            (0, Some(1)),
            (0, None),
            (1, None),
            (2, Some(2)),
            (0, Some(2)),
        ];
        let (min, max) = bounds[rng.usize(..bounds.len())];
        let body = match depth > 0 && rng.u8(..3) == 0 {
            true => Body::Group(random_group(rng, depth - 1, cuts)),
            false => Body::Member {
                key: range(rng, KEYS),
                value: range(rng, VALUES),
                cut: cuts && rng.bool(),
            },
        };
        Entry { min, max, body }
    };
    (0..rng.usize(1..=2))
        .map(|_| (0..rng.usize(..=3)).map(|_| entry(rng)).collect())
        .collect()
}

fn written(group: &[Vec<Entry>]) -> String {
    let entry = |Entry { min, max, body }: &Entry| {
        let body = match body {
            Body::Member { key, value, cut } => {
                format!(
                    "({}..{}) {}=> {}..{}",
                    key.0,
                    key.1,
                    if *cut { "^" } else { "" },
                    value.0,
                    value.1
                )
            }
            Body::Group(group) => format!("({})", written(group)),
        };
        format!(
            "{min}*{} {body}, ",
            max.map_or(String::new(), |max| max.to_string())
        )
    };
    group
        .iter()
        .map(|entries| entries.iter().map(entry).collect::<String>())
        .collect::<Vec<_>>()
        .join("// ")
}

/// Every set of members, as bits, that can be left after `group` has taken some from one of `sets`.
fn remainders(group: &[Vec<Entry>], members: &[(u8, u8)], sets: &BTreeSet<u8>) -> BTreeSet<u8> {
    let within = |range: &Range, number| (range.0..=range.1).contains(&number);
    let once = |body: &Body, sets: &BTreeSet<u8>| match body {
        Body::Group(group) => remainders(group, members, sets),
        Body::Member { key, value, .. } => {
            let fitting = (0..members.len())
                .filter(|&n| within(key, members[n].0) && within(value, members[n].1));
            fitting
                .flat_map(|n| {
                    sets.iter()
                        .filter(move |&set| set >> n & 1 == 1)
                        .map(move |set| set ^ 1 << n)
                })
                .collect()
        }
    };
    let repeated = |mut sets: BTreeSet<u8>, entry: &Entry| {
        let mut all = BTreeSet::new();
        for count in 0..=entry.max.unwrap_or(entry.min + members.len()) {
            all.extend(sets.iter().filter(|_| count >= entry.min));
            sets = once(&entry.body, &sets);
        }
        all
    };
    group
        .iter()
        .flat_map(|entries| entries.iter().fold(sets.clone(), repeated))
        .collect()
}

/// Runs `check` on random maps and their verdicts, and sees that both verdicts were common.
fn random_maps(cuts: bool, check: impl Fn(bool, bool, &str)) {
    let (mut rng, mut counts) = (Rng::with_seed(8610), [0; 2]);
    for _ in 0..500 {
        let group = random_group(&mut rng, 2, cuts);
        let model = format!("r = {{{}}}", written(&group));
        let validator = validator(&model);
        for _ in 0..8 {
            let members: Vec<_> = (0..KEYS)
                .map(|key| (key, rng.u8(..2 * VALUES)))
                .filter(|member| member.1 < VALUES)
                .collect();
            let text: String = members
                .iter()
                .map(|(key, value)| format!("{key}: {value}, "))
                .collect();
            let verdict = steady_verdict(
                &validator,
                &instance(&format!("{{{text}}}")),
                &mut rng,
                &model,
            );
            let naive =
                remainders(&group, &members, &[(1 << members.len()) - 1].into()).contains(&0);
            check(verdict, naive, &format!("{model}\n{text}"));
            counts[usize::from(verdict)] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count > 400), "{counts:?}");
}

#[test]
fn without_cuts_a_map_matches_if_any_ordering_does() {
    random_maps(false, |verdict, naive, case| {
        assert_eq!(verdict, naive, "{case}")
    });
}

#[test]
fn cuts_only_take_away_and_in_no_order() {
    random_maps(true, |verdict, naive, case| {
        assert!(naive || !verdict, "{case}")
    });
}

/// A type of the kind that the verdict pass has a shortcut for. With `hidden`, each part is
/// wrapped in a control that changes nothing but rules the shortcut out.
fn plain_type(rng: &mut Rng, depth: usize, hidden: bool) -> String {
    const SCALARS: [&str; 11] = [
        "any",
        "int",
        "0..2",
        "-3..-1",
        "tstr",
        "\"a\"",
        "bool",
        "float32",
        "bstr .size 1",
        "#4.1",
        "nil",
    ];
    const KEYS: [&str; 6] = ["a:", "\"a\" =>", "1:", "-1 =>", "tstr =>", "int ^ =>"];
    let entries = |rng: &mut Rng, keys: &[&str]| -> String {
        let entry = |_| {
            let occurrence = rng.choice(["", "", "?", "*", "+", "1*2"]).unwrap();
            let key = rng.choice(keys).unwrap();
            format!(
                "{occurrence} {key} {}, ",
                plain_type(rng, depth - 1, hidden)
            )
        };
        (0..3).map(entry).collect()
    };
    let plain = match rng.u8(..if depth == 0 { 1 } else { 6 }) {
        0 | 1 => rng.choice(SCALARS).unwrap().into(),
        2 => format!("[{}]", entries(rng, &[""])),
        3 => format!("{{{}}}", entries(rng, &KEYS)),
        4 => format!("#6.9({})", plain_type(rng, depth - 1, hidden)),
        _ => [(); 2]
            .map(|()| plain_type(rng, depth - 1, hidden))
            .join(" / "),
    };
    if hidden {
        format!("(({plain}) .and any)")
    } else {
        format!("({plain})")
    }
}

#[test]
fn the_shortcut_agrees_with_the_full_pass() {
    let (mut rng, mut counts) = (Rng::with_seed(9682), [0; 2]);
    for seed in 0..300 {
        let [model, hidden] = [false, true]
            .map(|hidden| format!("r = [{}]", plain_type(&mut Rng::with_seed(seed), 3, hidden)));
        let (quick, full) = (validator(&model), validator(&hidden));
        // Without the occurrences' bounds and with one scalar changed, instances often just miss.
        let loose = validator(
            &model
                .replace("1*2", "*")
                .replace('+', "*")
                .replace("0..2", "0..3"),
        );
        for document in Generator::new(&loose, Options::default())
            .into_iter()
            .flatten()
            .take(4)
            .flatten()
        {
            let verdict = steady_verdict(&quick, &document, &mut rng, &model);
            assert_eq!(full.is_valid(document.root()), Ok(verdict), "{model}");
            counts[usize::from(verdict)] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count > 50), "{counts:?}");
}
