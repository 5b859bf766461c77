"""Comparing, selecting and renaming colours, against Python's own sets."""

import math
import sys

import numpy
import pytest
import wheeler
from wheeler import Builder

K = 21


@pytest.fixture
def pieces(genome):
    return {"left": genome[:900], "the middle": genome[500:1500], "right": genome[800:2000], "none": "ACGT"}


@pytest.fixture
def kmers(pieces):
    return [{letters[i : i + K] for i in range(len(letters) - K + 1)} for letters in pieces.values()]


def build(pieces):
    builder = Builder.de_bruijn(K)
    for name, letters in pieces:
        builder.set_colour(name).add(letters)
    return builder.finish()


@pytest.fixture
def graph(pieces):
    return build(pieces.items())


def spelt(graph):
    return {one.sequence[i : i + K] for one in graph.unitigs() for i in range(len(one.sequence) - K + 1)}


def test_matrices(graph, kmers):
    shared = graph.compare_colours(threads=2)
    assert shared.dtype == numpy.uint64
    assert shared.tolist() == [[len(one & other) for other in kmers] for one in kmers]
    distances = graph.colour_distances()
    jaccard = len(kmers[0] & kmers[1]) / len(kmers[0] | kmers[1])
    assert distances[0, 1] == pytest.approx(-math.log(2 * jaccard / (1 + jaccard)) / K)
    assert distances[3].tolist() == [1, 1, 1, 0]
    rows = graph.colour_set_rows(range(graph.colour_set_count))
    assert (graph.colour_set_kmer_counts() @ rows).tolist() == list(map(len, kmers))
    assert graph.colour_set_rows([]).shape == (0, 4)


def test_the_presence_matrix_and_its_file(graph, pieces, tmp_path):
    sequences, rows = graph.presence_matrix()
    assert rows.tolist() == [[one in letters for letters in pieces.values()] for one in sequences]
    assert graph.save_presence_matrix(tmp_path / "matrix") == len(sequences) == 5
    names, *lines = (line.split("\t") for line in (tmp_path / "matrix").read_text().splitlines())
    assert names == ["unitig", "left", "the_middle", "right", "none"]
    assert lines == [[one, *map(str, row.astype(int))] for one, row in zip(sequences, rows, strict=True)]


def test_selecting_and_recolouring(graph, pieces, kmers):
    assert spelt(graph.select(["left", 1], ["right"])) == (kmers[0] & kmers[1]) - kmers[2]
    assert spelt(graph.select(min_colours=3)) == kmers[0] & kmers[1] & kmers[2]
    assert spelt(graph.select(numpy.array([0]), max_colours=1)) == kmers[0] - kmers[1]
    merged = graph.recolour(drop=["the middle"], rename={"left": "ends", 2: "ends"})
    expected = build([("ends", pieces["left"]), ("ends", pieces["right"]), ("none", "")])
    assert merged.to_bytes() == expected.to_bytes()
    assert graph.recolour(keep=["right"]).colour_names() == ["right"]


def test_classifying_and_masking(graph, genome):
    reads = [genome[:100], genome[450:550], genome[600:700], genome[5000:5100]]
    assert graph.match_colours(reads[1:3], best=True) == [(80, {0: 80}), (80, {0: 80, 1: 80})]
    assert graph.match_colours(reads, 0.5, paired=True) == [(160, {0: 160}), (160, {0: 80, 1: 80})]
    alone, shared, unmatched = graph.classify(iter(reads * 512), best=True)
    assert (alone.tolist(), shared.tolist(), unmatched) == ([1024, 0, 0, 0], [512, 512, 0, 0], 512)
    assert graph.classify(reads * 300, 0.6, paired=True).unmatched == 300
    assert graph.mask_sequences([genome[1970:2010], ""]) == ["N" * 30 + genome[2000:2010], ""]


def test_mistakes_are_named(graph, figure, monkeypatch):
    for error, words, call in [
        (ValueError, "no colour 'middle'; the nearest is 'the middle'", lambda: graph.select(["middle"])),
        (TypeError, "put it in a list", lambda: graph.select("left")),
        (TypeError, "put it in a list", lambda: graph.colours_named("left")),
        (IndexError, "no colour 4", lambda: graph.recolour(drop=[4])),
        (ValueError, "at least one must stay", lambda: graph.recolour(keep=[])),
        (TypeError, "old names to new ones", lambda: graph.recolour(rename=["a"])),
        (ValueError, "takes pairs", lambda: graph.classify(["ACGT"], paired=True)),
        (ValueError, "no colours", figure.compare_colours),
        (wheeler.CancelledError, "", lambda: graph.select(progress=lambda *_: False)),
    ]:
        with pytest.raises(error, match=words or None):
            call()
    monkeypatch.setitem(sys.modules, "numpy", None)
    with pytest.raises(ImportError, match="pip install numpy"):
        graph.colour_distances()
