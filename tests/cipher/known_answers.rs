//! The known answers of docs/specification.md.

use hex_literal::hex;
use lai_massey::{
    Backend, LaiMassey128, LaiMassey192, LaiMassey256,
    cipher::{BlockCipherDecrypt, BlockCipherEncrypt},
};

use crate::reference::{self, psi};

const P: [u8; 16] = hex!("00112233445566778899aabbccddeeff");

pub struct Answer {
    pub key: Vec<u8>,
    pub rounds: usize,
    pub plaintext: Vec<u8>,
    pub ciphertext: Vec<u8>,
}

fn key(len: u8) -> Vec<u8> {
    (0..len).collect()
}

pub fn answers() -> Vec<Answer> {
    let answer = |key, rounds, plaintext: &[u8], ciphertext: &[u8]| Answer {
        key,
        rounds,
        plaintext: plaintext.to_vec(),
        ciphertext: ciphertext.to_vec(),
    };
    let long: Vec<u8> = P.into_iter().chain(P.into_iter().rev()).collect();
    vec![
        answer(key(16), 16, &P, &hex!("6d96f5774bcd20d82386918e2016d0de")),
        answer(key(24), 16, &P, &hex!("b527650bb05fd27a2b9f3b5bb40a23b3")),
        answer(key(32), 16, &P, &hex!("796abed9c3703992ebd74eb1ad2abfca")),
        answer(
            vec![0; 16],
            16,
            &[0; 16],
            &hex!("b674cf1be2a11d45b5b7c84cfd4db880"),
        ),
        answer(
            vec![0; 24],
            16,
            &[0; 16],
            &hex!("b3ec076841691d1e75583ca6d0dd31c6"),
        ),
        answer(
            vec![0; 32],
            16,
            &[0; 16],
            &hex!("9f2c35ecdc617977bfd5549a0f6f3452"),
        ),
        answer(key(16), 4, &P, &hex!("4091c371acff1cf9d3bee907f84a339f")),
        answer(key(16), 16, &P[..8], &hex!("3097ef74c663918d")),
        answer(
            key(32),
            16,
            &long,
            &hex!("a50e5983b168f5ce16d4005b1b3f17ea f32cfb94a5c3c16b7170c50e303437f6"),
        ),
    ]
}

#[test]
fn the_reference_gives_the_intermediate_values() {
    assert_eq!(psi(&P[..8]), hex!("44556677c6c6a514"));
    assert_eq!(reference::f(&P[..8], &key(16)), hex!("58e2c4d976327a9f"));
    assert_eq!(
        reference::round(&psi, &P, &key(16)),
        hex!("d168190a4fe599432c573cb259e09182")
    );
    assert_eq!(
        reference::constant(0, 16, 16, 16),
        hex!("4afcce6b6859224405038e41df9b547f")
    );
    let keys = reference::round_keys(&psi, &key(16), 16, 16);
    assert_eq!(keys[0], hex!("5691c17b2f551e2cbb43f937a368b944"));
    assert_eq!(keys[15], hex!("f247421c8e5944211c92bac68af3d6ac"));
}

#[test]
fn the_reference_gives_the_ciphertexts() {
    for Answer {
        key,
        rounds,
        plaintext,
        ciphertext,
    } in answers()
    {
        let keys = reference::round_keys(&psi, &key, rounds, plaintext.len());
        assert_eq!(reference::encrypt(&psi, &keys, &plaintext), ciphertext);
        assert_eq!(reference::decrypt(&keys, &ciphertext), plaintext);
    }
}

pub fn assert_answer(cipher: impl BlockCipherEncrypt + BlockCipherDecrypt, answer: &Answer) {
    let mut block = answer.plaintext[..].try_into().unwrap();
    cipher.encrypt_block(&mut block);
    assert_eq!(block[..], answer.ciphertext);
    cipher.decrypt_block(&mut block);
    assert_eq!(block[..], answer.plaintext);
}

#[cfg(feature = "cipher04")]
#[test]
fn the_older_traits_give_the_ciphertexts() {
    use lai_massey::cipher04::{Block, BlockDecrypt, BlockEncrypt, KeyInit};
    fn check<C: BlockEncrypt + BlockDecrypt + KeyInit>(answer: &Answer) {
        let cipher = C::new_from_slice(&answer.key).unwrap();
        let mut blocks = [Block::<C>::clone_from_slice(&answer.plaintext)];
        cipher.encrypt_blocks(&mut blocks);
        assert_eq!(blocks[0][..], answer.ciphertext);
        cipher.decrypt_blocks(&mut blocks);
        assert_eq!(blocks[0][..], answer.plaintext);
    }
    check::<LaiMassey128>(&answers()[0]);
    check::<LaiMassey192>(&answers()[1]);
    check::<LaiMassey256>(&answers()[2]);
}

#[test]
fn every_back_end_gives_the_ciphertexts() {
    for backend in Backend::available() {
        for answer in &answers()[..6] {
            let key = &answer.key[..];
            match key.len() {
                16 => assert_answer(
                    LaiMassey128::with_backend(key.try_into().unwrap(), backend),
                    answer,
                ),
                24 => assert_answer(
                    LaiMassey192::with_backend(key.try_into().unwrap(), backend),
                    answer,
                ),
                _ => assert_answer(
                    LaiMassey256::with_backend(key.try_into().unwrap(), backend),
                    answer,
                ),
            }
        }
    }
}
