//! A de Bruijn graph without its padding: k-mers by id.
//!
//! In-edges are in colexicographic order, so a k-mer's id is the number of k-mers among the
//! in-edges before it: a sum over the bits that tell k-mers from padding.

use crate::{
    Graph, Kind, Range, Result, Sums,
    bits::{Cpu, cpu::on_cpu},
    error::fail,
    graph::{Annotation, nucleotide_number, owner, search::Components, span},
};

/// The id of a k-mer that is not in the graph.
pub const ABSENT: u64 = u64::MAX;

#[derive(Clone, Copy)]
pub(super) struct Kmers<'a> {
    pub k: usize,
    pub both_strands: bool,
    pub graph: &'a Components,
    /// Per in-edge, 1 for a k-mer and 0 for padding.
    pub is_kmer: &'a Sums,
}

impl Kmers<'_> {
    /// The id of an in-edge, unless it is padding.
    #[inline(always)]
    pub fn id(self, cpu: impl Cpu, in_edge: u64) -> Option<u64> {
        span(self.is_kmer, cpu, in_edge).into_iter().next()
    }

    /// The in-edge of a k-mer.
    pub fn in_edge(self, id: u64) -> Result<u64> {
        let count = self.is_kmer.total();
        if id >= count {
            fail!(OutOfRange, "there is no k-mer {id} among {count} k-mers");
        }
        Ok(on_cpu!(|cpu| owner(self.is_kmer, cpu, id)))
    }

    /// Fills `letters` with the end of the k-mer that is `in_edge`.
    pub fn spell(self, in_edge: u64, letters: &mut [u8]) {
        let mut slots = letters.iter_mut().rev().peekable();
        let mut take =
            |label: u32| slots.next().map(|slot| *slot = label as u8).is_some() && slots.peek().is_some();
        let edge = on_cpu!(|cpu| self.graph.trace(cpu, in_edge));
        if take(edge.label) {
            self.graph.spell_backwards(edge.vertex, &mut take);
        }
    }
}

impl Graph {
    pub(super) fn kmers(&self) -> Result<Kmers<'_>> {
        match (self.kind(), &self.annotation) {
            (Kind::DeBruijn { k, both_strands }, Annotation::Kmers { is_kmer }) => {
                Ok(Kmers { k: k as usize, both_strands, graph: &self.components, is_kmer })
            }
            _ => Err(self.wrong_kind("a de Bruijn graph")),
        }
    }

    /// The length of a k-mer; an error unless this is a de Bruijn graph.
    pub(crate) fn k(&self) -> Result<usize> {
        self.kmers().map(|kmers| kmers.k)
    }

    /// The number of k-mers; 0 unless this is a de Bruijn graph.
    pub fn kmer_count(&self) -> u64 {
        if let Annotation::Kmers { is_kmer } = &self.annotation { is_kmer.total() } else { 0 }
    }

    /// Fills `letters` with the k-mers from id `start` on, k capital letters each.
    pub fn read_kmers(&self, start: u64, letters: &mut [u8]) -> Result<()> {
        let kmers = self.kmers()?;
        let (k, room, total) = (kmers.k, letters.len(), kmers.is_kmer.total());
        let count = (room / k) as u64;
        if room % k != 0 {
            fail!(InvalidArgument, "{room} letters are no whole number of {k}-mers");
        }
        if start > total || count > total - start {
            fail!(OutOfRange, "{count} k-mers from id {start} run past the end of {total} k-mers");
        }
        for (id, letters) in (start..).zip(letters.chunks_mut(k)) {
            kmers.spell(kmers.in_edge(id)?, letters);
        }
        Ok(())
    }

    /// The ids of the k-mers that follow k-mer `id` by A, C, G and T.
    pub fn kmer_successors(&self, id: u64) -> Result<[Option<u64>; 4]> {
        let kmers = self.kmers()?;
        let (graph, in_edge) = (kmers.graph, kmers.in_edge(id)?);
        Ok(on_cpu!(|cpu| {
            let mut ids = [None; 4];
            for position in
                span(&graph.out_degrees, cpu, owner(&graph.in_degrees, cpu, in_edge)).into_iter().take(4)
            {
                let (label, in_edge) = graph.cross(position);
                ids[usize::from(nucleotide_number(label as u8))] = kmers.id(cpu, in_edge);
            }
            ids
        }))
    }

    /// The ids of the up to four k-mers that end with the first k - 1 letters of k-mer `id`. They
    /// are always consecutive.
    pub fn kmer_predecessors(&self, id: u64) -> Result<Range> {
        let kmers = self.kmers()?;
        let (graph, in_edge) = (kmers.graph, kmers.in_edge(id)?);
        let in_edges = on_cpu!(|cpu| span(&graph.in_degrees, cpu, graph.trace(cpu, in_edge).vertex));
        let (start, end) = (kmers.is_kmer.sum(in_edges.start)?, kmers.is_kmer.sum(in_edges.end)?);
        Ok(Range { start, end: end.min(start.saturating_add(4)) }.within(kmers.is_kmer.total()))
    }
}
