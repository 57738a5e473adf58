# rustfmt, clippy on all code and on each feature, and rustdoc

# Two dependencies of the checks compile C++ and include Valgrind's headers.
needs g++ valgrind
# Its own folder, so that it does not wait for the tests' build.
export CARGO_TARGET_DIR=$PWD/target/lint
cd ..
clippy() { cargo clippy --locked --quiet "$@" -- -D warnings; }

# `dependents` runs clippy on these.
rustfmt --check --edition 2024 checks/dependents/*.rs
# `python` lints its own package.
for package in . checks fuzz; do
    echo "package: $package"
    cargo fmt --check --manifest-path $package/Cargo.toml
    clippy --manifest-path $package/Cargo.toml --all-features --all-targets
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
