"""Jobs on all the colours of a graph. Tables come as NumPy arrays, and only those calls need NumPy."""

import importlib
import os
from collections.abc import Iterable, Mapping
from ctypes import POINTER, c_char_p, c_double, c_uint32, c_uint64
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, TypeVar

from . import _abi
from ._abi import lib
from ._colours import Colours
from ._convert import FilePath, Numbers, Text, colour_name, describe, each_text, number, numbers, spilling
from ._kmers import Mask
from ._watch import Progress, Watch

if TYPE_CHECKING:
    import numpy
    from numpy.typing import NDArray

# A name or a number.
Colour: TypeAlias = Text | FilePath | int
SomeGraph = TypeVar("SomeGraph", bound="Pangenome")

# So many reads are classified at a time. It is even, so that mates stay together.
_READS = 1 << 10


class ColourTotals(NamedTuple):
    """For each colour, the reads that got just that one, and those that got others too."""

    alone: "NDArray[numpy.uint64]"
    shared: "NDArray[numpy.uint64]"
    unmatched: int


def _array(shape: tuple[int, ...], dtype: str) -> Any:
    try:
        module = importlib.import_module("numpy")
    except ImportError:
        raise ImportError("this table comes as a NumPy array, so it needs `pip install numpy`") from None
    return module.zeros(shape, dtype)


def _is_name(colour: object) -> bool:
    return isinstance(colour, Text | os.PathLike)


class Pangenome(Colours):
    """The part of `Graph` that compares, selects and renames colours.

    `threads` and `progress` are as for `Builder`.
    """

    def _table(
        self, function: Any, shape: tuple[int, ...], item: Any, threads: int, progress: Progress | None
    ) -> "NDArray[Any]":
        table: NDArray[Any] = _array(shape, "float64" if item is c_double else "uint64")
        watch = Watch(progress)
        settings = (self._handle, number(threads, "threads", 32), _abi.Progress(watch.report), None)
        with watch.call():
            function(*settings, table.ctypes.data_as(POINTER(item)), table.size)
        return table

    def compare_colours(
        self, *, threads: int = 0, progress: Progress | None = None
    ) -> "NDArray[numpy.uint64]":
        """A square matrix of the k-mers that each pair of colours shares. The diagonal has each one's own."""
        shape = (self.colour_count,) * 2
        return self._table(lib.wg_compare_colours, shape, c_uint64, threads, progress)

    def colour_distances(
        self, *, threads: int = 0, progress: Progress | None = None
    ) -> "NDArray[numpy.float64]":
        """A square matrix of Mash distances, which estimate the substitutions per letter."""
        return self._table(lib.wg_colour_distances, (self.colour_count,) * 2, c_double, threads, progress)

    def colour_set_kmer_counts(
        self, *, threads: int = 0, progress: Progress | None = None
    ) -> "NDArray[numpy.uint64]":
        """How many k-mers have each distinct set of colours, by the set's number."""
        return self._table(
            lib.wg_colour_set_kmer_counts, (self.colour_set_count,), c_uint64, threads, progress
        )

    def colour_set_rows(self, sets: Numbers) -> "NDArray[numpy.bool_]":
        """A row for each set, which says whether it has each colour. `NO_SET` has none."""
        c_sets = numbers(sets, "sets", c_uint32)
        rows: NDArray[numpy.bool_] = _array((len(c_sets), self.colour_count), "bool")
        lib.wg_colour_set_rows(self._handle, c_sets, len(c_sets), rows.ctypes.data)
        return rows

    def presence_matrix(
        self, keep: Mask | None = None, *, threads: int = 0, progress: Progress | None = None
    ) -> "tuple[list[str], NDArray[numpy.bool_]]":
        """The letters of the `coloured_unitigs`, and their `colour_set_rows`, at a byte for each entry.

        `keep` is a boolean for each k-mer, as for `unitig_records`.
        """
        sequences, sets = [], []
        for record, colour_set in self.coloured_unitigs(keep, threads=threads, progress=progress):
            sequences.append(record.sequence)
            sets.append(colour_set)
        return sequences, self.colour_set_rows(sets)

    def save_presence_matrix(
        self, path: FilePath, keep: Mask | None = None, *, threads: int = 0, progress: Progress | None = None
    ) -> int:
        """Writes the same as pyseer reads it, compressed by `path`'s ending. Gives the number of unitigs."""
        return self._save_unitigs(
            path, _abi.UNITIG_FORMAT_RTAB, keep, _abi.UNITIG_COLOURS, False, threads, progress
        )

    def classify(
        self,
        sequences: Iterable[Text],
        min_fraction: float = 0.0,
        *,
        best: bool = False,
        paired: bool = False,
    ) -> ColourTotals:
        """Sums up what `match_colours` would give. It holds only some of the sequences at a time.

        They are letters, not files or records: `(record.sequence for record in read_records(path))`, or
        `(mate.sequence for pair in read_pairs(first, second) for mate in pair)`.
        """
        matcher = self._matcher(best, paired)
        alone, shared = _array((2, self.colour_count), "uint64")
        pointers = [totals.ctypes.data_as(POINTER(c_uint64)) for totals in (alone, shared)]
        rest = iter(each_text(sequences, "a list of one"))
        unmatched = 0
        while True:
            some = list(islice(rest, _READS))
            found, count = self._match(matcher, some, min_fraction, paired)
            lib.wg_colour_matcher_add_to_totals(matcher, *pointers, self.colour_count)
            unmatched += sum(found.starts[read] == found.starts[read + 1] for read in range(count))
            if len(some) < _READS:
                return ColourTotals(alone, shared, unmatched)

    def _numbers(self, colours: Iterable[Colour], what: str) -> list[int]:
        if _is_name(colours) or not isinstance(colours, Iterable):
            raise TypeError(f"{what} must be several colours, not {describe(colours)}; put it in a list")
        given: list[Any] = list(colours)
        named = iter(self.colours_named(filter(_is_name, given)))
        found = [next(named) if _is_name(colour) else number(colour, "the colour", 32) for colour in given]
        if found:
            self.colour_name(max(found))  # It refuses a number that no colour has.
        return found

    def _built(
        self: SomeGraph, function: Any, arguments: tuple[Any, ...], threads: int, progress: Progress | None
    ) -> SomeGraph:
        watch = Watch(progress)
        settings = (number(threads, "threads", 32), _abi.Progress(watch.report), None)
        with watch.call():
            return self._made(function, self._handle, *arguments, *settings)

    def select(
        self: SomeGraph,
        all_of: Iterable[Colour] = (),
        none_of: Iterable[Colour] = (),
        *,
        min_colours: int = 0,
        max_colours: int = 0,
        memory_limit: int = 0,
        temp_dir: FilePath | None = None,
        threads: int = 0,
        progress: Progress | None = None,
    ) -> SomeGraph:
        """A new graph of the k-mers with all of some colours and none of others, by name or number.

        They must also have from `min_colours` to `max_colours` in all, where a maximum of 0 is no limit.
        For the markers of a clade, give its colours for `all_of`, and their number for `max_colours`.
        """
        wanted = numbers(self._numbers(all_of, "all_of"), "all_of", c_uint32)
        unwanted = numbers(self._numbers(none_of, "none_of"), "none_of", c_uint32)
        limits = (number(min_colours, "min_colours", 32), number(max_colours, "max_colours", 32))
        arguments = (wanted, len(wanted), unwanted, len(unwanted), *limits, *spilling(memory_limit, temp_dir))
        return self._built(lib.wg_graph_select, arguments, threads, progress)

    def recolour(
        self: SomeGraph,
        *,
        keep: Iterable[Colour] | None = None,
        drop: Iterable[Colour] = (),
        rename: Mapping[Any, Text | FilePath] | None = None,
        memory_limit: int = 0,
        temp_dir: FilePath | None = None,
        threads: int = 0,
        progress: Progress | None = None,
    ) -> SomeGraph:
        """A new graph with only the colours in `keep`, without those in `drop`, and with some renamed.

        All three speak of the colours as they were. Those that then have one name become one. A k-mer that
        is left with no colour is dropped.
        """
        names = list(map(colour_name, self.colour_names()))
        rename = {} if rename is None else rename
        if not isinstance(rename, Mapping):
            raise TypeError(f"rename must map old names to new ones, not be {describe(rename)}")
        for colour, name in zip(self._numbers(rename.keys(), "rename"), rename.values(), strict=True):
            names[colour] = colour_name(name)
        kept = set(range(len(names)) if keep is None else self._numbers(keep, "keep"))
        kept -= set(self._numbers(drop, "drop"))
        texts = (c_char_p * len(names))(
            *(name if colour in kept else None for colour, name in enumerate(names))
        )
        arguments = (texts, len(names), *spilling(memory_limit, temp_dir))
        return self._built(lib.wg_graph_recolour, arguments, threads, progress)
