"""`Cipher`: the block cipher under one key."""

from __future__ import annotations

from typing import Any, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._integers import unsigned
from ._psi import Psi, require_psi

Bytes: TypeAlias = bytes | bytearray | memoryview
Array: TypeAlias = NDArray[np.uint8]

STANDARD_ROUNDS = 16
# Shared, so that its tables are built once for all keys.
STANDARD_PSI = require_psi(Psi.default())


class Cipher:
    """The block cipher under one key, with any number of rounds and any complete Ψ.

    It is for study: each block is encrypted alone, with no mode, and Python cannot wipe the key.

    >>> cipher = Cipher(bytes(16), rounds=4)
    >>> blocks = np.zeros((1000, 16), np.uint8)
    >>> cipher.encrypt(blocks).shape, cipher.trace(blocks).shape
    ((1000, 16), (4, 1000, 16))

    Args:
        key: 16, 24 or 32 bytes, and at most two blocks.
        rounds: From 1 to 64. The key schedule depends on it, so this is not the first rounds of a
            longer cipher; `trace` gives those.
        psi: A complete permutation of 4, 8 or 16 bytes over GF(2^u), with u = 1, 2, 4, 8 or 16.
            A block is twice that size. By default, the cipher's own Ψ.
        vartime: Allow look-ups that leak the key through the cache, where they are faster.
            A Ψ with very large tables needs them.

    Raises:
        TypeError: If an argument is of the wrong kind.
        ValueError: If the key's length or the rounds are out of range, or Ψ makes no cipher.
    """

    __module__ = "lai_massey"

    def __init__(
        self,
        key: Bytes | Array,
        rounds: int = STANDARD_ROUNDS,
        psi: Psi | None = None,
        *,
        vartime: bool = False,
    ) -> None:
        key = _as_array(key, "the key").tobytes()
        self._rounds = unsigned("rounds", rounds)
        native_psi = STANDARD_PSI if psi is None else require_psi(psi)
        is_standard = self._rounds == STANDARD_ROUNDS and native_psi == STANDARD_PSI
        self._native = _native.Cipher(key, native_psi, self._rounds, vartime, is_standard)

    @property
    def rounds(self) -> int:
        """The number of rounds."""
        return self._rounds

    @property
    def block_size(self) -> int:
        """The bytes in a block: 8, 16 or 32. The first half is L, and the second R."""
        return self._native.block_len

    @overload
    def encrypt(self, blocks: Array) -> Array: ...
    @overload
    def encrypt(self, blocks: Bytes) -> bytes: ...
    def encrypt(self, blocks: Bytes | Array) -> bytes | Array:
        """Encrypt each block, without the GIL. The input is not changed.

        Args:
            blocks: Bytes that are whole blocks, or a uint8 array with any strides whose last axis
                is one block.

        Returns:
            New bytes, or a new array of the same shape.
        """
        return self._run(blocks, decrypt=False)

    @overload
    def decrypt(self, blocks: Array) -> Array: ...
    @overload
    def decrypt(self, blocks: Bytes) -> bytes: ...
    def decrypt(self, blocks: Bytes | Array) -> bytes | Array:
        """Decrypt each block. It takes and returns the same as `encrypt`."""
        return self._run(blocks, decrypt=True)

    @overload
    def trace(self, blocks: Array) -> Array: ...
    @overload
    def trace(self, blocks: Bytes) -> list[bytes]: ...
    def trace(self, blocks: Bytes | Array) -> list[bytes] | Array:
        """Return the state after each round, from that after round 1 to the ciphertext.

        Bytes give a list of bytes, and an array gives one of the shape (rounds, *blocks.shape).
        """
        rows = self._rows(blocks)
        states = np.empty((self.rounds, rows.size), np.uint8)
        self._native.trace(rows, states.reshape(-1))
        if isinstance(blocks, np.ndarray):
            return states.reshape(self.rounds, *blocks.shape)
        return [state.tobytes() for state in states]

    def round_keys(self) -> list[bytes]:
        """Return the key of each round, to compare an attack's result with. They reveal the key."""
        return self._native.round_keys()

    def _run(self, blocks: Bytes | Array, decrypt: bool) -> bytes | Array:
        rows = self._rows(blocks)
        if not isinstance(blocks, np.ndarray):
            return self._native.run_bytes(decrypt, rows)
        out = np.empty(blocks.shape, np.uint8)
        self._native.run_array(decrypt, rows, out.reshape(-1))
        return out

    def _rows(self, blocks: Bytes | Array) -> Array:
        """Return an array with one block in each row, and whatever strides avoid a copy."""
        array, size = _as_array(blocks, "blocks"), self.block_size
        if isinstance(blocks, np.ndarray) and array.shape[-1:] != (size,):
            raise ValueError(f"blocks has the shape {array.shape}, not (n, {size}) or ({size},)")
        if array.size % size:
            raise ValueError(f"blocks has {array.size} bytes, not a multiple of {size}")
        return array.reshape(-1, size)

    def __repr__(self) -> str:
        return f"<Cipher with {self.block_size}-byte blocks, rounds={self.rounds}>"


def _as_array(data: Any, name: str) -> Array:
    if not isinstance(data, np.ndarray | bytes | bytearray | memoryview):
        raise TypeError(f"{name} must be bytes or a uint8 array, not {type(data).__name__}")
    array = np.asarray(data if isinstance(data, np.ndarray) else memoryview(data))
    if array.dtype != np.uint8:
        raise TypeError(f"{name} must have the dtype uint8, not {array.dtype}")
    return array
