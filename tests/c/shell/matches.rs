//! Maximal matches as BED, against searching the genome itself.

use super::{command, passes_silently, random_dna, says};
use crate::examples::reverse_complement;
use fastrand::Rng;
use std::{collections::HashSet, fs};

const K: usize = 15;

/// Each start and end that cannot be moved outwards. `parts` has the genome's strings of up to k letters.
fn maximal(read: &str, parts: &HashSet<&str>, least: usize) -> Vec<(usize, usize)> {
    let mut found = Vec::new();
    let mut end = 0;
    for start in 0..read.len() {
        let before = end.max(start);
        end = before;
        while end < read.len() && parts.contains(&read[start.max((end + 1).saturating_sub(K))..=end]) {
            end += 1;
        }
        if end > before && end - start >= least {
            found.push((start, end));
        }
    }
    found
}

#[test]
fn matches_are_maximal_and_cross_the_pieces_of_a_long_read() {
    let tool = command("wheeler");
    let mut rng = Rng::with_seed(1);
    let cycle = random_dna(&mut rng, "ACGT", 2000);
    let strands = [cycle.repeat(2), reverse_complement(&cycle.repeat(2))];
    let parts =
        HashSet::from_iter(strands.iter().flat_map(|strand| {
            (0..2000).flat_map(move |start| (1..=K).map(move |len| &strand[start..][..len]))
        }));
    let noisy = |rng: &mut Rng, letters: &str| {
        String::from_iter(
            letters
                .chars()
                .map(|letter| if rng.u32(..12) == 0 { rng.choice(['A', 'C', 'N']).unwrap() } else { letter }),
        )
    };
    // The first piece ends within an exact match, and the second among errors.
    let long = cycle.repeat(260) + &noisy(&mut rng, &cycle.repeat(4));
    let reads = [noisy(&mut rng, &strands[1][..900]), String::new(), long, "GAT".into()];
    fs::write(tool.path("genome.fa"), format!(">genome\n{}\n", strands[0])).unwrap();
    let records = reads.iter().enumerate().map(|(number, read)| format!(">r{number} text\n{read}\n"));
    fs::write(tool.path("reads.fa"), String::from_iter(records)).unwrap();
    passes_silently(&tool, "./program build -k 15 -o genome.wg genome.fa");
    for least in [1, 9, 40] {
        let mut expected = String::new();
        for (number, read) in reads.iter().enumerate() {
            expected.extend(
                maximal(read, &parts, least)
                    .iter()
                    .map(|(start, end)| format!("r{number}\t{start}\t{end}\n")),
            );
        }
        let found =
            says(&tool, &format!("./program query --matches {least} genome.wg reads.fa"), 0, "skipped");
        assert!(found == expected && found.lines().count() > 5, "at least {least}");
    }
    says(&tool, "./program query -m 0 genome.wg reads.fa", 2, "the length of a match");
}
