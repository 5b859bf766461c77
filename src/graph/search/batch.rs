//! Runs a client's searches, interleaved so that their waits for memory overlap, or one by one.

use super::{
    Range,
    engine::{Client, Engine, LANES, Search, Steps},
    text::{Span, Text},
    waiting::Waiting,
};
use crate::bits::{Cpu, Four, cpu::on_cpu, ones};

/// While one group of steps begins and another finishes, the lines of the third are on their way.
const GROUPS: usize = 3;

/// Searches in flight, a lane each.
struct Group<Q, U> {
    steps: Steps,
    unfinished: U,
    /// What is left of each span, as the bits of signed positions.
    next: [u64; LANES],
    stop: [u64; LANES],
    /// The client hears of no step that ends here or before.
    quiet: [u64; LANES],
    queries: [Q; LANES],
}

/// The searches that have no lane yet.
struct Queue<'a, E, C: Client, const REVERSED: bool> {
    engine: &'a E,
    text: Text<'a, REVERSED>,
    quiet_letters: isize,
    waiting: Waiting<(C::Query, Span, Option<u64>)>,
}

impl<E: Engine, C: Client, const REVERSED: bool> Queue<'_, E, C, REVERSED> {
    /// Adds a query's next search, or else the first of another query.
    #[inline(always)]
    fn push(&mut self, cpu: impl Cpu, search: Option<(C::Query, Span)>, client: &mut C) {
        let search = if search.is_some() { search } else { client.admit() };
        if let Some((query, span)) = search {
            let entry = self
                .engine
                .entry(cpu, self.text, &span)
                .filter(|_| self.engine.prefix_len() as isize <= self.quiet_letters);
            self.waiting.push((query, span, entry));
        }
    }

    /// Hands `lane` to the next search that has a step to take, if there is one. `ended` says
    /// whether it holds a search that the client has yet to hear the end of.
    #[inline(always)]
    fn refill(
        &mut self,
        cpu: impl Cpu,
        group: &mut Group<C::Query, E::Unfinished>,
        lane: usize,
        mut ended: bool,
        client: &mut C,
    ) -> bool {
        let all = self.engine.all();
        loop {
            let (query, range) = (&mut group.queries[lane], group.steps.range(lane).within(all.end));
            let span = if ended { client.resume(query, group.next[lane] as isize, range) } else { None };
            self.push(cpu, span.map(|span| (*query, span)), client);
            let Some((query, Span { start, end }, entry)) = self.waiting.pop() else { return false };
            let (range, next) = match entry {
                Some(entry) => (self.engine.prefix_range(entry), start + self.engine.prefix_len() as isize),
                None => (all, start),
            };
            (group.queries[lane], group.next[lane], group.stop[lane]) = (query, next as u64, end as u64);
            group.quiet[lane] = (start + self.quiet_letters) as u64;
            group.steps.set_range(lane, range);
            if !range.is_empty() && next < end {
                self.engine.prefetch(cpu, range);
                return true;
            }
            ended = true;
        }
    }
}

#[inline(always)]
pub(super) fn interleave<const REVERSED: bool, E: Engine, C: Client>(
    cpu: impl Cpu,
    engine: &E,
    text: Text<REVERSED>,
    client: &mut C,
) {
    let mut queue =
        Queue { engine, text, quiet_letters: client.quiet_letters(), waiting: Waiting::default() };
    for _ in 0..queue.waiting.lead() {
        queue.push(cpu, None, client);
    }
    let mut groups = [const { None }; GROUPS];
    for group in &mut groups {
        let (next, stop, queries) = ([0; LANES], [0; LANES], [Default::default(); LANES]);
        let group = group.insert(Group {
            steps: Steps::EMPTY,
            unfinished: Default::default(),
            next,
            stop,
            quiet: next,
            queries,
        });
        while group.steps.len < LANES && queue.refill(cpu, group, group.steps.len, false, client) {
            group.steps.len += 1;
        }
        if queue.waiting.is_empty() {
            break;
        }
    }
    let mut turn = 0;
    while groups.iter().flatten().any(|group| group.steps.len > 0) {
        if let Some(Group { steps, unfinished, next, .. }) = &mut groups[turn % GROUPS] {
            for (symbol, &position) in steps.symbols.iter_mut().zip(next.iter()).take(steps.len) {
                *symbol = text.symbol(position as isize).into();
            }
            engine.begin(cpu, steps, unfinished);
        }
        if let Some(group) = turn.checked_sub(1).and_then(|before| groups[before % GROUPS].as_mut()) {
            engine.finish(cpu, &mut group.steps, &group.unfinished);
            let mut ended = group.advance(cpu, client);
            // From the last, so that the lane that fills a gap is one that goes on.
            while ended != 0 {
                let lane = ended.ilog2() as usize;
                ended ^= 1 << lane;
                if !queue.refill(cpu, group, lane, true, client) {
                    group.close(lane);
                }
            }
        }
        turn += 1;
    }
}

impl<Q: Copy, U> Group<Q, U> {
    /// Moves each search past the letter that it has stepped by. Gives the set of those that have ended.
    #[inline(always)]
    fn advance(&mut self, cpu: impl Cpu, client: &mut impl Client<Query = Q>) -> u64 {
        let (steps, mut going, mut heard) = (&self.steps, 0, 0);
        for four in 0..steps.len.min(LANES).div_ceil(4) {
            let column = |numbers: &[u64; LANES]| cpu.four(numbers.as_chunks().0[four]);
            let next = column(&self.next).add(cpu.four([1; 4]));
            let lives = column(&steps.ends).exceeds(column(&steps.starts));
            self.next.as_chunks_mut().0[four] = next.numbers();
            going |= column(&self.stop).exceeds(next).and(lives).signs() << (4 * four);
            heard |= next.exceeds(column(&self.quiet)).and(lives).signs() << (4 * four);
        }
        for lane in ones(heard & steps.used()) {
            client.stepped(&self.queries[lane], self.next[lane] as isize, steps.edges[lane]);
        }
        !going & steps.used()
    }

    /// Moves the last search into `lane`.
    #[inline(always)]
    fn close(&mut self, lane: usize) {
        self.steps.len -= 1;
        let last = self.steps.len;
        self.steps.set_range(lane, self.steps.range(last));
        self.quiet[lane] = self.quiet[last];
        (self.next[lane], self.stop[lane], self.queries[lane]) =
            (self.next[last], self.stop[last], self.queries[last]);
    }
}

/// Steps each range by the symbol that `symbol_at` gives for its index.
pub(super) fn step_each<E: Engine>(engine: &E, ranges: &mut [Range], symbol_at: impl Fn(usize) -> u32) {
    let (mut steps, mut unfinished) = (Steps::EMPTY, E::Unfinished::default());
    let (steps, unfinished) = (&mut steps, &mut unfinished);
    on_cpu!(|cpu| for first in (0..ranges.len()).step_by(LANES) {
        steps.len = LANES.min(ranges.len() - first);
        for lane in 0..steps.len {
            steps.set_range(lane, ranges[first + lane]);
            steps.symbols[lane] = symbol_at(first + lane).into();
            if let Some(&ahead) = ranges.get(first + lane + LANES) {
                engine.prefetch(cpu, ahead);
            }
        }
        engine.begin(cpu, steps, unfinished);
        engine.finish(cpu, steps, unfinished);
        for lane in 0..steps.len {
            ranges[first + lane] = steps.range(lane).within(engine.all().end);
        }
    });
}

#[inline(always)]
pub(super) fn one_by_one<const REVERSED: bool>(
    cpu: impl Cpu,
    engine: &impl Search,
    text: Text<REVERSED>,
    client: &mut impl Client,
) {
    while let Some((mut query, first)) = client.admit() {
        let mut spans = Some(first);
        while let Some(span) = spans {
            let quiet = span.start + client.quiet_letters();
            let (range, next) = engine.search(
                cpu,
                text,
                span,
                client.quiet_letters(),
                #[inline(always)]
                |next, edge| {
                    if next > quiet {
                        client.stepped(&query, next, edge)
                    }
                },
            );
            spans = client.resume(&mut query, next, range);
        }
    }
}
