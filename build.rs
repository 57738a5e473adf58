//! Turns facts about the target into `cfg`s.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let var = |name: &str| env::var(name).unwrap_or_default();
    let (arch, features) = (
        var("CARGO_CFG_TARGET_ARCH"),
        var("CARGO_CFG_TARGET_FEATURE"),
    );
    let has = |feature: &str| features.split(',').any(|name| name == feature);

    // Soft-float targets, such as kernels, lack these and must not touch vector registers.
    let sse2 = arch.starts_with("x86") && has("sse2");
    let neon = arch == "aarch64" && has("neon") && var("CARGO_CFG_TARGET_ENDIAN") == "little";
    let portable_alone = var("CARGO_CFG_LAI_MASSEY_BACKEND") == "portable";

    for (name, holds) in [
        ("x86_backends", sse2 && !portable_alone),
        ("arm_backend", neon && !portable_alone),
        ("vector_backends", (sse2 || neon) && !portable_alone),
        // The portable back end has 128-bit planes.
        (
            "vector_planes",
            sse2 || neon || arch == "wasm32" && has("simd128"),
        ),
        // Other crates choose instructions at run time.
        (
            "detects_features",
            arch.starts_with("x86") || arch == "aarch64",
        ),
        // The time of a multiplication depends on its factors. RISC-V without the M extension runs a
        // loop, and `umull` ends early on Cortex-M3, the one core of thumbv7m.
        (
            "leaky_multiplier",
            arch.starts_with("riscv") && !has("m") || var("TARGET").starts_with("thumbv7m-"),
        ),
        // Inlined functions do not share stack slots, so frames grow huge.
        ("unoptimized", var("OPT_LEVEL") == "0"),
    ] {
        println!("cargo::rustc-check-cfg=cfg({name})");
        if holds {
            println!("cargo::rustc-cfg={name}");
        }
    }
}
