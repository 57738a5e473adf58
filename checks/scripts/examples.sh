# every example runs, and the vector reader passes NIST's AES files if CAVP_DIR has them

cd ..
for path in examples/*.rs; do
    example=$(basename "$path" .rs)
    echo "example: $example"
    cargo run --locked --quiet --all-features --example "$example" >/dev/null
done

# NIST's files are not in the repository.
export CAVP_DIR=${CAVP_DIR:-$PWD/../shared/cavp}
if [[ -d $CAVP_DIR ]]; then
    cargo test --locked --quiet --all-features --test vectors -- --ignored
else
    echo "skipped: NIST's AES files, as CAVP_DIR names no folder"
fi
