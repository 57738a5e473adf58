# with Cargo.toml's rust-version: all code compiles, also for other systems, and the cipher's tests pass

version=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' ../Cargo.toml)
export CARGO_TARGET_DIR=$PWD/target/rust-$version
conda_folder=$PWD/target/toolchain-$version
systems=(aarch64-unknown-linux-gnu x86_64-apple-darwin x86_64-pc-windows-msvc)

# Prints the folder of an installed toolchain that has all of `systems`.
find_toolchain() {
    local folder system
    for folder in "$(RUSTUP_AUTO_INSTALL=0 rustc "+$version" --print sysroot 2>/dev/null || true)" "$conda_folder"; do
        for system in $host "${systems[@]}"; do [[ -d $folder/lib/rustlib/$system ]] || continue 2; done
        echo "$folder" && return
    done
    return 1
}

# conda-forge's Rust stays inside target/, and also serves machines where rustup cannot download.
if command -v micromamba >/dev/null; then
    # `--no-deps` leaves out its C compiler.
    install=(micromamba create --quiet --yes --no-deps --prefix "$conda_folder" --channel conda-forge "rust=$version")
    for system in $host "${systems[@]}"; do install+=("rust-std-$system=$version"); done
else
    # Only rustup has the standard library for these.
    systems+=(aarch64-apple-darwin x86_64-unknown-freebsd)
    install=(rustup toolchain install "$version" --profile minimal --no-self-update "${systems[@]/#/--target=}")
fi
if ! find_toolchain >/dev/null; then
    ask_to_install "${install[@]}"
    "${install[@]}"
fi
toolchain=$(find_toolchain)
export PATH=$toolchain/bin:$PATH
rustc --version | grep -F "rustc $version"

# `lint` sees only this machine's code.
export RUSTFLAGS="-D warnings"
options=(--locked --quiet --manifest-path ../Cargo.toml --all-features)
for system in "${systems[@]}"; do
    echo "the library and the command for $system"
    cargo check "${options[@]}" --target "$system"
done
cargo check --locked --quiet --manifest-path ../Cargo.toml --no-default-features --target "${systems[0]}"

if [[ -v THOROUGH ]]; then
    cargo test "${options[@]}" --no-fail-fast
else
    echo "all code, and the cipher's tests"
    cargo check "${options[@]}" --all-targets
    cargo test --locked --quiet --profile quick --test cipher
fi
