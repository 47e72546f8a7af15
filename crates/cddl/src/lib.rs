//! Checks CDDL models and validates CBOR, JSON and EDN against them.
