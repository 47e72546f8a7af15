//! Tests of the public interface.

mod json;
mod reading;
mod writing;

use normative_cbor::{Document, Error, Options, hex};

fn document(digits: &str) -> Result<Document<'static>, Error> {
    Document::parse_with(hex::read(digits).unwrap(), &Options::default())
}
