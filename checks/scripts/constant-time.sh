# no branch or address depends on a secret, under Valgrind, on aesni and portable

needs valgrind
cargo build --locked --quiet --release --features valgrind --example constant_time
# The program counts the reports of each case itself, as the vartime ones must have some.
valgrind --quiet --error-limit=no --log-file=target/valgrind.log target/release/examples/constant_time aesni portable
