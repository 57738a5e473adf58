# a timing test of every back end (minutes)

cargo bench --locked --quiet --bench dudect
