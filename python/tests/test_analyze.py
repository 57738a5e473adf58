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
