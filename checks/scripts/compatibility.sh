# each release's tests and examples pass on today's crate and command, and its files still open

releases=(3fd22f0 134ef7e)

# The tests that do not hold today, each with the reason.
changed_since_134ef7e=(
    # A key may be a line of a .env file, under any name.
    keys::a_bad_key_is_explained_and_never_shown
    # `bench` takes messages of any size.
    bench::bad_choices_are_refused
    # There are vectors for more modes.
    vectors::the_checked_in_files_are_what_generate_writes
    # Corrected results: `analyze` counts Ψ's own S-boxes, and three queries break a round more.
    analyze::the_default_cipher_has_no_warning_and_the_picture_in_the_docs
    analyze::the_general_bound_is_too_weak_for_32_byte_blocks
    analyze::the_report_opens_with_the_conclusion_and_claims_no_more
    # In some runs it takes constants of the program for round keys.
    process_memory::nothing_derived_from_the_key_is_left
    # A Ψ's tables are built as it is read, within a fixed cap on memory.
    small_files::a_second_point_makes_the_tables
    small_files::formulas_up_to_their_limit_and_past_it
    small_files::short_expressions_for_large_tables
)
changed_since_3fd22f0=(
    "${changed_since_134ef7e[@]}"
    # No report says "looks random".
    analyze::a_linear_psi_is_warned_of
    # A key may go to a pipe.
    keys::keygen_never_overwrites_or_prints
    # It takes the file's public header for a copy of the round keys.
    process_memory::keys_are_wiped
)

needs strace
project=$(realpath ..)
# After `cargo test --all-features`, this folder has everything but the releases' tests.
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$project/target}

# Makes and enters a folder that has today's crate beside the release's tests, examples and files.
enter_mixed_tree() {
    # One folder for all releases: Cargo would take a test that it built in another for up to date.
    local mixed=$project/target/released path
    cd "$project" && rm -rf "$mixed" && mkdir -p "$mixed/old" && cd "$mixed"
    git -C "$project" archive $release | tar -C old -x --touch
    mv old/{examples,psi,test-vectors,tests} .
    # Some tests read constants from the release's source, or examples from its manual.
    find tests -name '*.rs' -exec sed -i 's|\.\./src/|../old/src/|; s|"docs/\(.*\.md\)"|"old/docs/\1"|' {} +
    # Their guard against a hang is too short for today's `analyze` on a slow, busy CPU.
    plant tests/cli/support.rs 's/from_secs(120)/from_secs(600)/'
    # Under other names, they do not replace the builds of today's tests.
    for path in examples/* tests/*; do cp -a "$path" "${path%/*}/released_${path##*/}"; done
    ln -sfn "$project"/examples/* examples
    ln -s "$project"/{Cargo.toml,Cargo.lock,README.md,benches,build.rs,docs,src} .
    # Cargo refuses a feature that is gone.
    features=$(sed -n '/^\[features\]/,/^\[/s/^\([a-z0-9_-]*\) = .*/\1/p' old/Cargo.toml | paste -sd,)
}

# build --test|--example NAME
# Prints the program's path. Optimising it would take longer than it saves.
build() {
    cargo rustc --locked --quiet --all-features --features "$features" "$1" "released_$2" \
        --message-format json-render-diagnostics -- -C opt-level=0 -C debuginfo=0 -A warnings |
        sed -n 's/.*"executable":"\([^"]*released_[^"/]*\)".*/\1/p'
}

failed=()
for release in "${releases[@]}"; do
    git -C "$project" cat-file -e "$release^{commit}" 2>/dev/null || {
        echo "the released commit $release is missing: this check needs a git clone with its history" \
            "(in a shallow one, run \`git fetch --unshallow\`)" >&2
        exit 1
    }
    enter_mixed_tree
    declare -n changed=changed_since_$release
    for path in tests/released_*.rs tests/released_*/main.rs; do
        name=${path#tests/released_} name=${name%%[./]*}
        # `layout` is about the source tree, and uses nothing of the crate.
        [[ $name != layout ]] || continue
        echo "$release: tests/$name"
        tests=$(build --test "$name")
        # This one is only compiled, as its verdict depends on where the types have padding.
        [[ $name != wiping ]] || continue
        "$tests" --quiet --exact "${changed[@]/#/--skip=}" || failed+=("$release:$name")
    done
    for path in examples/released_*.rs; do
        name=$(basename "${path/released_/}" .rs)
        echo "$release: examples/$name"
        example=$(build --example "$name")
        "$example" >/dev/null
    done
done
((${#failed[@]} == 0)) || { echo "failed: ${failed[*]}" >&2 && exit 1; }

# caught CHANGE FINDING FILE SED_SCRIPT COMMAND...
# Like `control`, but it changes the last release's side, so the crate need not be built again.
caught() {
    echo "control: $1"
    plant "$3" "$4"
    must_fail "$2" "${@:5}"
}
tests=$(build --test cli)
caught "a public name is gone" 'unresolved import' \
    examples/released_own_psi.rs 's/CustomCipher/FormerCipher/g' build --example own_psi
caught "a stored file no longer opens" 'wrong key' \
    tests/fixtures/v1.key 'y/0123456789/1234567890/' "$tests" version_1_files_decrypt_for_ever
caught "a Ψ file means something else" '"ok": false' \
    test-vectors/family/linear-block16.toml 's/^    \[0, 0, 0, 0, 1, /    [0, 0, 0, 0, 2, /' \
    "$tests" every_checked_in_vector_passes
