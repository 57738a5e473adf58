"""The tables of a Ψ. They reach the library as arrays, since a Ψ file could not hold them all."""

import array
import itertools
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from . import _native, _sage
from ._field import Field, fields_in, is_list, shape


def is_function(value: object) -> bool:
    # Sage's vectors and matrices can be called too.
    return callable(value) and not _sage.is_array(value)


def is_table(value: Any) -> bool:
    """Tell a list of rows from a list of expressions."""
    return shape(value)[0] > 0 and shape(value[0]) != ()


def require_count(place: str, unit: str, expected: int, found: int) -> None:
    if found != expected:
        raise ValueError(f"{place} has the wrong number of {unit}: {found}, not {expected}")


def from_rows(field: Field, rows: Any, name: str, inputs: int, outputs: int) -> bytes:
    """Return the table of ψ or f."""
    require_count("the table", "rows", field.order**inputs, shape(rows)[0])
    if len(shape(rows)) + is_list(rows) * len(shape(rows[0])) > 2:
        raise ValueError(f"{name} has more than two dimensions")
    for number, row in enumerate(rows if is_list(rows) else [rows[0]], 1):
        if not hasattr(row, "__len__"):
            raise ValueError(f"row {number} of {name} must be a list of elements")
        if len(row) != outputs:
            require_count(f"row {number} of {name}", "elements", outputs, len(row))
    return _packed(field, rows, name, dimensions=2)


def from_function(
    field: Field, function: Callable[[Any], Any], name: str, inputs: int, outputs: int
) -> bytes:
    """Return the table of ψ or f, from a call at each point.

    The loop is not in Rust: Python ends a daemon thread by unwinding its stack, and a Rust frame
    there would abort the process.
    """
    entries = array.array("H")
    for digits in itertools.product(range(field.order), repeat=inputs):
        y = list(reversed(digits))
        place = f"the value of {name} at {y}"
        value = field.elements(_call(field, function, y if inputs > 1 else y[0], place), place)
        if value.shape != (outputs,) and (value.shape, outputs) != ((), 1):
            raise ValueError(f"{place} has the shape {value.shape}, not {outputs} elements")
        entries.frombytes(value.tobytes())
    return _little_endian(entries)


def from_maps(field: Field, maps: Mapping[str, Any]) -> dict[str, bytes]:
    """Return the table of each named map that is not a formula."""
    lengths = {name: _map_length(field, name, given) for name, given in maps.items()}
    if sum(lengths.values()) > _native.MAX_TABLE_ELEMENTS:
        limit = _native.MAX_TABLE_ELEMENTS.bit_length() - 1
        raise ValueError(f"the function's tables are past the limit of 2^{limit} elements")
    tables = {}
    for name, given in maps.items():
        place = f"the map {name}"
        if is_function(given):
            given = [_call(field, given, x, place) for x in range(field.order)]
        if shape(given):
            tables[name] = _packed(field, given, place, dimensions=1)
    return tables


def _map_length(field: Field, name: str, given: Any) -> int:
    length = field.order if is_function(given) else max(shape(given), default=0)
    if shape(given) and is_table(given):
        raise ValueError(f"the map {name} must be one list of elements, not rows")
    if length > _native.MAX_GROUP_POINTS:
        limit = _native.MAX_GROUP_POINTS.bit_length() - 1
        raise ValueError(f"the map {name} has {length} points, past the limit of 2^{limit}")
    return length


def _call(field: Field, function: Callable[[Any], Any], point: Any, place: str) -> Any:
    value = function(field.as_given(point))
    if field.given is None and field.degree > 1 and any(map(_sage.is_field, fields_in(value))):
        raise TypeError(
            f"{place} is Sage's, but the function was given integers, which Sage reduces modulo "
            f"{field.characteristic}: give the Sage field in place of its order"
        )
    return value


def _packed(field: Field, values: Any, place: str, dimensions: int) -> bytes:
    elements = field.elements(values, place)
    if elements.ndim != dimensions:
        raise ValueError(f"{place} has {elements.ndim} dimensions, not {dimensions}")
    return _little_endian(elements)


def _little_endian(elements: Any) -> bytes:
    """Return two bytes for each element. They cannot change, and any machine can unpickle them."""
    return np.asarray(elements, "<u2").tobytes()
