"""`analyze`, `bounds` and `cnf`: what a Ψ is worth in the cipher."""

import json
import numbers
from typing import Any

from . import _native
from ._integers import unsigned
from ._psi import Psi, or_default, require_psi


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


def bounds(psi: Psi | None = None, rounds: int = 6, *, effort: int = 0) -> dict[str, Any]:
    """Return the fewest active S-boxes alone, for searching a family. It takes one thread.

    >>> bounds(rounds=4)["linear"]
    [0, 6, 12, 18]

    The keys are those of ["active_sboxes"] from `analyze`, but the lists end at `rounds`. Compare
    two counts only where ["exact"] marks both: any other may just show a weaker search.

    Args:
        psi: By default, the cipher's own Ψ.
        rounds: From 2 to 16.
        effort: From 0 to 12. Each step doubles the work that the search may do.

    Raises:
        TypeError: If an argument is of the wrong kind.
        ValueError: If an option is out of range, Ψ makes no cipher, or an S-box is not on bytes.
        NoVerdictError: If Ψ is too large to check.
    """
    text = _native.bounds(or_default(psi), unsigned("rounds", rounds), unsigned("effort", effort))
    return dict(json.loads(text))


def cnf(psi: Psi | None, rounds: int, bits: float, *, linear: bool = False) -> str:
    """Return the DIMACS of `lai-massey psi cnf`, for a SAT solver.

    If it is unsatisfiable, every trail weighs more than `bits`. A solution is only a candidate
    trail, and the comments name its variables.

    Args:
        psi: None is the cipher's own Ψ. Its S-boxes may read at most 8 bits, in any field.
        rounds: From 1 to 16.
        bits: The weight: −log2 of a probability, or of a squared correlation.
        linear: Ask for a linear trail, and not a differential one.

    Raises:
        TypeError: If an argument is of the wrong kind.
        ValueError: If an option is out of range, Ψ makes no cipher, or an S-box is too wide.
        NoVerdictError: If Ψ is too large to check.
    """
    if not isinstance(bits, numbers.Real):
        raise TypeError(f"bits must be a number, not {type(bits).__name__}")
    return _native.cnf(or_default(psi), unsigned("rounds", rounds), float(bits), linear)
