"""The manual, the docstrings and the example work as they are written."""

import doctest
import re
import runpy
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from support import ROOT

import lai_massey as lm


@pytest.mark.parametrize("documented", [lm, lm.Cipher, lm.Psi])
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
    assert names["bounds"]["rounds_needed"] == 5
    assert names["psi"].check()["complete"]
    assert names["mine"].check()["complete"]


def test_the_example(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch, capsys: pytest.CaptureFixture[str]
) -> None:
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["example", "3", "7", "127"])
    runpy.run_path(str(ROOT / "python/examples/rank_power_maps.py"), run_name="__main__")
    output = capsys.readouterr().out
    assert "2 of 3 are complete: [7, 127]" in output
    assert "x^127 is in best.toml" in output
    assert lm.Psi.load("best.toml").check()["complete"]
    assert "fewest active S-boxes" in Path("best.svg").read_text("utf-8")
