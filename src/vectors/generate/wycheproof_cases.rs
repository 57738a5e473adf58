//! The GCM and CMAC cases in Wycheproof's layout.

use alloc::{format, string::String, vec::Vec};

use cipher::common::InnerInit;
use cmac::{Cmac, Mac};

use super::{
    file::File,
    inputs::{STANDARD_KEY_LENS, arbitrary, standard_cipher},
    json::{self, Hex, Test},
};
use crate::vectors::case::AnyIvGcm;

pub(super) fn files() -> [File; 2] {
    let gcm = [STANDARD_KEY_LENS.map(gcm), STANDARD_KEY_LENS.map(gcm_sizes)].concat();
    let cmac = STANDARD_KEY_LENS.map(cmac);
    [
        json::file("GCM", "AeadTest", "aead_test_schema_v1.json", gcm.concat()),
        json::file("CMAC", "MacTest", "mac_test_schema_v1.json", cmac.concat()),
    ]
}

fn gcm(key_len: usize) -> Vec<Test> {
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
    let mut tests = Vec::from_iter(lengths.map(|(msg, aad)| valid_gcm(key_len, 12, msg, aad)));
    let good = valid_gcm(key_len, 12, 20, 8);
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
    for test in [valid_gcm(key_len, 8, 33, 8), valid_gcm(key_len, 16, 33, 8)] {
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

/// IVs on both sides of 12 bytes and of a block, and every short tag.
fn gcm_sizes(key_len: usize) -> Vec<Test> {
    let mut tests = Vec::from_iter([1, 11, 13, 15, 17, 257].map(|iv_len| Test {
        flags: ["OtherIvSize"],
        ..valid_gcm(key_len, iv_len, 33, 8)
    }));
    for (iv_len, tag_len) in [(12, 12), (12, 13), (12, 14), (12, 15), (7, 12)] {
        let mut good = Test {
            flags: ["ShortTag"],
            tag_len,
            ..valid_gcm(key_len, iv_len, 8 + tag_len, 8)
        };
        good.tag.0.truncate(tag_len);
        let changed = good.invalid("ModifiedTag", "last bit flipped in tag", |test| {
            test.tag.0[tag_len - 1] ^= 1
        });
        let shortened = good.invalid("TruncatedTag", "tag without its last byte", |test| {
            test.tag.0.truncate(tag_len - 1)
        });
        tests.extend([good, changed, shortened]);
    }
    tests
}

fn cmac(key_len: usize) -> Vec<Test> {
    let mut tests =
        Vec::from_iter([0, 1, 15, 16, 17, 31, 32, 33, 64, 257].map(|len| valid_cmac(key_len, len)));
    let good = valid_cmac(key_len, 15);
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

fn valid_gcm(key_len: usize, iv_len: usize, msg_len: usize, aad_len: usize) -> Test {
    let comment = format!("{msg_len} bytes of msg, {aad_len} of aad");
    let label = format!("GCM {} {iv_len} {comment}", key_len);
    let test = Test::valid(key_len, &label, comment, msg_len);
    let iv = arbitrary(&format!("{label} iv"), iv_len);
    let aad = arbitrary(&format!("{label} aad"), aad_len);
    let cipher = standard_cipher(&test.key.0);
    let gcm = AnyIvGcm::new(&cipher, &iv).expect("the IV is not empty");
    let ct = gcm.xor_keystream(&test.msg.0);
    let tag = gcm.tag(&aad, &ct);
    let [iv, aad, ct] = [iv, aad, ct].map(|bytes| Some(Hex(bytes)));
    Test {
        iv,
        aad,
        ct,
        tag: Hex(tag.to_vec()),
        ..test
    }
}

fn valid_cmac(key_len: usize, msg_len: usize) -> Test {
    let comment = format!("{msg_len} bytes of msg");
    let test = Test::valid(
        key_len,
        &format!("CMAC {} {comment}", key_len),
        comment,
        msg_len,
    );
    let tag = Cmac::inner_init(standard_cipher(&test.key.0))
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
        // This catches a comparison that combines the differences with XOR instead of OR.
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
    fn valid(key_len: usize, label: &str, comment: String, msg_len: usize) -> Self {
        let key = arbitrary(&format!("{label} key"), key_len);
        Self {
            comment,
            flags: ["Pseudorandom"],
            key: Hex(key),
            msg: Hex(arbitrary(&format!("{label} msg"), msg_len)),
            result: "valid",
            tag_len: 16,
            ..Self::default()
        }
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
