//! A set of the windows of one piece, as a bit each. No operation takes a branch.

/// The most windows in any set.
const MAX_WINDOWS: usize = 1024;
const MAX_BYTES: usize = MAX_WINDOWS / 8;

/// Row `r` is [`MAX_BYTES`] full bytes, a byte of `r` bits, and zeros. So it has the set of the first `n` windows for
/// each `n` that is `r` modulo 8.
static FIRST_WINDOWS: [[u8; 2 * MAX_BYTES + 8]; 8] = {
    let mut rows = [[0; 2 * MAX_BYTES + 8]; 8];
    let mut index = 0;
    while index < 8 * MAX_BYTES {
        rows[index % 8][index / 8] = 0xff;
        rows[index % 8][MAX_BYTES] = (1 << (index % 8)) - 1;
        index += 1;
    }
    rows
};

#[derive(Clone, Copy)]
pub(super) struct Windows<const WORDS: usize>([u64; WORDS]);

impl<const WORDS: usize> Default for Windows<WORDS> {
    fn default() -> Self {
        Self([0; WORDS])
    }
}

impl<const WORDS: usize> Windows<WORDS> {
    pub const CAPACITY: i32 = 64 * WORDS as i32;

    /// Those before `end`, which may be any number.
    #[inline(always)]
    pub fn before(end: i32) -> Self {
        let end = end.clamp(0, Self::CAPACITY) as usize;
        let bytes = &FIRST_WINDOWS[end % 8][MAX_BYTES - end / 8..][..8 * WORDS];
        let mut words = [0; WORDS];
        for (word, &bytes) in words.iter_mut().zip(bytes.as_chunks().0) {
            *word = u64::from_le_bytes(bytes);
        }
        Self(words)
    }

    /// Removes those from `start` up to `end`, and gives them.
    #[inline(always)]
    pub fn take(&mut self, start: i32, end: i32) -> Self {
        let mut taken = Self::before(end);
        for ((word, taken), earlier) in self.0.iter_mut().zip(&mut taken.0).zip(Self::before(start).0) {
            *taken &= *word & !earlier;
            *word ^= *taken;
        }
        taken
    }

    #[inline(always)]
    pub fn contains(&self, window: i32) -> bool {
        self.0.get(window as usize / 64).is_some_and(|word| word >> (window % 64) & 1 != 0)
    }

    /// The first window, or else [`CAPACITY`](Self::CAPACITY).
    #[inline(always)]
    pub fn first(&self) -> i32 {
        let mut first = 0;
        for &word in self.0.iter().rev() {
            first = std::hint::select_unpredictable(word == 0, first + 64, word.trailing_zeros());
        }
        first as i32
    }

    #[inline(always)]
    pub fn len(&self) -> i32 {
        self.0.iter().fold(0, |count, word| count + word.count_ones() as i32)
    }
}
