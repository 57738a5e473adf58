# a timing test of every back end (minutes); ROWS='portable Gcm' chooses rows, and SHORT=1 takes fewer samples

read -ra rows <<<"${ROWS:-}"
cargo bench --locked --quiet --bench dudect -- ${SHORT:+--short} "${rows[@]}"
