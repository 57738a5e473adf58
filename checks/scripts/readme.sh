# in the packaged crate, the README's first command runs, and so does its example after its `cargo add` line

export CARGO_TARGET_DIR=$PWD/target/readme
cargo package --locked --quiet --allow-dirty --no-verify --manifest-path ../Cargo.toml
# Outside the project, so that Cargo looks for no workspace above.
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT
tar -C "$folder" --touch -xf "$(ls -t "$CARGO_TARGET_DIR"/package/*.crate | head -1)"
package=$(echo "$folder"/lai-massey-*)

# as_typed BEGINNING
# Runs the README's first line that begins so.
as_typed() {
    local line
    line=$(grep -m1 "^$1" "$package/README.md")
    echo "$line"
    CARGO_TERM_QUIET=true bash -c "${line/PATH/$package}"
}

cd "$package"
as_typed 'cargo run'
[[ ! -v THOROUGH ]] || as_typed 'cargo test'

cargo new --quiet --vcs none "$folder/user" && cd "$folder/user"
cp "$package/Cargo.lock" .
as_typed 'cargo add'
awk '/^```$/ && on { exit } on; /^```rust$/ { on = 1 }' "$package/README.md" >src/main.rs
cargo run --quiet --release
features=$(cargo tree --depth 0 --package lai-massey --format '{f}')
echo "features: $features"
# It would bring the fields, permutations and analyses.
[[ $features != *alloc* ]]
