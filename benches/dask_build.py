"""Times a build on one Dask worker and on two, beside one process.

Usage: dask_build.py READS.fq

The reads are cut into eight files beside it. Each worker has one thread. Then the memory of the last task
is measured, on random genomes of two sizes.
"""

import ctypes
import random
import resource
import sys
import time
from pathlib import Path
from typing import Any

import wheeler
import wheeler.dask
from distributed import Client, LocalCluster, WorkerPlugin

FILES = 8
LIMIT_MB = 200
CLUSTER: dict[str, Any] = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
OPTIONS: dict[str, Any] = {"k": 31, "canonical": True, "keep_counts": True, "min_count": 3, "threads": 1}


def split(reads: Path) -> list[Path]:
    paths = [reads.with_suffix(f".{number}.fa") for number in range(FILES)]
    files = [path.open("w") for path in paths]
    for number, record in enumerate(wheeler.read_records(reads)):
        files[number % FILES].write(f">\n{record.sequence}\n")
    for file in files:
        file.close()
    return paths


def status_bytes(name: str) -> int:
    lines = Path("/proc/self/status").read_text().splitlines()
    return 1024 * next(int(line.split()[1]) for line in lines if line.startswith(name))


def usage(dask_worker: Any) -> tuple[int, int]:
    """A worker's peak memory, and what it has fetched from others, in bytes."""
    return status_bytes("VmHWM"), sum(one["total"] for one in dask_worker.transfer_incoming_log)


class LastTask(WorkerPlugin):
    """Notes by how much a worker grows, from when it hears of the last task until that is done."""

    name = "last-task"
    before = 0
    growth = 0

    def transition(self, key: Any, start: Any, finish: Any, **_: Any) -> None:
        if not str(key).startswith("_finish"):
            return
        if not self.before:
            # Free memory that the heap still holds would hide some of the growth.
            ctypes.CDLL(None).malloc_trim(0)
            Path("/proc/self/clear_refs").write_text("5")
            self.before = status_bytes("VmRSS")
        if finish == "memory":
            self.growth = status_bytes("VmHWM") - self.before


def last_task(folder: Path, millions: int) -> None:
    letters = bytes(b"ACGT"[byte % 4] for byte in range(256))
    paths = [folder / f"random.{number}.fa" for number in range(millions // 5)]
    for number, path in enumerate(paths):
        pieces = (random.Random(100 * number + piece).randbytes(100_000) for piece in range(50))
        path.write_bytes(b"".join(b">\n" + piece.translate(letters) + b"\n" for piece in pieces))
    with LocalCluster(n_workers=2, **CLUSTER) as cluster, Client(cluster) as client:
        client.register_plugin(LastTask())
        graph = wheeler.dask.build(client, paths, 31, canonical=True, memory_limit=LIMIT_MB * 10**6)
        growths = client.run(lambda dask_worker: dask_worker.plugins[LastTask.name].growth)
    tallies = wheeler.Builder.de_bruijn(31, canonical=True).add_graph(graph).tally(0, 1)
    sizes = [graph.kmer_count, len(tallies), graph.size_bytes, max(growths.values())]
    print(f"| {' | '.join(f'{size / 1e6:.0f}' for size in sizes)} |")


def on_cluster(paths: list[Path], workers: int, expected: bytes) -> None:
    with LocalCluster(n_workers=workers, **CLUSTER) as cluster, Client(cluster) as client:
        client.get_task_stream()
        start = time.perf_counter()
        graph = wheeler.dask.build(client, paths, **OPTIONS)
        seconds = time.perf_counter() - start
        if graph.to_bytes() != expected:
            sys.exit("the cluster built another graph")
        peaks, fetched = zip(*client.run(usage).values(), strict=True)
        steps = dict.fromkeys(("_tally_file", "_add_up", "_finish"), 0.0)
        for task in client.get_task_stream():
            if (step := str(task["key"]).split("-")[0]) in steps:
                steps[step] += sum(
                    one["stop"] - one["start"] for one in task["startstops"] if one["action"] == "compute"
                )
    cells = [f"{seconds:.1f}", *(f"{step:.1f}" for step in steps.values()), f"{max(peaks) / 1e6:.0f}"]
    print(f"| {workers} | {' | '.join(cells)} | {sum(fetched) / 1e6:.0f} |")


def main() -> None:
    paths, start = split(Path(sys.argv[1])), time.perf_counter()
    builder = wheeler.Builder.de_bruijn(**OPTIONS)
    for path in paths:
        builder.add_file(path)
    graph, seconds = builder.finish(), time.perf_counter() - start
    print(
        "| workers | s | tallying files, s | adding up, s | finishing, s | peak MB of a worker | MB moved |"
    )
    print("|" + " --- |" * 7)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024e-6
    print(f"| none | {seconds:.1f} | | | | {peak:.0f} | |")
    for workers in (1, 2):
        on_cluster(paths, workers, graph.to_bytes())
    unfiltered: dict[str, Any] = OPTIONS | {"min_count": 1}
    tally = wheeler.Builder.de_bruijn(**unfiltered).add_file(paths[0]).tally(0, 1)
    frequent = wheeler.Builder.de_bruijn(**OPTIONS).add_graph(graph).tally(0, 1)
    print(f"\nThe graph has {graph.kmer_count} k-mers. One file's tallies take {len(tally) / 1e6:.0f} MB,")
    print(f"and those that the last step gets {len(frequent) / 1e6:.0f} MB.")
    print(f"\n| million k-mers | tallies, MB | index, MB | the last task within {LIMIT_MB} MB |")
    print("|" + " --- |" * 4)
    for millions in (5, 50):
        last_task(paths[0].parent, millions)


if __name__ == "__main__":
    main()
