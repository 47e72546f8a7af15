//! An ABNF rule inside a hand-written nom parser: reads `2026-02-17..2026-03-01`.

#![allow(clippy::print_stdout)]

use normative_abnf::nom::bytes::complete::tag;
use normative_abnf::nom::combinator::all_consuming;
use normative_abnf::nom::sequence::separated_pair;
use normative_abnf::nom::{IResult, Parser};
use normative_abnf::{Matcher, Tree, embed};

fn period<'i>(date: &Matcher, input: &'i str) -> IResult<&'i str, (Tree<'i>, Tree<'i>)> {
    all_consuming(separated_pair(date.prefix(), tag(".."), date.prefix())).parse(input)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let date = embed!("date.abnf")?.matcher("date").build()?;
    let (_, (from, to)) = period(&date, "2026-02-17..2026-03-01")?;
    for (word, tree) in [("from", from), ("to", to)] {
        for part in tree.root().children() {
            println!("{word} {}: {}", part.name(), part.text());
        }
    }
    Ok(())
}
