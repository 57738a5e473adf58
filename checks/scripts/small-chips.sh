# Gcm on Cortex-M0, Cortex-M3 and RV32I, built for size: its output, its size, and that no secret steers it

needs lld-22 llvm-19 qemu-user
use_debians_compiler small-chips
export RUSTFLAGS='-C linker=ld.lld-22'

# The SHA-256 of what the program writes if it reads only zeros, from `AesGcm<LaiMassey256, U12>` on x86-64.
known_answer=44a2a0f3d0fb917e2af8fed214235123ddc0cb35d4d57e39fea70e9ac07aed1a
most_bytes=15000

fail() { echo "FAILED: $*" && return 1; }

# check_chip TARGET EMULATOR
check_chip() (
    cd chip
    cp ../../Cargo.lock .
    cargo build --quiet --release -Zbuild-std=core --target "$1" --example gcm || return
    local program=$CARGO_TARGET_DIR/$1/release/examples/gcm

    [[ $("$2" "$program" </dev/zero | sha256sum) == "$known_answer "* ]] || fail "wrong output" || return

    # The address of each block of code that runs, in order.
    path() { "$2" -d exec,nochain "$program" <"$1" 2>&1 >/dev/null | cut -d/ -f2 | cksum; }
    [[ $(path /dev/zero "$2") == $(path /dev/urandom "$2") ]] || fail "secrets steer a branch" || return

    # Only these may multiply: the division of lengths, memset, RV32I's routine itself, and the GHASH of Cortex-M0.
    local multipliers allowed='div|memset|mulsi3'
    [[ $1 != thumbv6m* ]] || allowed+='|polyval'
    multipliers=$(llvm-objdump-19 --disassemble --demangle "$program" | awk -v allowed="$allowed" '
        /^[0-9a-f]+ </ { name = $0 }
        /\t([su]?(mul|mla)[a-z]*|umaal)\t|__mul[sd]i3>$/ && name !~ allowed && !seen[name]++ { print name }') || return
    [[ -z $multipliers ]] || fail "multiplication in $multipliers" || return

    local bytes
    bytes=$(llvm-size-19 "$program" | awk 'END { print $4 }')
    echo "$1: $bytes bytes"
    [[ $1 != thumbv6m* ]] || ((bytes < most_bytes)) || fail "more than $most_bytes bytes"
)

check_chip thumbv6m-none-eabi qemu-arm
check_chip thumbv7m-none-eabi qemu-arm
check_chip riscv32i-unknown-none-elf qemu-riscv32

use_the_crate=(src/modes/gcm/portable_hash.rs 's/cfg!(leaky_multiplier)/false/')
planted_bug "RV32I multiplies in a loop" 'FAILED: secrets steer a branch' "${use_the_crate[@]}" \
    check_chip riscv32i-unknown-none-elf qemu-riscv32
planted_bug "Cortex-M3 multiplies secrets" 'FAILED: multiplication' "${use_the_crate[@]}" \
    check_chip thumbv7m-none-eabi qemu-arm
planted_bug "planes of 32 bits rotate the wrong way" 'FAILED: wrong output' \
    src/backend/plane/mod.rs 's/self.rotate_right/self.rotate_left/' check_chip thumbv6m-none-eabi qemu-arm
