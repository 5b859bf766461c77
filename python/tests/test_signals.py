"""What a signal's handler raises during a build reaches the caller."""

import os
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

import pytest
from wheeler import Builder

SIGNALS = [signal.SIGTERM, signal.SIGUSR1, signal.SIGALRM]


def leave(number: int, _frame: object) -> None:
    sys.exit(number)


@pytest.fixture(autouse=True)
def handlers() -> Iterator[None]:
    usual = [signal.signal(number, leave) for number in SIGNALS]
    yield
    left = [signal.signal(number, handler) for number, handler in zip(SIGNALS, usual, strict=True)]
    assert left == [leave] * len(SIGNALS)


@pytest.mark.parametrize("call", [Builder.finish, lambda builder: builder.tally(0, 1)])
def test_an_exit_while_sorting(genome: str, call: Callable[[Builder], object]) -> None:
    def start_timer(*_: object) -> None:
        if not is_started:
            is_started.append(signal.setitimer(signal.ITIMER_REAL, 0.002))

    is_started: list[object] = []
    builder = Builder.de_bruijn(31, threads=1, progress=start_timer).add(genome * 20)
    with pytest.raises(SystemExit) as caught:
        call(builder)
    assert caught.value.code == signal.SIGALRM


@pytest.mark.parametrize("numbers", [[signal.SIGTERM], [signal.SIGTERM, signal.SIGUSR1]])
def test_an_exit_while_reading(tmp_path: Path, numbers: list[int]) -> None:
    """The signals come once the library reads the pipe, and the input never ends."""
    os.mkfifo(tmp_path / "pipe")
    kills = "".join(f"kill -{number:d} {os.getpid()}; " for number in numbers)
    script = f"exec >pipe; echo '>endless'; yes N | head -c 1000000; {kills}exec yes NNNNNNNNNNNNNNNN"
    with subprocess.Popen(["sh", "-c", script], cwd=tmp_path), pytest.raises(SystemExit) as caught:
        Builder.de_bruijn(31).add_file(tmp_path / "pipe")
    assert caught.value.code in numbers


def test_the_caller_s_own_code_is_interrupted_at_once() -> None:
    def sequences() -> Iterator[str]:
        yield "GATTACA"
        signal.raise_signal(signal.SIGTERM)
        pytest.fail("the exit was put off")

    with pytest.raises(SystemExit):
        Builder.trie().add_all(sequences())


def test_a_handler_that_returns_lets_the_build_go_on() -> None:
    def once(number: int, _frame: object) -> None:
        seen.append(number)
        signal.signal(signal.SIGUSR1, leave)

    def progress(*_: object) -> None:
        if not seen:
            signal.raise_signal(signal.SIGUSR1)

    seen: list[int] = []
    signal.signal(signal.SIGUSR1, once)
    assert Builder.trie(progress=progress).add("tea").finish().word_count == 1
    assert seen == [signal.SIGUSR1]
