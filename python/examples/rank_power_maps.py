"""Which power of x makes the best Ψ?

The cipher's Ψ is (a, b) ↦ (b, rot(S(a)) + b). This puts x^e in the place of the S-box S, finds the
e for which Ψ is complete, ranks them by their proven bounds, and plots the bounds of the best.
It writes best.toml and best.svg to the current folder.

    pip install './python[example]'
    python python/examples/rank_power_maps.py [EXPONENT ...]
"""

import argparse
from typing import Any

import galois
import numpy as np
from matplotlib.figure import Figure

import lai_massey as lm

F = galois.GF(2**8)
ONE, ZERO = np.eye(4, dtype=int), np.zeros((4, 4), int)
M = np.block([[ZERO, ONE], [np.roll(ONE, 1, axis=1), ONE]])
A = np.block([ONE, ZERO])

# x^2e is x^e followed by a linear map, so try one exponent of each such class.
EXPONENTS = sorted({min(e * 2**i % 255 for i in range(8)) for e in range(1, 255)})

# The report's conclusion rests on these counts. A weak S-box in Ψ counts for less than one.
TRAILS = ["keyed_differential", "linear"]


def with_exponent(e: int) -> lm.Psi:
    """Return Ψ with S(x) = x^e. In the paper's form, ψ(y) = (y + S(y), 0)."""
    psi = [f"x{i} + S(x{i})" for i in range(1, 5)] + ["0"] * 4
    return lm.Psi(F, M, A, psi, maps={"S": F.elements**e})


def badness(report: dict[str, Any]) -> tuple[int, int, int]:
    """Fewer rounds to bound every trail are better, then fewer broken, then higher bounds."""
    bounds = report["active_sboxes"]
    # Bounds on longer trails are pieced together, and tell candidates apart less well.
    at_6_rounds = min(bounds[trail][5] for trail in TRAILS)
    return bounds["rounds_needed"], report["rounds_distinguished"], -at_6_rounds


def plot(e: int, report: dict[str, Any], path: str) -> None:
    """Draw the fewest active S-boxes for this Ψ, beside those for two linear maps."""
    curves = {
        f"S(x) = x^{e}": report,
        "its M alone": report["linear_part"],
        "(b, a + b)": report["linear_psi"],
    }
    figure = Figure(figsize=(9, 4), layout="constrained")
    panels = figure.subplots(1, 2, sharey=True)
    for panel, trail in zip(panels, TRAILS, strict=True):
        for label, curve in curves.items():
            panel.plot(range(1, 17), curve["active_sboxes"][trail], marker=".", label=label)
        needed = report["active_sboxes"]["sboxes_needed"]
        panel.axhline(needed, color="grey", linestyle="--", label="needed for 2^-128")
        panel.set(
            title=f"{trail.replace('_', ' ')} trails", xlabel="rounds", xticks=range(2, 17, 2)
        )
    panels[0].set_ylabel("fewest active S-boxes")
    panels[0].legend()
    figure.savefig(path)


def main() -> None:
    """Search, rank and plot."""
    parser = argparse.ArgumentParser(description="Rank the Ψ with x^e in the place of the S-box.")
    parser.add_argument("exponents", nargs="*", type=int, default=EXPONENTS, metavar="EXPONENT")
    family = {e: with_exponent(e) for e in parser.parse_args().exponents}
    complete = [e for e, psi in family.items() if psi.check()["complete"]]
    print(f"{len(complete)} of {len(family)} are complete: {complete}", flush=True)
    if not complete:
        return

    reports = {e: lm.analyze(family[e], rounds=1) for e in complete}
    ranking = sorted(complete, key=lambda e: badness(reports[e]))
    print("exponent  rounds to bound trails  rounds broken  S-boxes in 6 rounds")
    for e in ranking:
        needed, broken, minus_boxes = badness(reports[e])
        print(f"{e:8}{needed:24}{broken:15}{-minus_boxes:21}")

    best = ranking[0]
    family[best].save("best.toml")
    plot(best, reports[best], "best.svg")
    print(f"x^{best} is in best.toml, and its bounds are in best.svg")


if __name__ == "__main__":
    main()
