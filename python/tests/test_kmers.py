"""Canonical k-mers, counts, masks and set operations, against Python's own sets."""

from collections import Counter

import numpy as np
import pytest
import wheeler
from wheeler import Builder

K = 7


def opposite(letters):
    return letters[::-1].translate(str.maketrans("ACGT", "TGCA"))


def counter(text):
    return Counter(min(kmer, opposite(kmer)) for kmer in (text[i : i + K] for i in range(len(text) - K + 1)))


def build(text):
    return Builder.de_bruijn(K, canonical=True, keep_counts=True).add(text).finish()


def contents(graph):
    counts = graph.kmer_counts(range(graph.kmer_count))
    return Counter(
        {min(kmer, opposite(kmer)): count for kmer, count in zip(graph.kmers(), counts, strict=True)}
    )


def test_strands_and_counts(genome):
    graph, expected = build(genome[:3000]), counter(genome[:3000])
    assert graph.canonical and graph.has_counts and contents(graph) == expected
    assert list(graph.count_histogram(3)) == [
        0,
        *(sum(min(n, 2) == c for n in expected.values()) for c in (1, 2)),
    ]
    assert genome[:3000] in graph and opposite(genome[:50]) in graph and "N" * K not in graph
    assert all(genome[i : i + K - 1] in graph for i in range(2000))
    first, second = graph.lookup_oriented([genome[: K + 1]])
    assert graph.oriented_successors(first)[genome[K]] == second
    assert graph.oriented_predecessors(first ^ 1)[opposite(genome[K])] == second ^ 1
    assert first in graph.oriented_neighbours(second, backwards=True)
    with pytest.raises(wheeler.UnsupportedError, match="oriented_predecessors"):
        graph.kmer_predecessors(0)


def test_sets(genome):
    texts = genome[:3000], genome[2000:4000]
    (a, b), (in_a, in_b) = map(build, texts), map(counter, texts)
    assert contents(a.union(b)) == in_a + in_b and contents(a.intersection(b)) == in_a & in_b
    assert contents(a.difference(b)) == {kmer: count for kmer, count in in_a.items() if kmer not in in_b}
    merged = Builder.de_bruijn(K, canonical=True, keep_counts=True).add_graph(a).add(texts[1]).finish()
    assert merged.to_bytes() == a.union(b).to_bytes()
    with pytest.raises(TypeError, match="expected a Graph"):
        a.union("GATTACA")


def test_masks(genome):
    graph = build(genome[:3000])
    keep = np.asarray(graph.kmer_counts(range(graph.kmer_count))) == 1
    subset = graph.subset(keep)
    assert contents(subset) == {kmer: 1 for kmer, count in counter(genome[:3000]).items() if count == 1}
    assert graph.subset(keep.tolist()).to_bytes() == subset.to_bytes()
    records = list(graph.unitig_records(keep, kmers=True, links=True))
    assert (
        len(records) == len(list(subset.unitigs())) and sum(one.total_count for one in records) == keep.sum()
    )
    for one in records:
        assert one.kmers == graph.lookup_oriented([one.sequence])
        for link in one.links[0]:
            after = records[link // 2].sequence
            assert (opposite(after) if link % 2 else after).startswith(one.sequence[1 - K :])
    assert any(one.links[0] for one in records) and next(graph.unitig_records())[2:] == (None, None)
    with pytest.raises(wheeler.InvalidArgumentError, match="entries"):
        graph.subset(keep[1:])
    for wrong in (keep.astype(int), keep.reshape(1, -1), True, bytes(keep)):
        with pytest.raises(TypeError, match="boolean"):
            graph.unitig_records(wrong)


def test_links_are_symmetric_at_a_palindrome():
    graph = Builder.de_bruijn(6, canonical=True).add("CAGTTAACA").finish()
    records = list(graph.unitig_records(links=True))
    links = {(2 * i + side, to) for i, one in enumerate(records) for side in (0, 1) for to in one.links[side]}
    assert "GTTAAC" in [one.sequence for one in records]
    assert len(links) == 8 and links == {(to ^ 1, origin ^ 1) for origin, to in links}


def test_recoding_keeps_ids_and_counts():
    text = "GATTACAGATTACACATTAGGATTACATTTAGGA"
    small = build(text)
    fast = small.recode("fast")
    assert "planes" in fast.parts() and "planes" not in small.parts()
    assert fast.lookup_kmers(text) == small.lookup_kmers(text) and contents(fast) == counter(text)
    assert fast.recode(wheeler.Encoding.AUTO).parts() == small.parts()
    with pytest.raises(ValueError, match="no Encoding"):
        small.recode("quick")


def test_screen(genome):
    graph = Builder.de_bruijn(21, canonical=True).add(genome[:5000]).finish()
    reads = [genome[100:250], genome[4950:5100], genome[9000:9150], "ACGT", ""]
    present = [sum(kmer != wheeler.ABSENT for kmer in graph.lookup_kmers(read)) for read in reads]
    assert present == [130, 30, 0, 0, 0]
    assert graph.screen(reads) == [True, True, False, False, False]
    assert graph.screen(reads, min_kmers=31) == [True, False, False, False, False]
    assert graph.screen(reads, min_fraction=30 / 130) == [True, True, False, False, False]
    assert graph.screen(reads, min_kmers=0) == [True, True, True, False, False]
    assert graph.screen([]) == []
    with pytest.raises(ValueError, match="the fraction is NaN"):
        graph.screen(reads, min_fraction=float("nan"))
    with pytest.raises(ValueError, match="-1"):
        graph.screen(reads, min_kmers=-1)
    with pytest.raises(TypeError, match="a list of one"):
        graph.screen(reads[0])
