# the worst known Ψ file stays under its cap; and the vector paths at every tail length, under AddressSanitizer

cargo test --locked --quiet --all-features --test cli --manifest-path ../Cargo.toml --target-dir ../target \
    -- --ignored the_worst_known_file | grep ' 1 passed'

export RUSTC_BOOTSTRAP=1 RUSTFLAGS=-Zsanitizer=address ASAN_OPTIONS=detect_leaks=0
export CARGO_TARGET_DIR=$PWD/target/sanitized
cargo test --locked --quiet --profile quick --target "$host" --test cipher

# The bug leaves every result right. Otherwise the self-test would switch these back ends off.
rewrite_next_byte='let next = target.add(1).cast::<u8>(); next.write_volatile(next.read_volatile())'
planted_bug "each store also rewrites the byte after it" 'AddressSanitizer: [a-z]*-buffer-overflow' \
    src/backend/lanes.rs "s/target.write_unaligned(vector)/&; $rewrite_next_byte/" \
    cargo test --locked --quiet --profile quick --target "$host" --no-default-features --test cipher
