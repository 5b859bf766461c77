//! The x86-64 paths. A token can only come from `detect`, which is what makes its kernels safe.

use super::{Cpu, Portable, WINDOW};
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
    fn select(self, word: u64, rank: u32) -> u32 {
        if !self.fast_pdep {
            return Portable.select(word, rank);
        }
        // SAFETY: the token proves BMI2.
        unsafe { _pdep_u64(1u64.wrapping_shl(rank), word) }.trailing_zeros()
    }
}

#[inline(always)]
pub(super) fn prefetch<const HINT: i32>(address: *const u8) {
    // SAFETY: every x86-64 CPU has SSE, and a prefetch never faults, whatever the address.
    unsafe { _mm_prefetch::<HINT>(address.cast()) }
}
