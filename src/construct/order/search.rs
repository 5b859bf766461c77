//! The exact search for an order within the classes that refinement leaves.
//!
//! For two edges with one label and four different ends, the origins are in the same order as the
//! targets. With transitivity, that is all there is to satisfy. The search decides one pair of
//! vertices at a time, draws every consequence, and on a contradiction takes back its last
//! decision. It then tries the pair that failed first, which soon gets it past decisions that had
//! nothing to do with the failure (Lecoutre and others, "last-conflict" reasoning).

use super::input::Input;
use crate::{
    Result,
    error::fail,
    store::memory::{self, Grow},
};

/// The first must come before the second.
type Pair = (u32, u32);

/// A vertex's class and its rows of the two bit matrices.
#[derive(Clone, Copy, Default)]
struct Member {
    /// Where its class starts in the order.
    class: u32,
    /// Its number within the class.
    index: u32,
    row: usize,
    words: usize,
}

struct Decision {
    pair: Pair,
    /// Where the scan for open pairs stood, and the length of the trail.
    resume: usize,
    log: usize,
    reversed: bool,
}

/// A search that succeeds gets back this many steps per vertex, so that easy parts, however many,
/// never use up the budget. It costs about as much time as the rest of the ordering.
const FREE_STEPS: u64 = 256;

/// The steps that all searches in one graph may take together.
pub(super) struct Budget {
    whole: u64,
    spent: u64,
}

impl Budget {
    pub fn new(steps: u64) -> Self {
        Self { whole: steps, spent: 0 }
    }
}

struct Search<'a> {
    input: &'a Input<'a>,
    names: &'a [u32],
    order: &'a [u32],
    members: Vec<Member>,
    /// Per vertex, the classmates known to come before it, and after it.
    before: Vec<u64>,
    after: Vec<u64>,
    log: Vec<Pair>,
    budget: &'a mut Budget,
}

/// The ranks of a Wheeler order that agrees with the stable classes: `order` lists the vertices
/// class by class, and `classes` gives the start of each one's class. Messages call the
/// vertices by their `names`.
pub(super) fn search(
    input: &Input,
    names: &[u32],
    order: &[u32],
    classes: &[u32],
    budget: &mut Budget,
) -> Result<Vec<u32>> {
    let (members, spent_before) = (memory::filled(Member::default(), order.len())?, budget.spent);
    let mut search = Search {
        input,
        names,
        order,
        members,
        before: Vec::new(),
        after: Vec::new(),
        log: Vec::new(),
        budget,
    };
    let each_class = || order.chunk_by(|&one, &other| classes[one as usize] == classes[other as usize]);
    let mut row = 0;
    for class in each_class() {
        search.spend(class.len() as u64 * (class.len() as u64 - 1))?;
        let words = if class.len() > 1 { class.len().div_ceil(64) } else { 0 };
        for (index, &vertex) in (0..).zip(class) {
            search.members[vertex as usize] = Member { class: classes[vertex as usize], index, row, words };
            row += words;
        }
    }
    (search.before, search.after) = (memory::filled(0, row)?, memory::filled(0, row)?);
    each_class().try_for_each(|class| search.order_by_targets(class))?;
    search.decide_all()?;
    search.budget.spent =
        search.budget.spent.saturating_sub(FREE_STEPS * order.len() as u64).max(spent_before);
    let earlier = |member: &Member| {
        search.before[member.row..][..member.words].iter().map(|w| w.count_ones()).sum::<u32>()
    };
    memory::collect(search.members.iter().map(|member| member.class + earlier(member)))
}

impl Search<'_> {
    fn spend(&mut self, steps: u64) -> Result<()> {
        self.budget.spent = self.budget.spent.saturating_add(steps);
        let budget = self.budget.whole;
        if self.budget.spent > budget {
            fail!(Undecided, "the search for a Wheeler order used up its budget of {budget} steps");
        }
        Ok(())
    }

    fn precedes(&self, (first, second): Pair) -> bool {
        let (first, second) = (self.members[first as usize], self.members[second as usize]);
        if first.class != second.class {
            return first.class < second.class;
        }
        self.after[first.row + second.index as usize / 64] >> (second.index % 64) & 1 == 1
    }

    fn toggle(&mut self, (first, second): Pair) {
        let (first, second) = (self.members[first as usize], self.members[second as usize]);
        self.after[first.row + second.index as usize / 64] ^= 1 << (second.index % 64);
        self.before[second.row + first.index as usize / 64] ^= 1 << (first.index % 64);
    }

    /// Records `pair`. False if the opposite is known.
    fn record(&mut self, pair @ (first, second): Pair) -> Result<bool> {
        if first == second || self.precedes(pair) {
            return Ok(true);
        }
        if self.precedes((second, first)) {
            return Ok(false);
        }
        self.toggle(pair);
        self.log.try_push(pair).map(|()| true)
    }

    /// Records `pair` and all that follows from it. False on a contradiction.
    fn assume(&mut self, pair: Pair) -> Result<bool> {
        let mut next = self.log.len();
        let mut holds = self.record(pair)?;
        while holds && next < self.log.len() {
            holds = self.follow_edges(self.log[next])? && self.close(self.log[next])?;
            next += 1;
        }
        Ok(holds)
    }

    fn follow_edges(&mut self, (first, second): Pair) -> Result<bool> {
        let input = self.input;
        for (edges, forwards) in [(&input.successors, true), (&input.predecessors, false)] {
            self.spend(edges.of(first).len() as u64 * edges.of(second).len() as u64)?;
            for &one in edges.of(first) {
                for &other in edges.of(second) {
                    let same_label =
                        !forwards || input.entering[one as usize] == input.entering[other as usize];
                    if same_label && !self.record((one, other))? {
                        return Ok(false);
                    }
                }
            }
        }
        Ok(true)
    }

    /// What precedes `first` precedes `second`, and what follows `second` follows `first`.
    fn close(&mut self, (first, second): Pair) -> Result<bool> {
        let (one, other) = (self.members[first as usize], self.members[second as usize]);
        self.spend(1 + one.words as u64 / 8)?;
        for word in 0..one.words {
            let earlier = self.before[one.row + word] & !self.before[other.row + word];
            let later = self.after[other.row + word] & !self.after[one.row + word];
            for (mut bits, is_earlier) in [(earlier, true), (later, false)] {
                while bits != 0 {
                    let third = self.order[one.class as usize + 64 * word + bits.trailing_zeros() as usize];
                    if !self.record(if is_earlier { (third, second) } else { (first, third) })? {
                        return Ok(false);
                    }
                    bits &= bits - 1;
                }
            }
        }
        Ok(true)
    }

    /// Orders the classmates whose edges of one label lead to different classes.
    fn order_by_targets(&mut self, class: &[u32]) -> Result<()> {
        let input = self.input;
        for (index, &first) in class.iter().enumerate() {
            for &second in &class[index + 1..] {
                let (ones, others) = (input.successors.of(first), input.successors.of(second));
                self.spend(ones.len() as u64 * others.len() as u64)?;
                for (&one, &other) in ones.iter().flat_map(|one| others.iter().map(move |other| (one, other)))
                {
                    let [a, b] = [one, other].map(|vertex| self.members[vertex as usize].class);
                    if a != b
                        && input.entering[one as usize] == input.entering[other as usize]
                        && !self.assume(if a < b { (first, second) } else { (second, first) })?
                    {
                        let label = input.show_entering(one);
                        let [first, one, second, other] =
                            [first, one, second, other].map(|vertex| input.show(self.names[vertex as usize]));
                        fail!(
                            NotWheeler,
                            "edges {first} -> {one} and {second} -> {other}, both labelled {label}, fix the order of \
                             vertices {first} and {second}, and the other edges rule that order out"
                        );
                    }
                }
            }
        }
        Ok(())
    }

    fn is_open(&self, (first, second): Pair) -> bool {
        !self.precedes((first, second)) && !self.precedes((second, first))
    }

    /// The first open pair whose later vertex is at `place` or beyond, which `place` moves up to.
    fn next_open(&mut self, place: &mut usize) -> Result<Option<Pair>> {
        while let Some(&vertex) = self.order.get(*place) {
            let Member { class, index, row, words } = self.members[vertex as usize];
            self.spend(1 + words as u64 / 8)?;
            for word in (0..index.div_ceil(64) as usize).rev() {
                let earlier = u64::MAX >> (64 * (word as u32 + 1)).saturating_sub(index);
                let open = earlier & !(self.before[row + word] | self.after[row + word]);
                if open != 0 {
                    return Ok(Some((
                        self.order[class as usize + 64 * word + open.ilog2() as usize],
                        vertex,
                    )));
                }
            }
            *place += 1;
        }
        Ok(None)
    }

    fn decide_all(&mut self) -> Result<()> {
        let (mut decisions, mut place, mut last_conflict) = (Vec::new(), 0, None);
        loop {
            let pair = match last_conflict.filter(|&pair| self.is_open(pair)) {
                Some(pair) => pair,
                None => match self.next_open(&mut place)? {
                    Some(pair) => pair,
                    None => return Ok(()),
                },
            };
            decisions.try_push(Decision { pair, resume: place, log: self.log.len(), reversed: false })?;
            let mut holds = self.assume(pair)?;
            while !holds {
                last_conflict = Some(pair);
                let Some(last) = decisions.iter().rposition(|decision: &Decision| !decision.reversed) else {
                    let [one, other] = [pair.0, pair.1].map(|vertex| self.names[vertex as usize]);
                    let [first, second] =
                        [one.min(other), one.max(other)].map(|vertex| self.input.show(vertex));
                    fail!(
                        NotWheeler,
                        "every order of vertices {first} and {second} makes two edges with one label cross"
                    );
                };
                decisions.truncate(last + 1);
                let Decision { pair: (first, second), resume, log, .. } = decisions[last];
                while let Some(known) = (self.log.len() > log).then(|| self.log.pop()).flatten() {
                    self.toggle(known);
                }
                (decisions[last].reversed, place) = (true, resume);
                holds = self.assume((second, first))?;
            }
        }
    }
}
