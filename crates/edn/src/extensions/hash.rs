//! `hash`: the digest of a string, by a hash function of the COSE Algorithms registry.

use normative_cbor::{Item, View, Writer};
use sha1::Sha1;
use sha2::{Digest, Sha256, Sha384, Sha512, Sha512_256};
use shake::digest::ExtendableOutput;
use shake::{Shake128, Shake256};

use super::{Call, Context, Expansion, ExtensionError};

type Function = fn(&[u8]) -> Vec<u8>;

/// The registry's value and name of each hash function. The first is the default.
const ALGORITHMS: [(i128, &str, Function); 8] = [
    (-16, "SHA-256", fixed::<Sha256>),
    (-15, "SHA-256/64", |data| Sha256::digest(data)[..8].to_vec()),
    (-43, "SHA-384", fixed::<Sha384>),
    (-44, "SHA-512", fixed::<Sha512>),
    (-17, "SHA-512/256", fixed::<Sha512_256>),
    (-18, "SHAKE128", extendable::<Shake128, 32>),
    (-45, "SHAKE256", extendable::<Shake256, 64>),
    (-14, "SHA-1", fixed::<Sha1>),
];

pub(super) fn expand(call: &Call<'_>, _: &mut Context, out: &mut Writer) -> Expansion {
    let mut arguments = call.arguments();
    let (Some(data), algorithm, None) = (arguments.next(), arguments.next(), arguments.next())
    else {
        return Err(ExtensionError::new(
            "`hash` takes a string and, optionally, an algorithm",
        ));
    };
    let (View::Bytes(data) | View::Text(data)) = data.view() else {
        return Err(ExtensionError::new(
            "`hash` takes a string; write <<...>> to hash an encoded item",
        )
        .in_argument(0));
    };
    let function = algorithm.map_or(Ok(ALGORITHMS[0].2), function)?;
    out.bytes(&function(&data.bytes()));
    Ok(())
}

fn function(algorithm: Item<'_>) -> Result<Function, ExtensionError> {
    let (value, name) = (algorithm.as_integer(), algorithm.as_text());
    let known = ALGORITHMS
        .iter()
        .find(|known| value == Some(known.0) || name.as_deref() == Some(known.1));
    known.map(|known| known.2).ok_or_else(|| {
        let names = ALGORITHMS
            .map(|(value, name, _)| format!("\"{name}\" ({value})"))
            .join(", ");
        ExtensionError::new(format!("this is none of the hash algorithms {names}")).in_argument(1)
    })
}

fn fixed<D: Digest>(data: &[u8]) -> Vec<u8> {
    D::digest(data).to_vec()
}

fn extendable<D: ExtendableOutput + Default, const BYTES: usize>(data: &[u8]) -> Vec<u8> {
    let mut digest = vec![0; BYTES];
    D::digest_xof(data, &mut digest);
    digest
}
