# CaDiCaL confirms the search's counts of active S-boxes from both sides, for the default and seeded Ψ

needs cadical jq

# This builds the command, unless `cargo test --all-features` has done so.
cargo test --locked --quiet --all-features --test cli --no-run --manifest-path ../Cargo.toml --target-dir ../target
command=$PWD/../target/debug/lai-massey out=$PWD/target/solver
rm -rf "$out" && mkdir -p "$out"

# sparse_psi SEED WORD
# Prints (a, b) → (b, f(a) + b) for word 0, or (b, a + f(b)) for word 1. Both are complete, as f shuffles the
# bytes, passes each through a random permutation, and adds one to another.
sparse_psi() {
    awk -v state="$1" -v word="$2" '
        function below(bound) { state = state * 48271 % 2147483647; return state % bound }
        function shuffle(count,  i, j) {
            for (i = 0; i < count; i++) { j = below(i + 1); item[i] = item[j]; item[j] = i }
        }
        function row(first, second,  i, text) {
            for (i = 0; i < 8; i++) text = text (i == first || i == second) ","
            return "[" text "],"
        }
        BEGIN {
            for (i = 0; i < 8; i++) m = m row((i + 4) % 8, i < 4 ? -1 : i)
            for (i = 0; i < 4; i++) a = a row(4 * word + i, -1)
            shuffle(4)
            for (i = 0; i < 4; i++) f[i] = "s" i "(x" item[i] + 1 ")"
            i = below(4); f[i] = f[i] " + " f[(i + 1 + below(3)) % 4]
            for (i = 0; i < 4; i++) psi = psi "\"x" i + 1 " + " f[i] "\","
            print "field = 256\nM = [" m "]\nA = [" a "]\npsi = [" psi "0,0,0,0]\n[maps]"
            for (s = 0; s < 4; s++) {
                shuffle(256); values = ""
                for (i = 0; i < 256; i++) values = values item[i] ","
                print "s" s " = [" values "]"
            }
        }'
}

# counts FILE ROUNDS
# Prints a line for each kind of trail and 2 rounds or more: the rounds, the least weight, and the option.
counts() {
    "$command" psi rank --json --rounds "$2" "$1" | jq -r '
        .rows[0].active_sboxes as $counts | ("differential", "linear") as $kind
        | range(1; $counts.bits[$kind] | length) as $i
        | if $counts.exact[$kind][$i] then . else error("the search did not settle \($kind) trails") end
        | "\($i + 1) \($counts.bits[$kind][$i]) \(if $kind == "linear" then "--linear" else "" end)"'
}

# expect ANSWER FILE ROUNDS BITS [--linear]
expect() {
    "$command" psi cnf "$2" --rounds "$3" --bits "$4" "${@:5}" >"$out/formula" || return
    local answer
    answer=$(cadical -q -n -t 300 "$out/formula" || true)
    [[ $answer == "s $1" ]] && return
    echo "${*:2}: expected $1, and CaDiCaL says '$answer'"
    return 1
}

# confirm FILE COUNTS
# A trail of each weight must be possible, and none that is lighter. Weights are in hundredths of a bit.
confirm() {
    local rounds bits option
    while read -r rounds bits option; do
        expect SATISFIABLE "$1" "$rounds" "$bits" $option || return
        expect UNSATISFIABLE "$1" "$rounds" "$(jq -n "$bits - 0.005")" $option || return
    done <<<"$2"
    echo "${1##*/}:" $(cut -d ' ' -f 2 <<<"$2") bits
}

cp ../psi/default.toml "$out"
sparse_psi 1 0 >"$out/sparse-1.toml"
sparse_psi 2 1 >"$out/sparse-2.toml"
# A dense matrix is a system of long XORs, and CaDiCaL gets through few rounds of those.
"$command" psi generate --seed 1 -n 4 -o "$out/dense-1.toml"
for name_and_rounds in default:5 sparse-1:4 sparse-2:4 dense-1:2; do
    file=$out/${name_and_rounds%:*}.toml
    found=$(counts "$file" "${name_and_rounds#*:}")
    confirm "$file" "$found"
done

found=$(counts ../psi/default.toml 3)
echo "planted bug: the search misses the lightest trail"
must_fail 'expected UNSATISFIABLE' confirm ../psi/default.toml "$(awk '{ $2 += 6 } 1' <<<"$found")"
echo "planted bug: the search gives Ψ's S-boxes no credit"
must_fail 'expected SATISFIABLE' confirm ../psi/default.toml "$(counts ../psi/linear.toml 3)"
