"""wheeler.h in ctypes. A test holds the two together."""

import os
from ctypes import CDLL, CFUNCTYPE, Structure, c_char, c_char_p, c_double, c_int, c_void_p
from ctypes import POINTER as P
from ctypes import c_int32 as Status
from ctypes import c_size_t as size
from ctypes import c_uint32 as u32
from ctypes import c_uint64 as u64
from pathlib import Path
from typing import Any

from ._errors import error_for

handle = bytes_p = c_void_p

ABSENT = 2**64 - 1
ANNOTATE_FIRST_LETTERS = 1
ANNOTATE_UNITIGS = 2
BOTH_STRANDS = 1
CANONICAL = 2
CIRCULAR = 4
DEFAULT_BUDGET = 2**28
READ_ANY_MATE_NAMES = 1
READ_RAW_BAM = 2
UNITIG_FORMAT_FASTA = 0
UNITIG_FORMAT_FASTA_WITH_LINKS = 1
UNITIG_FORMAT_GFA = 2
UNITIG_FORMAT_GFA_WITHOUT_DEPTHS = 3
UNITIG_FORMAT_RTAB = 4
LOAD_MMAP = 1
LOAD_NO_VERIFY = 2
MATCH_BEST = 1
MATCH_PAIRED = 2
NO_SET = 2**32 - 1
UNITIG_KMERS = 1
UNITIG_LINKS = 2
UNITIG_FAST = 16
UNITIG_COLOURS = 32
UNION = 0
INTERSECTION = 1
DIFFERENCE = 2


class Range(Structure):
    _fields_ = (("start", u64), ("end", u64))


class Part(Structure):
    _fields_ = (("name", c_char * 32), ("bytes", u64))


class Edge(Structure):
    _fields_ = (("vertex", u64), ("label", u32))


class Occurrence(Structure):
    _fields_ = (("sequence", u64), ("offset", u64))


class Region(Structure):
    _fields_ = (("sequence", u64), ("start", u64), ("end", u64))


class Mem(Structure):
    _fields_ = (("query", u64), ("start", u64), ("end", u64), ("occurrences", u64), ("first_vertex", u64))


class Hit(Structure):
    _fields_ = (
        ("query", u64),
        ("sequence", u64),
        ("start", u64),
        ("end", u64),
        ("strand", u32),
        ("mismatches", u32),
    )


class Unitig(Structure):
    _fields_ = (("sequence", bytes_p), ("len", size), ("first_kmer", u64), ("last_kmer", u64))


class UnitigRecord(Structure):
    _fields_ = (
        ("sequence", bytes_p),
        ("len", size),
        ("kmers", P(u64)),
        ("total_count", u64),
        ("links", u64 * 4 * 2),
    )


class ColourMatches(Structure):
    _fields_ = (("kmers", P(u64)), ("starts", P(u64)), ("colours", P(u32)), ("held", P(u64)))


class Record(Structure):
    _fields_ = (("header", bytes_p), ("header_len", size), ("sequence", bytes_p), ("len", size))


class WholeRecord(Structure):
    _fields_ = (("record", Record), ("qualities", bytes_p), ("text", bytes_p), ("text_len", size))


Progress = CFUNCTYPE(c_int, c_void_p, u32, u64, u64)

SIGNATURES: dict[str, tuple[Any, list[Any]]] = {
    "wg_last_error": (c_char_p, []),
    "wg_last_errno": (c_int, []),
    "wg_version": (c_char_p, []),
    "wg_cpu_path": (c_char_p, []),
    "wg_encoding_name": (c_char_p, [u32]),
    "wg_sums_build": (Status, [P(u32), size, u32, P(handle)]),
    "wg_sums_free": (None, [handle]),
    "wg_sum": (Status, [handle, u64, P(u64)]),
    "wg_search": (Status, [handle, u64, P(u64)]),
    "wg_sum_batch": (Status, [handle, P(u64), size, P(u64)]),
    "wg_search_batch": (Status, [handle, P(u64), size, P(u64)]),
    "wg_sums_get": (Status, [handle, u64, P(u32)]),
    "wg_sums_read": (Status, [handle, u64, size, P(u32)]),
    "wg_sums_len": (u64, [handle]),
    "wg_sums_total": (u64, [handle]),
    "wg_sums_encoding": (u32, [handle]),
    "wg_sums_size_bytes": (u64, [handle]),
    "wg_sums_parts": (Status, [handle, P(Part), size, P(size)]),
    "wg_sums_entropy": (Status, [handle, u32, P(c_double)]),
    "wg_graph_build": (Status, [P(u32), P(u32), size, bytes_p, size, u32, P(handle)]),
    "wg_graph_build_wide": (Status, [P(u32), P(u32), size, P(u32), size, u32, P(handle)]),
    "wg_graph_from_boss": (Status, [bytes_p, bytes_p, size, u32, u32, P(handle)]),
    "wg_graph_from_edges": (Status, [P(u64), P(u64), P(u32), size, size, u32, P(u64), P(handle)]),
    "wg_graph_from_edges_within": (Status, [P(u64), P(u64), P(u32), size, size, u32, u64, P(u64), P(handle)]),
    "wg_graph_free": (None, [handle]),
    "wg_graph_kind": (u32, [handle]),
    "wg_graph_layout": (u32, [handle]),
    "wg_graph_letters": (u32, [handle]),
    "wg_graph_flags": (u32, [handle]),
    "wg_graph_vertex_count": (u64, [handle]),
    "wg_graph_edge_count": (u64, [handle]),
    "wg_graph_size_bytes": (u64, [handle]),
    "wg_graph_parts": (Status, [handle, P(Part), size, P(size)]),
    "wg_graph_out_degrees": (handle, [handle]),
    "wg_graph_in_degrees": (handle, [handle]),
    "wg_graph_read_labels": (Status, [handle, u64, size, P(u32)]),
    "wg_label_rank": (Status, [handle, u32, u64, P(u64)]),
    "wg_label_sum": (Status, [handle, u32, P(u64)]),
    "wg_backward_step": (Status, [handle, Range, u32, P(Range)]),
    "wg_backward_step_batch": (Status, [handle, P(Range), P(u32), size, P(Range)]),
    "wg_find": (Status, [handle, bytes_p, size, P(Range)]),
    "wg_find_batch": (Status, [handle, bytes_p, P(u64), size, P(Range)]),
    "wg_contains": (Status, [handle, bytes_p, size, P(u32)]),
    "wg_find_from": (Status, [handle, Range, bytes_p, size, P(Range)]),
    "wg_find_from_wide": (Status, [handle, Range, P(u32), size, P(Range)]),
    "wg_locate": (Status, [handle, Range, size, P(Occurrence)]),
    "wg_graph_word_count": (u64, [handle]),
    "wg_find_word": (Status, [handle, bytes_p, size, P(u64)]),
    "wg_find_prefix": (Status, [handle, bytes_p, size, P(u64)]),
    "wg_ends_word": (Status, [handle, u64, P(u32)]),
    "wg_out_edges": (Status, [handle, u64, P(Edge), size, P(size)]),
    "wg_in_edges": (Status, [handle, u64, P(Edge), size, P(size)]),
    "wg_follow": (Status, [handle, u64, u32, P(u64)]),
    "wg_spell": (Status, [handle, u64, bytes_p, size, P(size)]),
    "wg_spell_wide": (Status, [handle, u64, P(u32), size, P(size)]),
    "wg_graph_k": (u32, [handle]),
    "wg_graph_kmer_count": (u64, [handle]),
    "wg_count_kmers": (Status, [handle, bytes_p, size, P(u64), P(u64)]),
    "wg_lookup_kmers": (Status, [handle, bytes_p, size, P(u64)]),
    "wg_lookup_kmers_batch": (Status, [handle, bytes_p, P(u64), size, P(u64)]),
    "wg_screen": (Status, [handle, bytes_p, P(u64), size, u64, c_double, bytes_p]),
    "wg_matching_lengths": (Status, [handle, bytes_p, P(u64), size, P(u32)]),
    "wg_graph_read_kmers": (Status, [handle, u64, size, bytes_p]),
    "wg_kmer_successors": (Status, [handle, u64, P(u64)]),
    "wg_kmer_predecessors": (Status, [handle, u64, P(Range)]),
    "wg_lookup_oriented": (Status, [handle, bytes_p, P(u64), size, P(u64)]),
    "wg_oriented_successors": (Status, [handle, u64, P(u64)]),
    "wg_oriented_predecessors": (Status, [handle, u64, P(u64)]),
    "wg_oriented_successors_batch": (Status, [handle, P(u64), size, P(u64)]),
    "wg_oriented_predecessors_batch": (Status, [handle, P(u64), size, P(u64)]),
    "wg_oriented_neighbours": (Status, [handle, u64, u32, P(u64), P(size)]),
    "wg_graph_has_counts": (u32, [handle]),
    "wg_kmer_counts": (Status, [handle, P(u64), size, P(u32)]),
    "wg_count_histogram": (Status, [handle, P(u64), size]),
    "wg_graph_recode": (Status, [handle, u32, P(handle)]),
    "wg_graph_subset": (Status, [handle, P(u64), size, P(handle)]),
    "wg_graph_combine": (Status, [handle, handle, u32, P(handle)]),
    "wg_graph_combine_with_progress": (Status, [handle, handle, u32, Progress, bytes_p, P(handle)]),
    "wg_graph_combine_all": (
        Status,
        [P(handle), size, u32, u64, c_char_p, u32, Progress, c_void_p, P(handle)],
    ),
    "wg_graph_shared_kmers": (Status, [handle, handle, u32, Progress, c_void_p, P(u64)]),
    "wg_graph_save_table": (Status, [handle, c_char_p, u64, c_char_p, u32, Progress, c_void_p]),
    "wg_graph_annotate": (Status, [handle, u32, P(handle)]),
    "wg_graph_annotations": (u32, [handle]),
    "wg_kmer_unitigs": (Status, [handle, P(u64), size, P(u64), P(u64)]),
    "wg_graph_unitig_count": (u64, [handle]),
    "wg_unitig_len": (Status, [handle, u64, P(u64)]),
    "wg_graph_colour_count": (u32, [handle]),
    "wg_graph_colour_set_count": (u32, [handle]),
    "wg_colour_name": (Status, [handle, u32, P(c_char_p)]),
    "wg_colour_kmer_count": (Status, [handle, u32, P(u64)]),
    "wg_kmer_colours": (Status, [handle, u64, P(u32), size, P(size)]),
    "wg_kmer_colour_sets": (Status, [handle, P(u64), size, P(u32)]),
    "wg_colour_set": (Status, [handle, u32, P(u32), size, P(size)]),
    "wg_colours_named": (Status, [handle, P(c_char_p), size, P(u32)]),
    "wg_colour_set_rows": (Status, [handle, P(u32), size, bytes_p]),
    "wg_colour_set_kmer_counts": (Status, [handle, u32, Progress, handle, P(u64), size]),
    "wg_compare_colours": (Status, [handle, u32, Progress, handle, P(u64), size]),
    "wg_colour_distances": (Status, [handle, u32, Progress, handle, P(c_double), size]),
    "wg_graph_select": (
        Status,
        [handle, P(u32), size, P(u32), size, u32, u32, u64, c_char_p, u32, Progress, handle, P(handle)],
    ),
    "wg_graph_recolour": (
        Status,
        [handle, P(c_char_p), size, u64, c_char_p, u32, Progress, handle, P(handle)],
    ),
    "wg_mask_sequences": (Status, [handle, bytes_p, P(u64), size, P(u64)]),
    "wg_colour_matcher_set_flags": (Status, [handle, u32]),
    "wg_colour_matcher_flags": (u32, [handle]),
    "wg_colour_matcher_add_to_totals": (Status, [handle, P(u64), P(u64), size]),
    "wg_colour_matcher_new": (Status, [handle, P(handle)]),
    "wg_match_colours": (Status, [handle, bytes_p, P(u64), size, c_double, P(ColourMatches)]),
    "wg_colour_matcher_free": (None, [handle]),
    "wg_unitigs_colour_sets": (P(u32), [handle]),
    "wg_unitigs_set_progress": (Status, [handle, Progress, bytes_p]),
    "wg_unitigs_new_within": (Status, [handle, P(u64), size, u32, u32, P(handle)]),
    "wg_unitigs_next_batch": (Status, [handle, P(P(UnitigRecord)), P(size)]),
    "wg_unitigs_new": (Status, [handle, P(handle)]),
    "wg_unitigs_next": (Status, [handle, P(Unitig)]),
    "wg_unitigs_successors": (Status, [handle, u64, P(u64), size, P(size)]),
    "wg_unitigs_write": (Status, [handle, u32, handle, P(u64)]),
    "wg_unitigs_free": (None, [handle]),
    "wg_builder_new_de_bruijn": (Status, [u32, u32, P(handle)]),
    "wg_builder_new_trie": (Status, [P(handle)]),
    "wg_builder_new_paths": (Status, [P(handle)]),
    "wg_builder_new_cycles": (Status, [P(handle)]),
    "wg_builder_set_threads": (Status, [handle, u32]),
    "wg_builder_set_memory_limit": (Status, [handle, u64]),
    "wg_builder_set_temp_dir": (Status, [handle, c_char_p]),
    "wg_builder_set_min_count": (Status, [handle, u32]),
    "wg_builder_set_max_count": (Status, [handle, u32]),
    "wg_builder_set_sample_rate": (Status, [handle, u32]),
    "wg_builder_set_letters": (Status, [handle, u32]),
    "wg_builder_set_gfa_paths": (Status, [handle, u32]),
    "wg_builder_set_colour": (Status, [handle, c_char_p]),
    "wg_builder_set_record_colours": (Status, [handle, u32]),
    "wg_builder_set_progress": (Status, [handle, Progress, bytes_p]),
    "wg_builder_add": (Status, [handle, bytes_p, size]),
    "wg_builder_add_weighted": (Status, [handle, bytes_p, size, u32]),
    "wg_builder_add_table": (Status, [handle, c_char_p]),
    "wg_builder_add_file": (Status, [handle, c_char_p]),
    "wg_builder_set_keep_counts": (Status, [handle, u32]),
    "wg_builder_add_colour_list": (Status, [handle, c_char_p]),
    "wg_builder_add_graph": (Status, [handle, handle]),
    "wg_builder_tally": (Status, [handle, u32, u32, P(handle)]),
    "wg_tally_bytes": (bytes_p, [handle]),
    "wg_tally_len": (size, [handle]),
    "wg_tally_free": (None, [handle]),
    "wg_builder_add_tally": (Status, [handle, bytes_p, size]),
    "wg_builder_skipped_letters": (u64, [handle]),
    "wg_builder_empty_segments": (u64, [handle]),
    "wg_builder_misfit_links": (u64, [handle]),
    "wg_builder_misfit_overlap": (c_char_p, [handle]),
    "wg_builder_next_warning": (Status, [handle, P(c_char_p)]),
    "wg_builder_finish": (Status, [handle, u32, P(handle)]),
    "wg_builder_free": (None, [handle]),
    "wg_graph_sequence_count": (u64, [handle]),
    "wg_sequence_name": (Status, [handle, u64, P(c_char_p)]),
    "wg_sequence_len": (Status, [handle, u64, P(u64)]),
    "wg_parse_region": (Status, [handle, c_char_p, P(Region)]),
    "wg_extract": (Status, [handle, P(Region), size, bytes_p]),
    "wg_find_mems": (Status, [handle, bytes_p, P(u64), size, u64, P(Mem), size, P(size)]),
    "wg_hits_new": (Status, [handle, bytes_p, P(u64), size, u32, u64, P(handle)]),
    "wg_hits_of_mems": (Status, [handle, P(Mem), size, u64, P(handle)]),
    "wg_hits_next": (Status, [handle, P(Hit), size, P(size)]),
    "wg_hits_free": (None, [handle]),
    "wg_graph_from_dot": (Status, [bytes_p, size, c_char_p, u32, u64, P(handle)]),
    "wg_graph_save_dot": (Status, [handle, c_char_p]),
    "wg_vertex_name": (Status, [handle, u64, P(c_char_p)]),
    "wg_graph_label_name_count": (u32, [handle]),
    "wg_label_name": (Status, [handle, u32, P(c_char_p)]),
    "wg_completions_new": (Status, [handle, bytes_p, size, P(handle)]),
    "wg_completions_next": (Status, [handle, P(bytes_p), P(size)]),
    "wg_completions_free": (None, [handle]),
    "wg_builder_new_text": (Status, [u32, P(handle)]),
    "wg_builder_add_named": (Status, [handle, c_char_p, bytes_p, size]),
    "wg_builder_add_words": (Status, [handle, c_char_p]),
    "wg_reader_open": (Status, [c_char_p, P(handle)]),
    "wg_reader_open_pairs": (Status, [c_char_p, c_char_p, P(handle)]),
    "wg_reader_set_flags": (Status, [handle, u32]),
    "wg_reader_bam_header": (Status, [handle, P(bytes_p), P(size)]),
    "wg_reader_next": (Status, [handle, P(Record)]),
    "wg_reader_next_whole": (Status, [handle, P(WholeRecord)]),
    "wg_reader_free": (None, [handle]),
    "wg_writer_open": (Status, [c_char_p, u32, P(handle)]),
    "wg_writer_open_bgzf": (Status, [c_char_p, u32, P(handle)]),
    "wg_writer_write": (Status, [handle, bytes_p, size]),
    "wg_writer_flush": (Status, [handle]),
    "wg_writer_finish": (Status, [handle]),
    "wg_writer_free": (None, [handle]),
    "wg_graph_save": (Status, [handle, c_char_p]),
    "wg_graph_load": (Status, [c_char_p, u32, P(handle)]),
    "wg_graph_serialized_size": (size, [handle]),
    "wg_graph_serialize": (Status, [handle, bytes_p, size]),
    "wg_graph_deserialize": (Status, [bytes_p, size, u32, P(handle)]),
    "wg_graph_view": (Status, [bytes_p, size, u32, P(handle)]),
    "wg_sums_save": (Status, [handle, c_char_p]),
    "wg_sums_load": (Status, [c_char_p, u32, P(handle)]),
    "wg_sums_serialized_size": (size, [handle]),
    "wg_sums_serialize": (Status, [handle, bytes_p, size]),
    "wg_sums_deserialize": (Status, [bytes_p, size, u32, P(handle)]),
    "wg_sums_view": (Status, [bytes_p, size, u32, P(handle)]),
}


def _check(status: int, _function: object, _arguments: object) -> int:
    if status != 0:
        raise error_for(status, os.fsdecode(lib.wg_last_error()), lib.wg_last_errno())
    return status


def _open() -> CDLL:
    """The library that WHEELER_LIBRARY names, else the wheel's own, else the system's."""
    bundled = Path(__file__).with_name("libwheeler.so.1")
    library = CDLL(os.environ.get("WHEELER_LIBRARY") or (str(bundled) if bundled.exists() else bundled.name))
    for name, (result, arguments) in SIGNATURES.items():
        function = getattr(library, name)
        function.restype, function.argtypes = result, arguments
        # To ctypes, the int of an errno and a status are one type.
        if result is Status and name != "wg_last_errno":
            function.errcheck = _check
    return library


lib = _open()
