# the cipher's tests on aarch64, and a build for bare metal

use_cross_compiler
cipher_tests armv8,portable --profile quick -Zbuild-std --target aarch64-unknown-linux-gnu
echo "thumbv6m-none-eabi"
cargo build --locked --quiet --config profile.dev.opt-level=0 --manifest-path ../Cargo.toml \
    --no-default-features -Zbuild-std=core --target thumbv6m-none-eabi
