# the Python package installs with pip, and passes pytest, ruff, mypy and clippy

command -v python3 >/dev/null && python3 -c 'import ensurepip' || needs python3-venv
# A private environment, so this needs no --install.
environment=$PWD/target/python/venv
export CARGO_TARGET_DIR=$PWD/target/python/cargo PATH=$environment/bin:$PATH PIP_DISABLE_PIP_VERSION_CHECK=1
cd ../python
[[ -x $environment/bin/pip ]] || python3 -m venv "$environment"
pip install --quiet --no-compile --requirement tests/requirements.txt
# The tests import this installed copy: the source is under src/, where Python does not look.
MATURIN_PEP517_ARGS=--locked pip install --quiet --force-reinstall --no-deps .

pytest --quiet
ruff format --check --quiet
ruff check --quiet
mypy
python -m mypy.stubtest --concise --mypy-config-file pyproject.toml lai_massey._native
cargo fmt --check
cargo clippy --locked --quiet --all-targets -- -D warnings
