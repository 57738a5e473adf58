//! Vectors of any width in plain Rust, for tests: code that depends on the width then runs on CPUs
//! without AVX-512 or VAES too. It is slow, and not constant-time.

use core::{array::from_fn, cell::Cell};

#[cfg(feature = "aead")]
use super::carryless::{Carryless, MayMultiply};
#[cfg(feature = "alloc")]
use super::look_up::{ByteTable, LookUps, Nibbles};
use super::{Backend, Kind, Lanes, Token};
use crate::primitives::sbox::SBOX;

type Lane = [u8; 16];

/// Stands for `vaes256` with two lanes, and for `vaes512` with four.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Model<const LANES: usize>;

/// The models of the two wide back ends.
pub(crate) const MODELS: [Backend; 2] =
    [Backend(Kind::Model4(Model)), Backend(Kind::Model2(Model))];

/// The operations that [`with_fault`] can break.
#[cfg(all(feature = "aead", feature = "alloc"))]
pub(super) const OPERATIONS: [&str; 22] = [
    "repeat",
    "splat",
    "xor",
    "add_words",
    "shuffle",
    "zip_words",
    "zip_halves",
    "sub_shift_mix",
    "sub_shift",
    "inv_sub_shift",
    "multiply",
    "swap_halves",
    "widen",
    "splat_byte",
    "and",
    "equal_bytes",
    "zip_bytes",
    "zip_lanes",
    "sum_lanes",
    "look_up",
    "nibbles",
    "double",
];

std::thread_local! {
    static FAULT: Cell<Option<(&'static str, usize)>> = const { Cell::new(None) };
}

/// Runs `work` on a model that gets one bit of `lane` wrong in each result of `operation`.
#[cfg(all(feature = "aead", feature = "alloc"))]
pub(super) fn with_fault<R>(operation: &'static str, lane: usize, work: fn() -> R) -> R {
    FAULT.set(Some((operation, lane)));
    let result = work();
    FAULT.set(None);
    result
}

/// The result of an operation, from a function of the lane's number.
#[inline(never)]
fn lanes<const LANES: usize>(operation: &str, lane: impl Fn(usize) -> Lane) -> [Lane; LANES] {
    let mut vector = [[0; 16]; LANES];
    for (n, result) in vector.iter_mut().enumerate() {
        *result = lane(n);
    }
    if let Some((_, lane)) = FAULT
        .get()
        .filter(|&(name, lane)| name == operation && lane < LANES)
    {
        vector[lane][7] ^= 1;
    }
    vector
}

/// The same from a function of the lane's number and the byte's.
fn bytes<const LANES: usize>(operation: &str, byte: impl Fn(usize, usize) -> u8) -> [Lane; LANES] {
    lanes(operation, |n| from_fn(|i| byte(n, i)))
}

/// Interleaves the pieces of `size` bytes of `a` and `b`, in each lane.
fn zip<const LANES: usize>(
    operation: &str,
    size: usize,
    pair: [[Lane; LANES]; 2],
) -> [[Lane; LANES]; 2] {
    [0, 8].map(|start| {
        bytes(operation, |n, i| {
            pair[i / size % 2][n][start + i / (2 * size) * size + i % size]
        })
    })
}

#[cfg(any(feature = "aead", feature = "alloc"))]
fn sum(lanes: &[Lane]) -> Lane {
    lanes.iter().fold([0; 16], |sum, &lane| xor(sum, lane))
}

fn xor(a: Lane, b: Lane) -> Lane {
    (u128::from_le_bytes(a) ^ u128::from_le_bytes(b)).to_le_bytes()
}

fn double(x: u8) -> u8 {
    (x << 1) ^ ((x >> 7) * 0x1b)
}

/// Byte `i` of ShiftRows of `x`. With a `step` of 3 it is InvShiftRows.
fn shifted(x: &Lane, i: usize, step: usize) -> usize {
    x[(i + 4 * step * (i % 4)) % 16].into()
}

const INVERSE_SBOX: [u8; 256] = {
    let (mut inverse, mut x) = ([0; 256], 0);
    while x < 256 {
        inverse[SBOX[x] as usize] = x as u8;
        x += 1;
    }
    inverse
};

impl<const LANES: usize> Token for Model<LANES> {
    fn enter<R>(self, body: impl FnOnce() -> R) -> R {
        body()
    }
}

// No method is inlined: the kernels would grow so large that they take minutes to compile.
impl<const LANES: usize> Lanes for Model<LANES> {
    type Vector = [Lane; LANES];
    type Narrow = Model<1>;
    const GROUPS: usize = if LANES == 4 { 6 } else { 5 };
    const REGISTERS: usize = if LANES == 4 { 32 } else { 16 };

    fn narrow(self) -> Model<1> {
        Model
    }

    #[inline(never)]
    fn load(self, bytes: &[u8]) -> Self::Vector {
        bytes.as_chunks().0[..LANES].try_into().unwrap()
    }

    #[inline(never)]
    fn store(self, vector: Self::Vector, bytes: &mut [u8]) {
        bytes[..Self::BYTES].copy_from_slice(vector.as_flattened());
    }

    #[inline(never)]
    fn repeat(self, lane: &Lane) -> Self::Vector {
        lanes("repeat", |_| *lane)
    }

    #[inline(never)]
    fn splat(self, word: u32) -> Self::Vector {
        bytes("splat", |_, i| word.to_le_bytes()[i % 4])
    }

    #[cfg(arm_backend)]
    #[inline(never)]
    fn splat_afresh(self, word: u32) -> Self::Vector {
        self.splat(word)
    }

    #[inline(never)]
    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        lanes("xor", |n| xor(a[n], b[n]))
    }

    #[inline(never)]
    fn add_words(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        let word = |x: &Lane, i: usize| u32::from_le_bytes(x.as_chunks().0[i / 4]);
        bytes("add_words", |n, i| {
            word(&a[n], i).wrapping_add(word(&b[n], i)).to_le_bytes()[i % 4]
        })
    }

    #[inline(never)]
    fn shuffle(self, table: Self::Vector, indices: Self::Vector) -> Self::Vector {
        bytes("shuffle", |n, i| match indices[n][i] {
            128.. => 0,
            index => table[n][usize::from(index % 16)],
        })
    }

    #[inline(never)]
    fn zip_words(self, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2] {
        zip("zip_words", 4, [a, b])
    }

    #[inline(never)]
    fn zip_halves(self, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2] {
        zip("zip_halves", 8, [a, b])
    }

    #[inline(never)]
    fn sub_shift_mix(self, x: Self::Vector, addend: Self::Vector) -> Self::Vector {
        lanes("sub_shift_mix", |n| {
            let substituted: Lane = from_fn(|i| SBOX[shifted(&x[n], i, 1)]);
            from_fn(|i| {
                let row = |below: usize| substituted[i / 4 * 4 + (i + below) % 4];
                double(row(0) ^ row(1)) ^ row(1) ^ row(2) ^ row(3) ^ addend[n][i]
            })
        })
    }

    #[inline(never)]
    fn sub_shift(self, x: Self::Vector, addend: Self::Vector) -> Self::Vector {
        bytes("sub_shift", |n, i| {
            SBOX[shifted(&x[n], i, 1)] ^ addend[n][i]
        })
    }

    #[inline(never)]
    fn inv_sub_shift(self, x: Self::Vector, addend: Self::Vector) -> Self::Vector {
        bytes("inv_sub_shift", |n, i| {
            INVERSE_SBOX[shifted(&x[n], i, 3)] ^ addend[n][i]
        })
    }
}

#[cfg(feature = "aead")]
impl<const LANES: usize> MayMultiply for Model<LANES> {
    type Carryless = Self;

    fn carryless(self) -> Option<Self> {
        Some(self)
    }
}

#[cfg(feature = "aead")]
impl<const LANES: usize> Carryless for Model<LANES> {
    type Lanes = Self;
    const KARATSUBA: bool = LANES < 4;

    fn lanes(self) -> Self {
        self
    }

    #[inline(never)]
    fn multiply<const A: usize, const B: usize>(
        self,
        a: [Lane; LANES],
        b: [Lane; LANES],
    ) -> [Lane; LANES] {
        let half = |x: &Lane, half: usize| u64::from_le_bytes(x.as_chunks().0[half]);
        lanes("multiply", |n| {
            let (mut a, b, mut product) = (half(&a[n], A), u128::from(half(&b[n], B)), 0u128);
            while a != 0 {
                product ^= b << a.trailing_zeros();
                a &= a - 1;
            }
            product.to_le_bytes()
        })
    }

    #[inline(never)]
    fn swap_halves(self, x: [Lane; LANES]) -> [Lane; LANES] {
        bytes("swap_halves", |n, i| x[n][i ^ 8])
    }

    #[inline(never)]
    fn widen(self, [lane]: [Lane; 1]) -> [Lane; LANES] {
        lanes("widen", |n| if n == 0 { lane } else { [0; 16] })
    }

    #[inline(never)]
    fn sum_lanes(self, x: [Lane; LANES]) -> [Lane; 1] {
        [sum(&x)]
    }
}

#[cfg(feature = "alloc")]
impl<const LANES: usize> LookUps for Model<LANES> {
    type Upgrade = Self;

    #[inline(never)]
    fn splat_byte(self, byte: u8) -> Self::Vector {
        bytes("splat_byte", |_, _| byte)
    }

    #[inline(never)]
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        bytes("and", |n, i| a[n][i] & b[n][i])
    }

    #[inline(never)]
    fn equal_bytes(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        bytes(
            "equal_bytes",
            |n, i| if a[n][i] == b[n][i] { 0xff } else { 0 },
        )
    }

    #[inline(never)]
    fn zip_bytes(self, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2] {
        zip("zip_bytes", 1, [a, b])
    }

    #[inline(never)]
    fn zip_lanes(self, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2] {
        [0, 1].map(|odd| {
            lanes("zip_lanes", |n| match LANES {
                1 => [a, b][odd][0],
                _ => [a, b][n % 2][n / 2 * 2 + odd],
            })
        })
    }

    #[inline(never)]
    fn sum_lanes(self, x: Self::Vector) -> Self::Vector {
        lanes("sum_lanes", |_| sum(&x))
    }

    #[inline(never)]
    fn look_up<const N: usize>(
        self,
        table: &ByteTable,
        indices: [Self::Vector; N],
    ) -> [Self::Vector; N] {
        indices.map(|x| bytes("look_up", |n, i| table.entries[usize::from(x[n][i])]))
    }
}

#[cfg(feature = "alloc")]
impl<const LANES: usize> Nibbles for Model<LANES> {
    #[inline(never)]
    fn nibbles(self, x: Self::Vector) -> [Self::Vector; 2] {
        [0, 4].map(|shift| bytes("nibbles", |n, i| x[n][i] >> shift & 15))
    }

    #[inline(never)]
    fn shift_and_reduce(self, x: Self::Vector) -> Self::Vector {
        bytes("double", |n, i| double(x[n][i]))
    }
}
