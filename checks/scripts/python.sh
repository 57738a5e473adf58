# the Python package installs with pip, and passes pytest, ruff, mypy and clippy

source ../python/tests/install.sh
install_module tests/requirements.txt

pytest --quiet
ruff format --check --quiet
ruff check --quiet
mypy
python -m mypy.stubtest --concise --mypy-config-file pyproject.toml lai_massey._native
cargo fmt --check
# With the settings of maturin's build, clippy uses its macros and build scripts, and leaves them fresh.
PYO3_BUILD_EXTENSION_MODULE=1 PYO3_CONFIG_FILE=$(ls -t "$CARGO_TARGET_DIR"/maturin/pyo3-config-* | sed -n 1p) \
    cargo clippy --release --locked --quiet --all-targets -- -D warnings
