"""Reads bytes from a NumPy array or from any other buffer, without a copy."""

import math
import mmap
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

# Any buffer of bytes works, but typing has no name for that before Python 3.12.
Bytes: TypeAlias = bytes | bytearray | memoryview | mmap.mmap
Array: TypeAlias = NDArray[np.uint8]


def shape(data: Any, name: str) -> tuple[int, ...]:
    """Check that `data` holds bytes, and return its shape.

    It keeps no view. One that a traceback held would stop an `mmap` from closing.
    """
    if isinstance(data, np.ndarray):
        if data.dtype != np.uint8:
            raise TypeError(f"{name} must have the dtype uint8, not {data.dtype}")
        return tuple(data.shape)
    try:
        view = memoryview(data)
    except TypeError:
        raise TypeError(
            f"{name} must be bytes or a uint8 array, not {type(data).__name__}"
        ) from None
    with view:
        if view.format.lstrip("@=<>!") not in ("B", "b", "c"):
            raise TypeError(f"{name} must have the dtype uint8, not {np.asarray(view).dtype}")
        return view.shape or ()


def as_array(data: Any) -> Array:
    """Return a view of what `shape` has passed."""
    return np.asarray(data if isinstance(data, np.ndarray) else memoryview(data)).view(np.uint8)


def one_key(data: Any, name: str) -> bytes:
    lengths = shape(data, name)
    if sum(length > 1 for length in lengths) > 1:
        raise ValueError(f"{name} has the shape {lengths}, but a key is one row of bytes")
    return as_array(data).tobytes()


def rows(data: Any, size: int, name: str) -> Array:
    """Return an array with `size` bytes in each row, and whatever strides avoid a copy."""
    lengths = shape(data, name)
    if isinstance(data, np.ndarray) and lengths[-1:] != (size,):
        raise ValueError(f"{name} has the shape {lengths}, not (n, {size}) or ({size},)")
    if math.prod(lengths) % size:
        raise ValueError(f"{name} has {math.prod(lengths)} bytes, not a multiple of {size}")
    return as_array(data).reshape(-1, size)


def require_room(out: Any, blocks: Any) -> None:
    """Check that the result for `blocks` fits `out` exactly."""
    found, expected = shape(out, "out"), shape(blocks, "blocks")
    if isinstance(out, np.ndarray) and isinstance(blocks, np.ndarray) and found != expected:
        raise ValueError(f"out has the shape {found}, not {expected}")
    if math.prod(found) != math.prod(expected):
        raise ValueError(f"out has {math.prod(found)} bytes, not {math.prod(expected)}")
    if not as_array(out).flags.writeable:
        raise ValueError("out is read-only")
