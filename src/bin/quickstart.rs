//! Encrypts a file with GCM and decrypts it again, in memory.
//!
//! `cargo run --release --no-default-features -F quickstart --bin quickstart [FILE]`. With no FILE it
//! takes its own executable.

use std::{env, error::Error, fs, process::ExitCode, time::Instant};

use lai_massey::{
    Backend, Gcm, LaiMassey256,
    aead::{AeadInOut, Generate, Key, KeyInit, Nonce},
};

/// This needs the features `aead` and, for random keys and nonces, `getrandom`.
type Cipher = Gcm<LaiMassey256>;

fn run() -> Result<(), Box<dyn Error>> {
    let path = env::args_os()
        .nth(1)
        .map_or_else(env::current_exe, |path| Ok(path.into()))?;
    let original = fs::read(&path).map_err(|cause| format!("{path:?}: {cause}"))?;
    println!("file:      {path:?} ({} bytes)", original.len());
    println!("back end:  {}", Backend::detect());

    let gcm = Cipher::new(&Key::<Cipher>::try_generate()?);
    // A nonce must never be used twice with one key.
    let nonce = Nonce::<Cipher>::try_generate()?;
    let mut data = original.clone();
    let speed = |start: Instant| original.len() as f64 / start.elapsed().as_secs_f64() / 1e6;

    let start = Instant::now();
    let tag = gcm.encrypt_inout_detached(&nonce, b"", data.as_mut_slice().into())?;
    println!(
        "encrypted: {:.0} MB/s, tag {:032x}",
        speed(start),
        u128::from_be_bytes(tag.into())
    );

    let mut forged_tag = tag;
    forged_tag[0] ^= 1;
    if gcm
        .decrypt_inout_detached(&nonce, b"", data.as_mut_slice().into(), &forged_tag)
        .is_ok()
    {
        return Err("a forged tag was accepted".into());
    }
    println!("forgery:   refused");

    let start = Instant::now();
    gcm.decrypt_inout_detached(&nonce, b"", data.as_mut_slice().into(), &tag)?;
    let speed = speed(start);
    if data != original {
        return Err("decryption gave other bytes".into());
    }
    println!("decrypted: {speed:.0} MB/s, the same as the original");

    if cfg!(debug_assertions) {
        println!("This is a debug build, which is far slower: add --release.");
    }
    Ok(())
}

fn main() -> ExitCode {
    run().map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
