//! `wg_builder`.

use super::{
    boundary::{self, ask, check_flags, construct, destroy},
    failure::guard_work,
    graph::wg_graph,
    status::wg_status,
};
use crate::{Builder, Error, Input, Letters, Source, Stage, error::fail, kmers::Strands};
use std::ffi::{CStr, c_char, c_int, c_void};

/// Flag for wg_builder_new_de_bruijn and wg_builder_new_text: adds every sequence's reverse complement.
pub const WG_BOTH_STRANDS: u32 = 1;
/// Flag for wg_builder_new_de_bruijn, instead of WG_BOTH_STRANDS: a k-mer and its reverse complement are
/// one k-mer with one id, in about the space of one strand. wg_find and the calls on vertices see only the
/// strands that are stored. The ids belong to one graph and its file: a later release may choose other
/// strands when it builds.
pub const WG_CANONICAL: u32 = 2;
/// Flag for wg_builder_new_text: each sequence is a circle.
pub const WG_CIRCULAR: u32 = 4;

/// Letters: bytes as they are. The default for tries, paths and cycles.
pub const WG_LETTERS_BYTES: u32 = 0;
/// Letters: bytes, with a to z taken for A to Z.
pub const WG_LETTERS_FOLD_CASE: u32 = 1;
/// Letters: A, C, G and T in either case. Any other, N and U included, keeps its place in the
/// sequence but matches nothing. The default for de Bruijn graphs.
pub const WG_LETTERS_DNA: u32 = 2;
/// Letters: as DNA, with U taken for T.
pub const WG_LETTERS_RNA: u32 = 3;

/// Stage of a build: taking in sequences. Progress counts letters.
pub const WG_STAGE_READING: u32 = 0;
/// Stage of a build: putting the vertices in Wheeler order.
pub const WG_STAGE_SORTING: u32 = 1;
/// Stage of a build: compressing the arrays.
pub const WG_STAGE_ENCODING: u32 = 2;

agree!(
    WG_BOTH_STRANDS = Strands::Both,
    WG_CANONICAL = Strands::Canonical,
    WG_LETTERS_BYTES = Letters::Bytes,
    WG_LETTERS_FOLD_CASE = Letters::FoldCase,
    WG_LETTERS_DNA = Letters::Dna,
    WG_LETTERS_RNA = Letters::Rna,
    WG_STAGE_READING = Stage::Reading,
    WG_STAGE_SORTING = Stage::Sorting,
    WG_STAGE_ENCODING = Stage::Encoding,
);

/// Turns sequences into a graph. Once adding has failed part-way, or the build is finished, it
/// refuses all further work, and so never yields a partial graph. Once it has spilled to disk, a child
/// that is forked can only free it.
pub struct wg_builder;
handle!(wg_builder => Builder);

/// Called now and then during a long call, always on the thread that made it. It must not use that call's
/// builder or iterator. `total` is 0 where it is unknown. Returns 0 to go on, and anything else to cancel.
pub type wg_progress =
    Option<unsafe extern "C" fn(context: *mut c_void, stage: u32, done: u64, total: u64) -> c_int>;

/// A callback as the core takes it.
///
/// # Safety
/// `callback` can be called with `context` for as long as the result is.
pub(super) unsafe fn reporter(
    callback: wg_progress,
    context: *mut c_void,
) -> impl Fn(Stage, u64, u64) -> bool + Send {
    // An address can be sent between threads, as a handle may be between calls.
    let context = context.expose_provenance();
    move |stage, done, total| {
        let context = std::ptr::with_exposed_provenance_mut(context);
        // SAFETY: promised by the caller.
        callback.is_none_or(|call| unsafe { call(context, stage as u32, done, total) } == 0)
    }
}

/// For the de Bruijn graph whose edges are the k-mers, with `k` from 2 to 255. The flags are WG_CANONICAL,
/// WG_BOTH_STRANDS, or 0 for one strand.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_builder_new_de_bruijn(
    k: u32,
    flags: u32,
    out: *mut *mut wg_builder,
) -> wg_status {
    construct(out, || {
        check_flags(flags, WG_BOTH_STRANDS | WG_CANONICAL)?;
        Ok(match flags {
            0 | WG_BOTH_STRANDS => Builder::de_bruijn(k, flags != 0)?,
            WG_CANONICAL => Builder::canonical(k)?,
            _ => fail!(InvalidArgument, "flags has both WG_BOTH_STRANDS and WG_CANONICAL; choose one"),
        })
    })
}

/// For the trie of the sequences, with the root as vertex 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_builder_new_trie(out: *mut *mut wg_builder) -> wg_status {
    construct(out, || Ok(Builder::trie()))
}

/// For a path per sequence. The length of a pattern's range is its number of occurrences.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_builder_new_paths(out: *mut *mut wg_builder) -> wg_status {
    construct(out, || Ok(Builder::paths()))
}

/// For a cycle per sequence: as paths, with matches running across each origin.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_builder_new_cycles(out: *mut *mut wg_builder) -> wg_status {
    construct(out, || Ok(Builder::cycles()))
}

/// For a text: paths or cycles whose sequences have names, and can be extracted. The flags are WG_BOTH_STRANDS and
/// WG_CIRCULAR. Unless wg_builder_set_letters is called, the letters are DNA if nine in ten are IUPAC codes. If not, they
/// are taken for proteins: WG_LETTERS_FOLD_CASE, on one strand.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_builder_new_text(flags: u32, out: *mut *mut wg_builder) -> wg_status {
    construct(out, || {
        check_flags(flags, WG_BOTH_STRANDS | WG_CIRCULAR)?;
        let strands = if flags & WG_BOTH_STRANDS == 0 { Strands::One } else { Strands::Both };
        Ok(if flags & WG_CIRCULAR == 0 { Builder::text(strands)? } else { Builder::circular_text(strands)? })
    })
}

/// Texts: adds a sequence with its name. One from wg_builder_add is named by its number, and one from a file by the first
/// word of its header.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_builder_add_named(
    builder: *mut wg_builder,
    name: *const c_char,
    sequence: *const u8,
    len: usize,
) -> wg_status {
    guard_work(|| Ok(arg!(mut builder).add_named(boundary::text(name, "name")?, arg!(sequence, len))?))
}

/// Adds each line of a file that is not blank as a sequence. The file is opened as by wg_builder_add_file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_builder_add_words(builder: *mut wg_builder, path: *const c_char) -> wg_status {
    guard_work(|| {
        let added = arg!(mut builder).add_from(Source::Words(Input::open(boundary::path(path)?)?));
        Ok(added.map(drop).map_err(Error::into_general)?)
    })
}

/// Uses up to `threads` threads, the caller's among them. 0, the default, is one per core.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_builder_set_threads(builder: *mut wg_builder, threads: u32) -> wg_status {
    guard_work(|| Ok(arg!(mut builder).set_threads(threads as usize)?))
}

/// De Bruijn graphs: spills to disk so as to stay within `bytes`, at least 1 MiB. 0, the default, is
/// no limit. The finished index must fit in memory in any case. Set it before adding sequences.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_builder_set_memory_limit(builder: *mut wg_builder, bytes: u64) -> wg_status {
    guard_work(|| Ok(arg!(mut builder).set_memory_limit(bytes)?))
}

/// Spills into this folder instead of $TMPDIR or /tmp. Set it before adding sequences.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_builder_set_temp_dir(builder: *mut wg_builder, path: *const c_char) -> wg_status {
    guard_work(|| Ok(arg!(mut builder).set_temp_dir(boundary::path(path)?)?))
}

/// De Bruijn graphs: keeps only the k-mers that occur at least `count` times. The default is 1. Unless
/// the graph has one strand, a k-mer and its reverse complement are counted together.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_builder_set_min_count(builder: *mut wg_builder, count: u32) -> wg_status {
    guard_work(|| Ok(arg!(mut builder).set_min_count(count)?))
}

/// De Bruijn graphs: keeps only the k-mers that occur at most `count` times, counted as for the minimum. 0, the
/// default, is no limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_builder_set_max_count(builder: *mut wg_builder, count: u32) -> wg_status {
    guard_work(|| Ok(arg!(mut builder).set_max_count(count)?))
}

/// De Bruijn graphs: unless `keep` is 0, the graph keeps how often each k-mer occurred, for wg_kmer_counts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_builder_set_keep_counts(builder: *mut wg_builder, keep: u32) -> wg_status {
    guard_work(|| Ok(arg!(mut builder).set_keep_counts(keep != 0)?))
}

/// Paths and cycles: stores every `rate`-th position, so that wg_locate takes fewer than `rate` steps
/// per occurrence. The default is 32 and the limit 65,536. 0 stores none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_builder_set_sample_rate(builder: *mut wg_builder, rate: u32) -> wg_status {
    guard_work(|| Ok(arg!(mut builder).set_sample_rate(rate)?))
}

/// Says, by a WG_LETTERS_ constant, how letters are read in building and in the graph's queries.
/// A de Bruijn graph takes DNA or RNA, and a trie the other two. Set it before adding sequences.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_builder_set_letters(builder: *mut wg_builder, letters: u32) -> wg_status {
    guard_work(|| Ok(arg!(mut builder).set_letters(letters.try_into()?)?))
}

/// Unless `paths` is 0, wg_builder_add_file takes the sequences that a GFA file's P and W lines spell,
/// instead of its segments. It then holds the file's segments and paths in memory, whatever the limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_builder_set_gfa_paths(builder: *mut wg_builder, paths: u32) -> wg_status {
    guard_work(|| Ok(arg!(mut builder).set_gfa_paths(paths != 0)?))
}

/// De Bruijn graphs: whatever is added from now on has this colour, unless it brings its own. Colours are numbered
/// from 0 as they are first named, and a name may come again. Once there are colours, every sequence must have one.
/// The limit is 2^24 colours.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_builder_set_colour(builder: *mut wg_builder, name: *const c_char) -> wg_status {
    guard_work(|| Ok(arg!(mut builder).set_colour(boundary::text(name, "name")?)?))
}

/// De Bruijn graphs: unless `each` is 0, wg_builder_add_file gives each record the colour that the first word of its
/// header names, and each GFA path that of its name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_builder_set_record_colours(builder: *mut wg_builder, each: u32) -> wg_status {
    guard_work(|| Ok(arg!(mut builder).set_record_colours(each != 0)?))
}

/// Reports progress to `callback`, which gets `context` back. NULL turns it off.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_builder_set_progress(
    builder: *mut wg_builder,
    callback: wg_progress,
    context: *mut c_void,
) -> wg_status {
    guard_work(|| Ok(arg!(mut builder).set_progress(reporter(callback, context))?))
}

/// Adds one sequence.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_builder_add(
    builder: *mut wg_builder,
    sequence: *const u8,
    len: usize,
) -> wg_status {
    guard_work(|| Ok(arg!(mut builder).add(arg!(sequence, len))?))
}

/// De Bruijn graphs: adds a sequence as if it had occurred `weight` times.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_builder_add_weighted(
    builder: *mut wg_builder,
    sequence: *const u8,
    len: usize,
    weight: u32,
) -> wg_status {
    guard_work(|| Ok(arg!(mut builder).add_weighted(arg!(sequence, len), weight)?))
}

/// De Bruijn graphs: the same for each line of a table, which has a sequence and perhaps a count, as KMC and
/// Jellyfish dump k-mers. The file is opened as by wg_builder_add_file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_builder_add_table(builder: *mut wg_builder, path: *const c_char) -> wg_status {
    guard_work(|| Ok(arg!(mut builder).add_table(boundary::path(path)?)?))
}

/// Adds each record of a FASTA, FASTQ, BAM or GFA file: plain, gzip, xz, zstd or bzip2. "-" is standard
/// input. A file that cannot be opened leaves the builder as it was.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_builder_add_file(builder: *mut wg_builder, path: *const c_char) -> wg_status {
    guard_work(|| Ok(arg!(mut builder).add_file(boundary::path(path)?)?))
}

/// De Bruijn graphs: adds the files of a list, each with a colour. A line has a file, and perhaps a tab and the name of
/// its colour; without one, the file's name is that. It may also be a sample sheet. A file may be a saved index, and one with colours keeps those.
/// A list that is refused leaves the builder as it was, but after that any failure is final.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_builder_add_colour_list(
    builder: *mut wg_builder,
    path: *const c_char,
) -> wg_status {
    guard_work(|| Ok(arg!(mut builder).add_colour_list(Input::open(boundary::path(path)?)?)?))
}

/// De Bruijn graphs: adds each k-mer of a graph with the same k, as often as that has counted it, or once
/// if it has no counts. A graph with colours brings those, matched by name, instead of the current one. A builder
/// of one strand takes only graphs of one strand. A graph that is refused leaves the builder as it was.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_builder_add_graph(builder: *mut wg_builder, graph: *const wg_graph) -> wg_status {
    guard_work(|| Ok(arg!(mut builder).add_graph(arg!(graph))?))
}

/// Some of a builder's k-mers, sorted and counted, as bytes for another builder.
pub struct wg_tally;
handle!(wg_tally => Vec<u8>);

/// De Bruijn graphs: tallies one of `parts` parts of the k-mers so far, so that builders on several
/// machines can share a build. The minimum and maximum counts apply. Only the first 64 parts hold any
/// k-mers. A builder that has been given tallies must have all those of this part.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_builder_tally(
    builder: *mut wg_builder,
    part: u32,
    parts: u32,
    out: *mut *mut wg_tally,
) -> wg_status {
    construct(out, || Ok(arg!(mut builder).tally(part, parts)?))
}

/// A tally's bytes, which live as long as it does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_tally_bytes(tally: *const wg_tally) -> *const u8 {
    ask(tally, |bytes| Some(bytes.as_ptr())).unwrap_or(std::ptr::null())
}

/// Their number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_tally_len(tally: *const wg_tally) -> usize {
    ask(tally, Vec::len)
}

/// Frees a tally.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_tally_free(tally: *mut wg_tally) {
    destroy(tally);
}

/// Adds the bytes of a tally from a builder with the same k and letters, which has one strand only if
/// this one does. To be finished, a builder needs every part, all from the same input and with the same
/// minimum count. Colours are as for wg_builder_add_graph. A tally that is refused leaves it as it was.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_builder_add_tally(
    builder: *mut wg_builder,
    bytes: *const u8,
    len: usize,
) -> wg_status {
    guard_work(|| Ok(arg!(mut builder).add_tally(arg!(bytes, len))?))
}

/// The next warning about the input so far, or NULL if none is left. There is one for each kind of doubt, with a count
/// and the first place. The text is valid until the next such call. The counts below are not among these.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_builder_next_warning(
    builder: *mut wg_builder,
    out: *mut *const c_char,
) -> wg_status {
    guard_work(|| put!(out = arg!(mut builder).next_warning_for_c().map_or(std::ptr::null(), CStr::as_ptr)))
}

/// How many letters so far were no nucleotide (N, or U in DNA) and are left out of the graph.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_builder_skipped_letters(builder: *const wg_builder) -> u64 {
    ask(builder, Builder::skipped_letters)
}

/// How many GFA segments so far had "*" for their sequence.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_builder_empty_segments(builder: *const wg_builder) -> u64 {
    ask(builder, Builder::empty_segments)
}

/// De Bruijn graphs: how many GFA links so far did not overlap by exactly k - 1 letters, so that k-mers
/// across them are lost or counted twice. None are counted while paths are taken instead of segments.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_builder_misfit_links(builder: *const wg_builder) -> u64 {
    ask(builder, Builder::misfit_links)
}

/// The overlap of the first of those, such as "0M", or "*" if the file does not give it. NULL if there is
/// none. It lives as long as the builder.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_builder_misfit_overlap(builder: *const wg_builder) -> *const c_char {
    ask(builder, |builder| builder.misfit_overlap_for_c().map(CStr::as_ptr)).unwrap_or(std::ptr::null())
}

/// Builds the graph, with its degrees in `encoding`. Unless an argument is refused, the builder
/// is spent afterwards, even if the build fails.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_builder_finish(
    builder: *mut wg_builder,
    encoding: u32,
    out: *mut *mut wg_graph,
) -> wg_status {
    construct(out, || Ok(arg!(mut builder).finish(encoding.try_into()?)?))
}

/// Frees a builder; needed whether or not it was finished.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_builder_free(builder: *mut wg_builder) {
    destroy(builder);
}
