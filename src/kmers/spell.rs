//! From ids to letters.
//!
//! An edge holds only the last letter of its k-mer, so spelling one takes k steps against the edges. But
//! the k-mer after a known one takes a single step. So where many are wanted, few are spelt from nothing,
//! and paths are followed from those for as long as they lead to others that are wanted.

use super::ids::KmerIndex;
use crate::{
    Graph, Result,
    bits::cpu,
    coordinates::{KmerId, Position},
    error::fail,
    graph::{
        MAX_K,
        search::{self, Row},
    },
};

/// How many paths are followed in turn, so that their waits for memory overlap.
const LANES: usize = 16;

/// A path that is being followed.
struct Lane {
    edge: Position,
    id: KmerId,
    /// Steps since the last k-mer that was wanted.
    idle: usize,
    /// The k-mer ends before `letters[end]`.
    letters: [u8; 2 * MAX_K as usize],
    end: usize,
}

impl KmerIndex<'_> {
    /// Fills `letters` with the ends of the k-mers that are `edges`, equally many letters for each.
    pub fn spell(self, edges: &[u64], letters: &mut [u8]) {
        let len = letters.len() / edges.len().max(1);
        if let &[edge] = edges {
            let mut symbols = self.layout.symbols_behind(Position(edge));
            let mut symbol = 0;
            for letter in letters.iter_mut().rev() {
                symbol = symbols.next().unwrap_or(symbol);
                *letter = self.letter(symbol);
            }
            return;
        }
        let mut row = Row::EMPTY;
        for (edges, letters) in
            edges.chunks(search::LANES).zip(letters.chunks_mut((search::LANES * len).max(1)))
        {
            row.edges[..edges.len()].copy_from_slice(edges);
            for position in (0..len).rev() {
                self.layout.step_paths_back(&mut row, edges.len());
                for (kmer, &symbol) in letters.chunks_mut(len).zip(&row.symbols) {
                    kmer[position] = self.letter(symbol.into());
                }
            }
        }
    }

    /// Writes down the lane's k-mer if it is wanted, and moves on. False if the path is of no more use.
    fn follow(self, lane: &mut Lane, start: u64, letters: &mut [u8]) -> bool {
        let k = self.k;
        let slot = |id: KmerId| (id.0.wrapping_sub(start) as usize).saturating_mul(k);
        match letters.get_mut(slot(lane.id)..).and_then(|rest| rest.get_mut(..k)) {
            Some(written) if written[0] != 0 => return false,
            Some(wanted) => {
                wanted.copy_from_slice(&lane.letters[lane.end - k..lane.end]);
                lane.idle = 0;
            }
            None => lane.idle += 1,
        }
        let Some((symbol, edge)) = self.layout.leaving(self.layout.target(lane.edge)).next() else {
            return false;
        };
        if lane.end == lane.letters.len() {
            lane.letters.copy_within(lane.end - k.., 0);
            lane.end = k;
        }
        // No letter is 0, even in a damaged graph, so a k-mer that is written stays so.
        lane.letters[lane.end] = self.letter(symbol).max(1);
        (lane.edge, lane.id, lane.end) = (edge, self.id_of_kmer(edge), lane.end + 1);
        self.layout.prefetch_target(edge);
        cpu::prefetch(letters.as_ptr().wrapping_add(slot(lane.id).min(letters.len())));
        lane.idle <= 4 * k
    }

    fn spell_along_paths(self, start: u64, letters: &mut [u8]) {
        let (k, mut lanes, mut next) = (self.k, [const { None }; LANES], 0);
        letters.fill(0);
        while next < letters.len() / k || lanes.iter().any(Option::is_some) {
            for slot in &mut lanes {
                while slot.is_none() && next < letters.len() / k {
                    if letters[next * k] == 0 {
                        let (id, letters) = (KmerId(start + next as u64), [0; 2 * MAX_K as usize]);
                        let lane =
                            slot.insert(Lane { edge: self.edge_of_kmer(id), id, idle: 0, letters, end: k });
                        self.spell(&[lane.edge.0], &mut lane.letters[..k]);
                        lane.letters[..k].iter_mut().for_each(|letter| *letter = 1.max(*letter));
                    }
                    next += 1;
                }
                if slot.as_mut().is_some_and(|lane| !self.follow(lane, start, letters)) {
                    *slot = None;
                }
            }
        }
    }

    /// Fills `letters` with the k-mers from id `start` on, which must exist.
    pub fn spell_ids(self, start: u64, letters: &mut [u8]) {
        if letters.len() as u64 >= self.count() {
            return self.spell_along_paths(start, letters);
        }
        let chunks = letters.chunks_mut(search::LANES * self.k);
        for (first, letters) in (start..).step_by(search::LANES).zip(chunks) {
            let edges = &mut [0; search::LANES][..letters.len() / self.k];
            for (id, edge) in (first..).zip(edges.iter_mut()) {
                *edge = self.edge_of_kmer(KmerId(id)).0;
            }
            self.spell(edges, letters);
        }
    }
}

impl Graph {
    /// Fills `letters` with the k-mers from id `start` on, k capital letters each. Asking for many at once
    /// is quicker: a k-mer takes k steps, or the number of all k-mers over the number asked for if that is less.
    pub fn read_kmers(&self, start: u64, letters: &mut [u8]) -> Result<()> {
        let kmers = self.kmer_index()?;
        let (k, room, total) = (kmers.k, letters.len(), kmers.count());
        let count = (room / k) as u64;
        if room % k != 0 {
            fail!(InvalidArgument, "{room} letters are no whole number of {k}-mers");
        }
        if start > total || count > total - start {
            fail!(OutOfRange, "{count} k-mers from id {start} run past the end of {total} k-mers");
        }
        kmers.spell_ids(start, letters);
        Ok(())
    }
}
