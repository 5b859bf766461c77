//! The 64-bit ARM path. Every CPU that runs 64-bit ARM Linux has NEON, so the path needs no
//! detection, and `count_ones` is the CNT instruction everywhere.

use super::{Cpu, WINDOW};
use std::arch::{aarch64::*, asm};

#[derive(Clone, Copy)]
pub(crate) struct Neon;

impl Cpu for Neon {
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
    fn keys_within(self, keys: &[u8; 32], min: u16, width: u16) -> u32 {
        // SAFETY: the target has NEON.
        bit_per_key(keys, |half| unsafe { vcltq_u16(vsubq_u16(half, vdupq_n_u16(min)), vdupq_n_u16(width)) })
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

/// Bits `2 i` and `2 i + 1` for each 16-bit key `i` that `holds` turns into ones.
#[inline(always)]
fn bit_per_key(keys: &[u8; 32], holds: impl Fn(uint16x8_t) -> uint16x8_t) -> u32 {
    const BITS: [u16; 8] = [3, 3 << 2, 3 << 4, 3 << 6, 3 << 8, 3 << 10, 3 << 12, 3 << 14];
    // SAFETY: the target has NEON, and the loads read exactly half of `keys`, at any alignment, and `BITS`.
    let bits = |start: usize| unsafe {
        let half = vreinterpretq_u16_u8(vld1q_u8(keys[start..].as_ptr()));
        u32::from(vaddvq_u16(vandq_u16(holds(half), vld1q_u16(BITS.as_ptr()))))
    };
    bits(0) | bits(16) << 16
}

#[inline(always)]
pub(super) fn prefetch(address: *const u8) {
    // SAFETY: a prefetch changes nothing and never faults, whatever the address.
    unsafe { asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags)) }
}
