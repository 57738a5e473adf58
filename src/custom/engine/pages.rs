//! Vector look-ups in byte tables whose index has more than 8 bits. They are cut into pages of 256 entries.

use crate::backend::look_up::{ByteTable, LookUps};

/// Looks `indices` up in every page, and keeps the entries of the `wanted` ones.
// Out of line, or its need for registers would push the callers' state onto the stack.
#[cold]
#[inline(never)]
pub(super) fn look_up_pages<const N: usize, L: LookUps>(
    l: L,
    pages: &[ByteTable],
    indices: [L::Vector; N],
    wanted: [L::Vector; N],
) -> [L::Vector; N] {
    l.enter(
        #[inline(always)]
        move || {
            let mut values = [l.splat(0); N];
            for (number, page) in pages.iter().enumerate() {
                let (number, entries) = (l.splat_byte(number as u8), l.look_up(page, indices));
                for i in 0..N {
                    let on_this_page = l.equal_bytes(wanted[i], number);
                    values[i] = l.xor(values[i], l.and(on_this_page, entries[i]));
                }
            }
            values
        },
    )
}
