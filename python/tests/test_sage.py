"""SageMath's own objects. `checks/run sage` installs Sage and runs this file alone."""

import itertools
import pickle
import re
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest
from sage.all__sagemath_modules import GF, QQ, ZZ, Zmod, identity_matrix, matrix, vector

import lai_massey as lm

F9 = GF(9, "a")
FIELDS = {
    "2": GF(2),
    "5": GF(5),
    "integers modulo 5": Zmod(5),
    "9": F9,
    "9, not Conway's": GF(9, "i", modulus=[1, 0, 1]),
    "9, by logarithms": GF(9, "a", repr="log"),
    "8, in PARI": GF(8, "a", modulus=[1, 0, 1, 1], impl="pari_ffelt"),
}
A = [[1, 0]]


def is_injective(images: list[Any]) -> bool:
    return len(set(map(tuple, images))) == len(images)


@pytest.mark.parametrize("name", FIELDS)
def test_values_and_verdicts_are_those_that_sage_computes(name: str) -> None:
    F, verdicts = FIELDS[name], set()
    points = [vector(F, x) for x in itertools.product(F, repeat=2)]
    outer, a = matrix(F, [[0, 1], [1, F.gen()]]), matrix(F, A)
    for c, e in itertools.product(F, [1, 2, 3]):

        def function(y: Any, c: Any = c, e: int = e) -> Any:
            assert y.parent() is F
            return vector(F, [c * y**e, 0])

        psi = lm.Psi(F, outer, a, function)
        images = [outer * (x + function(x[0])) for x in points]
        assert psi(points) == images
        shifted = [image + x for image, x in zip(images, points, strict=True)]
        verdicts.add(complete := is_injective(images) and is_injective(shifted))
        assert psi.check()["complete"] == complete
    assert verdicts == {False, True}


def test_every_way_to_give_a_psi_gives_the_same_map() -> None:
    F = GF(256, "a", modulus=[1, 1, 0, 1, 1, 0, 0, 0, 1])
    a, x = F.gen(), F["x"].gen()
    outer, f = a * identity_matrix(2), a * x**7 + 1
    values = [f(F.from_integer(y)) for y in range(256)]
    same = [
        lm.Psi(256, [[2, 0], [0, 2]], A, ["2*x1^7 + 1", 0], modulus=0x11B),
        lm.Psi(F, outer, matrix(A), lambda y: (f(y), ZZ(0))),
        lm.Psi(F, outer.sparse_matrix(), matrix(GF(2), A), lambda y: [f(y).to_integer(), 0]),
        lm.Psi(F, outer.rows(), [vector(F, A[0])], ["f(x1)", F(0)], maps={"f": f}),
        lm.Psi(F, [[a, 0], [0, a]], A, ["f(x1)", "0"], maps={"f": vector(values)}),
        lm.Psi(F, outer, A, matrix([[value, 0] for value in values])),
        lm.Psi(ZZ(256), outer, A, [vector([value, 0]) for value in values], modulus=ZZ(0x11B)),
    ]
    assert len(set(same)) == 1


def test_a_function_of_two_variables_gets_a_vector_and_may_give_a_trace() -> None:
    def function(y: Any) -> list[Any]:
        assert y.parent() is F9**2
        return [0, 0, (y[0] * y[1] ** 2).trace()]

    one = identity_matrix(F9, 3)
    written = lm.Psi(F9, one, one[:2], [0, 0, "Tr(x1 * x2^2)"])
    assert lm.Psi(F9, one, one[:2], function) == written


def test_results_are_of_the_inputs_kind() -> None:
    a = F9.gen()
    psi = lm.Psi(F9, a * identity_matrix(2), A, lambda y: [0, y**2])
    x, y = [a, F9(1)], [a**2, a + a**3]
    kinds: list[Callable[[list[Any]], Any]] = [list, vector, lambda row: matrix([row, row])]
    for kind in kinds:
        image = psi(kind(x))
        assert (type(image), image, psi.invert(image)) == (type(kind(y)), kind(y), kind(x))
    assert psi(vector(GF(3), [1, 0])) == vector([a, a])
    assert psi(vector([1, 0])) == psi([1, 0]) == [3, 3]
    assert psi(matrix(F9, 0, 2)) == matrix(F9, 0, 2)


def test_a_psi_gives_back_its_field_and_matrices_also_from_a_pickle() -> None:
    outer, a, b = matrix(F9, [[F9.gen(), 1], [0, 2]]), matrix(F9, A), matrix(F9, [[0, 1]])
    psi = lm.Psi(F9, outer, a, lambda y: y**2, B=b)
    for same in [psi, pickle.loads(pickle.dumps(psi))]:
        assert same.field is F9
        assert (outer, a, b) == (same.M, same.A, same.B)
        assert same.M.parent() is outer.parent()


@pytest.mark.parametrize("other", [FIELDS["9, not Conway's"], GF(81, "b"), GF(5)], ids=str)
def test_no_element_is_read_in_another_field(other: Any) -> None:
    one = identity_matrix(2)
    psi = lm.Psi(F9, one, A, [0, 0])
    attempts: list[Callable[[], object]] = [
        lambda: lm.Psi(F9, identity_matrix(other, 2), A, [0, 0]),
        lambda: lm.Psi(9, one, [[other(1), 0]], [0, 0], modulus="conway"),
        lambda: lm.Psi(F9, one, A, lambda y: [y, other(1)]),
        lambda: lm.Psi(F9, one, A, [0, "f(x1)"], maps={"f": lambda y: other(1)}),
        lambda: psi(vector(other, [1, 0])),
    ]
    for attempt in attempts:
        with pytest.raises(ValueError, match=r"different field.*not GF\(9\) modulo x\^2"):
            attempt()


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"field": Zmod(9)}, TypeError, "field must be a finite field"),
        ({"field": QQ}, TypeError, "field must be a finite field"),
        ({"field": GF(2**17, "a")}, ValueError, "past the limit"),
        ({"modulus": "conway"}, TypeError, "its own modulus"),
        ({"M": identity_matrix(Zmod(9), 2)}, TypeError, "not of Ring of integers modulo 9"),
        ({"M": identity_matrix(QQ, 2)}, TypeError, "not of Rational Field"),
        ({"M": 4 * identity_matrix(2)}, ValueError, "has 4, which Sage would reduce modulo 3"),
        ({"psi": [0, F9["x"].gen()]}, TypeError, "not of Univariate Polynomial Ring"),
        ({"field": 9, "modulus": "conway"}, TypeError, "give the Sage field in place of its order"),
    ],
)
def test_bad_arguments(arguments: dict[str, Any], error: type[Exception], message: str) -> None:
    good = {"field": F9, "M": identity_matrix(2), "A": A, "psi": lambda y: [0, F9.gen() * y]}
    with pytest.raises(error, match=message):
        lm.Psi(**{**good, **arguments})


def test_the_manual() -> None:
    manual = (Path(__file__).parents[2] / "docs" / "python.md").read_text("utf-8")
    (code,) = re.findall(r"```sage\n(.*?)```", manual, re.DOTALL)
    # Sage's own preparser is in another large package.
    code = code.replace("F.<a> = GF(9)", "F = GF(9, 'a'); a = F.gen()").replace("^", "**")
    names: dict[str, Any] = {"lm": lm}
    exec("from sage.all__sagemath_modules import *\n" + code, names)
    a = F9.gen()
    assert names["psi"](vector([a, 1])) == vector([a**2, a * (1 + (a**3).trace())])


def test_the_module_does_not_import_sage() -> None:
    script = """
import sys, lai_massey as lm
lm.Psi(5, [[2, 0], [0, 2]], [[1, 0]], lambda y: [0, y])([1, 2])
assert "sage" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)
