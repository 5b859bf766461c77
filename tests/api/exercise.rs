//! Asks an index everything, and checks only what must hold even if it is damaged. The fuzz
//! targets use this file too.

use wheeler::{ABSENT, Annotations, Graph, JobOptions, Kind, NO_SET, Occurrence, Range, Sums, UnitigOptions};

/// A few numbers from all over `0..=end`.
fn spread(end: u64) -> impl Iterator<Item = u64> {
    (0..=6).map(move |sixth| (u128::from(end) * sixth / 6) as u64).chain([end.min(1), end.saturating_sub(1)])
}

pub fn sums(sums: &Sums) {
    let len = sums.len();
    for i in spread(len) {
        sums.sum(i).unwrap();
        assert_eq!(sums.get(i).is_ok(), i < len);
        sums.read(i, &mut [0; 5][..(len - i).min(5) as usize]).unwrap();
    }
    let mut targets = Vec::from_iter(spread(sums.total()));
    assert!(targets.iter().all(|&j| sums.search(j) <= len));
    sums.search_batch(&mut targets);
    sums.sum_batch(&mut targets).unwrap();
}

pub fn colours(graph: &Graph, text: &[u8]) {
    let count = graph.colour_count();
    let sets = graph.colour_set_count();
    let ids =
        Vec::from_iter(spread(graph.kmer_count()).filter(|&id| id < graph.kmer_count()).chain([ABSENT]));
    let mut numbers = vec![0; ids.len()];
    graph.kmer_colour_sets(&ids, &mut numbers).unwrap();
    assert!(numbers.pop() == Some(NO_SET) && numbers.iter().all(|&set| set < sets.max(1)));
    for id in ids {
        assert!(graph.kmer_colours(id).unwrap_or_default().iter().all(|&colour| colour < count));
    }
    for colour in [0, count - 1] {
        let _ = graph.colour_name(colour);
        graph.colour_kmer_count(colour).unwrap();
    }
    let mut matcher = graph.colour_matcher().unwrap();
    let found = matcher.run(text, &[0, 13, text.len() as u64], 0.0).unwrap();
    assert!(found.colours.iter().all(|&colour| colour < count) && found.starts[2] == found.held.len() as u64);
    let listed = Vec::from_iter(spread(sets.into()).map(|set| set as u32).filter(|&set| set < sets));
    graph.colour_set_rows(&listed, &mut vec![0; listed.len() * count as usize]).unwrap();
}

pub fn graph(graph: &Graph) {
    let vertices = graph.vertex_count();
    let is_usable = |range: &Range| range.start <= range.end && range.end <= vertices;
    let text = b"TACGTCGACGACTNGATTACAGATTACAtacgtcgacgactTTTTTTTTTTTTTTTTTTTTTTTTTTTTTTTTTTT";
    let (offsets, mut found) = ([0, 0, 1, 3, 13, 21, 28, text.len() as u64], [Range::EMPTY; 7]);
    graph.find_batch(text, &offsets, &mut found).unwrap();
    assert!(
        found.iter().all(is_usable)
            && [0, 14, 41].iter().all(|&start| is_usable(&graph.find(&text[start..])))
    );
    let mut ranges = Vec::from_iter(spread(vertices).map(|start| Range::from(start..vertices)).chain(found));
    let labels =
        Vec::from_iter([65, 67, 71, 84, 78, 0, 300, u32::MAX].into_iter().cycle().take(ranges.len()));
    graph.step_batch(&mut ranges, &labels).unwrap();
    assert!(ranges.iter().all(is_usable));
    sums(graph.out_degrees());
    sums(graph.in_degrees());
    for i in spread(graph.edge_count()) {
        graph.label_rank(71, i).unwrap();
        assert_eq!(graph.read_labels(i, &mut [0]).is_ok(), i < graph.edge_count());
    }
    for vertex in spread(vertices).filter(|&vertex| vertex < vertices) {
        let (outs, ins) = (graph.out_edges(vertex).unwrap(), graph.in_edges(vertex).unwrap());
        assert!(outs.take(5).chain(ins.take(5)).all(|edge| edge.vertex < vertices));
        assert!(graph.follow(vertex, 67).unwrap().is_none_or(|next| next < vertices));
        graph.spell(vertex, &mut [0u32; 4]).unwrap();
        assert_eq!(graph.ends_word(vertex).is_ok(), graph.kind() == Kind::Trie);
        let _ = graph.locate(Range::from(vertex..vertex + 1), 1, &mut [Occurrence::default()]);
        let _ = (graph.vertex_name(vertex), graph.label_name(vertex as u32));
    }
    texts(graph, text);
    if let Ok(mut words) = graph.completions(b"") {
        (0..20).for_each(|_| drop(words.next_word()));
    }
    let Kind::DeBruijn { k, .. } = graph.kind() else { return };
    let (count, mut ids) = (graph.kmer_count(), vec![0; (text.len() + 1).saturating_sub(k as usize)]);
    graph.lookup_kmers(text, &mut ids).unwrap();
    assert!(ids.iter().all(|&id| id < count || id == ABSENT));
    for id in spread(count).filter(|&id| id < count) {
        graph.read_kmers(id, &mut vec![0; k as usize]).unwrap();
        assert!(graph.kmer_successors(id).unwrap().into_iter().flatten().all(|next| next < count));
        assert!(graph.kmer_predecessors(id).map_or(graph.is_canonical(), |range| range.end <= count));
        let oriented = 2 * id + u64::from(graph.is_canonical());
        let neighbours =
            [graph.oriented_successors(oriented).unwrap(), graph.oriented_predecessors(oriented).unwrap()];
        assert!(neighbours.as_flattened().iter().flatten().all(|next| next / 2 < count));
        let mut next = [0; 8];
        graph.oriented_successors_batch(&[2 * id, oriented], &mut next).unwrap();
        assert!(next.iter().all(|&next| next / 2 < count || next == ABSENT));
        assert_eq!(graph.kmer_counts(&[id], &mut [0]).is_ok(), graph.count_histogram(&mut [0; 3]).is_ok());
    }
    // A long sequence is looked up in a batch.
    let (long, mut ids) = (text.repeat(9), vec![0; (9 * text.len() + 1).saturating_sub(k as usize)]);
    graph.lookup_oriented(&long, &[0, long.len() as u64], &mut ids).unwrap();
    assert!(ids.iter().all(|&id| id / 2 < count || id == ABSENT));
    let (mut unitigs, mut places) = (ids.clone(), ids.clone());
    if graph.kmer_unitigs(&ids, &mut unitigs, &mut places).is_ok() {
        assert!(unitigs.iter().all(|&unitig| unitig == ABSENT || graph.unitig_len(unitig / 2).is_ok()));
    }
    let mut matches = [7; 2];
    graph.screen(&long, &[0, 70, long.len() as u64], 2, 0.3, &mut matches).unwrap();
    assert!(matches.iter().all(|&answer| answer <= 1));
    let mut lengths = vec![0; text.len()];
    graph.matching_lengths(text, &offsets, &mut lengths).unwrap();
    assert!(lengths.iter().all(|&length| length <= k));
    if graph.colour_count() > 0 {
        colours(graph, &long);
    }
    // So are single k-mers, in a way of their own.
    let offsets = Vec::from_iter((0..=long.len() as u64).step_by(k as usize));
    let ids = &mut ids[..offsets.len() - 1];
    graph.lookup_kmers_batch(&long, &offsets, ids).unwrap();
    assert!(ids.iter().all(|&id| id < count || id == ABSENT));
    if count > 1000 {
        return;
    }
    graph.read_kmers(0, &mut vec![0; k as usize * count as usize]).unwrap();
    let _ = graph.shared_kmers(graph, JobOptions::default().threads(1));
    let _ = graph.save_table("/dev/null", JobOptions::default().threads(1));
    let _ = graph
        .annotate_with(Annotations::FIRST_LETTERS | Annotations::UNITIGS, JobOptions::default().threads(1));
    for fast in [false, true] {
        let options = UnitigOptions::default().kmers(true).links(true).fast(fast);
        let Ok(mut unitigs) = graph.unitigs_with(options.colours(fast && graph.colour_count() > 0)) else {
            continue;
        };
        while let Ok(Some(unitig)) = unitigs.next_unitig() {
            assert_eq!(unitig.sequence.len() + 1, unitig.kmers.len() + k as usize);
        }
    }
}

fn texts(graph: &Graph, letters: &[u8]) {
    let Ok(mems) = graph.mems(letters, &[0, letters.len() as u64], 3) else { return };
    assert!(mems.iter().all(|mem| mem.start < mem.end && mem.end <= letters.len() as u64));
    let count = graph.sequence_count();
    let options = wheeler::HitOptions::default().mismatches(1).max_hits(3);
    for hits in [graph.hits_of_mems(&mems, 1), graph.hits(b"GAYTA", &[0, 5], options)] {
        assert!(hits.and_then(wheeler::Hits::into_vec).iter().flatten().all(|hit| hit.sequence < count));
    }
    let _ = graph.region("a:2-5");
    for sequence in spread(count).filter(|&sequence| sequence < count) {
        let _ = graph.sequence_name(sequence);
        let end = graph.sequence_len(sequence).unwrap();
        let _ = graph.extract(wheeler::Region { sequence, start: end.saturating_sub(60), end });
    }
}
