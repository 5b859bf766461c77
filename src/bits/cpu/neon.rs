//! Vectors of four numbers on 64-bit ARM.

use super::{
    arm::Neon,
    simd::{Mask, SEVENTH, Simd, Vector, last_row, operators},
};
use std::arch::aarch64::*;

/// As a mask, it has all ones or all zeros in each lane.
#[derive(Clone, Copy)]
pub(crate) struct Quad(uint32x4_t);

macro_rules! instructions {
    ($($operator:ident $method:ident |$a:ident, $b:ident| $value:expr;)+) => {
        operators! { Quad: $($operator $method |$a, $b| {
            // SAFETY: the target has NEON.
            unsafe { $value }
        };)+ }
    };
}

instructions! {
    Add add |a, b| vaddq_u32(a, b);
    Sub sub |a, b| vsubq_u32(a, b);
    Mul mul |a, b| vmulq_u32(a, b);
    BitAnd bitand |a, b| vandq_u32(a, b);
    BitOr bitor |a, b| vorrq_u32(a, b);
    BitXor bitxor |a, b| veorq_u32(a, b);
    Shl shl |a, b| vshlq_u32(a, distance(b));
    Shr shr |a, b| vshlq_u32(a, vnegq_s32(distance(b)));
}

/// `by`, but at most 32. A NEON shift reads only the lowest byte of its distance, as a signed number.
#[inline(always)]
fn distance(by: uint32x4_t) -> int32x4_t {
    // SAFETY: the target has NEON.
    unsafe { vreinterpretq_s32_u32(vminq_u32(by, vdupq_n_u32(32))) }
}

impl Mask for Quad {
    #[inline(always)]
    fn without(self, other: Self) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe { vbicq_u32(self.0, other.0) })
    }

    #[inline(always)]
    fn bits(self) -> u16 {
        // SAFETY: the target has NEON.
        unsafe { vaddvq_u32((self & Neon.load(&[1, 2, 4, 8])).0) as u16 }
    }
}

impl Vector for Quad {
    type Mask = Self;

    #[inline(always)]
    fn divide_by_112(self) -> Self {
        // SAFETY: the target has NEON.
        unsafe {
            let sixteenths = vshrq_n_u32::<4>(self.0);
            let first = vmull_n_u32(vget_low_u32(sixteenths), SEVENTH);
            let second = vmull_high_n_u32(sixteenths, SEVENTH);
            Self(vuzp2q_u32(vreinterpretq_u32_u64(first), vreinterpretq_u32_u64(second)))
        }
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe { vminq_u32(self.0, other.0) })
    }

    #[inline(always)]
    fn equals(self, other: Self) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe { vceqq_u32(self.0, other.0) })
    }

    #[inline(always)]
    fn exceeds(self, other: Self) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe { vcgtq_u32(self.0, other.0) })
    }

    #[inline(always)]
    fn replace(self, mask: Self, other: Self) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe { vbslq_u32(mask.0, other.0, self.0) })
    }

    #[inline(always)]
    fn ones_before(self, rows: [Self; 4]) -> Self {
        // SAFETY: the target has NEON.
        unsafe {
            let mut per_byte = vdupq_n_u8(0);
            for (index, row) in (1..).zip(rows) {
                let bits = row << Self(vqsubq_u32(vdupq_n_u32(32 * index), self.0));
                per_byte = vaddq_u8(per_byte, vcntq_u8(vreinterpretq_u8_u32(bits.0)));
            }
            Self(vpaddlq_u16(vpaddlq_u8(per_byte)))
        }
    }
}

impl Simd for Neon {
    type Cpu = Self;
    type Number = u32;
    type Vector = Quad;
    const LANES: usize = 4;

    #[inline(always)]
    fn cpu(self) -> Self {
        self
    }

    #[inline(always)]
    fn splat(self, value: u64) -> Quad {
        // SAFETY: the target has NEON.
        Quad(unsafe { vdupq_n_u32(value as u32) })
    }

    #[inline(always)]
    fn load(self, numbers: &[u32]) -> Quad {
        // SAFETY: the target has NEON, and the load reads exactly the slice.
        Quad(unsafe { vld1q_u32(numbers[..4].as_ptr()) })
    }

    #[inline(always)]
    fn store(self, vector: Quad, numbers: &mut [u32]) {
        // SAFETY: the target has NEON, and the store writes exactly the slice.
        unsafe { vst1q_u32(numbers[..4].as_mut_ptr(), vector.0) }
    }

    #[inline(always)]
    fn rows<const UNIT: usize>(self, bytes: &[u8], offsets: &[u32]) -> [Quad; 4] {
        // SAFETY: the target has NEON, and each row is found to lie in `bytes` before it is read, at any alignment.
        unsafe {
            assert!(u64::from(vmaxvq_u32(self.load(offsets).0)) <= last_row::<UNIT>(bytes));
            let row = |lane: usize| {
                vreinterpretq_u32_u8(vld1q_u8(bytes.as_ptr().add(offsets[lane] as usize * UNIT)))
            };
            let [a, b, c, d] = [row(0), row(1), row(2), row(3)];
            let even = [vuzp1q_u32(a, b), vuzp1q_u32(c, d)];
            let odd = [vuzp2q_u32(a, b), vuzp2q_u32(c, d)];
            [
                Quad(vuzp1q_u32(even[0], even[1])),
                Quad(vuzp1q_u32(odd[0], odd[1])),
                Quad(vuzp2q_u32(even[0], even[1])),
                Quad(vuzp2q_u32(odd[0], odd[1])),
            ]
        }
    }
}
