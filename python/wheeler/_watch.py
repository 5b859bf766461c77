"""Carries exceptions around the C code, through which they cannot pass.

Python runs a signal's handler at its next instruction. During a long call, that is the first one of the
callback, which no `try` can cover, and ctypes would drop what the handler raises. So each handler is wrapped
while a call lasts.
"""

import ctypes
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any, TypeAlias

from . import _convert
from ._enums import Stage
from ._errors import CancelledError, InvalidArgumentError

Progress: TypeAlias = Callable[[Stage, int, int], object]
_Handler: TypeAlias = Callable[[int, FrameType | None], object]

_SIGNALS = [int(number) for number in signal.valid_signals()]
# The public functions make an enum of each answer, which would take longer than adding a read.
_signal: Any = getattr(signal, "_signal", signal)
_sigaction = ctypes.PyDLL(None).sigaction
# More than any system's struct sigaction.
_Action = ctypes.c_uint64 * 64
_thread = threading.local()


def check_progress(progress: Progress | None) -> None:
    if progress is not None and not callable(progress):
        raise TypeError(f"progress must be callable, not {_convert.describe(progress)}")


def cancels(answer: object) -> bool:
    """Whether that answer of `progress` stops the build."""
    return _convert.is_boolean(answer) and not answer


class Watch:
    """A long call's callback, and what was raised in it."""

    def __init__(self, progress: Progress | None) -> None:
        check_progress(progress)
        self.progress = progress
        self.raised: BaseException | None = None
        self.busy = threading.Lock()

    def report(self, _context: object, stage: int, done: int, total: int) -> bool:
        """True to cancel."""
        try:
            if self.raised is not None or self.progress is None:
                return self.raised is not None
            answer = self.progress(Stage(stage), done, total)
            _wrap_handlers()  # It may have set one.
            return cancels(answer)
        except BaseException as error:
            self.raised = error
            return True

    @contextmanager
    def call(self) -> Iterator[None]:
        """Around each call that may report. Raises afterwards what was raised meanwhile."""
        is_nested = getattr(_thread, "is_in_call", False)
        if not self.busy.acquire(blocking=False):
            raise InvalidArgumentError("this Builder is busy with another call")
        try:
            _thread.is_in_call = True
            _wrap_handlers()
            yield
        except CancelledError:
            if self.raised is None:
                raise
        finally:
            raised = self.raised
            self.raised = None
            self.busy.release()
            _thread.is_in_call = is_nested
            if not is_nested:
                _unwrap_handlers()
            if raised is not None:
                raise raised from None


class _Wrapped:
    """A signal's handler that raises as usual, except into `Watch.report`, whose watch gets the exception."""

    def __init__(self, usual: _Handler) -> None:
        self.usual = usual

    def __call__(self, number: int, frame: FrameType | None) -> None:
        try:
            self.usual(number, frame)
            if _interrupted_watch(frame):
                _wrap_handlers()  # It may have set another.
        except BaseException as error:
            watch = _interrupted_watch(frame)
            if watch is None:
                raise
            watch.raised = error


def _interrupted_watch(frame: FrameType | None) -> Watch | None:
    # Signals that wait together interrupt each other's handlers.
    while frame is not None and frame.f_code in (_Wrapped.__call__.__code__, _interrupted_watch.__code__):
        frame = frame.f_back
    if frame is None or frame.f_code is not Watch.report.__code__:
        return None
    watch: Watch = frame.f_locals["self"]
    return watch


def _handlers() -> list[tuple[int, _Handler]]:
    """Python's handlers, if this is the thread that runs them."""
    if threading.current_thread() is not threading.main_thread():
        return []
    handlers = zip(_SIGNALS, map(_signal.getsignal, _SIGNALS), strict=True)
    return [(number, handler) for number, handler in handlers if callable(handler)]


def _replace(number: int, handler: _Handler) -> None:
    """`signal.signal` alone would undo `siginterrupt`, which asyncio relies on, and `faulthandler`."""
    action = _Action()
    _sigaction(number, None, action)
    _signal.signal(number, handler)
    _sigaction(number, action, None)


def _wrap_handlers() -> None:
    for number, handler in _handlers():
        if not isinstance(handler, _Wrapped):
            _replace(number, _Wrapped(handler))


def _unwrap_handlers() -> None:
    for number, handler in _handlers():
        if isinstance(handler, _Wrapped):
            _replace(number, handler.usual)
