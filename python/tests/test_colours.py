"""Colours and matching statistics."""

import pickle

import numpy
import pytest
import wheeler
from wheeler import Builder


@pytest.fixture
def pieces(genome):
    return {"left": genome[:900], "middle é\udcff": genome[500:1500], "right": genome[1400:2000]}


@pytest.fixture
def graph(pieces):
    builder = Builder.de_bruijn(31, canonical=True)
    for name, letters in pieces.items():
        builder.set_colour(name).add(letters)
    return pickle.loads(pickle.dumps(builder.finish()))


def test_each_kmer_has_the_colours_that_hold_it(graph, pieces, genome):
    assert graph.colour_names() == list(pieces) and graph.colour_set_count == 5
    assert [graph.colour_kmer_count(colour) for colour in range(3)] == [870, 970, 570]
    ids = graph.lookup_kmers(genome[:2010])
    for start, (id, number) in enumerate(zip(ids, graph.kmer_colour_sets(ids), strict=True)):
        kmer = genome[start : start + 31]
        expected = [colour for colour, letters in enumerate(pieces.values()) if kmer in letters]
        assert number == wheeler.NO_SET if not expected else graph.colour_set(number) == expected
        assert not expected or graph.kmer_colours(id) == expected


def test_the_colours_of_sequences(graph, genome):
    reads = [genome[450:600] + "N", "", genome[3000:3100]]
    assert graph.match_colours(reads) == [(120, {0: 120, 1: 70}), (0, {}), (70, {})]
    assert graph.match_colours(iter(reads[:1]), numpy.float32(0.6))[0].held == {0: 120}
    assert graph.match_colours([]) == graph.match_colours([], 1) == []
    found = [(len(record.sequence), graph.colour_set(number)) for record, number in graph.coloured_unitigs()]
    assert sorted(found) == [(100, [1, 2]), (400, [0, 1]), (530, [0]), (530, [2]), (560, [1])]


def test_records_name_colours_for_one_file(tmp_path):
    path = tmp_path / "two.fa"
    path.write_text(">a first\nGATTACA\n>b\nTTACAGG\n")
    builder = Builder.de_bruijn(5).set_colour("all").add_file(path, record_colours=True)
    graph = builder.add_file(path).finish()
    assert graph.colour_names() == ["all", "a", "b"]
    assert Builder.de_bruijn(5).set_colour(path).finish().colour_name(0) == str(path)
    assert graph.match_colours(["GATTA"])[0].held == {0: 1, 1: 1}


def test_a_sequence_without_a_colour_can_be_given_one(graph):
    builder = Builder.de_bruijn(31, canonical=True).add_graph(graph)
    with pytest.raises(ValueError, match="a colour must be set"):
        builder.add("A" * 40)
    assert builder.set_colour("more").add("A" * 40).finish().colour_kmer_count(3) == 1


def test_mistakes_are_named(graph, figure):
    for error, words, call in [
        (TypeError, "a list of one", lambda: graph.match_colours("GATTACA")),
        (TypeError, "min_fraction must be a number", lambda: graph.match_colours([], "0.5")),
        (ValueError, "from 0 to 1", lambda: graph.match_colours([], 50)),
        (TypeError, "match_colours", lambda: graph.kmer_colours("GATTACA")),
        (TypeError, "lookup_kmers", lambda: graph.kmer_colour_sets("GATTACA")),
        (TypeError, "colour_names", lambda: graph.colour_kmer_count("left")),
        (IndexError, "no colour 3", lambda: graph.colour_name(3)),
        (ValueError, "no colours", figure.coloured_unitigs),
        (ValueError, "NUL", lambda: Builder.de_bruijn(5).set_colour("a\0")),
        (ValueError, "without a colour", lambda: Builder.de_bruijn(5).add("GATTACA").set_colour("a")),
        (TypeError, "matching_lengths_batch", lambda: graph.matching_lengths(["GATTACA"])),
    ]:
        with pytest.raises(error, match=words):
            call()


def test_matching_lengths(genome):
    text = genome[:3000]
    graph = Builder.de_bruijn(15).add(text).finish()
    read = text[100:140] + "A" + text[141:170] + "N" + genome[9000:9050]
    expected = [
        max(n for n in range(min(end, 15) + 1) if read[end - n : end] in text) for end in range(1, 122)
    ]
    assert list(graph.matching_lengths(read.lower())) == expected
    assert list(graph.matching_lengths_batch([read, "", read])) == expected * 2
    assert not graph.matching_lengths_batch([])
