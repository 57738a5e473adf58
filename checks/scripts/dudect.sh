# a timing test of the VAES back ends (minutes)

cargo bench --locked --quiet --bench dudect
