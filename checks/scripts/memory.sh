# the vector paths at every tail length, under AddressSanitizer

export RUSTC_BOOTSTRAP=1 RUSTFLAGS=-Zsanitizer=address ASAN_OPTIONS=detect_leaks=0
export CARGO_TARGET_DIR=$PWD/target/sanitized
cargo test --locked --quiet --profile quick --target "$host" --test cipher

control "each vector is stored one byte too far" 'AddressSanitizer: [a-z]*-buffer-overflow' \
    src/backend/lanes.rs 's/bytes\[..Self::BYTES\].as_mut_ptr()/bytes[1..].as_mut_ptr()/' \
    cargo test --locked --quiet --profile quick --target "$host" --no-default-features --test cipher
