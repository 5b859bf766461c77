//! Every encoding of the degrees beside its peers, and HK as it grows and at its worst.

use crate::{
    data::{self, SETS},
    measure::{bits, point, race, row, table},
    ours::{self, Sums},
    sdsl::{self, Bits},
};
use mem_dbg::{MemSize, SizeFlags};
use sux::{
    dict::EliasFanoBuilder,
    traits::{IndexedSeq, Pred},
};

const QUERIES: usize = 100_000;

type Answer<'a> = &'a dyn Fn(&[u64], &mut Vec<u64>);

type Value = fn(usize, &mut fastrand::Rng) -> u32;

fn prefix_sums(values: &[u32]) -> Vec<u64> {
    let mut sums = vec![0];
    values.iter().for_each(|&value| sums.push(sums[sums.len() - 1] + u64::from(value)));
    sums
}

fn elias_fano(sums: &[u64]) -> EliasFanoBuilder<u64> {
    let mut builder = EliasFanoBuilder::new(sums.len(), sums[sums.len() - 1]);
    sums.iter().for_each(|&sum| builder.push(sum));
    builder
}

/// A column of the table: `sum` on a data set's out-degrees and `search` on its in-degrees.
fn column(name: &str) -> Vec<(String, String)> {
    let graph = data::load(name).1;
    let (outs, ins) = (graph.out_degrees().values(), graph.in_degrees().values());
    let (out_sums, in_sums, len) = (prefix_sums(&outs), prefix_sums(&ins), outs.len() as u64);
    let (positions, targets) =
        (data::random_numbers(QUERIES, len), data::random_numbers(QUERIES, graph.counts()[2]));
    let mut cells = Vec::new();
    for order in [0, 2] {
        let entropy = graph.out_degrees().entropy(order);
        cells.push((format!("entropy H{order}"), format!("{entropy:.3}")));
        point(name, &format!("entropy H{order}"), entropy, 0.0);
    }
    let mut cell = |who: &str, size: f64, sum: Answer, search: Answer| {
        let (mut sums, mut found) = (Vec::new(), Vec::new());
        let [a, b] =
            race(QUERIES, [&mut || sum(&positions, &mut sums), &mut || search(&targets, &mut found)]);
        assert!(positions.iter().map(|&i| out_sums[i as usize]).eq(sums), "{who}");
        assert!(
            targets.iter().map(|&j| in_sums.partition_point(|&sum| sum <= j) as u64 - 1).eq(found),
            "{who}"
        );
        cells.push((who.to_owned(), format!("{size:.3} / {a:.0} / {b:.0}")));
        point(name, who, size, a);
    };
    for encoding in 1..8 {
        let (outs, ins) = (Sums::new(&outs, encoding), Sums::new(&ins, encoding));
        cell(ours::encoding_name(encoding), outs.bits_per_entry(), &|q, out| outs.sum(q, out), &|q, out| {
            ins.search(q, out)
        });
    }
    for (who, kind) in
        [("sdsl plain", Bits::Plain), ("sdsl RRR", Bits::Rrr), ("sdsl Elias-Fano", Bits::EliasFano)]
    {
        let (outs, ins) = (sdsl::Sums::for_sum(kind, &outs), sdsl::Sums::for_search(kind, &ins));
        cell(who, bits(outs.bytes(), len), &|q, out| outs.answer(q, out), &|q, out| ins.answer(q, out));
    }
    let (outs, ins) = (elias_fano(&out_sums).build_with_seq(), elias_fano(&in_sums).build_with_dict());
    cell(
        "sux Elias-Fano",
        bits(outs.mem_size(SizeFlags::default()) as u64, len),
        &|positions, out| *out = positions.iter().map(|&i| outs.get(i as usize)).collect(),
        &|targets, out| *out = targets.iter().map(|j| ins.pred(j).unwrap().0 as u64).collect(),
    );
    cells
}

pub fn compare() {
    let columns = SETS.map(|(name, _)| column(name));
    table(
        "Bits per entry / ns per sum / ns per search",
        &format!("structure | {}", SETS.map(|set| set.0).join(" | ")),
    );
    for (index, (who, _)) in columns[0].iter().enumerate() {
        row!("{who} | {}", columns.each_ref().map(|column| &column[index].1[..]).join(" | "));
    }
}

/// The mean times of sum and search at random, and the time of the slowest of 2,000 single
/// queries, each repeated.
fn times(sums: &Sums) -> String {
    let queries: [(Answer, _); 2] =
        [(&|q, out| sums.sum(q, out), sums.len()), (&|q, out| sums.search(q, out), sums.total())];
    let time = |answer: Answer, queries: &[u64]| {
        let mut out = vec![0; queries.len()];
        race(queries.len(), [&mut || answer(queries, &mut out)])[0]
    };
    let means = queries.map(|(answer, end)| time(answer, &data::random_numbers(QUERIES, end)));
    let slowest = queries.map(|(answer, end)| {
        data::random_numbers(2000, end).iter().map(|&q| time(answer, &[q; 50])).fold(0.0, f64::max)
    });
    format!("{:.0} | {:.0} | {:.0} | {:.0}", means[0], means[1], slowest[0], slowest[1])
}

pub fn hk() {
    table("HK on the Markov chain as it grows", "entries | H2 | bits per entry | above H2");
    for power in (16..=28).step_by(2) {
        let sums = Sums::new(&data::markov(1 << power), ours::HK);
        let (entropy, size) = (sums.entropy(2), sums.bits_per_entry());
        row!("2^{power} | {entropy:.3} | {size:.3} | {:.3}", size - entropy);
    }
    table(
        "HK on 2^24 values made to be bad for it, ns",
        "values | bits per entry | sum | search | slowest sum | slowest search",
    );
    let inputs: [(_, Value); 5] = [
        ("random from 1 to 4", |_, rng| rng.u32(1..5)),
        ("random from 1 to 4,096", |_, rng| rng.u32(1..=4096)),
        ("ones, and a single 31", |i, _| if i == 0 { 31 } else { 1 }),
        ("ones, and 2^32 - 1 at the end", |i, _| if i + 1 == 1 << 24 { u32::MAX } else { 1 }),
        ("zeros, and a one every 2^20", |i, _| u32::from(i % (1 << 20) == 0)),
    ];
    for (name, value) in inputs {
        let mut rng = fastrand::Rng::with_seed(1);
        let sums = Sums::new(&Vec::from_iter((0..1 << 24).map(|i| value(i, &mut rng))), ours::HK);
        row!("{name} | {:.2} | {}", sums.bits_per_entry(), times(&sums));
    }
}
