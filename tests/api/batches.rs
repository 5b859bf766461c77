//! Batched steps on sparse degrees with scattered, clustered and outlying exceptions.

use fastrand::Rng;
use wheeler::{Encoding, Graph, Range};

/// Enough for a single exception to count as an outlier.
const VERTICES: usize = 70_000;
const SCATTERED: u8 = 1;
const CLUSTERED: u8 = 2;
const OUTLYING: u8 = 4;
const LEADING_ZEROS: u8 = 8;

/// Mostly `usual`, with no value below `least` after the leading zeros.
fn degrees(rng: &mut Rng, usual: u32, least: u32, shape: u8) -> Vec<u32> {
    let mut degrees = vec![usual; VERTICES];
    degrees[VERTICES / 2] += 1;
    for (bit, places, one_in, values) in [
        (SCATTERED, 0..VERTICES, 100, least..usual + 3),
        (CLUSTERED, 5000..5300, 5, least..usual + 3),
        (CLUSTERED, 20_000..23_000, 1, least..usual + 5),
        (OUTLYING, 0..30_000, 3000, 20..600),
        (LEADING_ZEROS, 0..333, 1, 0..1),
    ] {
        for degree in degrees[places].iter_mut().filter(|_| shape & bit != 0) {
            if rng.u32(..one_in) == 0 {
                *degree = rng.u32(values.clone());
            }
        }
    }
    degrees
}

/// Raises some of the `usual` degrees by up to 4, until the sum is at least `total`.
fn top_up(rng: &mut Rng, degrees: &mut [u32], usual: u32, total: u32) {
    let mut missing = total.saturating_sub(degrees.iter().sum());
    while missing > 0 {
        let degree = &mut degrees[rng.usize(333..VERTICES)];
        if *degree == usual {
            *degree += missing.min(4);
            missing -= missing.min(4);
        }
    }
}

fn owners(degrees: &[u32]) -> impl Iterator<Item = u64> {
    (0..).zip(degrees).flat_map(|(vertex, &degree)| std::iter::repeat_n(vertex, degree as usize))
}

fn check(rng: &mut Rng, usual: u32, shape: u8, alphabet: u32) {
    // In-degrees are transposed only if they are mostly 1 and at most 5.
    let (mut outs, mut ins) = (degrees(rng, usual, 0, shape), degrees(rng, 1, 1, shape & !OUTLYING));
    top_up(rng, &mut outs, usual, ins.iter().sum());
    top_up(rng, &mut ins, 1, outs.iter().sum());
    let mut labels = Vec::from_iter(owners(&ins).map(|target| target as u32 * alphabet / VERTICES as u32));
    rng.shuffle(&mut labels);
    let graph = Graph::from_arrays(&outs, &ins, &labels, Encoding::Sparse).unwrap();

    // In this order, edge e leads to targets[e].
    let (mut edges, targets) =
        (Vec::from_iter(labels.into_iter().zip(owners(&outs))), Vec::from_iter(owners(&ins)));
    edges.sort_unstable();
    let step = |range: Range, label: u32| {
        let [first, end] =
            [range.start, range.end].map(|from| edges.partition_point(|&edge| edge < (label, from)));
        if first == end { Range::EMPTY } else { Range::from(targets[first]..targets[end - 1] + 1) }
    };
    // Around a burst of prefetches, and all the lanes.
    for count in [1, 15, 16, 17, 63, 64, 65, 3000] {
        let draw = |_| {
            let (start, widest) = (rng.u64(..=VERTICES as u64), [1, 3, 300, 90_000][rng.usize(..4)]);
            (Range::from(start..(start + rng.u64(..=widest)).min(VERTICES as u64)), rng.u32(..=alphabet))
        };
        let (mut ranges, by): (Vec<_>, Vec<_>) = (0..count).map(draw).unzip();
        let expected = Vec::from_iter(ranges.iter().zip(&by).map(|(&range, &label)| step(range, label)));
        graph.step_batch(&mut ranges, &by).unwrap();
        assert!(ranges == expected, "usual {usual}, shape {shape}, {alphabet} labels, {count} ranges");
    }
}

#[test]
fn steps_agree_with_the_list_of_edges() {
    crate::cpu_paths::also_on_lower_paths();
    let mut rng = Rng::with_seed(1);
    for shape in 0..16 {
        for (usual, alphabet) in [(1, 4), (0, 3), (2, 1 + u32::from(shape % 4))] {
            check(&mut rng, usual, shape, alphabet);
        }
    }
}
