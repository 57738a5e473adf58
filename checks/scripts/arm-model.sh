# cycles a block in llvm-mca's model of a Neoverse V2, for the batch loop and for AES-256

needs llvm-19
use_ready_targets arm-model-build
out=$PWD/target/arm-model
rm -rf "$out" && mkdir -p "$out"
# Only this mangling names the work that a generic function does.
cargo rustc --locked --quiet --release --manifest-path ../Cargo.toml --lib --no-default-features \
    --target aarch64-unknown-linux-gnu -- -C codegen-units=1 -C symbol-mangling-version=v0 --emit asm

# Each loop without inner labels goes to a file named for its function and for the rounds on a group
# of four blocks that it holds, each with two `aesmc`.
awk -v out="$out" '
    /^_R.*:$/ { work = /encrypt_blocks/ ? "encrypt" : /decrypt_blocks/ ? "decrypt" : /xor_keystream/ ? "Ctr" : "" }
    /^\.LBB.*:$/ { label = substr($0, 1, length($0) - 1); body = ""; mixes = 0; next }
    /^\t[a-z]/ {
        body = body $0 "\n"; mixes += $1 == "aesmc"
        if ($NF == label && mixes && work) printf "%s:\n%s", label, body > (out "/" work "." mixes / 2 "." ++loops ".s")
    }
' "$(ls -t "$CARGO_TARGET_DIR"/aarch64-unknown-linux-gnu/release/deps/lai_massey-*.s | head -1)"

# Eight blocks with their round keys in registers, which is AES at its best.
for round in {1..14}; do
    for block in {0..7}; do
        echo "aese v$block.16b, v$((round + 8)).16b"
        if ((round < 14)); then echo "aesmc v$block.16b, v$block.16b"; else echo "eor v$block.16b, v$block.16b, v31.16b"; fi
    done
done >"$out/aes.s"

# cycles FILE PASSES_FOR_A_BLOCK BLOCKS
cycles() {
    llvm-mca-19 -mtriple=aarch64 -mcpu=neoverse-v2 -mattr=+aes -iterations=1000 "$1" |
        awk -v passes="$2" -v blocks="$3" '/^Total Cycles/ { printf "%.1f\n", $3 / 1000 * passes / blocks }'
}

for work in encrypt decrypt Ctr; do
    # The loop for whole batches and its twin for a last batch: the slower counts.
    rounds=1
    [[ $work == decrypt ]] && rounds=2
    slowest=$(for loop in "$out/$work".$((5 * rounds)).*.s; do cycles "$loop" $((16 / rounds)) 20; done | sort -n | tail -1)
    echo "$work: $slowest cycles a block"
    # More means that the compiler has added copies or spills to the round.
    awk -v cycles="$slowest" 'BEGIN { exit !(cycles > 0 && cycles <= 14) }'
done
echo "AES-256: $(cycles "$out/aes.s" 1 8) cycles a block"
