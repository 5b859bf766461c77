//! Vectors of eight numbers. Only an [`Avx2`] makes one, so each is the same proof.

use super::{
    simd::{Mask, SEVENTH, Simd, Vector, last_row, operators},
    x86::Avx2,
};
use std::arch::{asm, x86_64::*};

/// As a mask, it has all ones or all zeros in each lane.
#[derive(Clone, Copy)]
pub(crate) struct Ymm(__m256i);

macro_rules! instructions {
    ($($operator:ident $method:ident $instruction:ident)+) => {
        operators! { Ymm: $($operator $method |a, b| {
            // SAFETY: the operands prove AVX2.
            unsafe { $instruction(a, b) }
        };)+ }
    };
}

instructions! {
    Add add _mm256_add_epi32
    Sub sub _mm256_sub_epi32
    Mul mul _mm256_mullo_epi32
    BitAnd bitand _mm256_and_si256
    BitOr bitor _mm256_or_si256
    BitXor bitxor _mm256_xor_si256
    Shl shl _mm256_sllv_epi32
    Shr shr _mm256_srlv_epi32
}

impl Mask for Ymm {
    #[inline(always)]
    fn without(self, other: Self) -> Self {
        // SAFETY: `self` proves AVX2.
        Self(unsafe { _mm256_andnot_si256(other.0, self.0) })
    }

    #[inline(always)]
    fn bits(self) -> u16 {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_movemask_ps(_mm256_castsi256_ps(self.0)) as u16 }
    }
}

/// In a sum of counts, the compiler makes the intrinsic test the distance again, though the instruction does that.
#[inline]
#[target_feature(enable = "avx2")]
fn shift_left(bits: __m256i, by: __m256i) -> __m256i {
    let shifted;
    // SAFETY: it touches only these registers.
    unsafe {
        asm!("vpsllvd {}, {}, {}", lateout(ymm_reg) shifted, in(ymm_reg) bits, in(ymm_reg) by, options(pure, nomem, nostack, preserves_flags))
    };
    shifted
}

/// Looks each nibble up, as Muła does.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn ones_in_bytes(bits: __m256i) -> __m256i {
    let table = _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
    let low = _mm256_and_si256(bits, _mm256_set1_epi8(15));
    let high = _mm256_and_si256(_mm256_srli_epi16::<4>(bits), _mm256_set1_epi8(15));
    _mm256_add_epi8(_mm256_shuffle_epi8(table, low), _mm256_shuffle_epi8(table, high))
}

impl Vector for Ymm {
    type Mask = Self;

    #[inline(always)]
    fn divide_by_112(self) -> Self {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let seventh = _mm256_set1_epi32(SEVENTH as i32);
            let even = _mm256_mul_epu32(_mm256_srli_epi32::<4>(self.0), seventh);
            let odd = _mm256_mul_epu32(_mm256_srli_epi64::<36>(self.0), seventh);
            Self(_mm256_blend_epi32::<0x55>(odd, _mm256_srli_epi64::<32>(even)))
        }
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        // SAFETY: `self` proves AVX2.
        Self(unsafe { _mm256_min_epu32(self.0, other.0) })
    }

    #[inline(always)]
    fn equals(self, other: Self) -> Self {
        // SAFETY: `self` proves AVX2.
        Self(unsafe { _mm256_cmpeq_epi32(self.0, other.0) })
    }

    #[inline(always)]
    fn exceeds(self, other: Self) -> Self {
        // SAFETY: `self` proves AVX2. With the highest bits flipped, a signed comparison does.
        unsafe {
            let highest = Self(_mm256_set1_epi32(i32::MIN));
            Self(_mm256_cmpgt_epi32((self ^ highest).0, (other ^ highest).0))
        }
    }

    #[inline(always)]
    fn replace(self, mask: Self, other: Self) -> Self {
        // SAFETY: `self` proves AVX2.
        Self(unsafe { _mm256_blendv_epi8(self.0, other.0, mask.0) })
    }

    #[inline(always)]
    fn ones_before(self, rows: [Self; 4]) -> Self {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let mut per_byte = _mm256_setzero_si256();
            for (index, row) in (1..).zip(rows) {
                let later = _mm256_subs_epu16(_mm256_set1_epi32(32 * index), self.0);
                per_byte = _mm256_add_epi8(per_byte, ones_in_bytes(shift_left(row.0, later)));
            }
            let per_pair = _mm256_maddubs_epi16(per_byte, _mm256_set1_epi8(1));
            Self(_mm256_madd_epi16(per_pair, _mm256_set1_epi16(1)))
        }
    }
}

impl Simd for Avx2 {
    type Cpu = Self;
    type Number = u32;
    type Vector = Ymm;
    const LANES: usize = 8;
    /// A round's lines and the columns overflow the first cache of a Zen 3, where this is up to a tenth faster.
    /// With AVX-512 on a Zen 4 it is a tenth to a fifth slower, so that path keeps the default.
    const PREFETCH_DISTANCE: Option<usize> = Some(48);

    #[inline(always)]
    fn cpu(self) -> Self {
        self
    }

    #[inline(always)]
    fn splat(self, value: u64) -> Ymm {
        // SAFETY: the token proves AVX2.
        Ymm(unsafe { _mm256_set1_epi32(value as i32) })
    }

    #[inline(always)]
    fn load(self, numbers: &[u32]) -> Ymm {
        // SAFETY: the token proves AVX2, and the load reads exactly the slice.
        Ymm(unsafe { _mm256_loadu_si256(numbers[..8].as_ptr().cast()) })
    }

    #[inline(always)]
    fn store(self, vector: Ymm, numbers: &mut [u32]) {
        // SAFETY: the token proves AVX2, and the store writes exactly the slice.
        unsafe { _mm256_storeu_si256(numbers[..8].as_mut_ptr().cast(), vector.0) }
    }

    #[inline(always)]
    fn rows<const UNIT: usize>(self, bytes: &[u8], offsets: &[u32]) -> [Ymm; 4] {
        assert!(self.load(offsets).exceeds(self.splat(last_row::<UNIT>(bytes))).bits() == 0);
        // SAFETY: the token proves AVX2, and each row has been found to lie in `bytes`.
        unsafe {
            // Volatile, or the offsets would be taken out of the vector above, which is slower than loading them.
            let row = |lane: usize| {
                let offset = std::ptr::read_volatile(&offsets[lane]);
                bytes.as_ptr().add(offset as usize * UNIT).cast()
            };
            let a = _mm256_loadu2_m128i(row(4), row(0));
            let b = _mm256_loadu2_m128i(row(5), row(1));
            let c = _mm256_loadu2_m128i(row(6), row(2));
            let d = _mm256_loadu2_m128i(row(7), row(3));
            let low = [_mm256_unpacklo_epi32(a, b), _mm256_unpacklo_epi32(c, d)];
            let high = [_mm256_unpackhi_epi32(a, b), _mm256_unpackhi_epi32(c, d)];
            [
                Ymm(_mm256_unpacklo_epi64(low[0], low[1])),
                Ymm(_mm256_unpackhi_epi64(low[0], low[1])),
                Ymm(_mm256_unpacklo_epi64(high[0], high[1])),
                Ymm(_mm256_unpackhi_epi64(high[0], high[1])),
            ]
        }
    }
}
