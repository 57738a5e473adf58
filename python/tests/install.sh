# For checks/scripts/python.sh and sage.sh. They share one environment and one build, so the second
# compiles nothing. The environment is private, so they need no --install.

# install_module REQUIREMENTS
# Installs those and the module, and goes to python/.
install_module() {
    command -v python3 >/dev/null && python3 -c 'import ensurepip' || needs python3-venv
    local folder=$checks/target/python
    # The two checks take turns.
    mkdir -p "$folder" && exec 9>"$folder/lock" && flock 9
    export CARGO_TARGET_DIR=$folder/cargo PATH=$folder/venv/bin:$PATH PIP_DISABLE_PIP_VERSION_CHECK=1
    cd "$checks/../python"
    [[ -x $folder/venv/bin/pip ]] || python3 -m venv "$folder/venv"
    pip install --quiet --no-compile --requirement "$1"
    # The tests import this installed copy: the source is under src/, where Python does not look.
    MATURIN_PEP517_ARGS=--locked pip install --quiet --force-reinstall --no-deps .
}
