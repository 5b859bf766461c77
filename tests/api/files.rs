//! Saving and opening, and the guard for what releases have saved.

use crate::{inputs::bytes_of, samples};
use std::{
    collections::BTreeSet,
    fs::{self, Permissions},
    os::unix::fs::{PermissionsExt, symlink},
    path::{Path, PathBuf},
};
use wheeler::{Error, Graph, Kind, LoadOptions, Occurrence, Range, Stored, Sums};
use xxhash_rust::xxh3::xxh3_64;

fn every_way() -> [LoadOptions; 4] {
    [0, 1, 2, 3].map(|flags| crate::mapped_if(flags & 1 != 0).verify(flags & 2 == 0))
}

/// Everything that a graph answers, as text.
pub fn answers(graph: &Graph) -> String {
    let mut text = format!("{graph:?} {:?} {} {}\n", graph.letters(), graph.kmer_count(), graph.word_count());
    // Of a large graph, every so many.
    let stride = graph.vertex_count() as usize / 10_000 + 1;
    for vertex in (0..graph.vertex_count()).step_by(stride) {
        let (mut spelt, mut place) = ([0u32; 40], [Occurrence::default()]);
        let len = graph.spell(vertex, &mut spelt).unwrap();
        let found = graph.find(&Vec::from_iter(spelt[..len].iter().map(|&label| label as u8)));
        let located = graph.locate(Range::from(vertex..vertex + 1), 0, &mut place).map(|()| place).ok();
        let edges = Vec::from_iter(graph.out_edges(vertex).unwrap().chain(graph.in_edges(vertex).unwrap()));
        text += &format!("{found:?} {located:?} {edges:?} {:?}\n", graph.ends_word(vertex).ok());
    }
    if let Kind::DeBruijn { k, .. } = graph.kind() {
        let mut kmers = vec![0; k as usize * graph.kmer_count() as usize];
        graph.read_kmers(0, &mut kmers).unwrap();
        text += str::from_utf8(&kmers).unwrap();
        for id in (0..graph.kmer_count()).step_by(stride) {
            let mut count = [0];
            let counted = graph.kmer_counts(&[id], &mut count).map(|()| count).ok();
            text += &format!("{counted:?} {:?}", graph.oriented_successors(2 * id).unwrap());
        }
        let mut unitigs = graph.unitigs().unwrap();
        while let Some(unitig) = unitigs.next_unitig().unwrap() {
            // As release 1.1 showed it.
            text += &format!("{unitig:?}").replace(", colour_set: None", "");
        }
        if graph.unitig_count() > 0 {
            let oriented = Vec::from_iter((0..graph.kmer_count()).map(|id| 2 * id));
            let [mut unitigs, mut offsets] = [oriented.clone(), oriented.clone()];
            let mut previous = oriented.repeat(4);
            graph.kmer_unitigs(&oriented, &mut unitigs, &mut offsets).unwrap();
            graph.oriented_predecessors_batch(&oriented, &mut previous).unwrap();
            text += &format!("{unitigs:?} {offsets:?} {previous:?}");
        }
        for colour in 0..graph.colour_count() {
            text += &format!("{:?} {:?}", graph.colour_name(colour), graph.colour_kmer_count(colour));
        }
        for id in (0..graph.kmer_count()).filter(|_| graph.colour_count() > 0) {
            text += &format!("{:?}", graph.kmer_colours(id).unwrap());
        }
    }
    text
}

/// The folders of `tests/saved`, oldest first. A later one holds the samples whose bytes it changed.
const RELEASES: [&str; 4] = ["v1", "v1.1", "v1.2", "v1.3"];

/// Release 1.1 chose other strands for the canonical sample, so a new build cannot tell what its file must answer.
/// This is the hash of what it did answer.
const CANONICAL_ANSWERS_OF_1_1: u64 = 0x1a81_347c_4648_c364;

/// The files that releases wrote for a sample, oldest first. `WHEELER_ADD_SAVED` adds today's bytes
/// to the last folder, if they are new.
fn released(name: &str, current: &impl Stored) -> Vec<PathBuf> {
    let all = RELEASES.map(|release| {
        Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/saved/{release}/{name}.wg"))
    });
    let is_current = |path| fs::read(path).is_ok_and(|bytes| bytes == bytes_of(current));
    if std::env::var_os("WHEELER_ADD_SAVED").is_some() && !all.iter().any(is_current) {
        let last = &all[all.len() - 1];
        fs::create_dir_all(last.parent().unwrap()).unwrap();
        current.save(last).unwrap();
    }
    let found = Vec::from_iter(all.into_iter().filter(|path| path.exists()));
    assert!(!found.is_empty(), "no release has saved {name}");
    found
}

/// Each of a sample's files in each way of loading.
fn every_load<T: Stored>(name: &str, current: &T) -> impl Iterator<Item = T> {
    released(name, current)
        .into_iter()
        .flat_map(|path| every_way().map(|options| T::load(&path, options).unwrap()))
}

#[test]
fn released_files_open_and_answer() {
    crate::cpu_paths::also_on_lower_paths();
    for ((name, current), (_, encoding, values)) in samples::sums().iter().zip(samples::sequences()) {
        for sums in every_load(name, current) {
            let mut total = 0;
            assert_eq!((sums.encoding(), sums.len()), (encoding, values.len() as u64));
            for (i, &value) in (0..).zip(&values) {
                assert!(
                    sums.sum(i).unwrap() == total && (value == 0 || sums.search(total) == i),
                    "{name}, {i}"
                );
                total += u64::from(value);
            }
        }
    }
    for (name, current) in samples::saved_graphs() {
        for graph in every_load(&name, &current) {
            if xxh3_64(answers(&graph).as_bytes()) == CANONICAL_ANSWERS_OF_1_1 {
                // Built again, the same k-mers and counts get today's strands.
                let all = vec![!0; graph.kmer_count().div_ceil(64) as usize];
                assert!(bytes_of(&graph.subset(&all).unwrap()) == bytes_of(&current), "{name}");
            } else {
                assert!(answers(&graph) == answers(&current), "{name}");
            }
        }
    }
}

/// Run on each CPU path, this shows that the bytes do not depend on it.
#[test]
fn released_bytes_are_written_again() {
    crate::cpu_paths::also_on_lower_paths();
    let same = |name: &str, paths: Vec<PathBuf>, bytes| {
        assert!(fs::read(&paths[paths.len() - 1]).unwrap() == bytes, "{name}")
    };
    samples::sums().iter().for_each(|(name, sums)| same(name, released(name, sums), bytes_of(sums)));
    for (name, graph) in samples::saved_graphs() {
        same(&name, released(&name, &graph), bytes_of(&graph));
    }
}

/// The tags in a file's table of sections.
fn tags(bytes: &[u8]) -> Vec<u64> {
    let words = Vec::from_iter(bytes.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word)));
    words[6..].iter().step_by(3).take(words[5] as usize).copied().collect()
}

/// The tags in the table of `docs/format.md`, but for the one that is skipped.
fn documented_tags() -> BTreeSet<u64> {
    let (_, table) = include_str!("../../docs/format.md").split_once("| tag | section |").unwrap();
    let rows = table.lines().skip(2).take_while(|row| !row.is_empty());
    let tag = |row: &str| {
        let cell = row.split('|').nth(1).unwrap().trim();
        match cell.strip_prefix("2^32 + ") {
            Some(number) => 1 << 32 | number.parse::<u64>().unwrap(),
            None => cell.parse().unwrap(),
        }
    };
    rows.filter(|row| !row.contains("skipped")).map(tag).collect()
}

#[test]
fn each_section_is_in_a_saved_file() {
    let of_sums = samples::sums().into_iter().flat_map(|(name, sums)| released(&name, &sums));
    let of_graphs = samples::saved_graphs().into_iter().flat_map(|(name, graph)| released(&name, &graph));
    let files = Vec::from_iter(of_sums.chain(of_graphs).map(|path| tags(&fs::read(path).unwrap())));
    assert_eq!(BTreeSet::from_iter(files.concat()), documented_tags());
    // Lines with the out-degrees, and planes with colours.
    for pair in [[10, 3], [13, 14]] {
        assert!(files.iter().any(|tags| pair.iter().all(|tag| tags.contains(tag))), "{pair:?}");
    }
}

fn word(bytes: &mut [u8], index: usize) -> &mut [u8; 8] {
    &mut bytes.as_chunks_mut().0[index]
}

/// `bytes` with one word changed and the checksum to match.
pub fn forged(bytes: &[u8], index: usize, value: u64) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    *word(&mut bytes, index) = value.to_le_bytes();
    *word(&mut bytes, 2) = xxh3_64(&bytes[24..]).to_le_bytes();
    bytes
}

#[test]
fn refusals_say_which() {
    let (folder, good) = (tempfile::tempdir().unwrap(), bytes_of(&samples::graphs()[1].1));
    let cases = [
        (Vec::new(), "empty"),
        (b">a FASTA file\nACGT\n".repeat(9), "not a libwheeler index"),
        (good[..good.len() - 1].to_vec(), "truncated"),
        ([&good[..], b"x"].concat(), "more data follows"),
        ([&good[..300], &[!good[300]], &good[301..]].concat(), "checksum"),
        (bytes_of(&samples::sums()[0].1), "wrong kind"),
        (forged(&good, 1, 2), "version 2 is newer"),
        (forged(&good, 3, 1 << 60), "truncated"),
        (forged(&good, 6, 999), "tag 999 is newer"),
    ];
    for (bytes, words) in cases {
        let path = folder.path().join("index.wg");
        fs::write(&path, bytes).unwrap();
        for options in &every_way()[..2] {
            let error = Graph::load(&path, *options).unwrap_err();
            assert_eq!(matches!(error, Error::NewerFormat(_)), words.contains("newer"));
            assert!(error.to_string().contains(words) && error.to_string().contains("index.wg"), "{error}");
        }
    }
}

#[test]
fn an_unknown_optional_section_is_skipped() {
    let graph = &samples::graphs()[5].1;
    let mut bytes = bytes_of(graph);
    let last_tag = 3 + 3 * u64::from_le_bytes(*word(&mut bytes, 5)) as usize;
    let opened = Graph::deserialize(&forged(&bytes, last_tag, 1 << 32 | 999), true).unwrap();
    assert!(opened.size_bytes() < graph.size_bytes() && answers(&opened) == answers(graph));
}

#[test]
fn saving_replaces_a_mapped_file_and_keeps_links_and_modes() {
    let (folder, graphs) = (tempfile::tempdir().unwrap(), samples::graphs());
    let [path, link, plain] = ["index", "link", "plain"].map(|name| folder.path().join(name));
    let mode = |path: &Path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
    graphs[5].1.save(&path).unwrap();
    fs::write(&plain, "").unwrap();
    assert_eq!(mode(&path), mode(&plain));

    let mapped = Graph::load(&path, every_way()[3]).unwrap();
    fs::set_permissions(&path, Permissions::from_mode(0o640)).unwrap();
    symlink("index", &link).unwrap();
    graphs[0].1.save(&link).unwrap();
    assert!(fs::read(&path).unwrap() == bytes_of(&graphs[0].1) && mode(&path) == 0o640 && link.is_symlink());
    assert!(answers(&mapped) == answers(&graphs[5].1));

    for bad in [folder.path().join("missing/index"), folder.path().to_owned()] {
        assert!(matches!(mapped.save(bad), Err(Error::Io { .. })));
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 3);
    mapped.out_degrees().save(&plain).unwrap();
    assert_eq!(Sums::load(&plain, every_way()[0]).unwrap().total(), mapped.edge_count());
}
