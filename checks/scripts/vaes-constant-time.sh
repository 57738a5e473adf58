# no branch or address depends on a secret on the VAES back ends that this CPU has, by steps under ptrace

backends=()
for backend in vaes512 vaes256; do
    if [[ $(cpu_backends) == *$backend* ]]; then
        backends+=("$backend")
    else
        echo "not checked, as this CPU lacks it: $backend"
    fi
done
((${#backends[@]})) || return 0

# In one command, the tracer's dependencies would change the features of the crate's, which would be built again.
cargo build --locked --quiet --release --example constant_time
cargo build --locked --quiet --release --no-default-features --features ptrace --example single_step
# A stop costs less when the tracer and both runs share a core.
core=$(taskset --cpu-list --pid $BASHPID | grep -o '[0-9]*$')
taskset --cpu-list "$core" target/release/examples/{single_step,constant_time} "${backends[@]}" |
    tee target/single-steps.log
# The steps must have gone through the wide instructions.
for backend in "${backends[@]}"; do
    for case in "standard types" Gcm; do
        grep -q "^ok  *$backend, $case: .* [1-9][0-9]* wide vaesenc" target/single-steps.log
    done
done
