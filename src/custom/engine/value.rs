//! A [`Value`] on each byte of some vectors.

use crate::{
    backend::look_up::{ByteTable, LookUps},
    custom::compile::{Index, Value},
};

/// `read` gives a byte of what the value's layer reads.
#[cfg_attr(not(unoptimized), inline(always))]
pub(super) fn evaluate<const N: usize, L: LookUps>(
    l: L,
    value: &Value,
    read: impl Fn(u8) -> [L::Vector; N],
) -> [L::Vector; N] {
    match value {
        Value::Plain(index) => gather(l, index, &read),
        Value::Box(index, table) => l.look_up(table, gather(l, index, &read)),
        Value::PagedBox([index, page], pages) => {
            let found = look_up_pages(l, pages, gather(l, index, &read), gather(l, page, &read));
            // Copied one by one, or the other arms would pass through the call's memory too.
            let mut values = [l.splat(0); N];
            for (value, &found) in values.iter_mut().zip(&found) {
                *value = l.xor(*value, found);
            }
            values
        }
    }
}

#[cfg_attr(not(unoptimized), inline(always))]
fn gather<const N: usize, L: LookUps>(
    l: L,
    index: &Index,
    read: &impl Fn(u8) -> [L::Vector; N],
) -> [L::Vector; N] {
    match index {
        Index::Byte(byte) => read(*byte),
        Index::Bits(parts) => {
            let mut indices = [l.splat(0); N];
            for (byte, map) in parts {
                let bytes = read(*byte);
                for i in 0..N {
                    indices[i] = l.xor(indices[i], l.apply(map, l.operand(bytes[i])));
                }
            }
            indices
        }
    }
}

// Out of line, or its need for registers would push the callers' state onto the stack.
#[cold]
#[inline(never)]
fn look_up_pages<const N: usize, L: LookUps>(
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
