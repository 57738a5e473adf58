"""`analyze`: what a Ψ is worth in the cipher."""

import json
from typing import Any

from . import _native
from ._integers import unsigned
from ._psi import Psi, require_psi


def analyze(
    psi: Psi | None = None,
    *,
    effort: int = 0,
    rounds: int = 8,
    samples: int = 4096,
    seed: int = 0,
    trail: int | None = None,
    threads: int | None = None,
) -> dict[str, Any]:
    """Return the report of `lai-massey analyze --json`. It takes seconds, and Ctrl-C stops it.

    The figures can show a weakness. They cannot show that there is none. A Ψ that makes no cipher
    is still measured: the cipher's figures are None, and ["avalanche"]["not_computed"] says why.

    Args:
        psi: By default, the cipher's own Ψ.
        effort: From 0 to 12. Each step doubles the work that the searches may do.
        rounds: Avalanche is measured for 1 to this many rounds, at most 64.
        samples: The plaintexts for each avalanche, from 256 to 2^24.
        seed: The same seed always gives the same figures.
        trail: From 2 to 16. Put in ["trails"] a differential and a linear trail over this many
            rounds that meet the bounds.
        threads: The most threads to use; by default, one for each core. No figure depends on it.

    Raises:
        TypeError: If an argument is of the wrong kind.
        ValueError: If an option is out of range.
    """
    if threads is not None and unsigned("threads", threads) == 0:
        raise ValueError("threads is 0, not 1 or more")
    report: dict[str, Any] = json.loads(
        _native.analyze(
            None if psi is None else require_psi(psi),
            unsigned("effort", effort),
            unsigned("rounds", rounds),
            unsigned("samples", samples),
            unsigned("seed", seed, bits=64),
            None if trail is None else unsigned("trail", trail),
            threads,
        )
    )
    return report
