# the command beside age: 1 GiB to /dev/null on one core, in time and in memory

needs age hyperfine time

cargo build --locked --quiet --release --features cli --manifest-path ../Cargo.toml --target-dir target
PATH=$PWD/target/release:$PATH
cd "$(mktemp -d "$PWD/target/age.XXXXXX")"
trap 'rm -r "$PWD"' EXIT

head -c 1G /dev/urandom >big
lai-massey keygen -o key && lai-massey encrypt -q -k key -o big.lm big
age-keygen -o id 2>/dev/null && age -e -i id -o big.age big
lai-massey decrypt -q -k key big.lm | cmp - big
# Writing these to the disk would disturb the timing.
sync big big.lm big.age

core=$(taskset --cpu-list --pid $BASHPID | grep -o '[0-9]*$')

# Prints a command's median time, its mean CPU time, which other work disturbs less, and its peak
# resident memory in KiB.
measure() {
    taskset -c "$core" hyperfine -N --style none --warmup 1 --runs 5 --export-csv times "$1" 2>/dev/null
    /usr/bin/time -f %M -o memory taskset -c "$core" $1 >/dev/null
    echo "$(awk -F, 'END { print $4, $5 + $6 }' times) $(<memory)"
}

compare() {
    local ours theirs
    ours=$(measure "$2")
    theirs=$(measure "$3")
    awk -v task="$1" '{
        format = "%s with %s: %.3f s, %.3f s of CPU, %.1f MiB\n"
        printf format, task, "lai-massey", $1, $2, $3 / 1024
        printf format, task, "age", $4, $5, $6 / 1024
        printf "%s: %.2f times as fast, and %.2f by CPU time\n", task, $4 / $1, $5 / $2
    }' <<<"$ours $theirs"
}

echo "age $(age --version)"
compare encrypt 'lai-massey encrypt -q -k key big' 'age -e -i id big'
compare decrypt 'lai-massey decrypt -q -k key big.lm' 'age -d -i id big.age'
