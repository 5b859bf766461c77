//! One conformance suite for every encoding, against prefix sums.

use crate::{
    inputs::{ENCODINGS, bytes_of},
    samples,
};
use fastrand::Rng;
use std::collections::{BTreeSet, HashMap};
use wheeler::{Encoding, Error, Stored, Sums};

/// The limits that each encoding states.
fn is_beyond_limit(values: &[u32], encoding: Encoding) -> bool {
    let values = &values[values.iter().take_while(|&&value| value == 0).count()..];
    let (distinct, total) =
        (BTreeSet::from_iter(values).len(), values.iter().map(|&v| u64::from(v)).sum::<u64>());
    match encoding {
        Encoding::Bitvector => total > (256 * values.len() as u64).max(1 << 27),
        Encoding::H0 => distinct > 1024,
        Encoding::Wavelet | Encoding::WaveletHash => distinct > 256,
        _ => false,
    }
}

/// Checks every position of a short sequence, and `probes` of a long one.
fn conforms(values: &[u32], probes: usize) {
    conforms_in(&ENCODINGS, values, probes);
    conforms_in(&[Encoding::Fast], values, probes);
}

fn conforms_in(encodings: &[Encoding], values: &[u32], probes: usize) {
    let mut prefix = vec![0];
    values.iter().for_each(|&value| prefix.push(prefix[prefix.len() - 1] + u64::from(value)));
    let (len, mut rng) = (values.len(), Rng::with_seed(1));
    let positions: Vec<_> = match len < probes {
        true => (0..=len).collect(),
        false => (0..probes).map(|_| rng.usize(..=len)).chain([0, 1, len - 1, len]).collect(),
    };
    let around =
        |&i: &usize| [prefix[i].saturating_sub(1), prefix[i], prefix[i].midpoint(prefix[len.min(i + 1)])];
    let targets: Vec<_> = positions.iter().flat_map(around).chain([prefix[len] + 1, u64::MAX]).collect();
    let expected_sums: Vec<_> = positions.iter().map(|&i| prefix[i]).collect();
    let expected_searches: Vec<_> =
        targets.iter().map(|&j| prefix.partition_point(|&sum| sum <= j) as u64 - 1).collect();

    for &encoding in encodings {
        let case = format!("{encoding:?} of {len} values from {:?}", &values[..len.min(12)]);
        let built = Sums::new(values, encoding);
        if is_beyond_limit(values, encoding) {
            assert!(matches!(built, Err(Error::Unsupported(_))), "{case}");
            continue;
        }
        let sums = Sums::deserialize(&bytes_of(&built.unwrap()), true).unwrap();
        assert!(matches!(encoding, Encoding::Auto | Encoding::Fast) || sums.encoding() == encoding);
        assert_eq!((sums.len(), sums.total()), (len as u64, prefix[len]), "{case}");
        for &i in &positions {
            assert_eq!(sums.sum(i as u64).unwrap(), prefix[i], "sum({i}), {case}");
            assert_eq!(sums.get(i as u64).ok(), values.get(i).copied(), "get({i}), {case}");
        }
        for (&j, &expected) in targets.iter().zip(&expected_searches) {
            assert_eq!(sums.search(j), expected, "search({j}), {case}");
        }
        let (mut summed, mut searched) =
            (Vec::from_iter(positions.iter().map(|&i| i as u64)), targets.clone());
        sums.sum_batch(&mut summed).unwrap();
        sums.search_batch(&mut searched);
        assert!(summed == expected_sums && searched == expected_searches, "batches, {case}");
        let start = rng.usize(..=len);
        let mut read = vec![9; (len - start).min(probes)];
        sums.read(start as u64, &mut read).unwrap();
        assert!(read == values[start..start + read.len()], "read, {case}");
        assert!(matches!(sums.sum(len as u64 + 1), Err(Error::OutOfRange(_))));
    }
}

const SHAPES: usize = 11;

fn sequence(rng: &mut Rng, shape: usize, len: usize) -> Vec<u32> {
    let value = |i: usize| match shape {
        0 if rng.u32(..200) == 0 => rng.u32(0..5),
        1 if rng.u32(..100) == 0 => rng.u32(2..5),
        2 if i / 300 % 9 == 1 => rng.u32(1..6),
        3 => rng.u32(0..4),
        4 => rng.u32(1..5),
        5 => (rng.u32(..) | 1 << 31).trailing_zeros().pow(2),
        6 if (i / 700).is_multiple_of(2) => 0,
        7 if rng.u32(..500) == 0 => u32::MAX - rng.u32(..3),
        8 => u32::from(rng.u32(..40) == 0),
        9 => 1000 + 70 * u32::from(rng.u32(..50) == 0),
        10 if i % 2000 == 999 => 0,
        10 => rng.u32(1..4),
        _ => 1,
    };
    (0..len).map(value).collect()
}

#[test]
fn all_short_sequences() {
    crate::cpu_paths::also_on_lower_paths();
    for len in 0..=4 {
        for code in 0..4u32.pow(len) {
            conforms(&Vec::from_iter((0..len).map(|i| [0, 1, 2, 9][(code >> (2 * i) & 3) as usize])), 10);
        }
    }
}

#[test]
fn extremes() {
    crate::cpu_paths::also_on_lower_paths();
    let mut rng = Rng::with_seed(2);
    conforms(&[0; 3000], 100);
    conforms(&[u32::MAX; 300], 400);
    conforms(&[7; 5000], 100);
    conforms(&Vec::from_iter((0..3000).map(|_| rng.u32(..))), 300);
    conforms(&Vec::from_iter((0..3000).map(|_| rng.u32(..1000))), 300);
    conforms(&Vec::from_iter((0..3000).map(|i| i % 256)), 60);
    conforms(&[vec![0; 5000], vec![3], vec![0; 70_000], vec![1, 1], vec![0; 5000]].concat(), 300);
    // One block crowded with exceptions, among blocks that have none.
    conforms(&[vec![1; 200_000], vec![5; 700], vec![0; 200], vec![1; 9000]].concat(), 5000);
}

#[test]
fn random_sequences() {
    crate::cpu_paths::also_on_lower_paths();
    let mut rng = Rng::with_seed(3);
    for shape in 0..SHAPES {
        conforms(&sequence(&mut rng, shape, 2500), 3000);
        conforms(&sequence(&mut rng, shape, 100_000), 1500);
    }
}

/// Blocks and samples come at powers of two, at 63-bit blocks and their groups, and at HK's groups.
#[test]
fn lengths_around_every_boundary() {
    crate::cpu_paths::also_on_lower_paths();
    let mut rng = Rng::with_seed(4);
    let boundaries = (3..=16).map(|power| 1 << power).chain([
        63,
        96,
        192,
        320,
        384,
        768,
        1008,
        1536,
        64 * 384,
        64 * 768,
        64 * 1008,
    ]);
    for len in boundaries.flat_map(|boundary| boundary - 1..=boundary + 1) {
        for shape in [rng.usize(..SHAPES), 4, SHAPES] {
            conforms(&sequence(&mut rng, shape, len), 40);
        }
    }
    ((1 << 20) - 1..=(1 << 20) + 1).for_each(|len| conforms(&vec![1; len], 10));
}

#[test]
fn auto_follows_the_entropy() {
    crate::cpu_paths::also_on_lower_paths();
    let mut rng = Rng::with_seed(5);
    let mut chosen =
        |shape| Sums::new(&sequence(&mut rng, shape, 50_000), Encoding::Auto).unwrap().encoding();
    assert_eq!([chosen(0), chosen(3)], [Encoding::Sparse, Encoding::Dense]);
}

#[test]
fn entropy_is_the_definition() {
    crate::cpu_paths::also_on_lower_paths();
    let mut rng = Rng::with_seed(6);
    for (shape, order) in (0..SHAPES).flat_map(|shape| [0, 1, 2, 5].map(|order| (shape, order))) {
        let values = sequence(&mut rng, shape, 9000);
        let mut followers: HashMap<&[u32], HashMap<u32, f64>> = HashMap::new();
        for window in values.windows(order + 1) {
            *followers.entry(&window[..order]).or_default().entry(window[order]).or_default() += 1.0;
        }
        let bits = |counts: &HashMap<u32, f64>| {
            counts.values().map(|c| c * (counts.values().sum::<f64>() / c).log2()).sum::<f64>()
        };
        let expected = followers.values().map(bits).sum::<f64>() / 9000.0;
        let found = Sums::new(&values, Encoding::Auto).unwrap().entropy(order as u32).unwrap();
        assert!((found - expected).abs() < 1e-9, "shape {shape}, order {order}: {found} != {expected}");
    }
}

fn bits_per_entry(values: &[u32], encoding: Encoding) -> f64 {
    8.0 * Sums::new(values, encoding).unwrap().size_bytes() as f64 / values.len() as f64
}

fn part_bytes(values: &[u32], encoding: Encoding, name: &str) -> u64 {
    Sums::new(values, encoding).unwrap().parts().iter().find(|part| part.name == name).unwrap().bytes
}

/// Values from 1 to 4 that mostly follow from the two before. H0 is 2.
fn markov(len: usize) -> Vec<u32> {
    let (mut rng, mut values) = (Rng::with_seed(7), vec![1, 2]);
    for i in 0..len {
        values.push(if rng.u32(..100) < 3 { rng.u32(1..5) } else { (values[i] + values[i + 1]) % 4 + 1 });
    }
    values
}

/// The paper's point.
#[test]
fn hk_goes_below_h0() {
    crate::cpu_paths::also_on_lower_paths();
    let values = markov(1 << 20);
    let (bits, h0) =
        (bits_per_entry(&values, Encoding::Hk), Sums::new(&values, Encoding::Auto).unwrap().entropy(0));
    assert!(bits < 0.4 * h0.unwrap(), "HK takes {bits} bits per entry");
}

#[test]
fn a_few_large_values_do_not_widen_hk() {
    crate::cpu_paths::also_on_lower_paths();
    let mut values = markov(1 << 18);
    let before = bits_per_entry(&values, Encoding::Hk);
    values.iter_mut().step_by(5000).zip(50..).for_each(|(value, large)| *value = large);
    let after = bits_per_entry(&values, Encoding::Hk);
    assert!(after < before + 0.05, "from {before} to {after} bits per entry");
    conforms(&values, 2000);
}

/// Repeats of each length make HK choose different blocks, with a dictionary and escapes together.
#[test]
fn repeats_among_rare_blocks() {
    crate::cpu_paths::also_on_lower_paths();
    let mut rng = Rng::with_seed(8);
    for (len, end) in
        [(4, 4000), (6, 40), (10, 9), (12, 5), (24, 3), (32, 16), (48, 4), (64, 4), (96, 2), (128, 2)]
    {
        let mut block = || Vec::from_iter((0..len).map(|_| rng.u32(..end)));
        let mut blocks = Vec::from_iter((0..40).map(|_| block()));
        blocks[0][0] = 1;
        let rare = Vec::from_iter((0..30).map(|_| block()));
        let mut values = blocks[0].clone();
        for number in 0..3000 {
            let among = rng.usize(1..=40);
            values.extend(if number % 100 == 0 { &rare[number / 100] } else { &blocks[rng.usize(..among)] });
        }
        assert!(part_bytes(&values, Encoding::Hk, "dictionary") > 8, "repeats of {len}");
        conforms(&values, 1000);
    }
}

/// More distinct blocks than HK's encoder keeps count of, and more sums than it has classes.
#[test]
fn hk_with_too_many_blocks_to_count() {
    crate::cpu_paths::also_on_lower_paths();
    let mut rng = Rng::with_seed(9);
    let values = Vec::from_iter((0..1_200_000).map(|i| rng.u32(..) >> (i / 8 % 3)));
    let (sums, mut read) = (Sums::new(&values, Encoding::Hk).unwrap(), vec![0; values.len()]);
    sums.read(0, &mut read).unwrap();
    assert!(read == values);
    let mut total = 0;
    for (start, piece) in (0..).step_by(997).zip(values.chunks(997)) {
        assert_eq!((sums.sum(start).unwrap(), sums.search(total)), (total, start));
        total += piece.iter().map(|&value| u64::from(value)).sum::<u64>();
    }
}

/// Long blocks that differ in their number of exceptions, and in the least and the largest of those,
/// would need more classes than HK has.
#[test]
fn hk_with_too_many_forms_of_blocks() {
    crate::cpu_paths::also_on_lower_paths();
    let mut values = Vec::new();
    for (exceptions, width) in (1..24).flat_map(|exceptions| (8..32).map(move |width| (exceptions, width))) {
        for least in (0..4).rev() {
            let start = values.len();
            values.resize(start + exceptions, 1 << width);
            values.resize(start + 128, 7);
            values[start] = least;
        }
    }
    conforms(&values, 300);
}

#[test]
fn ones_after_leading_zeros() {
    crate::cpu_paths::also_on_lower_paths();
    for (zeros, ones) in [(0, 1), (1, 1007), (5, 1008), (70, 2100)] {
        conforms(&[vec![0; zeros], vec![1; ones]].concat(), usize::MAX);
    }
}

/// A bacterium's in-degrees, with merges at the ends, at the edges of buckets, and bunched so that guesses miss.
#[test]
fn ones_with_rare_merges() {
    crate::cpu_paths::also_on_lower_paths();
    for (sources, merges) in [(0, vec![0, 255, 256, 510, 39_999]), (3, Vec::from_iter(20_000..20_012))] {
        let mut values = vec![1; 40_000];
        values[..sources].fill(0);
        for merge in merges {
            values[merge] = 2 + merge as u32 % 3;
        }
        conforms_in(&[Encoding::Sparse], &values, usize::MAX);
    }
}

/// The first release's files of these encodings are converted on loading.
#[test]
fn retired_layouts_give_their_values() {
    crate::cpu_paths::also_on_lower_paths();
    let retired = [Encoding::Bitvector, Encoding::Hk, Encoding::Wavelet, Encoding::WaveletHash];
    let samples = samples::sequences().into_iter().filter(|sample| retired.contains(&sample.1));
    let saved =
        Vec::from_iter(samples.filter_map(|sample| Some((samples::first_release(&sample.0)?, sample))));
    assert_eq!(saved.len(), 2 * retired.len());
    for (bytes, (name, encoding, values)) in saved {
        let (sums, mut read) = (Sums::deserialize(&bytes, true).unwrap(), vec![0; values.len()]);
        sums.read(0, &mut read).unwrap();
        assert!(sums.encoding() == encoding && read == values, "{name}");
        assert!(bytes_of(&sums) == bytes, "{name} is saved as it was loaded");
    }
}

/// Bits of every density, scattered and in runs, reach every row of the tables that decode an RRR block.
#[test]
fn bits_of_every_density() {
    crate::cpu_paths::also_on_lower_paths();
    let mut rng = Rng::with_seed(10);
    let mut bits = Vec::new();
    for ones in 0..=63 {
        for shuffled in [0, 8, 16, 32, 63].repeat(3) {
            let mut block = Vec::from_iter((0..63).map(|place| place < ones));
            rng.shuffle(&mut block[..shuffled]);
            block.rotate_left(rng.usize(..63));
            bits.extend(block);
        }
    }
    // BITVECTOR holds these very bits, whether it raises the values or not.
    let gaps = || bits.split_inclusive(|&bit| bit).map(|run| run.len() as u32);
    conforms_in(&[Encoding::Bitvector], &Vec::from_iter(gaps()), usize::MAX);
    conforms_in(&[Encoding::Bitvector], &Vec::from_iter(gaps().map(|gap| gap - 1)), usize::MAX);
}

#[test]
fn the_samples_have_a_dictionary_and_plain_levels() {
    crate::cpu_paths::also_on_lower_paths();
    let (_, _, values) =
        samples::sequences().into_iter().find(|sample| sample.0 == "sums-repetitive-hk").unwrap();
    assert!(part_bytes(&values, Encoding::Hk, "dictionary") > 8);
    assert!(part_bytes(&values, Encoding::Wavelet, "plain levels") > 8);
}

#[test]
fn only_stored_encoding_numbers_open() {
    crate::cpu_paths::also_on_lower_paths();
    let mut bytes = bytes_of(&Sums::new(&[1, 2, 3], Encoding::Hk).unwrap());
    let section = u64::from_le_bytes(bytes.as_chunks().0[7]) as usize;
    for number in [0x1000u64, 0x1001, 0x1004, 0x1008, 0x1101, 0x2005, 0x3005, 1 << 32 | 0x1005] {
        bytes[section..section + 8].copy_from_slice(&number.to_le_bytes());
        assert!(matches!(Sums::deserialize(&bytes, false), Err(Error::NewerFormat(_))), "{number}");
    }
}
