//! The standard types and their modes.

use std::hint::black_box;

use lai_massey::{
    Backend, Ctr, LaiMassey128, LaiMassey192, LaiMassey256,
    cipher::{InnerIvInit, StreamCipher},
};

use crate::{Tally, block_cipher, reports, secret};

fn standard(backend: Backend) -> Vec<usize> {
    let counts: Vec<usize> = (0..=70).chain([300]).collect();
    let new = || LaiMassey256::with_backend(secret(32)[..].try_into().unwrap(), backend);
    let modes = reports(|| {
        let mut ours = Ctr::inner_iv_init(new(), &[0xff; 16].into());
        // This one takes the batch path that is inlined into modes.
        let mut theirs =
            ctr::Ctr128BE::from_core(ctr::CtrCore::inner_iv_init(new(), &[0; 16].into()));
        for len in (0..300).chain([5000]) {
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

pub fn check(backend: Backend, tally: &mut Tally) {
    tally.judge(
        &format!("{backend}, standard types"),
        &standard(backend),
        false,
    );
}
