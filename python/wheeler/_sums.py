"""Searchable partial sums."""

from array import array
from collections.abc import Iterator
from ctypes import c_double, c_uint32, c_uint64
from typing import Any, overload

from ._abi import lib
from ._convert import Numbers, as_c, integer, number, numbers, positions, span, zeros
from ._enums import Encoding
from ._errors import OutOfRangeError
from ._handle import Stored, result

# A slice with a longer step asks for its values one by one, instead of reading all between them.
_LONGEST_STRIDE = 32


class Sums(Stored):
    """A fixed sequence of numbers below 2^32 that answers `sum` and `search`.

    >>> sums = Sums([1, 1, 0, 2, 1])
    >>> sums.sum(4), sums.search(2), sums[3]
    (4, 3, 2)
    """

    _prefix = "wg_sums_"

    def __init__(self, values: Numbers, encoding: Encoding | str = Encoding.AUTO) -> None:
        c_values = numbers(values, "values", c_uint32, counts=True)
        self._open = self._made(lib.wg_sums_build, c_values, len(c_values), Encoding._of(encoding))._handle

    @property
    def total(self) -> int:
        return int(lib.wg_sums_total(self._handle))

    @property
    def encoding(self) -> Encoding:
        return Encoding(lib.wg_sums_encoding(self._handle))

    def sum(self, i: int) -> int:
        """The first `i` values added up."""
        return int(result(lib.wg_sum, c_uint64, self._handle, number(i, "i")))

    def search(self, j: int) -> int:
        """The largest `i` up to the length with `sum(i) <= j`."""
        return int(result(lib.wg_search, c_uint64, self._handle, number(j, "j")))

    def _batch(self, function: Any, arguments: Numbers, name: str) -> "array[int]":
        c_arguments = positions(arguments, name, "to search for letters, use Graph.find")
        answers = zeros(len(c_arguments))
        function(self._handle, c_arguments, len(answers), as_c(answers))
        return answers

    def sum_batch(self, positions: Numbers) -> "array[int]":
        return self._batch(lib.wg_sum_batch, positions, "positions")

    def search_batch(self, targets: Numbers) -> "array[int]":
        return self._batch(lib.wg_search_batch, targets, "targets")

    def entropy(self, order: int = 0) -> float:
        """The empirical entropy of that order, in bits per entry."""
        return float(result(lib.wg_sums_entropy, c_double, self._handle, number(order, "order", 32)))

    def read(self, start: int = 0, stop: int | None = None) -> "array[int]":
        """The values that the slice `start:stop` would take."""
        taken = span(len(self), start, stop)
        values = zeros(len(taken), c_uint32)
        lib.wg_sums_read(self._handle, taken.start, len(taken), as_c(values, c_uint32))
        return values

    def __len__(self) -> int:
        return int(lib.wg_sums_len(self._handle))

    @overload
    def __getitem__(self, i: int) -> int: ...

    @overload
    def __getitem__(self, i: slice) -> "array[int]": ...

    def __getitem__(self, i: int | slice) -> "int | array[int]":
        if isinstance(i, slice):
            return self._slice(range(len(self))[i])
        i = integer(i, "the position")
        if not -len(self) <= i < len(self):
            raise OutOfRangeError(f"there is no position {i} among {len(self)} values")
        return int(result(lib.wg_sums_get, c_uint32, self._handle, i % len(self)))

    def _slice(self, taken: range) -> "array[int]":
        if not taken or abs(taken.step) > _LONGEST_STRIDE:
            return array("I", map(self.__getitem__, taken))
        first, last = sorted((taken[0], taken[-1]))
        return self.read(first, last + 1)[:: taken.step]

    def __iter__(self) -> Iterator[int]:
        for start in range(0, len(self), 4096):
            yield from self.read(start, start + 4096)

    def __repr__(self) -> str:
        return f"<Sums of {len(self)} values, {self.encoding.name}>" if self._open else "<closed Sums>"
