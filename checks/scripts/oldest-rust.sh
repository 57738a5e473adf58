# with Cargo.toml's rust-version, the library and the command compile, also for other systems; with THOROUGH=1, the tests pass

version=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' ../Cargo.toml)
export CARGO_TARGET_DIR=$PWD/target/rust-$version
systems=(x86_64-apple-darwin x86_64-pc-windows-msvc)
# Only rustup has the standard library for these.
command -v micromamba >/dev/null || systems+=(aarch64-apple-darwin x86_64-unknown-freebsd)
use_toolchain "$version" aarch64-unknown-linux-gnu "${systems[@]}"

# `lint` sees only this machine's code.
export RUSTFLAGS="-D warnings"
options=(--locked --quiet --manifest-path ../Cargo.toml)
for system in aarch64-unknown-linux-gnu "${systems[@]}"; do
    echo "the library and the command for $system"
    cargo check "${options[@]}" --all-features --target "$system"
done
cargo check "${options[@]}" --no-default-features --target aarch64-unknown-linux-gnu

[[ ! -v THOROUGH ]] || cargo test "${options[@]}" --all-features --no-fail-fast
