//! Texts against brute force, on awkward sequences: empty ones, runs of N, palindromes and periodic circles.

use crate::{inputs::bytes_of, kmer_model::some_encoding, samples};
use fastrand::Rng;
use wheeler::{
    Builder, Encoding, Error, Graph, Hit, HitOptions, Input, Letters, Region, Source, Stored, Strands,
    WarningKind,
};

/// The sequences of a text as it reads them, and how it was built.
#[derive(Debug)]
struct Model {
    sequences: Vec<Vec<u8>>,
    alphabet: &'static [u8],
    is_dna: bool,
    is_circular: bool,
    has_both_strands: bool,
}

const CODES: [(u8, &str); 9] = [
    (b'A', "A"),
    (b'C', "C"),
    (b'G', "G"),
    (b'T', "T"),
    (b'R', "AG"),
    (b'Y', "CT"),
    (b'B', "CGT"),
    (b'V', "ACG"),
    (b'N', "ACGT"),
];

fn reverse_complement(letters: &[u8]) -> Vec<u8> {
    let complement = |letter| {
        b"ACGTRYBV".iter().position(|&other| other == letter).map_or(letter, |index| b"TGCAYRVB"[index])
    };
    letters.iter().rev().map(|&letter| complement(letter)).collect()
}

fn random(rng: &mut Rng, alphabet: &[u8], len: usize) -> Vec<u8> {
    (0..len).map(|_| alphabet[rng.usize(..alphabet.len())]).collect()
}

fn batch(strings: &[Vec<u8>]) -> (Vec<u8>, Vec<u64>) {
    let ends = strings.iter().scan(0, |end, string| {
        *end += string.len() as u64;
        Some(*end)
    });
    (strings.concat(), [0].into_iter().chain(ends).collect())
}

impl Model {
    fn random(rng: &mut Rng, max_len: usize) -> Self {
        let alphabets: [&[u8]; 6] =
            [b"ACGT", b"ACGT", b"ACGT", b"AT", b"ACDEFGHIKLM", b"AAAAAACCCCCCCGGGGGGGTTTTTTTTN"];
        let choice = rng.usize(..alphabets.len());
        let (alphabet, is_dna) = (alphabets[choice], choice < 4);
        let sequence = |rng: &mut Rng| {
            let len = rng.usize(1..max_len);
            let mut letters = random(rng, alphabet, len);
            match rng.u32(..8) {
                0 => letters.clear(),
                1 => letters = vec![b'N'; len % 70],
                2 => letters.extend(reverse_complement(&letters)),
                3 => letters = letters[..len.min(3)].repeat(1 + len % 9),
                4 | 5 => {
                    for _ in 0..3 {
                        let gap = b"NNR"[rng.usize(..3)];
                        let start = [0, len - 1, rng.usize(..len), rng.usize(..len)][rng.usize(..4)];
                        letters[start..].iter_mut().take(rng.usize(1..5)).for_each(|letter| *letter = gap);
                    }
                }
                _ => {}
            }
            letters
        };
        let sequences = (0..rng.usize(..5)).map(|_| sequence(rng)).collect();
        Self {
            sequences,
            alphabet,
            is_dna,
            is_circular: rng.bool(),
            has_both_strands: is_dna && rng.u32(..3) > 0,
        }
    }

    fn build(&self, rng: &mut Rng, is_plain: bool) -> Graph {
        let strands = if self.has_both_strands { Strands::Both } else { Strands::One };
        let mut builder = match (is_plain, self.is_circular) {
            (true, false) => Builder::paths(),
            (true, true) => Builder::cycles(),
            (false, false) => Builder::text(strands).unwrap(),
            (false, true) => Builder::circular_text(strands).unwrap(),
        };
        builder.set_letters(if self.is_dna { Letters::Dna } else { Letters::FoldCase }).unwrap();
        builder.set_sample_rate([1, 3, 32, 32, 300][rng.usize(..5)]).unwrap();
        self.sequences.iter().for_each(|sequence| builder.add(&sequence.to_ascii_lowercase()).unwrap());
        let encoding = [Encoding::Auto, Encoding::Fast, some_encoding(rng)][rng.usize(..3)];
        builder.finish(encoding).unwrap()
    }

    /// Some letters of a sequence, perhaps from the other strand and with some changed to `others`.
    fn query(&self, rng: &mut Rng, max_len: usize, others: &[u8]) -> Vec<u8> {
        let len = rng.usize(..max_len);
        let Some(sequence) = rng.choice(&self.sequences).filter(|sequence| !sequence.is_empty()) else {
            return random(rng, self.alphabet, len);
        };
        let mut letters =
            Vec::from_iter(sequence.iter().copied().cycle().skip(rng.usize(..sequence.len())).take(len));
        for letter in &mut letters {
            match rng.u32(..40) {
                0..3 => *letter = random(rng, self.alphabet, 1)[0],
                3 => *letter = random(rng, others, 1)[0],
                _ => {}
            }
        }
        if rng.bool() { reverse_complement(&letters) } else { letters }
    }

    fn hits(&self, query: usize, pattern: &[u8], max_mismatches: u32) -> Vec<Hit> {
        let fits = |own: u8, letter: u8| match self.is_dna {
            true => CODES.iter().any(|(code, bases)| *code == own && bases.as_bytes().contains(&letter)),
            false => own == letter,
        };
        let mut hits = Vec::new();
        let strands = [pattern.to_vec(), reverse_complement(pattern)];
        for (strand, pattern) in (0..).zip(&strands[..=usize::from(self.has_both_strands)]) {
            for (number, sequence) in (0..).zip(&self.sequences).filter(|_| !pattern.is_empty()) {
                let starts = if self.is_circular {
                    sequence.len()
                } else {
                    (sequence.len() + 1).saturating_sub(pattern.len())
                };
                for start in 0..starts {
                    let mut letters = pattern
                        .iter()
                        .enumerate()
                        .map(|(index, &own)| (own, sequence[(start + index) % sequence.len()]));
                    let mismatches = letters.try_fold(0, |count, (own, letter)| {
                        let is_gap = self.is_dna && !b"ACGT".contains(&letter);
                        Some(count + u32::from(!fits(own, letter)))
                            .filter(|&count| !is_gap && count <= max_mismatches)
                    });
                    let (start, end) = (start as u64, (start + pattern.len()) as u64);
                    hits.extend(mismatches.map(|mismatches| Hit {
                        query: query as u64,
                        sequence: number,
                        start,
                        end,
                        strand,
                        mismatches,
                    }));
                }
            }
        }
        hits.sort_unstable();
        hits
    }

    /// The start, end and hits of each super-maximal match.
    fn mems(&self, query: &[u8], min_len: usize) -> Vec<(u64, u64, Vec<Hit>)> {
        let hits =
            |letters: &[u8]| match self.is_dna && letters.iter().any(|letter| !b"ACGT".contains(letter)) {
                true => Vec::new(),
                false => self.hits(0, letters, 0),
            };
        let mut mems = Vec::new();
        let mut end = 0;
        for start in 0..query.len() {
            let earlier_end = end;
            end = end.max(start);
            while end < query.len() && !hits(&query[start..=end]).is_empty() {
                end += 1;
            }
            if end > earlier_end && end - start >= min_len {
                mems.push((start as u64, end as u64, hits(&query[start..end])));
            }
        }
        mems
    }
}

#[test]
fn regions_give_their_letters_back() {
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let mut model = Model::random(rng, [12, 90, 1500][seed as usize % 3]);
        let is_plain = seed % 4 == 0;
        let text = model.build(rng, is_plain);
        if is_plain && model.is_dna {
            model
                .sequences
                .iter_mut()
                .flatten()
                .filter(|letter| !b"ACGT".contains(letter))
                .for_each(|letter| *letter = b'N');
        }
        assert_eq!(text.sequence_count(), model.sequences.len() as u64);
        let mut regions = Vec::new();
        let mut expected = Vec::<u8>::new();
        for (sequence, letters) in (0..).zip(&model.sequences) {
            let len = letters.len();
            assert_eq!(text.sequence_len(sequence).unwrap(), len as u64);
            assert_eq!(text.extract(text.region(sequence.to_string()).unwrap()).unwrap(), *letters, "{seed}");
            for _ in 0..20 {
                let start = rng.usize(..=len);
                let end =
                    start + rng.usize(..=if model.is_circular && start < len { len } else { len - start });
                regions.push(Region { sequence, start: start as u64, end: end as u64 });
                expected.extend(&letters.repeat(2)[start..end]);
            }
        }
        let mut letters = vec![0; expected.len()];
        text.extract_batch(&regions, &mut letters).unwrap();
        assert!(letters == expected, "{seed}");
    }
}

#[test]
fn hits_are_those_of_brute_force() {
    let mut total = 0;
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let model = Model::random(rng, [12, 200][seed as usize % 2]);
        let text = model.build(rng, !model.has_both_strands && seed % 3 == 0);
        let patterns = Vec::from_iter((0..rng.usize(..40)).map(|_| model.query(rng, 16, b"RYBVN-")));
        let (letters, offsets) = batch(&patterns);
        let mismatches = rng.u32(..4);
        let options = HitOptions::default().mismatches(mismatches);
        let mut stream = text.hits(&letters.to_ascii_lowercase(), &offsets, options).unwrap();
        let mut hits = vec![Hit::default(); rng.usize(..9)];
        let count = stream.next_batch(&mut hits).unwrap();
        hits.truncate(count);
        hits.extend(stream.into_vec().unwrap());
        assert!(hits.is_sorted_by_key(|hit| (hit.query, hit.mismatches)), "{seed}");

        let capped = text.hits(&letters, &offsets, options.max_hits(2)).unwrap().into_vec().unwrap();
        let first_two = hits.chunk_by(|one, next| one.query == next.query).flat_map(|own| own.iter().take(2));
        assert!(capped.iter().eq(first_two), "{seed}");
        hits.sort_unstable();
        let expected =
            patterns.iter().enumerate().flat_map(|(query, pattern)| model.hits(query, pattern, mismatches));
        assert_eq!(hits, Vec::from_iter(expected), "{seed}");
        total += hits.len();
    }
    assert!(total > 10_000);
}

#[test]
fn maximal_matches_are_those_of_brute_force() {
    let mut total = 0;
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        // The longest texts have prefix tables.
        let model = Model::random(rng, if seed % 25 == 0 { 6000 } else { [12, 150][seed as usize % 2] });
        let text = model.build(rng, false);
        let queries = Vec::from_iter((0..[3, 30][seed as usize % 3 / 2]).map(|_| model.query(rng, 70, b"N")));
        let min_len = rng.usize(1..14);
        let expected = Vec::from_iter(queries.iter().map(|query| model.mems(query, min_len)));
        // More than a batch has lanes.
        let copies = rng.usize(1..12);
        let (letters, offsets) =
            batch(&Vec::from_iter(queries.iter().cloned().cycle().take(copies * queries.len())));
        let mems = text.mems(&letters, &offsets, min_len as u64).unwrap();
        let each = || {
            (0..)
                .zip(expected.iter().cycle().take(offsets.len() - 1))
                .flat_map(|(query, own)| own.iter().map(move |mem| (query, mem)))
        };
        assert_eq!(
            Vec::from_iter(mems.iter().map(|mem| (mem.query, mem.start, mem.end, mem.occurrences))),
            Vec::from_iter(each().map(|(query, (start, end, hits))| (
                query,
                *start,
                *end,
                hits.len() as u64
            ))),
            "{seed}"
        );
        let mut hits = text.hits_of_mems(&mems, 0).unwrap().into_vec().unwrap();
        hits.sort_unstable();
        let places = (0..)
            .zip(each())
            .flat_map(|(query, (_, mem))| mem.2.iter().map(move |&hit| Hit { query, ..hit }));
        assert!(hits.into_iter().eq(places), "{seed}");
        total += mems.len();
    }
    assert!(total > 5000);
}

#[test]
fn a_pattern_that_matches_countless_strings_streams() {
    let mut builder = Builder::text(Strands::One).unwrap();
    builder.add(&random(&mut Rng::with_seed(1), b"ACGT", 330_000)).unwrap();
    let text = builder.finish(Encoding::Auto).unwrap();
    let hits = |options| text.hits(b"NNNNNNNNNNNNNNNNG", &[0, 16, 17], options).unwrap().into_vec().unwrap();
    let mut starts = Vec::from_iter(
        hits(HitOptions::default()).iter().take_while(|hit| hit.query == 0).map(|hit| hit.start),
    );
    starts.sort_unstable();
    assert!(starts.into_iter().eq(0..330_000 - 15));
    assert!(hits(HitOptions::default().max_hits(2)).iter().map(|hit| hit.query).eq([0, 0, 1, 1]));
}

fn from_fasta(mut builder: Builder, fasta: &'static str) -> (Graph, Vec<wheeler::Warning>) {
    builder.add_from(Source::Sequences(Input::new("file", fasta.as_bytes()))).unwrap();
    (builder.finish(Encoding::Auto).unwrap(), builder.take_warnings())
}

#[test]
fn regions_are_written_as_for_samtools() {
    let fasta = ">a first\nGATTACA\n>a:1-2\nCC\n>empty\n>a second\nTT\n>\nACG\n";
    let (text, warnings) = from_fasta(Builder::text(Strands::Both).unwrap(), fasta);
    assert!(
        warnings
            .iter()
            .map(|warning| (warning.kind, warning.line))
            .eq([(WarningKind::RepeatedSequenceName, Some(6))])
    );
    let text = Graph::deserialize(&bytes_of(&text.recode(Encoding::Fast).unwrap()), true).unwrap();
    let letters = |region: &str| text.region(region).and_then(|region| text.extract(region));
    let good = [
        ("a", "GATTACA"),
        ("a:5", "ACA"),
        ("a:5-", "ACA"),
        ("a:-2", "GA"),
        ("a:7-7", "A"),
        ("a:1-2", "CC"),
        ("{a}:1-2", "GA"),
        ("a:1-2:2", "C"),
        ("empty", ""),
        ("4", "ACG"),
        ("a:0,2-0,3", "AT"),
    ];
    for (region, expected) in good {
        assert_eq!(letters(region).unwrap(), expected.as_bytes(), "{region}");
    }
    let bad = [
        ("b:1-2", "there is no sequence called 'b'"),
        ("a\t1\t2", "no BED"),
        ("a:x", "'a:x' is no region"),
        ("a:0-2", "count letters from 1"),
        ("a:3-8", "'a:3-8' runs past the end of its sequence, which has 7 letters"),
        ("a:8", "starts past the end"),
        ("a:4-3", "ends before it starts"),
        ("empty:1", "starts past the end"),
    ];
    for (region, words) in bad {
        let message = letters(region).unwrap_err().to_string();
        assert!(message.contains(words), "{region}: {message}");
    }
    assert!(matches!(text.extract(Region { sequence: 5, start: 0, end: 0 }), Err(Error::OutOfRange(_))));
    assert!(matches!(
        text.extract(Region { sequence: 0, start: 0, end: u64::MAX }),
        Err(Error::OutOfRange(_))
    ));
}

#[test]
fn proteins_are_told_from_nucleotides() {
    let both = || Builder::text(Strands::Both).unwrap();
    let (protein, _) = from_fasta(both(), ">p\nMKVLAagieQPFST\n");
    assert_eq!((protein.letters(), protein.strands()), (Letters::FoldCase, Some(Strands::One)));
    assert_eq!(protein.find(b"AAGI").len(), 1);
    let (masked, _) = from_fasta(both(), ">n\nNNNNXXXXRYKM--GATTACA\n");
    assert_eq!((masked.letters(), masked.strands()), (Letters::Dna, Some(Strands::Both)));
    assert_eq!(masked.extract(masked.region("n").unwrap()).unwrap(), b"NNNNXXXXRYKM--GATTACA");
    let mut rna = both();
    rna.set_letters(Letters::Rna).unwrap();
    let (rna, _) = from_fasta(rna, ">r\ngauUNa\n");
    assert_eq!(
        (rna.extract(rna.region("r").unwrap()).unwrap(), rna.find(b"AAUC").len()),
        (b"GAUUNA".to_vec(), 1)
    );
    assert!(both().set_letters(Letters::Bytes).is_err() && both().set_sample_rate(0).is_err());
    assert!(Builder::text(Strands::Canonical).is_err() && Builder::paths().add_named("a", b"A").is_err());
}

#[test]
fn a_protein_has_no_skipped_letters() {
    let mut builder = Builder::text(Strands::Both).unwrap();
    builder.add(b"MKVLUEIEQPFST").unwrap();
    builder.finish(Encoding::Auto).unwrap();
    assert!(builder.skipped_letters() == 0 && builder.take_warnings().is_empty());
}

#[test]
fn gfa_paths_keep_their_names() {
    let gfa = "S\ta\t*\nS\tb\tGATTACA\nS\tc\tCCCGGT\nP\tp1\ta+\t*\nP\tp2\tb+\t*\n\
               W\ts\t1\tchr\t0\t6\t>c\nW\ts\t1\tchr\t9\t16\t>b\n";
    let mut builder = Builder::text(Strands::One).unwrap();
    builder.set_gfa_paths(true).unwrap();
    let (text, warnings) = from_fasta(builder, gfa);
    let letters = ["p1", "p2", "s#1#chr"].map(|name| text.extract(text.region(name).unwrap()).unwrap());
    assert_eq!(letters, [&b""[..], b"GATTACA", b"CCCGGT"]);
    assert!(warnings.iter().any(|warning| warning.kind == WarningKind::RepeatedSequenceName));
}

/// While the long pattern is open, the short ones match more strings than a stream holds.
#[test]
fn a_long_pattern_before_many_short_ones_changes_no_hit() {
    let mut rng = Rng::with_seed(7);
    let genome = random(&mut rng, b"ACGT", 60_000);
    let mut builder = Builder::text(Strands::Both).unwrap();
    builder.add(&genome).unwrap();
    let text = builder.finish(Encoding::Auto).unwrap();
    let short = genome.chunks(8).take(300).map(<[u8]>::to_vec);
    let patterns = Vec::from_iter([genome[..3000].to_vec()].into_iter().chain(short));
    let (letters, offsets) = crate::inputs::batch(&patterns);
    let options = HitOptions::default().mismatches(3).max_hits(1);
    let hits = text.hits(&letters, &offsets, options).unwrap().into_vec().unwrap();
    assert!(hits.iter().map(|hit| (hit.query, hit.mismatches)).eq((0..=300).map(|query| (query, 0))));
}

#[test]
fn the_first_releases_paths_and_cycles_are_texts() {
    let open = |name| Graph::deserialize(&samples::first_release(name).unwrap(), true).unwrap();
    let (paths, cycles) = (open("graph-paths"), open("graph-cycles"));
    assert_eq!((paths.sequence_count(), paths.sequence_name(5).unwrap()), (6, &b"5"[..]));
    assert_eq!(paths.extract(paths.region("1:6-10").unwrap()).unwrap(), b"CANGA");
    assert_eq!(cycles.extract(cycles.region("2:3-4").unwrap()).unwrap(), b"at");
    let hits = paths.hits(b"GAYT", &[0, 4], HitOptions::default()).unwrap().into_vec().unwrap();
    assert_eq!(hits.len(), 3);
}
