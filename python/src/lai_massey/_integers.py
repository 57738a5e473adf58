"""Checks an integer option before Rust sees it."""

import operator
from typing import Any


def unsigned(name: str, value: Any, bits: int = 32) -> int:
    """Return `value` if it fits Rust's type. The library then checks the option's own range."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}") from None
    if number < 0:
        raise ValueError(f"{name} is {number}, which is negative")
    if number >> bits:
        raise ValueError(f"{name} is too large: it has {number.bit_length()} bits")
    return number
