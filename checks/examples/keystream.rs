//! Writes CTR keystream to standard output until the reader leaves: `keystream [ROUNDS]`.
//!
//! The key and the IV are zero, which leaves the most structure for a test battery to find.

use std::io::{Write, stdout};

use lai_massey::{
    Ctr, LaiMassey256,
    cipher::{InnerIvInit, KeyIvInit, StreamCipher, consts::U16},
    custom::{CustomCipher, Tables},
    permutation::families::default_psi,
};

fn write_forever(mut stream: impl StreamCipher) {
    let mut buffer = vec![0; 1 << 16];
    loop {
        stream.write_keystream(&mut buffer);
        if stdout().write_all(&buffer).is_err() {
            return;
        }
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (key, iv) = ([0; 32], [0; 16].into());
    match std::env::args().nth(1) {
        None => write_forever(Ctr::<LaiMassey256>::new(&key.into(), &iv)),
        Some(rounds) => {
            let cipher =
                CustomCipher::<U16>::new(&Tables::new(&default_psi(8)?)?, &key, rounds.parse()?)?;
            write_forever(ctr::Ctr128BE::from_core(ctr::CtrCore::inner_iv_init(
                cipher, &iv,
            )));
        }
    }
    Ok(())
}
