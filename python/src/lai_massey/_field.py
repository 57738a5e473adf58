"""Fields, and the reading of their elements. `galois` is recognised without being imported."""

from __future__ import annotations

import dataclasses
import itertools
import math
import numbers
import sys
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native, _sage

# NumPy 1 allows no more axes. It also ends the walk through a list that contains itself.
MAX_NESTING = 32


def is_galois_field(candidate: object) -> bool:
    galois = sys.modules.get("galois")
    if galois is None or not isinstance(candidate, type):
        return False
    return issubclass(candidate, galois.FieldArray) and candidate is not galois.FieldArray


def is_list(value: object) -> bool:
    return isinstance(value, Sequence) and not isinstance(value, str) and not _sage.is_array(value)


def shape(value: Any) -> tuple[int, ...]:
    """Return an array's shape, or a list's length, without reading an element."""
    if isinstance(value, np.ndarray):
        return tuple(value.shape)
    if _sage.is_matrix(value):
        return tuple(map(int, value.dimensions()))
    return (len(value),) if is_list(value) or _sage.is_array(value) else ()


def fields_in(values: Any) -> Iterator[Any]:
    """Yield the `galois` class or the Sage field of each part that has one."""
    if is_list(values):
        if not _holds_only_ints(values):
            for value in values:
                yield from fields_in(value)
    elif is_galois_field(type(values)):
        yield type(values)
    elif _sage.is_field(ring := _sage.ring_of(values)):
        yield ring


def _holds_only_ints(values: Sequence[Any]) -> bool:
    """Look at a list, or a list of rows, far faster than a walk in Python would."""
    kinds = set(map(type, values))
    if kinds <= {list, tuple}:
        kinds = set(map(type, itertools.chain.from_iterable(values)))
    return kinds <= {int}


@dataclasses.dataclass(frozen=True)
class Field:
    """GF(order) with its modulus. An element is the integer whose digits are its coefficients."""

    order: int
    degree: int
    modulus: int
    polynomial: str
    # The `galois` class or the Sage field that the user gave, if any.
    given: Any = dataclasses.field(default=None, compare=False)
    # Reads an entry that is a string, where strings are allowed.
    parse: Callable[[str], int] | None = dataclasses.field(default=None, compare=False)

    @staticmethod
    def from_arguments(field: Any, modulus: Any) -> tuple[Field, str | None]:
        """Return the field that the arguments of `Psi` name, and the modulus for its Ψ file."""
        if not isinstance(modulus, numbers.Integral | str | None):
            raise TypeError(
                f"modulus must be an integer or a string, not {type(modulus).__name__}; "
                "give a polynomial as str(polynomial)"
            )
        given = field if is_galois_field(field) or _sage.is_field(field) else None
        if given is not None:
            if modulus is not None:
                library = "galois" if is_galois_field(field) else "Sage"
                raise TypeError(f"a {library} field brings its own modulus, so leave out modulus=")
            field, modulus = _order_and_modulus(given)
        elif not isinstance(field, numbers.Integral | str):
            raise TypeError(
                "field must be a finite field of Sage, a galois class or an order, "
                f"not {type(field).__name__}"
            )
        text = None if modulus is None else str(modulus)
        parsed = Field(*_native.parse_field(str(field), text), given)
        if text is None and parsed.degree > 1:
            raise ValueError(
                f'GF({parsed.order}) needs a modulus: modulus="conway" is that of galois and '
                f'SageMath, and modulus="{parsed.polynomial}" is the default of a Ψ file'
            )
        return parsed, text

    def __str__(self) -> str:
        modulo = f" modulo {self.polynomial}" if self.degree > 1 else ""
        return f"GF({self.order}){modulo}"

    @property
    def characteristic(self) -> int:
        """The prime p."""
        return round(math.pow(self.order, 1 / self.degree))

    def as_given(self, values: Any) -> Any:
        """Return an integer, a list or a list of rows as an object of the user's library."""
        is_array = isinstance(values, list)
        if self.given is None:
            return np.array(values) if is_array else values
        if _sage.is_field(self.given):
            return (_sage.array if is_array else _sage.from_integers)(self.given, values)
        return self.given(values)

    def like(self, model: Any, values: NDArray[Any]) -> Any:
        """Return `values` as the same kind of object as `model`, which has their shape."""
        field = next(fields_in(model), None)
        if _sage.is_field(field):
            return _sage.like(model, self._whole_sage_field(model), values.tolist())
        if field is not None:
            return field(values)
        if not isinstance(model, np.ndarray):
            return values.tolist()
        fits = model.dtype.kind in "iu" and np.iinfo(model.dtype).max >= self.order - 1
        return values.astype(model.dtype if fits else np.int64, copy=False)

    def _whole_sage_field(self, model: Any) -> Any:
        """Return a field for the results: some of the input may be over the prime field."""
        for field in itertools.chain(fields_in(model), [self.given]):
            if _sage.is_field(field) and field.order() == self.order:
                return field
        raise ValueError(f"the input is over a different field: its prime field, not {self}")

    def elements(self, values: Any, place: str) -> NDArray[np.uint16]:
        """Return an element, an array or nested lists as an array. `place` is for messages."""
        integers = self.integers(values, place)
        try:
            return np.asarray(integers, np.uint16, order="C")
        except ValueError:
            raise ValueError(f"the rows of {place} have different lengths") from None

    def integers(self, values: Any, place: str, depth: int = 0) -> Any:
        """Check every element, and return plain integers and arrays, nested as they were."""
        if isinstance(values, np.ndarray):
            return self._array(values, place, depth)
        if isinstance(values, int | numbers.Integral | np.bool_):
            return self.require_element(int(values), place)
        if type(values) in (list, tuple) and values and _holds_only_ints(values):
            is_flat = isinstance(values[0], int)
            for value in set(values if is_flat else itertools.chain.from_iterable(values)):
                self.require_element(value, place)
            return values
        if is_list(values) and depth < MAX_NESTING:
            return [self.integers(value, place, depth + 1) for value in values]
        if isinstance(values, str) and self.parse:
            try:
                return self.parse(values)
            except ValueError as error:
                raise ValueError(f"{place} has {values!r:.40}: {error}") from None
        if (ring := _sage.ring_of(values)) is not None:
            return self._sage_object(values, ring, place)
        raise TypeError(
            f"{place} must hold integers or galois elements, not {type(values).__name__}"
        )

    def _array(self, array: NDArray[Any], place: str, depth: int) -> Any:
        if is_galois_field(type(array)):
            self._require_same(type(array), place)
        array = np.asarray(array)
        if array.dtype.kind == "O" or (array.dtype.kind == "U" and self.parse):
            return self.integers(array.tolist(), place, depth + 1)
        if array.size == 0:
            return array
        if array.dtype.kind not in "iub":
            raise TypeError(f"{place} must hold integers, not {array.dtype}")
        if array.dtype != np.uint8 or self.order < 256:
            self.require_element(int(array.min()), place)
            self.require_element(int(array.max()), place)
        return array

    def _sage_object(self, value: Any, ring: Any, place: str) -> Any:
        if _sage.is_field(ring):
            # Sage mixes the prime field in freely, as with a trace, and every modulus agrees on it.
            if _sage.order_and_modulus(ring)[0] != self.characteristic:
                self._require_same(ring, place)
            if not _sage.is_array(value):
                return _sage.to_integer(value)
            flat = list(map(_sage.to_integer, value.list()))
            return np.reshape(flat, value.dimensions()) if _sage.is_matrix(value) else flat
        if not (_sage.is_array(value) and isinstance(ring.zero(), numbers.Integral)):
            raise TypeError(f"{place} must hold integers or elements of {self}, not of {ring}")
        largest = max(value.list(), default=0)
        if self.degree > 1 and largest >= self.characteristic:
            raise ValueError(
                f"{place} is over the integers and has {largest}, which Sage would reduce modulo "
                f"{self.characteristic} and this module would read by its digits: "
                "give it over the field"
            )
        return self.integers(_sage.entries(value), place)

    def require_element(self, value: int, place: str) -> int:
        if not 0 <= value < self.order:
            raise ValueError(
                f"{place} has {value}, which is not in GF({self.order}): "
                f"elements are from 0 to {self.order - 1}"
            )
        return value

    def _require_same(self, field: Any, place: str) -> None:
        """Refuse a field of `galois` or Sage whose integers would mean other elements here."""
        if field is self.given:
            return
        order, modulus = _order_and_modulus(field)
        if order != self.order:
            raise ValueError(f"{place} is over a different field: GF({order}), not {self}")
        if self.degree > 1 and modulus != self.modulus:
            other = Field(*_native.parse_field(str(order), str(modulus)))
            raise ValueError(f"{place} is over a different field: {other}, not {self}")


def _order_and_modulus(field: Any) -> tuple[int, int | None]:
    if is_galois_field(field):
        return field.order, int(field.irreducible_poly)
    return _sage.order_and_modulus(field)
