"""Warnings that point at the caller's own line."""

import sys
import warnings
from collections.abc import Iterable
from types import FrameType

from ._abi import lib
from ._enums import Letters
from ._handle import Handle


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        level = 1
        frame: FrameType | None = sys._getframe()
        while frame is not None and frame.f_globals.get("__package__") == __package__:
            level += 1
            frame = frame.f_back
        warnings.warn(message, stacklevel=level)


def queried(graph: Handle, text: bytes) -> bytes:
    """`text`, after a warning if it is RNA and the graph is DNA, since nothing else would show that."""
    if (b"U" in text or b"u" in text) and lib.wg_graph_letters(graph) == Letters.DNA:
        count = text.count(b"U") + text.count(b"u")
        warn(
            [f'a letter U matches nothing, since the graph was not built with letters="rna" ({count} in all)']
        )
    return text
