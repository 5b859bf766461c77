"""Counts how many k-mers of some reads a saved index has, over Dask workers.

Usage: dask_reads.py INDEX READS [SCHEDULER]

Only the reads travel. Each worker maps the index, which must be at the same path on all of them.
Without a scheduler's address, a cluster is started on this machine.
"""

import sys
from itertools import islice
from pathlib import Path

import wheeler
from distributed import Client, LocalCluster, as_completed

READS_PER_TASK = 2000


def count(index: Path, reads: list[str]) -> tuple[int, int]:
    # Mapping takes microseconds, and all workers on a machine share the pages.
    with wheeler.Graph.load(index, mmap=True, verify=False) as graph:
        ids = graph.lookup_kmers_batch(reads)
    return len(ids), len(ids) - ids.count(wheeler.ABSENT)


def spread(client: Client, index: Path, reads: Path) -> tuple[int, int]:
    """The k-mers of the reads, and how many of them are present."""
    sequences = (record.sequence for record in wheeler.read_records(reads))
    pieces = iter(lambda: list(islice(sequences, READS_PER_TASK)), [])
    tasks = (client.submit(count, index, piece, pure=False) for piece in pieces)
    # A few tasks per thread are in flight, so the reads are never in memory all at once.
    running = as_completed(islice(tasks, 2 * sum(client.nthreads().values()) + 1))
    kmers = present = 0
    for task in running:
        seen, found = task.result()
        kmers, present = kmers + seen, present + found
        running.update(islice(tasks, 1))
    return kmers, present


def main() -> None:
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    index, reads = Path(sys.argv[1]).resolve(), Path(sys.argv[2])
    wheeler.Graph.load(index, mmap=True).close()  # Verified once here, not by every worker.
    cluster = sys.argv[3] if sys.argv[3:] else LocalCluster(host="127.0.0.1", dashboard_address=None)
    with Client(cluster) as client:
        print("k-mers\t{}\npresent\t{}".format(*spread(client, index, reads)))


if __name__ == "__main__":
    main()
