"""Building and querying a de Bruijn graph on a Dask cluster. It needs the extra `wheeler[dask]`.

A build has three steps. A task for each file reads it, and sorts and counts its k-mers in some parts. A task
for each part adds up the files' tallies of that part and drops the rare k-mers. The last task makes the
graph of what is left, which it fetches a part at a time. Tasks write nothing but nameless spill files, so
Dask can repeat any that it loses.
"""

import errno
import json
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import islice
from typing import TYPE_CHECKING, Any

from . import _convert
from ._builder import Builder
from ._convert import FilePath, Text
from ._enums import Encoding, Letters, Stage
from ._errors import CancelledError, FileError, InvalidArgumentError
from ._graph import Graph
from ._warnings import warn
from ._watch import Progress, cancels, check_progress

if TYPE_CHECKING:
    from array import array

try:
    from dask.delayed import delayed
    from distributed import Client, Future, wait, worker_client
    from distributed import TimeoutError as StillRunning
except ImportError as error:
    raise ImportError("wheeler.dask needs Dask: install wheeler[dask]") from error

__all__ = ["build", "lookup_kmers"]

# A builder has no more partitions to share out.
_MAX_PARTS = 64
# The tallies that one task adds up. More would have to fit in its worker's memory together.
_FAN_IN = 16
# How often `progress` is called, and so how soon it can cancel.
_REPORT_SECONDS = 0.1
# A saved index starts with its checksum and its length, within this many bytes.
_STAMP_BYTES = 32
# Each process sees other files under these names.
_OWN_FILES = (b"/dev/stdin", b"/dev/fd/", b"/proc/self/")

_Options = dict[str, Any]


def _for_workers(name: FilePath) -> bytes:
    """What `name` means here and now, in any process. A `..` stays, since it may follow a link."""
    path = _convert.path(name)
    if path and not os.path.isabs(path):
        path = os.path.join(os.getcwdb(), path)
    return os.path.realpath(path) if path.startswith(_OWN_FILES) else path


def _input_path(name: FilePath) -> bytes:
    if _convert.path(name) == b"-":
        raise InvalidArgumentError("workers cannot read standard input; for a file named '-', give './-'")
    return _for_workers(name)


def _colours_of(files: list[FilePath], colours: bool | Iterable[Text]) -> list[bytes | None]:
    if _convert.is_boolean(colours) and not _convert.dimensions(colours):
        return [_convert.path(file) if colours else None for file in files]
    if not isinstance(colours, Iterable) or isinstance(colours, Mapping | set | frozenset):
        raise TypeError(f"colours must be True, or a name for each file, not {_convert.describe(colours)}")
    names = _convert.each_text(colours)
    each: list[bytes | None] = list(map(_convert.colour_name, names))
    if len(each) != len(files):
        raise InvalidArgumentError(f"there are {len(files)} files, but {len(each)} colours")
    return each


def _tally_file(
    path: bytes, colour: bytes | None, reading: _Options, parts: int, options: _Options
) -> list[bytes | list[str]]:
    """Each part's tally, and then the warnings about the file."""
    with Builder.de_bruijn(**options) as builder:
        if colour is not None:
            builder.set_colour(colour)
        faults = builder._read_file(path, **reading)
        return [*(builder.tally(part, parts) for part in range(parts)), faults]


def _of_tallies(tallies: list[bytes], options: _Options) -> Builder:
    builder = Builder.de_bruijn(**options)
    for tally in tallies:
        builder.add_tally(tally)
    return builder


def _add_up(tallies: list[bytes], part: int, parts: int, options: _Options) -> bytes:
    with _of_tallies(tallies, options) as builder:
        return builder.tally(part, parts)


def _itself(tally: bytes) -> bytes:
    return tally


def _finish(keys: str, _sizes: list[int], options: _Options, encoding: int) -> Graph:
    """Takes the keys of the tallies as JSON, since Dask would load any that it depended on all at once."""
    with Builder.de_bruijn(**options) as builder:
        # This frees the worker's thread meanwhile, in case a lost tally has to be made again.
        with worker_client() as client:
            for key in json.loads(keys):
                # Only the caller's client hears when that key is ready, so this one needs its own task.
                builder.add_tally(client.submit(_itself, Future(key, client), pure=False).result())
        return builder.finish(Encoding(encoding))


def _follow(last: "Future[Graph]", stages: "dict[Stage, list[Future[Any]]]", progress: Progress) -> None:
    """Reports how many of each stage's tasks are done, until `last` is or it fails."""
    for stage, tasks in stages.items():
        done = 0
        while done < len(tasks):
            if last.done() and last.status != "finished":
                return
            # A task that a dead worker lost is pending again, which is not reported.
            done = len(tasks) if last.done() else max(done, sum(task.status == "finished" for task in tasks))
            if cancels(progress(stage, done, len(tasks))):
                raise CancelledError("cancelled by the caller's callback")
            if done < len(tasks):
                with suppress(StillRunning):
                    wait([last], timeout=_REPORT_SECONDS)


def build(
    client: Client,
    files: Iterable[FilePath],
    k: int,
    *,
    both_strands: bool = False,
    canonical: bool = False,
    min_count: int = 1,
    max_count: int = 0,
    keep_counts: bool = False,
    letters: Letters | str = Letters.DNA,
    encoding: Encoding | str = Encoding.AUTO,
    memory_limit: int = 0,
    temp_dir: FilePath | None = None,
    threads: int = 1,
    parts: int = 16,
    gfa_paths: bool = False,
    colours: bool | Iterable[Text] = False,
    record_colours: bool = False,
    progress: Progress | None = None,
) -> Graph:
    """The graph of some sequence files, byte for byte as `Builder.de_bruijn` would make it.

    Every worker must see the files at the same paths. A relative path, also as `temp_dir`, starts from this
    process's working directory, and "-" is refused. An unreadable file fails the build with its name.
    `min_count` and `max_count` apply to the files' total.
    `memory_limit`, `temp_dir` and `threads` are each task's. Up to `parts` tasks, at most 64, add up counts.
    The limit leaves out a task's tallies: 10 bytes per distinct k-mer and strand, and more if k is over 33.
    The last task takes one part's at a time, and spills what exceeds the limit. Until it ends, they also
    stay with the workers that made them, where Dask's own spilling applies.
    `colours` is a name for each file, or True for its own. The last task then looks up all the input.
    `progress` is called in this process, and counts tasks: files while reading, parts while sorting, and the
    last while encoding. Cancelling drops the tasks that have not started.
    """
    if isinstance(files, str | bytes | os.PathLike):
        raise TypeError("expected several files, not a single one; put it in a list")
    files = list(files)
    paths = [_input_path(file) for file in files]
    parts = _convert.integer(parts, "parts")
    if not 1 <= parts <= _MAX_PARTS:
        raise InvalidArgumentError(f"parts is {parts}, but must be from 1 to {_MAX_PARTS}")
    reading: _Options = {"gfa_paths": _convert.flag(gfa_paths, "gfa_paths")}
    reading["record_colours"] = _convert.flag(record_colours, "record_colours")
    names = _colours_of(files, colours)
    if record_colours and any(name is not None for name in names):
        raise InvalidArgumentError("choose one of colours and record_colours")
    check_progress(progress)
    options: _Options = {"k": k, "both_strands": both_strands, "canonical": canonical, "letters": letters}
    options |= {"keep_counts": keep_counts, "memory_limit": memory_limit, "threads": threads}
    # Wrong options fail here, and not in every task. The folder need exist only on the workers.
    bounds: _Options = {"min_count": min_count, "max_count": max_count}
    Builder.de_bruijn(**options, **bounds).close()
    options["temp_dir"] = None if temp_dir is None else _for_workers(temp_dir)
    number = int(Encoding._of(encoding))

    tally_file = delayed(_tally_file, nout=parts + 1)
    of_files = [
        tally_file(path, name, reading, parts, options) for path, name in zip(paths, names, strict=True)
    ]
    frequent = []
    for part in range(parts):
        tallies = [tallies[part] for tallies in of_files]
        while len(tallies) > _FAN_IN:
            groups = (tallies[start : start + _FAN_IN] for start in range(0, len(tallies), _FAN_IN))
            tallies = [delayed(_add_up)(group, part, parts, options) for group in groups]
        frequent.append(delayed(_add_up)(tallies, part, parts, options | bounds))
    # A future keeps its result, so only small ones stand for the first step.
    faults = [results[parts] for results in of_files]
    futures = client.compute([*faults, *frequent])
    read = futures[: len(paths)]
    added_up = futures[len(paths) :]
    try:
        sizes = client.map(len, added_up, pure=False)
        futures += sizes
        keys = json.dumps([future.key for future in added_up])
        last = client.submit(_finish, keys, sizes, options, number, pure=False)
        futures.append(last)
        if progress is not None:
            _follow(last, {Stage.READING: read, Stage.SORTING: sizes, Stage.ENCODING: [last]}, progress)
        graph: Graph = last.result()
        for faults_of_file in client.gather(read):
            warn(faults_of_file)
        return graph
    finally:
        # After a failure or Ctrl-C, this frees every tally and drops the tasks that have not started.
        client.cancel(futures)


def _changed(index: bytes) -> FileError:
    return FileError(
        errno.ESTALE, f"{os.fsdecode(index)} was saved over during the look-ups; start them again"
    )


@contextmanager
def _mapped(index: bytes, *, verify: bool) -> Iterator[tuple[Graph, bytes]]:
    """The graph, and the stamp of the very file that it was mapped from."""
    try:
        file = open(index, "rb", buffering=0)  # noqa: SIM115
    except OSError:
        Graph.load(index)  # For the library's own error.
        raise
    with file:
        stamp = os.pread(file.fileno(), _STAMP_BYTES, 0)
        with Graph.load(index, mmap=True, verify=verify) as graph:
            # No other file can get the number of one that is open.
            if not os.path.samestat(os.fstat(file.fileno()), os.stat(index)):
                raise _changed(index)
            yield graph, stamp
        if os.pread(file.fileno(), _STAMP_BYTES, 0) != stamp:
            raise _changed(index)


def _look_up(index: bytes, expected: bytes, sequences: list[bytes], oriented: bool) -> "list[array[int]]":
    # Mapping takes microseconds, and all workers on a machine share the pages.
    with _mapped(index, verify=False) as (graph, stamp):
        if stamp != expected:
            raise _changed(index)
        k = graph.k
        ids = (graph.lookup_oriented if oriented else graph.lookup_kmers_batch)(sequences)
    each, start = [], 0
    for count in (max(0, len(sequence) - k + 1) for sequence in sequences):
        each.append(ids[start : start + count])
        start += count
    return each


def lookup_kmers(
    client: Client,
    index: FilePath,
    sequences: Iterable[Text],
    *,
    oriented: bool = False,
    per_task: int = 2000,
) -> "Iterator[array[int]]":
    """`Graph.lookup_kmers` of each sequence, in order, from workers that map the file `index`.

    All of them, and this process, must see it at the same path. Only the sequences and the ids travel, a
    few tasks' worth at a time. If another graph is saved over it meanwhile, this raises `FileError`.
    """
    path = _for_workers(index)
    texts = iter(_convert.each_text(sequences))
    oriented = _convert.flag(oriented, "oriented")
    per_task = _convert.number(per_task, "per_task")
    if per_task == 0:
        raise InvalidArgumentError("per_task must be at least 1")
    with _mapped(path, verify=True) as (graph, stamp):  # Verified once here, not by every worker.
        graph.lookup_kmers("")
    pieces = iter(lambda: list(islice(texts, per_task)), [])
    tasks = (client.submit(_look_up, path, stamp, piece, oriented, pure=False) for piece in pieces)

    def in_order() -> "Iterator[array[int]]":
        running = list(islice(tasks, 2 * sum(client.nthreads().values()) + 1))
        while running:
            yield from running.pop(0).result()
            running.extend(islice(tasks, 1))

    return in_order()
