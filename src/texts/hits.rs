//! Where patterns and maximal matches lie in a text, as a stream.

use super::{
    Mem,
    branches::{Match, Search},
};
use crate::{
    Graph, Kind, Occurrence, Range, Result,
    error::fail,
    graph::{Locatable, check_offsets},
    store::memory::{self, Grow},
};

const MAX_MISMATCHES: u32 = 3;
/// A pattern's matches are held back to be sorted, until there are so many.
const MAX_HELD: usize = 1 << 18;

/// A place where a pattern matches a text. [`Graph::hits`] has an example.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(C)]
pub struct Hit {
    /// The pattern or the maximal match, counted from 0.
    pub query: u64,
    /// The sequence, counted from 0 in the order of adding.
    pub sequence: u64,
    /// The offset of its first letter in the sequence as that was added, whichever the strand.
    pub start: u64,
    /// One past that of its last. Across the origin of a circular sequence, that is more than the length.
    pub end: u64,
    /// 1 if the pattern matches the reverse complement of those letters, and else 0.
    pub strand: u32,
    /// How many of them differ.
    pub mismatches: u32,
}

impl Locatable for Hit {
    fn scratch(&mut self) -> [&mut u64; 2] {
        [&mut self.sequence, &mut self.start]
    }
}

/// What [`Graph::hits`] looks for. That has an example.
#[derive(Clone, Copy, Debug, Default)]
pub struct HitOptions {
    mismatches: u32,
    max_hits: u64,
}

impl HitOptions {
    /// Lets up to so many letters differ, from 0, the default, to 3.
    pub fn mismatches(self, mismatches: u32) -> Self {
        Self { mismatches, ..self }
    }

    /// Gives at most so many hits for each pattern; 0, the default, is no limit.
    pub fn max_hits(self, max_hits: u64) -> Self {
        Self { max_hits, ..self }
    }
}

/// The hits of some patterns or maximal matches, in the order of those. Its memory does not grow with their number.
///
/// A pattern's hits come by rising mismatches, unless it matches more than 2^18 different strings. [`Graph::hits`] has an
/// example.
#[derive(Debug)]
pub struct Hits {
    graph: Graph,
    search: Option<Search>,
    /// Matches whose patterns may get more.
    held: Vec<Match>,
    /// How many of those are of the first such pattern.
    held_of_first: usize,
    /// Those whose turn has come, the next one last.
    ready: Vec<Match>,
    max_hits: u64,
    /// The latest pattern that has had hits, and how many.
    latest: (usize, u64),
}

impl Graph {
    fn new_hits(&self, search: Option<Search>, ready: Vec<Match>, max_hits: u64) -> Hits {
        let max_hits = if max_hits == 0 { u64::MAX } else { max_hits };
        Hits {
            graph: self.clone(),
            search,
            held: Vec::new(),
            held_of_first: 0,
            ready,
            max_hits,
            latest: (0, 0),
        }
    }

    /// Where some patterns match a text, on each strand that it has. Pattern `p` is `patterns[offsets[p]..offsets[p + 1]]`.
    ///
    /// In nucleotides, an IUPAC letter of a pattern matches each base that it stands for. A letter such as N in the text is
    /// in no hit, even as a mismatch. An empty pattern has no hit.
    ///
    /// ```
    /// use wheeler::{Builder, Encoding, HitOptions, Strands};
    ///
    /// let mut builder = Builder::text(Strands::Both)?;
    /// builder.add(b"CCGATTACACC")?;
    /// let text = builder.finish(Encoding::Auto)?;
    /// let hits = text.hits(b"TGYAAAC", &[0, 7], HitOptions::default().mismatches(1))?.into_vec()?;
    /// assert!(hits.iter().map(|hit| (hit.start, hit.end, hit.strand, hit.mismatches)).eq([(2, 9, 1, 1)]));
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn hits(&self, patterns: &[u8], offsets: &[u64], options: HitOptions) -> Result<Hits> {
        self.samples()?;
        check_offsets(offsets, patterns.len())?;
        let HitOptions { mismatches, max_hits } = options;
        if mismatches > MAX_MISMATCHES {
            fail!(Unsupported, "{mismatches} mismatches were asked for, but the limit is {MAX_MISMATCHES}");
        }
        Ok(self.new_hits(Some(Search::new(self, patterns, offsets, mismatches as u8)?), Vec::new(), max_hits))
    }

    /// Where some of this text's [maximal matches](Self::mems) lie: at most `max_hits` places of each, or all for 0. A hit's
    /// query is an index of `mems`.
    pub fn hits_of_mems(&self, mems: &[Mem], max_hits: u64) -> Result<Hits> {
        self.samples()?;
        let mut ready = memory::with_capacity(mems.len())?;
        for (query, &Mem { start, end, occurrences, first_vertex, .. }) in mems.iter().enumerate().rev() {
            let vertices = Range::from(first_vertex..first_vertex.saturating_add(occurrences));
            if start > end || vertices.end > self.vertex_count() {
                fail!(InvalidArgument, "mems[{query}] is no match with this text");
            }
            ready.push(Match { query, vertices, len: end - start, mismatches: 0, is_flipped: false });
        }
        Ok(self.new_hits(None, ready, max_hits))
    }
}

fn count_of(query: Option<usize>, matches: &[Match]) -> usize {
    matches.iter().filter(|own| Some(own.query) == query).count()
}

impl Hits {
    /// Searches until some matches are ready, or none is left.
    fn search_on(&mut self) -> Result<()> {
        let Some(search) = &mut self.search else { return Ok(()) };
        while self.ready.is_empty() && (search.first_open().is_some() || !self.held.is_empty()) {
            let open = search.first_open();
            if open == Some(self.latest.0) && self.latest.1 == self.max_hits {
                search.skip(self.latest.0);
            }
            let earlier = self.held.len();
            search.advance(&self.graph, &mut self.held, earlier > MAX_HELD)?;
            self.held_of_first += count_of(open, &self.held[earlier..]);
            let is_same = open.is_some() && search.first_open() == open;
            if is_same && self.held_of_first <= MAX_HELD {
                continue;
            }
            let end = search.first_open().map_or(usize::MAX, |query| query + usize::from(is_same));
            self.ready.try_grow(self.held.len())?;
            self.ready.extend(self.held.extract_if(.., |held| held.query < end));
            self.held_of_first = count_of(search.first_open(), &self.held);
            self.ready.sort_unstable_by_key(|own| {
                std::cmp::Reverse((own.query, own.mismatches, own.is_flipped, own.vertices.start))
            });
        }
        Ok(())
    }

    /// Writes hits that are yet to be located, with a vertex for a sequence and a length for an end. Gives their number.
    fn take(&mut self, room: &mut [Hit]) -> Result<usize> {
        let mut count = 0;
        while count < room.len() {
            self.search_on()?;
            let Some(next) = self.ready.last_mut() else { break };
            if self.latest.0 != next.query {
                self.latest = (next.query, 0);
            }
            let allowed = next.vertices.len().min(self.max_hits - self.latest.1);
            let taken = allowed.min((room.len() - count) as u64);
            let strand = next.is_flipped.into();
            let hit = Hit {
                query: next.query as u64,
                end: next.len,
                strand,
                mismatches: next.mismatches.into(),
                ..Hit::default()
            };
            for (slot, vertex) in room[count..][..taken as usize].iter_mut().zip(next.vertices) {
                *slot = Hit { sequence: vertex, ..hit };
            }
            count += taken as usize;
            self.latest.1 += taken;
            next.vertices.start += taken;
            if taken == allowed {
                self.ready.pop();
            }
        }
        Ok(count)
    }

    /// Writes the next hits, and gives their number. That is less than `room` holds only at the end. Room for a thousand or
    /// more lets their waits for memory overlap.
    pub fn next_batch(&mut self, room: &mut [Hit]) -> Result<usize> {
        let count = self.take(room)?;
        let graph = &self.graph;
        let sequences = graph.sequence_count();
        graph.locate_each(
            &mut room[..count],
            |hit| hit.end,
            |hit, occurrence| {
                let Some(Occurrence { sequence, offset }) =
                    occurrence.filter(|own| own.sequence / 2 < sequences)
                else {
                    fail!(
                        Corrupt,
                        "the graph is damaged, or a match is another text's: a hit lies in no sequence"
                    )
                };
                let is_reversed = sequence >= sequences;
                let len = hit.end;
                hit.sequence = if is_reversed { sequence - sequences } else { sequence };
                hit.start =
                    if is_reversed { graph.opposite_start(hit.sequence, offset, len)? } else { offset };
                hit.end = hit.start.saturating_add(len);
                hit.strand ^= u32::from(is_reversed);
                Ok(())
            },
        )?;
        Ok(count)
    }

    /// All the hits that are left.
    pub fn into_vec(mut self) -> Result<Vec<Hit>> {
        let mut all = Vec::new();
        loop {
            let first = all.len();
            memory::resize(&mut all, first + first.max(64), Hit::default())?;
            let end = first + self.next_batch(&mut all[first..])?;
            if end < all.len() {
                all.truncate(end);
                return Ok(all);
            }
        }
    }
}

impl Graph {
    /// Where `len` letters start in a sequence, if they start at `offset` of its reverse complement.
    fn opposite_start(&self, sequence: u64, offset: u64, len: u64) -> Result<u64> {
        let whole = i128::from(self.sequence_len(sequence)?);
        let start = whole - i128::from(offset) - i128::from(len);
        Ok(if self.kind() == Kind::Cycles && start < 0 {
            start.rem_euclid(whole.max(1))
        } else {
            start.max(0)
        } as u64)
    }
}
