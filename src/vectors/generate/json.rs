//! Wycheproof's layout.

use alloc::{collections::BTreeMap, format, string::String, vec::Vec};

use serde::{Serialize, Serializer};

use super::file::File;

/// The version is that of the vectors, which do not change with the crate.
const SOURCE: Source = Source {
    name: "lai-massey",
    version: "1",
};

/// Each flag, its `bugType` and its description.
const NOTES: [(&str, &str, &str); 8] = [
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
        "ShortTag",
        "FUNCTIONALITY",
        "A tag of fewer than 128 bits is the beginning of the whole one.",
    ),
    (
        "InvalidKeySize",
        "MISSING_STEP",
        "Keys have 128, 192 or 256 bits, and are not padded or cut.",
    ),
];

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Document {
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
    source: Source,
    key_size: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    iv_size: Option<usize>,
    tag_size: usize,
    tests: Vec<Test>,
}

#[derive(Serialize)]
struct Source {
    name: &'static str,
    version: &'static str,
}

#[derive(Clone, Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Test {
    pub tc_id: usize,
    pub comment: String,
    pub flags: [&'static str; 1],
    pub key: Hex,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub iv: Option<Hex>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub aad: Option<Hex>,
    pub msg: Hex,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ct: Option<Hex>,
    pub tag: Hex,
    pub result: &'static str,
    /// The length of a right tag in its group.
    #[serde(skip)]
    pub tag_len: usize,
}

#[derive(Clone, Default)]
pub(super) struct Hex(pub Vec<u8>);

impl Serialize for Hex {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&hex::encode(&self.0))
    }
}

/// Numbers the tests, and starts a group wherever the sizes change.
pub(super) fn file(
    mode: &str,
    r#type: &'static str,
    schema: &'static str,
    mut tests: Vec<Test>,
) -> File {
    for (id, test) in (1..).zip(&mut tests) {
        test.tc_id = id;
    }
    let bits = |value: &Hex| 8 * value.0.len();
    let sizes = |test: &Test| {
        (
            bits(&test.key),
            test.iv.as_ref().map(bits),
            8 * test.tag_len,
        )
    };
    let groups = tests.chunk_by(|a, b| sizes(a) == sizes(b)).map(|tests| {
        let (key_size, iv_size, tag_size) = sizes(&tests[0]);
        Group {
            r#type,
            source: SOURCE,
            key_size,
            iv_size,
            tag_size,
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
    let document = Document {
        algorithm: format!("LAI-MASSEY-{mode}"),
        schema,
        number_of_tests: tests.len(),
        header: ["Written by `lai-massey vectors generate`."],
        notes: notes.collect(),
        test_groups: groups.collect(),
    };
    let text = serde_json::to_string_pretty(&document).expect("all keys are strings");
    File {
        path: format!("{}.json", mode.to_lowercase()),
        text: text + "\n",
    }
}
