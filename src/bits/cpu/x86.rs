//! The x86-64 paths. A token can only come from `detect`, which is what makes its kernels safe.

use super::Cpu;
use crate::bits::low_bits;
use std::arch::x86_64::*;

/// Declares a token, its detection and its `enter` from one list of features.
macro_rules! token {
    ($name:ident: $($feature:tt),+) => {
        #[derive(Clone, Copy)]
        pub(crate) struct $name(());

        impl $name {
            pub fn detect() -> Option<Self> {
                ($(is_x86_feature_detected!($feature))&&+).then_some(Self(()))
            }

            #[inline(always)]
            fn enable<T>(self, work: impl FnOnce() -> T) -> T {
                #[inline(never)]
                $(#[target_feature(enable = $feature)])+
                fn enabled<T>(work: impl FnOnce() -> T) -> T {
                    work()
                }
                // SAFETY: `detect` found these very features before it made `self`.
                unsafe { enabled(work) }
            }
        }
    };
}

token!(Popcnt: "popcnt");
token!(Avx2: "popcnt", "avx2", "bmi1", "bmi2", "lzcnt");
token!(Avx512: "popcnt", "avx2", "bmi1", "bmi2", "lzcnt", "avx512f", "avx512bw", "avx512vl", "avx512vbmi");

/// Lane n holds n.
static LANES: [u16; 32] = {
    let mut lanes = [0; 32];
    let mut lane = 0;
    while lane < 32 {
        lanes[lane] = lane as u16;
        lane += 1;
    }
    lanes
};

/// Lane n names the two bytes that hold 12-bit mark n.
static MARK_BYTES: [u16; 32] = {
    let mut pairs = LANES;
    let mut lane = 0;
    while lane < 32 {
        pairs[lane] = pairs[lane] * 3 / 2 * 0x101 + 0x100;
        lane += 1;
    }
    pairs
};

/// The lanes from `first` on, `count` of them, that are set in `below`.
#[inline(always)]
fn count_lanes(below: u32, first: u32, count: u32) -> u32 {
    (u64::from(below >> first) & low_bits(count)).count_ones()
}

impl Cpu for Popcnt {
    #[inline(always)]
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        self.enable(work)
    }
}

// `select` stays portable here: PDEP takes hundreds of cycles on AMD's Zen 1 and Zen 2.
impl Cpu for Avx2 {
    #[inline(always)]
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        self.enable(work)
    }

    #[inline(always)]
    fn count_marks<const SLOPED: bool>(self, window: &[u8; 64], first: u32, count: u32, key: u16) -> u32 {
        // SAFETY: the token proves AVX2. The loads of 16 bytes at offsets up to 36 stay inside
        // `window`, and those from the tables inside their 64 bytes.
        let below = unsafe {
            let gather = _mm256_broadcastsi128_si256(_mm_loadu_si128(MARK_BYTES.as_ptr().cast()));
            let keys = _mm256_set1_epi16(key.wrapping_add(if SLOPED { first as u16 } else { 0 }) as i16);
            let mut halves = [_mm256_setzero_si256(); 2];
            for (half, result) in halves.iter_mut().enumerate() {
                // Marks 0-7 beside 16-23, then 8-15 beside 24-31: packing puts them back in order.
                let start = window.as_ptr().add(12 * half);
                let pairs =
                    _mm256_shuffle_epi8(_mm256_loadu2_m128i(start.add(24).cast(), start.cast()), gather);
                let mut marks = _mm256_srli_epi16(_mm256_mullo_epi16(pairs, _mm256_set1_epi32(0x1_0010)), 4);
                if SLOPED {
                    let lanes = LANES.as_ptr().add(8 * half);
                    marks = _mm256_add_epi16(marks, _mm256_loadu2_m128i(lanes.add(16).cast(), lanes.cast()));
                }
                *result = _mm256_cmpgt_epi16(keys, marks);
            }
            _mm256_movemask_epi8(_mm256_packs_epi16(halves[0], halves[1]))
        };
        count_lanes(below as u32, first, count)
    }
}

impl Cpu for Avx512 {
    #[inline(always)]
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        self.enable(work)
    }

    #[inline(always)]
    fn count_marks<const SLOPED: bool>(self, window: &[u8; 64], first: u32, count: u32, key: u16) -> u32 {
        // SAFETY: the token proves AVX-512 BW and VBMI, and each load reads a whole 64-byte array.
        let below = unsafe {
            let gather = _mm512_loadu_si512(MARK_BYTES.as_ptr().cast());
            let pairs = _mm512_permutexvar_epi8(gather, _mm512_loadu_si512(window.as_ptr().cast()));
            let shifted = _mm512_srlv_epi16(pairs, _mm512_set1_epi32(0x4_0000));
            let mut marks = _mm512_and_si512(shifted, _mm512_set1_epi16(0xfff));
            if SLOPED {
                marks = _mm512_add_epi16(marks, _mm512_loadu_si512(LANES.as_ptr().cast()));
            }
            let key = key.wrapping_add(if SLOPED { first as u16 } else { 0 });
            _mm512_cmplt_epu16_mask(marks, _mm512_set1_epi16(key as i16))
        };
        count_lanes(below, first, count)
    }

    #[inline(always)]
    fn select(self, word: u64, rank: u32) -> u32 {
        // SAFETY: the token proves BMI2.
        unsafe { _pdep_u64(1u64.wrapping_shl(rank), word) }.trailing_zeros()
    }
}

#[inline(always)]
pub(super) fn prefetch(address: *const u8) {
    // SAFETY: every x86-64 CPU has SSE, and a prefetch never faults, whatever the address.
    unsafe { _mm_prefetch(address.cast(), _MM_HINT_T0) }
}
