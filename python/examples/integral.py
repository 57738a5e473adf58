"""Tell four rounds from a random permutation with 1,024 chosen texts and one guessed byte.

With D = L + R, byte 5 of D in round 4 is k + S(a). Here a sums to zero over each set of texts
below, and k depends on the key alone. So only the right k makes every sum of S⁻¹(D[5] + k) zero.

    python python/examples/integral.py
"""

import os

import numpy as np

import lai_massey as lm

cipher = lm.Cipher(os.urandom(16), rounds=4)

# Four sets of 256. L equals R, byte 4 takes every value in a set, and byte 5 tells the sets apart.
texts = np.zeros((4, 256, 16), np.uint8)
texts[..., [4, 12]] = np.arange(256)[:, None]
texts[..., [5, 13]] = np.arange(4)[:, None, None]

# The last Ψ has no key, so an attacker undoes it. Adding T to both halves did not change D.
out = cipher.encrypt(texts, last_psi=False)
d = out[..., 5] ^ out[..., 13]

# Ψ⁻¹ takes (0, b) to (S⁻¹(rot⁻¹(b)), 0), which gives the table of S⁻¹.
guesses = np.arange(256, dtype=np.uint8)
inverse_sbox = lm.Psi.default().invert(np.outer(guesses, [0] * 7 + [1]))[:, 0]

sums = np.bitwise_xor.reduce(inverse_sbox[d ^ guesses[:, None, None]], axis=-1)
found = guesses[~sums.any(axis=1)]

# To check the attack, look inside: k is byte 5 of D in round 3.
state = cipher.trace(texts[0, 0])[1]
print(f"the cipher holds {state[5] ^ state[13]:02x}")
print(f"the integral finds {found.tobytes().hex(' ')}")
