//! The vertices whose labels lines and planes cannot hold: those with a rare label, or with their labels out of order.
//!
//! The layout has each vertex's frequent labels, and leaves room among its targets for the edges of the rare ones. So a
//! step by a frequent label reads nothing of this. The labels of the irregular vertices are *listed* as L has them, and a
//! bit for each label of L says whether it is listed. Every rare label is, so for those
//!
//! ```text
//! L.rank(c, i) = listed.rank(c, is_listed.sum(i))
//! ```
//!
//! Space: about 11 bits for each listed label, and 0.04 for each edge.

mod searches;
mod split;

pub(super) use split::Split;

use super::{Layout, Range};
use crate::{
    Letters, Result, Sums,
    bits::{cpu::on_cpu, partition_point},
    coordinates::{InEdge, Vertex},
    labels::{Labels, NO_SYMBOL, Symbols},
    store::Reader,
};

/// So many steps of a batch are taken together.
const GROUP_LEN: usize = 256;

/// Each query takes the layout that this was opened with.
pub(crate) struct Irregular {
    /// All labels of the graph.
    pub symbols: Symbols,
    is_listed: Sums,
    listed: Labels,
    /// Whether each byte stands for a rare label.
    is_rare: [bool; 256],
    /// The first of the layout's symbols that has a rare label between it and the one before, or else 4.
    first_after_gap: u32,
}

impl Layout {
    #[inline(always)]
    fn stores(&self, label: u32) -> bool {
        self.symbols().of(label) != NO_SYMBOL
    }
}

impl Irregular {
    /// Queries take a byte for the label that `fold` gives.
    pub fn open(from: &mut Reader, fold: impl Fn(u8) -> u8, layout: &Layout) -> Result<Self> {
        let symbols = Symbols::open(from, NO_SYMBOL, &fold)?;
        let is_listed = Sums::open(from.nested()?)?;
        let listed = from.nested()?.read_all(|from| Labels::open(from, &fold))?;
        from.require(is_listed.len() == layout.in_degrees().total(), "it is for another number of edges")?;
        let is_rare =
            std::array::from_fn(|byte| symbols.of(byte as u32) != NO_SYMBOL && !layout.stores(byte as u32));
        let among_all = |symbol| symbols.of(layout.symbols().label(symbol));
        let first_after_gap =
            (1..4).find(|&symbol| among_all(symbol) != among_all(symbol - 1).wrapping_add(1));
        Ok(Self { symbols, is_listed, listed, is_rare, first_after_gap: first_after_gap.unwrap_or(4) })
    }

    fn has_rare_labels(&self) -> bool {
        self.symbols.count() > 4
    }

    /// How many of some listed labels are `label`.
    fn count_listed(&self, label: u32, indexes: std::ops::Range<u64>) -> u64 {
        let symbol = self.listed.symbols.of(label);
        if symbol == NO_SYMBOL {
            return 0;
        }
        let listed = &self.listed;
        on_cpu!(|_cpu| listed.rank(symbol, indexes.end).wrapping_sub(listed.rank(symbol, indexes.start)))
    }

    /// L.rank.
    pub fn rank(&self, layout: &Layout, label: u32, position: u64) -> u64 {
        let (index, next_index) = self.is_listed.sum_range(position);
        let symbol = layout.symbols().of(label);
        if symbol == NO_SYMBOL {
            return self.count_listed(label, 0..index);
        }
        if index == next_index {
            return layout.rank(symbol, position);
        }
        // The layout is right at the start of a vertex.
        let out_degrees = layout.out_degrees();
        let start = out_degrees.sum_or_total(out_degrees.search(position)).min(position);
        let own = self.count_listed(label, index.saturating_sub(position - start)..index);
        layout.rank(symbol, start).wrapping_add(own)
    }

    fn listed_label(&self, index: u64) -> u32 {
        self.listed.symbols.label(on_cpu!(|_cpu| self.listed.get(index).0))
    }

    /// Fills `labels` with L from `position` on.
    pub fn read_labels(&self, layout: &Layout, mut position: u64, mut labels: &mut [u32]) {
        while !labels.is_empty() {
            let index = self.is_listed.sum_or_total(position);
            let unlisted = self.is_listed.search(index).saturating_sub(position);
            let (own, later) = labels.split_at_mut((unlisted as usize).clamp(1, labels.len()));
            match unlisted {
                0 => own[0] = self.listed_label(index),
                _ => layout.read_labels(position, own),
            }
            position += own.len() as u64;
            labels = later;
        }
    }

    #[inline(never)]
    pub fn step(&self, layout: &Layout, range: Range, label: u32) -> Range {
        if layout.stores(label) {
            return layout.step(range, label);
        }
        let [before, through] = [range.start, range.end]
            .map(|vertex| self.rank(layout, label, layout.out_degrees().sum_or_total(vertex)));
        if before >= through {
            return Range::EMPTY;
        }
        let first = self.symbols.count_below(label);
        let target = |rank: u64| layout.target_of_in_edge(InEdge(first.wrapping_add(rank))).0;
        Range { start: target(before), end: target(through - 1) + 1 }.within(layout.vertex_count())
    }

    /// Steps each range by the label at its index.
    #[inline(never)]
    pub fn step_batch(&self, layout: &Layout, ranges: &mut [Range], labels: &[u32]) {
        let mut by_rare = [(0, Range::EMPTY); GROUP_LEN];
        for (ranges, labels) in ranges.chunks_mut(GROUP_LEN).zip(labels.chunks(GROUP_LEN)) {
            let mut count = 0;
            for (index, &label) in labels.iter().enumerate().filter(|&(_, &label)| !layout.stores(label)) {
                by_rare[count] = (index, self.step(layout, ranges[index], label));
                count += 1;
            }
            layout.step_batch(ranges, labels);
            by_rare[..count].iter().for_each(|&(index, reached)| ranges[index] = reached);
        }
    }

    /// Steps from `range` by each label of `pattern`.
    #[inline(never)]
    pub fn walk<T: Copy + Into<u32>>(&self, layout: &Layout, mut range: Range, pattern: &[T]) -> Range {
        for stretch in pattern.split_inclusive(|&label| !layout.stores(label.into())) {
            let Some((&last, frequent)) = stretch.split_last().filter(|_| !range.is_empty()) else { break };
            range = self.step(layout, layout.walk(range, frequent), last.into());
        }
        range.within(layout.vertex_count())
    }

    /// The vertices that `pattern` leads to from all vertices.
    #[inline(never)]
    pub fn find(&self, layout: &Layout, pattern: &[u8]) -> Range {
        let found = layout.find(pattern);
        if !found.is_empty()
            || self.first_rare(layout, pattern).is_none() && !self.may_be_in_gap(layout, pattern)
        {
            return found;
        }
        self.walk(layout, Range::from(0..layout.vertex_count()), pattern)
    }

    /// The index of the first of some letters that is a rare label.
    pub fn first_rare(&self, layout: &Layout, letters: &[u8]) -> Option<usize> {
        if !self.has_rare_labels() {
            return None;
        }
        let is_rare = |letter: &u8| self.is_rare[usize::from(*letter)];
        let skips_nucleotides = layout.symbols().nucleotide_mask != 0 && !b"acgt".iter().any(is_rare);
        let mut next = 0;
        loop {
            next += if skips_nucleotides { Letters::Dna.leading_nucleotides(&letters[next..]) } else { 0 };
            if is_rare(letters.get(next)?) {
                return Some(next);
            }
            next += 1;
        }
    }

    /// Whether the prefix table may lack the entry of `pattern`, so that a search would miss it.
    pub fn may_be_in_gap(&self, layout: &Layout, pattern: &[u8]) -> bool {
        let Some(prefix @ &[first, ..]) = pattern.get(..layout.prefix_len()) else { return false };
        (self.first_after_gap..4).contains(&layout.symbols().of(first.into()))
            && layout.find(prefix).is_empty()
    }

    /// Whether any entry may be so.
    pub fn has_gaps(&self) -> bool {
        self.first_after_gap < 4
    }

    /// Where in L the labels of `vertex` are, if it is irregular.
    pub fn positions_of(&self, layout: &Layout, Vertex(vertex): Vertex) -> Option<std::ops::Range<u64>> {
        let (start, end) = layout.out_degrees().sum_range(vertex);
        let (index, next_index) = self.is_listed.sum_range(start);
        (start < end && index < next_index).then_some(start..end)
    }

    /// The label at one of those positions, and the target of its edge.
    pub fn cross(&self, layout: &Layout, position: u64) -> (u32, Vertex) {
        let label = self.listed_label(self.is_listed.sum_or_total(position));
        let in_edge = self.symbols.count_below(label).wrapping_add(self.rank(layout, label, position));
        (label, layout.target_of_in_edge(InEdge(in_edge)))
    }

    /// The in-edges of `vertex`, if their label is rare.
    pub fn rare_in_edges(&self, layout: &Layout, Vertex(vertex): Vertex) -> Option<std::ops::Range<u64>> {
        let (start, end) = layout.in_degrees().sum_range(vertex);
        (start < end && !layout.stores(self.label_of(InEdge(start)))).then_some(start..end)
    }

    fn label_of(&self, InEdge(in_edge): InEdge) -> u32 {
        let symbols = &self.symbols;
        symbols.label(
            (partition_point(1, symbols.count(), |symbol| symbols.start(symbol) <= in_edge) - 1) as u32,
        )
    }

    /// The label and the origin of one of those.
    pub fn origin(&self, layout: &Layout, in_edge: InEdge) -> (u32, Vertex) {
        let label = self.label_of(in_edge);
        let rank = in_edge.0.wrapping_sub(self.symbols.count_below(label));
        let among_listed = self.listed.symbols.count_below(label).wrapping_add(rank);
        let (_, index) = on_cpu!(|cpu| self.listed.select(cpu, among_listed));
        (label, Vertex(layout.out_degrees().search_clamped(self.is_listed.search(index))))
    }
}
