//! CBOR Extended Diagnostic Notation, parsed by its own ABNF.
