//! More than 2^32 entries and edges. `make test-large` runs these; they need 7 GB.

use crate::{
    inputs::{batch, build, reverse_complement, text},
    layouts::has_part,
};
use fastrand::Rng;
use std::time::Instant;
use wheeler::{ABSENT, Annotations, Builder, Edge, Encoding, Graph, Range, Stored, Sums};

const BEYOND: u64 = (1 << 32) + 100_000;

fn remapped<T: Stored>(built: T) -> T {
    let folder = tempfile::tempdir().unwrap();
    built.save(folder.path().join("large")).unwrap();
    T::load(folder.path().join("large"), crate::mapped_if(true)).unwrap()
}

#[test]
#[ignore = "large"]
fn more_than_2_to_the_32_entries() {
    const GAP: u64 = 50_000;
    // Pages that are never written take no memory.
    let mut values = vec![0; BEYOND as usize];
    values.iter_mut().step_by(GAP as usize).for_each(|value| *value = 3);
    for encoding in crate::inputs::ENCODINGS[1..].iter().copied().chain([Encoding::Fast]) {
        let (sums, mut rng) = (remapped(Sums::new(&values, encoding).unwrap()), Rng::with_seed(1));
        for i in (0..10_000).map(|_| rng.u64(..BEYOND)).chain((1 << 32) - 2..BEYOND) {
            assert_eq!(sums.sum(i).unwrap(), 3 * i.div_ceil(GAP), "{encoding:?}");
            assert_eq!(sums.search(3 * (i / GAP) + 1), i / GAP * GAP, "{encoding:?}");
        }
    }
}

/// Each vertex has 512 edges of each of two labels. Those labelled `c` from vertex `v` all lead to
/// vertex `c * half + v / 2`: a binary de Bruijn graph with parallel edges.
#[test]
#[ignore = "large"]
fn more_than_2_to_the_32_edges() {
    let half = BEYOND / 2048 + 1;
    let (degrees, labels) = (vec![1024; 2 * half as usize], b"ab".repeat(1024 * half as usize));
    let graph = remapped(Graph::from_arrays(&degrees, &degrees, &labels, Encoding::Auto).unwrap());
    assert!(graph.edge_count() == 2048 * half && graph.edge_count() > 1 << 32);
    let mut rng = Rng::with_seed(2);
    for vertex in (0..2000).map(|_| rng.u64(..2 * half)).chain(2 * half - 200..2 * half) {
        let target = half + vertex / 2;
        assert_eq!(
            graph.find_from(Range::from(vertex..vertex + 1), b"ba").unwrap(),
            Range::from(target / 2..target / 2 + 1)
        );
        assert_eq!(
            graph.in_edges(target).unwrap().next(),
            Some(Edge { vertex: vertex & !1, label: b'b'.into() })
        );
    }
    assert_eq!(graph.find(b"b"), Range::from(half..2 * half));
}

const K: usize = 31;
const CONTIG: usize = 1 << 20;

/// Random letters, with short repeats that make the graph branch.
fn contig(number: u64) -> Vec<u8> {
    let mut letters = text(&mut Rng::with_seed(number), b"ACGT", CONTIG);
    let mut rng = Rng::with_seed(!number);
    for place in letters.chunks_mut(4096) {
        place[..40].copy_from_slice(&text(&mut Rng::with_seed(rng.u64(..100_000)), b"ACGT", 40));
    }
    letters
}

/// Indexes both strands, and finds the k-mers of some reads in every way.
fn check_genome(contigs: u64, edges: std::ops::Range<u64>) {
    let mut builder = Builder::de_bruijn(K as u32, true).unwrap();
    builder.set_memory_limit(4 << 30).unwrap();
    (0..contigs).for_each(|number| builder.add(&contig(number)).unwrap());
    let small = remapped(builder.finish(Encoding::Auto).unwrap());
    drop(builder);
    assert!(edges.contains(&small.edge_count()), "{} edges", small.edge_count());
    let fast = remapped(small.recode(Encoding::Fast).unwrap());
    assert!(has_part(&small, "lines") && has_part(&fast, "planes"));
    assert!(check_reads(&small, contigs) == check_reads(&fast, contigs));
}

/// Gives the ids and the ranges that it found.
fn check_reads(graph: &Graph, contigs: u64) -> (Vec<u64>, Vec<Range>) {
    let mut rng = Rng::with_seed(1 << 40); // No contig's seed, or the last read would be present.
    let mut reads = Vec::from_iter((0..50).flat_map(|_| {
        let read = contig(rng.u64(..contigs))[..5000].to_vec();
        [reverse_complement(&read), read]
    }));
    let present = reads.len() * (5000 - K + 1);
    reads.push(text(&mut rng, b"ACGT", 5000));
    let kmers = Vec::from_iter(reads.iter().flat_map(|read| read.windows(K).map(<[u8]>::to_vec)));
    let (mut ids, mut found) = (vec![0; kmers.len()], vec![Range::EMPTY; kmers.len()]);
    let (letters, offsets) = batch(&reads);
    graph.lookup_kmers_batch(&letters, &offsets, &mut ids).unwrap();
    let (letters, offsets) = batch(&kmers);
    let time = |_| {
        let start = Instant::now();
        graph.find_batch(&letters, &offsets, &mut found).unwrap();
        start.elapsed() / kmers.len() as u32
    };
    // Only reported: no time decides a test.
    let time = (0..9).map(time).min().unwrap();
    println!("{} edges in {} bytes: {time:?} per k-mer in a batch", graph.edge_count(), graph.size_bytes());
    for (index, kmer) in kmers.iter().enumerate() {
        assert_eq!(found[index], graph.find(kmer));
        assert_eq!((found[index].is_empty(), ids[index] == ABSENT), (index >= present, index >= present));
        if index < present {
            let mut spelled = [0; K];
            graph.read_kmers(ids[index], &mut spelled).unwrap();
            assert_eq!(spelled[..], kmer[..]);
        }
    }
    (ids, found)
}

/// One unitig of 2^24 k-mers, placed from both ends, and a path with a run of a million N in it.
#[test]
#[ignore = "large"]
fn one_long_unitig_and_one_long_run_of_a_rare_label() {
    let mut letters = text(&mut Rng::with_seed(3), b"ACGT", 1 << 24);
    let graph = build(Builder::canonical(63).unwrap(), &[&letters], Encoding::Auto);
    let graph = remapped(graph.annotate(Annotations::UNITIGS).unwrap());
    for read in [letters.clone(), reverse_complement(&letters)] {
        let [mut oriented, mut unitigs, mut offsets] = [(); 3].map(|()| vec![0; read.len() - 62]);
        graph.lookup_oriented(&read, &[0, read.len() as u64], &mut oriented).unwrap();
        graph.kmer_unitigs(&oriented, &mut unitigs, &mut offsets).unwrap();
        if unitigs[0] == 1 {
            offsets.reverse();
        }
        assert!(
            unitigs.iter().all(|&unitig| unitig == unitigs[0])
                && offsets.into_iter().eq(0..graph.kmer_count())
        );
    }
    letters[500..1_000_500].fill(b'N');
    for encoding in [Encoding::Auto, Encoding::Fast] {
        let graph = remapped(build(Builder::paths(), &[&letters], encoding));
        assert!(has_part(&graph, "irregular vertices"));
        assert_eq!(
            [&letters[..1_001_000], &letters[600..700]].map(|pattern| graph.find(pattern).len()),
            [1, 999_901]
        );
    }
}

/// For a time to set beside the next one's.
#[test]
#[ignore = "large"]
fn a_genome_of_almost_2_to_the_32_edges() {
    check_genome(2048, 4_270_000_000..1 << 32);
}

#[test]
#[ignore = "large"]
fn a_genome_of_more_than_2_to_the_32_edges() {
    check_genome(2100, 1 << 32..1 << 33);
}

#[test]
#[ignore = "large"]
fn degenerate_texts() {
    const LEN: usize = 1 << 24;
    let shapes: [(&[u8], usize); 5] =
        [(b"A", LEN), (b"N", LEN), (b"AN", LEN), (b"ACGT", LEN), (b"GATTACA", 7)];
    for (is_circular, (unit, len)) in
        [false, true].into_iter().flat_map(|is_circular| shapes.map(|shape| (is_circular, shape)))
    {
        let started = Instant::now();
        let both = wheeler::Strands::Both;
        let mut builder =
            if is_circular { Builder::circular_text(both) } else { Builder::text(both) }.unwrap();
        let sequence = unit.repeat(len / unit.len());
        (0..LEN / len).for_each(|_| builder.add(&sequence).unwrap());
        let text = builder.finish(Encoding::Auto).unwrap();
        assert!(text.extract(text.region((LEN / len - 1).to_string()).unwrap()).unwrap() == sequence);
        let places = text.hits(b"A", &[0, 1], wheeler::HitOptions::default()).unwrap().into_vec().unwrap();
        assert_eq!(places.len(), LEN / len * sequence.iter().filter(|letter| b"AT".contains(letter)).count());
        let mems = text.mems(&sequence, &[0, len as u64], 2).unwrap();
        assert!(
            mems.iter()
                .map(|mem| (mem.start, mem.end))
                .eq((!unit.contains(&b'N')).then_some((0, len as u64)))
        );
        println!("{} {is_circular}: {:?}", unit.escape_ascii(), started.elapsed());
    }
}
