//! What a graph with colours must hold, worked out with plain sets.

use crate::{
    inputs::{batch, reverse_complement},
    kmer_model::{self, Counts, Strands, counts_of, sequences, spelt, with_errors},
};
use fastrand::Rng;
use std::collections::{BTreeMap, BTreeSet};
use wheeler::{ABSENT, Builder, Encoding, Graph, NO_SET};

/// Sequences, each after the name of its colour.
pub type Input = Vec<(String, Vec<u8>)>;

pub fn some_input(rng: &mut Rng, k: usize, first_colour: usize) -> Input {
    let mut all = sequences(rng, k);
    // Pieces of the same sequences, so that colours change within unitigs.
    for _ in 0..rng.usize(..6) {
        let old = &all[rng.usize(..all.len())];
        let start = rng.usize(..old.len());
        let piece = old[start..old.len().min(start + k + rng.usize(..40))].to_vec();
        all.push(if rng.bool() { piece } else { reverse_complement(&piece) });
    }
    let colours = rng.usize(1..6);
    all.into_iter().map(|letters| (format!("c{}", first_colour + rng.usize(..colours)), letters)).collect()
}

pub fn add(builder: &mut Builder, input: &[(String, Vec<u8>)]) {
    for (name, letters) in input {
        builder.set_colour(name).unwrap();
        builder.add(letters).unwrap();
    }
}

pub fn build(input: &Input, k: usize, strands: Strands, encoding: Encoding) -> Graph {
    let mut builder = kmer_model::builder(k, strands, false);
    add(&mut builder, input);
    builder.finish(encoding).unwrap()
}

#[derive(Clone)]
pub struct Model {
    pub k: usize,
    pub strands: Strands,
    pub names: Vec<String>,
    /// Unless there is one strand, both are listed.
    pub sets: BTreeMap<Vec<u8>, BTreeSet<u32>>,
    pub counts: Counts,
}

impl Model {
    pub fn of(input: &[(String, Vec<u8>)], k: usize, strands: Strands) -> Self {
        let mut model = Self { k, strands, names: Vec::new(), sets: BTreeMap::new(), counts: Counts::new() };
        let mut numbers = BTreeMap::new();
        for (name, letters) in input {
            let colour = *numbers.entry(name).or_insert_with(|| {
                model.names.push(name.clone());
                model.names.len() - 1
            });
            for (kmer, count) in counts_of(std::slice::from_ref(letters), k, strands != Strands::One, 1) {
                *model.counts.entry(kmer.clone()).or_default() += count;
                model.sets.entry(kmer).or_default().insert(colour as u32);
            }
        }
        model
    }

    pub fn retain(&mut self, keep: impl Fn(&[u8], u32) -> bool) {
        self.counts.retain(|kmer, count| keep(kmer, *count));
        self.sets.retain(|kmer, _| self.counts.contains_key(kmer));
    }

    /// Built from each k-mer and colour by itself, in any order and on any strand.
    pub fn graph(&self, rng: &mut Rng, keeps_counts: bool, encoding: Encoding) -> Graph {
        let mut builder = kmer_model::builder(self.k, self.strands, keeps_counts);
        self.names.iter().for_each(|name| builder.set_colour(name).unwrap());
        let mut all = Vec::from_iter(&self.sets);
        all.retain(|(kmer, _)| self.strands == Strands::One || **kmer <= reverse_complement(kmer));
        rng.shuffle(&mut all);
        for (kmer, set) in all {
            let mut weight = (self.counts[kmer] + 1).saturating_sub(set.len() as u32).max(1);
            for &colour in set {
                let is_turned = self.strands != Strands::One && rng.bool();
                let letters = if is_turned { reverse_complement(kmer) } else { kmer.clone() };
                builder.set_colour(&self.names[colour as usize]).unwrap();
                builder.add_weighted(&letters, std::mem::replace(&mut weight, 1)).unwrap();
            }
        }
        builder.finish(encoding).unwrap()
    }

    pub fn check(&self, graph: &Graph) {
        let kmers = spelt(graph, self.k);
        let mut numbers = vec![0; kmers.len()];
        graph.kmer_colour_sets(&Vec::from_iter(0..graph.kmer_count()), &mut numbers).unwrap();
        let sets = Vec::from_iter((0..graph.colour_set_count()).map(|set| graph.colour_set(set).unwrap()));
        let mut totals = vec![0; self.names.len()];
        for (id, kmer) in kmers.iter().enumerate() {
            let set = &sets[numbers[id] as usize];
            assert!(set.iter().eq(&self.sets[kmer]), "{}: {set:?}", kmer.escape_ascii());
            set.iter().for_each(|&colour| totals[colour as usize] += 1);
            if id % (kmers.len() / 200 + 1) == 0 {
                assert_eq!(&graph.kmer_colours(id as u64).unwrap(), set);
            }
        }
        assert_eq!(sets.len(), BTreeSet::from_iter(self.sets.values()).len());
        assert_eq!(graph.colour_count() as usize, self.names.len());
        for (colour, name) in (0..).zip(&self.names) {
            assert_eq!(graph.colour_name(colour).unwrap(), name.as_bytes());
            assert_eq!(graph.colour_kmer_count(colour).unwrap(), totals[colour as usize]);
        }
    }

    /// Some of the input as it is, reversed, with errors and joined up.
    pub fn check_reads(&self, rng: &mut Rng, graph: &Graph, input: &[(String, Vec<u8>)]) {
        let mut reads = vec![Vec::new()];
        for _ in 0..input.len().min(12) {
            let letters = &input[rng.usize(..input.len())].1;
            reads.push(match rng.u32(..4) {
                0 => letters.clone(),
                1 => reverse_complement(letters),
                2 => with_errors(rng, letters, 2 * self.k as u32),
                _ => [&letters[..], &reads[reads.len() - 1]].concat(),
            });
        }
        self.check_matches(graph, &reads);
    }

    pub fn check_matches(&self, graph: &Graph, reads: &[Vec<u8>]) {
        let (letters, offsets) = batch(reads);
        let capitals = Vec::from_iter(reads.iter().map(|read| read.to_ascii_uppercase()));
        let windows = Vec::from_iter(capitals.iter().flat_map(|read| read.windows(self.k)));
        let mut ids = vec![0; windows.len()];
        let mut numbers = vec![0; windows.len()];
        graph.lookup_kmers_batch(&letters, &offsets, &mut ids).unwrap();
        graph.kmer_colour_sets(&ids, &mut numbers).unwrap();
        for ((kmer, id), number) in windows.into_iter().zip(ids).zip(numbers) {
            assert_eq!(id == ABSENT, number == NO_SET);
            assert!(id == ABSENT || graph.colour_set(number).unwrap().iter().eq(&self.sets[kmer]));
        }
        let tallies = Vec::from_iter(capitals.iter().map(|read| self.tally(read)));
        let mut matcher = graph.colour_matcher().unwrap();
        for (tenths, only_best, mates) in
            [(0, false, 1), (3, false, 1), (10, false, 1), (0, true, 1), (4, true, 2), (0, false, 2)]
        {
            matcher.set_best(only_best);
            matcher.set_paired(mates == 2);
            let answers = reads.len() / mates;
            let found = matcher.run(&letters, &offsets[..=mates * answers], tenths as f64 / 10.0).unwrap();
            assert_eq!(found.starts.len(), answers + 1);
            for (read, mates) in tallies.chunks_exact(mates).enumerate() {
                let kmers = mates.iter().map(|(kmers, _)| kmers).sum::<u64>();
                let mut held = BTreeMap::<u32, u64>::new();
                for (&colour, count) in mates.iter().flat_map(|(_, held)| held) {
                    *held.entry(colour).or_default() += count;
                }
                let least = held.values().copied().max().filter(|_| only_best).unwrap_or(0);
                let expected =
                    held.into_iter().filter(|&(_, held)| 10 * held >= tenths * kmers && held >= least);
                assert_eq!(found.kmers[read], kmers);
                assert!(found.of_sequence(read).eq(expected), "read {read}");
            }
        }
    }

    /// A read's k-mers, and how many of them each colour holds.
    fn tally(&self, read: &[u8]) -> (u64, BTreeMap<u32, u64>) {
        let mut kmers = 0;
        let mut held = BTreeMap::new();
        for kmer in read.windows(self.k).filter(|kmer| kmer.iter().all(|letter| b"ACGT".contains(letter))) {
            kmers += 1;
            self.sets
                .get(kmer)
                .into_iter()
                .flatten()
                .for_each(|&colour| *held.entry(colour).or_default() += 1);
        }
        (kmers, held)
    }
}
