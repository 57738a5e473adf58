# the cipher's tests on i686

needs gcc-i686-linux-gnu libc6-dev-i386-cross
use_cross_compiler

cpu_has() { for flag; do grep -qw "$flag" /proc/cpuinfo || return; done; }

# This CPU runs i686 code itself if the kernel allows it. That reaches VAES, which qemu gets wrong.
libraries=/usr/i686-linux-gnu/lib
runner="$libraries/ld-linux.so.2 --library-path $libraries" backends=aesni,portable
if cpu_has aes && $runner --version >/dev/null 2>&1; then
    if cpu_has vaes avx2; then backends=vaes256,$backends; fi
    if cpu_has vaes gfni avx512{f,bw,vl,vbmi}; then backends=vaes512,$backends; fi
else
    runner="qemu-i386 -cpu max,-vaes -L /usr/i686-linux-gnu"
fi
echo "i686: $backends"
CARGO_TARGET_I686_UNKNOWN_LINUX_GNU_LINKER=i686-linux-gnu-gcc CARGO_TARGET_I686_UNKNOWN_LINUX_GNU_RUNNER=$runner \
    cipher_tests $backends --profile quick -Zbuild-std --target i686-unknown-linux-gnu
