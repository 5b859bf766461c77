//! Queries on other CPU paths, threads and loaded files, and the memory's own limit.

use crate::{
    data::{self, PATTERNS},
    measure::{child, median, race, row, seconds, table},
    ours::{self, Graph, LAYOUTS},
    strings::Strings,
};
use std::{hint::black_box, path::Path};

/// Prints the times of the main queries on chrx in one layout, and a checksum of their answers.
pub fn queries_in_child(path: &str, layout: &str) {
    assert_eq!(ours::cpu_path(), path);
    let genome = data::sequences("chrx");
    let graph = Graph::load(Path::new(&format!("chrx.{layout}.wg")), 0);
    let (patterns, reads) = (genome.sample(PATTERNS, 31, 0.0), genome.sample(20_000, 150, 0.01));
    let (mut ids, mut single, mut batched) = (Vec::new(), Vec::new(), Vec::new());
    let [c, d] = race(
        PATTERNS,
        [&mut || graph.find(&patterns, &mut single), &mut || graph.find_batch(&patterns, &mut batched)],
    );
    let [e] = race(reads.kmer_count(31), [&mut || graph.lookup_batch(&reads, &mut ids)]);
    let answers = [ids, single.concat(), batched.concat()].concat();
    println!(
        "{c} {d} {e} {}",
        answers.iter().fold(0u32, |hash, &answer| hash.wrapping_mul(31) ^ answer as u32)
    );
}

pub fn cpu_paths() {
    table("CPU paths on chrx, ns", "layout | path | `wg_find` | `wg_find_batch` | reads, per k-mer");
    let all = if cfg!(target_arch = "x86_64") {
        &["avx512", "avx2", "popcnt", "portable"][..]
    } else {
        &["neon", "portable"]
    };
    let paths = Vec::from_iter(all.iter().copied().skip_while(|&path| path != ours::cpu_path()));
    for (layout, graph) in LAYOUTS.into_iter().zip(data::load("chrx").1.and_fast()) {
        graph.save(Path::new(&format!("chrx.{layout}.wg")));
        let round = |()| Vec::from_iter(paths.iter().map(|path| child(&["queries", path, layout], path)));
        let rounds = [(); 3].map(round);
        for (index, path) in paths.iter().enumerate() {
            assert_eq!(rounds[0][index][3], rounds[0][0][3]);
            let time = |query: usize| median(rounds.iter().map(|round| round[index][query]).collect());
            row!("{layout} | {path} | {:.1} | {:.1} | {:.1}", time(0), time(1), time(2));
        }
    }
}

/// The time of a dependent, and of a prefetched, read of a random cache line among `bytes`.
fn memory_limit(bytes: usize) -> [f64; 2] {
    let mut map = memmap2::MmapMut::map_anon(bytes).unwrap();
    let _ = map.advise(memmap2::Advice::HugePage);
    let lines = map.as_chunks_mut::<64>().0;
    let mut order = Vec::from_iter(0..lines.len() as u32);
    fastrand::Rng::with_seed(1).shuffle(&mut order);
    for (&line, &next) in order.iter().zip(order.iter().cycle().skip(1)) {
        lines[line as usize][..4].copy_from_slice(&next.to_le_bytes());
    }
    let read = |line: u32| u32::from_le_bytes(*lines[line as usize].first_chunk().unwrap());
    let prefetched = |(&line, &ahead): (&u32, &u32)| {
        #[cfg(target_arch = "x86_64")]
        // A prefetch is safe at any address.
        unsafe {
            std::arch::x86_64::_mm_prefetch::<3>(lines[ahead as usize].as_ptr().cast())
        };
        u64::from(read(line))
    };
    race(
        20 * order.len(),
        [&mut || _ = black_box((0..20 * order.len()).fold(0, |line, _| read(line))), &mut || {
            (0..20).for_each(|_| {
                _ = black_box(black_box(&order).iter().zip(&order[32..]).map(prefetched).sum::<u64>())
            })
        }],
    )
}

pub fn limits() {
    table(
        "A step beside a random cache-line read, on chrx",
        "layout | mode | read, ns | step, ns | reads per step | step on each of 2 threads, ns",
    );
    let (genome, graph) = data::load("chrx");
    for (layout, graph) in LAYOUTS.into_iter().zip(graph.and_fast()) {
        steps_beside_reads(&genome, layout, &graph);
    }
}

fn steps_beside_reads(genome: &Strings, layout: &str, graph: &Graph) {
    // Two lengths, so that the difference is steps alone.
    let (short, long) = (genome.sample(PATTERNS, 31, 0.0), genome.sample(PATTERNS, 61, 0.0));
    let reads = memory_limit(graph.bytes() as usize);
    for ((mode, find), read) in
        [("dependent", Graph::find as fn(&_, &_, &mut _)), ("prefetched", Graph::find_batch)]
            .into_iter()
            .zip(reads)
    {
        let on = |threads: usize, patterns| {
            std::thread::scope(|scope| {
                (0..threads).for_each(|_| _ = scope.spawn(|| find(graph, patterns, &mut Vec::new())))
            })
        };
        let [a, b, c, d] = race(
            30 * PATTERNS,
            [&mut || on(1, &short), &mut || on(1, &long), &mut || on(2, &short), &mut || on(2, &long)],
        );
        row!("{layout} | {mode} | {read:.1} | {:.1} | {:.1} | {:.1}", b - a, (b - a) / read, d - c);
    }
}

pub fn files() {
    table(
        "Opening a file in the page cache",
        "index | MB | flags | open, µs | GB/s | `wg_find`, time over built | batch, time over built",
    );
    for name in ["ecoli", "chrx"] {
        let ((genome, built), path) = (data::load(name), Path::new("saved.wg"));
        built.save(path);
        let (patterns, bytes) = (genome.sample(PATTERNS, 31, 0.0), path.metadata().unwrap().len() as f64);
        for (flags, words) in [(0, "0"), (1, "MMAP"), (3, "MMAP, NO_VERIFY")] {
            let open = median((0..21).map(|_| seconds(|| Graph::load(path, flags)).0).collect());
            let (loaded, [mut w, mut x, mut y, mut z]) =
                (Graph::load(path, flags), [const { Vec::new() }; 4]);
            let [a, b, c, d] = race(
                PATTERNS,
                [
                    &mut || loaded.find(&patterns, &mut w),
                    &mut || built.find(&patterns, &mut x),
                    &mut || loaded.find_batch(&patterns, &mut y),
                    &mut || built.find_batch(&patterns, &mut z),
                ],
            );
            assert!(w == x && y == z);
            let speed = if flags < 2 { format!("{:.1}", bytes / open / 1e9) } else { String::new() };
            row!(
                "{name} | {:.1} | {words} | {:.0} | {speed} | {:.2} | {:.2}",
                bytes / 1e6,
                open * 1e6,
                a / b,
                c / d
            );
        }
    }
}
