"""Prints each file's name, and a hash of what it answers or "newer" if the library refuses it as that.

Usage: answers.py FILE..., with the package of any release. It asks only what that package can.
"""

import hashlib
import sys
from pathlib import Path

import wheeler

MAX_PLACES = 3000


def spread(count):
    return range(0, count, count // MAX_PLACES + 1)


def of_sums(sums):
    yield list(sums.sum_batch(spread(len(sums) + 1)))
    yield list(sums.search_batch(spread(sums.total + 1)))


def of_kmers(graph):
    for number in spread(graph.kmer_count):
        kmer = graph.kmer(number)
        yield kmer, list(graph.lookup_kmers(kmer + kmer[::-1])), graph.kmer_successors(number)
        if getattr(graph, "has_counts", False):
            yield list(graph.kmer_counts([number]))
        if getattr(graph, "canonical", False):
            yield graph.oriented_successors(2 * number + 1)
    yield list(graph.unitigs())


def of_graph(graph):
    yield graph.kind, graph.letters, graph.vertex_count, graph.edge_count, graph.kmer_count, graph.word_count
    yield from of_sums(graph.out_degrees)
    yield from of_sums(graph.in_degrees)
    yield graph.read_labels().tobytes()
    for vertex in spread(graph.vertex_count):
        labels = graph.spell_wide(vertex, 20)
        yield graph.out_edges(vertex), graph.in_edges(vertex), list(labels), graph.find(labels)
        if graph.kind == wheeler.Kind.TRIE:
            yield graph.ends_word(vertex)
        if graph.kind in (wheeler.Kind.PATHS, wheeler.Kind.CYCLES):
            yield graph.locate(graph.spell(vertex, 20))
    if graph.kind == wheeler.Kind.DE_BRUIJN:
        yield from of_kmers(graph)


def verdict(path):
    try:
        is_sums = Path(path).name.startswith("sums")
        answers = of_sums(wheeler.Sums.load(path)) if is_sums else of_graph(wheeler.Graph.load(path))
    except wheeler.NewerFormatError:
        return "newer"
    return hashlib.sha256(repr(list(answers)).encode()).hexdigest()


for path in sys.argv[1:]:
    print(path, verdict(path))
