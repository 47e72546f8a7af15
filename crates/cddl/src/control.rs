//! The registered control operators.

macro_rules! controls {
    ($($variant:ident $name:literal,)*) => {
        /// A control operator of RFC 8610, RFC 9090, RFC 9165 or RFC 9741.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Control {
            $(#[doc = concat!("`.", $name, "`")] $variant,)*
        }

        impl Control {
            /// Every known operator.
            pub const ALL: &[Control] = &[$(Self::$variant,)*];

            /// The operator of that name, given without the dot.
            pub fn from_name(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$variant),)*
                    _ => None,
                }
            }

            /// The operator's name, without the dot.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

controls! {
    Size "size",
    Bits "bits",
    Regexp "regexp",
    Cbor "cbor",
    Cborseq "cborseq",
    Within "within",
    And "and",
    Lt "lt",
    Le "le",
    Gt "gt",
    Ge "ge",
    Eq "eq",
    Ne "ne",
    Default "default",
    Sdnv "sdnv",
    Sdnvseq "sdnvseq",
    Oid "oid",
    Plus "plus",
    Cat "cat",
    Det "det",
    Abnf "abnf",
    Abnfb "abnfb",
    Feature "feature",
    B64u "b64u",
    B64uSloppy "b64u-sloppy",
    B64c "b64c",
    B64cSloppy "b64c-sloppy",
    Hex "hex",
    Hexlc "hexlc",
    Hexuc "hexuc",
    B32 "b32",
    H32 "h32",
    B45 "b45",
    Base10 "base10",
    Printf "printf",
    Json "json",
    Join "join",
}
