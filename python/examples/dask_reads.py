"""Counts how many k-mers of some reads a saved index has, over Dask workers.

Usage: dask_reads.py INDEX READS [SCHEDULER]

Each worker maps the index, which must be at the same path on all of them.
Without a scheduler's address, a cluster is started on this machine.
"""

import sys
from pathlib import Path

import wheeler.dask
from distributed import Client, LocalCluster


def spread(client: Client, index: Path, reads: Path) -> tuple[int, int]:
    """The k-mers of the reads, and how many of them are present."""
    kmers = absent = 0
    for ids in wheeler.dask.lookup_kmers(
        client, index, (record.sequence for record in wheeler.read_records(reads))
    ):
        kmers, absent = kmers + len(ids), absent + ids.count(wheeler.ABSENT)
    return kmers, kmers - absent


def main() -> None:
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    index, reads = Path(sys.argv[1]).resolve(), Path(sys.argv[2])
    cluster = sys.argv[3] if sys.argv[3:] else LocalCluster(host="127.0.0.1", dashboard_address=None)
    with Client(cluster) as client:
        print("k-mers\t{}\npresent\t{}".format(*spread(client, index, reads)))


if __name__ == "__main__":
    main()
