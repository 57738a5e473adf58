# every release's stored files open, and the newest one's tests and examples pass; with THOROUGH=1, those of all

# Oldest first. Most of a release's tests recur in the next one.
releases=(3fd22f0 134ef7e f6af4e1)

needs strace
project=$(realpath ..)
# After `cargo test --all-features`, this folder has everything but the releases' tests.
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$project/target}
cargo test --locked --quiet --all-features --test cli --no-run --manifest-path ../Cargo.toml
command=$CARGO_TARGET_DIR/debug/lai-massey

# Makes and enters a folder that has the release in old/, and today's crate beside the release's tests.
enter_mixed_tree() {
    # One folder for all releases: Cargo would take a test that it built in another for up to date.
    local mixed=$project/target/released path
    cd "$project" && rm -rf "$mixed" && mkdir -p "$mixed/old" && cd "$mixed"
    git -C "$project" archive $release | tar -C old -x --touch
    (cd old && source "$checks/amendments.sh")
    cp -a old/{examples,psi,test-vectors,tests} .
    # Some tests read constants from the release's source, or examples from its manual.
    find tests -name '*.rs' -exec sed -i 's|\.\./src/|../old/src/|; s|\(["/]\)docs/\(.*\.md\)"|\1old/docs/\2"|' {} +
    # Under other names, they do not replace the builds of today's tests.
    for path in examples/* tests/*; do cp -a "$path" "${path%/*}/released_${path##*/}"; done
    ln -sfn "$project"/examples/* examples
    ln -s "$project"/{Cargo.toml,Cargo.lock,README.md,benches,build.rs,docs,src} .
    # Cargo refuses a feature that is gone.
    features=$(sed -n '/^\[features\]/,/^\[/s/^\([a-z0-9_-]*\) = .*/\1/p' old/Cargo.toml | paste -sd,)
}

open_stored_files() {
    local path key=tests/fixtures/v1.key
    # Its tags prove that a file opened whole.
    for path in tests/fixtures/*.lm; do "$command" decrypt --key $key "$path" >/dev/null || return; done
    # These include Ψ files, with the ciphertexts that they must give.
    "$command" vectors check test-vectors tests/fixtures/minimal* | tail -1 || return
    for path in psi/*.toml; do "$command" psi check "$path" >/dev/null || return; done
}

# build --test|--example NAME
# Prints the program's path. Optimising it would take longer than it saves.
build() {
    cargo rustc --locked --quiet --all-features --features "$features" "$1" "released_$2" \
        --message-format json-render-diagnostics -- -C opt-level=0 -C debuginfo=0 -A warnings |
        sed -n 's/.*"executable":"\([^"]*released_[^"/]*\)".*/\1/p'
}

failed=()
run_rust() {
    local path name program
    for path in tests/released_*.rs tests/released_*/main.rs; do
        name=${path#tests/released_} name=${name%%[./]*}
        # `layout` is about the source tree, and uses nothing of the crate.
        [[ $name != layout ]] || continue
        echo "$release: tests/$name"
        program=$(build --test "$name")
        # This one is only compiled, as its verdict depends on where the types have padding.
        [[ $name != wiping ]] || continue
        "$program" --quiet || failed+=("$release:$name")
    done
    for path in examples/released_*.rs; do
        name=$(basename "${path/released_/}" .rs)
        echo "$release: examples/$name"
        program=$(build --example "$name")
        "$program" >/dev/null || failed+=("$release:$name")
    done
}

# One of the tests runs the release's example.
run_python() (
    local released=$PWD/old/python
    echo "$release: python"
    cd "$checks" && source ../python/tests/install.sh
    install_module tests/requirements.txt || return
    cd "$released" && pytest --quiet
)

for release in "${releases[@]}"; do
    git -C "$project" cat-file -e "$release^{commit}" 2>/dev/null || {
        echo "the released commit $release is missing: this check needs a git clone with its history" \
            "(in a shallow one, run \`git fetch --unshallow\`)" >&2
        exit 1
    }
    enter_mixed_tree
    echo "$release: stored files"
    open_stored_files
    [[ $release == "${releases[-1]}" || -v THOROUGH ]] || continue
    run_rust
    [[ ! -d old/python ]] || run_python || failed+=("$release:python")
done
((${#failed[@]} == 0)) || { echo "failed: ${failed[*]}" >&2 && exit 1; }

# caught CHANGE FINDING FILE SED_SCRIPT COMMAND...
# Like `planted_bug`, but it changes the last release's side, so the crate need not be built again.
caught() {
    echo "planted bug: $1"
    cp "$3" unchanged
    plant "$3" "$4"
    must_fail "$2" "${@:5}"
    cp unchanged "$3"
}
caught "a public name is gone" 'unresolved import' \
    examples/released_own_psi.rs 's/CustomCipher/FormerCipher/g' build --example own_psi
caught "a stored file no longer opens" 'wrong key' \
    tests/fixtures/v1.key 'y/0123456789/1234567890/' open_stored_files
caught "a Ψ file means something else" FAILED \
    test-vectors/family/linear-block16.toml 's/^    \[0, 0, 0, 0, 1, /    [0, 0, 0, 0, 2, /' open_stored_files

[[ ! -v THOROUGH ]] || "$checks/run" semver
