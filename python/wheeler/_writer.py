"""Files that are compressed by their ending."""

import threading

from . import _convert
from ._abi import lib
from ._handle import Handle, Owner


class Writer(Owner):
    """Writes a file, compressed if its name ends in .gz, .bz2, .xz or .zst.

    The file gets its name at `close`, or at the end of a `with` that no exception leaves. Until then, and
    for good if it is discarded or collected first, an old one stays as it is. `threads` 0 is one per core.
    With `bgzf`, it is compressed as bgzip and BAM have it, whatever its name.
    """

    def __init__(self, path: _convert.FilePath, *, threads: int = 0, bgzf: bool = False) -> None:
        settings = (_convert.path(path), _convert.number(threads, "threads", 32))
        opener = lib.wg_writer_open_bgzf if _convert.flag(bgzf, "bgzf") else lib.wg_writer_open
        self._open = Handle.made(lib.wg_writer_free, opener, *settings)
        self._lock = threading.Lock()

    def write(self, text: _convert.Text) -> None:
        data = _convert.letters(text)
        with self._lock:
            lib.wg_writer_write(self._handle, data, len(data))

    def flush(self) -> None:
        """Does all of `close` that a full disk could fail. Do so for files that belong together."""
        with self._lock:
            lib.wg_writer_flush(self._handle)

    def close(self) -> None:
        """Finishes the file."""
        with self._lock:
            handle, self._open = self._open, None
            if handle:
                lib.wg_writer_finish(handle)

    def discard(self) -> None:
        super().close()

    def __exit__(self, *exception: object) -> None:
        if exception[0] is None:
            self.close()
        else:
            self.discard()
