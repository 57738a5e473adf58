# the speed of your own Ψ beside camellia, and of the default beside LaiMassey256; ROWS='dense aesni' chooses rows

read -ra rows <<<"${ROWS:-}"
cargo bench --locked --quiet --features peers --bench own_psi --no-run
taskset --cpu-list 0 cargo bench --locked --quiet --features peers --bench own_psi -- "${rows[@]}"
