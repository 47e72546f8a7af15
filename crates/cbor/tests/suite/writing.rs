use normative_cbor::{Head, Major, Width, Writer, hex};

use crate::document;

fn written(write: impl FnOnce(&mut Writer)) -> String {
    let mut writer = Writer::new();
    write(&mut writer);
    hex::write(writer.as_bytes())
}

#[test]
fn numbers_take_their_preferred_form() {
    let integers = [
        (23, "17"),
        (-25, "3818"),
        (65536, "1a00010000"),
        (-(1 << 64), "3bffffffffffffffff"),
        (1 << 64, "c249010000000000000000"),
        (-(1 << 64) - 1, "c349010000000000000000"),
    ];
    for (value, digits) in integers {
        assert_eq!(written(|writer| writer.integer(value)), digits);
    }
    let floats = [
        (-0.0, "f98000"),
        (65504.0, "f97bff"),
        (65505.0, "fa477fe100"),
        (1.1, "fb3ff199999999999a"),
    ];
    for (value, digits) in floats {
        assert_eq!(written(|writer| writer.float(value)), digits);
    }
}

#[test]
fn every_half_float_survives_widening() {
    for argument in 0..=0xffff {
        let half = Head {
            major: Major::Simple,
            argument,
            width: Width::Two,
        };
        for width in [Width::Four, Width::Eight] {
            assert_eq!(
                Head::float(half.with_width(width).unwrap().as_float().unwrap()),
                half
            );
        }
    }
}

#[test]
fn the_dump_explains_each_head() {
    let document = document("bf 62610a 3863 c1f97c00 5f4200ff40ff f5 f0 ff").unwrap();
    let dump = format!("{}\n", hex::annotate(document.root()));
    let expected = r#"bf                                      # map(*)
   62                                   # text(2)
      610a                              # "a\n"
   38 63                                # negative(-100)
   c1                                   # tag(1)
      f9 7c00                           # float16(Infinity)
   5f                                   # bytes(*)
      42                                # bytes(2)
         00ff
      40                                # bytes(0)
      ff                                # break
   f5                                   # true
   f0                                   # simple(16)
   ff                                   # break
"#;
    assert_eq!(dump, expected);
}
