//! The AES instructions of x86, at three vector widths.

mod aesni;
mod vaes256;
mod vaes512;

#[cfg(target_arch = "x86")]
use core::arch::x86 as arch;
#[cfg(target_arch = "x86_64")]
use core::arch::x86_64 as arch;

pub(crate) use {aesni::AesNi, vaes256::Vaes256, vaes512::Vaes512};

use super::Lanes;

/// [`Lanes::look_up`] by one `pshufb` for each row of 16 entries.
///
/// `pshufb` gives zero once an index has its top bit set. Adding 16 after each row therefore lets an
/// index collect the differences between rows from the last of its half of the table down to its own.
#[inline(always)]
fn look_up_by_rows<L: Lanes>(
    l: L,
    table: &[u8; 256],
    indices: L::Vector,
    saturating_add: impl Fn(L::Vector, L::Vector) -> L::Vector,
) -> L::Vector {
    let mut result = l.splat(0);
    for (half, top_bit) in table.as_chunks::<128>().0.iter().zip([0, 0x80]) {
        let (mut indices, mut previous) = (l.xor(indices, l.splat_byte(top_bit)), l.splat(0));
        for row in half.as_chunks().0.iter().rev() {
            let row = l.repeat(row);
            result = l.xor(result, l.shuffle(l.xor(row, previous), indices));
            (indices, previous) = (saturating_add(indices, l.splat_byte(16)), row);
        }
    }
    result
}
