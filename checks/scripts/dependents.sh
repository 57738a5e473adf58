# the README's dependency lines build in a new crate, for a browser and for a small chip; so do the default features

needs rust-web-clippy
project=$(realpath ..)

# build NAME CRATE_TYPE DEPENDENCY_LINE CARGO_OPTION...
# Builds dependents/NAME.rs as a crate whose only dependency is that line, and runs clippy on it.
build() {
    local crate=$project/checks/target/dependents/$1
    mkdir -p "$crate" && cp "$project/Cargo.lock" "$crate"
    cat >"$crate/Cargo.toml" <<TOML
package = { name = "$1", edition = "2024" }
lib = { path = "$project/checks/dependents/$1.rs", crate-type = ["$2"] }
profile.dev = { debug = false, incremental = false }
lints.rust.warnings = "deny"
workspace = {}

[dependencies]
${3/PATH/$project}
TOML
    RUSTC_WORKSPACE_WRAPPER=clippy-driver cargo build --quiet --manifest-path "$crate/Cargo.toml" "${@:4}"
}

# readme_line FEATURE
readme_line() { grep "^lai-massey = { path = \"PATH\".*\"$1\"" "$project/README.md"; }

use_ready_targets wasm
for_a_browser() { build browser cdylib "$1" --target wasm32-unknown-unknown; }
line=$(readme_line wasm_js)
echo "$line"
for_a_browser "$line"
echo "planted bug: getrandom is not told to ask JavaScript"
must_fail 'wasm32.*not supported by default' for_a_browser "${line/wasm_js/getrandom}"

use_debians_compiler chips
for_a_chip() { build chip staticlib "$1" -Zbuild-std=core,alloc --target thumbv6m-none-eabi; }
line=$(readme_line arrayvec)
echo "$line"
for_a_chip "$line"
echo "planted bug: the default features need an allocator"
must_fail 'no global memory allocator' for_a_chip "${line/default-features = false,/}"

# Neither has compare-and-swap.
for target in thumbv6m-none-eabi ${THOROUGH:+riscv32imc-unknown-none-elf}; do
    echo "$target: the default features"
    cargo build --locked --quiet --manifest-path ../Cargo.toml -Zbuild-std=core,alloc --target $target \
        --config=profile.dev.opt-level=0
done
