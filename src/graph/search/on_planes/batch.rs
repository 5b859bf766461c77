//! Runs a client's searches on planes, interleaved so that their waits for memory overlap.
//!
//! A step is so short that looking at the text would cost as much. So each search in flight holds a run of
//! its next letters, and *pauses* when that is used up.

use super::{
    super::{
        Range,
        engine::Client,
        text::{Run, Span, Text},
        waiting::Waiting,
    },
    OnPlanes,
};
use crate::{
    bits::{Cpu, Four, ones},
    planes::{Columns, Ranks},
};

const LANES: usize = Columns::LEN;
/// While one group steps, the lines of the other are on their way.
const GROUPS: usize = 2;

/// Searches in flight, a lane each.
struct Group<Q> {
    ranges: Columns,
    /// The position of each one's next letter in the text, as the bits of a signed number.
    next: [u64; LANES],
    /// The client hears of no step that ends here or before.
    quiet: [u64; LANES],
    stops: [isize; LANES],
    queries: [Q; LANES],
    len: usize,
}

impl<Q: Copy + Default> Group<Q> {
    fn new() -> Self {
        Self {
            ranges: Columns::EMPTY,
            next: [0; LANES],
            quiet: [0; LANES],
            stops: [0; LANES],
            queries: [Q::default(); LANES],
            len: 0,
        }
    }

    /// Steps each search by a letter. Gives the set of those that have died or paused.
    #[inline(always)]
    fn step(&mut self, cpu: impl Cpu, ranks: Ranks, client: &mut impl Client<Query = Q>) -> u64 {
        let (living, going) = self.ranges.step(cpu, ranks, self.len);
        let mut heard = 0;
        for four in 0..self.len.min(LANES).div_ceil(4) {
            let column = |numbers: &[u64; LANES]| cpu.four(numbers.as_chunks().0[four]);
            let next = column(&self.next).add(cpu.four([1; 4]));
            self.next.as_chunks_mut().0[four] = next.numbers();
            heard |= next.exceeds(column(&self.quiet)).signs() << (4 * four);
        }
        for lane in ones(heard & living) {
            client.stepped(&self.queries[lane], self.next[lane] as isize, self.ranges.positions(lane).start);
        }
        !(going | u64::MAX.unbounded_shl(self.len as u32))
    }

    /// Moves the last search into `lane`.
    #[inline(always)]
    fn close(&mut self, lane: usize) {
        self.len -= 1;
        let last = self.len;
        self.ranges.copy(last, lane);
        self.next[lane] = self.next[last];
        self.quiet[lane] = self.quiet[last];
        self.stops[lane] = self.stops[last];
        self.queries[lane] = self.queries[last];
    }
}

struct Batch<'a, P, C: Client, const REVERSED: bool> {
    cpu: P,
    graph: &'a OnPlanes,
    ranks: Ranks<'a>,
    text: Text<'a, REVERSED>,
    client: &'a mut C,
    quiet_letters: isize,
    /// The letters of the prefix table, or more than a run has if it is of no use.
    depth: isize,
    waiting: &'a mut Waiting<(C::Query, Span, Run)>,
}

impl<P: Cpu, C: Client, const REVERSED: bool> Batch<'_, P, C, REVERSED> {
    /// Sends for the table's entry of a query's next search, or else of the first of another query.
    #[inline(always)]
    fn queue(&mut self, search: Option<(C::Query, Span)>) {
        let search = if search.is_some() { search } else { self.client.admit() };
        let Some((query, span)) = search else { return };
        // The table gives whole vertices, so a step from there is right even where paths merge.
        let most = self.graph.whole_letters.max(self.depth) + 1;
        let run = self.text.run(self.cpu, span.start..span.end.min(span.start + most));
        self.graph.prefixes.prefetch(run.front(self.graph.prefixes.letters()));
        self.waiting.push((query, span, run));
    }

    /// Gives a search its next run, unless the letter at `next` has no symbol.
    #[inline(always)]
    fn go_on(&mut self, group: &mut Group<C::Query>, lane: usize, mut range: Range, next: isize) -> bool {
        let last_whole = group.quiet[lane] as isize - self.quiet_letters + self.graph.whole_letters;
        let mut end = group.stops[lane];
        if next <= last_whole {
            end = end.min(last_whole + 1);
        } else if range.len() > 1 {
            range.start = self.graph.rewound(self.cpu, range.start);
            end = next + 1;
        }
        let run = self.text.run(self.cpu, next..end);
        self.occupy(group, lane, range, next, run);
        !run.is_empty()
    }

    #[inline(always)]
    fn occupy(&self, group: &mut Group<C::Query>, lane: usize, range: Range, next: isize, run: Run) {
        group.ranges.set(self.ranks, lane, range.into_iter(), run.symbols());
        group.next[lane] = next as u64;
    }

    /// Where the search in `lane` has come to. One that died at a merge tries again from its vertex's edges.
    #[inline(always)]
    fn outcome(&mut self, group: &Group<C::Query>, lane: usize) -> (Range, isize) {
        let range = Range::from(group.ranges.positions(lane));
        let next = group.next[lane] as isize;
        let quiet = group.quiet[lane] as isize;
        if next - quiet + self.quiet_letters <= self.graph.whole_letters + 1 || !range.is_empty() {
            return (range, next);
        }
        let symbol = self.text.symbol(next - 1);
        let Some(edge) = self.graph.follow_from_merge(self.cpu, group.ranges.earlier_start(lane), symbol)
        else {
            return (range, next);
        };
        if next > quiet {
            self.client.stepped(&group.queries[lane], next, edge);
        }
        (Range { start: edge, end: edge.wrapping_add(1) }, next)
    }

    /// Leaves `lane` with a search that has a step to take, if there is one. `halted` is where its own search
    /// has come to, if it has one.
    #[inline(always)]
    fn refill(
        &mut self,
        group: &mut Group<C::Query>,
        lane: usize,
        mut halted: Option<(Range, isize)>,
    ) -> bool {
        loop {
            let mut span = None;
            if let Some((mut range, mut next)) = halted {
                if !range.is_empty() & (next < group.stops[lane]) {
                    if self.go_on(group, lane, range, next) {
                        return true;
                    }
                    range = Range::EMPTY;
                    next += 1;
                }
                span = self.client.resume(&mut group.queries[lane], next, range);
            }
            self.queue(span.map(|span| (group.queries[lane], span)));
            let Some((query, Span { start, end }, run)) = self.waiting.pop() else { return false };
            group.queries[lane] = query;
            group.stops[lane] = end;
            group.quiet[lane] = (start + self.quiet_letters) as u64;
            if run.len() < self.depth {
                halted = Some((self.graph.all(), start));
                continue;
            }
            let range = self.graph.prefixes.range(run.front(self.depth as usize));
            let rest = run.skip(self.depth as usize);
            if !range.is_empty() && !rest.is_empty() {
                self.occupy(group, lane, range, start + self.depth, rest);
                return true;
            }
            halted = Some((range, start + self.depth));
        }
    }
}

impl OnPlanes {
    /// The client is told ranges of positions.
    #[inline(always)]
    pub(in super::super) fn interleave<const REVERSED: bool, C: Client>(
        &self,
        cpu: impl Cpu,
        text: Text<REVERSED>,
        client: &mut C,
    ) {
        let ranks = self.planes.ranks();
        let quiet_letters = client.quiet_letters();
        let letters = self.prefixes.letters() as isize;
        let depth = if (1..=quiet_letters).contains(&letters) { letters } else { Run::LONGEST + 1 };
        let waiting = &mut Waiting::default();
        let mut batch = Batch { cpu, graph: self, ranks, text, client, quiet_letters, depth, waiting };
        for _ in 0..batch.waiting.lead() {
            batch.queue(None);
        }
        let mut groups = [const { None }; GROUPS];
        for group in &mut groups {
            let group = group.insert(Group::new());
            while group.len < LANES && batch.refill(group, group.len, None) {
                group.len += 1;
            }
            if batch.waiting.is_empty() {
                break;
            }
        }
        while groups.iter().flatten().any(|group| group.len > 0) {
            for group in groups.iter_mut().flatten() {
                let mut halted = group.step(cpu, ranks, batch.client);
                // From the last, so that the lane that fills a gap is one that goes on.
                while halted != 0 {
                    let lane = halted.ilog2() as usize;
                    halted ^= 1 << lane;
                    let outcome = batch.outcome(group, lane);
                    if !batch.refill(group, lane, Some(outcome)) {
                        group.close(lane);
                    }
                }
            }
        }
    }
}
