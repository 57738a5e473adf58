# the cipher's tests on i686

use_emulator i686 i386
use_debians_compiler i686

# This CPU runs i686 code itself if the kernel allows it. That reaches VAES, which qemu gets wrong.
libraries=/usr/i686-linux-gnu/lib
runner="$libraries/ld-linux.so.2 --library-path $libraries" backends=$(cpu_backends)
if [[ $backends == portable ]] || ! $runner --version >/dev/null 2>&1; then
    runner="qemu-i386 -cpu max,-vaes -L /usr/i686-linux-gnu" backends=aesni,portable
fi
echo "i686: $backends"
CARGO_TARGET_I686_UNKNOWN_LINUX_GNU_RUNNER=$runner cross_tests "$backends" i686-unknown-linux-gnu -Zbuild-std
