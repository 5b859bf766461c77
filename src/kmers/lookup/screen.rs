//! Which sequences have enough of their k-mers in a graph.
//!
//! A walk stops once enough windows are found, and a piece is given up once too few are open. No id is worked out.
//!
//! A sequence of several pieces has a *counter*. One lane takes its pieces in turn, since the first may be enough. Only
//! when there are no more sequences to begin do other lanes help.

use super::{
    super::{
        fragments::Scanner,
        ids::{KmerIndex, check_fraction, fraction_of},
    },
    LONG, SHORT,
    piece::{Piece, Plan, Rules},
};
use crate::{
    Graph, Range, Result,
    bits::Cpu,
    error::fail,
    graph::{
        Batch, check_offsets, parts,
        search::{Span, Visitor},
    },
};

/// The pieces in flight, if they are short or long. They are fewer than in a look-up, as the counters take stack too.
const SHORT_QUERIES: usize = 176;
const LONG_QUERIES: usize = 60;

/// A bit for each counter.
type CounterSet = u128;
const COUNTERS: usize = CounterSet::BITS as usize;

#[derive(Clone, Copy)]
struct Threshold {
    min_kmers: u64,
    min_fraction: f64,
}

impl Threshold {
    /// How many of a sequence's k-mers must be present. It has at least one.
    fn needed_of(self, kmers: u64) -> u64 {
        fraction_of(kmers, self.min_fraction).max(self.min_kmers)
    }
}

struct Counter {
    sequence: usize,
    /// How many more k-mers must be found, and how many are in pieces that have not been finished.
    needed: u64,
    unsettled: u64,
    /// The letters that no piece has yet: of the current fragment, and after it.
    fragment: std::ops::Range<usize>,
    rest: std::ops::Range<usize>,
    /// The pieces in flight.
    pieces: u32,
}

const NO_COUNTER: Counter =
    Counter { sequence: 0, needed: 0, unsettled: 0, fragment: 0..0, rest: 0..0, pieces: 0 };

#[derive(Clone, Copy, Default)]
struct Query<const WORDS: usize> {
    piece: Piece<WORDS>,
    owner: Owner,
    hits: i32,
    /// With so many hits, the sequence matches. With fewer than `min_hits`, it cannot.
    max_hits: i32,
    min_hits: i32,
}

/// A sequence's number, or below 0 the complement of a counter's.
type Owner = isize;

struct Screen<'a, const WORDS: usize> {
    rules: Rules,
    threshold: Threshold,
    /// The latest number of k-mers, and how many of those are needed.
    latest: (u64, u64),
    batch: Batch<'a>,
    scanner: Scanner<'a>,
    begun: usize,
    max_windows: usize,
    counters: [Counter; COUNTERS],
    /// The counters that are in use, and those of them that may have pieces left.
    used: CounterSet,
    unfinished: CounterSet,
    /// The one that was last helped.
    helped: u32,
    matches: &'a mut [u8],
}

impl<const WORDS: usize> Screen<'_, WORDS> {
    #[inline(always)]
    fn needed_of(&mut self, kmers: u64) -> u64 {
        if self.latest.0 != kmers {
            self.latest = (kmers, self.threshold.needed_of(kmers));
        }
        self.latest.1
    }

    #[inline(always)]
    fn begin(
        &self,
        query: &mut Query<WORDS>,
        owner: Owner,
        letters: std::ops::Range<usize>,
        hits: [u64; 2],
    ) -> Span {
        let [min_hits, max_hits] = hits.map(|hits| hits.min(Piece::<WORDS>::MAX_WINDOWS as u64 + 1) as i32);
        *query = Query { piece: Piece::new(self.rules, letters), owner, hits: 0, max_hits, min_hits };
        query.piece.begin(self.rules, Plan::FIRST, Some(max_hits))
    }

    /// Settles a sequence that needs no search, and else gives it a counter, which must be free.
    #[inline(never)]
    fn add_counter(&mut self, sequence: usize, letters: std::ops::Range<usize>) -> Option<usize> {
        let k = self.rules.k as usize;
        let mut rest = letters.clone();
        let mut kmers = 0;
        while let Some(fragment) = self.scanner.next_fragment(&mut rest, k) {
            kmers += (fragment.len() - k + 1) as u64;
        }
        let needed = if kmers == 0 { 1 } else { self.needed_of(kmers) };
        self.matches[sequence] = (needed == 0).into();
        if !(1..=kmers).contains(&needed) {
            return None;
        }
        let index = self.used.trailing_ones() as usize;
        let is_one_fragment = kmers as usize + k - 1 == letters.len();
        let (fragment, rest) = if is_one_fragment { (letters, 0..0) } else { (0..0, letters) };
        self.counters[index] = Counter { sequence, needed, unsettled: kmers, fragment, rest, pieces: 0 };
        self.used |= 1 << index;
        self.unfinished |= 1 << index;
        Some(index)
    }

    /// Begins a counter's next piece, unless it has none left or needs none.
    #[inline(never)]
    fn next_piece(&mut self, index: usize, query: &mut Query<WORDS>) -> Option<Span> {
        let counter = &mut self.counters[index];
        while (1..=counter.unsettled).contains(&counter.needed) {
            if let Some(letters) = self.rules.next_piece(&mut counter.fragment, self.max_windows) {
                counter.pieces += 1;
                let elsewhere = counter.unsettled - (letters.len() as u64 + 1 - self.rules.k as u64);
                let hits = [counter.needed.saturating_sub(elsewhere), counter.needed];
                return Some(self.begin(query, !(index as isize), letters, hits));
            }
            let Some(fragment) = self.scanner.next_fragment(&mut counter.rest, self.rules.k as usize) else {
                break;
            };
            counter.fragment = fragment;
        }
        self.unfinished &= !(1 << index);
        if counter.pieces == 0 {
            self.used &= !(1 << index);
        }
        None
    }

    /// Takes in a piece of a counter that is done, and begins its next.
    #[inline(always)]
    fn finish_piece(&mut self, index: usize, query: &mut Query<WORDS>) -> Option<Span> {
        let counter = &mut self.counters[index];
        counter.pieces -= 1;
        counter.needed = counter.needed.saturating_sub(query.hits as u64);
        counter.unsettled -= query.piece.window_count() as u64;
        self.matches[counter.sequence] = (counter.needed == 0).into();
        self.next_piece(index, query)
    }

    /// Begins a piece of each counter in turn.
    fn help(&mut self, query: &mut Query<WORDS>) -> Option<Span> {
        while self.unfinished != 0 {
            self.helped += 1;
            self.helped =
                (self.helped + self.unfinished.rotate_right(self.helped).trailing_zeros()) % COUNTERS as u32;
            if let Some(span) = self.next_piece(self.helped as usize, query) {
                return Some(span);
            }
        }
        None
    }
}

impl<const WORDS: usize> Visitor for Screen<'_, WORDS> {
    type Query = Query<WORDS>;

    #[inline(always)]
    fn admit(&mut self, query: &mut Query<WORDS>) -> Option<Span> {
        while let Some(letters) = self.batch.string(self.begun) {
            let sequence = self.begun;
            let windows = (letters.len() + 1).saturating_sub(self.rules.k as usize);
            if (1..=self.max_windows).contains(&windows)
                && self.scanner.first_skipped(letters.clone()) == letters.end
            {
                self.begun += 1;
                let needed = self.needed_of(windows as u64);
                self.matches[sequence] = (needed == 0).into();
                if (1..=windows as u64).contains(&needed) {
                    return Some(self.begin(query, sequence as isize, letters, [needed; 2]));
                }
            } else if self.used == CounterSet::MAX {
                break;
            } else {
                self.begun += 1;
                if let Some(index) = self.add_counter(sequence, letters) {
                    return self.next_piece(index, query);
                }
            }
        }
        self.help(query)
    }

    #[inline(always)]
    fn quiet_letters(&self) -> isize {
        self.rules.k as isize - 1
    }

    #[inline(always)]
    fn resume(
        &mut self,
        _cpu: impl Cpu,
        query: &mut Query<WORDS>,
        next: isize,
        range: Range,
    ) -> Option<Span> {
        let (hits, plan) = query.piece.resume(self.rules, next, range.is_empty());
        query.hits += hits;
        let is_hopeless = query.min_hits > 1 && query.hits + query.piece.open_count() < query.min_hits;
        if let Some(plan) = plan
            && query.hits < query.max_hits
            && !is_hopeless
        {
            return Some(query.piece.begin(self.rules, plan, Some(query.max_hits - query.hits)));
        }
        if query.owner < 0 {
            return self.finish_piece(!query.owner as usize, query);
        }
        self.matches[query.owner as usize] = (query.hits >= query.max_hits).into();
        None
    }
}

impl KmerIndex<'_> {
    fn screen<const WORDS: usize, const QUERIES: usize>(
        self,
        batch: Batch,
        threshold: Threshold,
        matches: &mut [u8],
    ) {
        let mut screen = Screen::<WORDS> {
            rules: self.rules(),
            threshold,
            latest: (0, 0),
            batch,
            scanner: Scanner::new(batch.letters, self.letters),
            begun: 0,
            max_windows: self.piece_windows(batch.letters.len(), Piece::<WORDS>::MAX_WINDOWS),
            counters: [NO_COUNTER; COUNTERS],
            used: 0,
            unfinished: 0,
            helped: 0,
            matches,
        };
        self.layout.run_batch::<QUERIES>(batch.letters, &mut screen);
    }
}

impl Graph {
    /// Sets `matches[s]` to 1 if sequence `s` has any k-mers, and at least `min_kmers` and `min_fraction` of them are
    /// present, and else to 0. A window with a letter such as N is no k-mer, and a k-mer that occurs twice counts twice. It
    /// stops looking a sequence up once its answer is known. `offsets` is as for
    /// [`lookup_kmers_batch`](Self::lookup_kmers_batch).
    ///
    /// ```
    /// use wheeler::{Builder, Encoding};
    ///
    /// let mut builder = Builder::canonical(5)?;
    /// builder.add(b"GATTACA")?;
    /// let mut matches = [0; 3];
    /// builder.finish(Encoding::Auto)?.screen(b"TGTAATCGATTAGGGCCC", &[0, 7, 15, 18], 1, 0.5, &mut matches)?;
    /// assert_eq!(matches, [1, 0, 0]);
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn screen(
        &self,
        sequences: &[u8],
        offsets: &[u64],
        min_kmers: u64,
        min_fraction: f64,
        matches: &mut [u8],
    ) -> Result<()> {
        let kmers = self.kmer_index()?;
        check_fraction(min_fraction)?;
        let count = check_offsets(offsets, sequences.len())?;
        let room = matches.len();
        if count != room {
            fail!(InvalidArgument, "there are {count} sequences but room for {room} answers");
        }
        let threshold = Threshold { min_kmers, min_fraction };
        for batch in parts(sequences, offsets) {
            let matches = &mut matches[batch.first..];
            match kmers.needs_long_pieces() {
                false => kmers.screen::<SHORT, SHORT_QUERIES>(batch, threshold, matches),
                true => kmers.screen::<LONG, LONG_QUERIES>(batch, threshold, matches),
            }
        }
        Ok(())
    }
}
