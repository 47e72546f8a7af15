//! The sets of characters that XSD's escapes name.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

const CATEGORIES: &str = "L Lu Ll Lt Lm Lo M Mn Mc Me N Nd Nl No P Pc Pd Ps Pe Pi Pf Po \
                          Z Zs Zl Zp S Sm Sc Sk So C Cc Cf Co Cn";

/// Block names from Unicode 3.1, on which XSD 1.0 rests, that have changed since.
const FORMER_BLOCKS: &[(&str, &[&str])] = &[
    ("Greek", &["GreekandCoptic"]),
    (
        "CombiningMarksforSymbols",
        &["CombiningDiacriticalMarksforSymbols"],
    ),
    (
        "PrivateUse",
        &[
            "PrivateUseArea",
            "SupplementaryPrivateUseArea-A",
            "SupplementaryPrivateUseArea-B",
        ],
    ),
];

/// What may begin a name in XML 1.0, fifth edition.
const NAME_START: &[(char, char)] = &[
    (':', ':'),
    ('A', 'Z'),
    ('_', '_'),
    ('a', 'z'),
    ('\u{C0}', '\u{D6}'),
    ('\u{D8}', '\u{F6}'),
    ('\u{F8}', '\u{2FF}'),
    ('\u{370}', '\u{37D}'),
    ('\u{37F}', '\u{1FFF}'),
    ('\u{200C}', '\u{200D}'),
    ('\u{2070}', '\u{218F}'),
    ('\u{2C00}', '\u{2FEF}'),
    ('\u{3001}', '\u{D7FF}'),
    ('\u{F900}', '\u{FDCF}'),
    ('\u{FDF0}', '\u{FFFD}'),
    ('\u{10000}', '\u{EFFFF}'),
];

/// What else may continue one.
const NAME_REST: &[(char, char)] = &[
    ('-', '.'),
    ('0', '9'),
    ('\u{B7}', '\u{B7}'),
    ('\u{300}', '\u{36F}'),
    ('\u{203F}', '\u{2040}'),
];

pub(super) fn of_ranges(ranges: &[(char, char)]) -> ClassUnicode {
    ClassUnicode::new(
        ranges
            .iter()
            .map(|&(first, last)| ClassUnicodeRange::new(first, last)),
    )
}

/// The class of `.`.
pub(super) fn wildcard() -> ClassUnicode {
    let mut class = of_ranges(&[('\n', '\n'), ('\r', '\r')]);
    class.negate();
    class
}

/// The class of `\d`, `\W`, `\p{property}` and so on; `None` for an unknown property.
pub(super) fn escaped(letter: char, property: &str) -> Option<ClassUnicode> {
    let mut class = match letter.to_ascii_lowercase() {
        's' => of_ranges(&[('\t', '\n'), ('\r', '\r'), (' ', ' ')]),
        'i' => of_ranges(NAME_START),
        'c' => of_ranges(&[NAME_START, NAME_REST].concat()),
        'd' => from_tables(r"\p{Nd}")?,
        'w' => from_tables(r"[^\p{P}\p{Z}\p{C}]")?,
        _ => match property.strip_prefix("Is") {
            Some(name) => block(name)?,
            None => category(property)?,
        },
    };
    if letter.is_ascii_uppercase() {
        class.negate();
    }
    Some(class)
}

fn category(name: &str) -> Option<ClassUnicode> {
    CATEGORIES.split(' ').find(|known| *known == name)?;
    from_tables(&format!(r"\p{{gc={name}}}"))
}

fn from_tables(pattern: &str) -> Option<ClassUnicode> {
    match regex_syntax::parse(pattern).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class),
        HirKind::Literal(only) => {
            let only = str::from_utf8(&only.0).ok()?.chars().next()?;
            Some(of_ranges(&[(only, only)]))
        }
        _ => None,
    }
}

fn block(name: &str) -> Option<ClassUnicode> {
    let own = [name];
    let former = FORMER_BLOCKS.iter().find(|(former, _)| *former == name);
    let names = former.map_or(&own[..], |(_, current)| current);
    let mut ranges = Vec::new();
    let mut next = 0;
    while next <= u32::from(char::MAX) {
        let Some(block) = char::from_u32(next).and_then(unicode_blocks::find_unicode_block) else {
            // Blocks begin at multiples of 16.
            next += 16;
            continue;
        };
        if names.contains(&block.name().replace(' ', "").as_str()) {
            ranges.push((char::from_u32(block.start())?, char::from_u32(block.end())?));
        }
        next = block.end() + 1;
    }
    (!ranges.is_empty()).then(|| of_ranges(&ranges))
}
