//! The strings of a text that some patterns match, where IUPAC letters and mismatches make a search branch.
//!
//! The branches wait on a stack, and many from its top take a step together. So the memory is bounded, and the patterns end in
//! their order.
//!
//! Mismatches among the first letters cost the most, since nearly every short string is present. With both strands, a pattern
//! is therefore cut in two. One search allows half of the mismatches in its left part. The other, on its reverse complement,
//! finds the matches that have more there, and so fewer than half in the right part.

use crate::{
    Graph, Range, Result,
    graph::{bases_of, search::LANES},
    store::memory::{self, Grow},
};

/// So many branches are extended at once. Their steps stay in the second-level cache.
const GROUP_LEN: usize = 1 << 9;
/// So many patterns without branches are searched for at once.
const PLAIN_GROUP_LEN: usize = 1 << 12;

/// A string that a pattern matches, by its vertices.
#[derive(Clone, Copy, Debug)]
pub(super) struct Match {
    pub query: usize,
    pub vertices: Range,
    pub len: u64,
    pub mismatches: u8,
    /// Whether it is the reverse complement of the pattern that matches.
    pub is_flipped: bool,
}

/// A match of the first letters of a pattern.
#[derive(Clone, Copy, Debug)]
struct Branch {
    so_far: Match,
    /// The mismatches in the part of the pattern that it reads second.
    late_mismatches: u8,
}

#[derive(Debug)]
pub(super) struct Search {
    patterns: Vec<u8>,
    offsets: Vec<u64>,
    max_mismatches: u8,
    has_both_strands: bool,
    /// The labels that the text has.
    alphabet: Vec<u8>,
    /// The patterns from here on have not begun.
    next: usize,
    /// The patterns' numbers fall towards the top.
    stack: Vec<Branch>,
    /// The branches that are taking a step, with its arguments.
    stepping: Vec<Branch>,
    ranges: Vec<Range>,
    labels: Vec<u32>,
}

impl Search {
    /// The offsets must have been checked.
    pub fn new(graph: &Graph, patterns: &[u8], offsets: &[u64], max_mismatches: u8) -> Result<Self> {
        let (first, end) = (offsets.first().copied().unwrap_or(0), offsets.last().copied().unwrap_or(0));
        let symbols = graph.all_symbols();
        Ok(Self {
            patterns: memory::copy_of(&patterns[first as usize..end as usize])?,
            offsets: memory::collect(offsets.iter().map(|offset| offset - first))?,
            max_mismatches,
            has_both_strands: graph.is_double_stranded_text(),
            alphabet: (0..symbols.count().min(256))
                .map(|symbol| symbols.label(symbol as u32) as u8)
                .collect(),
            next: 0,
            stack: Vec::new(),
            stepping: Vec::new(),
            ranges: Vec::new(),
            labels: Vec::new(),
        })
    }

    fn count(&self) -> usize {
        self.offsets.len().saturating_sub(1)
    }

    fn pattern(&self, query: usize) -> &[u8] {
        &self.patterns[self.offsets[query] as usize..self.offsets[query + 1] as usize]
    }

    /// The first pattern that may still get matches, if any may.
    pub fn first_open(&self) -> Option<usize> {
        self.stack
            .last()
            .map(|branch| branch.so_far.query)
            .or((self.next < self.count()).then_some(self.next))
    }

    /// Gives up on the rest of that one.
    pub fn skip(&mut self, query: usize) {
        while self.stack.pop_if(|branch| branch.so_far.query == query).is_some() {}
    }

    /// Takes some steps, and adds the matches that they complete. With `only_first`, the later patterns wait, so that their
    /// matches do not pile up.
    pub fn advance(&mut self, graph: &Graph, matches: &mut Vec<Match>, only_first: bool) -> Result<()> {
        let enough = if only_first { 1 } else { GROUP_LEN / 2 };
        if self.stack.len() < enough && self.next < self.count() {
            return self.begin_more(graph, matches);
        }
        self.stepping.clear();
        self.ranges.clear();
        self.labels.clear();
        let room = GROUP_LEN * self.alphabet.len();
        self.stepping.try_grow(room)?;
        self.ranges.try_grow(room)?;
        self.labels.try_grow(room)?;
        let mut first = self.stack.len().saturating_sub(GROUP_LEN);
        if only_first {
            first +=
                self.stack[first..].partition_point(|branch| Some(branch.so_far.query) > self.first_open());
        }
        for index in first..self.stack.len() {
            if let Some(ahead) = self.stack.get(index + LANES / 4) {
                graph.layout.prefetch_vertex_of_path(ahead.so_far.vertices.start);
            }
            self.list_steps(graph, self.stack[index]);
        }
        self.stack.truncate(first);
        graph.step_batch(&mut self.ranges, &self.labels)?;
        self.stack.try_grow(self.stepping.len())?;
        for (branch, &vertices) in
            self.stepping.iter().zip(&self.ranges).filter(|(_, range)| !range.is_empty())
        {
            let so_far = Match { vertices, ..branch.so_far };
            if so_far.len < self.offsets[so_far.query + 1] - self.offsets[so_far.query] {
                self.stack.push(Branch { so_far, ..*branch });
            } else if !so_far.is_flipped || branch.late_mismatches > self.max_mismatches / 2 {
                matches.try_push(so_far)?;
            }
        }
        Ok(())
    }

    /// Whether the text's strings match a pattern only by being it.
    fn is_plain(&self, graph: &Graph, query: usize) -> bool {
        let pattern = self.pattern(query);
        self.max_mismatches == 0 && graph.letters().leading_nucleotides(pattern) == pattern.len()
    }

    /// Puts some more patterns under the stack, or searches for them at once if they have no branches.
    fn begin_more(&mut self, graph: &Graph, matches: &mut Vec<Match>) -> Result<()> {
        let group_len = if self.max_mismatches == 0 { PLAIN_GROUP_LEN } else { GROUP_LEN };
        let queries = self.next..self.count().min(self.next + group_len);
        self.next = queries.end;
        let all = Range::from(0..graph.vertex_count());
        let mut found = memory::filled(Range::EMPTY, queries.len())?;
        if self.max_mismatches == 0 {
            graph.find_batch(&self.patterns, &self.offsets[queries.start..=queries.end], &mut found)?;
        }
        let mut roots = memory::with_capacity(2 * queries.len())?;
        for (query, vertices) in
            queries.zip(found).rev().filter(|&(query, _)| !self.pattern(query).is_empty())
        {
            let so_far = Match { query, vertices: all, len: 0, mismatches: 0, is_flipped: false };
            if self.is_plain(graph, query) {
                matches.try_push(Match { vertices, len: self.pattern(query).len() as u64, ..so_far })?;
                continue;
            }
            roots.push(Branch { so_far, late_mismatches: 0 });
            if self.has_both_strands && self.max_mismatches > 0 {
                roots.push(Branch { so_far: Match { is_flipped: true, ..so_far }, late_mismatches: 0 });
            }
        }
        roots.try_extend(&self.stack)?;
        self.stack = roots;
        Ok(())
    }

    /// The letters in the part of a pattern that a branch reads first, and the most mismatches that it may have there.
    #[inline(always)]
    fn first_part(&self, len: usize, is_flipped: bool) -> (usize, u8) {
        match (self.has_both_strands, is_flipped) {
            (false, _) => (0, 0),
            (true, false) => (len / 2, self.max_mismatches / 2),
            (true, true) => (len - len / 2, (self.max_mismatches - 1) / 2),
        }
    }

    /// Lists the steps that a branch may take.
    #[inline(always)]
    fn list_steps(&mut self, graph: &Graph, branch: Branch) {
        let Match { query, vertices, len, mismatches, is_flipped } = branch.so_far;
        let pattern = self.pattern(query);
        let read = len as usize;
        let letter = pattern[if is_flipped { pattern.len() - 1 - read } else { read }];
        let (first_len, first_max) = self.first_part(pattern.len(), is_flipped);
        let is_late = read >= first_len;
        let may_differ = mismatches < if is_late { self.max_mismatches } else { first_max };
        // The complements of the bases are their bits in the opposite order.
        let bases = bases_of(letter);
        let bases = if is_flipped { bases.reverse_bits() >> 4 } else { bases };
        let letters = graph.letters();
        let mut push = |label: u8| {
            let differs = match letters.are_nucleotides() {
                true => bases & bases_of(label) == 0,
                false => letters.fold(letter) != label,
            };
            if differs && !may_differ {
                return;
            }
            let so_far = Match { len: len + 1, mismatches: mismatches + u8::from(differs), ..branch.so_far };
            self.stepping.push(Branch {
                so_far,
                late_mismatches: branch.late_mismatches + u8::from(differs & is_late),
            });
            self.ranges.push(vertices);
            self.labels.push(label.into());
        };
        match graph.only_label_of(vertices) {
            Some(label) => push(label),
            None => self.alphabet.iter().copied().for_each(push),
        }
    }
}
