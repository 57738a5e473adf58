//! Each back end beside its peers: `cargo bench`, or a part with `cargo bench -- encrypt/16384`.
//!
//! Names are `WORK/BYTES/CIPHER`. All ciphers have their longest key.

use std::{hint::black_box, time::Duration};

use aes_gcm::{AeadInOut, AesGcm};
use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use lai_massey::{
    Backend, Ctr, LaiMassey256,
    cipher::{
        Array, BlockCipherDecrypt, BlockCipherEncrypt, BlockModeDecrypt, BlockModeEncrypt,
        BlockSizeUser, InnerIvInit, KeyInit, KeyIvInit, StreamCipher, StreamCipherSeek,
        consts::{U12, U16},
    },
};

const BLOCK_LENS: [usize; 4] = [256, 1 << 10, 16 << 10, 1 << 20];
const MESSAGE_LENS: [usize; 4] = [64, 1500, 16 << 10, 1 << 20];

fn bench(c: &mut Criterion, work: &str, name: &str, len: usize, mut run: impl FnMut(&mut [u8])) {
    let mut data = vec![0x3c; len];
    let mut group = c.benchmark_group(format!("{work}/{len}"));
    group.throughput(Throughput::BytesDecimal(len as u64));
    group.bench_function(name, |b| b.iter(|| run(black_box(&mut data))));
}

fn blocks<C: BlockCipherEncrypt + BlockCipherDecrypt>(c: &mut Criterion, name: &str, cipher: &C) {
    bench(c, "encrypt", name, C::block_size(), |data| {
        cipher.encrypt_block(data.try_into().unwrap())
    });
    bench(c, "decrypt", name, C::block_size(), |data| {
        cipher.decrypt_block(data.try_into().unwrap())
    });
    for len in BLOCK_LENS {
        bench(c, "encrypt", name, len, |data| {
            cipher.encrypt_blocks(Array::slice_as_chunks_mut(data).0)
        });
        bench(c, "decrypt", name, len, |data| {
            cipher.decrypt_blocks(Array::slice_as_chunks_mut(data).0)
        });
    }
}

fn stream(c: &mut Criterion, name: &str, mut stream: impl StreamCipher + StreamCipherSeek) {
    for len in MESSAGE_LENS {
        bench(c, "ctr", name, len, |data| {
            stream.seek(black_box(0u32));
            stream.apply_keystream(data);
        });
    }
}

fn cbc<C: BlockCipherEncrypt + BlockCipherDecrypt + Clone>(
    c: &mut Criterion,
    name: &str,
    cipher: &C,
) {
    let mut encryptor = cbc::Encryptor::inner_iv_init(cipher.clone(), &Array::default());
    bench(c, "cbc-encrypt", name, 16 << 10, |data| {
        encryptor.encrypt_blocks(Array::slice_as_chunks_mut(data).0)
    });
    let mut decryptor = cbc::Decryptor::inner_iv_init(cipher.clone(), &Array::default());
    bench(c, "cbc-decrypt", name, 16 << 10, |data| {
        decryptor.decrypt_blocks(Array::slice_as_chunks_mut(data).0)
    });
}

fn all_modes<C>(c: &mut Criterion, name: &str, cipher: C)
where
    C: BlockCipherEncrypt + BlockCipherDecrypt + BlockSizeUser<BlockSize = U16> + Clone,
{
    blocks(c, name, &cipher);
    cbc(c, name, &cipher);
    stream(
        c,
        name,
        ctr::Ctr128BE::from_core(ctr::CtrCore::inner_iv_init(
            cipher.clone(),
            &Array::default(),
        )),
    );
    gcm(c, name, &AesGcm::<C, U12>::from(cipher));
}

fn gcm(c: &mut Criterion, name: &str, gcm: &impl AeadInOut) {
    for len in MESSAGE_LENS {
        bench(c, "gcm", name, len, |data| {
            black_box(gcm.encrypt_inout_detached(&Array::default(), &[], data.into())).unwrap();
        });
    }
}

/// Times key set-up, and returns a cipher.
fn set_up<C: KeyInit>(
    c: &mut Criterion,
    name: &str,
    new: impl Fn(&Array<u8, C::KeySize>) -> C,
) -> C {
    bench(c, "key-setup", name, C::key_size(), |key| {
        black_box(&new((&*key).try_into().unwrap()));
    });
    new(&Array::from_fn(|i| i as u8))
}

fn ours(c: &mut Criterion) {
    #[cfg(not(feature = "aead"))]
    eprintln!("Add `--features aead` to time `Gcm` too.");
    for backend in Backend::available() {
        let name = format!("lai-massey-{backend}");
        let cipher = set_up(c, &name, |key| LaiMassey256::with_backend(key, backend));
        stream(
            c,
            &format!("{name}-Ctr"),
            Ctr::inner_iv_init(cipher.clone(), &Array::default()),
        );
        #[cfg(feature = "aead")]
        gcm(
            c,
            &format!("{name}-Gcm"),
            &lai_massey::Gcm::from(cipher.clone()),
        );
        all_modes(c, &name, cipher);
    }
    #[cfg(feature = "cipher04")]
    {
        use lai_massey::cipher04::{Block, BlockDecrypt, BlockEncrypt};
        let cipher = LaiMassey256::new(&[1; 32].into());
        let mut blocks = vec![Block::<LaiMassey256>::default(); 1 << 10];
        bench(c, "encrypt", "lai-massey-cipher04", 16 << 10, |_| {
            BlockEncrypt::encrypt_blocks(&cipher, black_box(&mut blocks))
        });
        bench(c, "decrypt", "lai-massey-cipher04", 16 << 10, |_| {
            BlockDecrypt::decrypt_blocks(&cipher, black_box(&mut blocks))
        });
    }
}

fn peer<C>(c: &mut Criterion, name: &str)
where
    C: KeyInit + BlockCipherEncrypt + BlockCipherDecrypt + BlockSizeUser<BlockSize = U16> + Clone,
{
    let cipher = set_up(c, name, C::new);
    all_modes(c, name, cipher);
}

fn peers(c: &mut Criterion) {
    peer::<aes::Aes256>(c, "aes");
    peer::<camellia::Camellia256>(c, "camellia");
    peer::<sm4::Sm4>(c, "sm4");
    stream(
        c,
        "chacha20",
        chacha20::ChaCha20::new(&[1; 32].into(), &[1; 12].into()),
    );

    // Its 8-byte block rules out GCM.
    let idea = set_up(c, "idea", idea::Idea::new);
    blocks(c, "idea", &idea);
    cbc(c, "idea", &idea);
    stream(
        c,
        "idea",
        ctr::Ctr64BE::from_core(ctr::CtrCore::inner_iv_init(idea, &Array::default())),
    );
}

fn quick() -> Criterion {
    Criterion::default()
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(500))
        .sample_size(10)
        .nresamples(2000)
}

criterion_group!(name = benches; config = quick(); targets = ours, peers);
criterion_main!(benches);
