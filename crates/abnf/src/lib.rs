//! Runs any ABNF grammar (RFC 5234, RFC 7405) as a nom parser, with a generic parse tree.
