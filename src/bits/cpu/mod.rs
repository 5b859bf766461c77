//! The kernels that differ between CPUs, and the choice among them.
//!
//! Queries are generic over a [`Cpu`] and inlined all the way down. [`on_cpu!`] compiles a
//! query once per path, inside a function that enables that path's instructions, so even plain
//! `count_ones` becomes POPCNT there. The choice costs one branch per call or batch.
//!
//! The steps of a batch are also generic over a kind of [vectors](Simd), which [`on_simd!`] chooses. Only they use
//! AVX-512: on that path, all other code is that of AVX2.

#[cfg(target_arch = "aarch64")]
#[allow(unsafe_code)]
mod arm;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod avx2;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod avx2_wide;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod avx512;
mod marks;
#[cfg(target_arch = "aarch64")]
#[allow(unsafe_code)]
mod neon;
mod simd;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod x86;

#[cfg(target_arch = "x86_64")]
pub(crate) use avx2_wide::Wide;
pub(crate) use {
    marks::{BATCH_LANES, LaneList, Marks},
    simd::{Mask, MaskOf, Number, Scalar, Simd, Vector},
};

use std::sync::LazyLock;

/// The bytes that [`Cpu::count_below`] looks at. A wider window would win nothing: 99% of a
/// human genome's buckets fit this one.
pub(crate) const WINDOW: usize = 16;

/// Proof that the running CPU has some set of instructions, and the kernels that use them.
pub(crate) trait Cpu: Copy {
    /// Runs `work` in a function of its own, compiled with this path's instructions. `work` must
    /// be `#[inline(always)]`.
    #[inline(never)]
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }

    /// How many of the first `len` bytes of `window`, which are sorted, are below `key`.
    #[inline(always)]
    fn count_below(self, window: &[u8; WINDOW], len: u32, key: u8) -> u32 {
        (0..WINDOW as u8)
            .zip(window)
            .map(|(index, &byte)| u8::from((index < len as u8) & (byte < key)))
            .sum::<u8>()
            .into()
    }

    /// The same for two windows.
    #[inline(always)]
    fn count_below_in_two(self, windows: &[u8; 2 * WINDOW], len: u32, key: u8) -> u32 {
        let windows = windows.as_chunks().0;
        let in_first = len.min(WINDOW as u32);
        self.count_below(&windows[0], in_first, key) + self.count_below(&windows[1], len - in_first, key)
    }

    /// For each 16-bit key `i` of `keys`, sets bits `2 i` and `2 i + 1` if the key less `min` is below `width`,
    /// modulo 2^16.
    #[inline(always)]
    fn keys_within(self, keys: &[u8; 32], min: u16, width: u16) -> u32 {
        bit_per_key(keys, |key| key.wrapping_sub(min) < width)
    }

    /// Sets bit `2 i + 1` for the keys that have a one `BELOW_TOP` bits below their highest bit. The even bits may be anything.
    #[inline(always)]
    fn keys_with_bit<const BELOW_TOP: i32>(self, keys: &[u8; 32]) -> u32 {
        bit_per_key(keys, |key| key << BELOW_TOP >= 0x8000)
    }

    /// Two bits for each of 32 letters, the first lowest, if each of them is A, C, G or T under `mask`.
    #[inline(always)]
    fn nucleotides(self, halves: [&[u8; 16]; 2], mask: u8) -> Option<u64> {
        const BYTES: u64 = 0x0101_0101_0101_0101;
        let (mut packed, mut wrong) = (0, 0);
        for index in 0..4 {
            let letters = u64::from_le_bytes(halves[index / 2].as_chunks().0[index % 2]);
            let numbers = (letters >> 1 ^ letters >> 2) & (3 * BYTES);
            let (low, high) = (numbers & BYTES, numbers >> 1 & BYTES);
            let capitals = u64::from(b'A') * BYTES + 2 * low + 6 * high + 11 * (low & high);
            wrong |= letters & (u64::from(mask) * BYTES) ^ capitals;
            let pairs = (numbers | numbers >> 6) & 0x000f_000f_000f_000f;
            let fours = (pairs | pairs >> 12) & 0x0000_00ff_0000_00ff;
            packed |= ((fours | fours >> 24) & 0xffff) << (16 * index);
        }
        (wrong == 0).then_some(packed)
    }

    /// Whether every letter is A, C, G, T or `also`, in either case. `also` is U, or one of the others.
    #[inline(always)]
    fn are_nucleotides(self, letters: &[u8; 64], also: u8) -> bool {
        // Without an early exit, so that it is vectorised.
        let mut misses = 0;
        for letter in letters {
            let is = |capital: u8| letter & !0x20 == capital;
            misses |= u8::from(!(is(b'A') | is(b'C') | is(b'G') | is(b'T') | is(also)));
        }
        misses == 0
    }

    /// The position of the set bit of `word` that has `rank` set bits below it.
    #[inline(always)]
    fn select(self, word: u64, rank: u32) -> u32 {
        const BYTES: u64 = 0x0101_0101_0101_0101;
        let pairs = word - (word >> 1 & (0x55 * BYTES));
        let nibbles = (pairs & (0x33 * BYTES)) + (pairs >> 2 & (0x33 * BYTES));
        // Byte i of `running` counts the set bits in bytes 0 to i.
        let running = ((nibbles + (nibbles >> 4)) & (0x0f * BYTES)).wrapping_mul(BYTES);
        let passed = ((u64::from(rank % 64 + 0x80) * BYTES) - running) >> 7 & BYTES;
        let shift = (passed.wrapping_mul(BYTES) >> 56) as u32 % 8 * 8;
        let left = rank.wrapping_sub((running << 8 >> shift) as u32 & 0xff);
        shift + u32::from(SELECT_IN_BYTE[left as usize % 8][(word >> shift) as usize % 256])
    }
}

#[inline(always)]
fn bit_per_key(keys: &[u8; 32], holds: impl Fn(u16) -> bool) -> u32 {
    let keys = keys.as_chunks().0.iter().rev();
    keys.fold(0, |bits, &key| bits << 2 | (3 * u32::from(holds(u16::from_le_bytes(key)))))
}

static SELECT_IN_BYTE: [[u8; 256]; 8] = {
    let mut table = [[0; 256]; 8];
    let mut byte = 0usize;
    while byte < 256 {
        let (mut rest, mut rank) = (byte, 0);
        while rest != 0 {
            table[rank][byte] = rest.trailing_zeros() as u8;
            rest &= rest - 1;
            rank += 1;
        }
        byte += 1;
    }
    table
};

/// The path that every CPU has.
#[derive(Clone, Copy)]
pub(crate) struct Portable;

impl Cpu for Portable {}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
pub(crate) use Portable as Baseline;
#[cfg(target_arch = "aarch64")]
pub(crate) use arm::Neon as Baseline;
/// The best kernels that need no check at run time. The quickest queries use them in line, since
/// choosing a path would cost as much as the query.
#[cfg(target_arch = "x86_64")]
pub(crate) use x86::Sse2 as Baseline;

#[derive(Clone, Copy)]
#[repr(u8)]
pub(crate) enum Path {
    Portable(Portable),
    #[cfg(target_arch = "x86_64")]
    Popcnt(x86::Popcnt),
    #[cfg(target_arch = "x86_64")]
    /// With the proof of AVX-512, if that is chosen too.
    Avx2(x86::Avx2, Option<x86::Avx512>),
    #[cfg(target_arch = "aarch64")]
    Neon(arm::Neon),
}

/// The best path that the CPU has, no higher than the one that `WHEELER_CPU` names.
pub(crate) static CHOSEN: LazyLock<(&std::ffi::CStr, Path)> = LazyLock::new(|| {
    let lowest_first = [
        #[cfg(target_arch = "x86_64")]
        (c"popcnt", x86::Popcnt::detect().map(Path::Popcnt)),
        #[cfg(target_arch = "x86_64")]
        (c"avx2", x86::Avx2::detect().map(|cpu| Path::Avx2(cpu, None))),
        #[cfg(target_arch = "x86_64")]
        (c"avx512", x86::Avx512::detect().map(|simd| Path::Avx2(simd.avx2(), Some(simd)))),
        #[cfg(target_arch = "aarch64")]
        (c"neon", Some(Path::Neon(arm::Neon))),
    ];
    let ceiling = std::env::var("WHEELER_CPU").unwrap_or_default();
    let mut chosen = (c"portable", Path::Portable(Portable));
    for (name, path) in lowest_first {
        match path {
            Some(path) if !chosen.0.to_bytes().eq_ignore_ascii_case(ceiling.as_bytes()) => {
                chosen = (name, path)
            }
            _ => break,
        }
    }
    chosen
});

/// The kernels in use: `"portable"`, `"popcnt"`, `"avx2"`, `"avx512"` or `"neon"`.
///
/// The best that the CPU has is chosen at the first query. Setting the environment variable
/// `WHEELER_CPU` to one of these names forces a lower one; any other value is ignored.
pub fn cpu_path() -> &'static str {
    CHOSEN.0.to_str().unwrap_or_default()
}

/// Evaluates `$work` with `$cpu` bound to the chosen [`Cpu`].
macro_rules! on_cpu {
    (|$cpu:ident| $work:expr) => {{
        use $crate::bits::cpu::{CHOSEN, Cpu as _, Path};
        match CHOSEN.1 {
            Path::Portable($cpu) => $cpu.enter(
                #[inline(always)]
                move || $work,
            ),
            #[cfg(target_arch = "x86_64")]
            Path::Popcnt($cpu) => $cpu.enter(
                #[inline(always)]
                move || $work,
            ),
            #[cfg(target_arch = "x86_64")]
            Path::Avx2($cpu, _) => $cpu.enter(
                #[inline(always)]
                move || $work,
            ),
            #[cfg(target_arch = "aarch64")]
            Path::Neon($cpu) => $cpu.enter(
                #[inline(always)]
                move || $work,
            ),
        }
    }};
}
pub(crate) use on_cpu;

/// Evaluates `$work` with `$simd` bound to the chosen path's [`Simd`]. Its numbers have 64 bits unless
/// `$fits` says that 32 will do. The work is not yet compiled for the path: see
/// [`Simd::run`].
macro_rules! on_simd {
    ($fits:expr, |$simd:ident| $work:expr) => {{
        use $crate::bits::cpu::{CHOSEN, Path, Scalar};
        macro_rules! with {
            ($value:expr) => {{
                let $simd = $value;
                $work
            }};
        }
        match (CHOSEN.1, $fits) {
            (Path::Portable(cpu), _) => with!(Scalar(cpu)),
            #[cfg(target_arch = "x86_64")]
            (Path::Popcnt(cpu), _) => with!(Scalar(cpu)),
            #[cfg(target_arch = "x86_64")]
            (Path::Avx2(cpu, _), false) => with!($crate::bits::cpu::Wide(cpu)),
            #[cfg(target_arch = "x86_64")]
            (Path::Avx2(simd, None), true) => with!(simd),
            #[cfg(target_arch = "x86_64")]
            (Path::Avx2(_, Some(simd)), true) => with!(simd),
            #[cfg(target_arch = "aarch64")]
            (Path::Neon(cpu), false) => with!(Scalar(cpu)),
            #[cfg(target_arch = "aarch64")]
            (Path::Neon(simd), true) => with!(simd),
        }
    }};
}
pub(crate) use on_simd;

/// Prefetches the cache line at `address`, which need not be valid.
#[inline(always)]
pub(crate) fn prefetch(address: *const u8) {
    #[cfg(target_arch = "x86_64")]
    x86::prefetch(address);
    #[cfg(target_arch = "aarch64")]
    arm::prefetch(address);
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    let _ = address;
}

/// The same for a line that is not needed for another hundred loads or so. On x86-64 it goes to the second cache,
/// which leaves the first to a batch's columns. On a Zen 3 or 5, a batch is as fast with either.
#[inline(always)]
pub(crate) fn prefetch_early(address: *const u8) {
    #[cfg(target_arch = "x86_64")]
    x86::prefetch_to_l2(address);
    #[cfg(not(target_arch = "x86_64"))]
    prefetch(address);
}
