//! Names the conditions under which each family of back ends is compiled.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(x86_backends, arm_backend, vector_backends, unoptimized)");

    // Without optimisation, inlined functions do not share stack slots, so frames grow huge.
    if std::env::var("OPT_LEVEL").is_ok_and(|level| level == "0") {
        println!("cargo::rustc-cfg=unoptimized");
    }

    let cfg = |name: &str| std::env::var(format!("CARGO_CFG_{name}")).unwrap_or_default();
    if cfg("LAI_MASSEY_BACKEND") == "portable" {
        return;
    }
    // Soft-float targets, such as kernels, lack these and must not touch vector registers.
    let has = |feature| cfg("TARGET_FEATURE").split(',').any(|name| name == feature);
    let family = match cfg("TARGET_ARCH").as_str() {
        "x86" | "x86_64" if has("sse2") => "x86_backends",
        "aarch64" if has("neon") && cfg("TARGET_ENDIAN") == "little" => "arm_backend",
        _ => return,
    };
    println!("cargo::rustc-cfg={family}");
    println!("cargo::rustc-cfg=vector_backends");
}
