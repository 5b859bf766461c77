//! The k-mers next to a k-mer, on either strand.
//!
//! A canonical graph stores each k-mer on one strand. What follows a stored k-mer leaves its target, or is
//! the reverse complement of what enters that vertex's twin. What follows the reverse complement of a
//! stored k-mer is the same with the strands exchanged. So the neighbours take constant time.
//!
//! But an edge holds only the last letter of its k-mer, and a reversed neighbour is told from others by
//! its first. Twins keep theirs. For any other, that letter is k steps away: storing it would take two
//! more bits per k-mer.

use super::ids::{ABSENT, KmerIndex, Strands};
use crate::{
    Graph, Range, Result,
    annotations::Twin,
    bits::{Cpu, cpu::on_cpu, ones},
    coordinates::{InEdge, KmerId, OrientedId, Position, Vertex},
    error::{cold, fail},
    graph::nucleotide_number,
};

/// A stored k-mer, read one way or the other.
#[derive(Clone, Copy, Default)]
pub(super) struct Oriented {
    pub edge: Position,
    pub id: KmerId,
    pub is_reversed: bool,
    /// Known only of a k-mer that is found as a neighbour in a canonical graph.
    pub is_palindrome: bool,
    /// The last letter as it is read, from 0 to 3, if that is at hand.
    pub last: Option<u8>,
}

impl Oriented {
    pub fn oriented_id(self) -> OrientedId {
        self.id.oriented(self.is_reversed)
    }

    pub fn flipped(self) -> Self {
        Self { is_reversed: !self.is_reversed && !self.is_palindrome, last: None, ..self }
    }
}

/// Up to four k-mers that share their first k - 1 letters.
#[derive(Default)]
pub(super) struct Fork {
    kmers: [Oriented; 4],
    len: usize,
}

impl Fork {
    pub fn kmers(&self) -> &[Oriented] {
        &self.kmers[..self.len]
    }

    #[inline]
    fn push(&mut self, kmer: Oriented) {
        // Only a palindrome starts the same on both strands.
        if let Some(twice) = self.kmers[..self.len].iter_mut().find(|earlier| earlier.id == kmer.id) {
            twice.is_palindrome = true;
        } else if let Some(slot) = self.kmers.get_mut(self.len) {
            (*slot, self.len) = (kmer, self.len + 1);
        }
    }
}

impl KmerIndex<'_> {
    pub fn oriented(self, id: KmerId, is_reversed: bool) -> Result<Oriented> {
        Ok(Oriented { edge: self.edge(id)?, id, is_reversed, ..Oriented::default() })
    }

    /// A k-mer as it is stored.
    #[inline]
    pub fn numbered(self, symbol: u32, edge: Position, id: KmerId) -> Oriented {
        Oriented { edge, id, last: Some(nucleotide_number(self.letter(symbol))), ..Oriented::default() }
    }

    #[inline(always)]
    pub fn twin(self, vertex: Vertex) -> Option<Twin> {
        self.twins?.of(vertex).filter(|twin| twin.vertex.0 < self.layout.vertex_count())
    }

    /// The k-mers that start with the letters of `vertex`, or with their reverse complement. `twin` is its twin.
    #[inline]
    pub fn fork(self, vertex: Vertex, twin: Option<Twin>, is_reversed: bool) -> Fork {
        let (own, mut fork) = (Some(Twin { vertex, first_letters: 0 }), Fork::default());
        let (leaving, entering) = if is_reversed { (twin, own) } else { (own, twin) };
        if let Some(Twin { vertex, .. }) = leaving {
            for (symbol, edge) in self.layout.leaving(vertex).take(4) {
                fork.push(self.numbered(symbol, edge, self.id_of_kmer(edge)));
            }
        }
        if let Some(Twin { vertex, first_letters }) = entering {
            let mut firsts = ones(first_letters.into());
            for edge in self.layout.entering(vertex).take(4) {
                if let Some(id) = self.id(edge) {
                    let last = firsts.next().map(|first| 3 - first as u8);
                    fork.push(Oriented { edge, id, is_reversed: true, is_palindrome: false, last });
                }
            }
        }
        fork
    }

    /// The k-mers that follow `kmer`.
    #[inline]
    fn after(self, kmer: Oriented) -> Fork {
        let vertex =
            if kmer.is_reversed { self.layout.origin(kmer.edge).1 } else { self.layout.target(kmer.edge) };
        self.fork(vertex, self.twin(vertex), kmer.is_reversed)
    }

    /// The oriented ids of what `change` makes of the k-mers of a fork, by their last letters.
    #[inline]
    fn by_letter(self, fork: Fork, change: impl Fn(Oriented) -> Oriented) -> [Option<u64>; 4] {
        let mut numbers = [None; 4];
        for &kmer in fork.kmers() {
            let last = kmer.last.unwrap_or_else(|| {
                let first = self.layout.symbols_behind(kmer.edge).nth(self.k - 1).unwrap_or(0);
                3 - nucleotide_number(self.letter(first))
            });
            numbers[usize::from(last)] = Some(change(kmer).oriented_id().0);
        }
        numbers
    }

    /// The oriented ids of the k-mers that follow a stored one, by their last letters.
    #[inline(always)]
    fn successors(self, id: KmerId) -> Result<[Option<u64>; 4]> {
        // Options would be copied by loads wider than their stores, which stalls.
        let mut numbers = [ABSENT; 4];
        let (kmers, found) = (&self, &mut numbers);
        on_cpu!(|cpu| kmers.find_successors(cpu, id, found))?;
        Ok(numbers.map(|number| (number != ABSENT).then_some(number)))
    }

    #[inline(always)]
    fn find_successors(&self, cpu: impl Cpu, id: KmerId, numbers: &mut [u64; 4]) -> Result<()> {
        if let Some(guess) = self.is_kmer.guess_search(id.0) {
            self.layout.prefetch_near(cpu, InEdge(guess));
        }
        let in_edge = self.in_edge(id)?;
        if self.twins.is_some() {
            let vertex = self.layout.target_of_in_edge(in_edge);
            if let Some(twin) = self.twin(vertex) {
                let found = cold(|| self.by_letter(self.fork(vertex, Some(twin), false), |kmer| kmer));
                *numbers = found.map(|number| number.unwrap_or(ABSENT));
                return Ok(());
            }
        }
        self.layout.each_edge_after(
            cpu,
            in_edge,
            #[inline(always)]
            |symbol, edge| {
                numbers[usize::from(nucleotide_number(self.letter(symbol)))] =
                    self.id_of_kmer(edge).oriented(false).0;
            },
        );
        Ok(())
    }

    fn checked(self, oriented: u64) -> Result<Oriented> {
        let count = self.count();
        let id = OrientedId(oriented).id();
        let is_reversed = OrientedId(oriented).is_reversed();
        if id.0 >= count {
            fail!(OutOfRange, "there is no oriented id {oriented} among {count} k-mers");
        }
        if is_reversed && self.strands != Strands::Canonical {
            fail!(
                InvalidArgument,
                "oriented id {oriented} is a reverse complement, which needs a canonical graph"
            );
        }
        self.oriented(id, is_reversed)
    }
}

impl Graph {
    /// The ids of the k-mers that follow k-mer `id`, as [`read_kmers`](Self::read_kmers) spells it, by A,
    /// C, G and T.
    pub fn kmer_successors(&self, id: u64) -> Result<[Option<u64>; 4]> {
        let numbers = self.kmer_index()?.successors(KmerId(id))?;
        Ok(numbers.map(|number| Some(number? / 2)))
    }

    /// The ids of the up to four k-mers that end with the first k - 1 letters of k-mer `id`. They
    /// are always consecutive, except in a canonical graph, where this is unsupported.
    pub fn kmer_predecessors(&self, id: u64) -> Result<Range> {
        let kmers = self.kmer_index()?;
        if kmers.strands == Strands::Canonical {
            fail!(
                Unsupported,
                "in a canonical graph, predecessors are no range of ids: use wg_oriented_predecessors"
            );
        }
        let (_, Vertex(origin)) = self.layout.origin(kmers.edge(KmerId(id))?);
        let (start, end) = self.in_degrees().sum_range(origin);
        let (start, end) = (kmers.is_kmer.sum(start)?, kmers.is_kmer.sum(end)?);
        Ok(Range { start, end: end.min(start.saturating_add(4)) }.within(kmers.count()))
    }

    /// The first k-mer that one follows, both as they are stored.
    pub(crate) fn first_predecessor(&self, id: KmerId) -> Result<Option<KmerId>> {
        let kmers = self.kmer_index()?;
        Ok(self.layout.behind(kmers.edge(id)?).1.and_then(|edge| kmers.id(edge)))
    }

    /// The oriented ids (see [`lookup_oriented`](Self::lookup_oriented)) of the k-mers that follow one, by
    /// their last letters A, C, G and T. This takes constant time from an even id, and k steps from an odd one.
    pub fn oriented_successors(&self, oriented: u64) -> Result<[Option<u64>; 4]> {
        let kmers = self.kmer_index()?;
        if oriented.is_multiple_of(2) && oriented / 2 < kmers.count() {
            return kmers.successors(OrientedId(oriented).id());
        }
        Ok(kmers.by_letter(kmers.after(kmers.checked(oriented)?), |kmer| kmer))
    }

    /// Those of the k-mers that it follows, by their first letters. This takes constant time from an odd id,
    /// and k steps from an even one.
    pub fn oriented_predecessors(&self, oriented: u64) -> Result<[Option<u64>; 4]> {
        let kmers = self.kmer_index()?;
        let [t, g, c, a] =
            kmers.by_letter(kmers.after(kmers.checked(oriented)?.flipped()), Oriented::flipped);
        Ok([a, c, g, t])
    }

    /// The oriented ids of the k-mers that follow one or, if `backwards`, that it follows: in constant time
    /// on either strand, but not by letter.
    #[inline]
    pub fn oriented_neighbours(
        &self,
        oriented: u64,
        backwards: bool,
    ) -> Result<impl ExactSizeIterator<Item = u64> + use<>> {
        let (kmers, turn) =
            (self.kmer_index()?, move |kmer: Oriented| if backwards { kmer.flipped() } else { kmer });
        let fork = kmers.after(turn(kmers.checked(oriented)?));
        // The fork is read where it lies: a copy would wait for the narrow stores that made it.
        let mut numbers = [0; 4];
        for (number, &kmer) in numbers.iter_mut().zip(fork.kmers()) {
            *number = turn(kmer).oriented_id().0;
        }
        Ok((0..fork.len).map(move |index| numbers[index]))
    }
}
