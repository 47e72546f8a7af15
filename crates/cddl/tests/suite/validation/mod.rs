//! The validator and the generator.

mod compiling;
mod generating;
mod limits;
mod messages;
mod properties;
mod verdicts;

use normative_abnf::Source;
use normative_cbor::{Document, Options, json};
use normative_cddl::Model;
use normative_cddl::validate::{Report, Validator};

fn model(text: &str) -> Model {
    Model::load(&Source::new("m.cddl", text)).unwrap_or_else(|error| panic!("{text}\n{error}"))
}

fn validator(text: &str) -> Validator {
    Validator::new(&model(text)).unwrap_or_else(|error| panic!("{text}\n{error}"))
}

/// An instance in diagnostic notation or, after `json `, in JSON.
fn instance(text: &str) -> Document<'static> {
    let document = match text.strip_prefix("json ") {
        Some(text) => json::read(text.as_bytes(), &Options::default()),
        None => {
            let bytes =
                normative_edn::encode(text).unwrap_or_else(|error| panic!("{text}\n{error}"));
            Document::parse_with(bytes, &Options::default())
        }
    };
    document.unwrap_or_else(|error| panic!("{text}\n{error}"))
}

fn report(validator: &Validator, text: &str) -> Report {
    validator.validate(instance(text).root()).unwrap()
}

/// The paragraphs of a file of cases: a model, then instances marked `+` or `-`.
fn cases(text: &str) -> impl Iterator<Item = (String, Vec<(bool, &str)>)> {
    text.split("\n\n").map(|paragraph| {
        let is_instance = |line: &&str| line.starts_with("+ ") || line.starts_with("- ");
        let (instances, model): (Vec<&str>, Vec<&str>) = paragraph.lines().partition(is_instance);
        assert!(!instances.is_empty(), "no instances in {paragraph}");
        let instances = instances
            .iter()
            .map(|line| (line.starts_with('+'), &line[2..]));
        (model.join("\n") + "\n", instances.collect())
    })
}

const TYPES: &str = include_str!("cases/types.txt");
const ARRAYS: &str = include_str!("cases/arrays.txt");
const MAPS: &str = include_str!("cases/maps.txt");
const CONTROLS: &str = include_str!("cases/controls.txt");
