//! The x86-64 paths. A token can only come from `detect`, which is what makes its kernels safe.

use super::{Cpu, Portable, WINDOW};
use std::arch::x86_64::*;

/// Declares a token and its `enter` from the features that it needs.
macro_rules! token {
    ($name:ident { $($field:ident: $type:ty = $value:expr)? }: $($feature:tt),+) => {
        #[derive(Clone, Copy)]
        pub(crate) struct $name {
            _detected: (),
            $($field: $type)?
        }

        impl $name {
            pub fn detect() -> Option<Self> {
                let is_detected = $(is_x86_feature_detected!($feature))&&+;
                if is_detected { Some(Self { _detected: (), $($field: $value)? }) } else { None }
            }

            #[inline(always)]
            pub(super) fn enable<T>(self, work: impl FnOnce() -> T) -> T {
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

token!(Popcnt {}: "popcnt");
token!(Avx2 { fast_pdep: bool = has_fast_pdep() }: "popcnt", "avx2", "bmi1", "bmi2", "lzcnt");
// The CPUs that slow down much for AVX-512 are older than its VPOPCNTDQ.
token!(Avx512 { avx2: Avx2 = Avx2::detect()? }:
    "popcnt", "avx2", "bmi1", "bmi2", "lzcnt", "avx512f", "avx512bw", "avx512vl", "avx512vbmi2", "avx512vpopcntdq");

impl Avx512 {
    #[inline(always)]
    pub fn avx2(self) -> Avx2 {
        self.avx2
    }
}

/// PDEP takes hundreds of cycles on AMD's processors before Zen 3, families 0x15 to 0x18. No
/// other maker has used those numbers.
fn has_fast_pdep() -> bool {
    #[allow(unused_unsafe, reason = "it is unsafe in the oldest Rust that we build with")]
    // SAFETY: every x86-64 CPU has CPUID and its leaf 1.
    let version = unsafe { __cpuid(1) }.eax;
    !(0x15..=0x18).contains(&((version >> 8 & 0xf) + (version >> 20 & 0xff)))
}

/// What every x86-64 CPU has, so its kernels can be inlined anywhere.
#[derive(Clone, Copy)]
pub(crate) struct Sse2;

impl Cpu for Sse2 {
    #[inline(always)]
    fn count_below(self, window: &[u8; WINDOW], len: u32, key: u8) -> u32 {
        // SAFETY: every x86-64 CPU has SSE2, and the load reads exactly `window`.
        let not_below = unsafe {
            let keys = _mm_set1_epi8(key as i8);
            _mm_movemask_epi8(_mm_cmpeq_epi8(
                _mm_min_epu8(_mm_loadu_si128(window.as_ptr().cast()), keys),
                keys,
            ))
        };
        (not_below as u32 | 1 << len).trailing_zeros()
    }

    #[inline(always)]
    fn keys_within(self, keys: &[u8; 32], min: u16, width: u16) -> u32 {
        // SAFETY: every x86-64 CPU has SSE2. Adding 2^15 to both sides makes a signed compare do.
        unsafe {
            let (min, width) =
                (_mm_set1_epi16((min ^ 0x8000) as i16), _mm_set1_epi16((width ^ 0x8000) as i16));
            top_bits(keys, |half| _mm_cmpgt_epi16(width, _mm_sub_epi16(half, min)))
        }
    }

    #[inline(always)]
    fn keys_with_bit<const BELOW_TOP: i32>(self, keys: &[u8; 32]) -> u32 {
        // SAFETY: every x86-64 CPU has SSE2.
        top_bits(keys, |half| unsafe { _mm_slli_epi16::<BELOW_TOP>(half) })
    }
}

/// The highest bit of each byte that `change` makes of the two halves of `bytes`.
#[inline(always)]
fn top_bits(bytes: &[u8; 32], change: impl Fn(__m128i) -> __m128i) -> u32 {
    // SAFETY: every x86-64 CPU has SSE2, and the loads read exactly `bytes`.
    let half = |index| unsafe {
        _mm_movemask_epi8(change(_mm_loadu_si128(bytes.as_ptr().cast::<__m128i>().add(index)))) as u32
    };
    half(0) | half(1) << 16
}

impl Cpu for Popcnt {
    #[inline(always)]
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        self.enable(work)
    }

    #[inline(always)]
    fn count_below(self, window: &[u8; WINDOW], len: u32, key: u8) -> u32 {
        Sse2.count_below(window, len, key)
    }

    #[inline(always)]
    fn keys_within(self, keys: &[u8; 32], min: u16, width: u16) -> u32 {
        Sse2.keys_within(keys, min, width)
    }

    #[inline(always)]
    fn keys_with_bit<const BELOW_TOP: i32>(self, keys: &[u8; 32]) -> u32 {
        Sse2.keys_with_bit::<BELOW_TOP>(keys)
    }
}

impl Cpu for Avx2 {
    #[inline(always)]
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        self.enable(work)
    }

    #[inline(always)]
    fn count_below(self, window: &[u8; WINDOW], len: u32, key: u8) -> u32 {
        Sse2.count_below(window, len, key)
    }

    #[inline(always)]
    fn count_below_in_two(self, windows: &[u8; 2 * WINDOW], len: u32, key: u8) -> u32 {
        // SAFETY: the token proves AVX2, and the load reads exactly `windows`.
        let not_below = unsafe {
            let keys = _mm256_set1_epi8(key as i8);
            let min = _mm256_min_epu8(_mm256_loadu_si256(windows.as_ptr().cast()), keys);
            _mm256_movemask_epi8(_mm256_cmpeq_epi8(min, keys))
        };
        (u64::from(not_below as u32) | 1 << len).trailing_zeros()
    }

    #[inline(always)]
    fn keys_within(self, keys: &[u8; 32], min: u16, width: u16) -> u32 {
        // SAFETY: the token proves AVX2, and the load reads exactly `keys`.
        unsafe {
            let min = _mm256_set1_epi16((min ^ 0x8000) as i16);
            let above = _mm256_sub_epi16(_mm256_loadu_si256(keys.as_ptr().cast()), min);
            _mm256_movemask_epi8(_mm256_cmpgt_epi16(_mm256_set1_epi16((width ^ 0x8000) as i16), above)) as u32
        }
    }

    #[inline(always)]
    fn keys_with_bit<const BELOW_TOP: i32>(self, keys: &[u8; 32]) -> u32 {
        // SAFETY: the token proves AVX2, and the load reads exactly `keys`.
        unsafe {
            _mm256_movemask_epi8(_mm256_slli_epi16::<BELOW_TOP>(_mm256_loadu_si256(keys.as_ptr().cast())))
                as u32
        }
    }

    #[inline(always)]
    fn nucleotides(self, [first, second]: [&[u8; 16]; 2], mask: u8) -> Option<u64> {
        // SAFETY: the token proves AVX2, and each load reads exactly one half.
        unsafe {
            let letters = _mm256_loadu2_m128i(second.as_ptr().cast(), first.as_ptr().cast());
            let mixed = _mm256_xor_si256(_mm256_srli_epi16::<1>(letters), _mm256_srli_epi16::<2>(letters));
            let numbers = _mm256_and_si256(mixed, _mm256_set1_epi8(3));
            let capitals = _mm256_shuffle_epi8(_mm256_set1_epi32(i32::from_le_bytes(*b"ACGT")), numbers);
            let masked = _mm256_and_si256(letters, _mm256_set1_epi8(mask as i8));
            if _mm256_movemask_epi8(_mm256_cmpeq_epi8(masked, capitals)) != -1 {
                return None;
            }
            let pairs = _mm256_maddubs_epi16(numbers, _mm256_set1_epi16(0x0401));
            let fours = _mm256_madd_epi16(pairs, _mm256_set1_epi32(0x0010_0001));
            let packed = _mm256_shuffle_epi8(fours, _mm256_set1_epi32(0x0c08_0400));
            let both =
                _mm_unpacklo_epi32(_mm256_castsi256_si128(packed), _mm256_extracti128_si256::<1>(packed));
            Some(_mm_cvtsi128_si64(both) as u64)
        }
    }

    /// The five letters differ in their low four bits, which look the capital up.
    #[inline(always)]
    fn are_nucleotides(self, letters: &[u8; 64], also: u8) -> bool {
        // No capital has the bit of the lower case, so nothing equals the other entries.
        let mut capitals = *b"-A-CT--G--------";
        capitals[5] = if also == b'U' { also } else { b'-' };
        // SAFETY: the token proves AVX2, and the loads read exactly `capitals` and `letters`.
        unsafe {
            let capitals = _mm256_broadcastsi128_si256(_mm_loadu_si128(capitals.as_ptr().cast()));
            let mut misses = _mm256_setzero_si256();
            for half in 0..2 {
                let half = _mm256_loadu_si256(letters.as_ptr().cast::<__m256i>().add(half));
                let folded = _mm256_and_si256(half, _mm256_set1_epi8(!0x20));
                misses =
                    _mm256_or_si256(misses, _mm256_xor_si256(folded, _mm256_shuffle_epi8(capitals, half)));
            }
            _mm256_testz_si256(misses, misses) == 1
        }
    }

    #[inline(always)]
    fn select(self, word: u64, rank: u32) -> u32 {
        if !self.fast_pdep {
            return Portable.select(word, rank);
        }
        // SAFETY: the token proves BMI2.
        unsafe { _pdep_u64(1u64.wrapping_shl(rank), word) }.trailing_zeros()
    }
}

#[inline(always)]
pub(super) fn prefetch(address: *const u8) {
    // SAFETY: every x86-64 CPU has SSE, and a prefetch never faults, whatever the address.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(address.cast()) }
}

#[inline(always)]
pub(super) fn prefetch_to_l2(address: *const u8) {
    // SAFETY: as above.
    unsafe { _mm_prefetch::<_MM_HINT_T1>(address.cast()) }
}
