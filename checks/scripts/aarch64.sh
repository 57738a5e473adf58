# the cipher's tests on aarch64, in qemu

use_aarch64
cross_tests armv8,portable aarch64-unknown-linux-gnu
