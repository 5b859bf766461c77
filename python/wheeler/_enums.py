"""The header's named numbers. Wherever one is taken, its name in any case will do."""

from collections.abc import Iterator
from enum import EnumMeta, IntEnum
from typing import Any

from ._convert import integer
from ._errors import InvalidArgumentError


class _Named(IntEnum):
    @classmethod
    def _of(cls, value: "int | str") -> int:
        if isinstance(value, _Named) and not isinstance(value, cls):
            raise TypeError(f"{value!r} is no {cls.__name__}")
        try:
            return cls[value.upper()] if isinstance(value, str) else cls(integer(value, cls.__name__))
        except (KeyError, ValueError):
            names = ", ".join(cls.__members__).lower()
            raise InvalidArgumentError(f"{value!r} is no {cls.__name__}; choose from {names}") from None


class _WithoutFast(EnumMeta):
    """Released programs loop over the encodings, and expect each but AUTO to be the one that they get."""

    def __iter__(cls) -> Iterator[Any]:
        members: Iterator[Any] = super().__iter__()
        return (member for member in members if member.name != "FAST")

    def __reversed__(cls) -> Iterator[Any]:
        members: list[Any] = list(cls)
        yield from reversed(members)

    def __len__(cls) -> int:
        return super().__len__() - 1


class Encoding(_Named, metaclass=_WithoutFast):
    """How a graph or a sequence of numbers is stored. AUTO is small, and FAST is the quickest.

    A loop over the class gives AUTO and the structures. FAST, which only chooses among those, must be named.
    """

    AUTO = 0
    SPARSE = 1
    DENSE = 2
    BITVECTOR = 3
    H0 = 4
    HK = 5
    WAVELET = 6
    WAVELET_HASH = 7
    FAST = 16


class Kind(_Named):
    """Which builder made a graph."""

    GENERAL = 0
    DE_BRUIJN = 1
    TRIE = 2
    PATHS = 3
    CYCLES = 4


class Layout(_Named):
    """How a graph's edges are stored. COMPONENTS holds any graph, and is the slowest."""

    COMPONENTS = 0
    LINES = 1
    PLANES = 2


class Letters(_Named):
    """How a graph reads letters, in building and in queries."""

    BYTES = 0
    FOLD_CASE = 1
    DNA = 2
    RNA = 3


class Stage(_Named):
    """What a builder is doing when it reports progress."""

    READING = 0
    SORTING = 1
    ENCODING = 2
