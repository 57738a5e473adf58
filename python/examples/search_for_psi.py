"""Is there a better Ψ that costs no more than the cipher's own?

On two words of 4 bytes, the cipher's Ψ takes four S-boxes, four XORs and some moves of bytes. So
does every map of these two forms, where P, Q and R each permute the bytes of a word:

    default    (a, b) ↦ (Pb, Q S(a) + Rb)      the cipher's own has Q = rot and P = R = I
    feistel    (a, b) ↦ (Pb + R S(a), Qa)

This draws a sample of them, ranks the complete ones by their bounds, and writes the best to a file.

    python python/examples/search_for_psi.py [--sample N] [--seed S] [--rounds R] [--out FILE]
"""

import argparse
import itertools
import os
import random
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np

import lai_massey as lm

# A permutation of a word: byte i of the result is byte order[i] of the word.
Order = tuple[int, ...]
Bounds = dict[str, Any]

ONE, ZERO = np.eye(4, dtype=int), np.zeros((4, 4), int)
# The cipher's Ψ takes (a, 0) to (0, rot(S(a))).
SBOX = lm.Psi.default()(np.outer(range(256), [1] + [0] * 7))[:, 7]
# The rounds that a block needs rest on these two kinds of trail.
KINDS = ["keyed_differential", "linear"]


class Candidate(NamedTuple):
    """One map of the two forms."""

    form: str
    p: Order
    q: Order
    r: Order

    def psi(self) -> lm.Psi:
        """Return it as M(X + ψ(AX)), where AX is a."""
        P, Q, R = (ONE[list(order)] for order in (self.p, self.q, self.r))
        if self.form == "default":
            M = np.block([[ZERO, P], [Q, R]])
            psi = [f"x{i} + S(x{i})" for i in range(1, 5)] + ["0"] * 4
        else:
            M = np.block([[ZERO, P], [Q, ZERO]])
            psi = ["0"] * 4 + [f"S(x{i + 1})" for i in (P.T @ R).argmax(axis=1)]
        return lm.Psi(256, M, np.block([ONE, ZERO]), psi, modulus=0x11B, maps={"S": SBOX})

    def rotated(self, by: int) -> "Candidate":
        """Return the map with its bytes renumbered. F treats them alike, so it is just as good."""
        orders = (self.p, self.q, self.r)
        return Candidate(
            self.form, *(tuple((o[i - by] + by) % 4 for i in range(4)) for o in orders)
        )

    def __str__(self) -> str:
        return f"{self.form} " + " ".join("".join(map(str, o)) for o in (self.p, self.q, self.r))


DEFAULT = Candidate("default", (0, 1, 2, 3), (1, 2, 3, 0), (0, 1, 2, 3))


def family() -> list[Candidate]:
    """Return the maps of both forms, but only one of those that differ by a rotation."""
    orders = list(itertools.permutations(range(4)))
    every = itertools.product(["default", "feistel"], orders, orders, orders)
    candidates = itertools.starmap(Candidate, every)
    return [one for one in candidates if all(one <= one.rotated(by) for by in (1, 2, 3))]


def measure(candidate: Candidate, rounds: int) -> Bounds | str:
    """Return the bounds, or why the map cannot be ranked."""
    psi = candidate.psi()
    try:
        if not psi.check()["complete"]:
            return "not complete"
    except lm.NoVerdictError:
        return "with no verdict"
    bounds = lm.bounds(psi, rounds)
    # A count that is not exact may only show that the search was weaker on this map.
    return bounds if all(all(bounds["exact"][kind]) for kind in KINDS) else "with inexact bounds"


def merit(bounds: Bounds) -> tuple[int, list[float], list[float]]:
    """Prefer fewer rounds needed, then the weaker kind of trail from that many rounds down.

    Longer trails only break ties: they are already past the block's 128 bits.
    """
    weaker = list(map(min, *(bounds["bits"][kind] for kind in KINDS)))
    needed = min(bounds["rounds_needed"], len(weaker) + 1)
    return -needed, weaker[:needed][::-1], weaker[needed:]


def row(candidate: Candidate, bounds: Bounds) -> str:
    """Return the active S-boxes from 2 rounds on, and the rounds needed."""
    counts = (" ".join(f"{count:2}" for count in bounds[kind][1:]).ljust(20) for kind in KINDS)
    needed = f"{bounds['rounds_needed']:6}{bounds['clustered']['rounds_needed']:11}"
    return f"{candidate}  {''.join(counts)}{needed}"


def main() -> None:
    """Search, rank and save."""
    parser = argparse.ArgumentParser(description="Search the Ψ that cost as much as the default.")
    parser.add_argument("--sample", type=int, default=2000, help="maps to try, of 7,232")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--rounds", type=int, default=6, choices=range(2, 17), metavar="2..16")
    parser.add_argument("--out", default="best.toml", help="it is replaced")
    options = parser.parse_args()

    candidates = family()
    random.Random(options.seed).shuffle(candidates)
    sample = candidates[: max(options.sample, 0)]
    print(f"trying {len(sample)} of {len(candidates)} maps", flush=True)
    # The module releases the GIL, so threads use every core.
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(measure, sample, itertools.repeat(options.rounds)))
    outcomes = Counter(result if isinstance(result, str) else "ranked" for result in results)
    print(", ".join(f"{count} {outcome}" for outcome, count in sorted(outcomes.items())))

    ranking = [(c, b) for c, b in zip(sample, results, strict=True) if isinstance(b, dict)]
    if not ranking:
        return
    # Equal maps stay in the order of their names, whatever the seed.
    ranking.sort(key=lambda entry: entry[0])
    ranking.sort(key=lambda entry: merit(entry[1]), reverse=True)
    default = lm.bounds(DEFAULT.psi(), options.rounds)
    print("form    P    Q    R     keyed differential  linear              rounds  clustered")
    for entry in ranking[:10]:
        print(row(*entry))
    ahead = sum(merit(bounds) > merit(default) for _, bounds in ranking)
    print(f"{row(DEFAULT, default)}  the cipher's own, with {ahead} ahead of it")
    ranking[0][0].psi().save(options.out)
    print(f"the first is in {options.out}")


if __name__ == "__main__":
    main()
