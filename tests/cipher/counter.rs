//! `Ctr` against `ctr::Ctr128BE`.

use lai_massey::{
    Backend, Ctr, LaiMassey256,
    cipher::{InnerIvInit, KeyIvInit, StreamCipher, StreamCipherSeek},
};
use proptest::prelude::*;

use crate::{
    lengths_around_thresholds, longest_test_len, random_bytes, reference::Reference, seeded,
};

#[derive(Clone, Debug)]
enum Step {
    InPlace(usize),
    BufferToBuffer(usize),
    Keystream(usize),
    Seek(u128),
}

fn step() -> impl Strategy<Value = Step> {
    let len = || prop_oneof![4 => 0..40usize, 3 => 0..3000usize, 1 => 0..longest_test_len()];
    prop_oneof![
        3 => len().prop_map(Step::InPlace),
        1 => len().prop_map(Step::BufferToBuffer),
        1 => len().prop_map(Step::Keystream),
        1 => prop_oneof![0..5000u128, any::<u128>(), Just(u128::MAX - 20)].prop_map(Step::Seek),
    ]
}

/// IVs shortly before a carry out of 8, 32, 64, 96 or 128 bits.
fn iv() -> impl Strategy<Value = [u8; 16]> {
    (
        any::<u128>(),
        prop::sample::select(vec![8, 32, 64, 96, 128]),
        0..200u128,
    )
        .prop_map(|(high, bits, distance)| {
            ((high | u128::MAX >> (128 - bits)) - distance).to_be_bytes()
        })
}

/// The output of each step, with the position after it.
fn run(
    mut stream: impl StreamCipher + StreamCipherSeek,
    steps: &[Step],
) -> Vec<(Vec<u8>, Option<u128>)> {
    let results = steps.iter().map(|step| {
        let mut data = Vec::new();
        match *step {
            Step::InPlace(len) => {
                data = random_bytes(1, len);
                stream.apply_keystream(&mut data);
            }
            Step::BufferToBuffer(len) => {
                data = vec![0xff; len];
                stream.apply_keystream_b2b(&random_bytes(2, len), &mut data);
            }
            Step::Keystream(len) => {
                data = vec![0xff; len];
                stream.write_keystream(&mut data);
            }
            Step::Seek(position) => stream.seek(position),
        }
        (data, stream.try_current_pos().ok())
    });
    results.collect()
}

fn assert_same(cipher: LaiMassey256, iv: [u8; 16], steps: &[Step]) {
    let theirs = ctr::Ctr128BE::from_core(ctr::CtrCore::inner_iv_init(&cipher, &iv.into()));
    let expected = run(theirs, steps);
    assert_eq!(
        run(Ctr::inner_iv_init(&cipher, &iv.into()), steps),
        expected,
        "borrowed"
    );
    assert_eq!(
        run(Ctr::inner_iv_init(cipher, &iv.into()), steps),
        expected,
        "owned"
    );
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn any_split_seek_or_carry(iv in iv(), steps in prop::collection::vec(step(), 1..10)) {
        for backend in Backend::available() {
            assert_same(LaiMassey256::with_backend(&[3; 32].into(), backend), iv, &steps);
        }
        assert_same(LaiMassey256::with_any_key(&[4; 16], Backend::detect()).unwrap(), iv, &steps);
        assert_same(LaiMassey256::with_any_key(&[5; 24], Backend::detect()).unwrap(), iv, &steps);
    }
}

#[test]
fn every_length_around_each_threshold() {
    let (key, iv) = ([9; 32].into(), [0x42; 16].into());
    let plaintext = random_bytes(3, longest_test_len());
    let mut expected = plaintext.clone();
    ctr::Ctr128BE::<Reference<_>>::new(&key, &iv).apply_keystream(&mut expected);
    for backend in Backend::available() {
        let mut stream = Ctr::inner_iv_init(LaiMassey256::with_backend(&key, backend), &iv);
        for len in lengths_around_thresholds(backend, 1) {
            let mut data: Box<[u8]> = plaintext[..len].into();
            stream.seek(0);
            stream.apply_keystream(&mut data);
            assert_eq!(*data, expected[..len], "{backend}, {len} bytes");
        }
    }
}

#[test]
fn a_position_too_large_for_its_type_is_an_error() {
    let mut stream = Ctr::<LaiMassey256>::new(&[0; 32].into(), &[0; 16].into());
    stream.seek(1u64 << 40);
    assert!(stream.try_current_pos::<u32>().is_err());
    assert!(stream.try_seek(-16).is_err());
    assert_eq!(stream.current_pos::<u64>(), 1 << 40);
}
