//! GCM and CMAC vectors in Wycheproof's layout.

use alloc::{collections::BTreeMap, format, string::String, vec::Vec};

use crate::standard::{LaiMassey128, LaiMassey192, LaiMassey256, StandardCipher};
use aes_gcm::{AeadInOut, AesGcm};
use cipher::{
    Key,
    array::{Array, ArraySize},
    consts::{U8, U12, U16},
};
use cmac::{Cmac, KeyInit, Mac};
use serde::{Serialize, Serializer};

use super::writing::{GeneratedFile, arbitrary};

const NOTES: [(&str, &str, &str); 7] = [
    (
        "Pseudorandom",
        "FUNCTIONALITY",
        "Arbitrary inputs of many lengths.",
    ),
    (
        "ModifiedTag",
        "AUTH_BYPASS",
        "The tag of a valid case was changed.",
    ),
    (
        "TruncatedTag",
        "AUTH_BYPASS",
        "The tag is a prefix of the right one, shorter than tagSize.",
    ),
    (
        "ModifiedInput",
        "AUTH_BYPASS",
        "An input of a valid case was changed, and its tag kept.",
    ),
    (
        "ZeroLengthIv",
        "AUTH_BYPASS",
        "GCM does not allow an empty nonce.",
    ),
    (
        "OtherIvSize",
        "FUNCTIONALITY",
        "A nonce of other than 96 bits goes through GHASH.",
    ),
    (
        "InvalidKeySize",
        "MISSING_STEP",
        "Keys have 128, 192 or 256 bits, and are not padded or cut.",
    ),
];

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct File {
    algorithm: String,
    schema: &'static str,
    number_of_tests: usize,
    header: [&'static str; 1],
    notes: BTreeMap<&'static str, Note>,
    test_groups: Vec<Group>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Note {
    bug_type: &'static str,
    description: &'static str,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Group {
    r#type: &'static str,
    key_size: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    iv_size: Option<usize>,
    tag_size: usize,
    tests: Vec<Test>,
}

#[derive(Clone, Default, Serialize)]
#[serde(rename_all = "camelCase")]
struct Test {
    tc_id: usize,
    comment: String,
    flags: [&'static str; 1],
    key: Hex,
    #[serde(skip_serializing_if = "Option::is_none")]
    iv: Option<Hex>,
    #[serde(skip_serializing_if = "Option::is_none")]
    aad: Option<Hex>,
    msg: Hex,
    #[serde(skip_serializing_if = "Option::is_none")]
    ct: Option<Hex>,
    tag: Hex,
    result: &'static str,
}

#[derive(Clone, Default)]
struct Hex(Vec<u8>);

impl Serialize for Hex {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&hex::encode(&self.0))
    }
}

pub fn all() -> [GeneratedFile; 2] {
    let gcm = [
        gcm::<LaiMassey128>(),
        gcm::<LaiMassey192>(),
        gcm::<LaiMassey256>(),
    ];
    let cmac = [
        cmac::<LaiMassey128>(),
        cmac::<LaiMassey192>(),
        cmac::<LaiMassey256>(),
    ];
    [
        file("GCM", "AeadTest", "aead_test_schema_v1.json", gcm.concat()),
        file("CMAC", "MacTest", "mac_test_schema_v1.json", cmac.concat()),
    ]
}

/// Numbers the tests, and starts a group wherever the sizes change.
fn file(
    mode: &str,
    r#type: &'static str,
    schema: &'static str,
    mut tests: Vec<Test>,
) -> GeneratedFile {
    for (id, test) in (1..).zip(&mut tests) {
        test.tc_id = id;
    }
    let bits = |value: &Hex| 8 * value.0.len();
    let sizes = |test: &Test| (bits(&test.key), test.iv.as_ref().map(bits));
    let groups = tests.chunk_by(|a, b| sizes(a) == sizes(b)).map(|tests| {
        let (key_size, iv_size) = sizes(&tests[0]);
        Group {
            r#type,
            key_size,
            iv_size,
            tag_size: 128,
            tests: tests.to_vec(),
        }
    });
    let notes = NOTES
        .into_iter()
        .filter(|(flag, ..)| tests.iter().any(|test| test.flags == [*flag]))
        .map(|(flag, bug_type, description)| {
            (
                flag,
                Note {
                    bug_type,
                    description,
                },
            )
        });
    let file = File {
        algorithm: format!("LAI-MASSEY-{mode}"),
        schema,
        number_of_tests: tests.len(),
        header: ["Written by `lai-massey vectors generate`."],
        notes: notes.collect(),
        test_groups: groups.collect(),
    };
    let text = serde_json::to_string_pretty(&file).expect("all keys are strings");
    (format!("{}.json", mode.to_lowercase()), text + "\n")
}

fn gcm<C: StandardCipher>() -> Vec<Test> {
    let lengths = [
        (0, 0),
        (0, 17),
        (1, 0),
        (15, 1),
        (16, 16),
        (17, 15),
        (64, 0),
        (257, 65),
        (1041, 13),
    ];
    let mut tests = Vec::from_iter(lengths.map(|(msg, aad)| valid_gcm::<C, U12>(msg, aad)));
    let good = valid_gcm::<C, U12>(20, 8);
    tests.extend(with_bad_tags(&good));
    let changed = |comment, change: fn(&mut Test)| good.invalid("ModifiedInput", comment, change);
    tests.extend([
        changed("bit flipped in ct", |test| flip_first_bit(&mut test.ct)),
        changed("bit flipped in aad", |test| flip_first_bit(&mut test.aad)),
        changed("bit flipped in iv", |test| flip_first_bit(&mut test.iv)),
        changed("zero byte added to aad", |test| {
            test.aad.get_or_insert_default().0.push(0)
        }),
    ]);
    for test in [valid_gcm::<C, U8>(33, 8), valid_gcm::<C, U16>(33, 8)] {
        tests.push(Test {
            flags: ["OtherIvSize"],
            ..test
        });
    }
    tests.push(good.invalid("ZeroLengthIv", "empty iv", |test| {
        test.iv = Some(Hex::default())
    }));
    tests.push(with_bad_key(&good));
    tests
}

fn cmac<C: StandardCipher>() -> Vec<Test> {
    let mut tests = Vec::from_iter([0, 1, 15, 16, 17, 31, 32, 33, 64, 257].map(valid_cmac::<C>));
    let good = valid_cmac::<C>(15);
    tests.extend(with_bad_tags(&good));
    tests.extend([
        good.invalid("ModifiedInput", "bit flipped in msg", |test| {
            test.msg.0[0] ^= 1
        }),
        good.invalid("ModifiedInput", "padding added to msg", |test| {
            test.msg.0.push(0x80)
        }),
        with_bad_key(&good),
    ]);
    tests
}

fn valid_gcm<C: StandardCipher, NonceSize: ArraySize>(msg_len: usize, aad_len: usize) -> Test {
    let comment = format!("{msg_len} bytes of msg, {aad_len} of aad");
    let label = format!("GCM {} {} {comment}", C::key_size(), NonceSize::USIZE);
    let (test, key) = Test::valid::<C>(&label, comment, msg_len);
    let iv = arbitrary(&format!("{label} iv"), NonceSize::USIZE);
    let aad = arbitrary(&format!("{label} aad"), aad_len);
    let mut ct = test.msg.0.clone();
    let tag = AesGcm::<C, NonceSize>::new(&key)
        .encrypt_inout_detached(&Array::from_fn(|i| iv[i]), &aad, (&mut *ct).into())
        .expect("the message is short");
    let [iv, aad, ct] = [iv, aad, ct].map(|bytes| Some(Hex(bytes)));
    Test {
        iv,
        aad,
        ct,
        tag: Hex(tag.to_vec()),
        ..test
    }
}

fn valid_cmac<C: StandardCipher>(msg_len: usize) -> Test {
    let comment = format!("{msg_len} bytes of msg");
    let (test, key) = Test::valid::<C>(
        &format!("CMAC {} {comment}", C::key_size()),
        comment,
        msg_len,
    );
    let tag = Cmac::<C>::new(&key)
        .chain_update(&test.msg.0)
        .finalize()
        .into_bytes();
    Test {
        tag: Hex(tag.to_vec()),
        ..test
    }
}

fn with_bad_tags(good: &Test) -> Vec<Test> {
    let flips = [0, 7, 63, 64, 96, 127].map(|bit| {
        let comment = format!("bit {bit} flipped in tag");
        good.invalid("ModifiedTag", &comment, |test| {
            test.tag.0[bit / 8] ^= 1 << (bit % 8)
        })
    });
    let others = [
        good.invalid("ModifiedTag", "tag of zeros", |test| test.tag.0.fill(0)),
        // For comparisons that add the differences up with XOR.
        good.invalid("ModifiedTag", "all bits flipped in tag", |test| {
            test.tag.0.iter_mut().for_each(|byte| *byte = !*byte);
        }),
        good.invalid("TruncatedTag", "tag of 15 bytes", |test| {
            test.tag.0.truncate(15)
        }),
        good.invalid("TruncatedTag", "empty tag", |test| test.tag.0.clear()),
    ];
    flips.into_iter().chain(others).collect()
}

fn with_bad_key(good: &Test) -> Test {
    good.invalid("InvalidKeySize", "zero byte added to key", |test| {
        test.key.0.push(0)
    })
}

fn flip_first_bit(value: &mut Option<Hex>) {
    if let Some(Hex(bytes)) = value {
        bytes[0] ^= 1;
    }
}

impl Test {
    /// A case with a key and a message, for the caller to complete.
    fn valid<C: StandardCipher>(label: &str, comment: String, msg_len: usize) -> (Self, Key<C>) {
        let key = arbitrary(&format!("{label} key"), C::key_size());
        let typed_key = Array::from_fn(|i| key[i]);
        let test = Self {
            comment,
            flags: ["Pseudorandom"],
            key: Hex(key),
            msg: Hex(arbitrary(&format!("{label} msg"), msg_len)),
            result: "valid",
            ..Self::default()
        };
        (test, typed_key)
    }

    fn invalid(&self, flag: &'static str, comment: &str, change: impl FnOnce(&mut Self)) -> Self {
        let mut test = Self {
            comment: comment.into(),
            flags: [flag],
            result: "invalid",
            ..self.clone()
        };
        change(&mut test);
        test
    }
}
