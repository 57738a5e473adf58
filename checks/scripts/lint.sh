# rustfmt, clippy on all code and on each feature, and rustdoc

# A dependency of the checks includes Valgrind's headers.
needs valgrind
# After `cargo test --all-features`, this folder has the macros and build scripts.
export CARGO_TARGET_DIR=$PWD/../target
cd ..
clippy() { cargo clippy --locked --quiet "$@" -- -D warnings; }

# libFuzzer is slow to compile. Nothing is linked, so any file can stand in for it.
export CUSTOM_LIBFUZZER_PATH=$checks/run
# So is the C of AWS-LC. These settings take the place of its build script.
aws_lc=$(sed -n '/^name = "aws-lc-sys"/{n;s/version = "\(.*\)"/aws_lc_\1/;y/./_/;p}' checks/Cargo.lock)
without_c=("--config=target.$host.$aws_lc."{"rustc-cfg=['${host//-/_}']","include=''"})

# `dependents` runs clippy on these.
rustfmt --check --edition 2024 checks/dependents/*.rs
# `python` lints its own package.
for package in . checks fuzz; do
    echo "package: $package"
    cargo fmt --check --manifest-path $package/Cargo.toml
    clippy --manifest-path $package/Cargo.toml --all-features --all-targets "${without_c[@]}"
done
# These have no lock file of their own.
for package in checks/{chip,wasm}; do
    echo "package: $package"
    cargo fmt --check --manifest-path "$package/Cargo.toml"
    cp Cargo.lock "$package"
    # The chip's system calls are compiled only for its own CPUs, so here what they use is unused.
    allowed=()
    [[ $package != */chip ]] || allowed=(-A unused)
    cargo clippy --quiet --manifest-path "$package/Cargo.toml" --all-features --examples \
        --config 'profile.dev.panic="abort"' -- -D warnings "${allowed[@]}"
done
echo "the tests with default features"
clippy --all-targets

features=$(sed -n '/^\[features\]/,/^\[/s/^\([a-z0-9_-]*\) = .*/\1/p' Cargo.toml)
for feature in "" $features; do
    echo "feature: ${feature:-none}"
    clippy --no-default-features --features "$feature"
done
echo "the portable back end alone"
RUSTFLAGS='--cfg lai_massey_backend="portable"' clippy --features aead

echo "documentation"
export RUSTDOCFLAGS="-D warnings"
cargo doc --locked --quiet --no-deps
cargo doc --locked --quiet --no-deps --all-features
