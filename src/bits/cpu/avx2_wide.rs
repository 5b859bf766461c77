//! Vectors of four 64-bit numbers, for graphs and texts that are too large for 32. Only a [`Wide`] makes one, so
//! each is the same proof of AVX2.

use super::{
    avx2::ones_in_bytes,
    simd::{Mask, Simd, Vector, operators},
    x86::Avx2,
};
use std::arch::x86_64::*;

#[derive(Clone, Copy)]
pub(crate) struct Wide(pub Avx2);

/// As a mask, it has all ones or all zeros in each lane.
#[derive(Clone, Copy)]
pub(crate) struct Four(__m256i);

macro_rules! instructions {
    ($($operator:ident $method:ident $instruction:ident)+) => {
        operators! { Four: $($operator $method |a, b| {
            // SAFETY: the operands prove AVX2.
            unsafe { $instruction(a, b) }
        };)+ }
    };
}

instructions! {
    Add add _mm256_add_epi64
    Sub sub _mm256_sub_epi64
    Mul mul multiply
    BitAnd bitand _mm256_and_si256
    BitOr bitor _mm256_or_si256
    BitXor bitxor _mm256_xor_si256
    Shl shl _mm256_sllv_epi64
    Shr shr _mm256_srlv_epi64
}

/// By a factor below 2^32.
#[inline(always)]
unsafe fn multiply(numbers: __m256i, factor: __m256i) -> __m256i {
    // SAFETY: the caller proves AVX2.
    unsafe {
        let high = _mm256_mul_epu32(_mm256_srli_epi64::<32>(numbers), factor);
        _mm256_add_epi64(_mm256_mul_epu32(numbers, factor), _mm256_slli_epi64::<32>(high))
    }
}

impl Mask for Four {
    #[inline(always)]
    fn without(self, other: Self) -> Self {
        // SAFETY: `self` proves AVX2.
        Self(unsafe { _mm256_andnot_si256(other.0, self.0) })
    }

    #[inline(always)]
    fn bits(self) -> u16 {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_movemask_pd(_mm256_castsi256_pd(self.0)) as u16 }
    }
}

impl Vector for Four {
    type Mask = Self;

    /// As 2^30 is 1 modulo 7, the division by 7 takes two products of 32 bits.
    #[inline(always)]
    fn divide_by_112(self) -> Self {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let all = |number: i64| _mm256_set1_epi64x(number);
            let high = _mm256_srli_epi64::<34>(self.0);
            let rest =
                _mm256_add_epi64(_mm256_and_si256(_mm256_srli_epi64::<4>(self.0), all((1 << 30) - 1)), high);
            let of_rest = _mm256_srli_epi64::<34>(_mm256_mul_epu32(rest, all((1 << 34) / 7 + 1)));
            Self(_mm256_add_epi64(_mm256_mul_epu32(high, all((1 << 30) / 7)), of_rest))
        }
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        self.replace(self.exceeds(other), other)
    }

    #[inline(always)]
    fn equals(self, other: Self) -> Self {
        // SAFETY: `self` proves AVX2.
        Self(unsafe { _mm256_cmpeq_epi64(self.0, other.0) })
    }

    #[inline(always)]
    fn exceeds(self, other: Self) -> Self {
        // SAFETY: `self` proves AVX2. With the highest bits flipped, a signed comparison does.
        unsafe {
            let highest = Self(_mm256_set1_epi64x(i64::MIN));
            Self(_mm256_cmpgt_epi64((self ^ highest).0, (other ^ highest).0))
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
            for (index, halves) in (1..).zip(rows.as_chunks::<2>().0) {
                let word = _mm256_blend_epi32::<0xaa>(halves[0].0, _mm256_slli_epi64::<32>(halves[1].0));
                let later = _mm256_subs_epu16(_mm256_set1_epi64x(64 * index), self.0);
                per_byte = _mm256_add_epi8(per_byte, ones_in_bytes(_mm256_sllv_epi64(word, later)));
            }
            Self(_mm256_sad_epu8(per_byte, _mm256_setzero_si256()))
        }
    }
}

impl Simd for Wide {
    type Cpu = Avx2;
    type Number = u64;
    type Vector = Four;
    const LANES: usize = 4;

    #[inline(always)]
    fn cpu(self) -> Avx2 {
        self.0
    }

    #[inline(always)]
    fn splat(self, value: u64) -> Four {
        // SAFETY: the token proves AVX2.
        Four(unsafe { _mm256_set1_epi64x(value as i64) })
    }

    #[inline(always)]
    fn load(self, numbers: &[u64]) -> Four {
        // SAFETY: the token proves AVX2, and the load reads exactly the slice.
        Four(unsafe { _mm256_loadu_si256(numbers[..4].as_ptr().cast()) })
    }

    #[inline(always)]
    fn store(self, vector: Four, numbers: &mut [u64]) {
        // SAFETY: the token proves AVX2, and the store writes exactly the slice.
        unsafe { _mm256_storeu_si256(numbers[..4].as_mut_ptr().cast(), vector.0) }
    }

    #[inline(always)]
    fn rows<const UNIT: usize>(self, bytes: &[u8], offsets: &[u64]) -> [Four; 4] {
        let last = bytes.len().checked_sub(16).expect("there is a row") / UNIT;
        assert!(self.load(offsets).exceeds(self.splat(last as u64)).bits() == 0);
        // SAFETY: the token proves AVX2, and each row has been found to lie in `bytes`.
        let [low, high] = unsafe {
            let row = |lane: usize| {
                let offset = std::ptr::read_volatile(&offsets[lane]);
                bytes.as_ptr().add(offset as usize * UNIT).cast()
            };
            let even = _mm256_loadu2_m128i(row(2), row(0));
            let odd = _mm256_loadu2_m128i(row(3), row(1));
            [Four(_mm256_unpacklo_epi64(even, odd)), Four(_mm256_unpackhi_epi64(even, odd))]
        };
        let (half, shift) = (self.splat(u32::MAX.into()), self.splat(32));
        [low & half, low >> shift, high & half, high >> shift]
    }
}
