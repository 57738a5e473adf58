"""What an attack on reduced rounds needs."""

import itertools
from typing import Any

import numpy as np
import pytest
from support import KEY, MANY, P, random_blocks, shipped

import lai_massey as lm

PSIS = {
    "default": lm.Psi.default(),
    "linear": shipped("linear"),
    "8 bytes": lm.Psi.default(8),
    "32 bytes": lm.Psi.default(32),
}


def test_known_answers_of_the_specification() -> None:
    one_round = lm.Cipher.from_round_keys([KEY])
    assert one_round.f(P[:8]).hex() == "58e2c4d976327a9f"
    assert one_round.encrypt(P).hex() == "d168190a4fe599432c573cb259e09182"


@pytest.mark.parametrize("vartime", [False, True])
@pytest.mark.parametrize("name", PSIS)
def test_the_parts_make_up_the_cipher(name: str, vartime: bool) -> None:
    psi = PSIS[name]
    cipher, half = lm.Cipher(KEY, 4, psi, vartime=vartime), psi.n
    blocks, keys = random_blocks(MANY, 2 * half), cipher.round_keys()
    after, ts = cipher.trace(blocks, with_t=True)
    states = [blocks, *after]

    for number, (before, t) in enumerate(zip(states, ts, strict=False), 1):
        left, right = before[:, :half], before[:, half:]
        assert np.array_equal(cipher.f(left ^ right, number), t)
        assert np.array_equal(np.hstack([psi(left ^ t), right ^ t]), states[number])

    for start, end in itertools.combinations(range(5), 2):
        part = lm.Cipher.from_round_keys(keys[start:end], psi, vartime=vartime)
        assert (part.rounds, part.round_keys()) == (end - start, keys[start:end])
        assert np.array_equal(part.encrypt(states[start]), states[end])
        assert np.array_equal(part.decrypt(states[end]), states[start])

        before_psi = part.encrypt(states[start], last_psi=False)
        assert np.array_equal(before_psi, states[end - 1] ^ np.tile(ts[end - 1], 2))
        assert np.array_equal(part.decrypt(before_psi, last_psi=False), states[start])


def test_bytes_and_arrays_agree() -> None:
    keys, blocks = random_blocks(3), random_blocks(6).reshape(2, 3, 16)
    cipher, data = lm.Cipher.from_round_keys(keys), blocks.tobytes()
    assert cipher.round_keys() == [key.tobytes() for key in keys]
    assert cipher.encrypt(data, last_psi=False) == cipher.encrypt(blocks, last_psi=False).tobytes()
    t = cipher.trace(blocks, with_t=True)[1]
    assert t.shape == (3, 2, 3, 8)
    assert cipher.trace(data, with_t=True)[1] == [each.tobytes() for each in t]
    deltas = blocks[..., 8:]
    assert cipher.f(deltas).shape == deltas.shape
    assert cipher.f(deltas).tobytes() == cipher.f(deltas.tobytes())


def test_out_may_be_anywhere() -> None:
    cipher, blocks = lm.Cipher(KEY, 4), random_blocks(MANY)
    expected = cipher.encrypt(blocks)
    wide = np.zeros((MANY, 32), np.uint8)
    for out in [np.zeros_like(blocks), np.zeros_like(blocks, order="F"), wide[:, 8:24]]:
        assert cipher.encrypt(blocks, out=out) is out
        assert np.array_equal(out, expected)
        assert np.array_equal(cipher.decrypt(out, out=out), blocks)
    assert not wide[:, 24:].any()

    for source, target in [
        (np.s_[1:], np.s_[:-1]),
        (np.s_[:-1], np.s_[1:]),
        (np.s_[::-1], np.s_[:]),
    ]:
        shared = blocks.copy()
        assert np.array_equal(cipher.encrypt(shared[source], out=shared[target]), expected[source])

    buffer = bytearray(blocks.tobytes())
    assert cipher.encrypt(buffer, out=buffer) == expected.tobytes()
    assert cipher.encrypt(blocks[:0], out=blocks[:0]).size == 0


@pytest.mark.parametrize(
    ("out", "error", "message"),
    [
        (np.zeros((16, 2), np.uint8), ValueError, r"out has the shape \(16, 2\), not \(2, 16\)"),
        (np.zeros((2, 16), np.int8), TypeError, "out must have the dtype uint8"),
        (bytearray(48), ValueError, "out has 48 bytes, not 32"),
        (bytes(32), ValueError, "out is read-only"),
        ([0] * 32, TypeError, "not list"),
    ],
)
def test_bad_out(out: Any, error: type[Exception], message: str) -> None:
    with pytest.raises(error, match=message):
        lm.Cipher(KEY).encrypt(random_blocks(2), out=out)


@pytest.mark.parametrize(
    ("keys", "error", "message"),
    [
        ([], ValueError, "the number of rounds is 0"),
        ([KEY] * 65, ValueError, "the number of rounds is 65"),
        ([KEY, KEY[:8], KEY[8:]], ValueError, "round key 2 is 8 bytes, not 16"),
        (np.zeros(32, np.uint8), ValueError, r"not \(rounds, 16\)"),
        (np.zeros((2, 16), int), TypeError, "round key 1 must have the dtype uint8"),
        (KEY + KEY, TypeError, "a list of round keys, not bytes"),
        (None, TypeError, "a list of round keys, not NoneType"),
    ],
)
def test_bad_round_keys(keys: Any, error: type[Exception], message: str) -> None:
    with pytest.raises(error, match=message):
        lm.Cipher.from_round_keys(keys)


@pytest.mark.parametrize("number", [0, 5])
def test_f_takes_only_a_round_that_there_is(number: int) -> None:
    with pytest.raises(ValueError, match=f"round is {number}, not from 1 to 4"):
        lm.Cipher(KEY, 4).f(P, number)


@pytest.mark.parametrize("is_complete", [True, False])
@pytest.mark.parametrize(("bits", "n"), [(1, 32), (2, 32), (4, 32), (8, 4), (8, 8), (16, 4)])
def test_many_points_go_through_the_tables_to_the_same_images(
    bits: int, n: int, is_complete: bool
) -> None:
    # (a, b) ↦ (b, a + b) is complete, and (b, a) is not. First a1 gains a function of a2.
    one, zero = np.eye(n // 2, dtype=int), np.zeros((n // 2, n // 2), int)
    outer, a = np.block([[zero, one], [one, one * is_complete]]), np.block([one, zero])
    term = "x2 * x3 + 1" if bits == 1 else "x2^3 + 1"
    psi = lm.Psi(1 << bits, outer, a, [term] + ["0"] * (n - 1), modulus="conway")
    points: Any = np.random.default_rng(1).integers(0, 1 << bits, (1 << 15, n))
    points = points.astype(np.uint8 if bits <= 8 else np.uint16)[:, ::-1]
    one_by_one = psi(points[::100])
    assert not psi._native.compiles_for(0)

    images = psi(points)
    assert psi._native.compiles_for(0) == is_complete
    assert images.dtype == points.dtype
    assert np.array_equal(images[::100], one_by_one)
    assert np.array_equal(psi.invert(images[:MANY]), points[:MANY])
    assert psi(points[0].tolist()) == one_by_one[0].tolist()
