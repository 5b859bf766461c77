"""FASTA, FASTQ and BAM records, and GFA segments."""

import ctypes
from collections.abc import Iterator
from typing import Any, NamedTuple

from . import _abi, _convert
from ._abi import lib
from ._handle import Handle, result


class Record(NamedTuple):
    """A header line without its '>' or '@', or a segment's name, and the letters as the file has them."""

    header: str
    sequence: str


class WholeRecord(NamedTuple):
    """A record with a score for each letter if it is FASTQ or BAM, and its lines as the file has them."""

    header: str
    sequence: str
    qualities: str | None
    text: bytes


def read_records(path: _convert.FilePath) -> Iterator[Record]:
    """The records of a FASTA, FASTQ, BAM or GFA file: plain, gzip, xz, zstd or bzip2."""
    return _records(_convert.path(path))


def read_whole_records(path: _convert.FilePath, *, raw_bam: bool = False) -> Iterator[WholeRecord]:
    """The same with more of each. Their texts can be joined into a file.

    The text of a BAM record is FASTQ or, with `raw_bam`, its own bytes.
    """
    flags = _convert.flag(raw_bam, "raw_bam") * _abi.READ_RAW_BAM
    return _whole_records(flags, lib.wg_reader_open, _convert.path(path))


def read_pairs(
    path: _convert.FilePath,
    mates: _convert.FilePath | None = None,
    *,
    any_mate_names: bool = False,
    raw_bam: bool = False,
) -> Iterator[tuple[WholeRecord, WholeRecord]]:
    """The pairs of two files, or of one in which the mates alternate.

    Their names must go together, unless `any_mate_names` is set.
    """
    second = None if mates is None else _convert.path(mates)
    flags = _convert.flag(raw_bam, "raw_bam") * _abi.READ_RAW_BAM
    flags |= _convert.flag(any_mate_names, "any_mate_names") * _abi.READ_ANY_MATE_NAMES
    records = _whole_records(flags, lib.wg_reader_open_pairs, _convert.path(path), second)
    return zip(records, records, strict=True)


def read_bam_header(path: _convert.FilePath) -> bytes | None:
    """All that comes before a BAM file's first record, or None for another format.

    It and raw records make a BAM file, through `Writer(path, bgzf=True)`.
    """
    reader = Handle.made(lib.wg_reader_free, lib.wg_reader_open, _convert.path(path))
    start = ctypes.c_void_p()
    length = result(lib.wg_reader_bam_header, ctypes.c_size_t, reader, ctypes.byref(start))
    return _convert.bytes_at(start.value, length) if start.value else None


def _record(record: _abi.Record) -> Record:
    header = _convert.bytes_at(record.header, record.header_len).decode("utf-8", "surrogateescape")
    return Record(header, _convert.bytes_at(record.sequence, record.len).decode("ascii"))


def _records(path: bytes) -> Iterator[Record]:
    reader = Handle.made(lib.wg_reader_free, lib.wg_reader_open, path)
    while (record := result(lib.wg_reader_next, _abi.Record, reader)).sequence:
        yield _record(record)


def _whole_records(flags: int, opener: Any, *paths: bytes | None) -> Iterator[WholeRecord]:
    reader = Handle.made(lib.wg_reader_free, opener, *paths)
    lib.wg_reader_set_flags(reader, flags)
    while (whole := result(lib.wg_reader_next_whole, _abi.WholeRecord, reader)).text:
        qualities = whole.qualities and _convert.bytes_at(whole.qualities, whole.record.len).decode("ascii")
        yield WholeRecord(*_record(whole.record), qualities, _convert.bytes_at(whole.text, whole.text_len))
