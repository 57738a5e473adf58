"""Long calls let other threads run, and answer Ctrl-C."""

import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable

import numpy as np
import pytest

import lai_massey as lm


def slow_cipher() -> lm.Cipher:
    """In constant time, each look-up reads a table of 65,536 entries whole."""
    psi = lm.Psi(65536, [[0, 1], [1, 1]], [[1, 0]], ["x1 + x1^-1", "0"], modulus="conway")
    return lm.Cipher(bytes(16), 64, psi)


def slow_psi() -> lm.Psi:
    """Its formulas are too large to tabulate."""
    outer, a = 2 * np.eye(4, dtype=int), np.eye(3, 4, dtype=int)
    mixed = "(x1 + x2^3 + x3^5)^7 * (x1 + x2*x3)"
    return lm.Psi(256, outer, a, [f"{mixed} + x1*x2*x3", mixed, "x1*x2*x3", "0"], modulus=0x11B)


LONG_CALLS: dict[str, Callable[[], object]] = {
    "analyze": lambda: lm.analyze(effort=12),
    "bounds": lambda: lm.bounds(rounds=16, effort=12),
    "encrypt an array": lambda: slow_cipher().encrypt(np.zeros((1 << 22, 8), np.uint8)),
    "decrypt bytes": lambda: slow_cipher().decrypt(bytes(1 << 25)),
    "trace": lambda: slow_cipher().trace(np.zeros((1 << 20, 8), np.uint8)),
    "evaluate": lambda: slow_psi()(np.ones((1 << 25, 4), np.uint16)),
}


@pytest.mark.parametrize("name", LONG_CALLS)
def test_ctrl_c_from_another_thread_stops_a_long_call(name: str) -> None:
    """The thread that sends the signal can only run if the call has released the GIL."""
    sent = []

    def press_ctrl_c() -> None:
        sent.append(time.monotonic())
        signal.raise_signal(signal.SIGINT)

    # A shell makes its background jobs ignore the signal.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(1, press_ctrl_c)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            LONG_CALLS[name]()
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)
    # Far above the real delay, for busy machines, and far below the time that the calls would take.
    assert time.monotonic() - sent[0] < 5

    # Nothing goes on computing in the background.
    for _ in range(50):
        before = time.process_time()
        time.sleep(0.2)
        if time.process_time() - before < 0.005:
            return
    pytest.fail("a thread is still at work")


def test_python_exits_cleanly_while_daemon_threads_are_in_the_module() -> None:
    script = """
import threading, time
import lai_massey as lm

def repeat(work):
    while True:
        work()

outer, a = [[2, 0], [0, 2]], [[1, 0]]
for work in [
    lambda: lm.Psi(65521, outer, a, lambda y: [0, y]),
    lambda: lm.Psi(65521, outer, a, [0, "f(x1)"], maps={"f": lambda y: y}),
    lambda: lm.Psi.default().check(),
    lambda: lm.Cipher(bytes(16)).encrypt(bytes(1 << 16)),
]:
    threading.Thread(target=repeat, args=[work], daemon=True).start()
time.sleep(0.2)
"""
    subprocess.run([sys.executable, "-c", script], check=True)
