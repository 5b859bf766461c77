"""Texts: their sequences and letters, the hits of patterns, and maximal matches."""

import ctypes
from collections.abc import Iterable, Iterator
from ctypes import c_char_p, c_size_t, c_uint64
from typing import Any, NamedTuple

from . import _abi
from ._abi import lib
from ._convert import Text, batch, c_string, decoded, describe, number
from ._handle import Handle, result
from ._kmers import Kmers

_HITS_AT_ONCE = 4096


class Region(NamedTuple):
    """The letters of a sequence from `start` up to but not including `end`, counted from 0."""

    sequence: int
    start: int
    end: int


class Hit(NamedTuple):
    """A place where pattern number `query` matches. `start` and `end` count along the forward strand."""

    query: int
    sequence: int
    start: int
    end: int
    strand: str
    mismatches: int


class Mem(NamedTuple):
    """A super-maximal exact match: letters of query number `query`, and how often the text has them."""

    query: int
    start: int
    end: int
    occurrences: int
    first_vertex: int


def _c_struct(c_type: Any, values: Any, name: str) -> Any:
    if not isinstance(values, tuple) or len(values) != len(c_type._fields_):
        raise TypeError(f"expected a {c_type.__name__}, not {describe(values)}")
    return c_type(*(number(value, f"a field of {name}") for value in values))


def _stream(hits: Handle) -> Iterator[Hit]:
    room = (_abi.Hit * _HITS_AT_ONCE)()
    while count := result(lib.wg_hits_next, c_size_t, hits, room, len(room)):
        for hit in room[:count]:
            yield Hit(hit.query, hit.sequence, hit.start, hit.end, "+-"[hit.strand], hit.mismatches)


class Texts(Kmers):
    """The part of `Graph` that only texts, paths and cycles have."""

    @property
    def sequence_count(self) -> int:
        """0 unless the graph can locate. Reverse complements do not count."""
        return int(lib.wg_graph_sequence_count(self._handle))

    def sequence_name(self, sequence: int) -> str:
        """One that was given no name has its number for that."""
        return decoded(result(lib.wg_sequence_name, c_char_p, self._handle, number(sequence, "the sequence")))

    def sequence_len(self, sequence: int) -> int:
        """Its letters, those such as N included."""
        return int(result(lib.wg_sequence_len, c_uint64, self._handle, number(sequence, "the sequence")))

    def region(self, text: Text) -> Region:
        """What "name", "name:from" or "name:from-to" stands for. As in samtools, letters count from 1."""
        found = result(lib.wg_parse_region, _abi.Region, self._handle, c_string(text, "the region"))
        return Region(found.sequence, found.start, found.end)

    def extract(self, region: Text | tuple[int, int, int]) -> str:
        """The letters of a `Region`, or of one that is written as for `region`."""
        return self.extract_batch([region])[0]

    def extract_batch(self, regions: Iterable[Text | tuple[int, int, int]]) -> list[str]:
        """The same for many regions, which is quicker."""
        if isinstance(regions, Text):
            raise TypeError("expected several regions, not a single one; for one region, use extract")
        parsed = (self.region(one) if isinstance(one, Text) else one for one in regions)
        each = [_c_struct(_abi.Region, one, "the region") for one in parsed]
        # The library refuses a region that is longer, before it writes anything.
        lens = [max(0, min(one.end - one.start, self.sequence_len(one.sequence))) for one in each]
        buffer = ctypes.create_string_buffer(sum(lens))
        lib.wg_extract(self._handle, (_abi.Region * len(each))(*each), len(each), buffer)
        rest = memoryview(buffer)
        texts = []
        for size in lens:
            texts.append(decoded(bytes(rest[:size])))
            rest = rest[size:]
        return texts

    def hits(self, patterns: Iterable[Text], *, mismatches: int = 0, max_hits: int = 0) -> Iterator[Hit]:
        """Where the patterns match with up to 3 `mismatches`, on each strand that the text has.

        An IUPAC letter matches each base that it stands for. A pattern gets at most `max_hits`, or all for 0.
        The hits are found as they are taken, pattern by pattern, and those with fewer mismatches first.
        """
        strings, offsets = batch(patterns)
        limits = (number(mismatches, "mismatches", 32), number(max_hits, "max_hits"))
        arguments = (self._handle, self._joined(strings), offsets, len(strings), *limits)
        return _stream(Handle.made(lib.wg_hits_free, lib.wg_hits_new, *arguments))

    def mems(self, queries: Iterable[Text], min_length: int = 19) -> list[Mem]:
        """The super-maximal exact matches of at least `min_length` letters, by query and start."""
        strings, offsets = batch(queries)
        joined = self._joined(strings)
        arguments = (self._handle, joined, offsets, len(strings), number(min_length, "min_length"))
        capacity = len(strings) + len(joined) // 64
        room = (_abi.Mem * capacity)()
        count = result(lib.wg_find_mems, c_size_t, *arguments, room, capacity)
        if count > capacity:
            room = (_abi.Mem * count)()
            result(lib.wg_find_mems, c_size_t, *arguments, room, count)
        return [Mem(mem.query, mem.start, mem.end, mem.occurrences, mem.first_vertex) for mem in room[:count]]

    def hits_of_mems(self, mems: Iterable[Mem], *, max_hits: int = 0) -> Iterator[Hit]:
        """Where some of this text's `mems` lie. A hit's query is an index of those."""
        each = [_c_struct(_abi.Mem, mem, "the match") for mem in mems]
        arguments = (self._handle, (_abi.Mem * len(each))(*each), len(each), number(max_hits, "max_hits"))
        return _stream(Handle.made(lib.wg_hits_free, lib.wg_hits_of_mems, *arguments))
