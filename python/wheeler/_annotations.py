"""The optional annotations of a de Bruijn graph, and the calls that they serve."""

from array import array
from ctypes import c_uint64
from typing import Any, TypeVar

from . import _abi
from ._abi import lib
from ._convert import Numbers, as_c, flag, number, zeros
from ._handle import result
from ._kmers import FOR_ORIENTED, Kmers, checked_ids

SomeGraph = TypeVar("SomeGraph", bound="Annotated")

_FLAGS = {"first_letters": _abi.ANNOTATE_FIRST_LETTERS, "unitigs": _abi.ANNOTATE_UNITIGS}


class Annotated(Kmers):
    """The part of `Graph` that steps on both strands in batches, and places k-mers in unitigs."""

    def annotate(self: SomeGraph, *, first_letters: bool = False, unitigs: bool = False) -> SomeGraph:
        """The same graph, with the same ids, and just these annotations.

        With `first_letters`, successors and predecessors take constant time on either strand.
        `kmer_unitigs` needs `unitigs`. Saving and recoding keep both, and set operations make them anew.
        """
        flags = flag(first_letters, "first_letters") * _FLAGS["first_letters"]
        flags |= flag(unitigs, "unitigs") * _FLAGS["unitigs"]
        return self._made(lib.wg_graph_annotate, self._handle, flags)

    @property
    def annotations(self) -> frozenset[str]:
        """The names of those that it has, as `annotate` takes them."""
        flags = lib.wg_graph_annotations(self._handle)
        return frozenset(name for name, bit in _FLAGS.items() if flags & bit)

    def _four_each(self, function: Any, oriented: Numbers) -> "array[int]":
        ids = checked_ids(oriented, FOR_ORIENTED)
        answers = zeros(4 * len(ids))
        function(self._handle, ids, len(ids), as_c(answers))
        return answers

    def oriented_successors_batch(self, oriented: Numbers) -> "array[int]":
        """Four entries for each oriented id: the k-mers that follow it by A, C, G and T, or `ABSENT`."""
        return self._four_each(lib.wg_oriented_successors_batch, oriented)

    def oriented_predecessors_batch(self, oriented: Numbers) -> "array[int]":
        """The same for the k-mers that it follows, by their first letters."""
        return self._four_each(lib.wg_oriented_predecessors_batch, oriented)

    def kmer_unitigs(self, oriented: Numbers) -> tuple["array[int]", "array[int]"]:
        """For each oriented id, its unitig, and where it starts in that as it is spelt; or `ABSENT`.

        A unitig is twice its number among `unitigs()`, plus one if the k-mer is on its reverse complement.
        """
        ids = checked_ids(oriented, FOR_ORIENTED)
        unitigs, offsets = zeros(len(ids)), zeros(len(ids))
        lib.wg_kmer_unitigs(self._handle, ids, len(ids), as_c(unitigs), as_c(offsets))
        return unitigs, offsets

    @property
    def unitig_count(self) -> int:
        """0 unless the graph is annotated with its unitigs."""
        return int(lib.wg_graph_unitig_count(self._handle))

    def unitig_len(self, unitig: int) -> int:
        """The letters in the unitig of this number."""
        return int(result(lib.wg_unitig_len, c_uint64, self._handle, number(unitig, "the unitig")))
