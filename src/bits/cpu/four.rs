//! Four 64-bit numbers that are worked on as one, and their portable form.

/// A *mask* is all ones or all zeros in each number.
pub(crate) trait Four: Copy {
    fn numbers(self) -> [u64; 4];
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    /// Modulo 2^64, as is `sub`.
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    /// A shift by 64 or more gives 0.
    fn shl(self, by: Self) -> Self;
    fn shr(self, by: Self) -> Self;
    /// Of the low 32 bits of each.
    fn product(self, other: Self) -> Self;
    /// Of numbers below 2^32.
    fn min(self, other: Self) -> Self;
    /// A mask. The numbers are taken as signed.
    fn exceeds(self, other: Self) -> Self;
    /// The set bits of both.
    fn count_ones(self, other: Self) -> Self;
    /// The highest bit of each number.
    fn signs(self) -> u64;
}

macro_rules! each {
    ($($name:ident |$a:ident, $b:ident| $value:expr;)+) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            let one = |$a: u64, $b: u64| $value;
            [one(self[0], other[0]), one(self[1], other[1]), one(self[2], other[2]), one(self[3], other[3])]
        }
    )+};
}

impl Four for [u64; 4] {
    #[inline(always)]
    fn numbers(self) -> [u64; 4] {
        self
    }

    each! {
        and |a, b| a & b;
        or |a, b| a | b;
        xor |a, b| a ^ b;
        add |a, b| a.wrapping_add(b);
        sub |a, b| a.wrapping_sub(b);
        shl |a, b| if b < 64 { a << b } else { 0 };
        shr |a, b| if b < 64 { a >> b } else { 0 };
        product |a, b| u64::from(a as u32) * u64::from(b as u32);
        min |a, b| Ord::min(a, b);
        exceeds |a, b| u64::from(a as i64 > b as i64).wrapping_neg();
        count_ones |a, b| u64::from(a.count_ones() + b.count_ones());
    }

    #[inline(always)]
    fn signs(self) -> u64 {
        self[0] >> 63 | self[1] >> 63 << 1 | self[2] >> 63 << 2 | self[3] >> 63 << 3
    }
}

/// The first word of each of four rows, and the second.
#[inline(always)]
pub(super) fn columns(rows: [&[u8; 16]; 4]) -> [[u64; 4]; 2] {
    let word = |row: usize, index: usize| u64::from_le_bytes(rows[row].as_chunks().0[index]);
    let column = |index| [word(0, index), word(1, index), word(2, index), word(3, index)];
    [column(0), column(1)]
}
