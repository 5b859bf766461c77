"""Building and querying a de Bruijn graph on a Dask cluster. It needs the extra `wheeler[dask]`.

A build has three steps. A task for each file reads it, and sorts and counts its k-mers in some parts. A task
for each part adds up the files' tallies of that part and drops the rare k-mers. The last task makes the
graph of what is left. Tasks write nothing but nameless spill files, so Dask can repeat any that it loses.
"""

import os
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any

from . import _convert
from ._builder import Builder
from ._convert import FilePath, Text
from ._enums import Encoding, Letters
from ._errors import InvalidArgumentError
from ._graph import Graph

if TYPE_CHECKING:
    from array import array

try:
    from dask.delayed import delayed
    from distributed import Client
except ImportError as error:
    raise ImportError("wheeler.dask needs Dask: install wheeler[dask]") from error

__all__ = ["build", "lookup_kmers"]

# A builder has no more partitions to share out.
_MOST_PARTS = 64
# The tallies that one task adds up. More would have to fit in its worker's memory together.
_FAN_IN = 16

_Options = dict[str, Any]


def _tally_file(path: bytes, parts: int, options: _Options) -> list[bytes]:
    with Builder.de_bruijn(**options) as builder:
        builder.add_file(path)
        return [builder.tally(part, parts) for part in range(parts)]


def _of_tallies(tallies: list[bytes], options: _Options) -> Builder:
    builder = Builder.de_bruijn(**options)
    for tally in tallies:
        builder.add_tally(tally)
    return builder


def _add_up(tallies: list[bytes], part: int, parts: int, options: _Options) -> bytes:
    with _of_tallies(tallies, options) as builder:
        return builder.tally(part, parts)


def _finish(tallies: list[bytes], options: _Options, encoding: int) -> Graph:
    with _of_tallies(tallies, options) as builder:
        return builder.finish(Encoding(encoding))


def build(
    client: Client,
    files: Iterable[FilePath],
    k: int,
    *,
    both_strands: bool = False,
    canonical: bool = False,
    min_count: int = 1,
    keep_counts: bool = False,
    letters: Letters | str = Letters.DNA,
    encoding: Encoding | str = Encoding.AUTO,
    memory_limit: int = 0,
    temp_dir: FilePath | None = None,
    threads: int = 1,
    parts: int = 16,
) -> Graph:
    """The graph of some sequence files, byte for byte as `Builder.de_bruijn` would make it.

    Every worker must see the files at the same paths. `min_count` applies to the total over all of them.
    `memory_limit`, `temp_dir` and `threads` are each task's. Up to `parts` tasks, at most 64, add up counts.
    """
    if isinstance(files, str | bytes | os.PathLike):
        raise TypeError("expected several files, not a single one; put it in a list")
    paths = [os.path.abspath(_convert.path(file)) for file in files]
    if not 1 <= _convert.integer(parts, "parts") <= _MOST_PARTS:
        raise InvalidArgumentError(f"parts is {parts}, but must be from 1 to {_MOST_PARTS}")
    options: _Options = {"k": k, "both_strands": both_strands, "canonical": canonical, "letters": letters}
    options |= {"keep_counts": keep_counts, "memory_limit": memory_limit, "threads": threads}
    # Wrong options fail here, and not in every task. The folder need exist only on the workers.
    Builder.de_bruijn(**options, min_count=min_count).close()
    options["temp_dir"], number = temp_dir, int(Encoding._of(encoding))

    of_files = [delayed(_tally_file, nout=parts)(path, parts, options) for path in paths]
    frequent = []
    for part in range(parts):
        tallies = [tallies[part] for tallies in of_files]
        while len(tallies) > _FAN_IN:
            groups = (tallies[start : start + _FAN_IN] for start in range(0, len(tallies), _FAN_IN))
            tallies = [delayed(_add_up)(group, part, parts, options) for group in groups]
        frequent.append(delayed(_add_up)(tallies, part, parts, options | {"min_count": min_count}))
    last = client.compute(delayed(_finish)(frequent, options, number))
    try:
        graph: Graph = last.result()
        return graph
    finally:
        # After a failure or Ctrl-C, this frees every tally and drops the tasks that have not started.
        last.cancel()


def _look_up(index: bytes, sequences: list[bytes], oriented: bool) -> "list[array[int]]":
    # Mapping takes microseconds, and all workers on a machine share the pages.
    with Graph.load(index, mmap=True, verify=False) as graph:
        ids, k = (graph.lookup_oriented if oriented else graph.lookup_kmers_batch)(sequences), graph.k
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
    few tasks' worth at a time.
    """
    path, texts = os.path.abspath(_convert.path(index)), iter(_convert.each_text(sequences))
    oriented = _convert.flag(oriented, "oriented")
    if _convert.number(per_task, "per_task") == 0:
        raise InvalidArgumentError("per_task must be at least 1")
    with Graph.load(path, mmap=True) as graph:  # Verified once here, not by every worker.
        graph.lookup_kmers("")
    pieces = iter(lambda: list(islice(texts, per_task)), [])
    tasks = (client.submit(_look_up, path, piece, oriented, pure=False) for piece in pieces)

    def in_order() -> "Iterator[array[int]]":
        running = list(islice(tasks, 2 * sum(client.nthreads().values()) + 1))
        while running:
            yield from running.pop(0).result()
            running.extend(islice(tasks, 1))

    return in_order()
