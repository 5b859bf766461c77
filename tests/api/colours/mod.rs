//! Colours against brute force.

mod chains;
mod combining;
mod inputs;
mod jobs;
mod model;

use crate::{
    inputs::{bytes_of, reverse_complement, text},
    kmer_model::{self, STRANDS, Strands, rounds, some_encoding, some_of},
};
use fastrand::Rng;
use model::{Input, Model, add, build, some_input};
use std::sync::{Arc, Mutex};
use wheeler::{Encoding, Error, Graph, Stage, UnitigOptions};

#[test]
fn colours_are_those_of_the_input_and_bytes_depend_on_nothing_else() {
    let mut rng = Rng::with_seed(1);
    for (k, _) in rounds(1) {
        for strands in STRANDS {
            let input = some_input(&mut rng, k, 0);
            let encoding = some_encoding(&mut rng);
            let keeps_counts = rng.bool();
            let (least, most) = [(1, u32::MAX), (1, u32::MAX), (2, u32::MAX), (1, 2)][rng.usize(..4)];
            let mut builder = kmer_model::builder(k, strands, keeps_counts);
            builder.set_min_count(least).unwrap();
            builder.set_max_count(if most == u32::MAX { 0 } else { most }).unwrap();
            add(&mut builder, &input);
            let graph = builder.finish(encoding).unwrap();
            let mut model = Model::of(&input, k, strands);
            model.retain(|_, count| (least..=most).contains(&count));
            model.check(&graph);
            model.check_reads(&mut rng, &graph, &input);
            let other = some_encoding(&mut rng);
            let expected = model.graph(&mut rng, keeps_counts, other);
            assert!(bytes_of(&graph.recode(other).unwrap()) == bytes_of(&expected), "k = {k}, {strands:?}");
        }
    }
}

/// Each unitig's k-mers, spelt, on the strand that comes first unless there is only one.
fn pieces(graph: &Graph, model: &Model, options: UnitigOptions) -> Vec<Vec<Vec<u8>>> {
    let mut unitigs = graph.unitigs_with(options).unwrap();
    let mut all = Vec::new();
    while let Some(unitig) = unitigs.next_unitig().unwrap() {
        let kmers = Vec::from_iter(unitig.sequence.windows(model.k).map(<[u8]>::to_vec));
        let mut ids = vec![0; kmers.len()];
        graph.lookup_kmers(unitig.sequence, &mut ids).unwrap();
        assert_eq!([unitig.first_kmer, unitig.last_kmer], [ids[0], ids[ids.len() - 1]]);
        assert!(unitig.kmers.is_empty() || unitig.kmers.iter().map(|oriented| oriented / 2).eq(ids));
        assert_eq!(unitig.total_count, kmers.iter().map(|kmer| u64::from(model.counts[kmer])).sum::<u64>());
        if let Some(set) = unitig.colour_set {
            assert!(kmers.iter().all(|kmer| graph.colour_set(set).unwrap().iter().eq(&model.sets[kmer])));
        }
        all.push(kmers);
    }
    all
}

#[test]
fn unitigs_end_exactly_where_the_set_changes() {
    let mut rng = Rng::with_seed(2);
    for (k, round) in rounds(1).filter(|&(k, _)| k < 40) {
        let strands = STRANDS[round % 3];
        let mut input = some_input(&mut rng, k, 0);
        // A cycle of which another colour has a part.
        let cycle = text(&mut rng, b"ACGT", k + 9).repeat(3);
        input.push(("part".into(), cycle[2..k + 6].to_vec()));
        input.push(("whole".into(), cycle));
        let model = Model::of(&input, k, strands);
        let encoding = some_encoding(&mut rng);
        let graph = model.graph(&mut rng, true, encoding);
        let (keep, _) = some_of(&mut rng, &graph, k, strands, 20);
        let mut options =
            UnitigOptions::default().kmers(rng.bool()).links(rng.bool()).threads(rng.usize(1..3));
        if rng.bool() {
            options = options.within(&keep);
        }
        let whole = pieces(&graph, &model, options);
        let cut = pieces(&graph, &model, options.colours(true));
        let mut expected = 0;
        for kmers in &whole {
            let sets = Vec::from_iter(kmers.iter().map(|kmer| &model.sets[kmer]));
            let stretches = sets.chunk_by(PartialEq::eq).count();
            let [first, last] = [&kmers[0], &kmers[kmers.len() - 1]];
            // Its ends may also meet at a branch, where they stay apart.
            let joins = stretches > 1 && last[1..] == first[..k - 1] && sets[0] == sets[sets.len() - 1];
            expected += stretches - usize::from(joins && cut.iter().any(|piece| piece[1..].contains(first)));
            assert!(k < 31 || !joins || cut.iter().any(|piece| piece[1..].contains(first)), "a cycle is cut");
        }
        assert_eq!(cut.len(), expected, "k = {k}, {strands:?}");
        let [mut before, mut after] = [whole, cut].map(|unitigs| unitigs.concat());
        before.sort();
        after.sort();
        assert!(before == after);
    }
}

/// Copies of one genome, each with a change more than an earlier one.
fn family(rng: &mut Rng, colours: usize, len: usize) -> Input {
    let mut all = vec![("0".to_owned(), text(rng, b"ACGT", len))];
    for colour in 1..colours {
        let mut genome = all[rng.usize(..colour)].1.clone();
        genome[rng.usize(..len)] = b"ACGT"[rng.usize(..4)];
        all.push((colour.to_string(), genome));
    }
    all
}

fn bytes_of_sets(graph: &Graph) -> u64 {
    graph
        .parts()
        .iter()
        .filter(|part| ["colour sets", "colour chains"].contains(&part.name))
        .map(|part| part.bytes)
        .sum()
}

#[test]
fn related_colours_take_less_than_a_bitmap_for_each_set() {
    let mut rng = Rng::with_seed(3);
    // The second has colours in two blocks.
    for (colours, len) in [(600, 300), (4300, 50)] {
        let input = family(&mut rng, colours, len);
        let graph = build(&input, 15, Strands::Canonical, Encoding::Auto);
        let model = Model::of(&input, 15, Strands::Canonical);
        model.check(&graph);
        model.check_reads(&mut rng, &graph, &input);
        let bitmaps = u64::from(graph.colour_set_count()) * colours as u64 / 8;
        assert!(3 * bytes_of_sets(&graph) < bitmaps, "{} of {bitmaps}", bytes_of_sets(&graph));
    }
}

#[test]
fn sets_without_any_order_take_about_a_bitmap_each() {
    crate::cpu_paths::also_on_lower_paths();
    let mut rng = Rng::with_seed(4);
    let genes = Vec::from_iter((0..300).map(|_| text(&mut rng, b"ACGT", 14)));
    let mut input = Input::new();
    for colour in 0..203 {
        input.extend(genes.iter().filter(|_| rng.bool()).map(|gene| (colour.to_string(), gene.clone())));
    }
    let graph = build(&input, 13, Strands::One, Encoding::Fast);
    let model = Model::of(&input, 13, Strands::One);
    model.check(&graph);
    model.check_matches(&graph, &[genes.concat(), genes[0].clone(), genes[..2].concat()]);
    assert!(bytes_of_sets(&graph) < 300 * 203 / 8 * 9 / 8);
}

/// Long enough for several strokes, blobs and buckets, for a quicker copy, and to spill.
fn long_input(rng: &mut Rng) -> Input {
    let genome = text(rng, b"ACGT", 70_000);
    let mut input =
        vec![("whole".to_owned(), genome.clone()), ("turned".into(), reverse_complement(&genome[900..]))];
    for read in 0..3000 {
        let start = rng.usize(..genome.len() - 400);
        let letters = kmer_model::with_errors(rng, &genome[start..][..[40, 400][read % 16 / 15]], 300);
        input.push((format!("reads {}", read % 3), letters));
    }
    input
}

#[test]
fn threads_and_the_memory_limit_change_nothing() {
    let mut rng = Rng::with_seed(5);
    let input = long_input(&mut rng);
    for (strands, min_count) in [(Strands::Canonical, 1), (Strands::One, 2)] {
        let mut model = Model::of(&input, 21, strands);
        model.retain(|_, count| count >= min_count);
        let graphs = [(1, 0), (3, 0), (2, 1 << 20)].map(|(threads, limit)| {
            let mut builder = kmer_model::builder(21, strands, false);
            builder.set_threads(threads).unwrap();
            builder.set_memory_limit(limit).unwrap();
            builder.set_min_count(min_count).unwrap();
            add(&mut builder, &input);
            builder.finish(Encoding::Auto).unwrap()
        });
        model.check(&graphs[0]);
        model.check_matches(&graphs[0], &[input[2].1.clone(), input[1].1.clone(), input[3].1.clone()]);
        assert!(graphs.iter().all(|graph| bytes_of(graph) == bytes_of(&graphs[0])));
    }
}

#[test]
fn progress_rises_to_the_end_and_can_cancel_at_any_report() {
    let input = some_input(&mut Rng::with_seed(9), 9, 0);
    let run = |allowed: usize| {
        let reports = Arc::new(Mutex::new(Vec::new()));
        let shared = reports.clone();
        let mut builder = kmer_model::builder(9, Strands::One, false);
        builder.set_threads(1).unwrap();
        add(&mut builder, &input);
        let note = move |stage, done, total| {
            let mut reports = shared.lock().unwrap();
            reports.extend((stage == Stage::Encoding).then_some((done, total)));
            reports.len() <= allowed
        };
        builder.set_progress(note).unwrap();
        (builder.finish(Encoding::Auto), reports.lock().unwrap().clone())
    };
    let (graph, reports) = run(usize::MAX);
    assert!(graph.unwrap().colour_set_count() > 1);
    assert!(reports.is_sorted() && reports.ends_with(&[(1000, 1000)]), "{reports:?}");
    assert!((0..reports.len()).all(|allowed| matches!(run(allowed).0, Err(Error::Cancelled))));
}

#[test]
fn one_set_needs_no_marks() {
    let genome = text(&mut Rng::with_seed(6), b"ACGT", 40_000);
    let plain =
        crate::inputs::build(kmer_model::builder(21, Strands::One, false), &[&genome], Encoding::Auto);
    let graph =
        build(&vec![("a".into(), genome.clone()), ("b".into(), genome)], 21, Strands::One, Encoding::Auto);
    assert_eq!(graph.kmer_colours(777).unwrap(), [0, 1]);
    assert!(graph.size_bytes() < plain.size_bytes() + 1500);
    assert!(plain.parts().iter().all(|part| !part.name.contains("colour")));
}
