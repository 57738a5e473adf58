# on aarch64, qemu's trace does not depend on secrets, and keyed work runs with DIT set

use_cross_compiler
target=aarch64-unknown-linux-gnu out=$PWD/target/traces
mkdir -p "$out"
cc -O2 -shared -fPIC -o "$out/trace.so" examples/constant_time/trace.c
# qemu 7.2 has DIT but does not announce it, so the build assumes it. `cross` runs without.
RUSTFLAGS='-C target-feature=+dit -C relocation-model=static' \
    cargo build --locked --quiet --release -Zbuild-std --target $target --target-dir target/traced \
    --example constant_time
program=target/traced/$target/release/examples/constant_time
qemu=(qemu-aarch64 -L /usr/aarch64-linux-gnu -seed 1)

"${qemu[@]}" -plugin "$out/trace.so" $program </dev/zero >"$out/zeros" &
"${qemu[@]}" -plugin "$out/trace.so" $program </dev/urandom >"$out/random"
wait $!
paste <(cut -d' ' -f1 "$out/zeros") "$out/random" | awk '
    {
        ok = ($1 == $2) == ($4 == "same") && $3 == 0
        failed += !ok; controls += $4 == "differs"; without_dit = $3; $1 = $2 = $3 = ""
        print (ok ? "ok" : "FAILED") $0 (without_dit ? ", " without_dit " instructions without DIT" : "")
    }
    END { exit failed || !controls }'

# Bit 24 of the state, at the instruction after each write to DIT.
after_writes=$(aarch64-linux-gnu-objdump -d $program |
    awk 'after { printf "%s0x%s+4", comma, substr($1, 1, length($1) - 1); comma = "," } { after = $3 == "msr" && $4 == "dit," }')
"${qemu[@]}" -d cpu,nochain -dfilter "$after_writes" $program </dev/zero 2>&1 >/dev/null | awk '
    /^PSTATE=/ { wrong += (substr($1, 9, 1) ~ /[13579bdf]/) != ++writes % 2 }
    END { print "DIT was set and restored " writes / 2 " times"; exit wrong || !writes || writes % 2 }'
