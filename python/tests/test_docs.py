"""The manual, the docstrings and the examples work as they are written."""

import doctest
import os
import re
import runpy
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from support import ROOT, random_blocks

import lai_massey as lm

EXAMPLES = ROOT / "python" / "examples"


@pytest.mark.parametrize(
    "documented", [lm, lm.Cipher, lm.Cipher.from_round_keys, lm.Psi, lm.bounds]
)
def test_docstrings(documented: Any) -> None:
    names = {**vars(lm), "np": np}
    test = doctest.DocTestParser().get_doctest(documented.__doc__, names, "doc", None, 0)
    results = doctest.DocTestRunner().run(test)
    assert results.attempted > 0
    assert results.failed == 0


def test_the_manual(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    manual = (ROOT / "docs" / "python.md").read_text("utf-8")
    names: dict[str, Any] = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", manual, re.DOTALL)), names)
    assert names["report"]["active_sboxes"]["rounds_needed"] == 5
    assert names["bounds"].keys() == names["report"]["active_sboxes"].keys()
    assert names["psi"].check()["complete"]
    assert names["mine"].check()["complete"]


def test_the_integral_finds_the_byte_that_the_cipher_holds(
    capsys: pytest.CaptureFixture[str], monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setattr(os, "urandom", np.random.default_rng(1).bytes)
    held = set()
    for _ in range(5):
        runpy.run_path(str(EXAMPLES / "integral.py"))
        output = capsys.readouterr().out
        match = re.fullmatch(r"the cipher holds (..)\nthe integral finds \1\n", output)
        assert match, output
        held.add(match[1])
    assert len(held) > 1


def test_the_search_saves_the_first_of_its_ranking(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch, capsys: pytest.CaptureFixture[str]
) -> None:
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["example", "--sample=40", "--rounds=4"])
    runpy.run_path(str(EXAMPLES / "search_for_psi.py"), run_name="__main__")
    rows = re.findall(r"^(?:default|feistel) .{14}(.*)", capsys.readouterr().out, re.MULTILINE)
    *ranking, default = [list(map(int, row.split()[:6])) for row in rows]
    assert default == [5, 11, 16, 6, 12, 18]
    weaker = [min(row[2], row[5]) for row in ranking]
    assert weaker == sorted(weaker, reverse=True) != sorted(weaker)
    saved = lm.bounds(lm.Psi.load("best.toml"), 4)
    assert saved["keyed_differential"][1:] + saved["linear"][1:] == ranking[0]


def test_the_search_has_the_default_and_one_map_of_each_rotation() -> None:
    example = runpy.run_path(str(EXAMPLES / "search_for_psi.py"))
    family = example["family"]()
    assert example["DEFAULT"].psi() == lm.Psi.default()
    assert len(family) == 7232
    assert len({one.rotated(by) for one in family for by in range(4)}) == 2 * 24**3

    # A rotated map, under rotated round keys, is the same cipher on rotated words.
    def rotate(data: Any) -> Any:
        return np.roll(data.reshape(-1, 4), 1, axis=1).reshape(data.shape)

    keys, blocks = random_blocks(3), random_blocks(5)
    for form, p, q, r in [
        ("default", (1, 0, 2, 3), (0, 2, 3, 1), (0, 1, 2, 3)),
        ("feistel", (1, 0, 2, 3), (1, 0, 2, 3), (0, 2, 3, 1)),
    ]:
        one = example["Candidate"](form, p, q, r)
        cipher = lm.Cipher.from_round_keys(keys, one.psi())
        rotated = lm.Cipher.from_round_keys(rotate(keys), one.rotated(1).psi())
        assert np.array_equal(rotated.encrypt(rotate(blocks)), rotate(cipher.encrypt(blocks)))
