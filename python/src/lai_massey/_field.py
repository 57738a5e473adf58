"""Fields, and the reading of their elements. `galois` is recognised without being imported."""

from __future__ import annotations

import dataclasses
import numbers
import sys
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native

# NumPy 1 allows no more axes. It also ends the walk through a list that contains itself.
MAX_NESTING = 32


def is_galois_field(candidate: object) -> bool:
    galois = sys.modules.get("galois")
    if galois is None or not isinstance(candidate, type):
        return False
    return issubclass(candidate, galois.FieldArray) and candidate is not galois.FieldArray


def is_list(value: object) -> bool:
    return isinstance(value, Sequence) and not isinstance(value, str)


def galois_field_in(values: Any) -> Any:
    """Return the `galois` class of the first element that has one, or None."""
    if is_list(values):
        return next(filter(None, map(galois_field_in, values)), None)
    return type(values) if is_galois_field(type(values)) else None


@dataclasses.dataclass(frozen=True)
class Field:
    """GF(order) with its modulus. An element is the integer whose digits are its coefficients."""

    order: int
    degree: int
    modulus: int
    polynomial: str

    @staticmethod
    def from_arguments(field: Any, modulus: Any) -> tuple[Field, str | None]:
        """Return the field that the arguments of `Psi` name, and the modulus for its Ψ file."""
        if is_galois_field(field):
            if modulus is not None:
                raise TypeError("a galois field brings its own modulus, so leave out modulus=")
            field, modulus = field.order, int(field.irreducible_poly)
        elif not isinstance(field, numbers.Integral | str):
            raise TypeError(f"field must be a galois class or an order, not {type(field).__name__}")
        if not isinstance(modulus, numbers.Integral | str | None):
            raise TypeError(
                f"modulus must be an integer or a string, not {type(modulus).__name__}; "
                "give a polynomial as str(polynomial)"
            )
        text = None if modulus is None else str(modulus)
        parsed = Field(*_native.parse_field(str(field), text))
        if text is None and parsed.degree > 1:
            raise ValueError(
                f'GF({parsed.order}) needs a modulus: modulus="conway" is that of galois and '
                f'SageMath, and modulus="{parsed.polynomial}" is the default of a Ψ file'
            )
        return parsed, text

    def __str__(self) -> str:
        modulo = f" modulo {self.polynomial}" if self.degree > 1 else ""
        return f"GF({self.order}){modulo}"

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
            self.require_same(type(values), place)
            values = np.asarray(values)
            if values.dtype.kind == "O":
                return self.integers(values.tolist(), place, depth + 1)
            if values.size == 0:
                return values
            if values.dtype.kind not in "iub":
                raise TypeError(f"{place} must hold integers, not {values.dtype}")
            self.require_element(int(values.min()), place)
            self.require_element(int(values.max()), place)
            return values
        if isinstance(values, numbers.Integral | np.bool_):
            return self.require_element(int(values), place)
        if is_list(values) and depth < MAX_NESTING:
            return [self.integers(value, place, depth + 1) for value in values]
        raise TypeError(
            f"{place} must hold integers or galois elements, not {type(values).__name__}"
        )

    def require_element(self, value: int, place: str) -> int:
        if not 0 <= value < self.order:
            raise ValueError(
                f"{place} has {value}, which is not in GF({self.order}): "
                f"elements are from 0 to {self.order - 1}"
            )
        return value

    def require_same(self, kind: Any, place: str) -> None:
        """Refuse an array from `galois` whose integers would mean other elements here."""
        if not is_galois_field(kind):
            return
        if kind.order != self.order:
            raise ValueError(f"{place} is over a different field: GF({kind.order}), not {self}")
        if self.degree > 1 and int(kind.irreducible_poly) != self.modulus:
            raise ValueError(
                f"{place} is over a different field: "
                f"GF({kind.order}) modulo {kind.irreducible_poly}, not {self}"
            )
