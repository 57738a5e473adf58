# the release's tests and examples pass on today's crate and command, and its files still open

release=3fd22f0
git -C .. cat-file -e "$release^{commit}" 2>/dev/null || {
    echo "the released commit $release is missing: this check needs a git clone with its history" \
        "(in a shallow one, run \`git fetch --unshallow\`)" >&2
    exit 1
}

# Today's crate with the release's tests and files. It shares the main build folder, so after
# `cargo test --all-features` only those tests are compiled.
project=$(realpath ..)
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$project/target}
mixed=$project/target/released
rm -rf "$mixed" && mkdir -p "$mixed" && cd "$mixed"
git -C "$project" archive $release examples psi test-vectors tests | tar -x --touch
features=$(git -C "$project" show $release:Cargo.toml |
    sed -n '/^\[features\]/,/^\[dependencies\]/s/^\([a-z0-9-]*\) = .*/\1/p' | paste -sd,)
# Under names of their own, they do not replace the builds of today's tests.
for path in examples/* tests/*; do cp -a "$path" "${path%/*}/released_${path##*/}"; done
ln -sf "$project"/examples/* examples
ln -s "$project"/{Cargo.toml,Cargo.lock,README.md,benches,build.rs,docs,src} .

# build --test|--example NAME
# Prints the program's path. Optimising it would take longer than it saves.
build() {
    cargo rustc --locked --quiet --all-features --features "$features" "$1" "released_$2" \
        --message-format json-render-diagnostics -- -C opt-level=0 -C debuginfo=0 -A warnings |
        sed -n 's/.*"executable":"\([^"]*released_[^"/]*\)".*/\1/p'
}

changed_on_purpose=(
    # No report says "looks random".
    analyze::a_linear_psi_is_warned_of
    # A key may go to a pipe.
    keys::keygen_never_overwrites_or_prints
    # It takes the file's public header for a copy of the round keys.
    process_memory::keys_are_wiped
    # There are vectors for more modes.
    vectors::the_checked_in_files_are_what_generate_writes
)
for name in analysis cipher maths modes vectors cli; do
    echo "tests: $name"
    tests=$(build --test $name)
    "$tests" --quiet --exact "${changed_on_purpose[@]/#/--skip=}"
done
echo "tests: wiping, compiled only, as its verdict depends on padding"
build --test wiping >/dev/null
for name in quickstart own_psi; do
    echo "example: $name"
    example=$(build --example $name)
    "$example" >/dev/null
done

# caught CHANGE FINDING FILE SED_SCRIPT COMMAND...
# Like `control`, but it changes the release's side, so the crate need not be built again.
caught() {
    echo "control: $1"
    sed -i "$4" "$3"
    if "${@:5}" >log 2>&1 || ! grep -a -o -m1 "$2" log; then
        cat log
        echo "the change was not caught" >&2
        return 1
    fi
}
tests=$(build --test cli)
caught "a public name is gone" 'unresolved import' \
    examples/released_own_psi.rs 's/CustomCipher/FormerCipher/g' build --example own_psi
caught "a stored file no longer opens" 'wrong key' \
    tests/fixtures/v1.key 'y/0123456789/1234567890/' "$tests" version_1_files_decrypt_for_ever
caught "a Ψ file means something else" '"ok": false' \
    test-vectors/family/linear-block16.toml 's/^    \[0, 0, 0, 0, 1, /    [0, 0, 0, 0, 2, /' \
    "$tests" every_checked_in_vector_passes
