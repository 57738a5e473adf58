# with Cargo.toml's rust-version, from rustup: the tests pass, and the command compiles for macOS and FreeBSD

version=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' ../Cargo.toml)
export CARGO_TARGET_DIR=$PWD/target/rust-$version
options=(--locked --quiet --manifest-path ../Cargo.toml --all-features)

for target in aarch64-apple-darwin x86_64-unknown-freebsd; do
    rustup --quiet toolchain install "$version" --profile minimal --no-self-update --target $target
    cargo "+$version" check "${options[@]}" --target $target
done
cargo "+$version" test "${options[@]}" --no-fail-fast
