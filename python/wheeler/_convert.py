"""Python's values to C's. ctypes would wrap a number that does not fit; these refuse it."""

import ctypes
import operator
import os
from array import array
from collections.abc import Iterable
from itertools import accumulate
from typing import Any, TypeAlias

from ._errors import InvalidArgumentError

Text: TypeAlias = str | bytes | bytearray | memoryview
Numbers: TypeAlias = Iterable[int]
FilePath: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]

_TYPECODES = {ctypes.c_uint32: "I", ctypes.c_uint64: "Q"}


def number(value: int, name: str, bits: int = 64) -> int:
    value = operator.index(value)
    if not 0 <= value < 1 << bits:
        raise InvalidArgumentError(f"{name} is {value}, but must be from 0 to 2^{bits} - 1")
    return value


def _view(values: object) -> memoryview | None:
    try:
        return memoryview(values)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        return None


def numbers(values: Numbers, name: str, item: Any) -> "ctypes.Array[Any]":
    """`values` as a C array of `item`, which shares their memory if they are that already."""
    view, width = _view(values), ctypes.sizeof(item)
    if view is not None and view.ndim != 1:
        raise InvalidArgumentError(f"{name} has {view.ndim} dimensions, but must have one")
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
    try:
        copy = array(_TYPECODES[item], listed)
    except OverflowError:
        for index, value in enumerate(listed):
            number(value, f"{name}[{index}]", 8 * width)
        raise
    return as_c(copy, item)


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


def letters(text: Text) -> bytes:
    """A str stands for its UTF-8."""
    if isinstance(text, str):
        return text.encode("utf-8", "surrogateescape")
    if isinstance(text, bytes):
        return text
    view = _view(text)
    if view is None or view.itemsize != 1:
        raise TypeError(f"expected str or bytes, not {type(text).__name__}")
    return view.tobytes()


def each_text(texts: Iterable[Text]) -> Iterable[bytes]:
    if isinstance(texts, str | bytes | bytearray):
        raise TypeError("expected several strings, not a single one")
    return map(letters, texts)


def batch(texts: Iterable[Text]) -> tuple[list[bytes], "ctypes.Array[Any]"]:
    """The strings, and their offsets when joined."""
    strings = list(each_text(texts))
    return strings, as_c(array("Q", accumulate(map(len, strings), initial=0)))


def path(name: FilePath) -> bytes:
    encoded = os.fsencode(name)
    if b"\0" in encoded:
        raise InvalidArgumentError(f"the path {name!r} holds a NUL")
    return encoded


def bytes_at(address: int, size: int) -> bytes:
    """ctypes.string_at stops at 2 GB."""
    return bytes((ctypes.c_char * size).from_address(address))
