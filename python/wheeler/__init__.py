"""Small, fast indexes of Wheeler graphs: de Bruijn graphs, texts, tries, and any other.

A de Bruijn graph has one strand unless it is built with `canonical=True`, the `wheeler` command's default.

>>> graph = Builder.de_bruijn(4).add("TACGTCGACGACT").finish()
>>> "GACT" in graph, graph.find("CG")
(True, range(6, 8))
"""

from . import _abi
from ._abi import ABSENT, NO_SET
from ._builder import Builder
from ._colours import ColourMatch
from ._enums import Encoding, Kind, Layout, Letters, Stage
from ._errors import (
    CancelledError,
    CorruptError,
    Error,
    FileError,
    InvalidArgumentError,
    NewerFormatError,
    NotWheelerError,
    OutOfMemoryError,
    OutOfRangeError,
    ParseError,
    UndecidedError,
    UnsupportedError,
)
from ._graph import Edge, Graph, Occurrence
from ._kmers import KmerCount, Unitig, UnitigRecord
from ._pangenomes import ColourTotals
from ._reader import Record, WholeRecord, read_bam_header, read_pairs, read_records, read_whole_records
from ._sums import Sums
from ._texts import Hit, Mem, Region
from ._writer import Writer

__version__: str = _abi.lib.wg_version().decode()


def cpu_path() -> str:
    """The kernels in use: "portable", "popcnt", "avx2", "avx512" or "neon"."""
    return str(_abi.lib.wg_cpu_path().decode())


__all__ = [
    "ABSENT",
    "NO_SET",
    "Builder",
    "CancelledError",
    "ColourMatch",
    "ColourTotals",
    "CorruptError",
    "Edge",
    "Encoding",
    "Error",
    "FileError",
    "Graph",
    "Hit",
    "InvalidArgumentError",
    "Kind",
    "KmerCount",
    "Layout",
    "Letters",
    "Mem",
    "NewerFormatError",
    "NotWheelerError",
    "Occurrence",
    "OutOfMemoryError",
    "OutOfRangeError",
    "ParseError",
    "Record",
    "Region",
    "Stage",
    "Sums",
    "UndecidedError",
    "Unitig",
    "UnitigRecord",
    "UnsupportedError",
    "WholeRecord",
    "Writer",
    "cpu_path",
    "read_bam_header",
    "read_pairs",
    "read_records",
    "read_whole_records",
]
