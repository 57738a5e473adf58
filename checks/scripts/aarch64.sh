# the cipher's tests on aarch64, in qemu

use_cross_compiler
cipher_tests armv8,portable --profile quick -Zbuild-std --target aarch64-unknown-linux-gnu
