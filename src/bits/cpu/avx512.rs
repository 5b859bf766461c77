//! Vectors of sixteen numbers. Only an [`Avx512`] makes one, so each is the same proof.

use super::{
    marks::{LaneList, Marks},
    simd::{Mask, SEVENTH, Simd, Vector, last_row, operators},
    x86::{Avx2, Avx512},
};
use std::arch::{asm, x86_64::*};

#[derive(Clone, Copy)]
pub(crate) struct Zmm(__m512i);

macro_rules! instructions {
    ($($operator:ident $method:ident $instruction:ident)+) => {
        operators! { Zmm: $($operator $method |a, b| {
            // SAFETY: the operands prove AVX-512.
            unsafe { $instruction(a, b) }
        };)+ }
    };
}

instructions! {
    Add add _mm512_add_epi32
    Sub sub _mm512_sub_epi32
    Mul mul _mm512_mullo_epi32
    BitAnd bitand _mm512_and_si512
    BitOr bitor _mm512_or_si512
    BitXor bitxor _mm512_xor_si512
    Shl shl _mm512_sllv_epi32
    Shr shr _mm512_srlv_epi32
}

impl Mask for __mmask16 {
    #[inline(always)]
    fn without(self, other: Self) -> Self {
        self & !other
    }

    #[inline(always)]
    fn bits(self) -> u16 {
        self
    }
}

/// In a sum of counts, the compiler makes the intrinsic test the distance again, though the instruction does that.
#[inline]
#[target_feature(enable = "avx512f")]
fn shift_left(bits: __m512i, by: __m512i) -> __m512i {
    let shifted;
    // SAFETY: it touches only these registers.
    unsafe {
        asm!("vpsllvd {}, {}, {}", lateout(zmm_reg) shifted, in(zmm_reg) bits, in(zmm_reg) by, options(pure, nomem, nostack, preserves_flags))
    };
    shifted
}

impl Vector for Zmm {
    type Mask = __mmask16;

    #[inline(always)]
    fn divide_by_112(self) -> Self {
        // SAFETY: `self` proves AVX-512.
        unsafe {
            let seventh = _mm512_set1_epi32(SEVENTH as i32);
            let even = _mm512_mul_epu32(_mm512_srli_epi32::<4>(self.0), seventh);
            let odd = _mm512_mul_epu32(_mm512_srli_epi64::<36>(self.0), seventh);
            Self(_mm512_mask_shuffle_epi32::<_MM_PERM_CDAB>(odd, 0x5555, even))
        }
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        // SAFETY: `self` proves AVX-512.
        Self(unsafe { _mm512_min_epu32(self.0, other.0) })
    }

    #[inline(always)]
    fn equals(self, other: Self) -> __mmask16 {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_cmpeq_epi32_mask(self.0, other.0) }
    }

    #[inline(always)]
    fn exceeds(self, other: Self) -> __mmask16 {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_cmpgt_epu32_mask(self.0, other.0) }
    }

    #[inline(always)]
    fn replace(self, mask: __mmask16, other: Self) -> Self {
        // SAFETY: `self` proves AVX-512.
        Self(unsafe { _mm512_mask_mov_epi32(self.0, mask, other.0) })
    }

    #[inline(always)]
    fn ones_before(self, rows: [Self; 4]) -> Self {
        // SAFETY: `self` proves AVX-512.
        unsafe {
            let mut ones = _mm512_setzero_si512();
            for (index, row) in (1..).zip(rows) {
                let later = _mm512_subs_epu16(_mm512_set1_epi32(32 * index), self.0);
                ones = _mm512_add_epi32(ones, _mm512_popcnt_epi32(shift_left(row.0, later)));
            }
            Self(ones)
        }
    }
}

impl Simd for Avx512 {
    type Cpu = Avx2;
    type Number = u32;
    type Vector = Zmm;
    const LANES: usize = 16;

    #[inline(always)]
    fn cpu(self) -> Avx2 {
        self.avx2()
    }

    #[inline(always)]
    fn run<T>(self, work: impl FnOnce() -> T) -> T {
        self.enable(work)
    }

    #[inline(always)]
    fn splat(self, value: u64) -> Zmm {
        // SAFETY: the token proves AVX-512.
        Zmm(unsafe { _mm512_set1_epi32(value as i32) })
    }

    #[inline(always)]
    fn load(self, numbers: &[u32]) -> Zmm {
        // SAFETY: the token proves AVX-512, and the load reads exactly the slice.
        Zmm(unsafe { _mm512_loadu_si512(numbers[..16].as_ptr().cast()) })
    }

    #[inline(always)]
    fn store(self, vector: Zmm, numbers: &mut [u32]) {
        // SAFETY: the token proves AVX-512, and the store writes exactly the slice.
        unsafe { _mm512_storeu_si512(numbers[..16].as_mut_ptr().cast(), vector.0) }
    }

    #[inline(always)]
    fn list(self, marks: &Marks, count: usize, list: &mut LaneList) {
        const LANES: [u8; 64] = {
            let mut lanes = [0; 64];
            let mut lane = 0;
            while lane < 64 {
                lanes[lane] = lane as u8;
                lane += 1;
            }
            lanes
        };
        list.fill::<Self>(
            marks,
            count,
            // SAFETY: the token proves AVX-512, and the load and the store reach exactly `LANES` and `room`.
            #[inline(always)]
            |word, first, room| unsafe {
                let lanes =
                    _mm512_add_epi8(_mm512_loadu_si512(LANES.as_ptr().cast()), _mm512_set1_epi8(first as i8));
                // Compressing straight to memory takes over a hundred cycles on a Zen 4.
                _mm512_storeu_si512(room.as_mut_ptr().cast(), _mm512_mask_compress_epi8(lanes, word, lanes));
            },
        );
    }

    /// Sixteen plain loads and a transposition take less time than four gathers.
    #[inline(always)]
    fn rows<const UNIT: usize>(self, bytes: &[u8], offsets: &[u32]) -> [Zmm; 4] {
        assert!(self.load(offsets).exceeds(self.splat(last_row::<UNIT>(bytes))) == 0);
        // SAFETY: the token proves AVX-512, and each row has been found to lie in `bytes`.
        unsafe {
            // Volatile, or the offsets would be taken out of the vector above, which is slower than loading them.
            let row = |lane: usize| {
                let offset = std::ptr::read_volatile(&offsets[lane]);
                bytes.as_ptr().add(offset as usize * UNIT).cast::<__m128i>().read_unaligned()
            };
            let mut fours = [_mm512_setzero_si512(); 4];
            for (lane, four) in fours.iter_mut().enumerate() {
                *four = _mm512_castsi128_si512(row(lane));
                *four = _mm512_inserti32x4::<1>(*four, row(lane + 4));
                *four = _mm512_inserti32x4::<2>(*four, row(lane + 8));
                *four = _mm512_inserti32x4::<3>(*four, row(lane + 12));
            }
            let [a, b, c, d] = fours;
            let low = [_mm512_unpacklo_epi32(a, b), _mm512_unpacklo_epi32(c, d)];
            let high = [_mm512_unpackhi_epi32(a, b), _mm512_unpackhi_epi32(c, d)];
            [
                Zmm(_mm512_unpacklo_epi64(low[0], low[1])),
                Zmm(_mm512_unpackhi_epi64(low[0], low[1])),
                Zmm(_mm512_unpacklo_epi64(high[0], high[1])),
                Zmm(_mm512_unpackhi_epi64(high[0], high[1])),
            ]
        }
    }
}
