//! Vectors of numbers, in which the batch engine is written once for all CPUs, and their portable form.
//!
//! AVX2, AVX-512 and NEON have vectors of 32-bit numbers. For graphs and texts that are too large for those, AVX2 also has
//! 64-bit ones. The portable form is a single 64-bit number.

use super::{
    Cpu,
    marks::{BATCH_LANES, LaneList, Marks, list_by_table},
};
use std::ops::{Add, BitAnd, BitOr, BitXor, Mul, Shl, Shr, Sub};

/// What one lane of a vector holds.
pub(crate) trait Number: Copy + Default {
    const MAX: u64;
    /// The most searches in flight. Those of 64 bits are half as many, so that they take no more stack.
    const SEARCHES: usize;
    /// A number for each of those.
    type Array: AsRef<[Self]> + AsMut<[Self]>;
    const ZEROS: Self::Array;

    /// The low bits of `value`.
    fn new(value: u64) -> Self;
    fn get(self) -> u64;
    /// Read in two's complement.
    fn signed(self) -> isize;
}

macro_rules! number {
    ($unsigned:ty, $signed:ty, $searches:expr) => {
        impl Number for $unsigned {
            const MAX: u64 = <$unsigned>::MAX as u64;
            const SEARCHES: usize = $searches;
            type Array = [Self; $searches];
            const ZEROS: Self::Array = [0; $searches];

            #[inline(always)]
            fn new(value: u64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn get(self) -> u64 {
                self as u64
            }

            #[inline(always)]
            fn signed(self) -> isize {
                self as $signed as isize
            }
        }
    };
}
number!(u32, i32, BATCH_LANES);
number!(u64, i64, BATCH_LANES / 2);

/// Yes or no for each lane.
pub(crate) trait Mask: Copy + BitAnd<Output = Self> + BitOr<Output = Self> {
    /// The lanes that are not in `other`.
    fn without(self, other: Self) -> Self;
    /// A bit for each lane, the first lowest.
    fn bits(self) -> u16;
}

/// Unsigned numbers. Arithmetic wraps, a product's second factor is below 2^32, and a shift by a number's width or more gives 0.
pub(crate) trait Vector:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Shl<Output = Self>
    + Shr<Output = Self>
{
    type Mask: Mask;

    /// 112 places make a row of lines or planes. It is exact below 2^60.
    fn divide_by_112(self) -> Self;
    fn min(self, other: Self) -> Self;
    fn equals(self, other: Self) -> Self::Mask;
    fn exceeds(self, other: Self) -> Self::Mask;
    /// Takes the lanes in `mask` from `other`.
    fn replace(self, mask: Self::Mask, other: Self) -> Self;
    /// How many of the first `self` bits of each row are set. It may be anything for more than 127 bits.
    fn ones_before(self, rows: [Self; 4]) -> Self;
}

/// Proof that the running CPU has some kind of vectors. Each slice of numbers must have one for every lane.
pub(crate) trait Simd: Copy {
    type Cpu: Cpu;
    type Number: Number;
    type Vector: Vector;
    const LANES: usize;
    /// How many lanes before its turn a line of planes is prefetched, in whole vectors. `None` is for a whole round before.
    const PREFETCH_DISTANCE: Option<usize> = None;

    fn cpu(self) -> Self::Cpu;

    /// As [`Cpu::enter`], with the instructions of these vectors.
    #[inline(always)]
    fn run<T>(self, work: impl FnOnce() -> T) -> T {
        self.cpu().enter(work)
    }

    /// The low bits of `value` in every lane.
    fn splat(self, value: u64) -> Self::Vector;
    fn load(self, numbers: &[Self::Number]) -> Self::Vector;
    fn store(self, vector: Self::Vector, numbers: &mut [Self::Number]);

    /// Lists the marked lanes among the first `count`.
    #[inline(always)]
    fn list(self, marks: &Marks, count: usize, list: &mut LaneList) {
        list.fill::<Self>(marks, count, list_by_table);
    }

    /// For each lane, the *row* of 16 bytes that starts `UNIT` times its offset into `bytes`, which must have it.
    /// Vector `i` has the little-endian 32-bit number `i` of every row.
    fn rows<const UNIT: usize>(self, bytes: &[u8], offsets: &[Self::Number]) -> [Self::Vector; 4];
}

pub(crate) type MaskOf<S> = <<S as Simd>::Vector as Vector>::Mask;

/// For a number below 2^28, the upper half of the product with this is a seventh of it.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
pub(super) const SEVENTH: u32 = u32::MAX / 7 + 1;

/// The greatest offset at which [`Simd::rows`] can read, as far as 32 bits go.
#[inline(always)]
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
pub(super) fn last_row<const UNIT: usize>(bytes: &[u8]) -> u64 {
    let last = bytes.len().checked_sub(16).expect("there is a row");
    Ord::min(last / UNIT, u32::MAX as usize) as u64
}

/// Implements operators for a type of one field.
macro_rules! operators {
    ($type:ty: $($operator:ident $method:ident |$a:ident, $b:ident| $value:expr;)+) => {$(
        impl std::ops::$operator for $type {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                let (Self($a), Self($b)) = (self, other);
                Self($value)
            }
        }
    )+};
}
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
pub(super) use operators;

/// The portable form, on any path.
#[derive(Clone, Copy)]
pub(crate) struct Scalar<C>(pub C);

#[derive(Clone, Copy)]
pub(crate) struct Word(u64);

operators! { Word:
    Add add |a, b| a.wrapping_add(b);
    Sub sub |a, b| a.wrapping_sub(b);
    Mul mul |a, b| a.wrapping_mul(b);
    BitAnd bitand |a, b| a & b;
    BitOr bitor |a, b| a | b;
    BitXor bitxor |a, b| a ^ b;
    Shl shl |a, b| if b < 64 { a << b } else { 0 };
    Shr shr |a, b| if b < 64 { a >> b } else { 0 };
}

impl Mask for bool {
    #[inline(always)]
    fn without(self, other: bool) -> bool {
        self & !other
    }

    #[inline(always)]
    fn bits(self) -> u16 {
        self.into()
    }
}

/// For each number of bits, a mask of them: in the first word of a row, and in the second.
static FIRST_BITS: [[u64; 128]; 2] = {
    let mut masks = [[0; 128]; 2];
    let mut count = 0;
    while count < 128 {
        let mask = (1u128 << count) - 1;
        masks[0][count] = mask as u64;
        masks[1][count] = (mask >> 64) as u64;
        count += 1;
    }
    masks
};

impl Vector for Word {
    type Mask = bool;

    #[inline(always)]
    fn divide_by_112(self) -> Self {
        Self(self.0 / 112)
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }

    #[inline(always)]
    fn equals(self, other: Self) -> bool {
        self.0 == other.0
    }

    #[inline(always)]
    fn exceeds(self, other: Self) -> bool {
        self.0 > other.0
    }

    #[inline(always)]
    fn replace(self, mask: bool, other: Self) -> Self {
        std::hint::select_unpredictable(mask, other, self)
    }

    #[inline(always)]
    fn ones_before(self, rows: [Self; 4]) -> Self {
        let ones_in = |half: usize| {
            let word = rows[2 * half].0 & u64::from(u32::MAX) | rows[2 * half + 1].0 << 32;
            (word & FIRST_BITS[half][self.0 as usize % 128]).count_ones()
        };
        Self((ones_in(0) + ones_in(1)).into())
    }
}

impl<C: Cpu> Simd for Scalar<C> {
    type Cpu = C;
    type Number = u64;
    type Vector = Word;
    const LANES: usize = 1;

    #[inline(always)]
    fn cpu(self) -> C {
        self.0
    }

    #[inline(always)]
    fn splat(self, value: u64) -> Word {
        Word(value)
    }

    #[inline(always)]
    fn load(self, numbers: &[u64]) -> Word {
        Word(numbers[0])
    }

    #[inline(always)]
    fn store(self, vector: Word, numbers: &mut [u64]) {
        numbers[0] = vector.0;
    }

    #[inline(always)]
    fn rows<const UNIT: usize>(self, bytes: &[u8], offsets: &[u64]) -> [Word; 4] {
        let start = offsets[0] as usize * UNIT;
        let words = bytes[start..start + 16].as_chunks().0;
        let low = u64::from_le_bytes(words[0]);
        let high = u64::from_le_bytes(words[1]);
        [Word(low & u64::from(u32::MAX)), Word(low >> 32), Word(high & u64::from(u32::MAX)), Word(high >> 32)]
    }
}
