"""Time a million blocks in the installed module and in Rust, in turns, and print the medians."""

import subprocess
import time
from pathlib import Path
from statistics import median

import numpy as np

import lai_massey as lm

REPEATS = 101


def main() -> None:
    """Print a row for each cipher and each kind of input."""
    manifest = Path(__file__).parents[1] / "Cargo.toml"
    command = ["cargo", "bench", "--quiet", "--bench", "blocks", f"--manifest-path={manifest}"]
    array = np.ones((1_000_000, 16), np.uint8)
    inputs = {
        "array": array,
        "bytes": array.tobytes(),
        "every other row": np.ones((2_000_000, 16), np.uint8)[::2],
        "Fortran order": np.asfortranarray(array),
    }
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) as rust:
        assert rust.stdin
        assert rust.stdout
        for rounds in [16, 4]:
            cipher = lm.Cipher(bytes(16), rounds)
            for name, blocks in inputs.items():
                in_rust, in_python = [], []
                for _ in range(REPEATS):
                    print(rounds, file=rust.stdin, flush=True)
                    in_rust.append(float(rust.stdout.readline()))
                    start = time.perf_counter()
                    cipher.encrypt(blocks)
                    in_python.append(time.perf_counter() - start)
                ours, theirs = median(in_python), median(in_rust)
                print(
                    f"{rounds:2} rounds, {name:16} Python {ours * 1e3:5.1f} ms, "
                    f"Rust {theirs * 1e3:5.1f} ms, ratio {ours / theirs:.2f}"
                )


if __name__ == "__main__":
    main()
