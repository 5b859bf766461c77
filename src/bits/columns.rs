//! The searches of a batch, with each of their fields in an array of its own, so that one instruction can work on several.
//!
//! A search has the same *lane*, or index, in all of these *columns*. Vectors work on all lanes alike. The few lanes that
//! need more are marked, and dealt with one by one afterwards. So no store's place depends on an earlier load, which
//! would make later loads wait on some CPUs.

use super::cpu::{self, LaneList, MaskOf, Number, Simd, Vector};

/// A number for each lane. A lane is taken modulo their number, which spares a check.
#[repr(C, align(64))]
pub(crate) struct Column<N: Number>(N::Array);

impl<N: Number> Column<N> {
    pub const ZEROS: Self = Self(N::ZEROS);

    #[inline(always)]
    pub fn get(&self, lane: usize) -> u64 {
        self.0.as_ref()[lane % N::SEARCHES].get()
    }

    #[inline(always)]
    pub fn signed(&self, lane: usize) -> isize {
        self.0.as_ref()[lane % N::SEARCHES].signed()
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize, value: u64) {
        self.0.as_mut()[lane % N::SEARCHES] = N::new(value);
    }

    /// The numbers of the vector that has the lane `first`.
    #[inline(always)]
    pub fn of_vector<S: Simd>(&self, _simd: S, first: usize) -> &[N] {
        &self.0.as_ref()[first & (N::SEARCHES - S::LANES)..][..S::LANES]
    }

    #[inline(always)]
    pub fn load<S: Simd<Number = N>>(&self, simd: S, first: usize) -> S::Vector {
        simd.load(self.of_vector(simd, first))
    }

    #[inline(always)]
    pub fn store<S: Simd<Number = N>>(&mut self, simd: S, first: usize, vector: S::Vector) {
        simd.store(vector, &mut self.0.as_mut()[first & (N::SEARCHES - S::LANES)..][..S::LANES]);
    }
}

/// The first lane of each vector that holds some of the first `count` lanes.
#[inline(always)]
pub(crate) fn vectors<S: Simd>(_simd: S, count: usize) -> impl Iterator<Item = usize> {
    (0..count.min(S::Number::SEARCHES).div_ceil(S::LANES)).map(|index| index * S::LANES)
}

/// Ranges that are to take a step each. One that is empty stays so and reads nothing, and all are empty from lane `count` on.
pub(crate) struct Steps<N: Number> {
    pub starts: Column<N>,
    pub lens: Column<N>,
    /// What each steps by. Lines and planes take two bits a step, from the lowest up.
    pub symbols: Column<N>,
    /// How many letters each has read, and how many it has in all.
    pub read: Column<N>,
    pub lengths: Column<N>,
    /// After a step, what the layout needs besides a start to name the first edge that was taken.
    pub edges: Column<N>,
    pub scratch: Scratch<N>,
    pub count: usize,
}

impl<N: Number> Steps<N> {
    /// A constant is made in its place, where a function's result may first take as much stack again.
    pub const EMPTY: Self = Self {
        starts: Column::ZEROS,
        lens: Column::ZEROS,
        symbols: Column::ZEROS,
        read: Column::ZEROS,
        lengths: Column::ZEROS,
        edges: Column::ZEROS,
        scratch: Scratch {
            earlier_starts: Column::ZEROS,
            earlier_lens: Column::ZEROS,
            earlier_symbols: Column::ZEROS,
            reads: Reads { rows: Column::ZEROS, offsets: Column::ZEROS, totals: Column::ZEROS },
            next_lines: Column::ZEROS,
            crossing: LaneList::EMPTY,
            spare: Column::ZEROS,
            listed: LaneList::EMPTY,
        },
        count: 0,
    };
    /// A graph must have fewer vertices and edges than this, which leaves room for uncorrected line ranks.
    pub const MAX_PLACES: u64 = N::MAX - 1024;

    /// Replaces a vector of ranges by those that they have stepped to. Gives the lanes that have letters left.
    #[inline(always)]
    pub fn advance<S: Simd<Number = N>>(
        &mut self,
        simd: S,
        first: usize,
        starts: S::Vector,
        lens: S::Vector,
    ) -> MaskOf<S> {
        let earlier_lens = self.lens.load(simd, first);
        let symbols = self.symbols.load(simd, first);
        let read = self.read.load(simd, first) + earlier_lens.min(simd.splat(1));
        self.scratch.earlier_starts.store(simd, first, self.starts.load(simd, first));
        self.scratch.earlier_symbols.store(simd, first, symbols);
        self.starts.store(simd, first, starts);
        self.lens.store(simd, first, lens);
        self.symbols.store(simd, first, symbols >> simd.splat(2));
        self.read.store(simd, first, read);
        self.lengths.load(simd, first).exceeds(read)
    }
}

/// Where some ranks read.
pub(crate) struct Reads<N: Number> {
    /// The word at which each one's row starts, its offset in the row, and the word of the pair of totals that has its own.
    pub rows: Column<N>,
    pub offsets: Column<N>,
    pub totals: Column<N>,
}

/// What lines and planes keep between the passes of a step.
pub(crate) struct Scratch<N: Number> {
    /// The ranges and their symbols as they were before it.
    pub earlier_starts: Column<N>,
    pub earlier_lens: Column<N>,
    pub earlier_symbols: Column<N>,
    pub reads: Reads<N>,
    pub next_lines: Column<N>,
    /// The lanes whose ranges end in another row.
    pub crossing: LaneList,
    /// For the layout's own use.
    pub spare: Column<N>,
    pub listed: LaneList,
}

/// A line is prefetched so many lanes after it is known, so that the prefetch need not wait for the store.
const LAG: usize = 16;

/// For a column of the numbers of words in some bytes.
impl<N: Number> Column<N> {
    /// Prefetches the words of the vector that has the lane `first`.
    #[inline(always)]
    pub fn prefetch_vector<S: Simd<Number = N>>(&self, simd: S, bytes: &[u8], first: usize) {
        self.of_vector(simd, first).iter().for_each(|word| prefetch_word(bytes, word.get()));
    }

    /// Stores a vector of words that are to be read in the next round, and prefetches earlier ones. Vectors must come in order.
    #[inline(always)]
    pub fn prefetch<S: Simd<Number = N>>(&mut self, simd: S, bytes: &[u8], first: usize, words: S::Vector) {
        if let Some(earlier) = first.checked_sub(LAG) {
            self.prefetch_vector(simd, bytes, earlier);
        }
        self.store(simd, first, words);
    }

    /// Prefetches the rest, after the vectors of `count` lanes.
    #[inline(always)]
    pub fn finish_prefetching(&self, bytes: &[u8], count: usize) {
        (count.saturating_sub(LAG)..count).for_each(|lane| prefetch_word(bytes, self.get(lane)));
    }

    /// Loads the words of a vector, or the ones after those where `is_next` is odd. Both must exist.
    #[inline(always)]
    pub fn load_words<S: Simd<Number = N>>(
        &self,
        simd: S,
        bytes: &[u8],
        first: usize,
        is_next: S::Vector,
    ) -> S::Vector {
        let halves = simd.rows::<8>(bytes, self.of_vector(simd, first));
        let own = halves[0] | halves[1] << simd.splat(32);
        let next = halves[2] | halves[3] << simd.splat(32);
        own.replace((is_next & simd.splat(1)).equals(simd.splat(1)), next)
    }
}

#[inline(always)]
pub(crate) fn prefetch_word(bytes: &[u8], word: u64) {
    cpu::prefetch_early(bytes.as_ptr().wrapping_add((word as usize).wrapping_mul(8)));
}
