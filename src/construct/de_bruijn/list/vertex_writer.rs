//! From a partition's sorted occurrences and padding to its vertices.

use super::{
    count_list::CountWriter,
    junction_list::JunctionWriter,
    sources::Dummy,
    vertices::{Vertex, Vertices},
};
use crate::construct::de_bruijn::{
    partition::key::{Key, NO_EDGE, Occurrence},
    partition::partitions::{Partitions, count_edges, present},
    partition::scan::Partition,
};
use crate::{
    Result,
    bits::{gallop, ones},
    construct::{
        sorter::{Group, Groups},
        spool::BlobWriter,
    },
    graph::MAX_K,
    kmers::Strands,
    store::memory::Grow,
};

/// So many occurrences are turned into vertices at a time.
const PIECE: usize = 1024;

pub(in crate::construct) struct VertexWriter<'a, const N: usize> {
    all: &'a Partitions<'a, N>,
    partition: Partition,
    bytes: BlobWriter,
    vertex_count: u64,
    counts: CountWriter,
    junctions: JunctionWriter,
    /// For each vertex of a piece: its edges, and the index of its last occurrence.
    edges: [u8; PIECE],
    lasts: [u16; PIECE],
}

impl<'a, const N: usize> VertexWriter<'a, N> {
    pub fn new(all: &'a Partitions<'a, N>, partition: Partition) -> Self {
        Self {
            all,
            partition,
            bytes: BlobWriter::default(),
            vertex_count: 0,
            counts: CountWriter::default(),
            junctions: JunctionWriter::default(),
            edges: [0; PIECE],
            lasts: [0; PIECE],
        }
    }

    pub fn list<T: Occurrence<N>>(
        mut self,
        mut real: Groups<T>,
        mut padding: Groups<Dummy<N>>,
    ) -> Result<Vertices> {
        while let Some(stretch) = real.next_stretch()? {
            let mut rest = stretch.items;
            while !rest.is_empty() {
                let len = rest.len() as u64;
                let place =
                    |dummy: &Dummy<N>| gallop(0, len, 0, |index| rest[index as usize].key() < dummy.key);
                let before;
                (before, rest) = rest.split_at(padding.peek().map_or(len, place) as usize);
                self.list_real(before)?;
                if !rest.is_empty() {
                    self.list_dummy(&mut padding)?;
                }
            }
            if self.all.settings.keeps_counts {
                stretch.split().try_for_each(|occurrences| self.list_counts(occurrences))?;
            }
        }
        while padding.peek().is_some() {
            self.list_dummy(&mut padding)?;
        }
        let spool = &self.all.job.spool;
        let junctions = vec![self.junctions.finish(self.vertex_count, spool)?];
        Ok(Vertices { bytes: self.bytes.finish(spool)?, counts: self.counts.finish(spool)?, junctions })
    }

    /// Lists the vertices of some occurrences, without a branch on where one ends.
    #[inline]
    fn list_real(&mut self, occurrences: &[impl Occurrence<N>]) -> Result<()> {
        let mut edges = 0;
        for (start, piece) in (0..).step_by(PIECE).zip(occurrences.chunks(PIECE)) {
            let mut count = 0;
            let mut add = |index: usize, key: Key<N>, is_last: bool| {
                edges |= key.edge_bits();
                self.edges[count % PIECE] = edges;
                self.lasts[count % PIECE] = index as u16;
                count += usize::from(is_last);
                edges &= u8::from(is_last).wrapping_sub(1);
            };
            for (index, (own, next)) in piece.iter().zip(&piece[1..]).enumerate() {
                add(index, own.key(), !own.same_group(next));
            }
            let last = &piece[piece.len() - 1];
            let goes_on = occurrences.get(start + PIECE).is_some_and(|next| last.same_group(next));
            add(piece.len() - 1, last.key(), !goes_on);

            let out = self.bytes.record(&self.all.job.spool)?;
            out.try_grow(count)?;
            out.extend(self.edges[..count].iter().map(|&edges| Vertex::OF_EDGE_BITS[usize::from(edges)].0));
            if self.all.settings.strands == Strands::Canonical {
                self.list_junctions(piece, count)?;
            }
            self.vertex_count += count as u64;
        }
        Ok(())
    }

    /// Among the first `count` vertices of `piece`.
    fn list_junctions(&mut self, piece: &[impl Occurrence<N>], count: usize) -> Result<()> {
        let is_single = |bits: u8| (bits != 0) & (bits & bits.wrapping_sub(1) == 0);
        let is_junction = |edges: u8| !(is_single(edges >> 4) & is_single(edges & 15));
        let letters = &mut [0; MAX_K as usize][..self.all.settings.k - 1];
        for (first, block) in (0..count).step_by(16).zip(self.edges.as_chunks::<16>().0) {
            let flags = u128::from_le_bytes(block.map(|edges| u8::from(is_junction(edges))));
            if flags == 0 {
                continue;
            }
            let [low, high] = [flags as u64, (flags >> 64) as u64].map(ones);
            for index in
                low.chain(high.map(|bit| bit + 64)).map(|bit| first + bit / 8).take_while(|&at| at < count)
            {
                self.all.spell(self.partition, &piece[usize::from(self.lasts[index])].key(), letters);
                let vertex = self.vertex_count + index as u64;
                self.junctions.push(vertex, self.edges[index], letters, &self.all.job.spool)?;
            }
        }
        Ok(())
    }

    fn list_dummy(&mut self, padding: &mut Groups<Dummy<N>>) -> Result<()> {
        let Some(Group { items: same, .. }) = padding.next()? else { return Ok(()) };
        let outs = same.iter().fold(0, |outs, dummy| outs | 1 << dummy.leaving);
        let vertex = if same[0].depth == 0 { Vertex::root(outs) } else { Vertex::new(0, outs) };
        self.vertex_count += 1;
        self.bytes.record(&self.all.job.spool)?.try_push(vertex.0)
    }

    /// Of the k-mers that enter a vertex.
    #[inline(always)]
    fn list_counts(&mut self, occurrences: Group<impl Occurrence<N>>) -> Result<()> {
        let key = occurrences.items[0].key();
        if let [_] = occurrences.items
            && self.all.settings.k % 2 == 1
            && key.entering() != NO_EDGE
        {
            let count =
                occurrences.counted().map(|(item, count)| item.weight().saturating_mul(count)).sum::<u64>();
            return self.counts.push(count.clamp(1, u32::MAX.into()) as u32, &self.all.job.spool);
        }
        let [ins, _] = count_edges(occurrences);
        for letter in ones(present(ins).into()) {
            let count =
                ins[letter % 4] >> u32::from(self.all.is_counted_twice(self.partition, &key, 0, letter));
            self.counts.push(count.clamp(1, u32::MAX.into()) as u32, &self.all.job.spool)?;
        }
        Ok(())
    }
}
