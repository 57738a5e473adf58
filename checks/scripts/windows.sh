# the library's and the command's tests, built for Windows and run under Wine

needs gcc-mingw-w64-x86-64 wine wine64
use_debians_compiler windows

target=x86_64-pc-windows-gnu
work=$CARGO_TARGET_DIR
export WINEPREFIX=$work/wine WINEDEBUG=-all WINEPATH=$work/dll LC_ALL=C.UTF-8
# Wine would offer to download .NET and a browser engine.
export WINEDLLOVERRIDES="mscoree,mshtml="
mkdir -p "$work/dll"

# -Zbuild-std leaves out the two objects that begin and end each program.
for object in rsbegin rsend; do
    [[ -f $work/$object.o ]] || rustc --target $target --emit obj -C panic=abort -o "$work/$object.o" \
        "$(rustc --print sysroot)/lib/rustlib/src/rust/library/rtstartup/$object.rs"
done

# Rust gets random bytes from a function that Wine 8 lacks.
x86_64-w64-mingw32-gcc -shared -o "$work/dll/bcryptprimitives.dll" -x c - <<'C'
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T len) { return RtlGenRandom(data, len); }
C

# With addresses chosen at random, Wine now and then fails to start a process.
export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER="setarch --addr-no-randomize wine"
export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUSTFLAGS="-L $work"
# Debian's server stops with its last process, and a process that starts just then fails.
mkdir -p "$WINEPREFIX"
wineserver --persistent
console=$(mktemp -d "$work/console.XXXXXX")
trap 'wineserver --kill; rm -r "$console"' EXIT
wineboot --init 2>/dev/null
cargo test --locked --manifest-path ../Cargo.toml --all-features --tests --no-fail-fast \
    -Zbuild-std --target $target --config profile.dev.debug=false \
    --config profile.dev.incremental=false -- --quiet

echo "text on a console"
cd "$console"
command="wine ../$target/debug/lai-massey.exe"
$command keygen -o key
echo "Ψ für" | $command encrypt -k key -o text.lm
for output in - CON; do
    # `script` lends a terminal, of which Wine makes a console.
    script --quiet --return --command "stty cols 80 rows 24; $command decrypt -k key -o $output text.lm" \
        screen </dev/null >/dev/null
    grep -aq 'Ψ.*für' screen || { cat -v screen && false; }
done
