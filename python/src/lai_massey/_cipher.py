"""`Cipher`: the block cipher under one key."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Literal, TypeVar, overload

import numpy as np

from . import _buffers, _native
from ._buffers import Array, Bytes
from ._integers import unsigned
from ._psi import Psi, or_default

Out = TypeVar("Out", bound=Bytes | Array)


class Cipher:
    """The block cipher under one key, with any number of rounds and any complete Ψ.

    It is for study: each block is encrypted alone, with no mode, and Python cannot wipe the key.

    >>> cipher = Cipher(bytes(16), rounds=4)
    >>> blocks = np.zeros((1000, 16), np.uint8)
    >>> cipher.encrypt(blocks).shape, cipher.trace(blocks).shape
    ((1000, 16), (4, 1000, 16))

    Args:
        key: 16, 24 or 32 bytes in one row, and at most two blocks.
        rounds: From 1 to 64. The key schedule depends on it, so this is not the first rounds of a
            longer cipher; `from_round_keys` gives those.
        psi: A complete permutation of 4, 8 or 16 bytes over GF(2^u), with u = 1, 2, 4, 8 or 16.
            A block is twice that size. By default, the cipher's own Ψ.
        vartime: Allow look-ups that leak the key through the cache, where they are faster.
            A Ψ with very large tables needs them.

    Raises:
        TypeError: If an argument is of the wrong kind.
        ValueError: If the key's length or the rounds are out of range, or Ψ makes no cipher.
        NoVerdictError: If Ψ is too large to check.
    """

    __module__ = "lai_massey"

    def __init__(
        self,
        key: Bytes | Array,
        rounds: int = 16,
        psi: Psi | None = None,
        *,
        vartime: bool = False,
    ) -> None:
        key = _buffers.one_key(key, "the key")
        self._rounds = unsigned("rounds", rounds)
        self._native = _native.Cipher(key, or_default(psi), self._rounds, vartime)

    @classmethod
    def from_round_keys(
        cls, keys: Iterable[Bytes | Array], psi: Psi | None = None, *, vartime: bool = False
    ) -> Cipher:
        """Return the cipher that has a round for each of `keys`, and no key schedule.

        >>> whole = Cipher(bytes(16))
        >>> third_round = Cipher.from_round_keys(whole.round_keys()[2:3])
        >>> states = whole.trace(bytes(16))
        >>> third_round.decrypt(states[2]) == states[1]
        True

        Args:
            keys: What `round_keys` gives or any slice of it, or a uint8 array with a key in each
                row. There are 1 to 64, each as long as a block.
            psi: As for `Cipher`.
            vartime: As for `Cipher`.
        """
        native_psi = or_default(psi)
        size = native_psi.block_len(vartime)
        if isinstance(keys, bytes | bytearray | str) or not isinstance(keys, Iterable):
            raise TypeError(f"keys must be a list of round keys, not {type(keys).__name__}")
        if isinstance(keys, np.ndarray) and keys.ndim != 2:
            raise ValueError(f"keys has the shape {keys.shape}, not (rounds, {size})")
        checked = []
        for number, key in enumerate(keys, 1):
            checked.append(_buffers.one_key(key, f"round key {number}"))
            if len(checked[-1]) != size:
                raise ValueError(f"round key {number} is {len(checked[-1])} bytes, not {size}")
        cipher = cls.__new__(cls)
        cipher._rounds = len(checked)
        cipher._native = _native.Cipher(b"".join(checked), native_psi, None, vartime)
        return cipher

    @property
    def rounds(self) -> int:
        """The number of rounds."""
        return self._rounds

    @property
    def block_size(self) -> int:
        """The bytes in a block: 8, 16 or 32. The first half is L, and the second R."""
        return self._native.block_len

    @overload
    def encrypt(self, blocks: Array, *, last_psi: bool = True, out: None = None) -> Array: ...
    @overload
    def encrypt(self, blocks: Bytes, *, last_psi: bool = True, out: None = None) -> bytes: ...
    @overload
    def encrypt(self, blocks: Bytes | Array, *, last_psi: bool = True, out: Out) -> Out: ...
    def encrypt(self, blocks: Bytes | Array, *, last_psi: bool = True, out: Any = None) -> Any:
        """Encrypt each block, without the GIL.

        Args:
            blocks: A buffer of bytes that are whole blocks, or a uint8 array with any strides whose
                last axis is one block. It is not changed, unless it is also `out`.
            last_psi: False leaves out the last round's Ψ, which has no key, so anyone can undo it.
            out: An array of the same shape, or a buffer of the same length, to write to.

        Returns:
            `out`, or else new bytes, or a new array of the same shape.
        """
        return self._run(False, last_psi, blocks, out)

    @overload
    def decrypt(self, blocks: Array, *, last_psi: bool = True, out: None = None) -> Array: ...
    @overload
    def decrypt(self, blocks: Bytes, *, last_psi: bool = True, out: None = None) -> bytes: ...
    @overload
    def decrypt(self, blocks: Bytes | Array, *, last_psi: bool = True, out: Out) -> Out: ...
    def decrypt(self, blocks: Bytes | Array, *, last_psi: bool = True, out: Any = None) -> Any:
        """Undo `encrypt` with the same `last_psi`. It takes and returns the same."""
        return self._run(True, last_psi, blocks, out)

    @overload
    def trace(self, blocks: Array, *, with_t: Literal[False] = False) -> Array: ...
    @overload
    def trace(self, blocks: Bytes, *, with_t: Literal[False] = False) -> list[bytes]: ...
    @overload
    def trace(self, blocks: Array, *, with_t: Literal[True]) -> tuple[Array, Array]: ...
    @overload
    def trace(self, blocks: Bytes, *, with_t: Literal[True]) -> tuple[list[bytes], list[bytes]]: ...
    def trace(self, blocks: Bytes | Array, *, with_t: bool = False) -> Any:
        """Return the state after each round, from that after round 1 to the ciphertext.

        Bytes give a list of bytes, and an array gives one of the shape (rounds, *blocks.shape).

        Args:
            blocks: As for `encrypt`.
            with_t: Return a pair: the states, and each round's T = F(L + R), which is half a block.
        """
        rows, half = self._rows(blocks), self.block_size // 2
        states = np.empty((self.rounds, *rows.shape), np.uint8)
        self._native.trace(rows, states.reshape(-1))
        if not with_t:
            return _by_round(states, blocks)
        # A round adds T to R, and does nothing else to it.
        t = states[..., half:].copy()
        t[0] ^= rows[:, half:]
        t[1:] ^= states[:-1, :, half:]
        return _by_round(states, blocks), _by_round(t, blocks)

    @overload
    def f(self, deltas: Array, round: int = 1) -> Array: ...
    @overload
    def f(self, deltas: Bytes, round: int = 1) -> bytes: ...
    def f(self, deltas: Bytes | Array, round: int = 1) -> bytes | Array:
        """Return T = F(Δ) for each Δ = L + R.

        Args:
            deltas: As the blocks of `encrypt`, but each is half a block.
            round: The round whose key F takes, counted from 1.
        """
        number = unsigned("round", round)
        if not 1 <= number <= self.rounds:
            raise ValueError(f"round is {number}, not from 1 to {self.rounds}")
        rows = _buffers.rows(deltas, self.block_size // 2, "deltas")
        t = np.empty(rows.size, np.uint8)
        self._native.f(number - 1, rows, t)
        return t.reshape(deltas.shape) if isinstance(deltas, np.ndarray) else t.tobytes()

    def round_keys(self) -> list[bytes]:
        """Return the key of each round, to compare an attack's result with. They reveal the key."""
        return self._native.round_keys()

    def _run(self, decrypt: bool, last_psi: bool, blocks: Bytes | Array, out: Any) -> Any:
        if out is not None:
            _buffers.require_room(out, blocks)
            self._run_into(decrypt, last_psi, self._rows(blocks), _buffers.as_array(out))
            return out
        if not isinstance(blocks, np.ndarray):
            return self._native.run_bytes(decrypt, last_psi, self._rows(blocks))
        rows, out = self._rows(blocks), np.empty(blocks.shape, np.uint8)
        self._native.run_array(decrypt, last_psi, rows, out.reshape(-1))
        return out

    def _run_into(self, decrypt: bool, last_psi: bool, rows: Array, out: Array) -> None:
        if not out.flags.c_contiguous:
            out[...] = self._run(decrypt, last_psi, rows, None).reshape(out.shape)
        elif np.may_share_memory(rows, out) or out.size == 0:
            # NumPy copies rightly between arrays that overlap, and not at all from one to itself.
            out.reshape(rows.shape)[...] = rows
            self._native.run_array(decrypt, last_psi, None, out.reshape(-1))
        else:
            self._native.run_array(decrypt, last_psi, rows, out.reshape(-1))

    def _rows(self, blocks: Bytes | Array) -> Array:
        return _buffers.rows(blocks, self.block_size, "blocks")

    def __repr__(self) -> str:
        return f"<Cipher with {self.block_size}-byte blocks, rounds={self.rounds}>"


def _by_round(values: Array, blocks: Bytes | Array) -> Array | list[bytes]:
    """Give an array of the shape (rounds, blocks, bytes) the form that `blocks` has."""
    if isinstance(blocks, np.ndarray):
        return values.reshape(len(values), *blocks.shape[:-1], values.shape[-1])
    return [value.tobytes() for value in values]
