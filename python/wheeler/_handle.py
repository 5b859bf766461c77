"""Who owns a C handle, and what sums and graphs do alike."""

import ctypes
import weakref
from collections.abc import Callable
from typing import Any, ClassVar, TypeVar

from . import _abi, _convert
from ._abi import lib
from ._errors import InvalidArgumentError

SomeOwner = TypeVar("SomeOwner", bound="Owner")
SomeStored = TypeVar("SomeStored", bound="Stored")


def result(function: Callable[..., Any], c_type: Any, *arguments: Any) -> Any:
    """What `function` writes through its last argument."""
    out = c_type()
    function(*arguments, ctypes.byref(out))
    return out if isinstance(out, ctypes.Structure) else out.value


def listed(function: Callable[..., Any], item: Any, *arguments: Any) -> Any:
    """All that one of the header's listing calls gives."""
    items = (item * result(function, ctypes.c_size_t, *arguments, None, 0))()
    result(function, ctypes.c_size_t, *arguments, items, len(items))
    return items


class Handle:
    """A C pointer, freed when nothing refers to it.

    A call in progress refers to it, so closing an object on one thread cannot pull the memory from
    under a query on another.
    """

    def __init__(self, pointer: int, keeps: object = None) -> None:
        self._as_parameter_ = ctypes.c_void_p(pointer)
        self.keeps = keeps

    @classmethod
    def made(cls, free: Callable[..., Any], constructor: Callable[..., Any], *arguments: Any) -> "Handle":
        pointer = result(constructor, ctypes.c_void_p, *arguments)
        handle = cls(pointer)
        # At exit, daemon threads may still be using it.
        weakref.finalize(handle, free, pointer).atexit = False
        return handle


class Owner:
    """Works in `with`, and can be closed before it is collected."""

    _open: Handle | None = None

    @classmethod
    def _of(cls: type[SomeOwner], handle: Handle) -> SomeOwner:
        owner = object.__new__(cls)
        owner._open = handle
        return owner

    @property
    def _handle(self) -> Handle:
        handle = self._open
        if handle is None:
            raise InvalidArgumentError(f"this {type(self).__name__} is closed")
        return handle

    def close(self) -> None:
        """Frees the memory, as soon as nothing borrowed from this object needs it."""
        self._open = None

    def __enter__(self: SomeOwner) -> SomeOwner:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


class Stored(Owner):
    """Can be saved, loaded, mapped and pickled."""

    _prefix: ClassVar[str]

    @classmethod
    def _call(cls, name: str) -> Any:
        return getattr(lib, cls._prefix + name)

    @classmethod
    def _made(cls: type[SomeStored], constructor: Callable[..., Any], *arguments: Any) -> SomeStored:
        return cls._of(Handle.made(cls._call("free"), constructor, *arguments))

    @property
    def size_bytes(self) -> int:
        """The size of everything that a query reads."""
        return int(self._call("size_bytes")(self._handle))

    def parts(self) -> dict[str, int]:
        """Where those bytes go. The names may change between releases."""
        return {
            part.name.decode(): part.bytes for part in listed(self._call("parts"), _abi.Part, self._handle)
        }

    def save(self, path: _convert.FilePath) -> None:
        """Saves atomically: after any failure, `path` holds the old file or the new one, whole."""
        self._call("save")(self._handle, _convert.path(path))

    @classmethod
    def load(
        cls: type[SomeStored], path: _convert.FilePath, *, mmap: bool = False, verify: bool = True
    ) -> SomeStored:
        """Opens a saved file. With `mmap`, it is queried in place and shared between processes."""
        mmap, verify = _convert.flag(mmap, "mmap"), _convert.flag(verify, "verify")
        flags = (_abi.LOAD_MMAP if mmap else 0) | (0 if verify else _abi.LOAD_NO_VERIFY)
        return cls._made(cls._call("load"), _convert.path(path), flags)

    def to_bytes(self) -> bytes:
        """What `save` writes."""
        buffer = ctypes.create_string_buffer(self._call("serialized_size")(self._handle))
        self._call("serialize")(self._handle, buffer, len(buffer))
        return buffer.raw

    @classmethod
    def from_bytes(cls: type[SomeStored], data: bytes | bytearray | memoryview) -> SomeStored:
        """Opens a copy of what `to_bytes` gave."""
        if isinstance(data, str):
            raise TypeError("expected bytes, not str; to open a file, use load")
        data = _convert.letters(data)
        return cls._made(cls._call("deserialize"), data, len(data), 0)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).from_bytes, (self.to_bytes(),)
