use normative_edn::{Encoder, ExtensionError};

use crate::{check, encode};

#[test]
fn hex_and_base64() {
    check(
        &Encoder::new(),
        r##"
        h'0/a/1 /* b/c */ A\nb // cd' => 0x42 01ab
        h'01 # 02␊ 03 #04' => 0x42 0103
        h<<'0' + '1'>> h`ff` => 0x4101 41ff
        h'0\t1' => !mismatch
        h<<"01", "02">> => !extension
        h<<h'ff'>> => !extension
        b64'-_+/ # AA␊ Zg = =' => 0x44 fbffbf66
        b64'Zm8' b64'Zm8=' => 'fo' 'fo'
        b64'Zg=' => !mismatch
    "##,
    );
}

#[test]
fn dates() {
    check(
        &Encoder::new(),
        "
        dt'2000-02-29t12:00:00z' => 951825600
        dt'0000-01-01T00:00:00Z' => -62167219200
        DT'9999-12-31T23:59:59-23:59' => 1(253402387139)
        dt'1969-12-31T23:59:59.999Z' => -0.001
        dt'1969-12-31T23:59:58.250Z' => -1.75
        dt'1970-01-01T00:00:00.000Z' => 0.0
        dt'1970-01-01T00:00:01Z'_3 => 1_3
        dt'2016-12-31T15:59:60-08:00' => 1483228800
        dt'2016-12-31T15:59:60Z' => !extension
        dt'1900-02-29T00:00:00Z' => !extension
        dt'2024-04-31T00:00:00Z' => !extension
        dt'2024-01-00T00:00:00Z' => !extension
        dt'2024-01-01T24:00:00Z' => !extension
        dt'2024-01-01T00:00:00+01:60' => !extension
    ",
    );
}

#[test]
fn addresses() {
    check(
        &Encoder::new(),
        "
        IP'::' => 54(h'00000000000000000000000000000000')
        ip'1:2:3:4:5:6:7::' => h'00010002000300040005000600070000'
        ip'::2:3:4:5:6:7:8' => h'00000002000300040005000600070008'
        ip'1:2:3:4:5:6:1.2.3.4' => h'00010002000300040005000601020304'
        IP'10.0.0.0/32' => 52([32, h'0a'])
        IP'2001:DB8:1233::/44' => 54([44, h'20010db81230'])
        ip'1.2.3.4/33' => !extension
        ip'1.2.3.4/99999999999999999999999' => !extension
    ",
    );
}

#[test]
fn hashes() {
    check(
        &Encoder::new(),
        r#"
        hash<<'abc', -16>> => h'ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad'
        hash<<'abc', "SHA-256/64">> => h'ba7816bf8f01cfea'
        hash<<'abc', -14>> => h'a9993e364706816aba3e25717850c26c9cd0d89d'
        hash<<'abc', -17>> => h'53048e2681941ef99b2e29b76b4c7dabe4c2d0c634fc6d46e0e2f13107e7af23'
        hash<<'abc', "SHA-384">> => h'cb00753f45a35e8bb5a03d699ac65007272c32ab0eded1631a8b605a43ff5bed8086072ba1e7cc2358baeca134c825a7'
        hash<<'abc', -44>> => h'ddaf35a193617abacc417349ae20413112e6fa4e89a97ea20a9eeee64b55d39a2192992a274fc1a836ba3c23a3feebbd454d4423643ce80e2a9ac94fa54ca49f'
        hash<<'abc', -18>> => h'5881092dd818bf5cf8a3ddb793fbcba74097d5c526a6d35f97b83351940f2cc8'
        hash<<'abc', "SHAKE256">> => h'483366601360a8771c6863080cc4114d8db44530f8f1e1ee4f94ea37e78b5739d5a15bef186a5386c75744c0527e1faa9f8726e462a12a4feb06bd8801e751e4'
        hash`abc` => hash<<"a" + "bc", "SHA-256">>
        hash<<>> => !extension
        hash<<1>> => !extension
        hash<<'', "sha-256">> => !extension
        hash<<'', -16, 0>> => !extension
    "#,
    );
}

#[test]
fn resource_identifiers() {
    check(
        &Encoder::new(),
        r##"
        cri'' => []
        cri'#f' => [0, null, null, "f"]
        cri'?' => [0, null, [""]]
        cri'/' => [true, [""]]
        cri'.' => [1, [""]]
        cri'./a:b' => [1, ["a:b"]]
        cri'a/../../../b/./c/..' => [3, ["b", ""]]
        cri'/../a/%2E%2e/b' => [true, ["b"]]
        cri'//h?q' => [null, ["h"], null, ["q"]]
        cri'x:' => ["x"]
        cri'x:/a' => ["x", null, ["a"]]
        cri'x:#' => ["x", null, [], [], ""]
        cri'x:a/../b' => ["x", null, ["b"]]
        cri'x:///a' => ["x", [], ["a"]]
        CRI'HTTP://u:p@Ex%41mple%2Eorg:80' => 99([-3, [false, "u:p", "example", "org", 80]])
        cri'coap://[::1]:0//' => [-1, [h'00000000000000000000000000000001', 0], ["", ""]]
        cri'coap://1.2.3.4.example' => [-1, ["1", "2", "3", "4", "example"]]
        cri'did:web:7%3A1' => [-6, true, [["web:7", ':', "1"]]]
        cri'/é%C3%A9%20?%26=%3D&%ff%2f' => [true, ["éé "], [["&=", '='], [h'ff2f']]]
        cri'//h:' => !extension
        cri'//h:080' => !extension
        cri'//h:65536' => !extension
        cri'//[v1.a]' => !extension
        cri'x:/.//a' => !extension
        cri'a b' => !mismatch
    "##,
    );
}

#[test]
fn users_add_and_restrict_extensions() {
    let encoder = Encoder::new()
        .extension("count", |call, out| {
            out.integer(call.arguments().len() as i128);
            Ok(())
        })
        .extension("half", |_, out| {
            out.array(1);
            Ok(())
        })
        .extension(
            "picky",
            |_, _| Err(ExtensionError::new("not this").at(2..3)),
        )
        .only_extensions(["count", "half", "picky", "dt"]);
    check(
        &encoder,
        "
        count<<[], 2>> count'' count`a` => 2 1 1
        DT'1970-01-01T00:00:00Z' => 1(0)
        h'' => !disabled-extension
        half'' => !extension
    ",
    );
    let error = encode(&encoder, r"picky'\u{e9}x'").unwrap_err();
    assert_eq!(error.diagnostic().labels()[0].position().column, 13);
    check(&encoder.unresolved(true), r#"h'01' => 999(["h", ["01"]])"#);
}
