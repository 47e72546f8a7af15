use std::io::Read;

use normative_cbor::{
    Document, ErrorKind, Head, Item, Major, Options, Sequence, SequenceReader, StreamError, View,
    Writer, hex,
};

use crate::document;

#[test]
fn faults_are_named_and_placed() {
    use ErrorKind::*;
    let cases = [
        ("", Empty, 0),
        ("00 00", TrailingBytes, 1),
        ("81 19 01", Truncated(Major::Unsigned), 1),
        ("82 82 01", Truncated(Major::Array), 1),
        ("82 81 01", Truncated(Major::Array), 0),
        ("9b ffffffffffffffff 00", Truncated(Major::Array), 0),
        ("bb 8000000000000000", Truncated(Major::Map), 0),
        ("5b ffffffffffffffff 00", Truncated(Major::Bytes), 0),
        ("7f 6161", Truncated(Major::Text), 0),
        ("c1", Truncated(Major::Tag), 0),
        ("1c", ReservedByte(0x1c), 0),
        ("81 3f", ReservedByte(0x3f), 1),
        ("df 00", ReservedByte(0xdf), 0),
        ("ff", UnexpectedBreak, 0),
        ("9f 81 ff", UnexpectedBreak, 2),
        ("bf 00 ff", UnexpectedBreak, 2),
        ("5f 6161 ff", BadChunk(Major::Bytes), 1),
        ("7f 7fff ff", BadChunk(Major::Text), 1),
        ("f8 1f", BadSimple(31), 0),
        ("62 61ff", NotUtf8, 2),
        ("7f 61c3 61a9 ff", NotUtf8, 2),
        ("a2 01 00 1801 00", DuplicateKey { first: 1 }, 3),
        ("a2 6161 00 7f6161ff 00", DuplicateKey { first: 1 }, 4),
        ("a2 f97e00 00 f9fe00 00", DuplicateKey { first: 1 }, 5),
        ("a2 f90000 00 fa80000000 00", DuplicateKey { first: 1 }, 5),
        (
            "a2 f97e00 00 fb7ff8000000000000 00",
            DuplicateKey { first: 1 },
            5,
        ),
        (
            "a2 a201020304 00 bf03040102ff 00",
            DuplicateKey { first: 1 },
            7,
        ),
    ];
    for (digits, kind, offset) in cases {
        let error = document(digits).unwrap_err();
        assert_eq!((error.kind(), error.offset()), (&kind, offset), "{digits}");
        let lenient = Document::parse_with(
            hex::read(digits).unwrap(),
            &Options::default().allow_invalid(true),
        );
        assert_eq!(lenient.is_ok(), error.is_invalid(), "{digits}");
    }
}

#[test]
fn tag_content_is_checked_on_request() {
    let fault = |digits| {
        let options = Options::default().check_tags(true);
        let error = Document::parse_with(hex::read(digits).unwrap(), &options).err()?;
        Some((error.is_invalid(), error.offset()))
    };
    for digits in [
        "c0 7fff",
        "c1 20",
        "c1 f93e00",
        "c3 40",
        "c1 d90378 f6",
        "c4 00",
    ] {
        assert_eq!(fault(digits), None, "{digits}");
    }
    for (digits, offset) in [
        ("c0 40", 1),
        ("c1 f5", 1),
        ("c1 c2 40", 1),
        ("81 d802 01", 3),
        ("c3 60", 1),
    ] {
        assert_eq!(fault(digits), Some((true, offset)), "{digits}");
        assert!(document(digits).is_ok(), "{digits}");
    }
    assert_eq!(fault("c0 ff"), Some((false, 1)));
}

#[test]
fn short_items_are_checked_wherever_they_are() {
    let padding = "00".repeat(30);
    let faulty = [
        "a3 01 00 02 00 01 00",
        "a2 01 00 1801 00",
        "a2 6161 00 6161 01",
        "a2 6161 00 780161 01",
        "6f 6162636465666768696a6b6c6d6e ff",
    ];
    let sound = [
        "a2 01 00 21 00",
        "a2 69616161616161616161 00 69616161616161616162 00",
        "82 6161 f5",
        "62 c3a9",
    ];
    for (items, is_sound) in [(&faulty[..], false), (&sound[..], true)] {
        for item in items {
            assert_eq!(
                document(&format!("981f {item} {padding}")).is_ok(),
                is_sound,
                "{item}"
            );
            assert_eq!(
                document(&format!("981f {padding} {item}")).is_ok(),
                is_sound,
                "{item}"
            );
        }
    }
}

#[test]
fn a_repeat_is_found_among_many_keys() {
    let map = |last: i128| {
        let mut writer = Writer::new();
        writer.map(200_001);
        for key in (0..200_000).chain([last]) {
            writer.integer(key);
            writer.null();
        }
        writer.into_bytes()
    };
    assert!(Document::parse(&map(-1)).is_ok());
    assert_eq!(
        Document::parse(&map(3)).unwrap_err().kind(),
        &ErrorKind::DuplicateKey { first: 11 }
    );
}

#[test]
fn equality_ignores_encoding_and_order_only() {
    let cases = [
        ("01", "1b0000000000000001", true),
        ("f93c00", "fb3ff0000000000000", true),
        ("43010203", "5f 4101 420203 ff", true),
        ("a2 0102 0380", "bf 039fff 0102 ff", true),
        ("01", "f93c00", false),
        ("01", "c24101", false),
        ("f90000", "f98000", false),
        ("f97e00", "f97e01", false),
        ("4161", "6161", false),
        ("820102", "820201", false),
    ];
    for (a, b, same) in cases {
        assert_eq!(
            document(a)
                .unwrap()
                .root()
                .same_value(document(b).unwrap().root()),
            same,
            "{a} {b}"
        );
    }
}

#[test]
fn depth_is_limited_and_costs_no_stack() {
    let nested = |depth| [vec![0x81; depth], vec![0]].concat();
    assert!(Document::parse(&nested(1024)).is_ok());
    assert!(Document::parse(&nested(1025)).unwrap_err().is_limit());
    // Away from the end of the input, small arrays are read by a shortcut.
    let followed = |depth| [&[0x82], &nested(depth)[..], &[0x58, 40], &[0; 40]].concat();
    assert!(Document::parse(&followed(1023)).is_ok());
    assert!(Document::parse(&followed(1024)).unwrap_err().is_limit());
    let deep = Document::parse_with(nested(50_000), &Options::default().max_depth(50_000)).unwrap();
    assert_eq!(deep.root().canonical(), deep.bytes());
    assert_eq!(
        hex::read(&hex::annotate(deep.root()).to_string()).unwrap(),
        deep.bytes()
    );
    assert_eq!(
        normative_cbor::json::write(deep.root()).unwrap().text.len(),
        100_001
    );
}

/// Writes a random item, and notes the range of each item in it, outermost first.
fn random_item(
    rng: &mut fastrand::Rng,
    depth: u32,
    out: &mut Writer,
    ranges: &mut Vec<(usize, usize)>,
) {
    let index = ranges.len();
    ranges.push((out.position(), 0));
    match rng.u8(..if depth == 0 { 3 } else { 7 }) {
        0 => out.integer(i128::from(rng.i64(..) >> rng.u32(..64))),
        1 => out.text(&"x".repeat(rng.usize(..30))),
        2 => out.raw(b"\x5f\x41\xff\x40\xff"),
        3 => {
            out.tag(rng.u64(..300));
            random_item(rng, depth - 1, out, ranges);
        }
        kind => {
            let (major, each) = if kind == 4 {
                (Major::Map, 2)
            } else {
                (Major::Array, 1)
            };
            let (count, indefinite) = (rng.u64(..5), rng.bool());
            out.head(if indefinite {
                Head::indefinite(major)
            } else {
                Head::new(major, count)
            });
            (0..count * each).for_each(|_| random_item(rng, depth - 1, out, ranges));
            if indefinite {
                out.stop();
            }
        }
    }
    ranges[index].1 = out.position();
}

fn walk(item: Item<'_>, ranges: &mut Vec<(usize, usize)>) {
    ranges.push((item.offset(), item.offset() + item.encoded().len()));
    match item.view() {
        View::Array(elements) => elements.for_each(|element| walk(element, ranges)),
        View::Map(members) => members
            .flat_map(<[_; 2]>::from)
            .for_each(|item| walk(item, ranges)),
        View::Tag(_, content) => walk(content, ranges),
        _ => {}
    }
}

#[test]
fn cursors_find_every_item_that_was_written() {
    let mut rng = fastrand::Rng::with_seed(8949);
    let options = Options::default().allow_invalid(true);
    for _ in 0..2000 {
        let (mut out, mut written, mut found) = (Writer::new(), Vec::new(), Vec::new());
        random_item(&mut rng, 5, &mut out, &mut written);
        walk(
            Document::parse_with(out.as_bytes(), &options)
                .unwrap()
                .root(),
            &mut found,
        );
        assert_eq!(found, written);
        let cut = &out.as_bytes()[..rng.usize(..out.position())];
        let error = Document::parse_with(cut, &options).unwrap_err();
        assert!(
            matches!(error.kind(), ErrorKind::Truncated(_) | ErrorKind::Empty),
            "{error}"
        );
    }
}

#[test]
fn a_stream_gives_what_memory_gives() {
    let mut writer = Writer::new();
    for length in [0, 70_000, 3, 300_000, 1] {
        writer.bytes(&vec![7; length]);
    }
    let complete = writer.position();
    writer.array(1);
    let (bytes, options) = (writer.as_bytes(), Options::default());
    let mut reader = SequenceReader::new(bytes[..9].chain(&bytes[9..]), &options);
    let mut count = 0;
    for expected in Sequence::new(bytes, &options) {
        match (expected, reader.next_document()) {
            (Ok(a), Ok(Some(b))) => assert_eq!(a.bytes(), b.bytes()),
            (Err(a), Err(StreamError::Cbor(b))) => assert_eq!((a.offset(), &a), (complete, &b)),
            other => panic!("{other:?}"),
        }
        count += 1;
    }
    assert_eq!(count, 6);
    assert!(
        SequenceReader::new(&b""[..], &options)
            .next_document()
            .unwrap()
            .is_none()
    );
}

#[test]
fn hex_text_is_read_as_people_write_it() {
    for text in [
        "82010A",
        "\u{feff}82 # é\r\n  01 0a # end",
        "0x82, 0x01, 0x0a",
        "82:01:0a",
        "/é 00/ 82 /* 0/0 */ 01 // 00 / 00\n/**/0a //",
    ] {
        assert_eq!(hex::read(text).unwrap(), [0x82, 1, 10], "{text}");
    }
    for (text, kind, offset) in [
        ("820", ErrorKind::OddHex, 2),
        ("1, 2", ErrorKind::OddHex, 0),
        ("82 / 01", ErrorKind::OpenComment, 3),
        ("82 /*/ 01", ErrorKind::OpenComment, 3),
        ("8g", ErrorKind::NotHex('g'), 1),
    ] {
        let error = hex::read(text).unwrap_err();
        assert_eq!((error.kind(), error.offset()), (&kind, offset));
    }
    assert_eq!(hex::locate("82 # 00\n 01", 1), 9);
}
