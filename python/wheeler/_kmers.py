"""What only a de Bruijn graph has: ids, strands, counts, unitigs and set operations."""

import ctypes
from array import array
from collections.abc import Iterable, Iterator
from ctypes import c_size_t, c_uint32, c_uint64
from itertools import chain, pairwise
from typing import Any, Literal, NamedTuple, TypeAlias, TypeVar

from . import _abi, _convert
from ._abi import ABSENT, lib
from ._convert import (
    FilePath,
    Numbers,
    Text,
    as_c,
    batch,
    bytes_at,
    describe,
    dimensions,
    flag,
    fraction,
    identifier,
    is_boolean,
    letters,
    number,
    positions,
    zeros,
)
from ._errors import InvalidArgumentError
from ._handle import Handle, Stored, result
from ._warnings import queried
from ._watch import Progress, Watch
from ._writer import Writer

SomeGraph = TypeVar("SomeGraph", bound="Kmers")
Mask: TypeAlias = Iterable[bool]

_DIGITS = bytes.maketrans(b"\0\1", b"01")
FOR_IDS = "for the ids of k-mers, use lookup_kmers"
FOR_ORIENTED = "for oriented ids, use lookup_oriented"


class KmerCount(NamedTuple):
    """A sequence's windows of k letters without one that is skipped, such as N, and those letters."""

    kmers: int
    skipped_letters: int


class Unitig(NamedTuple):
    """A maximal path without a branch, and the ids of its first and last k-mers."""

    sequence: str
    first_kmer: int
    last_kmer: int


class UnitigRecord(NamedTuple):
    """A unitig with the sum of its k-mers' counts and, if asked for, their oriented ids and its links.

    `links[0]` has the unitigs that follow it, and `links[1]` those that follow its reverse complement. Each
    is twice a unitig's number, plus one if that one's reverse complement is meant. A palindrome is
    listed both ways, since a walk that enters one end leaves by the other.
    """

    sequence: str
    total_count: int
    kmers: "array[int] | None"
    links: tuple[list[int], list[int]] | None


class Kmers(Stored):
    """The part of `Graph` that needs a de Bruijn graph."""

    @property
    def k(self) -> int:
        """The length of a k-mer; 0 for another kind of graph."""
        return int(lib.wg_graph_k(self._handle))

    @property
    def both_strands(self) -> bool:
        return bool(lib.wg_graph_flags(self._handle) & _abi.BOTH_STRANDS)

    @property
    def canonical(self) -> bool:
        """Whether a k-mer and its reverse complement are one k-mer with one id."""
        return bool(lib.wg_graph_flags(self._handle) & _abi.CANONICAL)

    @property
    def has_counts(self) -> bool:
        return bool(lib.wg_graph_has_counts(self._handle))

    @property
    def kmer_count(self) -> int:
        return int(lib.wg_graph_kmer_count(self._handle))

    def count_kmers(self, sequence: Text) -> KmerCount:
        """How many k-mers `sequence` has, present or not, and how many letters that the graph skips."""
        text = letters(sequence)
        kmers = c_uint64()
        skipped = result(lib.wg_count_kmers, c_uint64, self._handle, text, len(text), ctypes.byref(kmers))
        return KmerCount(kmers.value, skipped)

    def lookup_kmers(self, sequence: Text) -> "array[int]":
        """The id of each k-mer along `sequence`, or `ABSENT`."""
        return self.lookup_kmers_batch([letters(sequence, "lookup_kmers_batch")])

    def lookup_kmers_batch(self, sequences: Iterable[Text]) -> "array[int]":
        """`lookup_kmers` for many sequences, their ids one after another."""
        return self._look_up(lib.wg_lookup_kmers_batch, sequences, "lookup_kmers")

    def lookup_oriented(self, sequences: Iterable[Text]) -> "array[int]":
        """The same, as oriented ids: twice the id, plus one for the reverse complement of `kmer(id)`."""
        return self._look_up(lib.wg_lookup_oriented, sequences, "a list of one")

    def _joined(self, strings: list[bytes]) -> bytes:
        return queried(self._handle, b"".join(strings))

    def _look_up(self, function: Any, sequences: Iterable[Text], for_one: str) -> "array[int]":
        (strings, offsets), k = batch(sequences, for_one), self.k
        ids = zeros(sum(max(0, len(string) - k + 1) for string in strings))
        function(self._handle, self._joined(strings), offsets, len(strings), as_c(ids))
        return ids

    def screen(self, sequences: Iterable[Text], min_kmers: int = 1, min_fraction: float = 0.0) -> list[bool]:
        """For each sequence, whether it has k-mers, and at least that many and that fraction are present."""
        strings, offsets = batch(sequences, "a list of one")
        matches = ctypes.create_string_buffer(len(strings))
        thresholds = (number(min_kmers, "min_kmers"), fraction(min_fraction))
        lib.wg_screen(self._handle, self._joined(strings), offsets, len(strings), *thresholds, matches)
        return [bool(answer) for answer in matches.raw]

    def mask_sequences(self, sequences: Iterable[Text]) -> list[str]:
        """The sequences, with N for each letter that lies in a present k-mer."""
        strings, offsets = batch(sequences, "a list of one")
        joined = ctypes.create_string_buffer(self._joined(strings))
        result(lib.wg_mask_sequences, c_uint64, self._handle, joined, offsets, len(strings))
        masked = joined.raw
        return [_convert.decoded(masked[start:end]) for start, end in pairwise(offsets)]

    def matching_lengths(self, sequence: Text) -> "array[int]":
        """For each letter, the length of the longest string that ends there and is part of some k-mer."""
        return self.matching_lengths_batch([letters(sequence, "matching_lengths_batch")])

    def matching_lengths_batch(self, sequences: Iterable[Text]) -> "array[int]":
        """`matching_lengths` for many sequences, their lengths one after another."""
        strings, offsets = batch(sequences, "matching_lengths")
        lengths = zeros(offsets[-1], c_uint32)
        lib.wg_matching_lengths(
            self._handle, self._joined(strings), offsets, len(strings), as_c(lengths, c_uint32)
        )
        return lengths

    def kmer_counts(self, ids: Numbers) -> "array[int]":
        """How often each k-mer occurred; 0 for `ABSENT`."""
        c_ids = checked_ids(ids)
        counts = zeros(len(c_ids), c_uint32)
        lib.wg_kmer_counts(self._handle, c_ids, len(c_ids), as_c(counts, c_uint32))
        return counts

    def count(self, kmer: Text) -> int:
        """How often one k-mer occurred; 0 if it is absent."""
        text = letters(kmer, "kmer_counts on the ids from lookup_kmers_batch")
        ids = self.lookup_kmers(text)
        if len(text) != self.k:
            raise InvalidArgumentError(f"the k-mer has {len(text)} letters, but k is {self.k}")
        return self.kmer_counts(ids)[0]

    def counted_kmers(self) -> Iterator[tuple[str, int]]:
        """Each k-mer and its count, in the order of their ids."""
        self.kmer_counts([])
        total = self.kmer_count
        pieces = (self.kmer_counts(range(start, min(total, start + 4096))) for start in range(0, total, 4096))
        return zip(self.kmers(), chain.from_iterable(pieces), strict=True)

    def count_histogram(self, length: int = 256) -> "array[int]":
        """How many k-mers have each count below `length`. The last entry takes in all larger counts."""
        histogram = zeros(number(length, "length"))
        lib.wg_count_histogram(self._handle, as_c(histogram), len(histogram))
        return histogram

    def _read_kmers(self, start: int, count: int) -> str:
        buffer = ctypes.create_string_buffer(count * self.k)
        lib.wg_graph_read_kmers(self._handle, identifier(start, "the id", FOR_IDS), count, buffer)
        return buffer.raw.decode("latin-1")

    def kmer(self, id: int) -> str:
        return self._read_kmers(id, 1)

    def kmers(self) -> Iterator[str]:
        """All k-mers, in the order of their ids."""
        k, total = self.k, self.kmer_count
        # Each call walks the whole graph once. The first is small, for a caller who wants only a few.
        bounds = [0, *range(min(total, 1024), total, max(total // 8, 1 << 20)), total]
        for start, stop in pairwise(bounds):
            text = self._read_kmers(start, stop - start)
            yield from (text[i : i + k] for i in range(0, len(text), k))

    def kmer_successors(self, id: int) -> dict[str, int]:
        """The ids of the k-mers that follow this one, by their last letters."""
        return self._by_letter(lib.wg_kmer_successors, id, FOR_IDS)

    def _by_letter(self, function: Any, id: int, remedy: str) -> dict[str, int]:
        ids = (c_uint64 * 4)()
        function(self._handle, identifier(id, "the id", remedy), ids)
        return {letter: next_id for letter, next_id in zip("ACGT", ids, strict=True) if next_id != ABSENT}

    def oriented_successors(self, oriented: int) -> dict[str, int]:
        """The oriented ids of the k-mers that follow this one, by their last letters."""
        return self._by_letter(lib.wg_oriented_successors, oriented, FOR_ORIENTED)

    def oriented_predecessors(self, oriented: int) -> dict[str, int]:
        """The oriented ids of the k-mers that this one follows, by their first letters."""
        return self._by_letter(lib.wg_oriented_predecessors, oriented, FOR_ORIENTED)

    def oriented_neighbours(self, oriented: int, *, backwards: bool = False) -> list[int]:
        """The successors or the predecessors without their letters, which is quick on either strand."""
        ids = (c_uint64 * 4)()
        settings = (identifier(oriented, "the id", FOR_ORIENTED), flag(backwards, "backwards"))
        count = result(lib.wg_oriented_neighbours, c_size_t, self._handle, *settings, ids)
        return list(ids)[:count]

    def kmer_predecessors(self, id: int) -> range:
        """The ids of the k-mers that this one follows. A canonical graph needs `oriented_predecessors`."""
        id = identifier(id, "the id", FOR_IDS)
        found = result(lib.wg_kmer_predecessors, _abi.Range, self._handle, id)
        return range(found.start, found.end)

    def unitigs(self) -> Iterator[Unitig]:
        """Each k-mer is in exactly one; on both strands, it or its reverse complement is."""
        unitigs = Handle.made(lib.wg_unitigs_free, lib.wg_unitigs_new, self._handle)
        while (one := result(lib.wg_unitigs_next, _abi.Unitig, unitigs)).sequence:
            yield Unitig(bytes_at(one.sequence, one.len).decode("latin-1"), one.first_kmer, one.last_kmer)

    def unitig_records(
        self,
        keep: Mask | None = None,
        *,
        kmers: bool = False,
        links: bool = False,
        fast: bool = False,
        threads: int = 0,
        progress: Progress | None = None,
    ) -> Iterator[UnitigRecord]:
        """The unitigs, as if the graph had only the k-mers that `keep`, a boolean per id, has.

        Their order does not depend on `threads`, of which 0 is one per core. `progress` is as for
        `Builder`, and counts k-mers. `fast` halves the time, for 4.6 more bits per edge meanwhile.
        """
        return (record for record, _ in self._walk(keep, 0, kmers, links, fast, threads, progress))

    def _walk(
        self,
        keep: Mask | None,
        flags: int,
        kmers: bool,
        links: bool,
        fast: bool,
        threads: int,
        progress: Progress | None,
    ) -> Iterator[tuple[UnitigRecord, int]]:
        """Each record with its colour set, or `NO_SET`."""
        flags |= flag(kmers, "kmers") * _abi.UNITIG_KMERS | flag(links, "links") * _abi.UNITIG_LINKS
        watch = Watch(progress)
        return _records(self._start_unitigs(keep, flags, fast, threads, watch), watch, self.k, links)

    def save_unitigs(
        self,
        path: FilePath,
        keep: Mask | None = None,
        *,
        gfa: bool = False,
        links: bool = False,
        colours: bool = False,
        fast: bool = False,
        threads: int = 0,
        progress: Progress | None = None,
    ) -> int:
        """Writes the unitigs as `wheeler unitigs` does, compressed by `path`'s ending. Gives their number.

        The file is FASTA, with `links` in its headers if asked for, or else `gfa`. With `colours`, unitigs
        also end where the colours change. The rest is as for `unitig_records`.
        """
        form = _abi.UNITIG_FORMAT_FASTA_WITH_LINKS if flag(links, "links") else _abi.UNITIG_FORMAT_FASTA
        form = _abi.UNITIG_FORMAT_GFA if flag(gfa, "gfa") else form
        flags = flag(colours, "colours") * _abi.UNITIG_COLOURS
        flags |= 0 if form == _abi.UNITIG_FORMAT_FASTA else _abi.UNITIG_LINKS
        return self._save_unitigs(path, form, keep, flags, fast, threads, progress)

    def _save_unitigs(
        self,
        path: FilePath,
        form: int,
        keep: Mask | None,
        flags: int,
        fast: bool,
        threads: int,
        progress: Progress | None,
    ) -> int:
        watch = Watch(progress)
        unitigs = self._start_unitigs(keep, flags, fast, threads, watch)
        with Writer(path, threads=threads) as writer, watch.call():
            return int(result(lib.wg_unitigs_write, c_uint64, unitigs, form, writer._handle))

    def _start_unitigs(self, keep: Mask | None, flags: int, fast: bool, threads: int, watch: Watch) -> Handle:
        flags |= flag(fast, "fast") * _abi.UNITIG_FAST
        mask = (None, 0) if keep is None else self._mask(keep)
        settings = (self._handle, *mask, flags, number(threads, "threads", 32))
        unitigs = Handle.made(lib.wg_unitigs_free, lib.wg_unitigs_new_within, *settings)
        unitigs.keeps = _abi.Progress(watch.report)
        lib.wg_unitigs_set_progress(unitigs, unitigs.keeps, None)
        return unitigs

    def _mask(self, keep: Mask) -> tuple["ctypes.Array[Any]", int]:
        values: Any = keep
        is_array = is_boolean(values) and dimensions(values) == 1 and not hasattr(values, "mask")
        if not is_array:
            values = list(values) if isinstance(values, Iterable) else [None]
            if not all(is_boolean(value) and not dimensions(value) for value in values):
                raise TypeError(
                    f"keep must be a boolean for each k-mer, not {describe(keep)} with other items"
                )
        marks = values.tobytes() if hasattr(values, "tobytes") else bytes(map(bool, values))
        if len(marks) != self.kmer_count:
            raise InvalidArgumentError(
                f"keep has {len(marks)} entries, but the graph has {self.kmer_count} k-mers"
            )
        words = -(-len(marks) // 64)
        packed = int(b"0" + marks[::-1].translate(_DIGITS), 2).to_bytes(8 * words + 8, "little")
        return as_c(array("Q", packed)), words

    def subset(self: SomeGraph, keep: Mask) -> SomeGraph:
        """A new graph of the k-mers that `keep`, a boolean per id, has, with their counts and colours."""
        return self._made(lib.wg_graph_subset, self._handle, *self._mask(keep))

    def _combine(self: SomeGraph, other: "Kmers", operation: int, progress: Progress | None) -> SomeGraph:
        theirs = _handle_of(other)
        watch = Watch(progress)
        settings = (self._handle, theirs, operation, _abi.Progress(watch.report), None)
        with watch.call():
            return self._made(lib.wg_graph_combine_with_progress, *settings)

    def union(self: SomeGraph, other: "Kmers", *, progress: Progress | None = None) -> SomeGraph:
        """A new graph of the k-mers in either, with their counts added. For many, see `combine_all`."""
        return self._combine(other, _abi.UNION, progress)

    def intersection(self: SomeGraph, other: "Kmers", *, progress: Progress | None = None) -> SomeGraph:
        """A new graph of the k-mers in both, with the smaller count."""
        return self._combine(other, _abi.INTERSECTION, progress)

    def difference(self: SomeGraph, other: "Kmers", *, progress: Progress | None = None) -> SomeGraph:
        """A new graph of the k-mers that `other` lacks, with their counts."""
        return self._combine(other, _abi.DIFFERENCE, progress)

    def combine_all(
        self: SomeGraph,
        others: Iterable["Kmers"],
        operation: Literal["union", "intersection", "difference"] = "union",
        *,
        memory_limit: int = 0,
        temp_dir: FilePath | None = None,
        threads: int = 0,
        progress: Progress | None = None,
    ) -> SomeGraph:
        """The method of that name with each of `others` in turn, but in one build.

        The rest is as for `Builder`.
        """
        operations = {"union": _abi.UNION, "intersection": _abi.INTERSECTION, "difference": _abi.DIFFERENCE}
        if operation not in operations:
            raise InvalidArgumentError(
                f"operation is {operation!r}, but must be one of {', '.join(operations)}"
            )
        if isinstance(others, Kmers):
            raise TypeError("expected several graphs, not a single one; put it in a list")
        handles = [self._handle, *map(_handle_of, others)]
        pointers = (ctypes.c_void_p * len(handles))(*(handle._as_parameter_ for handle in handles))
        limits = (*_convert.spilling(memory_limit, temp_dir), number(threads, "threads", 32))
        watch = Watch(progress)
        settings = (pointers, len(handles), operations[operation], *limits, _abi.Progress(watch.report), None)
        with watch.call():
            return self._made(lib.wg_graph_combine_all, *settings)

    def shared_kmers(self, other: "Kmers", *, threads: int = 0, progress: Progress | None = None) -> int:
        """How many k-mers the intersection has, without building it. `threads` 0 is one per core."""
        settings = (self._handle, _handle_of(other), number(threads, "threads", 32))
        watch = Watch(progress)
        with watch.call():
            return int(
                result(lib.wg_graph_shared_kmers, c_uint64, *settings, _abi.Progress(watch.report), None)
            )

    def save_table(
        self,
        path: FilePath,
        *,
        memory_limit: int = 0,
        temp_dir: FilePath | None = None,
        threads: int = 0,
        progress: Progress | None = None,
    ) -> None:
        """Writes the k-mers and any counts as KMC's sorted dump, compressed by the ending of `path`.

        Unless the graph has one strand, each is on the strand that comes first. The rest is as for `Builder`.
        """
        settings = (
            _convert.path(path),
            *_convert.spilling(memory_limit, temp_dir),
            number(threads, "threads", 32),
        )
        watch = Watch(progress)
        with watch.call():
            lib.wg_graph_save_table(self._handle, *settings, _abi.Progress(watch.report), None)


def _handle_of(graph: Kmers) -> Handle:
    if not isinstance(graph, Kmers):
        raise TypeError(f"expected a Graph, not {describe(graph)}")
    return graph._handle


def _is_text(value: object) -> bool:
    """No array of ids is made of bytes, whatever they spell."""
    if isinstance(value, memoryview):
        return value.itemsize == 1
    return isinstance(value, str | bytes | bytearray)


def checked_ids(ids: Numbers, remedy: str = FOR_IDS) -> "ctypes.Array[Any]":
    if _is_text(ids) or (isinstance(ids, list | tuple) and any(map(_is_text, ids[:1]))):
        raise TypeError(f"ids must be integers, not letters; {remedy}")
    return positions(ids, "ids", remedy)


def _successors(unitigs: Handle, oriented: int, by_letter: Iterable[int]) -> list[int]:
    """Those that a record has by letter, and then the other ends of palindromes."""
    named = [link for link in by_letter if link != ABSENT]
    if not named:
        return named
    both_ways = (c_uint64 * 8)()
    count = result(lib.wg_unitigs_successors, c_size_t, unitigs, oriented, both_ways, len(both_ways))
    return named + [link for link in both_ways[:count] if link not in named]


def _records(unitigs: Handle, watch: Watch, k: int, has_links: bool) -> Iterator[tuple[UnitigRecord, int]]:
    records = ctypes.POINTER(_abi.UnitigRecord)()

    def next_batch() -> int:
        with watch.call():
            return int(result(lib.wg_unitigs_next_batch, c_size_t, unitigs, ctypes.byref(records)))

    while count := next_batch():
        sets = lib.wg_unitigs_colour_sets(unitigs)
        for index in range(count):
            one = records[index]
            address = ctypes.cast(one.kmers, ctypes.c_void_p).value
            kmers = array("Q", bytes_at(address, 8 * (one.len + 1 - k))) if address else None
            ahead, behind = (_successors(unitigs, 2 * index + side, one.links[side]) for side in (0, 1))
            sequence = bytes_at(one.sequence, one.len).decode("latin-1")
            record = UnitigRecord(sequence, one.total_count, kmers, (ahead, behind) if has_links else None)
            yield record, sets[index] if sets else _abi.NO_SET
