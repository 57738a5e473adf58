# on aarch64, qemu's trace does not depend on secrets, and keyed work runs with DIT set

use_aarch64
target=aarch64-unknown-linux-gnu out=$PWD/target/traces
mkdir -p "$out"
cc -O2 -shared -fPIC -o "$out/trace.so" examples/constant_time/trace.c
# qemu 7.2 has DIT but does not announce it, so the build assumes it. `aarch64` runs without.
RUSTFLAGS='-C target-feature=+dit -C relocation-model=static' \
    cargo build --locked --quiet --release --target $target --target-dir target/traced \
    --no-default-features --features aead,alloc --example constant_time
program=target/traced/$target/release/examples/constant_time
qemu=(qemu-aarch64 -L /usr/aarch64-linux-gnu -seed 1)

"${qemu[@]}" -plugin "$out/trace.so" $program armv8 portable </dev/zero >"$out/zeros" &
"${qemu[@]}" -plugin "$out/trace.so" $program armv8 portable </dev/urandom >"$out/random"
wait $!
paste <(cut -d' ' -f1 "$out/zeros") "$out/random" | awk '
    {
        ok = ($1 == $2) == ($6 == "same") && $4 == 0 && ($5 > 0 || !/armv8/)
        failed += !ok; leaks += $6 == "differs"; counts = $5 " AES and PMULL with DIT, " $4 " without"
        $1 = $2 = $3 = $4 = $5 = ""
        print (ok ? "ok" : "FAILED") $0 ": " counts
    }
    END { exit failed || !leaks }'

# The plugin takes each write to DIT for a change. Bit 24 of the state, just after them, must agree.
writes=$(awk '{ sum += $2 } END { print sum }' "$out/zeros")
after_writes=$(aarch64-linux-gnu-objdump -d $program |
    awk 'after { printf "%s0x%s+4", comma, substr($1, 1, length($1) - 1); comma = "," } { after = $3 == "msr" && $4 == "dit," }')
"${qemu[@]}" -d cpu,nochain -dfilter "$after_writes" $program armv8 portable </dev/zero 2>&1 >/dev/null | awk -v writes="$writes" '
    /^PSTATE=/ { now = substr($1, 9, 1) ~ /[13579bdf]/; changes += now != dit; dit = now }
    END { print writes " writes changed DIT " changes " times, and left it at " dit; exit changes != writes || dit }'
