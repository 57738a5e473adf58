# speed beside the peers; CHART=/path/to/file.svg also draws it

taskset --cpu-list 0 cargo bench --locked --quiet --no-default-features --features peers --bench ratios
