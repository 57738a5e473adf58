# installs the Debian packages and the toolchain that the checks of .ci/run share, so that none changes while in use

needs cadical jq strace valgrind lld-22 llvm-19 rustc-web cargo-web rust-web-src rust-web-clippy
command -v node >/dev/null || needs nodejs
use_aarch64
