//! Degenerate inputs at sizes on both sides of each threshold, through build, save, load and query.
//!
//! The widths, blocks and directories of the stored structures change at powers of two, and at whole groups of
//! lines. Genomes with repeats and small random inputs leave most of those corners unvisited.

use crate::{
    exercise,
    inputs::{ENCODINGS, batch, build, reverse_complement, text},
    kmer_model::{STRANDS, Strands, builder, with_errors},
};
use fastrand::Rng;
use wheeler::{ABSENT, Builder, Encoding, Graph, Occurrence, Stored};

const K: usize = 31;
const PROBES: usize = 100;
/// Above this many letters, the named encodings take turns, and so do builds with and without counts.
const ALL_CASES_UP_TO: usize = 1 << 21;

#[derive(Clone, Copy, Debug)]
enum Shape {
    NoRepeat,
    OneRepeat,
    OneCycle,
    TwoLetters,
    LoneKmers,
}

const SHAPES: [Shape; 5] =
    [Shape::NoRepeat, Shape::OneRepeat, Shape::OneCycle, Shape::TwoLetters, Shape::LoneKmers];

/// About `len` letters, which must be at least 4k.
fn sequences(rng: &mut Rng, shape: Shape, len: usize) -> Vec<Vec<u8>> {
    let mut letters = text(rng, if matches!(shape, Shape::TwoLetters) { b"AT" } else { b"ACGT" }, len);
    match shape {
        Shape::NoRepeat | Shape::TwoLetters => {}
        Shape::OneRepeat => letters.copy_within(5..K + 10, len / 2),
        Shape::OneCycle => letters.copy_within(..K - 1, len - (K - 1)),
        Shape::LoneKmers => return letters.chunks_exact(K).map(<[u8]>::to_vec).collect(),
    }
    vec![letters]
}

/// Each k-mer as a number. With `either_strand`, the lesser of it and its reverse complement.
fn numbers(sequence: &[u8], either_strand: bool) -> impl Iterator<Item = u64> {
    let (mut forward, mut reversed) = (0, 0);
    let roll = move |letter: &u8| {
        let digit = b"ACGT".iter().position(|known| known == letter).unwrap() as u64;
        forward = (forward << 2 | digit) % (1 << (2 * K));
        reversed = reversed >> 2 | (3 - digit) << (2 * K - 2);
        if either_strand { forward.min(reversed) } else { forward }
    };
    sequence.iter().map(roll).skip(K - 1)
}

/// One input, and whose turn it is.
struct Case {
    name: String,
    input: Vec<Vec<u8>>,
    /// Places of k-mers in the input.
    places: Vec<Occurrence>,
    turn: usize,
    takes_turns: bool,
}

impl Case {
    fn kmer(&self, place: &Occurrence) -> &[u8] {
        &self.input[place.sequence as usize][place.offset as usize..][..K]
    }

    /// Builds in one encoding and recodes to the others. Each graph is saved and loaded before it is checked.
    fn in_each_encoding(
        &mut self,
        kind: &str,
        new: impl Fn(&Self, Encoding) -> Graph,
        check: impl Fn(&Self, &Graph),
    ) {
        self.turn += 1;
        let mut named = ENCODINGS[1..].to_vec();
        named.rotate_left(self.turn % (ENCODINGS.len() - 1));
        named.truncate(if self.takes_turns { 1 } else { named.len() });
        let built = new(self, Encoding::Auto);
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("index.wg");
        for encoding in [Encoding::Auto, Encoding::Fast].into_iter().chain(named) {
            println!("{}, {kind}, {encoding:?}", self.name);
            let recoded = (encoding != Encoding::Auto).then(|| built.recode(encoding).unwrap());
            recoded.as_ref().unwrap_or(&built).save(&path).unwrap();
            let loaded = Graph::load(&path, crate::mapped_if(self.turn.is_multiple_of(2))).unwrap();
            check(self, &loaded);
            exercise::graph(&loaded);
        }
    }

    fn de_bruijn(&mut self, rng: &mut Rng, strands: Strands) {
        let either_strand = strands != Strands::One;
        let mut all = Vec::from_iter(self.input.iter().flat_map(|sequence| numbers(sequence, either_strand)));
        all.sort_unstable();
        let distinct = all.chunk_by(u64::eq).count() as u64;
        let variants = |place| {
            let kmer = self.kmer(place);
            let changed = with_errors(rng, kmer, 20).to_ascii_uppercase();
            [kmer.to_vec(), reverse_complement(kmer), changed]
        };
        let kmers =
            Vec::from_iter(self.places.iter().flat_map(variants).filter(|kmer| !kmer.contains(&b'N')));
        let count = |kmer: &Vec<u8>| {
            let number = numbers(kmer, either_strand).next().unwrap();
            (all.partition_point(|&other| other <= number) - all.partition_point(|&other| other < number))
                as u32
        };
        let counts = Vec::from_iter(kmers.iter().map(count));
        drop(all);

        let settings = if self.takes_turns { vec![self.turn.is_multiple_of(2)] } else { vec![false, true] };
        for keeps_counts in settings {
            let new = |case: &Self, encoding| build(builder(K, strands, keeps_counts), &case.input, encoding);
            self.in_each_encoding(&format!("{strands:?}, counts {keeps_counts}"), new, |_, graph| {
                assert_eq!(graph.kmer_count(), distinct << u32::from(strands == Strands::Both));
                let ids = look_up(graph, &kmers);
                assert!(ids.iter().map(|&id| id != ABSENT).eq(counts.iter().map(|&count| count > 0)));
                if keeps_counts {
                    let mut found = vec![0; ids.len()];
                    graph.kmer_counts(&ids, &mut found).unwrap();
                    assert_eq!(found, counts);
                }
            });
        }
    }

    fn walks(&mut self, kind: &str, new: fn() -> Builder) {
        self.in_each_encoding(
            kind,
            |case, encoding| build(new(), &case.input, encoding),
            |case, graph| {
                assert_eq!(
                    graph.edge_count(),
                    case.input.iter().map(|sequence| sequence.len() as u64).sum::<u64>()
                );
                for place in &case.places {
                    let range = graph.find(case.kmer(place));
                    let mut found = vec![Occurrence::default(); range.len() as usize];
                    graph.locate(range, K, &mut found).unwrap();
                    assert!(found.contains(place));
                }
            },
        );
    }

    fn trie(&mut self) {
        self.in_each_encoding(
            "trie",
            |case, encoding| build(Builder::trie(), &case.input, encoding),
            |case, graph| {
                assert_eq!(graph.word_count(), case.input.len() as u64);
                assert!(case.places.iter().all(|place| !graph.find(case.kmer(place)).is_empty()));
                let word = &case.input[case.places[0].sequence as usize];
                let word = &word[..word.len().min(1000)];
                assert!(
                    graph.find_prefix(word).unwrap().is_some()
                        && graph.find_word(&word[..K - 1]).unwrap().is_none()
                );
            },
        );
    }

    /// The arrays of the de Bruijn graph, as a general one.
    fn general(&mut self) {
        let model = build(builder(K, Strands::One, false), &self.input, Encoding::Sparse);
        let [outs, ins] = [model.out_degrees(), model.in_degrees()].map(|sums| {
            let mut degrees = vec![0; sums.len() as usize];
            sums.read(0, &mut degrees).map(|()| degrees).unwrap()
        });
        let mut labels = vec![0; model.edge_count() as usize];
        model.read_labels(0, &mut labels).unwrap();
        let new = |_: &Self, encoding| Graph::from_arrays(&outs, &ins, &labels, encoding).unwrap();
        self.in_each_encoding("general", new, |case, graph| {
            assert!(
                case.places
                    .iter()
                    .map(|place| case.kmer(place))
                    .all(|kmer| graph.find(kmer) == model.find(kmer))
            );
            for (sums, degrees) in [(graph.out_degrees(), &outs), (graph.in_degrees(), &ins)] {
                let (mut i, mut sum) = (0, 0);
                for piece in degrees.chunks(degrees.len() / PROBES + 1) {
                    assert!(sums.sum(i).unwrap() == sum && (piece[0] == 0 || sums.search(sum) == i));
                    i += piece.len() as u64;
                    sum += piece.iter().map(|&degree| u64::from(degree)).sum::<u64>();
                }
            }
        });
    }
}

/// The ids of some k-mers. A batch must give what single calls do, and each id must spell its k-mer.
fn look_up(graph: &Graph, kmers: &[Vec<u8>]) -> Vec<u64> {
    let (letters, offsets) = batch(kmers);
    let mut ids = vec![0; kmers.len()];
    graph.lookup_kmers_batch(&letters, &offsets, &mut ids).unwrap();
    for (kmer, &id) in kmers.iter().zip(&ids) {
        let mut single = [0];
        graph.lookup_kmers(kmer, &mut single).unwrap();
        assert_eq!(single, [id]);
        if id != ABSENT {
            let mut spelt = vec![0; K];
            graph.read_kmers(id, &mut spelt).unwrap();
            assert!(spelt == *kmer || (graph.is_canonical() && spelt == reverse_complement(kmer)));
        }
    }
    ids
}

fn case(rng: &mut Rng, shape: Shape, len: usize, turn: usize) -> Case {
    let input = sequences(rng, shape, len);
    let place = |_| {
        let sequence = rng.usize(..input.len());
        Occurrence { sequence: sequence as u64, offset: rng.u64(..=(input[sequence].len() - K) as u64) }
    };
    let places = (0..PROBES).map(place).collect();
    Case {
        name: format!("{shape:?} of {len} letters"),
        input,
        places,
        turn,
        takes_turns: len > ALL_CASES_UP_TO,
    }
}

fn sweep(thresholds: impl IntoIterator<Item = usize>) {
    let mut rng = Rng::with_seed(1);
    // Letters, k-mers, vertices and edges differ by less than 2k, so all of them are on one side.
    let lens = thresholds.into_iter().flat_map(|threshold| [threshold - 2 * K, threshold + 2 * K]);
    for (turn, (len, shape)) in lens.flat_map(|len| SHAPES.map(|shape| (len, shape))).enumerate() {
        let mut case = case(&mut rng, shape, len, turn);
        STRANDS.into_iter().for_each(|strands| case.de_bruijn(&mut rng, strands));
        case.walks("paths", Builder::paths);
        case.walks("cycles", Builder::cycles);
        case.trie();
        case.general();
    }
}

#[test]
fn small_sizes() {
    sweep([1 << 8, 1 << 13]);
}

/// The least size at which a directory of no twins could have more buckets than its section has bits.
#[test]
fn a_large_canonical_graph_without_twins() {
    let mut rng = Rng::with_seed(2);
    case(&mut rng, Shape::NoRepeat, (1 << 23) + 2 * K, 0).de_bruijn(&mut rng, Strands::Canonical);
}

#[test]
#[ignore = "large"]
fn all_sizes() {
    let groups_of_lines = [14_336, 57_344];
    sweep(groups_of_lines.into_iter().chain((8..=26).map(|power| 1 << power)));
}
