"""Time 2^20 rows in the installed module beside other work, in turns, and print the ratios.

With --no-rust it leaves out the comparison with Rust, which needs a build.
"""

import functools
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import lai_massey as lm

REPEATS = 101
BLOCKS = np.random.default_rng(0).integers(0, 256, (1 << 20, 16), np.uint8)

# It does some work once, and returns the seconds that took.
Timer = Callable[[], float]


def timer(work: Callable[..., object], *arguments: Any, **options: Any) -> Timer:
    """Return a timer of one call."""

    def run() -> float:
        start = time.perf_counter()
        work(*arguments, **options)
        return time.perf_counter() - start

    return run


def compare(name: str, ours: Timer, other_name: str, other: Timer) -> None:
    """Print the best time of each, and how many times as fast the first is."""
    turns = [(ours(), other()) for _ in range(REPEATS)]
    first, second = (1e3 * min(times) for times in zip(*turns, strict=True))
    print(f"{name:28}{first:6.2f} ms   {other_name:12}{second:6.2f} ms   {second / first:5.2f}×")


def reduced_rounds() -> None:
    """Compare four rounds with sixteen."""
    four, sixteen = (lm.Cipher(bytes(16), rounds).encrypt for rounds in (4, 16))
    compare("4 rounds", timer(four, BLOCKS), "16 rounds", timer(sixteen, BLOCKS))
    out = np.empty_like(BLOCKS)
    reusing = [timer(encrypt, BLOCKS, out=out) for encrypt in (four, sixteen)]
    compare("4 rounds, with out=", reusing[0], "16 rounds", reusing[1])


def inverse() -> None:
    """Compare `invert` with Ψ⁻¹(c, d) = (S⁻¹(rot⁻¹(c + d)), c) in NumPy."""
    psi, halves = lm.Psi.default(), BLOCKS[:, :8].copy()
    inverse_sbox = psi.invert(np.outer(range(256), [0] * 7 + [1]))[:, 0].astype(np.uint8)

    def look_up() -> Any:
        # On whole words, which NumPy moves far faster than rows of four bytes.
        c, d = halves.view("<u4").T
        total, out = c ^ d, np.empty((len(c), 2), "<u4")
        out[:, 0] = inverse_sbox.take((total << 8 | total >> 24).view(np.uint8)).view("<u4")
        out[:, 1] = c
        return out.view(np.uint8)

    assert np.array_equal(look_up(), psi.invert(halves))
    compare("Psi.default().invert", timer(psi.invert, halves), "NumPy", timer(look_up))


def beside_rust() -> None:
    """Compare each kind of input with Rust on contiguous blocks."""
    manifest = Path(__file__).parents[1] / "Cargo.toml"
    command = ["cargo", "bench", "--quiet", "--bench", "blocks", f"--manifest-path={manifest}"]
    inputs = {
        "array": BLOCKS,
        "bytes": BLOCKS.tobytes(),
        "every other row": BLOCKS.repeat(2, axis=0)[::2],
        "Fortran order": np.asfortranarray(BLOCKS),
    }
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) as rust:

        def in_rust(rounds: int) -> float:
            assert rust.stdout
            print(rounds, file=rust.stdin, flush=True)
            return float(rust.stdout.readline())

        for rounds in [16, 4]:
            cipher, theirs = lm.Cipher(bytes(16), rounds), functools.partial(in_rust, rounds)
            for name, blocks in inputs.items():
                compare(f"{rounds} rounds, {name}", timer(cipher.encrypt, blocks), "Rust", theirs)


if __name__ == "__main__":
    reduced_rounds()
    inverse()
    if "--no-rust" not in sys.argv:
        beside_rust()
