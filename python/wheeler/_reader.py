"""FASTA and FASTQ records, and GFA segments."""

from collections.abc import Iterator
from typing import NamedTuple

from . import _abi, _convert
from ._abi import lib
from ._handle import Handle, result


class Record(NamedTuple):
    """A header line without its '>' or '@', or a segment's name, and the letters as the file has them."""

    header: str
    sequence: str


def read_records(path: _convert.FilePath) -> Iterator[Record]:
    """The records of a FASTA, FASTQ or GFA file: plain, gzip, xz, zstd or bzip2."""
    return _records(_convert.path(path))


def _records(path: bytes) -> Iterator[Record]:
    reader = Handle.made(lib.wg_reader_free, lib.wg_reader_open, path)
    while (record := result(lib.wg_reader_next, _abi.Record, reader)).sequence:
        header = _convert.bytes_at(record.header, record.header_len).decode("utf-8", "surrogateescape")
        yield Record(header, _convert.bytes_at(record.sequence, record.len).decode("ascii"))
