//! What size depends on: the kind of sequences for a graph, and the spread of values for an encoding.

use crate::{
    data,
    measure::{row, table},
    ours::{self, Graph, Sums},
    programs::{has, prepare_inputs, run},
    targets::at_most,
};
use fastrand::Rng;
use std::path::Path;

const VALUES: usize = 1 << 22;

type Draw = fn(&mut Rng) -> u32;

pub fn of_graphs() {
    if let Some(missing) = ["time", "art_illumina"].iter().find(|name| !has(name)) {
        return println!("\nThe sizes of graphs are not measured: there is no program {missing}.");
    }
    prepare_inputs();
    data::fasta("nanopore");
    data::fasta("bee");
    data::random_dna(1_000_000, 31).write_fasta(Path::new("lone.fa"));
    table("Canonical graphs, bits per k-mer", "input | million k-mers | edges per k-mer | AUTO | FAST");
    for (name, arguments) in [
        ("ecoli", "ecoli.fa"),
        ("chrx", "chrx.fa"),
        ("nanopore", "nanopore.fa"),
        ("illumina", "illumina.fq"),
        ("illumina, minimum count 3", "-c 3 illumina.fq"),
        ("bee", "bee.fa"),
        ("bee, minimum count 3", "-c 3 bee.fa"),
        ("random k-mers that do not overlap", "lone.fa"),
    ] {
        run(&format!("wheeler build -o sized.wg {arguments}"));
        let layouts = Graph::load(Path::new("sized.wg"), 0).and_fast();
        let [kmers, _, edges] = layouts[0].counts().map(|count| count as f64);
        let [auto, fast] = layouts.each_ref().map(Graph::bits_per_kmer);
        row!("{name} | {:.2} | {:.2} | {auto:.2} | {fast:.2}", kmers / 1e6, edges / kmers);
        if name.starts_with("bee") {
            at_most(&format!("{name}, AUTO: bits per k-mer"), auto, if name == "bee" { 7.5 } else { 11.5 });
        }
    }
}

/// The events in a unit of time, whose gaps are exponential.
fn poisson(rng: &mut Rng, mean: f64) -> u32 {
    let mut time = 0.0;
    let mut is_within = || {
        time -= (1.0 - rng.f64()).ln() / mean;
        time < 1.0
    };
    (0..).take_while(|_| is_within()).count() as u32
}

pub fn of_values() {
    let encodings = [ours::AUTO, ours::H0, ours::HK, ours::WAVELET];
    let names = encodings.map(ours::encoding_name).join(" | ");
    table("2^22 independent values, bits per entry", &format!("values | entropy | {names}"));
    let draws: [(&str, Draw); 4] = [
        ("ones, and 1% twos", |rng| 1 + u32::from(rng.u32(..100) == 0)),
        ("Poisson, mean 1", |rng| poisson(rng, 1.0)),
        ("Poisson, mean 30", |rng| poisson(rng, 30.0)),
        ("uniform below 256", |rng| rng.u32(..256)),
    ];
    for (name, draw) in draws {
        let mut rng = Rng::with_seed(1);
        let values = Vec::from_iter((0..VALUES).map(|_| draw(&mut rng)));
        let all = encodings.map(|encoding| Sums::new(&values, encoding));
        let sizes = all.each_ref().map(|sums| format!("{:.2}", sums.bits_per_entry()));
        row!("{name} | {:.2} | {}", all[0].entropy(0), sizes.join(" | "));
    }
}
