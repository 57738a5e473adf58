import pickle
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from support import ROOT, field, shipped

import lai_massey as lm

M, A = [[2, 0], [0, 2]], [[1, 0]]
CONWAY, AES = field(256), field(256, 0x11B)


def test_every_way_to_give_a_psi_gives_the_same_map() -> None:
    a = CONWAY.primitive_element
    table = [[int(a * y**86 - y), 0] for y in CONWAY.elements]
    named = {"f": lambda y: y**86}
    same = [
        lm.Psi(CONWAY, CONWAY(M), CONWAY(A), lambda y: [a * y**86 - y, CONWAY(0)]),
        lm.Psi(CONWAY, [[a, 0], [0, a]], np.array(A), ["2*f(x1) - x1", "0"], maps=named),
        lm.Psi(CONWAY, M, A, ["a*f(x1) - x1", 0], maps={"f": "x^86"}, generator="a"),
        lm.Psi(256, [["a", 0], [0, "a"]], A, table, modulus="conway", generator="a"),
        lm.Psi(256, np.asfortranarray(M), A, table.__getitem__, modulus=0x11D),
        lm.Psi("2^8", CONWAY(M), A, ["2*x1^-169 - x1", "0"], modulus=str(CONWAY.irreducible_poly)),
        lm.Psi(CONWAY, M, A, lambda y: [a * y**86 - y], B=[[1, 0]]),
    ]
    points = CONWAY.Random((300, 2), seed=1)
    x, y = points.T
    for psi in same:
        assert (psi.order, psi.modulus, psi.n, psi.m) == (256, 0x11D, 2, 1)
        assert psi(points).T.tolist() == [(a * a * x**86).tolist(), (a * y).tolist()]
    assert len(set(same[:-1])) == 1


@pytest.mark.parametrize("with_galois", [False, True])
@pytest.mark.parametrize("m", [1, 2])
def test_a_function_is_called_once_at_each_point(m: int, with_galois: bool) -> None:
    gf, seen = field(3), []

    def function(y: Any) -> list[int]:
        seen.append(y)
        return [0, 0, 0]

    psi = lm.Psi(gf if with_galois else 3, np.eye(3, dtype=int), np.eye(m, 3, dtype=int), function)
    psi.check()
    psi([1, 2, 0])
    assert len(seen) == len({str(y) for y in seen}) == 3**m
    assert {np.shape(y) for y in seen} == {() if m == 1 else (m,)}
    assert {type(y) for y in seen} == {gf if with_galois else int if m == 1 else np.ndarray}


@pytest.mark.parametrize("kind", [ZeroDivisionError, ValueError, KeyboardInterrupt, StopIteration])
def test_an_exception_in_the_function_comes_through(kind: type[BaseException]) -> None:
    raised, calls = kind("mine"), []

    def function(y: int) -> list[int]:
        calls.append(y)
        raise raised

    with pytest.raises(kind) as caught:
        lm.Psi(5, M, A, function)
    assert (caught.value, calls) == (raised, [0])
    with pytest.raises(kind) as caught:
        lm.Psi(5, M, A, ["f(x1)", "0"], maps={"f": function})
    assert caught.value is raised


@pytest.mark.parametrize("other", [AES, field(4)])
def test_no_element_is_read_in_another_field(other: Any) -> None:
    psi = lm.Psi(CONWAY, M, A, ["0", "0"])
    attempts: list[Callable[[], object]] = [
        lambda: lm.Psi(CONWAY, other(M), A, ["0", "0"]),
        lambda: lm.Psi(256, M, [[other(1), 0]], ["0", "0"], modulus="conway"),
        lambda: lm.Psi(CONWAY, M, A, lambda y: [other(2), y]),
        lambda: lm.Psi(CONWAY, M, A, lambda y: other([2, 0])),
        lambda: lm.Psi(CONWAY, M, A, ["f(x1)", "0"], maps={"f": lambda y: other(2)}),
        lambda: psi(other([1, 2])),
        lambda: psi.invert([[0, 0], other([1, 2])]),
    ]
    for attempt in attempts:
        with pytest.raises(ValueError, match=r"different field.*not GF\(256\) modulo x\^8"):
            attempt()


def test_the_result_is_of_the_inputs_kind_and_shape() -> None:
    psi = lm.Psi.default()
    x, y = list(bytes.fromhex("0011223344556677")), list(bytes.fromhex("44556677c6c6a514"))
    assert (psi(x), psi.invert(y), psi([x, x])) == (y, x, [y, y])
    for image in [psi(AES(x)), psi(list(AES(x)))]:
        assert (type(image), image.tolist()) == (AES, y)
    for dtype in ["u1", "u2", ">u2", "i8"]:
        points = np.array([x, y, x], dtype, order="F")[::2]
        points.flags.writeable = False
        assert (psi(points).dtype, psi(points).tolist()) == (points.dtype, [y, y])
    assert psi(np.array(x, np.int8)).tolist() == y
    assert psi(np.frombuffer(b"\0" + np.array(x, np.uint16).tobytes(), np.uint16, -1, 1))[0] == y[0]
    assert psi.invert(np.zeros((3, 0, 8), int)).shape == (3, 0, 8)


@pytest.mark.parametrize(
    ("point", "error", "message"),
    [
        ([1, 2, 3, 4], ValueError, "a vector has 2 elements"),
        (1, ValueError, "a vector has 2 elements"),
        ([[1, 2], [3]], ValueError, "different lengths"),
        ([0, 5], ValueError, r"5, which is not in GF\(5\)"),
        (np.array([0, 65537]), ValueError, "65537"),
        (np.array([-65535, 0]), ValueError, "-65535"),
        ([0, 2**70], ValueError, "not in GF"),
        ([0, 1.5], TypeError, "not float"),
        (np.zeros(2), TypeError, "not float64"),
        ("12", TypeError, "not str"),
    ],
)
def test_bad_points(point: Any, error: type[Exception], message: str) -> None:
    with pytest.raises(error, match=message):
        lm.Psi(5, M, A, ["0", "x1^2"])(point)


def test_only_a_permutation_is_inverted() -> None:
    with pytest.raises(ValueError, match="not a permutation"):
        lm.Psi(5, M, A, ["-x1", "0"]).invert([0, 0])


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"field": 6}, ValueError, "no field has order 6"),
        ({"field": -5}, ValueError, "expected a field order"),
        ({"field": 2**17}, ValueError, "past the limit"),
        ({"field": 5.0}, TypeError, "a galois class or an order"),
        ({"field": 256}, ValueError, "needs a modulus"),
        ({"field": 256, "modulus": 0x101}, ValueError, "reducible"),
        ({"field": 256, "modulus": [1, 1]}, TypeError, "modulus must be"),
        ({"field": AES, "modulus": 0x11D}, TypeError, "its own modulus"),
        ({"M": [[1, 1], [1, 1]]}, ValueError, "^M is singular"),
        ({"M": [[1, 0], [1]]}, ValueError, "row 2 of M has the wrong number of elements"),
        ({"M": []}, ValueError, "n = 0"),
        ({"M": np.eye(2)}, TypeError, "M must hold integers, not float64"),
        ({"M": np.zeros((2, 2, 2), int)}, ValueError, "more than two dimensions"),
        ({"M": None}, TypeError, "M must be a list or an array"),
        ({"M": np.array(1), "psi": lambda y: [0, 0]}, TypeError, "M must be a list or an array"),
        ({"A": [[0, 0]]}, ValueError, "A must have full rank"),
        ({"A": [[-1, 0]]}, ValueError, "A has -1, which is not in GF"),
        ({"psi": "x1^2"}, TypeError, "psi must be a list or an array"),
        ({"psi": ["0"]}, ValueError, "wrong number of expressions"),
        ({"psi": ["0", "x2"]}, ValueError, "x2"),
        ({"psi": ["0", '"]\n']}, ValueError, "expression 2"),
        ({"psi": lambda y: [y]}, ValueError, r"psi at \[0\] has the shape \(1,\), not 2"),
        ({"psi": lambda y: [0, y * y]}, ValueError, r"psi at \[3\] has 9, which is not in GF"),
        ({"psi": lambda y: None}, TypeError, "not NoneType"),
        ({"maps": [1]}, TypeError, "maps must be a dict"),
        ({"maps": {"f": [1, 2]}}, ValueError, '"f"'),
        ({"generator": 2}, TypeError, "generator must be a string"),
    ],
)
def test_bad_arguments(arguments: dict[str, Any], error: type[Exception], message: str) -> None:
    with pytest.raises(error, match=message):
        lm.Psi(**{"field": 5, "M": M, "A": A, "psi": ["0", "x1^2"], **arguments})


def test_a_function_with_too_many_points_is_never_called() -> None:
    with pytest.raises(ValueError, match=r"256\^4 points.*maps="):
        lm.Psi(AES, AES.Identity(8), AES.Identity(8)[:4], lambda y: pytest.fail("called"))


def test_files_and_pickles_hold_the_same_map(tmp_path: Path) -> None:
    maps = [lm.Psi.load(path) for path in (ROOT / "psi").glob("*.toml")]
    assert lm.Psi.default() in maps
    assert all(psi.check()["complete"] for psi in maps)
    maps += [lm.Psi(field(q), M, A, lambda y: [y**3, y * y]) for q in [5, 9]]
    for psi in maps:
        psi.save(tmp_path / "psi.toml")
        assert lm.Psi.load(str(tmp_path / "psi.toml")) == psi == pickle.loads(pickle.dumps(psi))
    assert len(set(maps)) == len(maps)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1253"])
def test_a_file_is_read_however_it_was_saved(tmp_path: Path, encoding: str) -> None:
    psi = shipped("example-3.6")
    (tmp_path / "psi.toml").write_text("# Ψ\n" + psi.to_toml(), encoding, newline="\r\n")
    assert lm.Psi.load(tmp_path / "psi.toml") == psi


def test_a_bad_file_is_named_with_its_line(tmp_path: Path) -> None:
    (tmp_path / "bad.toml").write_text("\nfield = 6")
    with pytest.raises(ValueError, match=r"bad\.toml: line 2: no field has order 6"):
        lm.Psi.load(tmp_path / "bad.toml")


def test_a_no_from_a_file_without_a_modulus_has_the_note() -> None:
    psi = lm.Psi.from_toml(f'field = 256\nM = {M}\nA = {A}\npsi = ["3*x1^3 - x1", "0"]')
    assert 'modulus = "conway"' in psi.check()["modulus_note"]
    assert lm.analyze(psi)["modulus_note"] == psi.check()["modulus_note"]


def test_no_verdict_is_told_from_bad_input_and_keeps_what_is_known() -> None:
    # Ψ is a permutation by its form. For Ψ + I, h is a Feistel network on 2^32 points.
    network, last = [], "x4"
    for i in range(1, 5):
        network.append(last := f"(x{i} + {last}^3)")
    one, zero = np.eye(4, dtype=int), np.zeros((4, 4), int)
    swap, a = np.block([[zero, one], [one, zero]]), np.block([one, zero])
    psi = lm.Psi(256, swap, a, ["0"] * 4 + network, modulus=0x11B)
    attempts: list[Callable[[], object]] = [
        psi.check,
        lambda: lm.Cipher(bytes(16), psi=psi),
        lambda: lm.cnf(psi, 2, 30),
    ]
    for attempt in attempts:
        with pytest.raises(ValueError, match=r"limit of 2\^24.*; Ψ is a permutation") as caught:
            attempt()
        error = pickle.loads(pickle.dumps(caught.value))
        assert isinstance(error, lm.NoVerdictError)
        assert (error.report["permutation"], error.report["complete"]) == (True, None)


def test_galois_is_not_needed() -> None:
    script = f"""
import sys
sys.modules["galois"] = None
import lai_massey as lm
assert lm.Psi(5, {M}, {A}, lambda y: [0, y * y % 5])([2, 0]) == [4, 3]
"""
    subprocess.run([sys.executable, "-c", script], check=True)
