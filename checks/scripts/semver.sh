# cargo-semver-checks finds no break of the newest release's API, with any of three sets of features

baseline=$(sed -n 's/^releases=(.* \(.*\))$/\1/p' scripts/compatibility.sh)
# It reads the JSON of rustdoc, so a newer Rust may need a newer version.
version=0.51.0
tools=$PWD/target/semver-$version
if [[ ! -x $tools/bin/cargo-semver-checks ]]; then
    # Optimising it would take far longer than it saves.
    install=(cargo install --locked --quiet --debug --config=profile.dev.{debug=false,'package."*".opt-level=0'}
        --root "$tools" cargo-semver-checks@$version)
    ask_to_install "${install[@]}"
    "${install[@]}"
fi

released=$PWD/target/semver-baseline
rm -rf "$released" && mkdir -p "$released"
git -C .. archive "$baseline" | tar -C "$released" -x
# It lies inside this workspace, so it must declare its own.
echo "[workspace]" >>"$released/Cargo.toml"
export CARGO_TARGET_DIR=$PWD/target/semver
compare() {
    "$tools/bin/cargo-semver-checks" semver-checks --manifest-path ../Cargo.toml --baseline-root "$released" \
        --release-type minor "$@"
}
compare --all-features
compare --default-features
compare --only-explicit-features

echo "planted bug: a public function is gone"
plant "$released/src/lib.rs" '$a pub fn former() {}'
must_fail function_missing compare --only-explicit-features
