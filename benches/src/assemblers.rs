//! What an assembler's author needs: their own arrays, steps on both strands, places in unitigs, and masks.

use crate::{
    data,
    measure::{bits, race, race_each, row, seconds, table},
    ours::{self, AUTO, Builder, FAST, FIRST_LETTERS, Graph, LAYOUTS, UNITIGS},
    programs::{has, prepare_inputs},
    strings::Strings,
    targets::at_most,
};
use std::path::Path;

const QUERIES: usize = 200_000;
const READS: usize = 20_000;

/// The paper's three arrays.
#[derive(Clone)]
struct Arrays {
    out_degrees: Vec<u32>,
    in_degrees: Vec<u32>,
    labels: Vec<u8>,
}

impl Arrays {
    /// With an edge from the last vertex to a new one.
    fn with_rare(mut self, label: u8) -> Self {
        let smaller = self.labels.iter().filter(|&&other| other < label).count() as u32;
        let sums = self.in_degrees.iter().scan(0, |sum, degree| {
            *sum += degree;
            Some(*sum)
        });
        let vertex = sums.take_while(|&sum| sum <= smaller).count();
        self.in_degrees.insert(vertex, 1);
        self.out_degrees.insert(vertex, 0);
        *self.out_degrees.last_mut().unwrap() += 1;
        self.labels.push(label);
        self
    }

    fn with_swap(mut self) -> Self {
        let before = self.out_degrees.iter().take_while(|&&degree| degree < 2).sum::<u32>() as usize;
        self.labels.swap(before, before + 1);
        self
    }
}

pub fn own_arrays() {
    table(
        "`wg_find_batch` on a caller's arrays, ns",
        "data | index | patterns | regular | a `$` | an N | a swap",
    );
    for name in ["ecoli", "chrx"] {
        let (genome, graph) = data::load(name);
        let labels = graph.labels().into_iter().map(|label| label as u8).collect();
        let plain = Arrays {
            out_degrees: graph.out_degrees().values(),
            in_degrees: graph.in_degrees().values(),
            labels,
        };
        let all =
            [plain.clone(), plain.clone().with_rare(b'$'), plain.clone().with_rare(b'N'), plain.with_swap()];
        let queries =
            [("present", genome.sample(QUERIES, 31, 0.0)), ("absent", data::random_dna(QUERIES, 31))];
        for (layout, encoding) in LAYOUTS.into_iter().zip([AUTO, FAST]) {
            let graphs = all.each_ref().map(|arrays| {
                Graph::from_arrays(&arrays.out_degrees, &arrays.in_degrees, &arrays.labels, encoding)
            });
            for (kind, patterns) in &queries {
                let mut found = [const { Vec::new() }; 4];
                let times =
                    race_each(QUERIES, 4, |index| graphs[index].find_batch(patterns, &mut found[index]));
                let lens = found.map(|ranges| Vec::from_iter(ranges.iter().map(|[start, end]| end - start)));
                assert!(lens.iter().all(|own| *own == lens[0]));
                row!(
                    "{name} | {layout} | {kind} | {:.0} | {:.0} | {:.0} | {:.0}",
                    times[0],
                    times[1],
                    times[2],
                    times[3]
                );
                let worst = times[1..].iter().copied().fold(0.0, f64::max);
                at_most(
                    &format!("{name}, {layout}, {kind}: irregular arrays, time over regular"),
                    worst / times[0],
                    1.3,
                );
            }
        }
    }
}

/// The times for even and odd ids, one by one and then in a batch.
fn race_successors(graph: &Graph, count: usize) -> Vec<f64> {
    let ids = data::random_numbers(count, graph.counts()[0]);
    let oriented = [0, 1].map(|strand| Vec::from_iter(ids.iter().map(|id| 2 * id + strand)));
    let (mut next, mut found) = (Vec::new(), [0; 4]);
    let times = race_each(count, 4, |index| {
        found[index] = match index {
            0 | 1 => graph.successors(&oriented[index], true),
            _ => graph.successors_batch(&oriented[index - 2], &mut next),
        }
    });
    assert_eq!(found[..2], found[2..]);
    times
}

/// The times per k-mer of looking reads up, and of placing their ids.
fn race_placing(graph: &Graph, reads: &Strings) -> [f64; 2] {
    let (mut oriented, mut again, mut places) = (Vec::new(), Vec::new(), Default::default());
    graph.lookup_oriented(reads, &mut oriented);
    race(
        oriented.len(),
        [&mut || graph.lookup_oriented(reads, &mut again), &mut || graph.place(&oriented, &mut places)],
    )
}

pub fn annotations() {
    table(
        "Annotations of a canonical graph; times in ns",
        "data | index | first letters, bits | unitigs, bits | making both, s | successors: even | odd | batch: even | odd | odd without | look-up | placing",
    );
    for name in ["ecoli", "nanopore", "chrx"] {
        let genome = data::sequences(name);
        let reads = genome.sample(READS, 150, 0.01).half_reversed();
        for (layout, bare) in
            LAYOUTS.into_iter().zip(Builder::of_kmers(31, ours::CANONICAL).of(&genome).and_fast())
        {
            let (making, graph) = seconds(|| bare.annotated(FIRST_LETTERS | UNITIGS));
            let [letters, marks] = [FIRST_LETTERS, UNITIGS]
                .map(|flag| bits(graph.annotated(flag).bytes() - bare.bytes(), bare.counts()[0]));
            let steps = race_successors(&graph, QUERIES);
            let without = race_successors(&bare, QUERIES / 20)[3];
            let [look_up, placing] = race_placing(&graph, &reads);
            let cells = Vec::from_iter(
                steps.iter().chain(&[without, look_up, placing]).map(|time| format!("{time:.0}")),
            );
            row!("{name} | {layout} | {letters:.2} | {marks:.2} | {making:.1} | {}", cells.join(" | "));
            at_most(&format!("{name}, {layout}: first letters, bits per k-mer"), letters, 2.1);
            at_most(
                &format!("{name}, {layout}: successors of an odd id, time over even"),
                steps[1] / steps[0],
                2.0,
            );
            at_most(
                &format!("{name}, {layout}: placing a read, time over its look-up"),
                placing / look_up,
                1.5,
            );
            if name == "chrx" {
                at_most(&format!("{name}, {layout}: unitig marks, bits per k-mer"), marks, 1.8);
            }
        }
    }
}

pub fn masks() {
    const KMERS_AND_LINKS: u32 = 3;
    if let Some(missing) = ["time", "art_illumina"].iter().find(|name| !has(name)) {
        return println!("\nMasks are not measured: there is no program {missing}.");
    }
    prepare_inputs();
    table(
        "Unitigs of a canonical graph of reads, s on one thread",
        "data | index | flags | no mask | count 2 or more | 3 or more | all kept",
    );
    for (name, min_count) in [("bee", 1), ("nanopore", 1), ("illumina", 1), ("illumina", 2)] {
        let builder = Builder::of_kmers(31, ours::CANONICAL).with_counts(min_count);
        let built = if name == "illumina" {
            builder.of_file(Path::new("illumina.fq"), 2, 0)
        } else {
            builder.of(&data::sequences(name))
        };
        let name = format!("{name}, minimum count {min_count}");
        let masks =
            [None, Some(2), Some(3), Some(1)].map(|count| count.map(|count| built.mask_by_count(count)));
        for (layout, graph) in LAYOUTS.into_iter().zip(built.and_fast()) {
            for (words, flags) in [("none", 0), ("k-mers and links", KMERS_AND_LINKS)] {
                let times = race_each(1_000_000_000, masks.len(), |index| {
                    let kept = masks[index]
                        .as_ref()
                        .map(|mask| mask.iter().map(|word| word.count_ones() as usize).sum());
                    assert_eq!(
                        graph.walk_unitigs(masks[index].as_deref(), flags),
                        kept.unwrap_or(graph.counts()[0] as usize)
                    );
                });
                row!(
                    "{name} | {layout} | {words} | {}",
                    Vec::from_iter(times.iter().map(|time| format!("{time:.3}"))).join(" | ")
                );
                let worst = times[1..].iter().copied().fold(0.0, f64::max);
                at_most(
                    &format!("{name}, {layout}, flags: {words}: unitigs within a mask, time over none"),
                    worst / times[0],
                    1.5,
                );
            }
        }
    }
}
