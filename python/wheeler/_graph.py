"""The index of a Wheeler graph."""

import ctypes
from array import array
from collections.abc import Hashable, Iterable, Iterator, Sized
from contextlib import suppress
from ctypes import c_char_p, c_size_t, c_uint32, c_uint64, c_void_p
from typing import Any, AnyStr, NamedTuple

from . import _abi, _convert, _networkx
from ._abi import ABSENT, lib
from ._annotations import Annotated
from ._convert import (
    FilePath,
    Numbers,
    Text,
    as_c,
    batch,
    bytes_at,
    decoded,
    describe,
    dimensions,
    identifier,
    is_boolean,
    letters,
    number,
    numbers,
    positions,
    span,
    zeros,
)
from ._enums import Encoding, Kind, Layout, Letters
from ._errors import InvalidArgumentError
from ._handle import Handle, listed, result
from ._pangenomes import Pangenome
from ._sums import Sums
from ._texts import Texts
from ._warnings import queried


class Edge(NamedTuple):
    """An edge, seen from one end: the other end, and the label."""

    vertex: int
    label: int


class Occurrence(NamedTuple):
    """Where a pattern starts. Sequences are counted in the order of adding."""

    sequence: int
    offset: int


def _range(function: Any, *arguments: Any) -> range:
    found = result(function, _abi.Range, *arguments)
    return range(found.start, found.end)


def _c_range(vertices: range) -> _abi.Range:
    if not isinstance(vertices, range):
        raise TypeError(f"expected a range of vertices, not {describe(vertices)}")
    if vertices.step != 1:
        raise InvalidArgumentError(f"{vertices} skips vertices")
    return _abi.Range(number(vertices.start, "the range's start"), number(vertices.stop, "the range's end"))


def _vertex(vertex: int) -> int:
    return identifier(vertex, "the vertex", "for the vertices that letters lead to, use find")


def _present(value: int) -> int | None:
    return None if value == ABSENT else value


def _label(label: int | Text) -> int:
    if not isinstance(label, Text):
        return number(label, "the label", 32)
    if len(letters(label)) != 1:
        raise InvalidArgumentError(f"the label {label!r} is not one byte long")
    return letters(label)[0]


def _labels(labels: Text | Numbers, name: str) -> "ctypes.Array[Any]":
    return numbers(letters(labels) if isinstance(labels, str) else labels, name, c_uint32)


def _nucleotides(pattern: Text | Numbers) -> bytes:
    """A label that is no byte becomes one that is no nucleotide either."""
    with suppress(TypeError):
        return letters(pattern)  # type: ignore[arg-type]
    if (dimensions(pattern) or 1) > 1:
        raise TypeError(f"expected one pattern, not {describe(pattern)}")
    return bytes(min(label, 255) for label in _labels(pattern, "pattern"))


def _words(completions: Handle) -> Iterator[bytes]:
    word = c_void_p()
    while True:
        size = result(lib.wg_completions_next, c_size_t, completions, ctypes.byref(word))
        if word.value is None:
            return
        yield bytes_at(word.value, size)


def _same_length(**arrays: Sized) -> int:
    lengths = {name: len(values) for name, values in arrays.items()}
    if len(set(lengths.values())) > 1:
        raise InvalidArgumentError(f"the lengths differ: {lengths}")
    return max(lengths.values())


class Graph(Pangenome, Annotated, Texts):
    """An immutable index, from a `Builder`, `from_arrays`, `from_boss`, `from_edges`, `from_dot` or `load`.

    Vertices are numbers in Wheeler order, and a search gives a `range` of them. Any number of
    threads may query one graph, and calls release the GIL.
    """

    _prefix = "wg_graph_"

    def __init__(self) -> None:
        raise TypeError("a Graph comes from a Builder, or from Graph.from_arrays, from_edges or load")

    @classmethod
    def from_arrays(
        cls,
        out_degrees: Numbers,
        in_degrees: Numbers,
        labels: Text | Numbers,
        encoding: Encoding | str = Encoding.AUTO,
    ) -> "Graph":
        """Indexes a graph whose vertices are in Wheeler order, with its labels grouped by origin."""
        outs = numbers(out_degrees, "out_degrees", c_uint32, counts=True)
        ins = numbers(in_degrees, "in_degrees", c_uint32, counts=True)
        vertices = _same_length(out_degrees=outs, in_degrees=ins)
        are_bytes = isinstance(labels, str | bytes | bytearray)
        c_labels = letters(labels) if are_bytes else numbers(labels, "labels", c_uint32)  # type: ignore[arg-type]
        build = lib.wg_graph_build if are_bytes else lib.wg_graph_build_wide
        return cls._made(build, outs, ins, vertices, c_labels, len(c_labels), Encoding._of(encoding))

    @classmethod
    def from_boss(
        cls, labels: Text, last: Numbers, k: int, encoding: Encoding | str = Encoding.AUTO
    ) -> "Graph":
        """The de Bruijn graph, on one strand, of a BOSS table for k-mers of `k` letters.

        A row is an edge, and `last` is 1 or True in a vertex's last row. A label is A, C, G or T, in lower
        case if an earlier edge enters the same vertex, or $ if the row leads nowhere.
        """
        text = letters(labels)
        flags = numbers(map(bool, last) if is_boolean(last) else last, "last", c_uint32, counts=True)
        rows = _same_length(labels=text, last=flags)
        narrow = bytes(min(value, 255) for value in flags)
        settings = (rows, number(k, "k", 32), Encoding._of(encoding))
        return cls._made(lib.wg_graph_from_boss, text, narrow, *settings)

    @classmethod
    def from_edges(
        cls,
        origins: Numbers,
        targets: Numbers,
        labels: Text | Numbers,
        vertices: int,
        encoding: Encoding | str = Encoding.AUTO,
        *,
        budget: int = _abi.DEFAULT_BUDGET,
    ) -> tuple["Graph", "array[int]"]:
        """Finds a Wheeler order and indexes the graph. Also gives each vertex's number in the index."""
        remedy = "the letters of from_edges are its labels"
        froms = positions(origins, "origins", remedy)
        tos = positions(targets, "targets", remedy)
        c_labels, ranks = _labels(labels, "labels"), zeros(number(vertices, "vertices", 32))
        edges = _same_length(origins=froms, targets=tos, labels=c_labels)
        settings = (len(ranks), Encoding._of(encoding), number(budget, "the budget"))
        return cls._made(
            lib.wg_graph_from_edges_within, froms, tos, c_labels, edges, *settings, as_c(ranks)
        ), ranks

    @classmethod
    def from_dot(
        cls,
        text: Text,
        encoding: Encoding | str = Encoding.AUTO,
        *,
        name: str = "the text",
        budget: int = _abi.DEFAULT_BUDGET,
    ) -> "Graph":
        """`from_edges` for the contents, not the path, of DOT or an edge list. Errors call that `name`.

        The graph keeps the names of its vertices. If each label is one byte, it stands for that. Otherwise
        the labels are indexes of `label_names`.
        """
        data = letters(text)
        settings = (_convert.path(name), Encoding._of(encoding), number(budget, "the budget"))
        return cls._made(lib.wg_graph_from_dot, data, len(data), *settings)

    @classmethod
    def from_networkx(
        cls,
        graph: Any,
        encoding: Encoding | str = Encoding.AUTO,
        *,
        label: str = "label",
        budget: int = _abi.DEFAULT_BUDGET,
    ) -> tuple["Graph", dict[Hashable, int]]:
        """`from_dot` for a directed graph whose edges have the attribute `label`, and each node's vertex.

        Nodes and labels are named as `str` writes them.
        """
        dot, nodes = _networkx.to_dot(graph, label)
        made = cls.from_dot(dot, encoding, name="the graph", budget=budget)
        return made, _networkx.vertices_of(made, nodes)

    def to_networkx(self, *, label: str = "label") -> Any:
        """A MultiDiGraph, whose nodes have their vertices in the attribute `order`. It needs networkx."""
        return _networkx.from_graph(self, label)

    def save_dot(self, path: FilePath) -> None:
        """Writes the vertices in Wheeler order, each with its number in `order`, and then the edges."""
        lib.wg_graph_save_dot(self._handle, _convert.path(path))

    def vertex_name(self, vertex: int) -> str | None:
        """What the vertex was called, if the graph came from `from_dot` or `from_networkx`."""
        name = result(lib.wg_vertex_name, c_char_p, self._handle, _vertex(vertex))
        return None if name is None else decoded(name)

    @property
    def label_names(self) -> list[str]:
        """The name of each label of such a graph; none if each was one byte."""
        labels = range(lib.wg_graph_label_name_count(self._handle))
        return [decoded(result(lib.wg_label_name, c_char_p, self._handle, label)) for label in labels]

    def recode(self, encoding: Encoding | str) -> "Graph":
        """The same graph in another encoding, such as "fast", with the same vertices and ids."""
        return self._made(lib.wg_graph_recode, self._handle, Encoding._of(encoding))

    @property
    def kind(self) -> Kind:
        return Kind(lib.wg_graph_kind(self._handle))

    @property
    def layout(self) -> Layout:
        """How its edges are stored. That decides its speed, and never an answer."""
        return Layout(lib.wg_graph_layout(self._handle))

    @property
    def letters(self) -> Letters:
        return Letters(lib.wg_graph_letters(self._handle))

    @property
    def vertex_count(self) -> int:
        return int(lib.wg_graph_vertex_count(self._handle))

    @property
    def edge_count(self) -> int:
        return int(lib.wg_graph_edge_count(self._handle))

    def __len__(self) -> int:
        """A de Bruijn graph's k-mers, or a trie's words. Other graphs have no one length."""
        if self.kind == Kind.DE_BRUIJN:
            return self.kmer_count
        if self.kind == Kind.TRIE:
            return self.word_count
        raise TypeError(f"a graph of kind {self.kind.name} has no len(); use vertex_count or edge_count")

    def __bool__(self) -> bool:
        """Any graph is true, an empty one too."""
        return True

    def __repr__(self) -> str:
        return (
            f"<Graph, {self.kind.name}, {self.vertex_count} vertices, {self.edge_count} edges>"
            if self._open
            else "<closed Graph>"
        )

    # The paper's components

    @property
    def out_degrees(self) -> Sums:
        """Dout. It keeps the graph's memory alive."""
        handle = self._handle
        return Sums._of(Handle(lib.wg_graph_out_degrees(handle), keeps=handle))

    @property
    def in_degrees(self) -> Sums:
        """Din. It keeps the graph's memory alive."""
        handle = self._handle
        return Sums._of(Handle(lib.wg_graph_in_degrees(handle), keeps=handle))

    def read_labels(self, start: int = 0, stop: int | None = None) -> "array[int]":
        """The labels of L that the slice `start:stop` would take."""
        taken = span(self.edge_count, start, stop)
        labels = zeros(len(taken), c_uint32)
        lib.wg_graph_read_labels(self._handle, taken.start, len(taken), as_c(labels, c_uint32))
        return labels

    def label_rank(self, label: int | Text, i: int) -> int:
        """L.rank: how many of the first `i` labels are `label`."""
        return int(result(lib.wg_label_rank, c_uint64, self._handle, _label(label), number(i, "i")))

    def label_sum(self, label: int | Text) -> int:
        """C.sum: how many edges have a smaller label."""
        return int(result(lib.wg_label_sum, c_uint64, self._handle, _label(label)))

    # Searching

    def step(self, vertices: range, label: int | Text) -> range:
        """The vertices reached from `vertices` by one edge labelled `label`."""
        return _range(lib.wg_backward_step, self._handle, _c_range(vertices), _label(label))

    def find(self, pattern: Text | Numbers, start: range | None = None) -> range:
        """The vertices reached by paths that spell `pattern`, from any vertex or from those in `start`."""
        if start is None and isinstance(pattern, str | bytes):
            text = queried(self._handle, letters(pattern))
            return _range(lib.wg_find, self._handle, text, len(text))
        if (dimensions(pattern) or 1) > 1:
            raise TypeError(f"expected one pattern, not {describe(pattern)}; for several, use find_batch")
        labels, vertices = _labels(pattern, "pattern"), range(self.vertex_count) if start is None else start
        return _range(lib.wg_find_from_wide, self._handle, _c_range(vertices), labels, len(labels))

    def __contains__(self, pattern: Text | Numbers) -> bool:
        """Whether a trie holds the word, or any other graph has a path that spells the pattern.

        A canonical graph holds a pattern of k letters or more if it has each of its k-mers, on either strand.
        On a trie, C++'s `contains` differs: it finds any part of a word, as `find` does.
        """
        if self.canonical:
            text = queried(self._handle, _nucleotides(pattern))
            return bool(result(lib.wg_contains, c_uint32, self._handle, text, len(text)))
        if self.kind == Kind.TRIE:
            return self.find_word(pattern) is not None  # type: ignore[arg-type]
        return bool(self.find(pattern))

    def find_batch(self, patterns: Iterable[Text]) -> tuple["array[int]", "array[int]"]:
        """The starts and the ends of the patterns' ranges; both 0 for a pattern that is absent."""
        strings, offsets = batch(patterns, "find")
        bounds = zeros(2 * len(strings))
        lib.wg_find_batch(
            self._handle,
            self._joined(strings),
            offsets,
            len(strings),
            (_abi.Range * len(strings)).from_buffer(bounds),
        )
        return bounds[::2], bounds[1::2]

    def locate(self, pattern: Text) -> list[Occurrence]:
        """Paths and cycles: every occurrence of `pattern`, sorted. C and C++ give them by vertex.

        A reverse complement counts as a sequence here, after all others. `hits` works the strands out.
        """
        text = letters(pattern)
        vertices = self.find(text)
        found = (_abi.Occurrence * len(vertices))()
        lib.wg_locate(self._handle, _c_range(vertices), len(text), found)
        return sorted(Occurrence(one.sequence, one.offset) for one in found)

    # Tries

    @property
    def word_count(self) -> int:
        return int(lib.wg_graph_word_count(self._handle))

    def find_word(self, word: Text) -> int | None:
        """The vertex at which `word` ends, if the trie holds it."""
        text = letters(word)
        return _present(result(lib.wg_find_word, c_uint64, self._handle, text, len(text)))

    def find_prefix(self, prefix: Text) -> int | None:
        """The vertex that `prefix` leads to from the root, if some word starts with it."""
        text = letters(prefix)
        return _present(result(lib.wg_find_prefix, c_uint64, self._handle, text, len(text)))

    def completions(self, prefix: AnyStr) -> Iterator[AnyStr]:
        """The words that start with `prefix`, in the order of their bytes, as `str` if it is one.

        A trie that folds case gives them in capitals.
        """
        text = letters(prefix)
        words = _words(
            Handle.made(lib.wg_completions_free, lib.wg_completions_new, self._handle, text, len(text))
        )
        if isinstance(prefix, str):
            return map(decoded, words)
        return words

    def ends_word(self, vertex: int) -> bool:
        return bool(result(lib.wg_ends_word, c_uint32, self._handle, _vertex(vertex)))

    # Navigation

    def _edges(self, function: Any, vertex: int) -> list[Edge]:
        return [
            Edge(edge.vertex, edge.label)
            for edge in listed(function, _abi.Edge, self._handle, _vertex(vertex))
        ]

    def out_edges(self, vertex: int) -> list[Edge]:
        return self._edges(lib.wg_out_edges, vertex)

    def in_edges(self, vertex: int) -> list[Edge]:
        return self._edges(lib.wg_in_edges, vertex)

    def follow(self, vertex: int, label: int | Text) -> int | None:
        """The vertex that `label` leads to; the first, if there are several."""
        return _present(result(lib.wg_follow, c_uint64, self._handle, _vertex(vertex), _label(label)))

    def spell_wide(self, vertex: int, most: int) -> "array[int]":
        """The last labels, up to `most`, of a path into `vertex`."""
        labels = zeros(number(most, "most"), c_uint32)
        arguments = (self._handle, _vertex(vertex), as_c(labels, c_uint32), len(labels))
        return labels[: int(result(lib.wg_spell_wide, c_size_t, *arguments))]

    def spell(self, vertex: int, most: int) -> bytes:
        """`spell_wide` for labels below 256."""
        buffer = ctypes.create_string_buffer(number(most, "most"))
        arguments = (self._handle, _vertex(vertex), buffer, len(buffer))
        length = int(result(lib.wg_spell, c_size_t, *arguments))
        return buffer.raw[:length]
