"""`Psi`: one of the paper's maps."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native, _toml
from ._field import Field, galois_field_in, is_galois_field, is_list
from ._integers import unsigned

# A `galois` array is a NumPy array too.
Elements: TypeAlias = Sequence[Any] | NDArray[Any]


class Psi:
    """The map Ψ(X) = M(X + ψ(AX)) on GF(q)^n. It need not be a permutation: `check` tells.

    An element is a `galois` element of the same field, or the integer whose base-p digits are its
    coefficients. Matrices act on column vectors.

    >>> psi = Psi(5, [[2, 0], [0, 2]], [[1, 0]], lambda y: [0, y * y % 5])
    >>> psi([2, 0])
    [4, 3]
    >>> psi.invert([[4, 3], [0, 2]])
    [[2, 0], [0, 1]]

    Args:
        field: A `galois` class, or an order up to 65536.
        M: An invertible n × n matrix, as an array or a list of rows.
        A: An m × n matrix of full rank, with 0 < m < n.
        psi: A function, n expressions in `x1` to `xm` as in a Ψ file, or a table of q^m rows.
            A function is called once at each point, and returns n elements. It gets one element
            if m = 1, and otherwise a vector: from `galois` if the field is, or else of integers.
        modulus: With an order that is not prime: "conway", a polynomial such as "x^2 + x + 1",
            or its integer.
        maps: Named maps that the expressions may call. Each is a function of one element, a
            formula in `x`, or a list of values.
        generator: A name for the class of x, for expressions and for entries that are strings.
        B: An (n − m) × n matrix, for the form T(X + Bᵗf(AX)). Then `M` is T, and `psi` is f, with
            n − m components.

    Raises:
        TypeError: If an argument is of the wrong kind.
        ValueError: If the parts do not fit each other or the field, or are past a limit.
    """

    __module__ = "lai_massey"

    def __init__(
        self,
        field: type | int | str,
        M: Elements,
        A: Elements,
        psi: Callable[[Any], Any] | Elements,
        *,
        modulus: int | str | None = None,
        maps: Mapping[str, Callable[[Any], Any] | Elements] | None = None,
        generator: str | None = None,
        B: Elements | None = None,
    ) -> None:
        self._field, modulus = Field.from_arguments(field, modulus)
        galois_class = field if is_galois_field(field) else None
        outer, inner = ("M", "psi") if B is None else ("T", "f")
        outputs = _length(outer, M) if B is None else _length("B", B)
        # A function starts as zero, so that bad matrices are refused before it is ever called.
        lists = {outer: M, "A": A, inner: ["0"] * outputs if callable(psi) else psi}
        for name, value in lists.items():
            _length(name, value)
        if not isinstance(generator, str | None):
            raise TypeError(f"generator must be a string, not {type(generator).__name__}")

        entries = {"modulus": modulus, "generator": generator, "B": B, **lists}
        text = f"field = {self._field.order}\n" + _toml.table(self._field, entries)
        if maps is not None:
            tables = _tabulate_maps(maps, self._field, galois_class)
            text += "[maps]\n" + _toml.table(self._field, tables, "the map ")
        self._native = _native.Psi(text, is_users_text=False)
        if callable(psi):
            on_lists = _on_lists(psi, inner, outputs, self._field, galois_class)
            self._native = self._native.with_function(on_lists)

    @classmethod
    def _wrap(cls, native: _native.Psi) -> Psi:
        psi = cls.__new__(cls)
        psi._native, psi._field = native, Field(*native.field())
        return psi

    @classmethod
    def default(cls, block_size: int = 16) -> Psi:
        """Return the cipher's own Ψ, modulo AES's 0x11b, for blocks of 8, 16 or 32 bytes."""
        if unsigned("block_size", block_size) not in (8, 16, 32):
            raise ValueError(f"block_size is {block_size}, not 8, 16 or 32")
        return cls._wrap(_native.Psi.default(block_size // 2))

    @classmethod
    def from_toml(cls, text: str) -> Psi:
        """Read the text of a Ψ file."""
        return cls._wrap(_native.Psi(text, is_users_text=True))

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Psi:
        """Read a Ψ file, in UTF-8 or UTF-16."""
        with Path(path).open("rb") as file:
            # Enough to pass the library's limit in any encoding, even from an endless file.
            data = file.read(5 * _native.MAX_FILE_BYTES)
        try:
            # JSON's rule suits any text that starts in ASCII or with a byte-order mark.
            return cls.from_toml(data.decode(json.detect_encoding(data), errors="replace"))
        except ValueError as error:
            raise ValueError(f"{path}: {error}") from None

    def to_toml(self) -> str:
        """Return the text of a Ψ file that states the modulus. A function becomes tables."""
        return self._native.to_toml()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a Ψ file, replacing any file of that name."""
        Path(path).write_bytes(self.to_toml().encode())

    @property
    def order(self) -> int:
        """The order q of the field."""
        return self._field.order

    @property
    def modulus(self) -> int:
        """The field's modulus, as the integer whose base-p digits are its coefficients."""
        return self._field.modulus

    @property
    def n(self) -> int:
        """The length of X."""
        return self._native.sizes()[0]

    @property
    def m(self) -> int:
        """The length of AX."""
        return self._native.sizes()[1]

    def check(self) -> dict[str, Any]:
        """Return the report of `lai-massey psi check --json`.

        "permutation", "complete" and "orthomorphism" are the verdicts. "reasons" has the theorem
        behind each and, for a "no", two inputs that collide.

        Raises:
            ValueError: If the search is past a limit.
        """
        report: dict[str, Any] = json.loads(self._native.check())
        return report

    def __call__(self, x: Elements) -> Any:
        """Return Ψ(X) for a vector of n elements, or for each vector along an array's last axis.

        The result is of the same kind as `x`: a `galois` array, a NumPy array or a list.
        """
        return self._evaluate(x, invert=False)

    def invert(self, y: Elements) -> Any:
        """Return Ψ⁻¹(Y), for one vector or many as in a call.

        Raises:
            ValueError: If Ψ is not a permutation.
        """
        return self._evaluate(y, invert=True)

    def _evaluate(self, values: Any, invert: bool) -> Any:
        points = self._field.elements(values, "the input")
        if points.shape[-1:] != (self.n,):
            raise ValueError(
                f"the input has the shape {points.shape}, but a vector has {self.n} elements"
            )
        out = np.empty(points.shape, np.uint16)
        aligned = np.require(points, requirements="A")
        self._native.evaluate(invert, aligned.reshape(-1), out.reshape(-1))
        if galois_class := galois_field_in(values):
            return galois_class(out)
        if not isinstance(values, np.ndarray):
            return out.tolist()
        fits = values.dtype.kind in "iu" and np.iinfo(values.dtype).max >= self.order - 1
        return out.astype(values.dtype if fits else np.int64)

    def __eq__(self, other: object) -> bool:
        return self._native == other._native if isinstance(other, Psi) else NotImplemented

    def __hash__(self) -> int:
        return hash((self._field, self.m, *self([1] * self.n)))

    def __reduce__(self) -> tuple[Callable[[str], Psi], tuple[str]]:
        return type(self).from_toml, (self.to_toml(),)

    def __repr__(self) -> str:
        return f"<Psi over {self._field}, n={self.n}, m={self.m}>"


def require_psi(psi: object) -> _native.Psi:
    if not isinstance(psi, Psi):
        raise TypeError(f"psi must be a Psi, not {type(psi).__name__}; Psi.load reads a file")
    return psi._native


def _length(name: str, value: Any) -> int:
    if not (is_list(value) or (isinstance(value, np.ndarray) and value.ndim > 0)):
        raise TypeError(f"{name} must be a list or an array, not {type(value).__name__}")
    return len(value)


def _on_lists(
    function: Callable[[Any], Any], name: str, outputs: int, field: Field, galois_class: Any
) -> Callable[[list[int]], list[int]]:
    """Wrap the user's ψ as a function on lists of integers."""

    def call(y: list[int]) -> list[int]:
        point = y[0] if len(y) == 1 else np.array(y)
        place = f"the value of {name} at {y}"
        value = field.elements(function(galois_class(point) if galois_class else point), place)
        if value.shape != (outputs,) and (value.shape, outputs) != ((), 1):
            raise ValueError(f"{place} has the shape {value.shape}, not {outputs} elements")
        return list(value.reshape(-1).tolist())

    return call


def _tabulate_maps(maps: Mapping[str, Any], field: Field, galois_class: Any) -> dict[str, Any]:
    """Replace each function among the named maps with its values."""
    if not isinstance(maps, Mapping) or not all(isinstance(name, str) for name in maps):
        raise TypeError("maps must be a dict from names to functions, formulas or lists")
    element = galois_class or int
    return {
        name: [given(element(x)) for x in range(field.order)] if callable(given) else given
        for name, given in maps.items()
    }
