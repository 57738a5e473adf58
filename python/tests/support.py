from pathlib import Path
from typing import Any

import galois
import numpy as np
from numpy.typing import NDArray

import lai_massey as lm

ROOT = Path(__file__).parents[2]

P = bytes.fromhex("00112233445566778899aabbccddeeff")
KEY = bytes(range(16))
# More than two of the pieces that rust/rows.rs works in.
MANY = 8000


def random_blocks(count: int, size: int = 16) -> NDArray[np.uint8]:
    return np.random.default_rng(1).integers(0, 256, (count, size), np.uint8)


def field(order: int, modulus: int | None = None) -> Any:
    """A `galois` field that does not spend seconds on compiling its arithmetic."""
    return galois.GF(order, irreducible_poly=modulus, compile="python-calculate")


def shipped(name: str) -> lm.Psi:
    return lm.Psi.load(ROOT / "psi" / f"{name}.toml")
