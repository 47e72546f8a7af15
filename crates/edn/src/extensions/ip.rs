//! `ip` and `IP`: addresses and prefixes as in RFC 9164.

use std::net::IpAddr;
use std::sync::OnceLock;

use normative_abnf::Node;
use normative_cbor::Writer;

use super::content::Content;
use super::{Call, Context, Expansion, ExtensionError};

const IPV4_TAG: u64 = 52;
const IPV6_TAG: u64 = 54;

static ADDRESS: Content = Content {
    rule: "app-string-ip",
    grammar: normative_grammars::EDN_IP,
    additions: &[],
    keep: &["IPaddress", "uint"],
    form: "an address is written 192.0.2.1 or 2001:db8::1, and a prefix 192.0.2.0/24",
    matcher: OnceLock::new(),
};

pub(super) fn expand(call: &Call<'_>, context: &mut Context, out: &mut Writer) -> Expansion {
    let text = call.text()?;
    let tree = ADDRESS.parse(&text)?;
    let root = tree.root();
    let address = octets(root.child("IPaddress").unwrap_or(root))?;
    let length = root
        .child("uint")
        .map(|length| prefix_length(length, address.len() * 8));
    if call.is_tagged() {
        out.tag(if address.len() == 4 {
            IPV4_TAG
        } else {
            IPV6_TAG
        });
    }
    let Some(length) = length.transpose()? else {
        out.bytes(&address);
        return Ok(());
    };
    let mask = |index: usize| (0xff00_u16 >> length.saturating_sub(index * 8).min(8)) as u8;
    let prefix: Vec<u8> = address
        .iter()
        .enumerate()
        .map(|(index, byte)| byte & mask(index))
        .collect();
    if prefix != address {
        context.warning = Some("the address has bits beyond the prefix length; they are dropped");
    }
    out.array(2);
    out.integer(length as i128);
    out.bytes(
        &prefix[..prefix
            .iter()
            .rposition(|&byte| byte != 0)
            .map_or(0, |last| last + 1)],
    );
    Ok(())
}

/// The 4 or 16 bytes of an address that the grammar has matched.
pub(super) fn octets(address: Node<'_, '_>) -> Result<Vec<u8>, ExtensionError> {
    match address.text().parse() {
        Ok(IpAddr::V4(address)) => Ok(address.octets().to_vec()),
        Ok(IpAddr::V6(address)) => Ok(address.octets().to_vec()),
        Err(_) => Err(ExtensionError::new("this is not an IP address").at(address.span().range())),
    }
}

fn prefix_length(length: Node<'_, '_>, bits: usize) -> Result<usize, ExtensionError> {
    length
        .text()
        .parse()
        .ok()
        .filter(|&length| length <= bits)
        .ok_or_else(|| {
            ExtensionError::new(format!(
                "a prefix of this address is at most {bits} bits long"
            ))
            .at(length.span().range())
        })
}
