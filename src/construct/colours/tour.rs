//! An order of the sets in which each is much like the one before, so that they can be stored as differences.
//!
//! Two sets are *linked* if a k-mer of one follows a k-mer of the other. Kruskal's algorithm keeps the links with the
//! fewest changes, and the tour goes through those trees depth first. So it has at most twice the changes that they have.

use crate::{
    Graph, Result,
    annotations::{Comparer, MarksBuilder, Sets},
    construct::{
        job::Job,
        sorter::{Item, Sorter},
    },
    parallel,
    store::{
        Tag,
        memory::{self, Grow},
    },
};

/// The marks or links that a thread takes at a time.
const TASK_LEN: usize = 1 << 11;
const TASKS_PER_THREAD: usize = 8;
/// Chains must make the sets smaller by this part. Releases before 1.3 cannot open them.
const MIN_SAVING: u64 = 16;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Link {
    changes: u32,
    sets: [u32; 2],
}

impl Item for Link {
    const BYTES: usize = 12;

    fn write(&self, bytes: &mut [u8]) {
        bytes
            .copy_from_slice([self.changes, self.sets[0], self.sets[1]].map(u32::to_ne_bytes).as_flattened());
    }

    fn parse(bytes: &[u8]) -> Self {
        let [changes, one, other] = [0, 1, 2].map(|index| u32::from_ne_bytes(bytes.as_chunks().0[index]));
        Self { changes, sets: [one, other] }
    }

    fn same_group(&self, other: &Self) -> bool {
        self == other
    }

    #[inline(always)]
    fn radix_key(&self, unused_bits: u32) -> u64 {
        let all = u128::from(self.changes) << 64 | u128::from(self.sets[0]) << 32 | u128::from(self.sets[1]);
        (all << unused_bits >> 32) as u64
    }
}

/// The links between sets that are large enough for a chain, with no changes counted yet.
fn find_links<'a>(graph: &Graph, job: &'a Job, go_on: &dyn Fn() -> Result<()>) -> Result<Sorter<'a, Link>> {
    let colours = graph.colours()?;
    let sets = &colours.sets;
    let mut links = Sorter::new(job.sort_budget(), 32 + sets.count().leading_zeros(), &job.spool);
    let marks = colours.marks.is_marked.total();
    let tasks = TASKS_PER_THREAD * job.threads();
    for first in (0..marks).step_by(tasks * TASK_LEN) {
        go_on()?;
        let start = |task: usize| marks.min(first + (task * TASK_LEN) as u64);
        let found = parallel::map(job.threads(), tasks, &|task| {
            let mut pairs = graph.neighbouring_sets(start(task)..start(task + 1))?;
            pairs.retain(|&[one, other]| {
                one != other && sets.max_changes(one) > 0 && sets.max_changes(other) > 0
            });
            Ok(pairs)
        })?;
        for [one, other] in found.into_iter().flatten() {
            links.push(Link { changes: 0, sets: [one.min(other), one.max(other)] })?;
        }
    }
    Ok(links)
}

/// Counts the changes of each distinct link, and keeps those that have few enough.
fn weigh<'a>(
    mut links: Sorter<Link>,
    sets: &Sets,
    job: &'a Job,
    go_on: &dyn Fn() -> Result<()>,
) -> Result<Sorter<'a, Link>> {
    let mut weighed = Sorter::new(job.sort_budget(), sets.colours().leading_zeros(), &job.spool);
    let mut groups = links.groups()?;
    let mut batch = Vec::new();
    loop {
        go_on()?;
        while batch.len() < TASKS_PER_THREAD * job.threads() * TASK_LEN
            && let Some(group) = groups.next()?
        {
            batch.try_push(group.items[0])?;
        }
        if batch.is_empty() {
            return Ok(weighed);
        }
        parallel::map_chunks(job.threads(), &mut batch, TASK_LEN, &|_, links| {
            let mut comparer = Comparer::new(sets);
            for link in links {
                link.sets.iter().try_for_each(|&set| comparer.advance(set))?;
                link.changes = comparer.count_changes()? as u32;
            }
            Ok(())
        })?;
        let pays =
            |link: &Link| link.sets.iter().all(|&set| u64::from(link.changes) <= sets.max_changes(set));
        batch.drain(..).filter(pays).try_for_each(|link| weighed.push(link))?;
    }
}

/// A set in a forest. Once it has one neighbour left, `neighbours` names that.
#[derive(Clone, Copy, Default)]
struct Node {
    degree: u32,
    /// All of them, by exclusive or.
    neighbours: u32,
}

fn spanning_forest(mut links: Sorter<Link>, count: u32) -> Result<Vec<Node>> {
    let mut nodes = memory::filled(Node::default(), count as usize)?;
    let mut leaders = memory::collect(0..count)?;
    let mut groups = links.groups()?;
    while let Some(group) = groups.next()? {
        let [one, other] = group.items[0].sets;
        let [leader, other_leader] = [one, other].map(|mut set| {
            while leaders[set as usize] != set {
                leaders[set as usize] = leaders[leaders[set as usize] as usize];
                set = leaders[set as usize];
            }
            set
        });
        if leader != other_leader {
            leaders[leader.max(other_leader) as usize] = leader.min(other_leader);
            for [set, neighbour] in [[one, other], [other, one]] {
                nodes[set as usize].degree += 1;
                nodes[set as usize].neighbours ^= neighbour;
            }
        }
    }
    Ok(nodes)
}

/// Each set comes before its children, of which the tallest is last. So the tour returns only from short side branches.
fn depth_first(mut nodes: Vec<Node>) -> Result<Vec<u32>> {
    let count = nodes.len();
    // Leaves are taken off in rounds, so children come before their parents, and the shorter before the taller.
    let mut peeled = memory::with_capacity(count)?;
    peeled.extend((0..count as u32).filter(|&set| nodes[set as usize].degree <= 1));
    let mut sizes = memory::filled(1u32, count)?;
    for index in 0..count {
        let set = peeled[index];
        let Node { degree: 1, neighbours: parent } = nodes[set as usize] else { continue };
        sizes[parent as usize] += sizes[set as usize];
        let node = &mut nodes[parent as usize];
        node.degree -= 1;
        node.neighbours ^= set;
        if node.degree == 1 {
            peeled.push(parent);
        }
    }
    // Each subtree takes the end of the room that its parent has left. Its size then becomes the end of its own room.
    let mut tour = memory::filled(0, count)?;
    let mut room_for_roots = count as u32;
    for &set in peeled.iter().rev() {
        let size = sizes[set as usize];
        let Node { degree, neighbours: parent } = nodes[set as usize];
        let room = if degree == 0 { &mut room_for_roots } else { &mut sizes[parent as usize] };
        let end = std::mem::replace(room, *room - size);
        tour[(end - size) as usize] = set;
        sizes[set as usize] = end;
    }
    Ok(tour)
}

/// The same graph with its sets in chains, if that pays. They must all be whole so far. `go_on` can cancel.
pub(super) fn with_chains(graph: Graph, job: &Job, go_on: &dyn Fn() -> Result<()>) -> Result<Graph> {
    let colours = graph.colours()?;
    let sets = &colours.sets;
    let total_bits = (0..sets.count()).map(|set| sets.bits_of(set)).sum::<u64>();
    let large = (0..sets.count()).filter(|&set| sets.max_changes(set) > 0);
    if MIN_SAVING * large.map(|set| sets.bits_of(set)).sum::<u64>() <= total_bits {
        return Ok(graph);
    }
    let links = weigh(find_links(&graph, job, go_on)?, sets, job, go_on)?;
    let tour = depth_first(spanning_forest(links, sets.count())?)?;
    let Some(chained) = sets.chained(&tour, go_on)? else { return Ok(graph) };
    let old_bytes =
        graph.parts().iter().find(|part| part.name == Tag::COLOUR_SETS.name).map_or(0, |part| part.bytes);
    if (chained.wholes.len() + chained.chains.len()) as u64 > old_bytes - old_bytes / MIN_SAVING {
        return Ok(graph);
    }
    let old = &colours.marks;
    let mut marks =
        MarksBuilder::new(graph.edge_count(), old.is_marked.total(), u64::from(sets.count() - 1))?;
    for rank in 0..old.is_marked.total() {
        marks.push(old.is_marked.search(rank), chained.numbers[colours.set_of_mark(rank) as usize].into());
    }
    let sections = vec![
        (Tag::COLOUR_MARKS, marks.finish(old.spacing)?),
        (Tag::COLOUR_SETS, chained.wholes),
        (Tag::COLOUR_CHAINS, chained.chains),
    ];
    graph.with_sections(&[Tag::COLOUR_MARKS, Tag::COLOUR_SETS], sections)
}
