"""Study the Lai–Massey cipher, and your own complete permutation Ψ in it.

This module is for study. The cipher is new and unreviewed, and Python cannot wipe keys.

>>> import lai_massey as lm
>>> cipher = lm.Cipher(bytes(range(16)), rounds=4)
>>> cipher.encrypt(bytes.fromhex("00112233445566778899aabbccddeeff")).hex()
'4091c371acff1cf9d3bee907f84a339f'
>>> lm.Psi(5, [[2, 0], [0, 2]], [[1, 0]], ["0", "x1^2"]).check()["complete"]
True
"""

from . import _native
from ._analyze import analyze, bounds, cnf
from ._cipher import Cipher
from ._errors import NoVerdictError
from ._psi import Psi

__all__ = ["Cipher", "NoVerdictError", "Psi", "analyze", "bounds", "cnf"]
__version__: str = _native.VERSION
