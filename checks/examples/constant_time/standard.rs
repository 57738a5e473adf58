//! The standard types and their modes.

use std::hint::black_box;

use lai_massey::{
    Backend, Ctr, Gcm, LaiMassey128, LaiMassey192, LaiMassey256,
    aead::AeadInOut,
    cipher::{InOutBuf, InnerIvInit, StreamCipher},
};

use crate::{Tally, block_cipher, reports, secret};

/// Every short length, and a block and a byte on both sides of each length where the path changes.
fn lengths(backend: Backend) -> impl Iterator<Item = usize> {
    let around = |at: usize| {
        [
            at.saturating_sub(17),
            at.saturating_sub(16),
            at,
            at + 1,
            at + 16,
        ]
    };
    (0..160).chain(lai_massey::thresholds(backend).flat_map(around))
}

fn secret_cipher(backend: Backend) -> LaiMassey256 {
    LaiMassey256::with_backend(secret(32)[..].try_into().unwrap(), backend)
}

fn standard(backend: Backend) -> Vec<usize> {
    let counts: Vec<usize> = lengths(backend)
        .filter(|len| len % 16 == 0)
        .map(|len| len / 16)
        .collect();
    let new = || secret_cipher(backend);
    let modes = reports(|| {
        let mut ours = Ctr::inner_iv_init(new(), &[0xff; 16].into());
        // This one takes the batch path that is inlined into modes.
        let mut theirs =
            ctr::Ctr128BE::from_core(ctr::CtrCore::inner_iv_init(new(), &[0; 16].into()));
        for len in lengths(backend) {
            ours.apply_keystream(black_box(&mut secret(len)));
            theirs.apply_keystream(black_box(&mut secret(len)));
        }
    });
    let by_key_size = [
        block_cipher(
            || LaiMassey128::with_backend(secret(16)[..].try_into().unwrap(), backend),
            &counts,
        ),
        block_cipher(
            || LaiMassey192::with_backend(secret(24)[..].try_into().unwrap(), backend),
            &counts,
        ),
        block_cipher(new, &counts),
    ];
    [by_key_size.as_flattened(), &[modes]].concat()
}

/// The reports from key set-up and encryption, and those from decryption beyond the one branch on its
/// verdict. The verdict is public, but Valgrind cannot know that.
fn gcm(backend: Backend) -> [usize; 2] {
    let (gcm, nonce) = (Gcm::from(secret_cipher(backend)), [1; 12].into());
    let encryption = reports(|| {
        let gcm = Gcm::from(secret_cipher(backend));
        for len in lengths(backend) {
            let mut data = secret(len);
            black_box(gcm.encrypt_inout_detached(&nonce, &secret(len), data[..].as_mut().into()))
                .unwrap();
        }
    });
    let decryption = |len, in_place: bool, authentic: bool| {
        let (mut data, mut output, header) = (secret(len), secret(len), secret(len));
        let mut tag = gcm
            .encrypt_inout_detached(&nonce, &header, data[..].as_mut().into())
            .unwrap();
        tag[len % 16] ^= u8::from(!authentic);
        let buffer = if in_place {
            data[..].as_mut().into()
        } else {
            InOutBuf::new(&data, &mut output).unwrap()
        };
        reports(|| _ = black_box(gcm.decrypt_inout_detached(&nonce, &header, buffer, &tag)))
    };
    let mut beyond_the_verdict = 0;
    for len in lengths(backend) {
        for (in_place, authentic) in [(true, true), (true, false), (false, true), (false, false)] {
            beyond_the_verdict += decryption(len, in_place, authentic).abs_diff(1);
        }
    }
    [encryption, beyond_the_verdict]
}

pub fn check(backend: Backend, tally: &mut Tally) {
    tally.judge(
        &format!("{backend}, standard types"),
        &standard(backend),
        false,
    );
    tally.judge(&format!("{backend}, Gcm"), &gcm(backend), false);
}
