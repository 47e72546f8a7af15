//! The CBOR data model, with borrowing CBOR and JSON readers and a CBOR writer.
