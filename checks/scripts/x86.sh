# the cipher's tests on emulated x86 CPUs without AES, AVX, carry-less multiplication or VAES

needs qemu-user
for cpu_and_backends in Nehalem:portable Westmere:aesni,portable Westmere,-pclmulqdq:aesni,portable \
    max,-vaes:aesni,portable; do
    echo "CPU ${cpu_and_backends%:*}"
    CARGO_TARGET_X86_64_UNKNOWN_LINUX_GNU_RUNNER="qemu-x86_64 -cpu ${cpu_and_backends%:*}" \
        cipher_tests "${cpu_and_backends#*:}" --release
done
CARGO_TARGET_DIR=$PWD/target CARGO_TARGET_X86_64_UNKNOWN_LINUX_GNU_RUNNER="qemu-x86_64 -cpu Nehalem" \
    control "every CPU feature is assumed" SIGILL \
    src/backend/token.rs 's/features::get()/true/' \
    cipher_tests portable --release --no-default-features known_answers
echo "this CPU, with the portable back end compiled alone"
RUSTFLAGS='--cfg lai_massey_backend="portable"' \
    cipher_tests portable --profile quick --no-default-features --target-dir target/portable
