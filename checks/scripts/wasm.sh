# the known answers in WebAssembly, with and without simd128, under node

node=$(command -v node) || { needs nodejs && node=/usr/bin/node; }

use_ready_targets wasm
export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUNNER="$node run.mjs"

# known_answers CARGO_OPTION...
known_answers() (
    cd wasm
    cp ../../Cargo.lock .
    cargo run --quiet --target wasm32-unknown-unknown --example known_answers "$@"
)
# For the planted bugs, which then build in a third of the time.
unoptimised() { known_answers --config profile.dev.package.lai-massey.opt-level=0; }

known_answers
planted_bug "blocks are read in the wrong byte order" 'FAILED: .*' \
    src/standard/portable/mod.rs 's/u128::from_le_bytes/u128::from_be_bytes/' unoptimised
planted_bug "Gcm ignores associated data" 'FAILED: .*' \
    src/modes/gcm/mod.rs 's/&nonce.0, associated_data,/\&nonce.0, \&associated_data[..0],/' unoptimised

echo "with simd128"
export RUSTFLAGS='-C target-feature=+simd128'
known_answers
planted_bug "planes of simd128 rotate the wrong way" 'FAILED: .*' \
    src/backend/plane/vector.rs 's/u32x4_shuffle::<1, 2, 3, 0>/u32x4_shuffle::<3, 0, 1, 2>/' unoptimised
