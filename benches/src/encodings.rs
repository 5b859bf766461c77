//! Every encoding of the degrees beside its peers, the targets of the paper's structures, and HK by
//! parts, as it grows and at its worst.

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

/// The most bits per entry that HK may take for a data set's out-degrees.
const MAX_HK_BITS: [(&str, f64); 4] = [("chrx", 0.12), ("nanopore", 0.3), ("dense", 1.85), ("words", 1.6)];
/// WAVELET may take no more than in release 1.0.
const MAX_WAVELET_BITS: [(&str, f64); 6] = [
    ("ecoli", 0.146),
    ("bacteria", 0.192),
    ("chrx", 0.211),
    ("nanopore", 0.372),
    ("dense", 1.751),
    ("words", 1.331),
];

/// A data set's cells of a table, each with the name of its row.
type Column = Vec<(String, String)>;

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

/// A data set's degrees, and the queries that every structure gets: `sum` on the out-degrees and
/// `search` on the in-degrees.
struct Degrees {
    name: &'static str,
    outs: Vec<u32>,
    ins: Vec<u32>,
    positions: Vec<u64>,
    targets: Vec<u64>,
    /// The right answers to the positions and to the targets.
    answers: [Vec<u64>; 2],
    /// The out-degrees and the in-degrees in each encoding, by its name.
    encoded: Vec<(&'static str, [Sums; 2])>,
}

impl Degrees {
    fn of(name: &'static str) -> Self {
        let graph = data::load(name).1;
        let (outs, ins) = (graph.out_degrees().values(), graph.in_degrees().values());
        let positions = data::random_numbers(QUERIES, outs.len() as u64);
        let targets = data::random_numbers(QUERIES, graph.counts()[2]);
        let (out_sums, in_sums) = (prefix_sums(&outs), prefix_sums(&ins));
        let answers = [
            positions.iter().map(|&i| out_sums[i as usize]).collect(),
            targets.iter().map(|&j| in_sums.partition_point(|&sum| sum <= j) as u64 - 1).collect(),
        ];
        let encode = |encoding| {
            (ours::encoding_name(encoding), [&outs, &ins].map(|values| Sums::new(values, encoding)))
        };
        let encoded = (1..8).map(encode).collect();
        Self { name, outs, ins, positions, targets, answers, encoded }
    }

    fn encoded(&self, encoding: &str) -> &[Sums; 2] {
        &self.encoded.iter().find(|(name, _)| *name == encoding).unwrap().1
    }

    fn sdsl(&self, kind: Bits) -> [sdsl::Sums; 2] {
        [sdsl::Sums::for_sum(kind, &self.outs), sdsl::Sums::for_search(kind, &self.ins)]
    }

    /// Every structure's size and times.
    fn measures(&self) -> Column {
        let Self { name, positions, targets, .. } = self;
        let (len, mut cells) = (self.outs.len() as u64, Vec::new());
        for order in [0, 2] {
            let entropy = self.encoded("HK")[0].entropy(order);
            cells.push((format!("entropy H{order}"), format!("{entropy:.3}")));
            point(name, &format!("entropy H{order}"), entropy, 0.0);
        }
        let mut cell = |who: &str, size: f64, sum: Answer, search: Answer| {
            let (mut sums, mut found) = (Vec::new(), Vec::new());
            let [a, b] =
                race(QUERIES, [&mut || sum(positions, &mut sums), &mut || search(targets, &mut found)]);
            assert!([sums, found] == self.answers, "{who}");
            cells.push((who.to_owned(), format!("{size:.3} / {a:.0} / {b:.0}")));
            point(name, who, size, a);
        };
        for (who, [outs, ins]) in &self.encoded {
            cell(who, outs.bits_per_entry(), &|q, out| outs.sum(q, out), &|q, out| ins.search(q, out));
        }
        for (who, kind) in
            [("sdsl plain", Bits::Plain), ("sdsl RRR", Bits::Rrr), ("sdsl Elias-Fano", Bits::EliasFano)]
        {
            let [outs, ins] = self.sdsl(kind);
            cell(who, bits(outs.bytes(), len), &|q, out| outs.answer(q, out), &|q, out| ins.answer(q, out));
        }
        let outs = elias_fano(&prefix_sums(&self.outs)).build_with_seq();
        let ins = elias_fano(&prefix_sums(&self.ins)).build_with_dict();
        cell(
            "sux Elias-Fano",
            bits(outs.mem_size(SizeFlags::default()) as u64, len),
            &|positions, out| *out = positions.iter().map(|&i| outs.get(i as usize)).collect(),
            &|targets, out| *out = targets.iter().map(|j| ins.pred(j).unwrap().0 as u64).collect(),
        );
        cells
    }

    /// The times of an encoding's sum and search, and of sdsl's select and rank, taken in turn.
    fn race_rrr(&self, encoding: &str, [select, rank]: &[sdsl::Sums; 2]) -> [f64; 4] {
        let ([outs, ins], mut answers) = (self.encoded(encoding), [const { Vec::new() }; 4]);
        let [sums, found, selected, ranked] = &mut answers;
        let times = race(
            QUERIES,
            [
                &mut || outs.sum(&self.positions, sums),
                &mut || ins.search(&self.targets, found),
                &mut || select.answer(&self.positions, selected),
                &mut || rank.answer(&self.targets, ranked),
            ],
        );
        assert!(answers.chunks(2).all(|pair| pair == self.answers), "{encoding}");
        times
    }

    fn targets(&self) -> Column {
        let verdict = |holds| if holds { "" } else { " **no**" };
        let size = |encoding, limits: &[(&str, f64)]| {
            let ours = self.encoded(encoding)[0].bits_per_entry();
            let limit = limits.iter().find(|(name, _)| *name == self.name);
            let limit = limit.map(|&(_, most)| format!(" ({most}){}", verdict(ours <= most)));
            (
                format!("{encoding}, bits per entry (at most)"),
                format!("{ours:.3}{}", limit.unwrap_or_default()),
            )
        };
        let mut cells = vec![size("HK", &MAX_HK_BITS), size("WAVELET", &MAX_WAVELET_BITS)];
        let rrr = self.sdsl(Bits::Rrr);
        for (encoding, most) in [("HK", 1.0), ("BITVECTOR", 1.0), ("WAVELET", 4.0), ("WAVELET_HASH", 4.0)] {
            let [sum, search, select, rank] = self.race_rrr(encoding, &rrr);
            // Only BITVECTOR's search is the same query as sdsl's rank.
            let (peer, time) = if encoding == "BITVECTOR" { ("rank", rank) } else { ("select", select) };
            for (query, peer, ratio) in [("sum", "select", sum / select), ("search", peer, search / time)] {
                cells.push((
                    format!("{encoding} {query} over RRR {peer}, at most {most}"),
                    format!("{ratio:.2}{}", verdict(ratio <= most)),
                ));
            }
        }
        cells
    }

    fn hk_parts(&self) -> Column {
        let share = |(name, bytes)| (name, format!("{:.4}", bits(bytes, self.outs.len() as u64)));
        self.encoded("HK")[0].parts().into_iter().map(share).collect()
    }
}

pub fn compare() {
    let columns = SETS.map(|(name, _)| {
        let degrees = Degrees::of(name);
        [degrees.measures(), degrees.targets(), degrees.hk_parts()]
    });
    let tables = [
        ("Bits per entry / ns per sum / ns per search", "structure"),
        ("The targets of the paper's structures; times are over those of sdsl's rrr_vector<63>", "target"),
        ("HK's bits per entry of the out-degrees", "part"),
    ];
    for (number, (title, rows)) in tables.into_iter().enumerate() {
        table(title, &format!("{rows} | {}", SETS.map(|set| set.0).join(" | ")));
        for (index, (who, _)) in columns[0][number].iter().enumerate() {
            row!("{who} | {}", columns.each_ref().map(|column| &column[number][index].1[..]).join(" | "));
        }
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
