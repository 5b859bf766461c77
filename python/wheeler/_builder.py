"""From sequences to a graph."""

import os
from collections.abc import Callable, Iterable
from ctypes import c_char_p
from typing import Any

from . import _abi, _convert
from ._abi import lib
from ._convert import FilePath, Text, flag, number
from ._enums import Encoding, Letters
from ._errors import InvalidArgumentError
from ._graph import Graph
from ._handle import Handle, Owner, result
from ._warnings import warn
from ._watch import Progress, Watch


class Builder(Owner):
    """Turns sequences into a `Graph`. Start with `de_bruijn`, `text`, `trie`, `paths` or `cycles`.

    `progress(stage, done, total)` is called now and then, with `total` 0 where it is unknown.
    Returning False cancels the build. So does an exception from it or from a signal's handler, such as
    Ctrl-C's, and that reaches the caller. `threads` 0 is one per core.

    Doubtful input gives a `UserWarning` for each kind of doubt, with a count and the first place.
    """

    _watch: Watch
    # Other kinds of builder refuse even to turn it off.
    _colours_records = False

    def __init__(self) -> None:
        raise TypeError("start with Builder.de_bruijn, text, trie, paths or cycles")

    @classmethod
    def _start(
        cls, letters: Letters | str | None, threads: int, progress: Progress | None, *constructor: Any
    ) -> "Builder":
        handle = Handle.made(lib.wg_builder_free, *constructor)
        builder = cls._of(handle)
        builder._watch = Watch(progress)
        handle.keeps = _abi.Progress(builder._watch.report)
        lib.wg_builder_set_progress(handle, handle.keeps, None)
        if letters is not None or constructor[0] is not lib.wg_builder_new_text:
            lib.wg_builder_set_letters(handle, Letters._of(letters))  # type: ignore[arg-type]
        lib.wg_builder_set_threads(handle, number(threads, "threads", 32))
        return builder

    @classmethod
    def de_bruijn(
        cls,
        k: int,
        *,
        both_strands: bool = False,
        canonical: bool = False,
        min_count: int = 1,
        max_count: int = 0,
        keep_counts: bool = False,
        letters: Letters | str = Letters.DNA,
        memory_limit: int = 0,
        temp_dir: FilePath | None = None,
        threads: int = 0,
        progress: Progress | None = None,
    ) -> "Builder":
        """For the k-mers seen from `min_count` to `max_count` times, of which 0 is no limit.

        Over `memory_limit` bytes, it spills to disk.
        `canonical` takes a k-mer and its reverse complement for one; `both_strands` stores both.
        With neither, the graph has one strand, and finds a k-mer only as it was added.
        """
        flags = (
            flag(both_strands, "both_strands") * _abi.BOTH_STRANDS
            | flag(canonical, "canonical") * _abi.CANONICAL
        )
        builder = cls._start(
            letters, threads, progress, lib.wg_builder_new_de_bruijn, number(k, "k", 32), flags
        )
        lib.wg_builder_set_min_count(builder._handle, number(min_count, "min_count", 32))
        lib.wg_builder_set_max_count(builder._handle, number(max_count, "max_count", 32))
        lib.wg_builder_set_keep_counts(builder._handle, flag(keep_counts, "keep_counts"))
        lib.wg_builder_set_memory_limit(builder._handle, number(memory_limit, "memory_limit"))
        if temp_dir is not None:
            lib.wg_builder_set_temp_dir(builder._handle, _convert.path(temp_dir))
        return builder

    @classmethod
    def text(
        cls,
        *,
        both_strands: bool = True,
        circular: bool = False,
        sample_rate: int = 32,
        letters: Letters | str | None = None,
        threads: int = 0,
        progress: Progress | None = None,
    ) -> "Builder":
        """For sequences with names, to be searched by `Graph.hits` and `mems`, and read by `extract`.

        Unless `letters` are given, they are DNA if nine in ten are IUPAC codes, and else proteins. Only DNA
        and RNA get a second strand.
        """
        has_strands = letters is None or Letters._of(letters) in (Letters.DNA, Letters.RNA)
        flags = (flag(both_strands, "both_strands") and has_strands) * _abi.BOTH_STRANDS
        flags |= flag(circular, "circular") * _abi.CIRCULAR
        return cls._start(letters, threads, progress, lib.wg_builder_new_text, flags)._sampled(sample_rate)

    @classmethod
    def trie(
        cls, *, letters: Letters | str = Letters.BYTES, threads: int = 0, progress: Progress | None = None
    ) -> "Builder":
        """For the trie of the sequences."""
        return cls._start(letters, threads, progress, lib.wg_builder_new_trie)

    @classmethod
    def paths(
        cls,
        *,
        sample_rate: int = 32,
        letters: Letters | str = Letters.BYTES,
        threads: int = 0,
        progress: Progress | None = None,
    ) -> "Builder":
        """For a path per sequence. Every `sample_rate`-th position is stored for `Graph.locate`."""
        return cls._start(letters, threads, progress, lib.wg_builder_new_paths)._sampled(sample_rate)

    @classmethod
    def cycles(
        cls,
        *,
        sample_rate: int = 32,
        letters: Letters | str = Letters.BYTES,
        threads: int = 0,
        progress: Progress | None = None,
    ) -> "Builder":
        """As `paths`, with matches running across each sequence's origin."""
        return cls._start(letters, threads, progress, lib.wg_builder_new_cycles)._sampled(sample_rate)

    def _sampled(self, rate: int) -> "Builder":
        lib.wg_builder_set_sample_rate(self._handle, number(rate, "sample_rate", 32))
        return self

    def _take_warnings(self) -> list[str]:
        messages = []
        while message := result(lib.wg_builder_next_warning, c_char_p, self._handle):
            messages.append(os.fsdecode(message))
        return messages

    def _add_by(self, call: Callable[..., object], *arguments: object) -> "Builder":
        """Makes a call that adds input, and then gives its warnings."""
        with self._watch.call():
            call(self._handle, *arguments)
            messages = self._take_warnings()
        warn(messages)
        return self

    def set_colour(self, name: Text | FilePath) -> "Builder":
        """De Bruijn graphs: whatever is added from now on has this colour, unless it brings its own.

        A name may come again. Once there are colours, all input must have some.
        """
        text = _convert.colour_name(name)
        with self._watch.call():
            lib.wg_builder_set_colour(self._handle, text)
        return self

    def add(self, sequence: Text) -> "Builder":
        return self.add_all([_convert.letters(sequence, "add_all")])

    def add_named(self, name: Text, sequence: Text) -> "Builder":
        """Texts: adds a sequence with its name. One from `add` is named by its number."""
        text = _convert.letters(sequence)
        return self._add_by(lib.wg_builder_add_named, _convert.c_string(name, "the name"), text, len(text))

    def add_words(self, path: FilePath) -> "Builder":
        """Adds each line of a file that is not blank as a sequence."""
        return self._add_by(lib.wg_builder_add_words, _convert.path(path))

    def add_weighted(self, sequence: Text, weight: int) -> "Builder":
        """De Bruijn graphs: adds a sequence as if it had occurred `weight` times."""
        text = _convert.letters(sequence)
        weight = number(weight, "the weight", 32)
        return self._add_by(lib.wg_builder_add_weighted, text, len(text), weight)

    def add_table(self, path: FilePath) -> "Builder":
        """The same for each line of a table: a sequence and perhaps a count, as KMC and Jellyfish dump."""
        return self._add_by(lib.wg_builder_add_table, _convert.path(path))

    def add_colour_list(self, path: FilePath, *, gfa_paths: bool = False) -> "Builder":
        """Adds the files of a list or a sample sheet. Each line has a file, and perhaps its colour's name.

        `gfa_paths` and the warnings are as for `add_file`.
        """
        settings = (flag(gfa_paths, "gfa_paths"), False)
        warn(self._read_file(_convert.path(path), *settings, add=lib.wg_builder_add_colour_list))
        return self

    def add_all(self, sequences: Iterable[Text]) -> "Builder":
        """Adds each sequence. If that fails part-way, the builder is closed."""
        texts = _convert.each_text(sequences, "add")
        has_added = False
        try:
            with self._watch.call():
                for text in texts:
                    lib.wg_builder_add(self._handle, text, len(text))
                    has_added = True
                    if self._watch.raised is not None:
                        break
                messages = self._take_warnings()
        except BaseException as error:
            # What the library refuses leaves the builder as it was.
            if has_added or not isinstance(error, InvalidArgumentError):
                self.close()
            raise
        warn(messages)
        return self

    def add_file(self, path: FilePath, *, gfa_paths: bool = False, record_colours: bool = False) -> "Builder":
        """Adds each record of a FASTA, FASTQ, BAM or GFA file: plain, gzip, xz, zstd or bzip2.

        With `gfa_paths`, a GFA file gives what its P and W lines spell, instead of its segments.
        With `record_colours`, each record or path has the colour that the first word of its header names.
        A `UserWarning` tells of segments without a sequence, and of links that do not overlap by k - 1.
        """
        settings = (flag(gfa_paths, "gfa_paths"), flag(record_colours, "record_colours"))
        warn(self._read_file(_convert.path(path), *settings))
        return self

    def _read_file(
        self, path: bytes, gfa_paths: bool, record_colours: bool, add: Any = lib.wg_builder_add_file
    ) -> list[str]:
        """Adds the file, and gives the warnings about it."""
        with self._watch.call():
            handle = self._handle
            earlier_links = lib.wg_builder_misfit_links(handle)
            earlier_segments = lib.wg_builder_empty_segments(handle)
            lib.wg_builder_set_gfa_paths(handle, gfa_paths)
            if record_colours != self._colours_records:
                lib.wg_builder_set_record_colours(handle, record_colours)
                self._colours_records = record_colours
            add(handle, path)
            links = lib.wg_builder_misfit_links(handle) - earlier_links
            segments = lib.wg_builder_empty_segments(handle) - earlier_segments
            overlap = lib.wg_builder_misfit_overlap(handle)
            others = self._take_warnings()
        faults = []
        if links:
            first = "the first in an earlier file" if earlier_links else "the first"
            faults.append(
                f"the overlap is not k - 1 in {links} of its GFA links ({first} has {overlap.decode()}), so "
                "k-mers across them are lost or counted twice; gfa_paths=True indexes its paths instead"
            )
        if segments:
            faults.append(f"the sequence is '*' in {segments} of its GFA segments, so they are left out")
        return [f"{os.fsdecode(path)}: {fault}" for fault in faults] + others

    def add_graph(self, graph: Graph) -> "Builder":
        """Adds each k-mer of a de Bruijn graph, as often as that has counted it, or else once.

        A graph with colours brings those, matched by name, instead of the current one.
        """
        if not isinstance(graph, Graph):
            raise TypeError(f"expected a Graph, not {_convert.describe(graph)}")
        with self._watch.call():
            lib.wg_builder_add_graph(self._handle, graph._handle)
        return self

    def tally(self, part: int, parts: int) -> bytes:
        """One of `parts` parts of the k-mers so far, sorted and counted, for `add_tally`."""
        which = (number(part, "part", 32), number(parts, "parts", 32))
        with self._watch.call():
            tally = Handle.made(lib.wg_tally_free, lib.wg_builder_tally, self._handle, *which)
        return _convert.bytes_at(lib.wg_tally_bytes(tally), lib.wg_tally_len(tally))

    def add_tally(self, tally: bytes | bytearray | memoryview) -> "Builder":
        """Adds another builder's `tally`. To be finished, this one needs every part of the same input."""
        data = _convert.letters(tally)
        with self._watch.call():
            lib.wg_builder_add_tally(self._handle, data, len(data))
        return self

    @property
    def skipped_letters(self) -> int:
        """How many letters so far were no nucleotide (N, or U in DNA) and are left out."""
        with self._watch.call():
            return int(lib.wg_builder_skipped_letters(self._handle))

    @property
    def empty_segments(self) -> int:
        """How many GFA segments so far had `*` for their sequence."""
        with self._watch.call():
            return int(lib.wg_builder_empty_segments(self._handle))

    @property
    def misfit_links(self) -> int:
        """How many GFA links so far did not overlap by k - 1, so that k-mers are lost or counted twice."""
        with self._watch.call():
            return int(lib.wg_builder_misfit_links(self._handle))

    @property
    def misfit_overlap(self) -> str | None:
        """The overlap of the first of those, such as `0M`, or `*` if the file does not give it."""
        with self._watch.call():
            overlap = lib.wg_builder_misfit_overlap(self._handle)
        return None if overlap is None else str(overlap.decode())

    def finish(self, encoding: Encoding | str = Encoding.AUTO) -> Graph:
        """Builds the graph in `encoding`."""
        with self._watch.call():
            return Graph._made(lib.wg_builder_finish, self._handle, Encoding._of(encoding))
