//! Spilling, progress and cancelling.

use crate::inputs::{build, bytes_of, text};
use fastrand::Rng;
use std::{
    fs,
    path::Path,
    sync::{Arc, Mutex},
};
use wheeler::{Builder, Encoding, Error, Stage};

fn spilling(k: u32, folder: &Path) -> Builder {
    let mut builder = Builder::de_bruijn(k, true).unwrap();
    builder.set_memory_limit(1 << 20).unwrap();
    builder.set_temp_dir(folder).unwrap();
    builder
}

/// The files in `folder` that are open; a spill file has no name.
fn open_files(folder: &Path) -> usize {
    let targets =
        fs::read_dir("/proc/self/fd").unwrap().filter_map(|entry| fs::read_link(entry.ok()?.path()).ok());
    targets.filter(|target| target.starts_with(folder.canonicalize().unwrap())).count()
}

#[test]
fn spilling_gives_the_same_bytes_and_cleans_up() {
    let (mut rng, folder) = (Rng::with_seed(1), tempfile::tempdir().unwrap());
    // A skewed genome overfills partitions, and a satellite fills one with copies.
    let mut input = vec![text(&mut rng, b"AAAAACGT", 500_000), b"AAC".repeat(60_000)];
    input.extend((0..3000).map(|_| text(&mut rng, b"AAAAACGT", 50)));
    input.push(input[0][..99_000].to_vec());
    for (k, min_count) in [(31, 1), (40, 2), (4, 300)] {
        let (mut limited, mut free) = (spilling(k, folder.path()), Builder::de_bruijn(k, true).unwrap());
        [&mut limited, &mut free].into_iter().for_each(|builder| builder.set_min_count(min_count).unwrap());
        input.iter().for_each(|sequence| limited.add(sequence).unwrap());
        assert_eq!(open_files(folder.path()), 1);
        assert!(
            bytes_of(&limited.finish(Encoding::Auto).unwrap())
                == bytes_of(&build(free, &input, Encoding::Auto))
        );
        assert_eq!((open_files(folder.path()), fs::read_dir(&folder).unwrap().count()), (0, 0));
    }
}

#[test]
fn lopsided_input_gives_the_same_bytes_under_a_limit() {
    let (mut rng, folder) = (Rng::with_seed(3), tempfile::tempdir().unwrap());
    let short = Vec::from_iter((0..20_000).map(|_| text(&mut rng, b"AAAC", 32)));
    let same_end = Vec::from_iter((0..4000).map(|_| [text(&mut rng, b"ACGT", 60), vec![b'A'; 40]].concat()));
    let run = vec![vec![b'A'; 50_254]];
    // The run holds its k-mer exactly 50,000 times.
    let cases = [(&short, 31, 1), (&same_end, 99, 1), (&run, 255, 50_000), (&run, 255, 50_001)];
    for (input, k, min_count) in cases {
        let [limited, free] =
            [spilling(k, folder.path()), Builder::de_bruijn(k, true).unwrap()].map(|mut builder| {
                builder.set_min_count(min_count).unwrap();
                build(builder, input, Encoding::Auto)
            });
        assert!(bytes_of(&limited) == bytes_of(&free));
        assert_eq!(limited.kmer_count() == 0, min_count == 50_001);
    }
}

/// A partition is a scan of the whole input, and reports once.
#[test]
fn more_input_takes_no_more_scans() {
    let (mut rng, folder) = (Rng::with_seed(4), tempfile::tempdir().unwrap());
    let scans = [1000, 30_000].map(|records| {
        let (mut builder, reports) = (spilling(31, folder.path()), Arc::new(Mutex::new(0)));
        let count = reports.clone();
        let report = move |stage, _, _| {
            *count.lock().unwrap() += usize::from(stage == Stage::Sorting);
            true
        };
        builder.set_progress(report).unwrap();
        build(builder, &Vec::from_iter((0..records).map(|_| text(&mut rng, b"ACGT", 31))), Encoding::Auto);
        *reports.lock().unwrap()
    });
    assert_eq!(scans[0], scans[1]);
}

#[test]
fn each_stage_can_be_cancelled() {
    let (genome, folder) = (text(&mut Rng::with_seed(2), b"ACGT", 2_200_000), tempfile::tempdir().unwrap());
    for last in [Stage::Reading, Stage::Sorting, Stage::Encoding] {
        for mut builder in [spilling(3, folder.path()), Builder::canonical(9).unwrap(), Builder::paths()] {
            let (seen, caller) = (Arc::new(Mutex::new(Vec::new())), std::thread::current().id());
            let log = seen.clone();
            let report = move |stage, done, total| {
                assert!(std::thread::current().id() == caller && (total == 0 || done <= total));
                log.lock().unwrap().push(stage);
                stage != last
            };
            builder.set_progress(report).unwrap();
            let result = builder.add(&genome).and_then(|()| builder.finish(Encoding::Auto));
            assert!(matches!(result, Err(Error::Cancelled)));
            assert!(seen.lock().unwrap().is_sorted() && seen.lock().unwrap().last() == Some(&last));
            assert!(matches!(builder.finish(Encoding::Auto), Err(Error::InvalidArgument(_))));
            assert_eq!(open_files(folder.path()), 0);
        }
    }
}

#[test]
fn a_failed_spill_names_the_folder_and_ends_the_build() {
    let folder = tempfile::tempdir().unwrap();
    let mut builder = spilling(31, folder.path());
    fs::remove_dir(&folder).unwrap();
    let message = builder.add(&b"ACGT".repeat(500_000)).unwrap_err().to_string();
    assert!(message.contains(folder.path().to_str().unwrap()), "{message}");
    assert!(builder.finish(Encoding::Auto).unwrap_err().to_string().contains("already failed"));
}
