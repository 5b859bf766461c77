"""An exception per status. Each carries the library's message."""

import errno


class Error(Exception):
    """Any failure that the library reports."""


class OutOfRangeError(Error, IndexError):
    """A position, vertex or id lies outside the structure."""


class InvalidArgumentError(Error, ValueError):
    """An argument makes no sense, or the call does not apply to this object."""


class NotWheelerError(Error, ValueError):
    """The input is no Wheeler graph."""


class UndecidedError(Error):
    """The search for a Wheeler order used up its budget without a verdict."""


class UnsupportedError(Error):
    """The input is valid, but beyond a stated limit."""


class FileError(Error, OSError):
    """The operating system refused to read or write."""


class MissingFileError(FileError, FileNotFoundError):
    """A file or its folder does not exist."""


class ParseError(Error, ValueError):
    """A sequence file is broken, or is no sequence file."""


class CorruptError(Error, ValueError):
    """Saved data is cut, altered, foreign or of the wrong kind."""


class NewerFormatError(Error):
    """Saved data needs a later release."""


class OutOfMemoryError(Error, MemoryError):
    """An allocation failed."""


class CancelledError(Error):
    """The progress callback returned False."""


_BY_STATUS: dict[int, type[Error]] = {
    1: InvalidArgumentError,
    2: OutOfRangeError,
    3: InvalidArgumentError,
    4: NotWheelerError,
    5: UndecidedError,
    6: UnsupportedError,
    7: FileError,
    8: ParseError,
    9: CorruptError,
    10: NewerFormatError,
    11: OutOfMemoryError,
    12: CancelledError,
}


def error_for(status: int, message: str, error_number: int) -> Error:
    kind = _BY_STATUS.get(status, Error)
    if kind is not FileError or error_number == 0:
        return kind(message)
    # An OSError shows its number itself.
    words = message.removesuffix(f" (os error {error_number})")
    return (MissingFileError if error_number == errno.ENOENT else FileError)(error_number, words)
