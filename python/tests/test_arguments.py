"""No shape or type is taken for another."""

import ctypes
from array import array
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy
import pytest
import wheeler
from wheeler import Builder, Graph, Sums

ROW = numpy.frombuffer(b"TACGTCGACGAC", "u1")
ROWS = ROW.reshape(2, 6)
NOT_ONE_TEXT = [
    ROWS,
    ROWS[:1],
    ROWS.view("S1"),
    memoryview(ROWS),
    ROW[0],
    ROW.astype("i8"),
    ROW > 70,
    numpy.array(["TACG", "GACG"]),
    numpy.array([b"TACG", b"GACG"]),
    numpy.array(b"T"),
    numpy.datetime64("2020"),
    numpy.ma.masked_equal(ROW, ord("G")),
    ["TACG"],
    None,
]
ONE_TEXT = [
    ROW,
    ROW.view("i1"),
    ROW.view("S1"),
    ROW.repeat(2)[::2],
    memoryview(ROW.tobytes()),
    array("B", ROW),
    (ctypes.c_char * len(ROW)).from_buffer_copy(ROW),
]


@pytest.mark.parametrize("text", ONE_TEXT)
def test_a_row_of_bytes_is_one_text(text: Any, figure: Graph) -> None:
    assert figure.lookup_kmers(text) == figure.lookup_kmers("TACGTCGACGAC")
    assert "TACGTCGACGAC" in Builder.trie().add(text).finish()
    calls: list[tuple[Callable[[Any], object], str]] = [
        (Builder.trie().add_all, "add"),
        (figure.lookup_kmers_batch, "lookup_kmers"),
        (figure.find_batch, "find"),
    ]
    for call, right in calls:
        with pytest.raises(TypeError, match=f"use {right}$"):
            call(text)


@pytest.mark.parametrize("text", NOT_ONE_TEXT)
def test_nothing_else_is_one_text(text: Any, figure: Graph) -> None:
    trie, paths = Builder.trie().finish(), Builder.paths().finish()
    for call in (
        Builder.trie().add,
        figure.lookup_kmers,
        trie.find_word,
        trie.find_prefix,
        trie.__contains__,
        paths.locate,
        Graph.from_bytes,
    ):
        with pytest.raises(TypeError):
            call(text)


def test_rows_are_several_texts(figure: Graph) -> None:
    words = ["TACGTC", "GACGAC"]
    for texts in (ROWS, numpy.asfortranarray(ROWS), list(ROWS), *(numpy.array(words, t) for t in "SUO")):
        assert figure.lookup_kmers_batch(texts) == figure.lookup_kmers_batch(words)
    builder = Builder.trie()
    calls: list[tuple[Callable[[Any], object], str]] = [
        (builder.add, "add_all"),
        (figure.lookup_kmers, "lookup_kmers_batch"),
        (figure.find, "find_batch"),
    ]
    for call, right in calls:
        with pytest.raises(TypeError, match=f"use {right}$"):
            call(ROWS)
    for wrong in (
        ROW[:0],
        ROW.astype("i8"),
        ROWS.astype("i8"),
        ROW.reshape(2, 2, 3),
        numpy.array([words]),
        5,
    ):
        with pytest.raises(TypeError, match="several strings"):
            builder.add_all(wrong)
    assert builder.add_all(ROWS).finish().word_count == 2


@pytest.mark.parametrize(
    "wrong",
    [
        numpy.array([True, False]),
        numpy.array([0.0, 1.0]),
        numpy.array([0, 1], "m8[ns]"),
        numpy.ma.array([0, 1], "u8", mask=[0, 1]),
        numpy.ma.array([0, 1], "u4", mask=[0, 1]),
        memoryview(b"\0\1").cast("?"),
        [numpy.False_, numpy.True_],
        [numpy.array([0]), numpy.array([1])],
        {0, 1},
        {0: 1, 1: 0},
        None,
    ],
)
def test_what_is_no_sequence_of_integers(wrong: Any, figure: Graph) -> None:
    calls: list[Callable[[Any], object]] = [
        Sums,
        Sums([1, 1]).sum_batch,
        Sums([1, 1]).search_batch,
        figure.find,
        lambda given: Graph.from_arrays(given, [0, 1], "a"),
        lambda given: Graph.from_arrays([1, 0], given, "a"),
        lambda given: Graph.from_arrays([2, 0, 0], [0, 1, 1], given),
        lambda given: Graph.from_edges(given, [1, 2], "ab", 3),
        lambda given: Graph.from_edges([0, 0], given, "ab", 3),
        lambda given: Graph.from_edges([0, 0], [1, 2], given, 3),
    ]
    for call in calls:
        with pytest.raises(TypeError):
            call(wrong)


def test_true_is_a_count_but_no_position() -> None:
    sums = Sums([True, False, True])
    assert list(sums) == [1, 0, 1] and len(Sums(numpy.array([]))) == 0
    with pytest.raises(TypeError, match=r"positions\[1\]"):
        sums.sum_batch([0, True])


@pytest.mark.parametrize("wrong", [True, numpy.True_, 1.0, numpy.array([1]), numpy.ma.array(1, mask=True)])
def test_what_is_no_integer(wrong: Any, figure: Graph) -> None:
    sums = Sums([1, 1])
    calls: list[Callable[[Any], object]] = [
        sums.sum,
        sums.search,
        sums.entropy,
        sums.read,
        sums.__getitem__,
        figure.kmer,
        figure.out_edges,
        figure.label_sum,
        lambda given: figure.read_labels(0, given),
        lambda given: figure.spell(0, given),
        lambda given: Sums([1], given),
        lambda given: Builder.de_bruijn(3, min_count=given),
        lambda given: Builder.trie(letters=given),
    ]
    for call in calls:
        with pytest.raises(TypeError):
            call(wrong)


def test_flags_ranges_names_and_callbacks(figure: Graph, tmp_path: Path) -> None:
    figure.save(tmp_path / "index")
    assert Builder.de_bruijn(3, both_strands=numpy.True_).finish().both_strands
    calls: list[tuple[Callable[[], object], str]] = [
        (lambda: Builder.de_bruijn(3, both_strands="no"), "both_strands"),
        (lambda: Builder.de_bruijn(3, both_strands=numpy.array([1])), "both_strands"),
        (lambda: Graph.load(tmp_path / "index", verify=None), "verify"),
        (lambda: Graph.load(tmp_path / "index", mmap="r"), "mmap"),
        (lambda: Graph.from_bytes("index"), "use load"),
        (lambda: figure.step((0, 4), "A"), "range"),
        (lambda: Sums([1], wheeler.Letters.DNA), "no Encoding"),
        (lambda: Builder.trie(progress=False), "callable"),
        (lambda: wheeler.read_records(0), "PathLike"),
    ]
    for call, words in calls:
        with pytest.raises(TypeError, match=words):
            call()


def test_any_false_boolean_cancels() -> None:
    for answer in (False, numpy.False_, numpy.array(False), numpy.array([False])):
        with pytest.raises(wheeler.CancelledError):
            Builder.trie(progress=lambda *_, answer=answer: answer).finish()
    for answer in (None, 0, True, numpy.True_):
        assert Builder.trie(progress=lambda *_, answer=answer: answer).add("a").finish().word_count == 1


def test_letters_are_no_ids(genome: str) -> None:
    graph = Builder.de_bruijn(7, keep_counts=True).add(genome[:1000]).finish()
    texts: list[Any] = [
        *ONE_TEXT,
        "GATTACA",
        b"GATTACA",
        bytearray(b"gat-aca\n"),
        b"",
        ["GATTACA"],
        (b"GAT",),
    ]
    for text in texts:
        with pytest.raises(TypeError, match=r"use lookup_kmers$"):
            graph.kmer_counts(text)
    calls: list[tuple[Callable[[Any], object], str]] = [
        (graph.kmer, "use lookup_kmers"),
        (graph.kmer_successors, "use lookup_kmers"),
        (graph.kmer_predecessors, "use lookup_kmers"),
        (graph.oriented_successors, "use lookup_oriented"),
        (graph.oriented_predecessors, "use lookup_oriented"),
        (graph.oriented_neighbours, "use lookup_oriented"),
        (graph.out_edges, "use find"),
        (graph.out_degrees.sum_batch, "use Graph.find"),
        (graph.out_degrees.search_batch, "use Graph.find"),
        (lambda given: Graph.from_edges(given, range(7), "GATTACA", 99), "its labels"),
        (lambda given: Graph.from_edges(range(7), given, "GATTACA", 99), "its labels"),
    ]
    for call, words in calls:
        for text in ("GATTACA", b"GATTACA"):
            with pytest.raises(TypeError, match=f"{words}$"):
                call(text)
    assert graph.kmer_counts(numpy.array([3, 65], "u1")) == graph.kmer_counts([3, 65])
    assert list(Sums(b"\2\3").sum_batch(b"\1\2")) == [2, 5]
