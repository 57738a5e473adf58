# a timing test of every back end (minutes); ROWS='portable Gcm' chooses rows, and SHORT=1 takes fewer samples

# ROWS may also hold the program's options, such as --zeros.
read -ra rows <<<"${ROWS:-}"
cargo bench --locked --quiet --bench dudect -- ${SHORT:+--short} "${rows[@]}"
