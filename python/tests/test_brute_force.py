"""The module's values and verdicts, against evaluating every point with `galois`."""

import functools
import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np
import pytest
from support import field

import lai_massey as lm

MAPS_PER_FIELD = 25


def random_maps(gf: Any, n: int, m: int) -> Iterator[tuple[Any, Any, Any]]:
    """Yield M, A and the table of ψ. Most ψ map into A's kernel, to make Ψ a permutation."""
    rng = np.random.default_rng(gf.order)
    for trial in itertools.count():
        outer, a = gf.Random((n, n), seed=rng), gf.Random((m, n), seed=rng)
        if np.linalg.matrix_rank(outer) < n or np.linalg.matrix_rank(a) < m:
            continue
        if trial % 3 == 0:
            outer = gf.Identity(n) * gf.Random(low=1, seed=rng)
        directions = a.null_space() if trial % 4 else gf.Identity(n)
        table = gf.Random((gf.order,) * m + (len(directions),), seed=rng)
        values = np.add.reduce(table[..., None] * directions, axis=-2)
        yield outer, a, values


def times(matrix: Any, vectors: Any) -> Any:
    """Multiply each vector by the matrix. `@` would compile for seconds."""
    return np.add.reduce(matrix * vectors[:, None, :], axis=-1)


def look_up(table: Any, y: Any) -> Any:
    return table[tuple(np.ravel(y).tolist())]


def is_injective(images: Any) -> bool:
    return len(set(map(tuple, images.tolist()))) == len(images)


@pytest.mark.parametrize(
    ("order", "modulus", "n", "m"),
    [
        (2, None, 4, 2),
        (3, None, 3, 2),
        (4, None, 3, 1),
        (5, None, 2, 1),
        (8, 0b1011, 2, 1),
        (8, 0b1101, 2, 1),
        (9, None, 2, 1),
        (9, 10, 2, 1),
    ],
)
def test_verdicts(order: int, modulus: int | None, n: int, m: int) -> None:
    gf = field(order, modulus)
    points = gf(list(itertools.product(range(order), repeat=n)))
    seen = set()
    for outer, a, values in itertools.islice(random_maps(gf, n, m), MAPS_PER_FIELD):
        psi = lm.Psi(gf, outer, a, functools.partial(look_up, values))
        images = times(outer, points + values[tuple(np.asarray(times(a, points)).T)])
        assert np.array_equal(psi(points), images)

        permutation = is_injective(images)
        expected = {
            "permutation": permutation,
            "complete": permutation and is_injective(images + points),
            "orthomorphism": permutation and is_injective(images - points),
        }
        report = psi.check()
        assert {question: report[question] for question in expected} == expected
        seen |= set(expected.items())

        for reason in report["reasons"].values():
            if collision := reason["collision"]:
                inputs = gf(collision["inputs"])
                factor = {"psi": 0, "psi+identity": 1, "psi-identity": -1}[collision["map"]]
                assert is_injective(inputs)
                assert (psi(inputs) + factor * inputs).tolist() == [collision["image"]] * 2
        if permutation:
            assert np.array_equal(psi.invert(images), points)
    assert len(seen) == 6, "each question must have had both answers"


def test_a_monomial_is_complete_or_not_by_the_fields_own_modulus() -> None:
    verdicts = {}
    for modulus in [0x11D, 0x11B]:
        gf = field(256, modulus)
        x = gf.elements
        powers = x**86
        for c in range(2, 24):
            f = gf(c) * powers
            complete = is_injective(f[:, None]) and is_injective((f + x)[:, None])
            psi = lm.Psi(gf, [[2, 0], [0, 2]], [[1, 0]], [f"{c} * x1^86 / 2 - x1", "0"])
            assert psi.check()["complete"] == complete
            verdicts[modulus, c] = complete
    assert any(verdicts[0x11D, c] != verdicts[0x11B, c] for c in range(2, 24))
