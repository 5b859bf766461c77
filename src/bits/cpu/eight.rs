//! Eight 32-bit numbers in an AVX2 register, for eight lanes at a time.
//!
//! Only an [`Avx2`] token can make one, which is what makes its instructions safe. Arithmetic
//! wraps, and a comparison gives all ones where it holds.

use super::{WINDOW, x86::Avx2};
use crate::bits::lanes::{Column, LANES};
use std::{arch::x86_64::*, mem::MaybeUninit, ops};

/// Runs instructions that touch no memory. Only for where an [`Eight`] or a token is at hand.
macro_rules! avx2 {
    ($work:expr) => {{
        // SAFETY: the CPU has AVX2, since a token exists.
        unsafe { $work }
    }};
}

/// Two numbers for each lane, usually close together.
pub(crate) struct Pairs {
    pub first: Narrow,
    pub later: Narrow,
}

impl Pairs {
    pub const ZEROS: Self = Self { first: Narrow([0; LANES]), later: Narrow([0; LANES]) };
}

/// A column of 32-bit numbers, seen as groups of eight.
#[repr(align(32))]
pub(crate) struct Narrow(pub Column<u32>);

impl Narrow {
    #[inline(always)]
    pub fn get(&self, cpu: Avx2, group: usize) -> Eight {
        cpu.eight(self.0.as_chunks().0[group])
    }

    #[inline(always)]
    pub fn set(&mut self, group: usize, numbers: Eight) {
        self.0.as_chunks_mut().0[group] = numbers.to_array();
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Eight(__m256i);

impl Avx2 {
    #[inline(always)]
    pub fn eight(self, numbers: [u32; 8]) -> Eight {
        // SAFETY: both are 32 bytes of plain numbers.
        Eight(unsafe { std::mem::transmute::<[u32; 8], __m256i>(numbers) })
    }

    /// The low halves of `numbers`.
    #[inline(always)]
    pub fn narrow(self, numbers: &[u64; 8]) -> Eight {
        self.eight(numbers.map(|number| number as u32))
    }
}

macro_rules! operators {
    ($($name:ident $method:ident $instruction:ident),+) => {$(
        impl<T: Operand> ops::$name<T> for Eight {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: T) -> Self {
                Self(avx2!($instruction(self.0, other.beside(self))))
            }
        }
    )+};
}
operators!(
    Add add _mm256_add_epi32, Sub sub _mm256_sub_epi32, Mul mul _mm256_mullo_epi32,
    BitAnd bitand _mm256_and_si256, BitOr bitor _mm256_or_si256, BitXor bitxor _mm256_xor_si256,
    Shl shl _mm256_sllv_epi32, Shr shr _mm256_srlv_epi32
);

/// An [`Eight`], or one number for all eight.
pub(crate) trait Operand {
    fn beside(self, proof: Eight) -> __m256i;
}

impl Operand for Eight {
    #[inline(always)]
    fn beside(self, _proof: Eight) -> __m256i {
        self.0
    }
}

impl Operand for u32 {
    #[inline(always)]
    fn beside(self, _proof: Eight) -> __m256i {
        avx2!(_mm256_set1_epi32(self as i32))
    }
}

impl ops::Not for Eight {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self ^ u32::MAX
    }
}

/// Evaluates `$work` with the constant `$pair` from 0 to 3, for lanes `$pair` and `$pair + 4`,
/// which share the two halves of a register.
macro_rules! each_pair {
    (|$pair:ident| $work:expr) => {
        each_pair!($pair, $work, 0 1 2 3)
    };
    ($pair:ident, $work:expr, $($number:literal)+) => {
        [$({
            const $pair: usize = $number;
            $work
        }),+]
    };
}

impl Eight {
    #[inline(always)]
    pub fn to_array(self) -> [u32; 8] {
        // SAFETY: both are 32 bytes of plain numbers.
        unsafe { std::mem::transmute(self.0) }
    }

    #[inline(always)]
    pub fn widen(self) -> [u64; 8] {
        self.to_array().map(u64::from)
    }

    #[inline(always)]
    pub fn min(self, other: impl Operand) -> Self {
        Self(avx2!(_mm256_min_epu32(self.0, other.beside(self))))
    }

    #[inline(always)]
    pub fn equals(self, other: impl Operand) -> Self {
        Self(avx2!(_mm256_cmpeq_epi32(self.0, other.beside(self))))
    }

    #[inline(always)]
    pub fn exceeds(self, other: impl Operand) -> Self {
        !self.min(other).equals(self)
    }

    /// The top bit of each number: where a comparison holds.
    #[inline(always)]
    pub fn bits(self) -> u8 {
        avx2!(_mm256_movemask_ps(_mm256_castsi256_ps(self.0))) as u8
    }

    /// The high half of each product.
    #[inline(always)]
    pub fn mul_high(self, factor: u32) -> Self {
        let factor = factor.beside(self);
        Self(avx2!(_mm256_blend_epi32::<0xaa>(
            _mm256_srli_epi64::<32>(_mm256_mul_epu32(self.0, factor)),
            _mm256_mul_epu32(_mm256_srli_epi64::<32>(self.0), factor),
        )))
    }

    /// The entries of `table` that the numbers name, modulo 8.
    #[inline(always)]
    pub fn pick(self, table: Self) -> Self {
        Self(avx2!(_mm256_permutevar8x32_epi32(table.0, self.0)))
    }

    /// The 16 bytes from each of two addresses.
    ///
    /// # Safety
    /// They can be read.
    #[inline(always)]
    unsafe fn halves(self, low: *const u8, high: *const u8) -> __m256i {
        // SAFETY: promised by the caller.
        unsafe { _mm256_loadu2_m128i(high.cast(), low.cast()) }
    }

    /// Each lane's total, from what [`each_pair`] gave as sums of eight bytes.
    #[inline(always)]
    fn pack(self, [a, b, c, d]: [__m256i; 4]) -> Self {
        Self(avx2!(_mm256_packus_epi32(_mm256_packus_epi32(a, b), _mm256_packus_epi32(c, d))))
    }

    /// Adds the two halves of each number.
    #[inline(always)]
    fn add_halves(self) -> Self {
        Self(avx2!(_mm256_madd_epi16(self.0, _mm256_set1_epi16(1))))
    }
}

/// Bytes from which each lane reads `N`, at an offset of its own. An offset past the end reads the
/// last `N`, so a damaged one costs a wrong answer and nothing worse.
#[derive(Clone, Copy)]
pub(crate) struct Table<'a, const N: usize> {
    /// At least `N`.
    bytes: &'a [u8],
    last: u32,
}

/// Eight offsets that are within a [`Table`].
///
/// They go through memory, by volatile accesses: the compiler would take the register apart at twice
/// the cost. The CPU's own gathers are no quicker on AMD's, and far slower on many of Intel's.
struct Addresses<'a>(*const u8, &'a __m256i);

impl Addresses<'_> {
    #[inline(always)]
    fn get(&self, lane: usize) -> *const u8 {
        // SAFETY: the vector is eight such numbers.
        let offset = unsafe { std::ptr::from_ref(self.1).cast::<u32>().add(lane % 8).read_volatile() };
        self.0.wrapping_add(offset as usize)
    }
}

impl<'a, const N: usize> Table<'a, N> {
    #[inline(always)]
    pub fn new(bytes: &'a [u8]) -> Self {
        let bytes = if bytes.len() < N { &[0; N] } else { bytes };
        Self { bytes, last: (bytes.len() - N).try_into().unwrap_or(u32::MAX) }
    }

    #[inline(always)]
    fn addresses(self, offsets: Eight, room: &mut MaybeUninit<__m256i>) -> Addresses<'_> {
        // SAFETY: it writes through a reference, and only then counts `room` as written.
        unsafe {
            room.as_mut_ptr().write_volatile(offsets.min(self.last).0);
            Addresses(self.bytes.as_ptr(), room.assume_init_ref())
        }
    }
}

impl Table<'_, 4> {
    #[inline(always)]
    pub fn gather(self, offsets: Eight) -> Eight {
        let room = &mut MaybeUninit::uninit();
        let addresses = self.addresses(offsets, room);
        // SAFETY: `offsets` proves AVX2, and each address has four bytes of the table after it.
        Eight(unsafe {
            let [a, b, c, d] = each_pair!(|PAIR| _mm256_blend_epi32::<0xf0>(
                _mm256_set1_epi32(addresses.get(PAIR).cast::<i32>().read_unaligned()),
                _mm256_set1_epi32(addresses.get(PAIR + 4).cast::<i32>().read_unaligned()),
            ));
            _mm256_blend_epi32::<0xcc>(_mm256_blend_epi32::<0xaa>(a, b), _mm256_blend_epi32::<0xaa>(c, d))
        })
    }
}

impl Table<'_, WINDOW> {
    /// For each of two keys, how many of a window's first `lens` bytes are below its low byte.
    #[inline(always)]
    pub fn count_below(self, offsets: Eight, lens: Eight, keys: [Eight; 2]) -> [Eight; 2] {
        let room = &mut MaybeUninit::uninit();
        let addresses = self.addresses(offsets, room);
        // SAFETY: `offsets` proves AVX2, and each address has a window of the table after it.
        let both = offsets.pack(unsafe {
            let ones = _mm256_set1_epi8(1);
            let places = _mm_setr_epi8(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16);
            each_pair!(|PAIR| {
                let low_byte = _mm256_set1_epi8(4 * PAIR as i8);
                let unused = _mm256_cmpgt_epi8(
                    _mm256_broadcastsi128_si256(places),
                    _mm256_shuffle_epi8(lens.0, low_byte),
                );
                let window =
                    _mm256_or_si256(offsets.halves(addresses.get(PAIR), addresses.get(PAIR + 4)), unused);
                let first = _mm256_subs_epu8(_mm256_shuffle_epi8(keys[0].0, low_byte), window);
                let later = _mm256_subs_epu8(_mm256_shuffle_epi8(keys[1].0, low_byte), window);
                // A count of eight bytes fits four bits, so the two keys share one sum.
                let below = Eight(_mm256_min_epu8(first, ones)) | Eight(_mm256_min_epu8(later, ones)) << 4;
                _mm256_sad_epu8(below.0, _mm256_setzero_si256())
            })
        });
        [(both & 0x000f_000f).add_halves(), (both >> 4 & 0x000f_000f).add_halves()]
    }
}

impl Table<'_, 32> {
    /// The 32 bytes are two planes, with the low and the high bits of 128 digits. For each of two
    /// lengths, how many of the first so many are the lane's digit.
    #[inline(always)]
    pub fn count_digits(self, offsets: Eight, digits: Eight, lens: [Eight; 2]) -> [Eight; 2] {
        #[inline(always)]
        fn count<const SPREAD: i32>(matches: Eight, lens: Eight) -> __m256i {
            avx2!({
                let ends = _mm256_setr_epi32(32, 64, 96, 128, 32, 64, 96, 128);
                let unwanted = _mm256_subs_epu16(ends, _mm256_shuffle_epi32::<SPREAD>(lens.0));
                let bits = matches << Eight(unwanted);
                let ones = _mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4);
                let ones = _mm256_broadcastsi128_si256(ones);
                let low = _mm256_shuffle_epi8(ones, (bits & 0x0f0f_0f0f).0);
                let high = _mm256_shuffle_epi8(ones, (bits >> 4 & 0x0f0f_0f0f).0);
                _mm256_sad_epu8(_mm256_add_epi8(low, high), _mm256_setzero_si256())
            })
        }
        let room = &mut MaybeUninit::uninit();
        let (addresses, flips) = (self.addresses(offsets, room), [(digits & 1) - 1, (digits >> 1 & 1) - 1]);
        // SAFETY: `offsets` proves AVX2, and each address has 32 bytes of the table after it.
        let [a, b, c, d] = unsafe {
            each_pair!(|PAIR| {
                const SPREAD: i32 = 0b0101_0101 * PAIR as i32;
                let (one, other) = (addresses.get(PAIR), addresses.get(PAIR + 4));
                let low =
                    Eight(offsets.halves(one, other)) ^ Eight(_mm256_shuffle_epi32::<SPREAD>(flips[0].0));
                let high = Eight(offsets.halves(one.add(16), other.add(16)))
                    ^ Eight(_mm256_shuffle_epi32::<SPREAD>(flips[1].0));
                (count::<SPREAD>(low & high, lens[0]), count::<SPREAD>(low & high, lens[1]))
            })
        };
        [offsets.pack([a.0, b.0, c.0, d.0]).add_halves(), offsets.pack([a.1, b.1, c.1, d.1]).add_halves()]
    }
}
