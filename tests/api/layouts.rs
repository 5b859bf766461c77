//! Graphs stored as lines and as planes against the same graphs in the paper's components.

use crate::{
    canonical::noisy_reads,
    inputs::{batch, build, bytes_of, reverse_complement, text},
    kmer_model::{STRANDS, Strands, builder, with_errors},
};
use fastrand::Rng;
use wheeler::{Builder, Encoding, Graph, Letters, Range, Stored, Sums};

pub fn has_part(graph: &Graph, name: &str) -> bool {
    graph.parts().iter().any(|part| part.name == name)
}

fn compare_sums(rng: &mut Rng, ours: &Sums, theirs: &Sums) {
    let values = |sums: &Sums| {
        let mut values = vec![0; sums.len() as usize];
        sums.read(0, &mut values).map(|()| values).unwrap()
    };
    assert!(
        values(ours) == values(theirs)
            && values(&Sums::deserialize(&bytes_of(ours), true).unwrap()) == values(theirs)
    );
    assert_eq!((ours.total(), ours.entropy(1).unwrap()), (theirs.total(), theirs.entropy(1).unwrap()));
    for (i, j) in (0..2000).map(|_| (rng.u64(..=ours.len()), rng.u64(..=ours.total()))) {
        assert_eq!(
            (ours.sum(i).unwrap(), ours.get(i).ok(), ours.search(j)),
            (theirs.sum(i).unwrap(), theirs.get(i).ok(), theirs.search(j))
        );
    }
}

fn compare_builds(rng: &mut Rng, new: impl Fn() -> Builder, input: &[Vec<u8>]) {
    let theirs = build(new(), input, Encoding::Sparse);
    assert!(has_part(&theirs, "labels"));
    for (encoding, layout) in [(Encoding::Auto, "lines"), (Encoding::Fast, "planes")] {
        let ours = build(new(), input, encoding);
        assert!(has_part(&ours, layout));
        compare(rng, &ours, &theirs, input);
    }
}

/// Patterns are drawn from `input`.
pub fn compare(rng: &mut Rng, ours: &Graph, theirs: &Graph, input: &[Vec<u8>]) {
    compare_sums(rng, ours.out_degrees(), theirs.out_degrees());
    compare_sums(rng, ours.in_degrees(), theirs.in_degrees());

    let (vertices, edges) = (ours.vertex_count(), ours.edge_count());
    for vertex in 0..vertices {
        assert!(ours.out_edges(vertex).unwrap().eq(theirs.out_edges(vertex).unwrap()));
        assert!(ours.in_edges(vertex).unwrap().eq(theirs.in_edges(vertex).unwrap()));
    }
    for (start, label) in (0..2000).map(|_| (rng.u64(..=edges), b"ACGTN"[rng.usize(..5)].into())) {
        let [one, other] = [ours, theirs].map(|graph| {
            let mut labels = vec![0; 7.min(edges - start) as usize];
            graph.read_labels(start, &mut labels).unwrap();
            (labels, graph.label_rank(label, start).unwrap(), graph.label_sum(label))
        });
        assert_eq!(one, other);
    }

    // A batch without any range of two vertices takes its own way.
    for widths in [&[1, 1, 4, 70, 300, vertices][..], &[1]] {
        let draw = |start: u64| {
            let widest = widths[rng.usize(..widths.len())];
            let range = Range::from(start..vertices.min(start + rng.u64(..=widest)));
            (range, u32::from(b"ACGTACGTN"[rng.usize(..9)]))
        };
        let (mut ranges, labels): (Vec<_>, Vec<_>) = (0..=vertices).map(draw).unzip();
        let steps = |graph: &Graph| {
            let step = |(&range, &label)| graph.step(range, label).unwrap();
            Vec::from_iter(ranges.iter().zip(&labels).map(step))
        };
        let expected = steps(theirs);
        assert!(steps(ours) == expected);
        ours.step_batch(&mut ranges, &labels).unwrap();
        assert!(ranges == expected);
    }

    let pattern = |_| {
        let sequence = &input[rng.usize(..input.len())];
        let rest = &sequence[rng.usize(..sequence.len())..];
        let len = rng.usize(..50).min(rest.len());
        with_errors(rng, &rest[..len], 60)
    };
    let patterns = Vec::from_iter((0..1500).map(pattern));
    let expected = Vec::from_iter(patterns.iter().map(|pattern| theirs.find(pattern)));
    assert!(patterns.iter().map(|pattern| ours.find(pattern)).eq(expected.iter().copied()));
    for pattern in &patterns {
        let start = rng.u64(..vertices);
        let from = Range::from(start..vertices.min(start + [1, 300][rng.usize(..2)]));
        let pattern = &pattern[..pattern.len().min(4)];
        assert_eq!(ours.find_from(from, pattern).unwrap(), theirs.find_from(from, pattern).unwrap());
    }
    // Around a vector, the queue, a group, and all the lanes.
    for count in [1, 3, 4, 5, 15, 16, 17, 64, 65, 127, 128, 129, 192, 193, 208, patterns.len()] {
        let ((letters, offsets), mut found) = (batch(&patterns[..count]), vec![Range::EMPTY; count]);
        ours.find_batch(&letters, &offsets, &mut found).unwrap();
        assert!(found == expected[..count]);
    }
}

#[test]
fn every_answer_is_the_same() {
    crate::cpu_paths::also_on_lower_paths();
    let mut rng = Rng::with_seed(1);
    // Several groups of lines, few exceptions, and a cluster of them that fills many windows.
    let mut genome = vec![text(&mut rng, b"ACGT", 40_000)];
    genome.extend((0..200).map(|_| {
        [text(&mut rng, b"ACGT", 5), b"GATTACAGATTACAGGCA".to_vec(), text(&mut rng, b"ACGT", 2)].concat()
    }));
    let reads = noisy_reads(&mut rng, 5000, 700);
    for (input, k) in [(&genome, 21), (&reads, 31), (&vec![text(&mut rng, b"CT", 3000)], 25)] {
        compare_builds(&mut rng, || builder(k, Strands::One, false), input);
    }
    for new in [Builder::paths, Builder::cycles] {
        let dna = || {
            let mut builder = new();
            builder.set_letters(Letters::Dna).map(|()| builder).unwrap()
        };
        compare_builds(&mut rng, dna, &reads[..150]);
    }
    // A graph that ends just before, at and just after the middle or the end of a line or a group.
    for vertices in [111, 112, 113, 223, 224, 225, 14_335, 14_336, 14_337, 57_343, 57_344] {
        let path = text(&mut rng, b"ACGT", vertices - 1);
        compare_builds(&mut rng, Builder::paths, &[path]);
    }
}

/// A graph with sources and sinks in which no label leaves a vertex twice. Up to `widest` edges enter a vertex.
fn deterministic(rng: &mut Rng, vertices: usize, letters: &[u8], widest: u32, encoding: Encoding) -> Graph {
    let sources = rng.usize(..vertices / 8 + 1);
    let mut entered_by = text(rng, letters, vertices - sources);
    entered_by.sort_unstable();
    let mut in_degrees = vec![0; sources];
    let mut leaving = vec![Vec::new(); vertices];
    for same in entered_by.chunk_by(|one, other| one == other) {
        let mut spare = (vertices - same.len()) as u32;
        let mut origins = Vec::from_iter(0..vertices);
        rng.shuffle(&mut origins);
        for _ in same {
            let more = if rng.u32(..widest + 2) < 3 { rng.u32(..widest).min(spare) } else { 0 };
            spare -= more;
            in_degrees.push(1 + more);
            origins
                .drain(origins.len() - 1 - more as usize..)
                .for_each(|origin| leaving[origin].push(same[0]));
        }
    }
    let out_degrees = Vec::from_iter(leaving.iter().map(|labels| labels.len() as u32));
    Graph::from_arrays(&out_degrees, &in_degrees, &leaving.concat(), encoding).unwrap()
}

/// A search can arrive at any in-edge of a vertex, even several lines after its first.
#[test]
fn planes_step_from_merges() {
    crate::cpu_paths::also_on_lower_paths();
    let mut rng = Rng::with_seed(2);
    for (vertices, letters, widest) in
        [(9, "AC", 3), (300, "ACGT", 1), (3000, "ACGT", 3), (3000, "CGT", 400), (20_000, "AT", 6)]
    {
        let [ours, theirs] = [Encoding::Fast, Encoding::Dense]
            .map(|encoding| deterministic(&mut rng.clone(), vertices, letters.as_bytes(), widest, encoding));
        assert!(has_part(&ours, "planes"));
        let walk = |_| {
            let mut vertex = rng.u64(..vertices as u64);
            let step = || {
                let edge = rng.choice(Vec::from_iter(theirs.out_edges(vertex).unwrap()))?;
                vertex = edge.vertex;
                Some(edge.label as u8)
            };
            Vec::from_iter(std::iter::from_fn(step).take(80).chain(*b"A"))
        };
        let walks = Vec::from_iter((0..300).map(walk));
        compare(&mut rng, &ours, &theirs, &walks);
    }
}

#[test]
fn a_graph_that_cannot_take_planes_gets_components() {
    crate::cpu_paths::also_on_lower_paths();
    // Five labels, a label twice out of one vertex, and labels out of order in too small a graph to list them.
    for labels in [&b"ABCDE"[..], b"AA", b"CA"] {
        let mut out_degrees = vec![0; labels.len() + 1];
        let mut in_degrees = vec![1; labels.len() + 1];
        (out_degrees[0], in_degrees[0]) = (labels.len() as u32, 0);
        let graph = Graph::from_arrays(&out_degrees, &in_degrees, labels, Encoding::Fast).unwrap();
        let mut read = vec![0; labels.len()];
        graph.read_labels(0, &mut read).unwrap();
        assert!(
            has_part(&graph, "labels") && read.iter().map(|&label| label as u8).eq(labels.iter().copied())
        );
    }
}

/// Ids, strands and neighbours, with enough k-mers for a prefix table and enough reads to fill all lanes.
#[test]
fn kmers_are_the_same() {
    crate::cpu_paths::also_on_lower_paths();
    let mut rng = Rng::with_seed(3);
    let reads = noisy_reads(&mut rng, 9000, 500);
    let queries = Vec::from_iter(reads.iter().map(|read| with_errors(&mut rng, read, 90)));
    for (k, strands) in
        [7, 12, 31, 32, 33, 70].into_iter().zip(STRANDS.into_iter().cycle()).chain([(31, Strands::One)])
    {
        let kmer = |read: &Vec<u8>| [read[..k].to_vec(), reverse_complement(&read[20..20 + k])];
        let kmers = Vec::from_iter(queries.iter().flat_map(kmer));
        let answers = |encoding| {
            let graph = build(builder(k, strands, false), &reads[..400], encoding);
            let mut found = Vec::new();
            for strings in [&queries[..], &kmers, &queries[..2], &kmers[..5]] {
                let (letters, offsets) = batch(strings);
                let mut oriented = vec![0; letters.len() - (k - 1) * strings.len()];
                graph.lookup_oriented(&letters, &offsets, &mut oriented).unwrap();
                found.push(oriented);
            }
            for kmer in &kmers {
                let mut id = vec![0];
                graph.lookup_kmers(kmer, &mut id).unwrap();
                found.push(id);
            }
            let strides = (0..2 * graph.kmer_count()).step_by(if graph.is_canonical() { 7 } else { 6 });
            let around = |oriented| {
                [
                    graph.oriented_successors(oriented).unwrap(),
                    graph.oriented_predecessors(oriented).unwrap_or_default(),
                ]
            };
            (found, Vec::from_iter(strides.map(around)))
        };
        let expected = answers(Encoding::Sparse);
        assert!(answers(Encoding::Auto) == expected, "AUTO, k = {k}");
        assert!(answers(Encoding::Fast) == expected, "FAST, k = {k}");
    }
}
