# installs every Debian package that .ci/run needs, so that apt changes no tool while a check uses it

needs cadical jq strace g++ valgrind lld-22 llvm-19 rust-web-clippy gcc-i686-linux-gnu libc6-dev-i386-cross
command -v node >/dev/null || needs nodejs
use_cross_compiler
