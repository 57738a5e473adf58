# the Python package installs with pip, and passes pytest, ruff, mypy and clippy

source ../python/tests/install.sh
install_module tests/requirements.txt

pytest --quiet
ruff format --check --quiet
ruff check --quiet
mypy
python -m mypy.stubtest --concise --mypy-config-file pyproject.toml lai_massey._native
cargo fmt --check
cargo clippy --locked --quiet --all-targets -- -D warnings
