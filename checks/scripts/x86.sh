# the cipher on emulated x86 CPUs: some lack AES, AVX or carry-less multiplication, and one computes VAES wrongly

needs qemu-user
export CARGO_TARGET_DIR=$PWD/target

# on_cpu CPU COMMAND...
on_cpu() { CARGO_TARGET_X86_64_UNKNOWN_LINUX_GNU_RUNNER="qemu-x86_64 ${1:+-cpu $1}" "${@:2}"; }

for cpu_and_backends in Nehalem:portable Westmere:aesni,portable Westmere,-pclmulqdq:aesni,portable; do
    echo "CPU ${cpu_and_backends%:*}"
    on_cpu "${cpu_and_backends%:*}" cipher_tests "${cpu_and_backends#*:}" --release
done
on_cpu Nehalem planted_bug "every CPU feature is assumed" SIGILL \
    src/backend/token.rs 's/features::get,/|| true,/' \
    cipher_tests portable --release --no-default-features known_answers

echo "qemu 7.2's own CPU, which announces VAES and gets the upper lane wrong"
EXPECTED_FAULTY=vaes256 on_cpu "" cipher_tests aesni,portable --release
on_cpu "" planted_bug "the self-test is dropped" 'backends::.*FAILED' \
    src/backend/token.rs 's/\$test(Self(()))/true/' \
    cipher_tests aesni,portable --release --no-default-features backends

# This builds the command, unless `cargo test --all-features` has done so.
cargo test --locked --quiet --all-features --test cli --no-run --manifest-path ../Cargo.toml --target-dir ../target
command=$PWD/../target/debug/lai-massey out=$PWD/target/exchanged
rm -rf "$out" && mkdir "$out"
qemu-x86_64 "$command" vectors check ../test-vectors | tail -1
qemu-x86_64 "$command" bench --mode ctr --size 64 2>&1 | grep 'vaes256.*wrong'
"$command" keygen -o "$out/key"
for len in 0 1 1500 65536 200001; do
    head -c $len /dev/urandom >"$out/plain"
    qemu-x86_64 "$command" encrypt -k "$out/key" <"$out/plain" | "$command" decrypt -k "$out/key" | cmp - "$out/plain"
    "$command" encrypt -k "$out/key" <"$out/plain" | qemu-x86_64 "$command" decrypt -k "$out/key" | cmp - "$out/plain"
done
echo "encrypted files pass both ways between it and this CPU"

echo "this CPU, with the portable back end compiled alone"
RUSTFLAGS='--cfg lai_massey_backend="portable"' \
    cipher_tests portable --profile quick --no-default-features --target-dir target/portable
