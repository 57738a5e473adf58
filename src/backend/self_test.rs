//! Known answers for the instructions behind each token.
//!
//! An emulator or a hypervisor can announce an instruction and compute it wrongly: qemu 7.2 does so
//! in the upper lane of VAES. Each test here runs every operation of a trait on data that differs in
//! every lane, and compares a digest of the results with the known one. The unit tests hold those
//! digests to the plain Rust of `model.rs`.

use core::{array, hint::black_box};

#[cfg(feature = "aead")]
use super::carryless::Carryless;
#[cfg(feature = "alloc")]
use super::look_up::{ByteTable, LinearMap, LinearMaps, LookUps};
use super::{Lanes, MAX_VECTOR_BYTES};

/// The right digests for vectors of one, two and four lanes.
type Answers = [u64; 3];

const LANES: Answers = [
    0x9b25_079b_fc55_600e,
    0x0cf5_cf3f_81ae_1da1,
    0x3722_c70d_757c_bc11,
];
#[cfg(feature = "alloc")]
const LOOK_UPS: Answers = [
    0xd7f2_a45f_b3e8_4850,
    0x4ed3_abff_2228_148b,
    0xa1ff_6207_09a7_df3d,
];
#[cfg(feature = "alloc")]
const LINEAR_MAPS: Answers = [
    0x523a_91dd_de74_3be8,
    0x5b8b_cfae_a7d5_20f6,
    0x0830_fe03_b557_1918,
];
#[cfg(feature = "aead")]
const CARRYLESS: Answers = [
    0xb800_2886_b138_2ab0,
    0x9670_51e4_e549_6abf,
    0x4b70_6a7a_c146_077f,
];

/// Every byte value once, in a scrambled order.
const INPUT: [u8; 256] = {
    let mut bytes = [0u8; 256];
    let mut i = 0;
    while i < 256 {
        let x = (i as u8).wrapping_mul(167).wrapping_add(13);
        bytes[i] = (x ^ x >> 3).wrapping_mul(29);
        i += 1;
    }
    bytes
};

/// One test: its inputs, and the digest of its results so far.
struct Trial<L> {
    l: L,
    input: &'static [u8; 256],
    digest: u64,
}

impl<L: Lanes> Trial<L> {
    #[inline(always)]
    fn new(l: L) -> Self {
        Self {
            l,
            // Hidden, or the compiler would work out the results itself and run no instruction.
            input: black_box(&INPUT),
            digest: 0,
        }
    }

    #[inline(always)]
    fn vectors(&self) -> [L::Vector; 3] {
        let (l, input) = (self.l, self.input);
        [l.load(input), l.load(&input[64..]), l.load(&input[128..])]
    }

    #[inline(always)]
    fn record(&mut self, results: &[L::Vector]) {
        for &result in results {
            let mut bytes = [0; MAX_VECTOR_BYTES];
            self.l.store(result, &mut bytes);
            self.digest = absorb(self.digest, &bytes[..L::BYTES]);
        }
    }

    #[inline(always)]
    fn gave(self, answers: Answers) -> bool {
        self.digest == answers[(L::BYTES / 16).ilog2() as usize]
    }
}

/// Each step is a bijection of the digest, so an error in any one word changes the result.
#[inline(never)]
fn absorb(digest: u64, bytes: &[u8]) -> u64 {
    bytes.as_chunks().0.iter().fold(digest, |digest, word| {
        let sum = digest ^ u64::from_le_bytes(*word);
        sum.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29)
    })
}

/// Tests all that a back end's own token gives access to.
#[cfg(feature = "alloc")]
pub(super) fn back_end<L: LookUps>(l: L) -> bool {
    rounds(l) && look_ups(l) && linear_maps(l, l)
}

#[cfg(not(feature = "alloc"))]
pub(super) use rounds as back_end;

/// Tests [`Lanes`], at full width and on one lane.
pub(super) fn rounds<L: Lanes>(l: L) -> bool {
    l.enter(
        #[inline(always)]
        || lanes(l) && lanes(l.narrow()),
    )
}

#[cfg_attr(not(unoptimized), inline(always))]
fn lanes<L: Lanes>(l: L) -> bool {
    let mut trial = Trial::new(l);
    let ([a, b, c], input) = (trial.vectors(), trial.input);
    let indices: [u8; MAX_VECTOR_BYTES] = array::from_fn(|i| input[192 + i] & 0x8f);
    let mut partial = [0; MAX_VECTOR_BYTES];
    l.store_partial(a, &mut partial[..black_box(L::BYTES - 5)]);
    trial.record(&[
        l.sub_shift_mix(a, b),
        l.sub_shift(b, c),
        l.inv_sub_shift(c, a),
        l.shuffle(a, l.load(&indices)),
        l.xor(a, b),
        l.xor3(a, b, c),
        l.add_words(a, b),
        l.repeat(&input.as_chunks().0[1]),
        l.splat(u32::from_le_bytes(input.as_chunks().0[1])),
        l.load(&partial),
        l.load_partial(&input[..black_box(L::BYTES - 3)]),
    ]);
    trial.record(&l.zip_words(a, b));
    trial.record(&l.zip_halves(b, c));
    trial.record(&l.rearrange(
        [c, a],
        #[inline(always)]
        |[x, y]| {
            l.zip_words(
                y,
                l.shuffle(
                    x,
                    l.repeat(&[3, 9, 0, 15, 6, 12, 1, 10, 5, 14, 2, 8, 13, 4, 11, 7]),
                ),
            )
        },
    ));
    trial.gave(LANES)
}

#[cfg(feature = "alloc")]
fn look_ups<L: LookUps>(l: L) -> bool {
    l.enter(
        #[inline(always)]
        || {
            let mut trial = Trial::new(l);
            let [a, b, c] = trial.vectors();
            let low_bit = l.splat_byte(black_box(1));
            trial.record(&l.look_up(&ByteTable::new(*trial.input), [a]));
            trial.record(&l.zip_bytes(a, b));
            trial.record(&l.zip_lanes(b, c));
            trial.record(&[low_bit, l.and(a, b), l.sum_lanes(a)]);
            trial.record(&[l.equal_bytes(l.and(c, low_bit), low_bit)]);
            trial.gave(LOOK_UPS)
        },
    )
}

/// Tests the linear maps of `maps`, which must guarantee `l`'s CPU features.
#[cfg(feature = "alloc")]
pub(super) fn linear_maps<L: Lanes>(l: L, maps: impl LinearMaps<L::Vector>) -> bool {
    const MAP: LinearMap = LinearMap::new([0x1f, 0x3e, 0x7c, 0xf8, 0xf1, 0xe3, 0xc7, 0x8f]);
    maps.enter(
        #[inline(always)]
        || {
            let mut trial = Trial::new(l);
            let [a, b, _] = trial.vectors();
            trial.record(&[maps.apply(black_box(&MAP), maps.operand(a)), maps.double(b)]);
            trial.gave(LINEAR_MAPS)
        },
    )
}

/// Tests [`Carryless`].
#[cfg(feature = "aead")]
pub(super) fn carryless<C: Carryless>(c: C) -> bool {
    c.enter(
        #[inline(always)]
        || {
            let l = c.lanes();
            let mut trial = Trial::new(l);
            let [a, b, other] = trial.vectors();
            trial.record(&[
                c.multiply::<0, 0>(a, b),
                c.multiply::<1, 0>(a, b),
                c.multiply::<0, 1>(a, b),
                c.multiply::<1, 1>(a, b),
            ]);
            trial.record(&[c.swap_halves(a), c.widen(c.sum_lanes(other))]);
            trial.gave(CARRYLESS)
        },
    )
}

#[cfg(all(test, feature = "aead", feature = "alloc"))]
mod tests {
    use super::*;
    use crate::backend::{
        Backend,
        model::{Model, OPERATIONS, with_fault},
    };

    fn passes<const LANES: usize>() -> bool {
        back_end(Model::<LANES>) && carryless(Model::<LANES>)
    }

    #[test]
    fn the_known_answers_are_those_of_plain_rust() {
        assert!(passes::<1>() && passes::<2>() && passes::<4>());
    }

    /// A bug in one of our operations would only switch its back end off, and no other test would fail.
    #[test]
    fn this_cpu_passes_unless_it_is_qemu_with_its_known_fault() {
        let faulty: std::vec::Vec<_> = Backend::faulty().collect();
        assert!(
            faulty.is_empty() || faulty == ["vaes256"] && is_qemu(),
            "{faulty:?} failed the self-test: the CPU or the back end is wrong"
        );
    }

    fn is_qemu() -> bool {
        #[cfg(target_arch = "x86_64")]
        {
            // SAFETY: every x86-64 CPU has CPUID. This leaf names the hypervisor.
            #[allow(unused_unsafe, reason = "it is safe in later versions of Rust")]
            let name = unsafe { core::arch::x86_64::__cpuid(0x4000_0000) };
            name.ebx.to_le_bytes() == *b"TCGT"
        }
        #[cfg(not(target_arch = "x86_64"))]
        false
    }

    #[test]
    fn one_wrong_bit_in_any_lane_of_any_operation_is_found() {
        for operation in OPERATIONS {
            for (lanes, passes) in [
                (1, passes::<1> as fn() -> bool),
                (2, passes::<2>),
                (4, passes::<4>),
            ] {
                for lane in 0..lanes {
                    let passed = with_fault(operation, lane, passes);
                    assert!(!passed, "{operation}, lane {lane} of {lanes}");
                }
            }
        }
    }
}
