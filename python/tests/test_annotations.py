"""BOSS tables, layouts and annotations, against Python's own strings."""

import pytest
import wheeler
from wheeler import ABSENT, Builder, Graph, Layout

LAST = [1, 1, 1, 0, 1, 1, 1, 0, 1, 1, 1, 1, 1]


def opposite(letters):
    return letters[::-1].translate(str.maketrans("ACGT", "TGCA"))


def test_boss():
    built = Builder.de_bruijn(4).add("TACGTCGACGACT").finish()
    for last in (LAST, bytes(LAST), [flag == 1 for flag in LAST]):
        assert Graph.from_boss("TCCGTgGATaA$C", last, 4).to_bytes() == built.to_bytes()
    with pytest.raises(wheeler.InvalidArgumentError, match="row 5"):
        Graph.from_boss("TCCGTgGATaA$C", LAST, 5)
    with pytest.raises(wheeler.InvalidArgumentError, match=r"row 1 .* 0 or 1"):
        Graph.from_boss("AC", [1, 257], 4)
    with pytest.raises(wheeler.InvalidArgumentError, match="lengths differ"):
        Graph.from_boss("TCC", LAST, 4)


def test_layout(genome):
    graph = Builder.paths().add(genome[:999] + "$").finish()
    layouts = [graph.recode(encoding).layout for encoding in ("auto", "fast", "dense")]
    assert layouts == [Layout.LINES, Layout.PLANES, Layout.COMPONENTS]


def test_places_and_neighbours(genome):
    bare = Builder.de_bruijn(7, canonical=True).add(genome[:2000]).finish()
    graph = bare.annotate(first_letters=True, unitigs=True)
    assert graph.annotations == {"first_letters", "unitigs"} and not graph.annotate().annotations
    unitigs = [unitig.sequence for unitig in graph.unitigs()]
    assert [graph.unitig_len(number) for number in range(graph.unitig_count)] == list(map(len, unitigs))

    read = opposite(genome[:300]) + "N"
    oriented = graph.lookup_oriented([read])
    ways, offsets = graph.kmer_unitigs(oriented)
    assert ways.pop() == offsets.pop() == ABSENT
    for start, (way, offset) in enumerate(zip(ways, offsets, strict=True)):
        kmer = unitigs[way // 2][offset : offset + 7]
        assert read[start : start + 7] == (opposite(kmer) if way % 2 else kmer)

    after, before = graph.oriented_successors_batch(oriented), graph.oriented_predecessors_batch(oriented)
    for start in range(len(ways) - 1):
        assert after[4 * start + "ACGT".index(read[start + 7])] == oriented[start + 1]
        assert before[4 * (start + 1) + "ACGT".index(read[start])] == oriented[start]
    with pytest.raises(wheeler.InvalidArgumentError, match="annotated with its unitigs"):
        bare.kmer_unitigs(oriented)
    with pytest.raises(TypeError, match="lookup_oriented"):
        graph.kmer_unitigs(read)
