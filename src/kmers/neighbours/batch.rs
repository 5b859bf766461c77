//! The neighbours of many k-mers, in stages that each prefetch what the next one reads.

use super::super::{ABSENT, ids::KmerIndex};
use crate::{
    Graph, Result,
    bits::cpu::on_cpu,
    coordinates::{InEdge, KmerId, OrientedId, Vertex},
    error::{cold, fail},
    graph::{
        nucleotide_number,
        search::{LANES, Row},
    },
};

/// Up to 64 k-mers, each with the index of its answers.
struct Group {
    numbers: [u64; LANES],
    owners: [u8; LANES],
    len: usize,
}

impl Group {
    const EMPTY: Self = Self { numbers: [0; LANES], owners: [0; LANES], len: 0 };

    #[inline(always)]
    fn push(&mut self, number: u64, owner: usize) {
        self.numbers[self.len] = number;
        self.owners[self.len] = owner as u8;
        self.len += 1;
    }

    fn iter(&self) -> impl Iterator<Item = (u64, usize)> {
        self.numbers.iter().zip(&self.owners).take(self.len).map(|(&number, &owner)| (number, owner.into()))
    }
}

/// Each of these writes what follows some k-mers, as they are read, by the last letters. With `backwards`, the k-mers
/// have been turned round, and the answers are turned back.
impl KmerIndex<'_> {
    /// For in-edges that are read as they are stored.
    fn follow_edges(self, group: &Group, backwards: bool, answers: &mut [[u64; 4]]) {
        let mut vertices = [Vertex(0); LANES];
        let mut edges = Group::EMPTY;
        on_cpu!(|cpu| {
            for ((in_edge, _), vertex) in group.iter().zip(&mut vertices) {
                *vertex = self.layout.target_of_in_edge(InEdge(in_edge));
                self.layout.prefetch_near(cpu, InEdge(in_edge));
                self.twins.inspect(|twins| twins.prefetch(*vertex));
            }
            for ((in_edge, owner), &vertex) in group.iter().zip(&vertices) {
                if let Some(twin) = self.twin(vertex) {
                    answers[owner] = cold(|| self.by_letter(self.fork(vertex, Some(twin), false), backwards));
                    continue;
                }
                if edges.len + 4 > LANES {
                    self.file_edges(&mut edges, backwards, answers);
                }
                self.layout.each_edge_after(
                    cpu,
                    InEdge(in_edge),
                    #[inline(always)]
                    |symbol, edge| edges.push(edge.0, 4 * owner + symbol as usize % 4),
                );
            }
            self.file_edges(&mut edges, backwards, answers);
        });
    }

    /// Empties a group of the edges that are answers. Each has its symbol below its owner.
    fn file_edges(self, group: &mut Group, backwards: bool, answers: &mut [[u64; 4]]) {
        self.ids_of_kmers(&mut group.numbers[..group.len]);
        let letters = [0, 1, 2, 3].map(|symbol| nucleotide_number(self.letter(symbol)));
        for (id, owner) in group.iter() {
            super::file(&mut answers[owner / 4], letters[owner % 4], KmerId(id).oriented(false), backwards);
        }
        group.len = 0;
    }

    /// For in-edges that are read as their reverse complements.
    fn follow_against_edges(self, group: &mut Group, backwards: bool, answers: &mut [[u64; 4]]) {
        let edges = &mut group.numbers[..group.len];
        edges.iter_mut().for_each(|edge| *edge = self.layout.edge(InEdge(*edge)).0);
        self.layout.to_origins(edges);
        self.layout.in_degrees().prefetch_sums(edges, 0);
        self.twins.inspect(|twins| edges.iter().for_each(|&vertex| twins.prefetch(Vertex(vertex))));
        let mut unlettered = Group::EMPTY;
        for (vertex, owner) in group.iter() {
            if let Some(twin) = self.twin(Vertex(vertex)) {
                answers[owner] =
                    cold(|| self.by_letter(self.fork(Vertex(vertex), Some(twin), true), backwards));
                continue;
            }
            for id in self.ids_into(Vertex(vertex)) {
                if unlettered.len == LANES {
                    self.file_by_first_letters(&mut unlettered, backwards, answers);
                }
                self.first_letters.inspect(|letters| letters.prefetch(KmerId(id)));
                unlettered.push(id, owner);
            }
        }
        self.file_by_first_letters(&mut unlettered, backwards, answers);
    }

    /// Empties a group of the ids whose reverse complements are answers.
    fn file_by_first_letters(self, group: &mut Group, backwards: bool, answers: &mut [[u64; 4]]) {
        let mut row = Row::EMPTY;
        if self.first_letters.is_none() {
            for (edge, (id, _)) in row.edges.iter_mut().zip(group.iter()) {
                *edge = self.edge_of_kmer(KmerId(id)).0;
            }
            (0..self.k).for_each(|_| self.layout.step_paths_back(&mut row, group.len));
        }
        for ((id, owner), &symbol) in group.iter().zip(&row.symbols) {
            let first = match self.first_letters {
                Some(letters) => letters.get(KmerId(id)),
                None => nucleotide_number(self.letter(symbol.into())),
            };
            super::file(&mut answers[owner], 3 - first, KmerId(id).oriented(true), backwards);
        }
        group.len = 0;
    }

    fn neighbours_batch(self, oriented: &[u64], backwards: bool, answers: &mut [u64]) -> Result<()> {
        let (count, room) = (oriented.len(), answers.len());
        if room / 4 != count || room % 4 != 0 {
            fail!(
                InvalidArgument,
                "there are {count} ids with four answers each, but there is room for {room}"
            );
        }
        self.check_oriented(oriented)?;
        for (oriented, answers) in oriented.chunks(LANES).zip(answers.as_chunks_mut().0.chunks_mut(LANES)) {
            answers.fill([ABSENT; 4]);
            let mut groups = [Group::EMPTY; 2];
            for (owner, &oriented) in oriented.iter().enumerate().filter(|&(_, &oriented)| oriented != ABSENT)
            {
                let oriented = OrientedId(oriented);
                let in_edge = self.is_kmer.search_clamped(oriented.id().0);
                groups[usize::from(oriented.is_reversed() != backwards)].push(in_edge, owner);
            }
            self.follow_edges(&groups[0], backwards, answers);
            self.follow_against_edges(&mut groups[1], backwards, answers);
        }
        Ok(())
    }
}

impl Graph {
    /// [`oriented_successors`](Self::oriented_successors) for many ids, interleaved. Each gets four entries of `next`,
    /// with [`ABSENT`] for a letter that does not follow. [`ABSENT`] itself has no successors.
    ///
    /// ```
    /// use wheeler::{ABSENT, Builder, Encoding};
    ///
    /// let mut builder = Builder::canonical(5)?;
    /// builder.add(b"GATTACA")?;
    /// let graph = builder.finish(Encoding::Auto)?;
    /// let (mut oriented, mut next) = ([0; 2], [0; 8]);
    /// graph.lookup_oriented(b"GTAATC", &[0, 6], &mut oriented)?;
    /// graph.oriented_successors_batch(&oriented, &mut next)?;
    /// assert_eq!(next[..4], [ABSENT, oriented[1], ABSENT, ABSENT]);
    /// assert_eq!(next[4..], [ABSENT; 4]);
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn oriented_successors_batch(&self, oriented: &[u64], next: &mut [u64]) -> Result<()> {
        self.kmer_index()?.neighbours_batch(oriented, false, next)
    }

    /// The same for [`oriented_predecessors`](Self::oriented_predecessors).
    pub fn oriented_predecessors_batch(&self, oriented: &[u64], previous: &mut [u64]) -> Result<()> {
        self.kmer_index()?.neighbours_batch(oriented, true, previous)
    }
}
