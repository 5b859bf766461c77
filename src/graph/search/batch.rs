//! Many searches at once, interleaved so that their waits for memory overlap.

use super::{Components, Range, prefixes::Prefixes, step::Lanes};
use crate::bits::{
    cpu::on_cpu,
    lanes::{Column, LANES, LaneSet},
};

/// The letters that one search is to read, as positions in the batch's text.
pub(crate) type Span = std::ops::Range<usize>;

/// The source of a batch's queries. A query is one search after another, each from all vertices.
pub(crate) trait Client {
    type Query: Copy + Default;

    /// The next query and its first search.
    fn admit(&mut self) -> Option<(Self::Query, Span)>;

    /// A search has read its letters before `next` and reached `range`: either it is empty, or no
    /// letter is left. Gives the query's next search, unless it is done.
    fn resume(&mut self, query: &mut Self::Query, next: usize, range: Range) -> Option<Span>;

    /// A search has stepped by the letter before `next`. Unless that left its range empty, the
    /// first in-edge that it took was `edge`.
    #[inline(always)]
    fn stepped(&mut self, _query: &Self::Query, _next: usize, _edge: u64) {}
}

/// Stands in a lane's `edge` for a search that the prefix table cannot help.
const NO_ENTRY: u64 = u64::MAX;

struct Batch<'a, Q> {
    graph: &'a Components,
    prefixes: &'a Prefixes,
    text: &'a [u8],
    lanes: Lanes,
    queries: Column<Q>,
    /// What is left of each lane's span.
    next: Column<usize>,
    stop: Column<usize>,
    busy: usize,
}

impl<Q: Copy> Batch<'_, Q> {
    /// The first half of starting a search: its entry of the prefix table is sent for.
    #[inline(always)]
    fn aim(&mut self, lane: usize, span: Span) {
        let (prefixes, labels) = (self.prefixes, &self.graph.labels);
        (self.next[lane], self.stop[lane]) = (span.start, span.end);
        self.lanes.edge[lane] = prefixes.entry(labels, &self.text[span]).unwrap_or(NO_ENTRY);
        prefixes.prefetch(self.lanes.edge[lane]);
    }

    #[inline(always)]
    fn launch(&mut self, lane: usize) {
        let (range, letters) = match self.lanes.edge[lane] {
            NO_ENTRY => (self.graph.all(), 0),
            entry => (self.prefixes.range(entry), self.prefixes.letters()),
        };
        self.lanes.set_range(lane, range);
        self.next[lane] += letters;
    }

    #[inline(always)]
    fn has_ended(&self, lane: usize) -> bool {
        self.lanes.range(lane).is_empty() | (self.next[lane] == self.stop[lane])
    }

    /// Gives each lane of `ended` a search that needs a step, or closes it if there is none.
    #[inline(always)]
    fn refill(&mut self, client: &mut impl Client<Query = Q>, mut ended: LaneSet) {
        let mut idle = LaneSet::default();
        while !ended.is_empty() {
            let mut aimed = LaneSet::default();
            ended.each(
                #[inline(always)]
                |lane| {
                    let range = self.lanes.range(lane).within(self.graph.vertex_count());
                    let span = client.resume(&mut self.queries[lane], self.next[lane], range).or_else(|| {
                        let (query, span) = client.admit()?;
                        self.queries[lane] = query;
                        Some(span)
                    });
                    match span {
                        Some(span) => {
                            self.aim(lane, span);
                            aimed.insert_if(lane, true);
                        }
                        None => idle.insert_if(lane, true),
                    }
                },
            );
            ended = LaneSet::default();
            aimed.each(
                #[inline(always)]
                |lane| {
                    self.launch(lane);
                    ended.insert_if(lane, self.has_ended(lane));
                },
            );
        }
        // The last busy lanes move into the gaps.
        idle.each(|lane| {
            while lane < self.busy {
                self.busy -= 1;
                let last = self.busy;
                if !idle.contains(last) {
                    self.lanes.set_range(lane, self.lanes.range(last));
                    (self.next[lane], self.stop[lane]) = (self.next[last], self.stop[last]);
                    self.queries[lane] = self.queries[last];
                    break;
                }
            }
        });
    }

    #[inline(always)]
    fn run(&mut self, client: &mut impl Client<Query = Q>) {
        while self.busy < LANES
            && let Some((query, span)) = client.admit()
        {
            self.queries[self.busy] = query;
            self.aim(self.busy, span);
            self.busy += 1;
        }
        (0..self.busy).for_each(|lane| self.launch(lane));
        let (graph, text) = (self.graph, self.text);
        loop {
            let ended = LaneSet::of(
                self.busy,
                #[inline(always)]
                |lane| self.has_ended(lane),
            );
            self.refill(client, ended);
            let busy = self.busy;
            if busy == 0 {
                return;
            }
            for (symbol, next) in self.lanes.symbol[..busy].iter_mut().zip(&mut self.next) {
                *symbol = graph.labels.symbol(text[*next].into());
                *next += 1;
            }
            graph.step_lanes(&mut self.lanes, busy);
            for lane in 0..busy {
                client.stepped(&self.queries[lane], self.next[lane], self.lanes.edge[lane]);
            }
        }
    }
}

impl Components {
    /// Runs all of `client`'s searches, whose spans lie in `text`. The client hears of no step
    /// that `prefixes` spares.
    pub(crate) fn run_batch<C: Client>(&self, text: &[u8], prefixes: &Prefixes, client: &mut C) {
        let batch = &mut Batch {
            graph: self,
            prefixes,
            text,
            lanes: Lanes::default(),
            queries: [C::Query::default(); LANES],
            next: [0; LANES],
            stop: [0; LANES],
            busy: 0,
        };
        on_cpu!(|_cpu| batch.run(client));
    }
}
