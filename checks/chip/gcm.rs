//! Reads a key and a message, seals and opens the message, and writes the ciphertext and the tag.
//!
//! It has no operating system below it. Three Linux system calls let qemu's user mode run it.
#![no_std]
#![no_main]

use core::{arch::asm, hint::black_box};

use lai_massey::{
    Gcm, LaiMassey256,
    aead::{AeadInOut, KeyInit},
};

const IS_ARM: bool = cfg!(target_arch = "arm");
const READ: usize = if IS_ARM { 3 } else { 63 };
const WRITE: usize = if IS_ARM { 4 } else { 64 };
const EXIT: usize = if IS_ARM { 1 } else { 93 };

fn system_call(number: usize, first: usize, buffer: &mut [u8]) {
    let (start, len) = (buffer.as_mut_ptr(), buffer.len());
    // SAFETY: these calls touch no memory but the buffer. The number goes in r7, which is restored.
    #[cfg(target_arch = "arm")]
    unsafe {
        asm!("mov r12, r7", "mov r7, r3", "svc 0", "mov r7, r12", out("r12") _,
            in("r3") number, inout("r0") first => _, in("r1") start, in("r2") len);
    }
    // SAFETY: these calls touch no memory but the buffer.
    #[cfg(target_arch = "riscv32")]
    unsafe {
        asm!("ecall", in("a7") number, inout("a0") first => _, in("a1") start, in("a2") len);
    }
}

#[unsafe(no_mangle)]
extern "C" fn _start() {
    // With the tag's mask, the message is a whole batch, a group, and a group that is half full.
    let (mut key, mut message) = ([0; 32], [0; 660]);
    system_call(READ, 0, &mut key);
    system_call(READ, 0, &mut message);
    let gcm = Gcm::<LaiMassey256>::new(&key.into());
    let (nonce, header, text) = black_box(([1; 12].into(), &b"header"[..], &mut message[..]));
    let Ok(mut tag) = gcm.encrypt_inout_detached(&nonce, header, text.into()) else {
        exit(1)
    };
    system_call(WRITE, 1, text);
    system_call(WRITE, 1, &mut tag);
    let verdict = gcm.decrypt_inout_detached(&nonce, header, text.into(), &tag);
    exit(verdict.is_err().into())
}

fn exit(code: usize) -> ! {
    loop {
        system_call(EXIT, code, &mut []);
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    exit(101)
}
