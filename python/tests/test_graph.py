import os
import pickle
import re
from concurrent.futures import ThreadPoolExecutor

import numpy
import pytest
import wheeler
from wheeler import ABSENT, Builder, Graph


def test_the_figure(figure):
    outs, ins = [1, 1, 1, 2, 1, 1, 2, 1, 1, 0, 1], [0, 2, 1, 1, 1, 1, 2, 1, 1, 1, 1]
    for graph in (figure, pickle.loads(pickle.dumps(figure)), Graph.from_arrays(outs, ins, "TCCGTGGATAAC")):
        assert (list(graph.out_degrees), list(graph.in_degrees)) == (outs, ins)
        assert bytes(graph.read_labels().tolist()) == b"TCCGTGGATAAC"
        assert graph.step(graph.find(b"C"), "G") == graph.find("G", start=range(3, 6)) == range(6, 8)
        assert graph.label_rank("G", 7) == 3 and graph.label_sum(ord("G")) == 6
        assert [list(bounds) for bounds in graph.find_batch(["CG", b"AA", bytearray(b"C")])] == [
            [6, 0, 3],
            [8, 0, 6],
        ]
        assert graph.out_edges(6) == [(1, ord("A")), (10, ord("T"))] and graph.in_edges(0) == []
        assert graph.follow(0, "T") == 8 and graph.follow(0, "A") is None and graph.spell(4, 9) == b"TAC"


def test_kmers_of_a_genome(fasta, genome):
    graph = Builder.de_bruijn(9, threads=2).add_file(fasta).finish()
    kmers = sorted({genome[i : i + 9] for i in range(len(genome) - 8)}, key=lambda kmer: kmer[::-1])
    ids = {kmer: id for id, kmer in enumerate(kmers)}
    assert list(graph.kmers()) == kmers and (graph.k, graph.kmer_count, graph.both_strands) == (
        9,
        len(kmers),
        False,
    )
    read = genome[:60] + "N" + genome[200:160:-1]
    assert list(graph.lookup_kmers(read)) == [ids.get(read[i : i + 9], ABSENT) for i in range(len(read) - 8)]
    assert graph.lookup_kmers_batch([read, "", read.lower()]) == graph.lookup_kmers(read) * 2
    for id, kmer in enumerate(kmers[:300]):
        assert kmer in graph and graph.kmer(id) == kmer and "N" + kmer[1:] not in graph
        assert graph.kmer_successors(id) == {x: ids[kmer[1:] + x] for x in "ACGT" if kmer[1:] + x in ids}
        assert list(graph.kmer_predecessors(id)) == [
            ids[x + kmer[:-1]] for x in "ACGT" if x + kmer[:-1] in ids
        ]
    assert sorted(id for unitig in graph.unitigs() for id in graph.lookup_kmers(unitig.sequence)) == list(
        ids.values()
    )
    assert [record.sequence for record in wheeler.read_records(fasta)] == [genome]


def test_paths_and_cycles(genome):
    paths = Builder.paths(letters="dna", sample_rate=4).add_all(["nn", genome.lower()]).finish()
    assert paths.locate("GATTA") == [(1, match.start()) for match in re.finditer("(?=GATTA)", genome)]
    plasmid = Builder.cycles().add(genome).finish()
    assert plasmid.locate(genome[-9:] + genome[:9]) == [(0, len(genome) - 9)] and plasmid.locate("N") == []
    assert (paths.letters, plasmid.kind) == (wheeler.Letters.DNA, wheeler.Kind.CYCLES)


def test_trie():
    trie = Builder.trie().add_all(["tea", "ten", "thé"]).finish()
    assert "thé" in trie and "te" not in trie and trie.word_count == 3 and len(trie.find("e")) == 1
    assert not trie.ends_word(trie.find_prefix("te")) and trie.find_prefix("e") is None
    assert trie.spell(trie.find_word("thé"), 99).decode() == "thé"


def test_edges_and_wide_labels():
    graph, ranks = Graph.from_edges([2, 0], numpy.array([0, 1]), [70000, 300], vertices=3)
    assert list(ranks) == [2, 1, 0] and graph.find([70000, 300]) == range(1, 2)
    assert list(graph.spell_wide(1, 5)) == [70000, 300]
    assert graph.to_bytes() == Graph.from_arrays([1, 0, 1], [0, 1, 1], [70000, 300]).to_bytes()


def test_bad_arguments(figure):
    for call, error, words in [
        (lambda: Graph.from_edges([0, 1], [1, 0], "aa", 2), wheeler.NotWheelerError, "vertices 0 and 1"),
        (lambda: Graph.from_edges([0], [1, 0], "aa", 2), ValueError, "lengths differ"),
        (lambda: Graph.from_arrays([1], [1, 0], "a"), ValueError, "lengths differ"),
        (lambda: figure.step(range(0, 4, 2), "A"), ValueError, "skips"),
        (lambda: figure.step(range(12), "A"), IndexError, "11 vertices"),
        (lambda: figure.follow(0, "AC"), ValueError, "one byte"),
        (lambda: figure.follow(0, 2**32 + 84), ValueError, "the label is"),
        (lambda: figure.find_batch("ACGT"), TypeError, "several strings"),
        (lambda: figure.lookup_kmers(5), TypeError, "str or bytes"),
        (lambda: figure.locate("A"), ValueError, "needs paths or cycles"),
        (lambda: list(Builder.trie().finish().kmers()), ValueError, "needs a de Bruijn graph"),
    ]:
        with pytest.raises(error, match=words):
            call()


def test_threads_and_fork(figure, genome, tmp_path):
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(figure.find, ["CG"] * 1000)) == {range(6, 8)}
    Builder.de_bruijn(31, threads=4).add(genome).finish().save(tmp_path / "index")
    mapped = Graph.load(str(tmp_path / "index"), mmap=True, verify=False)
    if (child := os.fork()) == 0:
        try:
            rebuilt = Builder.de_bruijn(31, threads=4).add(genome).finish()
            os._exit(
                0
                if genome[:31] in mapped and "GACT" in figure and rebuilt.to_bytes() == mapped.to_bytes()
                else 1
            )
        finally:
            os._exit(2)
    assert os.waitpid(child, 0)[1] == 0
