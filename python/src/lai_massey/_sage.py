"""SageMath's fields, elements, vectors and matrices, recognised without importing it."""

import functools
import sys
from typing import Any


def _is_a(value: object, module: str, name: str) -> bool:
    # If the module is not loaded, nothing is of its classes.
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_field(value: Any) -> bool:
    if _is_a(value, "sage.rings.abc", "IntegerModRing"):
        return bool(value.is_field())
    return _is_a(value, "sage.rings.finite_rings.finite_field_base", "FiniteField")


def is_matrix(value: object) -> bool:
    return _is_a(value, "sage.structure.element", "Matrix")


def is_array(value: object) -> bool:
    """Return whether this is a vector or a matrix."""
    return is_matrix(value) or _is_a(value, "sage.structure.element", "Vector")


def ring_of(value: Any) -> Any:
    """Return the ring that an element, or each entry of an array, is in. None if not Sage's."""
    if not _is_a(value, "sage.structure.element", "Element"):
        return None
    return value.base_ring() if is_array(value) else value.parent()


def entries(array: Any) -> list[Any]:
    """Return a vector as a list, or a matrix as a list of them."""
    return [row.list() for row in array.rows()] if is_matrix(array) else list(array.list())


@functools.lru_cache(16)
def order_and_modulus(field: Any) -> tuple[int, int | None]:
    """Return the order and, unless that is prime, the integer of the modulus."""
    order, p = int(field.order()), int(field.characteristic())
    if order == p:
        return order, None
    return order, sum(int(c) * p**i for i, c in enumerate(field.modulus().list()))


def to_integer(element: Any) -> int:
    # Only the elements of a prime field may lack the method.
    return int(element.to_integer() if hasattr(element, "to_integer") else element)


def from_integers(field: Any, values: Any) -> Any:
    """Return an element for an integer, and nested lists of elements for nested lists."""
    if isinstance(values, list):
        return [from_integers(field, value) for value in values]
    # `field(values)` would reduce the integer modulo p.
    return field.from_integer(values) if order_and_modulus(field)[1] else field(values)


def array(field: Any, values: list[Any]) -> Any:
    """Return a vector for a list of integers, and a matrix for a list of rows."""
    shape = (len(values), len(values[0])) if isinstance(values[0], list) else len(values)
    return (field**shape)(from_integers(field, values))


def like(model: Any, field: Any, values: list[Any]) -> Any:
    """Return the integers as elements, in the lists, vectors or matrices that `model` has."""
    if is_array(model):
        return model.parent().change_ring(field)(from_integers(field, values))
    if isinstance(values[0], list):
        return [like(part, field, row) for part, row in zip(model, values, strict=True)]
    return from_integers(field, values)
