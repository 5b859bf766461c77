//! The x86-64 paths. A token can only come from `detect`, which is what makes its kernels safe.

use super::{Cpu, Four, Portable, WINDOW};
use std::arch::x86_64::*;

/// Declares a token and its `enter` from the features that it needs.
macro_rules! token {
    ($name:ident { $($field:ident: $value:expr)? }: $($feature:tt),+) => {
        #[derive(Clone, Copy)]
        pub(crate) struct $name {
            _detected: (),
            $($field: bool)?
        }

        impl $name {
            pub fn detect() -> Option<Self> {
                ($(is_x86_feature_detected!($feature))&&+).then(|| Self { _detected: (), $($field: $value)? })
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

token!(Popcnt {}: "popcnt");
token!(Avx2 { fast_pdep: has_fast_pdep() }: "popcnt", "avx2", "bmi1", "bmi2", "lzcnt");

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
    type Four = [u64; 4];

    #[inline(always)]
    fn four(self, numbers: [u64; 4]) -> [u64; 4] {
        numbers
    }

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
    fn keys_within(self, keys: &[u8; 32], least: u16, width: u16) -> u32 {
        // SAFETY: every x86-64 CPU has SSE2. Adding 2^15 to both sides makes a signed compare do.
        unsafe {
            let (least, width) =
                (_mm_set1_epi16((least ^ 0x8000) as i16), _mm_set1_epi16((width ^ 0x8000) as i16));
            top_bits(keys, |half| _mm_cmpgt_epi16(width, _mm_sub_epi16(half, least)))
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
    type Four = [u64; 4];

    #[inline(always)]
    fn four(self, numbers: [u64; 4]) -> [u64; 4] {
        numbers
    }

    #[inline(always)]
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        self.enable(work)
    }

    #[inline(always)]
    fn count_below(self, window: &[u8; WINDOW], len: u32, key: u8) -> u32 {
        Sse2.count_below(window, len, key)
    }

    #[inline(always)]
    fn keys_within(self, keys: &[u8; 32], least: u16, width: u16) -> u32 {
        Sse2.keys_within(keys, least, width)
    }

    #[inline(always)]
    fn keys_with_bit<const BELOW_TOP: i32>(self, keys: &[u8; 32]) -> u32 {
        Sse2.keys_with_bit::<BELOW_TOP>(keys)
    }
}

impl Cpu for Avx2 {
    type Four = Ymm;

    #[inline(always)]
    fn four(self, numbers: [u64; 4]) -> Ymm {
        Ymm(bytemuck::cast(numbers))
    }

    #[inline(always)]
    fn columns(self, [a, b, c, d]: [&[u8; 16]; 4]) -> [Ymm; 2] {
        // SAFETY: the token proves AVX2, and each load reads exactly two rows.
        unsafe {
            let even = _mm256_loadu2_m128i(c.as_ptr().cast(), a.as_ptr().cast());
            let odd = _mm256_loadu2_m128i(d.as_ptr().cast(), b.as_ptr().cast());
            [Ymm(_mm256_unpacklo_epi64(even, odd)), Ymm(_mm256_unpackhi_epi64(even, odd))]
        }
    }

    #[inline(always)]
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        self.enable(work)
    }

    #[inline(always)]
    fn count_below(self, window: &[u8; WINDOW], len: u32, key: u8) -> u32 {
        Sse2.count_below(window, len, key)
    }

    #[inline(always)]
    fn keys_within(self, keys: &[u8; 32], least: u16, width: u16) -> u32 {
        // SAFETY: the token proves AVX2, and the load reads exactly `keys`.
        unsafe {
            let least = _mm256_set1_epi16((least ^ 0x8000) as i16);
            let above = _mm256_sub_epi16(_mm256_loadu_si256(keys.as_ptr().cast()), least);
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

    #[inline(always)]
    fn select(self, word: u64, rank: u32) -> u32 {
        if !self.fast_pdep {
            return Portable.select(word, rank);
        }
        // SAFETY: the token proves BMI2.
        unsafe { _pdep_u64(1u64.wrapping_shl(rank), word) }.trailing_zeros()
    }
}

/// Only [`Avx2`] makes one, so it is the same proof.
#[derive(Clone, Copy)]
pub(crate) struct Ymm(__m256i);

macro_rules! each {
    ($($name:ident $instruction:ident)+) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            // SAFETY: `self` proves AVX2.
            Self(unsafe { $instruction(self.0, other.0) })
        }
    )+};
}

impl Four for Ymm {
    #[inline(always)]
    fn numbers(self) -> [u64; 4] {
        bytemuck::cast(self.0)
    }

    each! {
        and _mm256_and_si256
        or _mm256_or_si256
        xor _mm256_xor_si256
        add _mm256_add_epi64
        sub _mm256_sub_epi64
        shl _mm256_sllv_epi64
        shr _mm256_srlv_epi64
        product _mm256_mul_epu32
        min _mm256_min_epu32
        exceeds _mm256_cmpgt_epi64
    }

    /// Looks each nibble up, as Muła does.
    #[inline(always)]
    fn count_ones(self, other: Self) -> Self {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let (first, second) = (0x0302_0201_0201_0100, 0x0403_0302_0302_0201);
            let (table, low) = (_mm256_set_epi64x(second, first, second, first), _mm256_set1_epi8(15));
            let mut counts = _mm256_setzero_si256();
            for nibbles in [self.0, _mm256_srli_epi16::<4>(self.0), other.0, _mm256_srli_epi16::<4>(other.0)]
            {
                counts = _mm256_add_epi8(counts, _mm256_shuffle_epi8(table, _mm256_and_si256(nibbles, low)));
            }
            Self(_mm256_sad_epu8(counts, _mm256_setzero_si256()))
        }
    }

    #[inline(always)]
    fn signs(self) -> u64 {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_movemask_pd(_mm256_castsi256_pd(self.0)) as u64 }
    }
}

#[inline(always)]
pub(super) fn prefetch(address: *const u8) {
    // SAFETY: every x86-64 CPU has SSE, and a prefetch never faults, whatever the address.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(address.cast()) }
}
