from typing import Any

import pytest
from support import shipped

import lai_massey as lm


def test_the_options_reach_the_library() -> None:
    psi = lm.Psi.default(8)
    options = {"effort": 1, "rounds": 2, "samples": 256, "seed": 2**64 - 1, "trail": 2}
    report = lm.analyze(psi, **options)
    assert len(report["trails"]) == 2
    assert (report["effort"], report["trail_bounds"]["block_bits"]) == (1, 64)
    assert (report["avalanche"]["samples"], len(report["avalanche"]["by_round"])) == (256, 2)
    assert report == lm.analyze(psi, **options, threads=1)
    assert report["avalanche"] != lm.analyze(psi, rounds=2, samples=256)["avalanche"]


def test_a_psi_that_makes_no_cipher_is_still_measured() -> None:
    report = lm.analyze(shipped("example-3.7"))
    assert report["trail_bounds"] is None
    assert "not 5" in report["avalanche"]["not_computed"]
    assert report["psi"]["n"] == 4


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"effort": 13}, ValueError, "effort is 13, not from 0 to 12"),
        ({"effort": -1}, ValueError, "negative"),
        ({"effort": "high"}, TypeError, "effort must be an integer"),
        ({"rounds": 0}, ValueError, "rounds is 0, not from 1 to 64"),
        ({"samples": 1}, ValueError, "samples is 1"),
        ({"seed": 2**64}, ValueError, "too large"),
        ({"trail": 17}, ValueError, "trail is 17, not from 2 to 16"),
        ({"threads": 0}, ValueError, "threads is 0"),
        ({"psi": 5}, TypeError, "psi must be a Psi"),
    ],
)
def test_bad_arguments(arguments: dict[str, Any], error: type[Exception], message: str) -> None:
    with pytest.raises(error, match=message):
        lm.analyze(**arguments)


def test_the_bounds_of_the_default_and_of_the_linear_psi() -> None:
    bounds = lm.bounds()
    assert bounds["keyed_differential"] == [0, 5, 11, 16, 22, 28]
    assert (bounds["rounds_needed"], bounds["exact"]["linear"]) == (5, [True] * 6)
    assert lm.bounds(shipped("linear"), 4, effort=1)["linear"] == [0, 5, 10, 12]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"rounds": 1}, "rounds is 1, not from 2 to 16"),
        ({"effort": 13}, "effort is 13"),
        ({"psi": shipped("example-3.7")}, "not 5$"),
        ({"psi": lm.Psi(2, [[1, 0], [0, 1]], [[1, 0]], [0, 0])}, "not a complete"),
        ({"psi": lm.Psi(65536, [[0, 1], [1, 1]], [[1, 0]], [0, 0], modulus="conway")}, "cnf"),
    ],
)
def test_what_has_no_bounds(arguments: dict[str, Any], message: str) -> None:
    with pytest.raises(ValueError, match=message) as caught:
        lm.bounds(**arguments)
    assert not isinstance(caught.value, lm.NoVerdictError)


def test_each_argument_of_cnf_reaches_the_formula() -> None:
    default = lm.Psi.default()
    formulas = [
        lm.cnf(default, 2, 29),
        lm.cnf(default, 3, 29),
        lm.cnf(default, 2, 36.5),
        lm.cnf(default, 2, 29, linear=True),
        lm.cnf(shipped("linear"), 2, 29),
    ]
    assert lm.cnf(None, rounds=2, bits=29.0) == formulas[0]
    assert ["linear" in formula.splitlines()[0] for formula in formulas[2:4]] == [False, True]
    clauses = {formula[formula.index("\np cnf ") :] for formula in formulas}
    assert len(clauses) == len(formulas)


@pytest.mark.parametrize(
    ("rounds", "bits", "error", "message"),
    [
        (17, 30, ValueError, "rounds must be from 1 to 16"),
        (2, float("nan"), ValueError, "bits must be a finite number"),
        (2, "30", TypeError, "bits must be a number, not str"),
    ],
)
def test_bad_arguments_of_cnf(rounds: int, bits: Any, error: type[Exception], message: str) -> None:
    with pytest.raises(error, match=message):
        lm.cnf(None, rounds, bits)
