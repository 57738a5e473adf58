//! The GCM and CMAC cases in Wycheproof's layout.

use alloc::{format, string::String, vec::Vec};

use cipher::{Key, array::Array};
use cmac::{Cmac, KeyInit, Mac};

use super::{
    file::File,
    inputs::arbitrary,
    json::{self, Hex, Test},
};
use crate::{
    standard::{LaiMassey128, LaiMassey192, LaiMassey256, StandardCipher},
    vectors::case::AnyIvGcm,
};

pub(super) fn files() -> [File; 2] {
    let gcm = [
        gcm::<LaiMassey128>(),
        gcm::<LaiMassey192>(),
        gcm::<LaiMassey256>(),
        gcm_sizes::<LaiMassey128>(),
        gcm_sizes::<LaiMassey192>(),
        gcm_sizes::<LaiMassey256>(),
    ];
    let cmac = [
        cmac::<LaiMassey128>(),
        cmac::<LaiMassey192>(),
        cmac::<LaiMassey256>(),
    ];
    [
        json::file("GCM", "AeadTest", "aead_test_schema_v1.json", gcm.concat()),
        json::file("CMAC", "MacTest", "mac_test_schema_v1.json", cmac.concat()),
    ]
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
    let mut tests = Vec::from_iter(lengths.map(|(msg, aad)| valid_gcm::<C>(12, msg, aad)));
    let good = valid_gcm::<C>(12, 20, 8);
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
    for test in [valid_gcm::<C>(8, 33, 8), valid_gcm::<C>(16, 33, 8)] {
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
fn gcm_sizes<C: StandardCipher>() -> Vec<Test> {
    let mut tests = Vec::from_iter([1, 11, 13, 15, 17, 257].map(|iv_len| Test {
        flags: ["OtherIvSize"],
        ..valid_gcm::<C>(iv_len, 33, 8)
    }));
    for (iv_len, tag_len) in [(12, 12), (12, 13), (12, 14), (12, 15), (7, 12)] {
        let mut good = Test {
            flags: ["ShortTag"],
            tag_len,
            ..valid_gcm::<C>(iv_len, 8 + tag_len, 8)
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

fn valid_gcm<C: StandardCipher>(iv_len: usize, msg_len: usize, aad_len: usize) -> Test {
    let comment = format!("{msg_len} bytes of msg, {aad_len} of aad");
    let label = format!("GCM {} {iv_len} {comment}", C::key_size());
    let (test, key) = Test::valid::<C>(&label, comment, msg_len);
    let iv = arbitrary(&format!("{label} iv"), iv_len);
    let aad = arbitrary(&format!("{label} aad"), aad_len);
    let cipher = C::new(&key);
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
    fn valid<C: StandardCipher>(label: &str, comment: String, msg_len: usize) -> (Self, Key<C>) {
        let key = arbitrary(&format!("{label} key"), C::key_size());
        let typed_key = Array::from_fn(|i| key[i]);
        let test = Self {
            comment,
            flags: ["Pseudorandom"],
            key: Hex(key),
            msg: Hex(arbitrary(&format!("{label} msg"), msg_len)),
            result: "valid",
            tag_len: 16,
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
