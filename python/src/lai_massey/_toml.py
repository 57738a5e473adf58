"""Writes the arguments of `Psi` as a Ψ file, so that the library reads both in the same way."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _native, _sage
from ._field import Field, is_list, shape


def table(field: Field, entries: Mapping[str, Any], prefix: str = "") -> str:
    """Return a line for each entry that is not None. `prefix` starts its name in messages."""
    return "".join(
        f"{quoted(key)} = {literal(field, value, prefix + key)}\n"
        for key, value in entries.items()
        if value is not None
    )


def quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def literal(field: Field, value: Any, place: str, depth: int = 0) -> str:
    if isinstance(value, str):
        return quoted(value)
    if depth + len(shape(value)) > 2:
        raise ValueError(f"{place} has more than two dimensions")
    # The library would refuse it too, but only once all of it had been written.
    if (longest := max(shape(value), default=0)) > _native.MAX_DIMENSION:
        raise ValueError(f"the dimension {longest} is past the limit of {_native.MAX_DIMENSION}")
    if isinstance(value, np.ndarray) and value.dtype.kind in "OU":
        value = value.tolist()
    elif isinstance(value, np.ndarray) or _sage.is_array(value):
        value = field.elements(value, place).tolist()
    if is_list(value):
        return f"[{','.join(literal(field, item, place, depth + 1) for item in value)}]"
    # In hex, as a file with a generator refuses most decimal elements.
    return hex(field.integers(value, place))
