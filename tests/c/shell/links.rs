//! The links between unitigs, by what they mean.

use super::{command, random_dna};
use crate::examples::reverse_complement;
use std::{collections::BTreeSet, fs};

/// Twice a unitig's number, plus one for its reverse complement.
type Way = usize;

fn way(name: &str, sign: &str) -> Way {
    2 * name.parse::<usize>().unwrap() + usize::from(sign == "-")
}

#[derive(Debug, Default, PartialEq)]
struct Compacted {
    /// By way.
    letters: Vec<String>,
    links: BTreeSet<(Way, Way)>,
}

impl Compacted {
    fn add(&mut self, unitig: &str) {
        self.letters.extend([unitig.to_owned(), reverse_complement(unitig)]);
    }

    /// A GFA link holds from either end, and is given once.
    fn of_gfa(text: &str, k: usize) -> Self {
        let mut graph = Self::default();
        for line in text.lines().skip(1) {
            match Vec::from_iter(line.split('\t'))[..] {
                ["S", _, unitig, ..] => graph.add(unitig),
                ["L", from, from_sign, to, to_sign, overlap] => {
                    let (from, to) = (way(from, from_sign), way(to, to_sign));
                    assert_eq!(overlap, format!("{}M", k - 1));
                    assert!(graph.links.insert((from, to)), "{line} comes twice in {text}");
                    graph.links.insert((to ^ 1, from ^ 1));
                }
                _ => panic!("{line}"),
            }
        }
        graph
    }

    fn of_fasta(text: &str) -> Self {
        let mut graph = Self::default();
        for record in text.split('>').skip(1) {
            let words = Vec::from_iter(record.split_whitespace());
            graph.add(words[words.len() - 1]);
            for word in &words {
                if let ["L", from_sign, to, to_sign] = Vec::from_iter(word.split(':'))[..] {
                    assert!(graph.links.insert((way(words[0], from_sign), way(to, to_sign))), "{text}");
                }
            }
        }
        graph
    }

    /// Follows each place that the sequence may be at, a way and an offset, from k-mer to k-mer.
    fn has_walk(&self, sequence: &str, k: usize, ways: &[Way]) -> bool {
        let all = ways.iter().flat_map(|&way| (0..=self.letters[way].len() - k).map(move |at| (way, at)));
        let mut places = BTreeSet::from_iter(all);
        for start in 0..=sequence.len() - k {
            places.retain(|&(way, at)| self.letters[way][at..][..k] == sequence[start..][..k]);
            if places.is_empty() {
                return false;
            }
            places = places.into_iter().flat_map(|place| self.after(place, k)).collect();
        }
        true
    }

    fn after(&self, (way, at): (Way, usize), k: usize) -> Vec<(Way, usize)> {
        if at + k < self.letters[way].len() {
            return vec![(way, at + 1)];
        }
        self.links.range((way, 0)..(way + 1, 0)).map(|&(_, to)| (to, 0)).collect()
    }

    fn check(&self, sequences: &[String], k: usize, has_one_strand: bool) {
        let mut sequences = sequences.to_vec();
        if !has_one_strand {
            sequences.extend(sequences.clone().iter().map(|sequence| reverse_complement(sequence)));
        }
        let ways = Vec::from_iter((0..self.letters.len()).filter(|way| way % 2 == 0 || !has_one_strand));
        for sequence in &sequences {
            assert!(self.has_walk(sequence, k, &ways), "{sequence} is no walk in {self:?}");
        }
        for &(from, to) in &self.links {
            assert!(self.links.contains(&(to ^ 1, from ^ 1)), "{from} to {to} is one-way in {self:?}");
            assert_eq!(ways.contains(&from), ways.contains(&to));
        }
        for (&from, &to) in ways.iter().flat_map(|from| ways.iter().map(move |to| (from, to))) {
            let overlaps = self.letters[from].ends_with(&self.letters[to][..k - 1]);
            assert_eq!(self.links.contains(&(from, to)), overlaps, "{from} to {to} in {self:?}");
            if overlaps {
                let spelled = self.letters[from].clone() + &self.letters[to][k - 1..];
                let is_known =
                    |start| sequences.iter().any(|known| known.contains(&spelled[start..start + k]));
                assert!((0..=spelled.len() - k).all(is_known), "{spelled} in {self:?}");
            }
        }
    }
}

#[test]
fn each_sequence_is_a_walk_and_each_walk_is_of_the_graph() {
    let tool = command("wheeler");
    let assembler = command("wg-unitigs");
    let mut rng = fastrand::Rng::with_seed(4);
    for k in [2, 3, 4, 5, 6, 7, 32] {
        let half = random_dna(&mut rng, "ACGT", 20);
        let hairpin = format!("CA{half}{}CA", reverse_complement(&half));
        let mut inputs = vec![vec![hairpin, "AT".repeat(20), random_dna(&mut rng, "ACGT", 120)]];
        if k == 6 {
            inputs.push(vec!["CAGTTAACA".into()]);
            inputs.push(vec![random_dna(&mut rng, "AT", 60), "GAATTC".into()]);
        }
        for sequences in inputs {
            let fasta = String::from_iter(sequences.iter().map(|sequence| format!(">r\n{sequence}\n")));
            for strands in ["-C", "-b", "-s"] {
                tool.output(&format!("build -k{k} {strands} -o g.wg -"), fasta.as_bytes());
                let gfa = tool.output("unitigs -g g.wg", b"");
                let graph = Compacted::of_fasta(&tool.output("unitigs -L g.wg", b""));
                graph.check(&sequences, k, strands == "-s");
                assert_eq!(Compacted::of_gfa(&gfa, k), graph);
                if strands != "-C" {
                    let strands = strands.replace("-b", "");
                    assembler.output(&format!("-k{k} {strands} -g out.gfa -"), fasta.as_bytes());
                    assert_eq!(fs::read_to_string(assembler.path("out.gfa")).unwrap(), gfa);
                }
            }
        }
    }
}
