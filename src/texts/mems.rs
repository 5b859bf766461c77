//! The super-maximal exact matches of at least L letters, by Gagie's forward-backward method ("How to find long maximal
//! exact matches and ignore short ones").
//!
//! The next match is known to include some letter, its *pivot*. A search to the left from there finds the first start whose
//! match reaches the pivot. If that is L letters long, a search to the right from the start finds its end, which is the
//! next pivot. If not, the pivot moves on to L letters after that start.
//!
//! A search to the left is one on the reverse complement. A text of one strand has none, so there the start is found by
//! halving, with a search for each guess.

use crate::{
    Graph, Kind, Range, Result,
    bits::Cpu,
    error::fail,
    graph::{
        Batch, check_offsets, parts,
        search::{Span, Visitor},
    },
    store::memory::Grow,
};

/// As many are in flight as leave some room on a stack of 64 KB.
const QUERIES: usize = 224;

/// A stretch of a query that a text has, and that is not part of a longer one. [`Graph::mems`] has an example.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(C)]
pub struct Mem {
    /// The query, counted from 0.
    pub query: u64,
    /// The offset of its first letter in the query.
    pub start: u64,
    /// One past that of its last.
    pub end: u64,
    /// How often the text has it, on the strands that it holds.
    pub occurrences: u64,
    /// Where the range starts that [`Graph::find`] gives for it.
    pub first_vertex: u64,
}

/// What a query's search is for.
#[derive(Clone, Copy)]
enum Phase {
    Left,
    /// So many letters up to the pivot are known to be present, so many are known not to be, and so many are tried.
    Halving {
        present: isize,
        absent: isize,
        tried: isize,
    },
    /// It has the last range that was not empty, if the engine tells that.
    Right(Range),
    /// The match has ended at the pivot, and is searched for again for its range.
    Counting,
}

/// A fragment of a query, without a letter that the text lacks. Its places count in the batch.
#[derive(Clone, Copy)]
struct Fragment {
    query: usize,
    /// No match starts before this but those that have been found.
    start: isize,
    pivot: isize,
    end: isize,
    phase: Phase,
}

impl Default for Fragment {
    fn default() -> Self {
        Self { query: 0, start: 0, pivot: 0, end: 0, phase: Phase::Left }
    }
}

struct Matcher<'a> {
    graph: &'a Graph,
    batch: Batch<'a>,
    min_len: isize,
    has_both_strands: bool,
    /// The query and the place from which fragments have yet to be admitted.
    query: usize,
    next: usize,
    found: &'a mut dyn FnMut(Mem),
}

impl Matcher<'_> {
    /// The first search for the start of the match that includes `pivot`.
    #[inline(always)]
    fn look_left(&self, fragment: &mut Fragment, start: isize, pivot: isize) -> Option<Span> {
        fragment.start = start;
        fragment.pivot = pivot.max(start + self.min_len - 1);
        if fragment.pivot >= fragment.end {
            return None;
        }
        if !self.has_both_strands {
            return self.halve(fragment, 0, isize::MAX);
        }
        fragment.phase = Phase::Left;
        Some(!fragment.pivot..-start)
    }

    fn halve(&self, fragment: &mut Fragment, present: isize, absent: isize) -> Option<Span> {
        let max = fragment.pivot + 1 - fragment.start;
        if present + 1 == absent || present == max {
            return self.after_left(fragment, present);
        }
        let tried =
            if absent > max { (2 * present).clamp(self.min_len, max) } else { (present + absent) / 2 };
        fragment.phase = Phase::Halving { present, absent, tried };
        Some(fragment.pivot + 1 - tried..fragment.pivot + 1)
    }

    /// So many letters up to the pivot are present. If they are too few for a match, they may be fewer still.
    #[inline]
    fn after_left(&self, fragment: &mut Fragment, present: isize) -> Option<Span> {
        fragment.start = fragment.pivot + 1 - present;
        if present < self.min_len {
            return self.look_left(fragment, fragment.start, fragment.pivot);
        }
        fragment.phase = Phase::Right(Range::EMPTY);
        Some(fragment.start..fragment.end)
    }

    /// Gives the match that ends at `end`.
    fn report(&mut self, fragment: &mut Fragment, end: isize, vertices: Range) -> Option<Span> {
        let first = self.batch.string(fragment.query)?.start as isize;
        let vertices = vertices.within(self.graph.vertex_count());
        (self.found)(Mem {
            query: (self.batch.first + fragment.query) as u64,
            start: (fragment.start - first) as u64,
            end: (end - first) as u64,
            occurrences: vertices.len(),
            first_vertex: vertices.start,
        });
        self.look_left(fragment, fragment.start + 1, end)
    }
}

impl Visitor for Matcher<'_> {
    type Query = Fragment;
    const WANTS_RANGES: bool = true;

    fn admit(&mut self, fragment: &mut Fragment) -> Option<Span> {
        loop {
            let query = self.batch.string(self.query)?;
            let start = self.next.max(query.start);
            let end = start + self.graph.leading_labels(&self.batch.letters[start..query.end]);
            fragment.query = self.query;
            fragment.end = end as isize;
            self.next = query.end.min(end + 1);
            self.query += usize::from(self.next == query.end);
            if let Some(span) = self.look_left(fragment, start as isize, 0) {
                return Some(span);
            }
        }
    }

    #[inline(always)]
    fn resume(&mut self, _cpu: impl Cpu, fragment: &mut Fragment, next: isize, range: Range) -> Option<Span> {
        let has_died = range.is_empty();
        // After the last letter that it has survived.
        let end = next - isize::from(has_died);
        match fragment.phase {
            Phase::Left => self.after_left(fragment, (end - !fragment.pivot).max(0)),
            Phase::Halving { present, tried, .. } if has_died => self.halve(fragment, present, tried),
            Phase::Halving { absent, tried, .. } => self.halve(fragment, tried, absent),
            Phase::Right(_) if !has_died => self.report(fragment, end, range),
            Phase::Right(last) if !last.is_empty() => self.report(fragment, end, last),
            Phase::Right(_) => {
                fragment.pivot = end.max(fragment.start + 1);
                fragment.phase = Phase::Counting;
                Some(fragment.start..fragment.pivot)
            }
            Phase::Counting => self.report(fragment, fragment.pivot, range),
        }
    }

    /// A search that dies in the prefix table does not say where. That does no harm if it is too short for a match.
    #[inline(always)]
    fn quiet_letters(&self) -> isize {
        self.min_len - 1
    }

    #[inline(always)]
    fn reached(fragment: &mut Fragment, range: Range) {
        if let Phase::Right(last) = &mut fragment.phase
            && !range.is_empty()
        {
            *last = range;
        }
    }
}

impl Graph {
    /// Hands the matches to `found`, in no order.
    fn each_mem(
        &self,
        queries: &[u8],
        offsets: &[u64],
        min_len: u64,
        found: &mut dyn FnMut(Mem),
    ) -> Result<()> {
        if !matches!(self.kind(), Kind::Paths | Kind::Cycles) {
            return Err(self.wrong_kind("paths or cycles, such as a text"));
        }
        check_offsets(offsets, queries.len())?;
        if min_len == 0 {
            fail!(InvalidArgument, "the minimum length of a match must be at least 1");
        }
        let min_len = min_len.min(queries.len() as u64 + 1) as isize;
        let has_both_strands = self.is_double_stranded_text();
        for batch in parts(queries, offsets) {
            let matcher =
                &mut Matcher { graph: self, batch, min_len, has_both_strands, query: 0, next: 0, found };
            self.run_searches::<QUERIES>(batch.letters, matcher);
        }
        Ok(())
    }

    /// The super-maximal exact matches of at least `min_len` letters between some queries and a text, by query and start.
    /// Query `q` is `queries[offsets[q]..offsets[q + 1]]`. A letter such as N matches nothing.
    ///
    /// Each query takes one lane of a batch, so give it many. A text of one strand takes longer.
    /// [`hits_of_mems`](Self::hits_of_mems) says where the matches lie.
    ///
    /// ```
    /// use wheeler::{Builder, Encoding, Strands};
    ///
    /// let mut builder = Builder::text(Strands::Both)?;
    /// builder.add(b"GATTACAGGC")?;
    /// let mems = builder.finish(Encoding::Auto)?.mems(b"CCGATTATGCCTG", &[0, 13], 5)?;
    /// assert!(mems.iter().map(|mem| (mem.start, mem.end, mem.occurrences)).eq([(2, 7, 1), (8, 13, 1)]));
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn mems(&self, queries: &[u8], offsets: &[u64], min_len: u64) -> Result<Vec<Mem>> {
        let mut mems = Vec::new();
        let mut outcome = Ok(());
        self.each_mem(queries, offsets, min_len, &mut |mem| {
            if outcome.is_ok() {
                outcome = mems.try_push(mem);
            }
        })?;
        sort(&mut mems);
        outcome.map(|()| mems)
    }

    /// The same without allocating. Gives their number, and if that is more than `room` holds, only some of them.
    pub(crate) fn list_mems(
        &self,
        queries: &[u8],
        offsets: &[u64],
        min_len: u64,
        room: &mut [Mem],
    ) -> Result<usize> {
        let mut count = 0;
        self.each_mem(queries, offsets, min_len, &mut |mem| {
            if let Some(slot) = room.get_mut(count) {
                *slot = mem;
            }
            count += 1;
        })?;
        let written = count.min(room.len());
        sort(&mut room[..written]);
        Ok(count)
    }
}

fn sort(mems: &mut [Mem]) {
    mems.sort_unstable_by_key(|mem| (mem.query, mem.start));
}
