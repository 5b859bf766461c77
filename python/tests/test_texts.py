"""Texts against regular expressions, and graphs of networkx."""

import pickle
import random
import re

import networkx
import pytest
import wheeler
from wheeler import Builder, Graph, Hit, Letters, Region

OTHER_STRAND = str.maketrans("ACGT", "TGCA")
GENOME = "".join(random.Random(1).choices("ACGT", k=30_000))


@pytest.fixture(scope="module")
def text():
    built = Builder.text().add_named("chr1", GENOME).add_named("tiny é", "nnacg").finish()
    return pickle.loads(pickle.dumps(built))


def test_sequences_and_regions(text):
    assert (text.sequence_count, text.sequence_name(1), text.sequence_len(1)) == (2, "tiny é", 5)
    assert text.both_strands and text.region("chr1:1,001-1,010") == Region(0, 1000, 1010)
    assert text.extract_batch(["tiny é", (0, 5, 5), "chr1:29991"]) == ["NNACG", "", GENOME[-10:]]
    for region in [(0, 0, 2**63), (0, 9, 3), (2, 0, 0), "chr1:30001"]:
        with pytest.raises(wheeler.OutOfRangeError):
            text.extract(region)
    with pytest.raises(TypeError, match="use extract"):
        text.extract_batch("chr1")
    with pytest.raises(TypeError, match="expected a Region"):
        text.extract(3)


def test_hits_stream_from_both_strands(text):
    def expected(pattern, strand):
        return [
            Hit(0, 0, at.start(), at.start() + 3, strand, 0) for at in re.finditer(f"(?={pattern})", GENOME)
        ]

    hits = [hit for hit in text.hits(["RNT"]) if hit.sequence == 0]
    assert len(hits) > 4096 and sorted(hits) == sorted(expected("[AG].T", "+") + expected("A.[CT]", "-"))
    primer = GENOME[500:510] + GENOME[510].translate(OTHER_STRAND) + GENOME[511:520]
    assert list(text.hits([primer], mismatches=3, max_hits=1)) == [Hit(0, 0, 500, 520, "+", 1)]
    with pytest.raises(wheeler.UnsupportedError):
        text.hits([primer], mismatches=4)


def test_maximal_matches(text):
    read = GENOME[100:140] + "N" + GENOME[900:930][::-1].translate(OTHER_STRAND)
    mems = text.mems(["", read])
    assert [mem[:4] for mem in mems] == [(1, 0, 40, 1), (1, 41, 71, 1)]
    assert list(text.hits_of_mems(mems)) == [Hit(0, 0, 100, 140, "+", 0), Hit(1, 0, 900, 930, "-", 0)]
    assert [mem.start for mem in text.mems(["AN" * 50], 1)] == list(range(0, 100, 2))


def test_other_alphabets_and_circles(tmp_path):
    protein = Builder.text().add("MKVLEEQPF").finish()
    assert protein.letters == Letters.FOLD_CASE and not protein.both_strands
    assert Builder.text(letters="bytes", circular=True).add("to be or").finish().extract("0:7-10") == "orto"
    with pytest.warns(UserWarning, match="same name"):
        Builder.text().add_named("a", "A").add_named("a", "C")
    (tmp_path / "words").write_text("tea\nten\nto\n")
    assert list(Builder.trie().add_words(tmp_path / "words").finish().completions("te")) == ["tea", "ten"]


def test_networkx_there_and_back(tmp_path):
    given = networkx.DiGraph()
    given.add_edges_from([((0, "\\"), 'a"b', {"word": "up"}), ((0, "\\"), 7, {"word": "down"})])
    graph, vertices = Graph.from_networkx(given, label="word")
    assert vertices == {(0, "\\"): 0, 7: 1, 'a"b': 2} and graph.label_names == ["down", "up"]
    back = graph.to_networkx(label="word")
    assert set(back.edges(data="word")) == {(str(u), str(v), word) for u, v, word in given.edges(data="word")}
    assert back.nodes["7"]["order"] == 1
    graph.save_dot(tmp_path / "graph.dot")
    assert Graph.from_dot((tmp_path / "graph.dot").read_text()).to_bytes() == graph.to_bytes()
    assert list(Builder.trie().add("a").finish().to_networkx().edges(data="label")) == [(0, 1, "a")]

    with pytest.raises(wheeler.InvalidArgumentError, match="has no 'label'"):
        Graph.from_networkx(given)
    with pytest.raises(TypeError, match="DiGraph"):
        Graph.from_networkx(networkx.Graph())
    given.add_edge('a"b', 7, word="up")
    with pytest.raises(
        wheeler.NotWheelerError, match="vertex '7' has in-edges labelled both 'down' and 'up'"
    ):
        Graph.from_networkx(given, label="word")
    given.add_node("7")
    with pytest.raises(wheeler.InvalidArgumentError, match="same name"):
        Graph.from_networkx(given, label="word")
