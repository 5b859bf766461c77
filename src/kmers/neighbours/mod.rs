//! The k-mers next to a k-mer, on either strand.
//!
//! A canonical graph stores each k-mer on one strand. What follows a stored k-mer leaves its target, or is
//! the reverse complement of what enters that vertex's twin. What follows the reverse complement of a
//! stored k-mer is the same with the strands exchanged. So the neighbours take constant time.
//!
//! But an edge holds only the last letter of its k-mer, and a reversed neighbour is told from others by
//! its first. Twins keep theirs. For any other, that letter is k steps away, unless the graph is annotated
//! with all first letters.

mod batch;

use super::ids::{ABSENT, KmerIndex, Strands};
use crate::{
    Graph, Range, Result,
    annotations::Twin,
    bits::{Cpu, cpu::on_cpu, ones},
    coordinates::{InEdge, KmerId, OrientedId, Position, Vertex},
    error::{cold, fail},
    graph::nucleotide_number,
};

/// A graph of no more k-mers stays so near the CPU that guessing where a step back leads would only cost time.
const CACHED_KMERS: u64 = 1 << 24;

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

/// Writes a k-mer that follows some other, and ends with `last`, among that one's four answers. With `backwards`, both
/// are turned round, which the id of a palindrome must be ready for.
#[inline(always)]
fn file(answers: &mut [u64; 4], last: u8, OrientedId(oriented): OrientedId, backwards: bool) {
    answers[usize::from((last ^ (3 * u8::from(backwards))) % 4)] = oriented ^ u64::from(backwards);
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

    /// The first letter of a stored k-mer, from 0 to 3.
    #[inline(always)]
    fn first_letter(self, id: KmerId) -> u8 {
        match self.first_letters {
            Some(letters) => letters.get(id),
            None => {
                let first = self.layout.symbols_behind(self.edge_of_kmer(id)).nth(self.k - 1);
                nucleotide_number(self.letter(first.unwrap_or(0)))
            }
        }
    }

    /// The oriented ids of the k-mers of a fork, as [`file`] writes them.
    fn by_letter(self, fork: Fork, backwards: bool) -> [u64; 4] {
        let mut answers = [ABSENT; 4];
        for kmer in fork.kmers() {
            let last = kmer.last.unwrap_or_else(|| 3 - self.first_letter(kmer.id));
            let is_reversed = if kmer.is_palindrome { backwards } else { kmer.is_reversed };
            file(&mut answers, last, kmer.id.oriented(is_reversed), backwards);
        }
        answers
    }

    /// The ids of the up to four k-mers that enter `vertex`.
    #[inline(always)]
    fn ids_into(self, Vertex(vertex): Vertex) -> std::ops::Range<u64> {
        let (start, end) = self.layout.in_degrees().sum_range(vertex);
        // Padding enters only a vertex that no k-mer does.
        let (first, next) = self.is_kmer.sum_range(start);
        let len = if first < next { (end - start).min(4) } else { 0 };
        first..self.count().min(first + len)
    }

    /// Files what follows a k-mer as it is stored.
    #[inline(always)]
    fn after_stored(&self, cpu: impl Cpu, in_edge: InEdge, backwards: bool, answers: &mut [u64; 4]) {
        if self.twins.is_some() {
            let vertex = self.layout.target_of_in_edge(in_edge);
            if let Some(twin) = self.twin(vertex) {
                *answers = cold(|| self.by_letter(self.fork(vertex, Some(twin), false), backwards));
                return;
            }
        }
        self.layout.each_edge_after(
            cpu,
            in_edge,
            #[inline(always)]
            |symbol, edge| {
                let last = nucleotide_number(self.letter(symbol));
                file(answers, last, self.id_of_kmer(edge).oriented(false), backwards);
            },
        );
    }

    /// Prefetches all that is read on the way to the k-mers before one, from a guess at where they are.
    #[inline(never)]
    fn prefetch_before(&self, id: KmerId) {
        on_cpu!(|cpu| {
            let guess = InEdge(self.is_kmer.guess_search(id.0)?);
            let (vertex, in_edge) = self.layout.prefetch_origin(cpu, guess)?;
            self.twins.inspect(|twins| twins.prefetch(vertex));
            let near = self.is_kmer.sum_or_total(in_edge.0);
            let letters = self.first_letters?;
            [near.wrapping_sub(128), near + 128].into_iter().for_each(|id| letters.prefetch(KmerId(id)));
            Some(())
        });
    }

    /// Files what follows its reverse complement.
    #[inline(never)]
    fn after_reversed(&self, in_edge: InEdge, backwards: bool, answers: &mut [u64; 4]) {
        let (_, vertex) = self.layout.origin(self.layout.edge(in_edge));
        let ids = self.ids_into(vertex);
        self.first_letters.inspect(|letters| letters.prefetch(KmerId(ids.start)));
        if let Some(twin) = self.twin(vertex) {
            *answers = cold(|| self.by_letter(self.fork(vertex, Some(twin), true), backwards));
            return;
        }
        for id in ids.map(KmerId) {
            file(answers, 3 - self.first_letter(id), id.oriented(true), backwards);
        }
    }

    /// The oriented ids of the k-mers that follow a stored one, by their last letters. With `backwards`, they are those
    /// that its reverse complement follows, by their first letters.
    #[inline(always)]
    fn successors(self, id: KmerId, backwards: bool) -> Result<[Option<u64>; 4]> {
        // Options would be copied by loads wider than their stores, which stalls.
        let mut answers = [ABSENT; 4];
        let (kmers, found) = (&self, &mut answers);
        on_cpu!(|cpu| {
            if let Some(guess) = kmers.is_kmer.guess_search(id.0) {
                kmers.layout.prefetch_near(cpu, InEdge(guess));
            }
            kmers.in_edge(id).map(
                #[inline(always)]
                |in_edge| kmers.after_stored(cpu, in_edge, backwards, found),
            )
        })?;
        Ok(answers.map(|answer| (answer != ABSENT).then_some(answer)))
    }

    /// The successors of any k-mer, or its predecessors.
    #[inline(always)]
    fn neighbours(self, oriented: u64, backwards: bool) -> Result<[Option<u64>; 4]> {
        let oriented = self.checked(oriented)?;
        if oriented.is_reversed() == backwards {
            return self.successors(oriented.id(), backwards);
        }
        let mut answers = [ABSENT; 4];
        if self.count() > CACHED_KMERS {
            self.prefetch_before(oriented.id());
        }
        self.after_reversed(self.in_edge(oriented.id())?, backwards, &mut answers);
        Ok(answers.map(|answer| (answer != ABSENT).then_some(answer)))
    }

    #[inline(always)]
    fn checked(self, oriented: u64) -> Result<OrientedId> {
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
        Ok(OrientedId(oriented))
    }
}

impl Graph {
    /// The ids of the k-mers that follow k-mer `id`, as [`read_kmers`](Self::read_kmers) spells it, by A,
    /// C, G and T.
    pub fn kmer_successors(&self, id: u64) -> Result<[Option<u64>; 4]> {
        let numbers = self.kmer_index()?.successors(KmerId(id), false)?;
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
        let (_, origin) = self.layout.origin(kmers.edge(KmerId(id))?);
        Ok(Range::from(kmers.ids_into(origin)).within(kmers.count()))
    }

    /// The first k-mer that one follows, both as they are stored.
    pub(crate) fn first_predecessor(&self, id: KmerId) -> Result<Option<KmerId>> {
        let kmers = self.kmer_index()?;
        Ok(self.layout.behind(kmers.edge(id)?).1.and_then(|edge| kmers.id(edge)))
    }

    /// The oriented ids (see [`lookup_oriented`](Self::lookup_oriented)) of the k-mers that follow one, by
    /// their last letters A, C, G and T. This takes constant time from an even id. From an odd one it takes k steps,
    /// unless the graph has [`Annotations::FIRST_LETTERS`](crate::Annotations::FIRST_LETTERS).
    pub fn oriented_successors(&self, oriented: u64) -> Result<[Option<u64>; 4]> {
        self.kmer_index()?.neighbours(oriented, false)
    }

    /// Those of the k-mers that it follows, by their first letters. Here it is an even id that takes k steps
    /// without that annotation.
    pub fn oriented_predecessors(&self, oriented: u64) -> Result<[Option<u64>; 4]> {
        self.kmer_index()?.neighbours(oriented, true)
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
        let oriented = kmers.checked(oriented)?;
        let fork = kmers.after(turn(kmers.oriented(oriented.id(), oriented.is_reversed())?));
        // The fork is read where it lies: a copy would wait for the narrow stores that made it.
        let mut numbers = [0; 4];
        for (number, &kmer) in numbers.iter_mut().zip(fork.kmers()) {
            *number = turn(kmer).oriented_id().0;
        }
        Ok((0..fork.len).map(move |index| numbers[index]))
    }
}
