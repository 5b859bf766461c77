"""Python's values to C's.

ctypes would wrap a number that does not fit, and a buffer would give its bytes whatever its shape
and type. These refuse both.
"""

import ctypes
import operator
import os
import sys
from array import array
from collections.abc import Iterable, Mapping
from itertools import accumulate
from numbers import Real
from typing import Any, TypeAlias

from ._errors import InvalidArgumentError

Text: TypeAlias = str | bytes | bytearray | memoryview
Numbers: TypeAlias = Iterable[int]
FilePath: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]

_TYPECODES = {ctypes.c_uint32: "I", ctypes.c_uint64: "Q"}


def _view(values: object) -> memoryview | None:
    try:
        return memoryview(values)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        return None


def _kind(values: object) -> str | None:
    """NumPy's letter for the type of an array's items, or of a scalar."""
    return getattr(getattr(values, "dtype", None), "kind", None)


def dimensions(values: object) -> int | None:
    """None for what is no array."""
    view = _view(values)
    return getattr(values, "ndim", None) if view is None else view.ndim


def describe(value: object) -> str:
    view, count = _view(value), dimensions(value)
    if not count or isinstance(value, bytes | bytearray):
        return type(value).__name__
    item = getattr(value, "dtype", "objects" if view is None else f"format {view.format!r}")
    return f"a {count}-dimensional {type(value).__name__} of {item}"


def _refuse_masked(values: object, name: str) -> None:
    """The buffer of a masked array holds the values that the mask hides."""
    masked = sys.modules.get("numpy.ma")
    if masked and isinstance(values, masked.MaskedArray) and masked.is_masked(values):
        raise TypeError(f"{name} has masked entries; fill them or leave them out first")


def is_boolean(value: object) -> bool:
    """Python's or NumPy's, or an array of them."""
    return isinstance(value, bool) or _kind(value) == "b"


def flag(value: object, name: str) -> bool:
    if dimensions(value) or not (is_boolean(value) or hasattr(value, "__index__")) or value not in (0, 1):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def fraction(value: object) -> ctypes.c_double:
    """The library checks its range."""
    if not isinstance(value, Real) or is_boolean(value):
        raise TypeError(f"min_fraction must be a number, not {describe(value)}")
    return ctypes.c_double(float(value))


def integer(value: int, name: str) -> int:
    if type(value) is int:
        return value
    _refuse_masked(value, name)
    if dimensions(value) or is_boolean(value) or not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be an integer, not {describe(value)}")
    return operator.index(value)


def number(value: int, name: str, bits: int = 64) -> int:
    value = integer(value, name)
    if not 0 <= value < 1 << bits:
        raise InvalidArgumentError(f"{name} is {value}, but must be from 0 to 2^{bits} - 1")
    return value


def span(count: int, start: int | None, stop: int | None) -> range:
    """The positions among `count` that the slice `start:stop` takes."""
    first = None if start is None else integer(start, "start")
    return range(count)[first : None if stop is None else integer(stop, "stop")]


def numbers(values: Numbers, name: str, item: Any, *, counts: bool = False) -> "ctypes.Array[Any]":
    """`values` as a C array of `item`, which shares their memory if they are that already.

    Among `counts`, Python's True is 1. Elsewhere it is more likely part of a mask.
    """
    view, width, count = _view(values), ctypes.sizeof(item), dimensions(values)
    if count not in (None, 1):
        raise InvalidArgumentError(f"{name} has {count} dimensions, but must have one")
    if isinstance(values, str | set | frozenset | Mapping) or not _is_iterable(values):
        raise TypeError(f"{name} must be a sequence of integers, not {describe(values)}")
    # NumPy makes an empty array one of floats.
    is_other = _kind(values) not in (None, "i", "u", "O") and getattr(values, "size", None) != 0
    if is_other or (view is not None and view.format.endswith("?")):
        raise TypeError(f"{name} must hold integers, but is {describe(values)}; convert it with astype")
    _refuse_masked(values, name)
    if (
        view is not None
        and view.c_contiguous
        and view.itemsize == width
        and view.format.lstrip("@=<") in ("I", "L", "Q")
    ):
        shared = _share(values, view, item * len(view))
        if shared is not None and ctypes.addressof(shared) % width == 0:
            return shared
    listed = values.tolist() if hasattr(values, "tolist") else list(values)
    if view is None or view.format == "O":
        for odd in set(map(type, listed)) - ({int, bool} if counts else {int}):
            index = list(map(type, listed)).index(odd)
            integer(listed[index], f"{name}[{index}]")
    try:
        copy = array(_TYPECODES[item], listed)
    except OverflowError:
        for index, value in enumerate(listed):
            number(operator.index(value), f"{name}[{index}]", 8 * width)
        raise
    return as_c(copy, item)


def _is_iterable(values: object) -> bool:
    return isinstance(values, Iterable) or hasattr(values, "__getitem__")


def _share(values: Any, view: memoryview, c_type: Any) -> "ctypes.Array[Any] | None":
    if not view.readonly:
        shared = c_type.from_buffer(view)
    elif hasattr(values, "__array_interface__"):
        # from_buffer insists on memory that it may write to, which a mapped NumPy array is not.
        shared = c_type.from_address(values.__array_interface__["data"][0])
        shared._owner = view
    else:
        return None
    return shared  # type: ignore[no-any-return]


def zeros(count: int, item: Any = ctypes.c_uint64) -> "array[int]":
    return array(_TYPECODES[item], [0]) * count


def as_c(values: "array[int]", item: Any = ctypes.c_uint64) -> "ctypes.Array[Any]":
    return (item * len(values)).from_buffer(values)  # type: ignore[no-any-return]


def _bytes_view(values: object) -> memoryview | None:
    """The buffer of `values`, if its items are bytes."""
    view = _view(values)
    is_bytes = view is not None and view.format.lstrip("@=<>!") in ("B", "b", "c", "s", "1s")
    # A NumPy date gives the bytes that it is made of.
    return view if is_bytes and _kind(values) in (None, "u", "i", "S") else None


def spells_letters(values: object) -> bool:
    """Whether these are surely text. A row of small integers is that only if it spells nucleotides."""
    view = _bytes_view(values)
    if view is None or view.ndim != 1:
        return isinstance(values, str)
    row = view.tobytes()
    if isinstance(values, bytes | bytearray | memoryview) or _kind(values) == "S":
        return row.isalpha()
    return len(row) > 1 and not row.upper().translate(None, b"ACGTUN")


def positions(values: Numbers, name: str, remedy: str) -> "ctypes.Array[Any]":
    """`numbers`, for those that no letter stands for."""
    if spells_letters(values):
        raise TypeError(f"{name} must be integers, not letters; {remedy}")
    return numbers(values, name, ctypes.c_uint64)


def identifier(value: int, name: str, remedy: str) -> int:
    """`number`, for one that a caller may mistake for the letters that it stands for."""
    if isinstance(value, Text):
        raise TypeError(f"{name} must be an integer, not letters; {remedy}")
    return number(value, name)


def letters(text: Text, for_many: str | None = None) -> bytes:
    """A str stands for its UTF-8. `for_many` is the call that takes several texts, if there is one."""
    if isinstance(text, str):
        return text.encode("utf-8", "surrogateescape")
    if isinstance(text, bytes):
        return text
    view = _bytes_view(text)
    if view is None or view.ndim != 1:
        remedy = f"; for several strings, use {for_many}" if for_many and _is_iterable(text) else ""
        raise TypeError(f"expected str or bytes, or one row of uint8, not {describe(text)}{remedy}")
    _refuse_masked(text, "the text")
    return view.tobytes()


def each_text(texts: Iterable[Text], for_one: str | None = None) -> Iterable[bytes]:
    """`for_one` is the call that takes a single text, if there is one."""
    view, count = _bytes_view(texts), dimensions(texts)
    remedy = f"; for one string, use {for_one}" if for_one else ""
    if isinstance(texts, str | bytes) or (view is not None and view.ndim == 1):
        raise TypeError(f"expected several strings, not a single one{remedy}")
    if view is not None and view.ndim == 2 and not isinstance(texts, memoryview):
        return map(letters, texts)
    holds_numbers = _kind(texts) in ("b", "i", "u", "f", "c") and getattr(texts, "size", None) != 0
    if count not in (None, 1) or holds_numbers or not _is_iterable(texts):
        raise TypeError(f"expected several strings, or rows of uint8, not {describe(texts)}{remedy}")
    return map(letters, texts)


def batch(texts: Iterable[Text], for_one: str | None = None) -> tuple[list[bytes], "ctypes.Array[Any]"]:
    """The strings, and their offsets when joined."""
    strings = list(each_text(texts, for_one))
    return strings, as_c(array("Q", accumulate(map(len, strings), initial=0)))


def path(name: FilePath) -> bytes:
    encoded = os.fsencode(name)
    if b"\0" in encoded:
        raise InvalidArgumentError(f"the path {name!r} holds a NUL")
    return encoded


def bytes_at(address: int, size: int) -> bytes:
    """ctypes.string_at stops at 2 GB."""
    return bytes((ctypes.c_char * size).from_address(address))


def c_string(text: Text, what: str) -> bytes:
    encoded = letters(text)
    if b"\0" in encoded:
        raise InvalidArgumentError(f"{what} {text!r} holds a NUL")
    return encoded


def decoded(text: bytes) -> str:
    """The inverse of `letters`."""
    return text.decode("utf-8", "surrogateescape")


def colour_name(name: Text | FilePath) -> bytes:
    return c_string(os.fsencode(name) if isinstance(name, os.PathLike) else name, "the colour's name")


def spilling(memory_limit: int, temp_dir: FilePath | None) -> tuple[int, bytes | None]:
    """The two arguments of a call that may spill to disk."""
    return number(memory_limit, "memory_limit"), None if temp_dir is None else path(temp_dir)
