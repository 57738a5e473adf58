"""`Psi`: one of the paper's maps."""

from __future__ import annotations

import dataclasses
import functools
import json
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native, _tables, _toml
from ._field import Field, shape
from ._integers import unsigned

# A `galois` array is a NumPy array too. Sage's vectors and matrices are untyped.
Elements: TypeAlias = Sequence[Any] | NDArray[Any]


class Psi:
    """The map Ψ(X) = M(X + ψ(AX)) on GF(q)^n. It need not be a permutation: `check` tells.

    An element is one of the same field from `galois` or SageMath, or the integer whose base-p
    digits are its coefficients. Matrices act on column vectors.

    >>> psi = Psi(5, [[2, 0], [0, 2]], [[1, 0]], lambda y: [0, y * y % 5])
    >>> psi([2, 0])
    [4, 3]
    >>> psi.invert([[4, 3], [0, 2]])
    [[2, 0], [0, 1]]

    Args:
        field: A `galois` class, a Sage field, or an order up to 65536.
        M: An invertible n × n matrix, as an array, a Sage matrix or a list of rows.
        A: An m × n matrix of full rank, with 0 < m < n.
        psi: A function, n expressions in `x1` to `xm` as in a Ψ file, or a table of q^m rows.
            A function is called once at each point, and returns n elements. It gets one element
            if m = 1, and otherwise a vector: of `field`, or of integers if that is an order.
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
        field: Any,
        M: Elements,
        A: Elements,
        psi: Callable[[Any], Any] | Elements,
        *,
        modulus: int | str | None = None,
        maps: Mapping[str, Callable[[Any], Any] | Elements] | None = None,
        generator: str | None = None,
        B: Elements | None = None,
    ) -> None:
        parsed, modulus = Field.from_arguments(field, modulus)
        outer, inner = ("M", "psi") if B is None else ("T", "f")
        n, m = _length(outer, M), _length("A", A)
        outputs = n if B is None else _length("B", B)
        is_function = _tables.is_function(psi)
        count = outputs if is_function else _length(inner, psi)
        is_tabulated = is_function or _tables.is_table(psi)
        if not isinstance(generator, str | None):
            raise TypeError(f"generator must be a string, not {type(generator).__name__}")
        maps = {} if maps is None else maps
        if not isinstance(maps, Mapping) or not all(isinstance(name, str) for name in maps):
            raise TypeError("maps must be a dict from names to functions, formulas or lists")

        # ψ starts as zero, so that bad matrices are refused before any table is read or made.
        entries = {"modulus": modulus, "generator": generator, outer: M, "A": A, "B": B}
        head = f"field = {parsed.order}\n" + _toml.table(parsed, entries)
        zero = _toml.table(parsed, {inner: ["0"] * (n if B is None else max(n - m, 0))})
        frame = _native.Psi(head + zero, is_users_text=False, maps=[])
        with_strings = dataclasses.replace(parsed, parse=functools.cache(frame.parse_element))

        if is_tabulated:
            frame.require_room_for_table()
            text = head + zero
        else:
            _tables.require_count(inner, "expressions", outputs, count)
            text = head + _toml.table(parsed, {inner: psi})
        tables = _tables.from_maps(with_strings, maps)
        # The library fills each empty list from `tables`.
        text += "[maps]\n" + _toml.table(parsed, {**maps, **dict.fromkeys(tables, ())}, "the map ")
        table = None
        if is_function and callable(psi):
            table = _tables.from_function(parsed, psi, inner, m, outputs)
        elif is_tabulated:
            table = _tables.from_rows(with_strings, psi, inner, m, outputs)
        self._build(text, maps=tables, table=table, field=parsed.given)

    def _build(
        self,
        text: str,
        *,
        maps: Mapping[str, bytes] | None = None,
        table: bytes | None = None,
        field: Any = None,
        is_users_text: bool = False,
    ) -> None:
        """Make the map from a Ψ file, the tables of its named maps, and perhaps one of ψ."""
        native = _native.Psi(text, is_users_text, list((maps or {}).items()))
        self._native = native if table is None else native.with_table(table)
        self._field = Field(*native.field(), field)
        # A pickle holds this, so later versions must still take these keys.
        self._source = {"text": text, "maps": maps, "table": table, "field": field}

    @classmethod
    def default(cls, block_size: int = 16) -> Psi:
        """Return the cipher's own Ψ, modulo AES's 0x11b, for blocks of 8, 16 or 32 bytes."""
        size = unsigned("block_size", block_size)
        if size not in (8, 16, 32):
            raise ValueError(f"block_size is {block_size}, not 8, 16 or 32")
        psi = cls.__new__(cls)
        vars(psi).update(vars(_default(size)))
        return psi

    @classmethod
    def from_toml(cls, text: str) -> Psi:
        """Read the text of a Ψ file."""
        psi = cls.__new__(cls)
        psi._build(text, is_users_text=True)
        return psi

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
        """Return the text of a Ψ file that states the modulus. A function becomes tables.

        Raises:
            ValueError: If the file would be past its limit of 8 MiB. A pickle has no such limit.
        """
        return self._native.to_toml()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a Ψ file, replacing any file of that name."""
        Path(path).write_bytes(self.to_toml().encode())

    @property
    def field(self) -> Any:
        """The `galois` class or the Sage field that was given, or else the order."""
        return self.order if self._field.given is None else self._field.given

    @property
    def M(self) -> Any:
        """A copy of M or T: from `galois` or Sage if the field is, and else a NumPy array."""
        return self._field.as_given(self._native.matrices()[0])

    @property
    def A(self) -> Any:
        """A copy of A, of the same kind as `M`."""
        return self._field.as_given(self._native.matrices()[1])

    @property
    def B(self) -> Any:
        """A copy of B, or None unless the map has the form T(X + Bᵗf(AX))."""
        rows = self._native.matrices()[2]
        return None if rows is None else self._field.as_given(rows)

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
            NoVerdictError: If Ψ is too large to decide. It holds the part that is known.
        """
        report: dict[str, Any] = json.loads(self._native.check())
        return report

    def __call__(self, x: Elements) -> Any:
        """Return Ψ(X) for a vector of n elements, or for each vector along an array's last axis.

        The result is of the same kind as `x`. Each row of a Sage matrix is a vector.
        """
        return self._evaluate(x, invert=False)

    def invert(self, y: Elements) -> Any:
        """Return Ψ⁻¹(Y), for one vector or many as in a call.

        Raises:
            ValueError: If Ψ is not a permutation.
            NoVerdictError: If it is too large to decide.
        """
        return self._evaluate(y, invert=True)

    def _evaluate(self, values: Any, invert: bool) -> Any:
        # A row of bytes is a half block as it stands. Widening it would cost more than Ψ does.
        is_bytes = isinstance(values, np.ndarray) and values.dtype == np.uint8 and self.order == 256
        read = self._field.integers if is_bytes else self._field.elements
        points: Any = read(values, "the input")
        if points.shape[-1:] != (self.n,):
            raise ValueError(
                f"the input has the shape {points.shape}, but a vector has {self.n} elements"
            )
        compiled = self._native.compiles_for(points.size // self.n)
        if compiled and is_bytes:
            out = np.empty(points.shape, np.uint8)
            _native.evaluate_bytes(
                self._native, invert, points.reshape(-1, self.n), out.reshape(-1)
            )
            return self._field.like(values, out)
        wide = np.empty(points.shape, np.uint16)
        flat = np.require(points, np.uint16, ["C", "A"]).reshape(-1)
        _native.evaluate(self._native, invert, compiled, flat, wide.reshape(-1))
        return self._field.like(values, wide)

    def __eq__(self, other: object) -> bool:
        return self._native == other._native if isinstance(other, Psi) else NotImplemented

    def __hash__(self) -> int:
        return hash((self._field, self.m, *self([1] * self.n)))

    def __getstate__(self) -> dict[str, Any]:
        return self._source

    def __setstate__(self, source: dict[str, Any]) -> None:
        self._build(**source)

    # It never changes, so a copy need not build the tables again.
    def __copy__(self) -> Psi:
        return self

    def __deepcopy__(self, memo: object) -> Psi:
        return self

    def __repr__(self) -> str:
        return f"<Psi over {self._field}, n={self.n}, m={self.m}>"


def require_psi(psi: object) -> _native.Psi:
    if not isinstance(psi, Psi):
        raise TypeError(f"psi must be a Psi, not {type(psi).__name__}; Psi.load reads a file")
    return psi._native


def or_default(psi: object) -> _native.Psi:
    return require_psi(_default(16) if psi is None else psi)


@functools.cache
def _default(block_size: int) -> Psi:
    """Return one shared map, so that its tables are built once."""
    return Psi.from_toml(_native.default_toml(block_size // 2))


def _length(name: str, value: Any) -> int:
    if not shape(value):
        raise TypeError(f"{name} must be a list or an array, not {type(value).__name__}")
    return shape(value)[0]
