# the cipher's tests on aarch64 and s390x, and a build for bare metal

use_cross_compiler
for arch_and_backends in aarch64:armv8,portable s390x:portable; do
    arch=${arch_and_backends%:*}
    echo "$arch"
    cipher_tests "${arch_and_backends#*:}" --profile quick -Zbuild-std \
        --target "$arch-unknown-linux-gnu"
done
control "blocks are read in the machine's byte order" 'every_back_end_gives_the_ciphertexts.*FAILED' \
    src/standard/portable/mod.rs 's/u128::from_le_bytes/u128::from_ne_bytes/' \
    cipher_tests portable --profile quick -Zbuild-std --target s390x-unknown-linux-gnu \
    --no-default-features known_answers
echo "thumbv6m-none-eabi"
cargo build --locked --quiet --config profile.dev.opt-level=0 --manifest-path ../Cargo.toml \
    --no-default-features -Zbuild-std=core --target thumbv6m-none-eabi
