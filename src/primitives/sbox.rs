//! The AES S-box as a table, for public values only.

/// `SBOX[x]` is S(x). Indexing it with a secret would leak that secret through the cache.
pub(crate) const SBOX: [u8; 256] = {
    let mut powers_of_three = [1u8; 255];
    let mut i = 1;
    while i < 255 {
        let previous = powers_of_three[i - 1];
        powers_of_three[i] = previous ^ (previous << 1) ^ ((previous >> 7) * 0x1b);
        i += 1;
    }
    let mut table = [0x63; 256];
    let mut i = 0;
    while i < 255 {
        let inverse = powers_of_three[(255 - i) % 255];
        table[powers_of_three[i] as usize] ^= inverse
            ^ inverse.rotate_left(1)
            ^ inverse.rotate_left(2)
            ^ inverse.rotate_left(3)
            ^ inverse.rotate_left(4);
        i += 1;
    }
    table
};
