"""Which colours hold a k-mer or a sequence."""

import os
from array import array
from collections.abc import Iterable, Iterator
from ctypes import c_char_p, c_uint32, c_uint64
from itertools import pairwise
from typing import Any, NamedTuple

from . import _abi
from ._abi import lib
from ._convert import (
    FilePath,
    Numbers,
    Text,
    as_c,
    batch,
    colour_name,
    flag,
    fraction,
    identifier,
    number,
    zeros,
)
from ._handle import Handle, listed, result
from ._kmers import FOR_IDS, Kmers, Mask, UnitigRecord, checked_ids
from ._watch import Progress


class ColourMatch(NamedTuple):
    """A sequence's number of k-mers, and how many of them each colour holds that holds enough."""

    kmers: int
    held: dict[int, int]


def _colour(colour: int) -> int:
    if isinstance(colour, Text):
        raise TypeError("a colour must be a number, not a name; for that, use colour_names().index")
    return number(colour, "the colour", 32)


class Colours(Kmers):
    """The part of `Graph` that needs colours. They are numbered from 0, as they were first named."""

    @property
    def colour_count(self) -> int:
        """0 for a graph without colours."""
        return int(lib.wg_graph_colour_count(self._handle))

    @property
    def colour_set_count(self) -> int:
        """The number of distinct sets of colours that the k-mers have."""
        return int(lib.wg_graph_colour_set_count(self._handle))

    def colour_name(self, colour: int) -> str:
        handle = self._handle
        name: bytes = result(lib.wg_colour_name, c_char_p, handle, _colour(colour))
        return name.decode("utf-8", "surrogateescape")

    def colour_names(self) -> list[str]:
        return list(map(self.colour_name, range(self.colour_count)))

    def colour_kmer_count(self, colour: int) -> int:
        """How many k-mers have a colour."""
        return int(result(lib.wg_colour_kmer_count, c_uint64, self._handle, _colour(colour)))

    def kmer_colours(self, id: int) -> list[int]:
        """The colours of a k-mer, in rising order."""
        id = identifier(id, "the id", f"{FOR_IDS}, or give the letters to match_colours")
        return list(listed(lib.wg_kmer_colours, c_uint32, self._handle, id))

    def kmer_colour_sets(self, ids: Numbers) -> "array[int]":
        """The number of each k-mer's set of colours; `NO_SET` for `ABSENT`."""
        c_ids = checked_ids(ids)
        sets = zeros(len(c_ids), c_uint32)
        lib.wg_kmer_colour_sets(self._handle, c_ids, len(c_ids), as_c(sets, c_uint32))
        return sets

    def colour_set(self, set: int) -> list[int]:
        """The colours of a set, in rising order."""
        return list(listed(lib.wg_colour_set, c_uint32, self._handle, number(set, "the set", 32)))

    def colours_named(self, names: Iterable[Text | FilePath]) -> list[int]:
        """The number of each colour. A name that none has is an error, which shows the nearest."""
        if isinstance(names, Text | os.PathLike):
            raise TypeError("expected several names, not a single one; put it in a list")
        encoded = list(map(colour_name, names))
        colours = (c_uint32 * len(encoded))()
        lib.wg_colours_named(self._handle, (c_char_p * len(encoded))(*encoded), len(encoded), colours)
        return list(colours)

    def _matcher(self, best: bool, paired: bool) -> Handle:
        flags = flag(best, "best") * _abi.MATCH_BEST | flag(paired, "paired") * _abi.MATCH_PAIRED
        matcher = Handle.made(lib.wg_colour_matcher_free, lib.wg_colour_matcher_new, self._handle)
        lib.wg_colour_matcher_set_flags(matcher, flags)
        return matcher

    def _match(
        self, matcher: Handle, sequences: Iterable[Text], min_fraction: float, paired: bool
    ) -> tuple[Any, int]:
        """What the matcher has found, and for how many sequences or pairs."""
        strings, offsets = batch(sequences, "a list of one")
        arguments = (matcher, self._joined(strings), offsets, len(strings), fraction(min_fraction))
        found = result(lib.wg_match_colours, _abi.ColourMatches, *arguments)
        return found, len(strings) // (2 if paired else 1)

    def match_colours(
        self,
        sequences: Iterable[Text],
        min_fraction: float = 0.0,
        *,
        best: bool = False,
        paired: bool = False,
    ) -> list[ColourMatch]:
        """For each sequence, the colours that hold at least that fraction of its k-mers, and at least one.

        A window with a letter such as N is no k-mer. `best` keeps only the colours that hold the most.
        With `paired`, mates alternate among the sequences, and a pair gets one answer.
        """
        matcher = self._matcher(best, paired)
        found, count = self._match(matcher, sequences, min_fraction, paired)
        bounds = pairwise(found.starts[: count + 1])
        held = (
            dict(zip(found.colours[start:end], found.held[start:end], strict=True)) for start, end in bounds
        )
        return list(map(ColourMatch, found.kmers[:count], held))

    def coloured_unitigs(
        self,
        keep: Mask | None = None,
        *,
        kmers: bool = False,
        links: bool = False,
        fast: bool = False,
        threads: int = 0,
        progress: Progress | None = None,
    ) -> Iterator[tuple[UnitigRecord, int]]:
        """As `unitig_records`, but they also end where the colours change. Each has its set's number."""
        return self._walk(keep, _abi.UNITIG_COLOURS, kmers, links, fast, threads, progress)
