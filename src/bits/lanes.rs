//! The queries that a batch has in flight are its *lanes*. Their state lies in columns, a field
//! to an array, so that a pass over them can use vectors.

/// Enough to spread what a pass costs to start and to end; few enough for the columns to stay in
/// the first-level cache.
pub(crate) const LANES: usize = 256;

pub(crate) type Column<T> = [T; LANES];

/// Some of the lanes. A pass notes the exceptions here and sees to them afterwards, which spares it
/// a branch that no CPU could predict.
#[derive(Clone, Copy, Default)]
pub(crate) struct LaneSet([u8; LANES / 8]);

impl LaneSet {
    /// The lanes below `count` for which `holds` is true.
    #[inline(always)]
    pub fn of(count: usize, holds: impl Fn(usize) -> bool) -> Self {
        let (mut flags, mut set) = ([0; LANES], Self::default());
        for (lane, flag) in flags[..count].iter_mut().enumerate() {
            *flag = holds(lane).into();
        }
        for (group, &flags) in flags.as_chunks().0[..count.div_ceil(8)].iter().enumerate() {
            // The product has the lowest bit of each byte in its top byte.
            set.add(group, (u64::from_le_bytes(flags).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8);
        }
        set
    }

    /// Adds lane `8 * group + i` for each set bit `i` of `bits`.
    #[inline(always)]
    pub fn add(&mut self, group: usize, bits: u8) {
        self.0[group] |= bits;
    }

    #[inline(always)]
    pub fn insert_if(&mut self, lane: usize, condition: bool) {
        self.add(lane / 8, u8::from(condition) << (lane % 8));
    }

    #[inline(always)]
    pub fn contains(&self, lane: usize) -> bool {
        self.0[lane / 8] >> (lane % 8) & 1 != 0
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.0 == [0; LANES / 8]
    }

    /// Visits the lanes in order.
    #[inline(always)]
    pub fn each(&self, mut visit: impl FnMut(usize)) {
        for (index, &word) in self.0.as_chunks().0.iter().enumerate() {
            let mut rest = u64::from_le_bytes(word);
            while rest != 0 {
                visit((64 * index + rest.trailing_zeros() as usize) % LANES);
                rest &= rest - 1;
            }
        }
    }
}
