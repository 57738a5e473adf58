"""The module's one exception of its own."""

import json
from typing import Any


class NoVerdictError(ValueError):
    """The map is well formed, but too large to decide, and samples showed no collision.

    It may or may not be complete. A search can catch this and go on, without hiding bad input.
    """

    # Rust raises it with a message and the report's text. It has no `__init__`, as no Python code
    # may run under a Rust frame: see `_tables.from_function`.
    __module__ = "lai_massey"

    @property
    def report(self) -> dict[str, Any]:
        """What is known, with the keys of `Psi.check`. An open question has None for its answer."""
        return dict(json.loads(self.args[1]))

    def __str__(self) -> str:
        return str(self.args[0]) if self.args else ""
