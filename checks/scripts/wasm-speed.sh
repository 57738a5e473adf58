# speed in WebAssembly under node, beside aes and aes-gcm built alike

needs lld-22
node=$(command -v node) || { needs nodejs && node=/usr/bin/node; }

use_debians_compiler wasm-speed
cd wasm
cp ../../Cargo.lock .
builds=()
for title_and_flags in "default flags:" "simd128:-C target-feature=+simd128"; do
    title=${title_and_flags%%:*}
    RUSTFLAGS="-C linker=wasm-ld-22 ${title_and_flags#*:}" cargo build --quiet --release -Zbuild-std=core \
        --target wasm32-unknown-unknown --no-default-features --features peers --example speed
    cp "$CARGO_TARGET_DIR"/wasm32-unknown-unknown/release/examples/speed.wasm "$CARGO_TARGET_DIR/$title.wasm"
    builds+=("$title=$CARGO_TARGET_DIR/$title.wasm")
done
"$node" speed.mjs "${builds[@]}"
