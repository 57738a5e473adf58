"""Tables up to the limits and past them, and pickles."""

import copy
import pickle
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from support import field

import lai_massey as lm

M, A = [[2, 0], [0, 2]], [[1, 0]]
PICKLES = Path(__file__).parent / "pickles"


def with_identity(order: int, m: int, psi: Any, n: int | None = None, **more: Any) -> lm.Psi:
    one = np.eye(n or m + 1, dtype=int)
    return lm.Psi(order, one, one[:m], psi, modulus="conway", **more)


def copies(psi: lm.Psi) -> list[lm.Psi]:
    return [copy.copy(psi), copy.deepcopy(psi), pickle.loads(pickle.dumps(psi))]


@pytest.mark.parametrize("form", ["table", "named map"])
def test_a_table_that_no_file_could_hold_is_built_copied_and_pickled(form: str) -> None:
    rng = np.random.default_rng(1)
    values = rng.integers(0, 128, 1 << 21, np.uint8)
    points: Any = rng.integers(0, 128, (100, 4))
    expected = points.copy()
    expected[:, 3] ^= values[points[:, :3] @ [1, 128, 128**2]]
    if form == "table":
        psi = with_identity(128, 3, values[:, None], B=[[0, 0, 0, 1]])
    else:
        psi = with_identity(128, 3, [0, 0, 0, "t(x1, x2, x3)"], maps={"t": values})
    values[:] = 0
    with pytest.raises(ValueError, match="past the limit of 8 MiB"):
        psi.to_toml()
    for same in copies(psi):
        assert same == psi
        assert np.array_equal(same(points), expected)


def test_a_table_is_in_the_order_of_a_functions_points_however_it_is_given() -> None:
    rows = [[0, y1, y1 * y1 * y2 % 3] for y2 in range(3) for y1 in range(3)]
    text = [[f"{value}*a^0" for value in row] for row in rows]
    tables: list[Any] = [rows, list(np.array(rows)), np.asfortranarray(rows, ">u2"), field(3)(rows)]
    tables += [text, np.array(text), lambda y: rows[y[0] + 3 * y[1]]]
    written = with_identity(3, 2, [0, "x1", "x1^2 * x2"])
    assert all(with_identity(3, 2, table, generator="a") == written for table in tables)


def endless(*shape: int) -> Any:
    """An array that takes no memory. Its entries are in no field, so reading one is an error."""
    return np.broadcast_to(-1, shape)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"m": 25, "psi": endless(1 << 25, 26)}, r"2\^25 points, past the limit of 2\^24"),
        ({"m": 24, "psi": endless(1 << 24, 25)}, r"past the limit of 2\^27 elements"),
        ({"m": 24, "psi": lambda y: pytest.fail("called")}, r"past the limit of 2\^27 elements"),
        ({"psi": endless(1 << 24, 2)}, "wrong number of rows: 16777216, not 2"),
        ({"psi": endless(2, 1 << 24)}, "row 1 of psi has the wrong number of elements"),
        ({"psi": endless(1 << 24)}, "wrong number of expressions: 16777216, not 2"),
        ({"maps": {"t": endless(1 << 25)}}, r"33554432 points, past the limit of 2\^24"),
        ({"maps": dict.fromkeys("abcdefghi", endless(1 << 24))}, r"limit of 2\^27 elements"),
        ({"B": endless(1, 1 << 24)}, "the dimension 16777216 is past the limit of 256"),
        ({"psi": [[0, 0], [0]]}, "row 2 of psi has the wrong number of elements: 1, not 2"),
        ({"psi": [[0, 0], 0]}, "row 2 of psi must be a list"),
        ({"psi": [[0, 0], [0, 2]]}, r"psi has 2, which is not in GF\(2\)"),
        ({"psi": [[0, 0], [0, "b"]]}, "psi has 'b': "),
        ({"psi": np.zeros((2, 2, 2), int)}, "more than two dimensions"),
        ({"maps": {"t": [[0, 1], [1, 0]]}}, "the map t must be one list of elements"),
    ],
)
def test_a_bad_table_is_refused_before_it_is_read(arguments: dict[str, Any], message: str) -> None:
    with pytest.raises(ValueError, match=message):
        with_identity(**{"order": 2, "m": 1, "psi": [0, 0], **arguments})


def test_a_pickle_keeps_the_note_on_the_modulus() -> None:
    psi = lm.Psi.from_toml(f'field = 256\nM = {M}\nA = {A}\npsi = ["3*x1^3 - x1", "0"]')
    assert psi.check()["modulus_note"]
    assert all(same.check() == psi.check() for same in copies(psi))


def test_a_psi_gives_back_its_field_and_matrices_also_from_a_pickle() -> None:
    gf = field(9, 10)
    for psi in copies(lm.Psi(gf, M, A, lambda y: y**2, B=[[0, 1]])):
        assert psi.field is type(psi.M) is type(psi.A) is type(psi.B) is gf
        assert (psi.M.tolist(), psi.A.tolist(), psi.B.tolist()) == (M, A, [[0, 1]])
    plain = lm.Psi(5, M, A, [0, 0])
    plain.M[0, 0] = 3
    assert (plain.field, plain.M.tolist(), plain.A.tolist(), plain.B) == (5, M, A, None)


def test_the_pickles_of_a_release_load() -> None:
    expected = {
        "0.1.1-default": lm.Psi.default(8),
        "0.1.1-function": lm.Psi(9, M, A, lambda y: [0, y * y % 9], modulus="conway"),
        "0.1.1-extension": lm.Psi(5, M, A, ["x1^3"], B=[[0, 1]]),
    }
    assert {path.stem: pickle.loads(path.read_bytes()) for path in PICKLES.iterdir()} == expected
