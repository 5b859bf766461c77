//! Graphs stored as lines against the same graphs in the paper's components.

use crate::{
    canonical::noisy_reads,
    inputs::{batch, build, bytes_of, text},
    kmer_model::{Strands, builder, with_errors},
};
use fastrand::Rng;
use wheeler::{Builder, Encoding, Graph, Letters, Range, Stored, Sums};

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

fn compare(rng: &mut Rng, new: impl Fn() -> Builder, input: &[Vec<u8>]) {
    let [ours, theirs] = [Encoding::Auto, Encoding::Sparse].map(|encoding| build(new(), input, encoding));
    let is_lined = |graph: &Graph| graph.parts().iter().any(|part| part.name == "lines");
    assert!(is_lined(&ours) && !is_lined(&theirs));
    compare_sums(rng, ours.out_degrees(), theirs.out_degrees());
    compare_sums(rng, ours.in_degrees(), theirs.in_degrees());

    let (vertices, edges) = (ours.vertex_count(), ours.edge_count());
    for vertex in 0..vertices {
        assert!(ours.out_edges(vertex).unwrap().eq(theirs.out_edges(vertex).unwrap()));
        assert!(ours.in_edges(vertex).unwrap().eq(theirs.in_edges(vertex).unwrap()));
    }
    for (start, label) in (0..2000).map(|_| (rng.u64(..=edges), b"ACGTN"[rng.usize(..5)].into())) {
        let [one, other] = [&ours, &theirs].map(|graph| {
            let mut labels = vec![0; 7.min(edges - start) as usize];
            graph.read_labels(start, &mut labels).unwrap();
            (labels, graph.label_rank(label, start).unwrap(), graph.label_sum(label))
        });
        assert_eq!(one, other);
    }

    let draw = |start: u64| {
        let widest = [1, 1, 4, 70, 300, vertices][rng.usize(..6)];
        (
            Range::from(start..vertices.min(start + rng.u64(..=widest))),
            u32::from(b"ACGTACGTN"[rng.usize(..9)]),
        )
    };
    let (mut ranges, labels): (Vec<_>, Vec<_>) = (0..=vertices).map(draw).unzip();
    let steps = |graph: &Graph| {
        Vec::from_iter(ranges.iter().zip(&labels).map(|(&range, &label)| graph.step(range, label).unwrap()))
    };
    let expected = steps(&theirs);
    assert!(steps(&ours) == expected);
    ours.step_batch(&mut ranges, &labels).unwrap();
    assert!(ranges == expected);

    let pattern = |_| {
        let sequence = &input[rng.usize(..input.len())];
        let rest = &sequence[rng.usize(..sequence.len())..];
        let len = rng.usize(..50).min(rest.len());
        with_errors(rng, &rest[..len], 60)
    };
    let patterns = Vec::from_iter((0..1500).map(pattern));
    let expected = Vec::from_iter(patterns.iter().map(|pattern| theirs.find(pattern)));
    assert!(patterns.iter().map(|pattern| ours.find(pattern)).eq(expected.iter().copied()));
    // Around a vector, the queue, a group, and all the lanes.
    for count in [1, 3, 4, 5, 15, 16, 17, 64, 65, 192, 193, 208, patterns.len()] {
        let ((letters, offsets), mut found) = (batch(&patterns[..count]), vec![Range::EMPTY; count]);
        ours.find_batch(&letters, &offsets, &mut found).unwrap();
        assert!(found == expected[..count]);
    }
}

#[test]
fn every_answer_is_the_same() {
    let mut rng = Rng::with_seed(1);
    // Several groups of lines, few exceptions, and a cluster of them that fills many windows.
    let mut genome = vec![text(&mut rng, b"ACGT", 40_000)];
    genome.extend((0..200).map(|_| {
        [text(&mut rng, b"ACGT", 5), b"GATTACAGATTACAGGCA".to_vec(), text(&mut rng, b"ACGT", 2)].concat()
    }));
    let reads = noisy_reads(&mut rng, 5000, 700);
    for (input, k) in [(&genome, 21), (&reads, 31), (&vec![text(&mut rng, b"CT", 3000)], 25)] {
        compare(&mut rng, || builder(k, Strands::One, false), input);
    }
    for new in [Builder::paths, Builder::cycles] {
        let dna = || {
            let mut builder = new();
            builder.set_letters(Letters::Dna).map(|()| builder).unwrap()
        };
        compare(&mut rng, dna, &reads[..150]);
    }
    // A graph that ends just before, at and just after the middle or the end of a line or a group.
    for vertices in [111, 112, 113, 223, 224, 225, 14_335, 14_336, 14_337] {
        let path = text(&mut rng, b"ACGT", vertices - 1);
        compare(&mut rng, Builder::paths, &[path]);
    }
}
