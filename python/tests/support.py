from pathlib import Path
from typing import Any

import galois

import lai_massey as lm

ROOT = Path(__file__).parents[2]


def field(order: int, modulus: int | None = None) -> Any:
    """A `galois` field that does not spend seconds on compiling its arithmetic."""
    return galois.GF(order, irreducible_poly=modulus, compile="python-calculate")


def shipped(name: str) -> lm.Psi:
    return lm.Psi.load(ROOT / "psi" / f"{name}.toml")
