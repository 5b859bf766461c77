//! The 64-bit ARM path. Every CPU that runs 64-bit ARM Linux has NEON, so the path needs no
//! detection, and `count_ones` is the CNT instruction everywhere.

use super::{Cpu, Four, WINDOW};
use std::arch::{aarch64::*, asm};

#[derive(Clone, Copy)]
pub(crate) struct Neon;

impl Cpu for Neon {
    type Four = Halves;

    #[inline(always)]
    fn four(self, numbers: [u64; 4]) -> Halves {
        // SAFETY: the target has NEON, and the loads read exactly `numbers`.
        unsafe { Halves(vld1q_u64(numbers.as_ptr()), vld1q_u64(numbers[2..].as_ptr())) }
    }

    #[inline(always)]
    fn columns(self, rows: [&[u8; 16]; 4]) -> [Halves; 2] {
        // SAFETY: the target has NEON, and each load reads exactly one row, at any alignment.
        unsafe {
            let [a, b, c, d] = rows.map(|row| vreinterpretq_u64_u8(vld1q_u8(row.as_ptr())));
            [Halves(vzip1q_u64(a, b), vzip1q_u64(c, d)), Halves(vzip2q_u64(a, b), vzip2q_u64(c, d))]
        }
    }

    #[inline(always)]
    fn count_below(self, window: &[u8; WINDOW], len: u32, key: u8) -> u32 {
        // SAFETY: the target has NEON, and the load reads exactly `window`.
        let not_below = unsafe {
            let bytes = vcgeq_u8(vld1q_u8(window.as_ptr()), vdupq_n_u8(key));
            // NEON cannot gather a bit per byte, but a narrowing shift leaves a nibble of each.
            vget_lane_u64::<0>(vreinterpret_u64_u8(vshrn_n_u16::<4>(vreinterpretq_u16_u8(bytes))))
        };
        Ord::min(not_below.trailing_zeros() / 4, len)
    }

    #[inline(always)]
    fn keys_within(self, keys: &[u8; 32], least: u16, width: u16) -> u32 {
        // SAFETY: the target has NEON.
        bit_per_key(keys, |half| unsafe {
            vcltq_u16(vsubq_u16(half, vdupq_n_u16(least)), vdupq_n_u16(width))
        })
    }

    #[inline(always)]
    fn keys_with_bit<const BELOW_TOP: i32>(self, keys: &[u8; 32]) -> u32 {
        // SAFETY: the target has NEON.
        bit_per_key(keys, |half| unsafe { vtstq_u16(half, vdupq_n_u16(0x8000 >> BELOW_TOP)) })
    }

    #[inline(always)]
    fn nucleotides(self, halves: [&[u8; 16]; 2], mask: u8) -> Option<u64> {
        // SAFETY: the target has NEON, and each load reads exactly one half.
        unsafe {
            let alphabet = vreinterpretq_u8_u32(vdupq_n_u32(u32::from_le_bytes(*b"ACGT")));
            let [(first, first_right), (second, second_right)] = halves.map(|half| {
                let letters = vld1q_u8(half.as_ptr());
                let numbers =
                    vandq_u8(veorq_u8(vshrq_n_u8::<1>(letters), vshrq_n_u8::<2>(letters)), vdupq_n_u8(3));
                (numbers, vceqq_u8(vandq_u8(letters, vdupq_n_u8(mask)), vqtbl1q_u8(alphabet, numbers)))
            });
            if vminvq_u8(vandq_u8(first_right, second_right)) == 0 {
                return None;
            }
            let pairs = vsliq_n_u8::<2>(vuzp1q_u8(first, second), vuzp2q_u8(first, second));
            let fours = vsliq_n_u8::<4>(vuzp1q_u8(pairs, pairs), vuzp2q_u8(pairs, pairs));
            Some(vgetq_lane_u64::<0>(vreinterpretq_u64_u8(fours)))
        }
    }
}

#[inline(always)]
fn load(bytes: &[u8; 32]) -> Halves {
    // SAFETY: the target has NEON, and each load reads half of `bytes`, at any alignment.
    let half = |start: usize| unsafe { vreinterpretq_u64_u8(vld1q_u8(bytes[start..].as_ptr())) };
    Halves(half(0), half(16))
}

/// Bit `2 i + 1` for each 16-bit key `i` that `holds` turns into ones.
#[inline(always)]
fn bit_per_key(keys: &[u8; 32], holds: impl Fn(uint16x8_t) -> uint16x8_t) -> u32 {
    const BITS: [u16; 8] = [1 << 1, 1 << 3, 1 << 5, 1 << 7, 1 << 9, 1 << 11, 1 << 13, 1 << 15];
    // SAFETY: the target has NEON, and the load reads exactly `BITS`.
    let bits = |half| unsafe {
        u32::from(vaddvq_u16(vandq_u16(holds(vreinterpretq_u16_u64(half)), vld1q_u16(BITS.as_ptr()))))
    };
    let Halves(low, high) = load(keys);
    bits(low) | bits(high) << 16
}

/// Four numbers in two registers.
#[derive(Clone, Copy)]
pub(crate) struct Halves(uint64x2_t, uint64x2_t);

macro_rules! each {
    ($($name:ident |$a:ident, $b:ident| $value:expr;)+) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            // SAFETY: the target has NEON.
            let half = |$a, $b| unsafe { $value };
            Self(half(self.0, other.0), half(self.1, other.1))
        }
    )+};
}

impl Four for Halves {
    #[inline(always)]
    fn numbers(self) -> [u64; 4] {
        // SAFETY: both types are the same four numbers, and any bits are valid in either.
        unsafe { std::mem::transmute([self.0, self.1]) }
    }

    each! {
        and |a, b| vandq_u64(a, b);
        or |a, b| vorrq_u64(a, b);
        xor |a, b| veorq_u64(a, b);
        add |a, b| vaddq_u64(a, b);
        sub |a, b| vsubq_u64(a, b);
        shl |a, b| vshlq_u64(a, distance(b));
        shr |a, b| vshlq_u64(a, vnegq_s64(distance(b)));
        product |a, b| vmull_u32(vmovn_u64(a), vmovn_u64(b));
        min |a, b| vreinterpretq_u64_u32(vminq_u32(vreinterpretq_u32_u64(a), vreinterpretq_u32_u64(b)));
        exceeds |a, b| vcgtq_s64(vreinterpretq_s64_u64(a), vreinterpretq_s64_u64(b));
        count_ones |a, b| {
            let per_byte = vaddq_u8(vcntq_u8(vreinterpretq_u8_u64(a)), vcntq_u8(vreinterpretq_u8_u64(b)));
            vpaddlq_u32(vpaddlq_u16(vpaddlq_u8(per_byte)))
        };
    }

    #[inline(always)]
    fn signs(self) -> u64 {
        const BITS: [u32; 4] = [1, 2, 4, 8];
        // SAFETY: the target has NEON, and the load reads exactly `BITS`.
        unsafe {
            let tops = vuzp2q_s32(vreinterpretq_s32_u64(self.0), vreinterpretq_s32_u64(self.1));
            vaddvq_u32(vandq_u32(vcltzq_s32(tops), vld1q_u32(BITS.as_ptr()))).into()
        }
    }
}

/// `by`, but at most 64. A NEON shift reads only the lowest byte of its distance, as a signed number.
#[inline(always)]
fn distance(by: uint64x2_t) -> int64x2_t {
    // SAFETY: the target has NEON.
    unsafe {
        let most = vdupq_n_u64(64);
        vreinterpretq_s64_u64(vbslq_u64(vcgtq_u64(by, most), most, by))
    }
}

#[inline(always)]
pub(super) fn prefetch(address: *const u8) {
    // SAFETY: a prefetch changes nothing and never faults, whatever the address.
    unsafe { asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags)) }
}
