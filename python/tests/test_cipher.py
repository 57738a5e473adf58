import array
import ctypes
import itertools
import mmap
import pickle
from typing import Any

import numpy as np
import pytest
from numpy.typing import NDArray
from support import KEY, MANY, P, random_blocks, shipped

import lai_massey as lm


@pytest.mark.parametrize("vartime", [False, True])
@pytest.mark.parametrize(
    ("key_len", "rounds", "plaintext", "ciphertext"),
    [
        (16, 16, P, "6d96f5774bcd20d82386918e2016d0de"),
        (24, 16, P, "b527650bb05fd27a2b9f3b5bb40a23b3"),
        (32, 16, P, "796abed9c3703992ebd74eb1ad2abfca"),
        (16, 4, P, "4091c371acff1cf9d3bee907f84a339f"),
        (16, 16, P[:8], "3097ef74c663918d"),
        (32, 16, P + P[::-1], "a50e5983b168f5ce16d4005b1b3f17eaf32cfb94a5c3c16b7170c50e303437f6"),
    ],
)
def test_known_answers_of_the_specification(
    key_len: int, rounds: int, plaintext: bytes, ciphertext: str, vartime: bool
) -> None:
    psi = lm.Psi.default(len(plaintext))
    cipher = lm.Cipher(bytes(range(key_len)), rounds, psi, vartime=vartime)
    assert (cipher.block_size, cipher.rounds) == (len(plaintext), rounds)
    assert cipher.encrypt(plaintext).hex() == ciphertext
    assert cipher.trace(plaintext)[-1].hex() == ciphertext
    assert cipher.decrypt(bytes.fromhex(ciphertext)) == plaintext


def test_round_keys_are_those_of_the_specification() -> None:
    keys = lm.Cipher(KEY).round_keys()
    assert len(keys) == 16
    assert keys[0].hex() == "5691c17b2f551e2cbb43f937a368b944"
    assert keys[15].hex() == "f247421c8e5944211c92bac68af3d6ac"


def test_another_psi_is_not_taken_for_the_standard_cipher() -> None:
    cipher = lm.Cipher(KEY, psi=shipped("linear"))
    assert cipher.encrypt(P) == cipher.trace(P)[-1] != lm.Cipher(KEY).encrypt(P)


def layouts() -> dict[str, NDArray[np.uint8]]:
    blocks = random_blocks(MANY)
    return {
        "contiguous": blocks,
        "every third": blocks[::3],
        "reversed": blocks[::-1, ::-1],
        "Fortran": np.asfortranarray(blocks),
        "every other column": random_blocks(50, 32)[:, ::2],
        "broadcast": np.broadcast_to(blocks[0], (50, 16)),
        "read-only": np.frombuffer(blocks.tobytes(), np.uint8).reshape(-1, 16),
        "empty": blocks[:0],
        "one block": blocks[7],
        "three axes": blocks[:60].reshape(6, 10, 16).swapaxes(0, 1),
    }


@pytest.mark.parametrize("rounds", [4, 16])
@pytest.mark.parametrize("layout", layouts())
def test_any_layout_gives_the_same_as_one_block_at_a_time(layout: str, rounds: int) -> None:
    cipher, blocks = lm.Cipher(KEY, rounds), layouts()[layout]
    before = blocks.tobytes()
    expected = b"".join(cipher.encrypt(before[i : i + 16]) for i in range(0, len(before), 16))
    out = cipher.encrypt(blocks)
    assert (out.shape, out.dtype, out.tobytes()) == (blocks.shape, blocks.dtype, expected)
    assert cipher.encrypt(before) == expected
    assert cipher.decrypt(np.asfortranarray(out)).tobytes() == before
    states = cipher.trace(blocks)
    assert (states.shape, states[-1].tobytes()) == ((rounds, *blocks.shape), expected)
    assert blocks.tobytes() == before


def test_other_kinds_of_bytes() -> None:
    expected = lm.Cipher(KEY).encrypt(P)
    strided = memoryview(np.repeat(np.frombuffer(P, np.uint8), 2).tobytes())[::2]
    assert lm.Cipher(bytearray(KEY)).encrypt(strided) == expected
    assert lm.Cipher(np.arange(16, dtype=np.uint8)).encrypt(bytearray(P)) == expected
    assert lm.Cipher(np.arange(16, dtype=np.uint8)[None]).encrypt(P) == expected
    buffers: list[Any] = [
        array.array("B", P),
        array.array("b", P),
        ctypes.create_string_buffer(P, 16),
    ]
    assert [lm.Cipher(KEY).encrypt(buffer) for buffer in buffers] == [expected] * 3


def test_a_memory_map_is_read_and_written_and_can_be_closed_after_an_error() -> None:
    with mmap.mmap(-1, 16) as memory:
        memory[:] = KEY
        cipher = lm.Cipher(memory)
        assert cipher.encrypt(memory) == cipher.encrypt(memory, out=memory)[:]
        assert memory[:] == lm.Cipher(KEY).encrypt(KEY)
    with pytest.raises(ValueError, match="17 bytes"), mmap.mmap(-1, 17) as memory:
        cipher.encrypt(memory, out=memory)


def test_each_state_follows_from_the_one_before() -> None:
    """A round adds one T to both halves and applies Ψ to the left, so Ψ⁻¹(L′) + R′ = L + R."""
    blocks, psi = random_blocks(MANY), lm.Psi.default()
    states = [blocks, *lm.Cipher(KEY, rounds=3).trace(blocks)]
    for before, after in itertools.pairwise(states):
        assert (psi.invert(after[:, :8]) ^ after[:, 8:] == before[:, :8] ^ before[:, 8:]).all()


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"key": bytes(15)}, ValueError, "the key is 15 bytes, not 16, 24 or 32"),
        ({"key": 16}, TypeError, "the key must be bytes or a uint8 array, not int"),
        ({"key": "0" * 16}, TypeError, "not str"),
        ({"key": np.zeros(2, np.int64)}, TypeError, "uint8, not int64"),
        ({"key": np.zeros((2, 16), np.uint8)}, ValueError, r"shape \(2, 16\), but a key is one"),
        ({"key": memoryview(bytes(32)).cast("B", (2, 16))}, ValueError, r"shape \(2, 16\)"),
        ({"key": array.array("I", range(4))}, TypeError, "uint8, not uint32"),
        ({"rounds": 0}, ValueError, "the number of rounds is 0, not from 1 to 64"),
        ({"rounds": 65}, ValueError, "the number of rounds is 65"),
        ({"rounds": -1}, ValueError, "negative"),
        ({"rounds": 2**70}, ValueError, "too large"),
        ({"rounds": 4.0}, TypeError, "rounds must be an integer"),
        ({"psi": "psi/default.toml"}, TypeError, "Psi.load"),
        ({"psi": shipped("example-3.7")}, ValueError, "a field of order 2, 4, 16, 256 or 65536"),
        ({"psi": lm.Psi(2, [[1, 0], [0, 1]], [[1, 0]], [0, 0])}, ValueError, "not a complete"),
        ({"key": bytes(32), "psi": lm.Psi.default(8)}, ValueError, "take a key of 16"),
    ],
)
def test_bad_arguments(arguments: dict[str, Any], error: type[Exception], message: str) -> None:
    with pytest.raises(error, match=message):
        lm.Cipher(**{"key": KEY, **arguments})


@pytest.mark.parametrize("method", ["encrypt", "decrypt", "trace"])
@pytest.mark.parametrize(
    ("blocks", "error", "message"),
    [
        (bytes(17), ValueError, "17 bytes, not a multiple of 16"),
        (np.zeros((16, 2), np.uint8), ValueError, r"shape \(16, 2\)"),
        (np.zeros((), np.uint8), ValueError, "shape"),
        (np.zeros((2, 16), np.int64), TypeError, "uint8, not int64"),
        ("sixteen letters.", TypeError, "not str"),
        (None, TypeError, "not NoneType"),
    ],
)
def test_bad_blocks(method: str, blocks: Any, error: type[Exception], message: str) -> None:
    with pytest.raises(error, match=message):
        getattr(lm.Cipher(KEY), method)(blocks)


def test_the_key_is_neither_shown_nor_pickled() -> None:
    cipher = lm.Cipher(KEY, rounds=4)
    assert repr(cipher) == str(cipher) == "<Cipher with 16-byte blocks, rounds=4>"
    with pytest.raises(TypeError, match="pickle"):
        pickle.dumps(cipher)
