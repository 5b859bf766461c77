/* Bad arguments get a status and a message. With files.c, this takes every call down an error path. */
#include "check.h"

#define ABSURD ((size_t)1 << 60)

static uint64_t n[4];
static uint32_t values[12];
static uint8_t letters[4];
static size_t count;
static wg_range range;
static const wg_range all = {0, 11}, reversed = {5, 4}, too_long = {0, 12};
static const uint64_t falling[] = {0, 4, 3};

static void null_handles(void) {
    wg_builder_free(NULL), wg_graph_free(NULL), wg_sums_free(NULL), wg_reader_free(NULL), wg_unitigs_free(NULL);
    CHECK(!wg_sums_len(NULL) && !wg_sums_total(NULL) && !wg_sums_encoding(NULL) && !wg_sums_size_bytes(NULL));
    CHECK(!wg_graph_kind(NULL) && !wg_graph_letters(NULL) && !wg_graph_flags(NULL) && !wg_graph_k(NULL));
    CHECK(!wg_graph_vertex_count(NULL) && !wg_graph_edge_count(NULL) && !wg_graph_size_bytes(NULL));
    CHECK(!wg_graph_kmer_count(NULL) && !wg_graph_word_count(NULL) && !wg_builder_skipped_letters(NULL));
    CHECK(!wg_graph_out_degrees(NULL) && !wg_graph_in_degrees(NULL) && !wg_encoding_name(8));
    CHECK(!wg_graph_serialized_size(NULL) && !wg_sums_serialized_size(NULL));
    FAILS(NULL_ARGUMENT, "sums is NULL", wg_search(NULL, 0, n));
    FAILS(NULL_ARGUMENT, "graph is NULL", wg_label_sum(NULL, 0, n));
    FAILS(NULL_ARGUMENT, "graph is NULL", wg_graph_parts(NULL, NULL, 0, &count));
    FAILS(NULL_ARGUMENT, "builder is NULL", wg_builder_set_threads(NULL, 1));
    FAILS(NULL_ARGUMENT, "builder is NULL", wg_builder_set_progress(NULL, NULL, NULL));
    FAILS(NULL_ARGUMENT, "out is NULL", wg_builder_new_trie(NULL));
    FAILS(NULL_ARGUMENT, "out is NULL", wg_builder_new_paths(NULL));
    FAILS(NULL_ARGUMENT, "out is NULL", wg_builder_new_cycles(NULL));
    wg_unitig unitig;
    FAILS(NULL_ARGUMENT, "unitigs is NULL", wg_unitigs_next(NULL, &unitig));
}

static void sums(const wg_sums *degrees) {
    const uint32_t huge[] = {UINT32_MAX};
    const uint64_t positions[] = {11, 12};
    wg_sums *built = (wg_sums *)&count;
    double entropy;
    FAILS(INVALID_ARGUMENT, "8 is no known encoding", wg_sums_build(huge, 1, 8, &built));
    CHECK(built == NULL);
    FAILS(NULL_ARGUMENT, "values is NULL", wg_sums_build(NULL, 1, 0, &built));
    FAILS(INVALID_ARGUMENT, "no memory is that large", wg_sums_build(huge, SIZE_MAX, 0, &built));
    FAILS(UNSUPPORTED, "mean of 256", wg_sums_build(huge, 1, WG_ENCODING_BITVECTOR, &built));
    FAILS(OUT_OF_RANGE, "position 12", wg_sum(degrees, 12, n));
    FAILS(NULL_ARGUMENT, "out is NULL", wg_sum(degrees, 0, NULL));
    FAILS(INVALID_ARGUMENT, "not aligned", wg_sum(degrees, 0, (uint64_t *)((uintptr_t)n + 1)));
    FAILS(OUT_OF_RANGE, "position 11", wg_sums_get(degrees, 11, values));
    FAILS(OUT_OF_RANGE, "past the end", wg_sums_read(degrees, UINT64_MAX, 2, values));
    FAILS(OUT_OF_RANGE, "positions[1] is 12", wg_sum_batch(degrees, positions, 2, n));
    FAILS(NULL_ARGUMENT, "targets is NULL", wg_search_batch(degrees, NULL, 2, n));
    FAILS(NULL_ARGUMENT, "count is NULL", wg_sums_parts(degrees, NULL, 0, NULL));
    FAILS(UNSUPPORTED, "limit is 64", wg_sums_entropy(degrees, 65, &entropy));
}

static void queries(const wg_graph *graph) {
    FAILS(INVALID_ARGUMENT, "reversed", wg_backward_step(graph, reversed, 'A', &range));
    FAILS(OUT_OF_RANGE, "ranges[0] ends at 12", wg_backward_step_batch(graph, &too_long, values, 1, &range));
    FAILS(NULL_ARGUMENT, "pattern is NULL", wg_find(graph, NULL, 1, &range));
    FAILS(OUT_OF_RANGE, "11 vertices", wg_find_from(graph, too_long, NULL, 0, &range));
    FAILS(INVALID_ARGUMENT, "no memory", wg_find_from_wide(graph, all, values, ABSURD, &range));
    wg_range ranges[2];
    FAILS(INVALID_ARGUMENT, "offsets[2] is 3", wg_find_batch(graph, letters, falling, 2, ranges));
    FAILS(INVALID_ARGUMENT, "no memory", wg_find_batch(graph, letters, falling, SIZE_MAX, ranges));
    OK(wg_find_batch(graph, NULL, NULL, 0, NULL));
    FAILS(OUT_OF_RANGE, "position 13", wg_label_rank(graph, 'A', 13, n));
    FAILS(OUT_OF_RANGE, "12 labels", wg_graph_read_labels(graph, 1, 12, values));
    FAILS(OUT_OF_RANGE, "no vertex 11", wg_out_edges(graph, 11, NULL, 0, &count));
    FAILS(NULL_ARGUMENT, "edges is NULL", wg_in_edges(graph, 0, NULL, 1, &count));
    FAILS(OUT_OF_RANGE, "no vertex", wg_follow(graph, UINT64_MAX, 'A', n));
    FAILS(OUT_OF_RANGE, "no vertex 11", wg_spell(graph, 11, letters, 4, &count));
    FAILS(NULL_ARGUMENT, "len is NULL", wg_spell_wide(graph, 1, values, 4, NULL));
    FAILS(NULL_ARGUMENT, "ids is NULL", wg_lookup_kmers(graph, TEXT("ACGT"), NULL));
    FAILS(INVALID_ARGUMENT, "offsets[2] is 3", wg_lookup_kmers_batch(graph, letters, falling, 2, n));
    FAILS(OUT_OF_RANGE, "9 k-mers", wg_graph_read_kmers(graph, 9, 1, letters));
    FAILS(OUT_OF_RANGE, "no k-mer 9", wg_kmer_successors(graph, 9, n));
    FAILS(OUT_OF_RANGE, "no k-mer", wg_kmer_predecessors(graph, WG_ABSENT, &range));
    FAILS(INVALID_ARGUMENT, "needs paths or cycles", wg_locate(graph, all, 1, NULL));
    FAILS(INVALID_ARGUMENT, "needs a trie", wg_find_word(graph, TEXT("A"), n));
    FAILS(INVALID_ARGUMENT, "needs a trie", wg_find_prefix(graph, TEXT("A"), n));
    FAILS(INVALID_ARGUMENT, "is a de Bruijn graph", wg_ends_word(graph, 0, values));
}

static void arrays_and_edges(void) {
    const uint32_t ones[] = {1, 1, 0}, late_source[] = {1, 0, 1}, straddling[] = {0, 0, 2};
    wg_graph *graph;
    FAILS(NOT_WHEELER, "in_degrees[1] is 0", wg_graph_build(ones, late_source, 3, TEXT("ab"), 0, &graph));
    FAILS(NOT_WHEELER, "both 'a' and 'b'", wg_graph_build(ones, straddling, 3, TEXT("ab"), 0, &graph));
    FAILS(NOT_WHEELER, "there are 3 labels", wg_graph_build_wide(ones, ones, 3, values, 3, 0, &graph));
    FAILS(INVALID_ARGUMENT, "no memory", wg_graph_build(ones, ones, ABSURD, TEXT("ab"), 0, &graph));

    const uint64_t from[] = {0, 1, 2, 1, 2, 0, 0, 2, 1}, to[] = {3, 3, 4, 5, 5, 6, 7, 7, 8};
    const uint32_t labels[] = {1, 1, 1, 2, 2, 2, 3, 3, 3};
    FAILS(NOT_WHEELER, "vertices", wg_graph_from_edges(from, to, labels, 9, 9, 0, NULL, &graph));
    FAILS(UNDECIDED, "budget of 1 ", wg_graph_from_edges_within(from, to, labels, 9, 9, 0, 1, NULL, &graph));
    FAILS(OUT_OF_RANGE, "to[8] is 8", wg_graph_from_edges(from, to, labels, 9, 8, 0, NULL, &graph));
    FAILS(UNSUPPORTED, "the limit is", wg_graph_from_edges(from, to, labels, 9, ABSURD, 0, NULL, &graph));

    wg_unitigs *unitigs;
    OK(wg_graph_build(NULL, NULL, 0, NULL, 0, 0, &graph));
    FAILS(INVALID_ARGUMENT, "needs a de Bruijn graph", wg_unitigs_new(graph, &unitigs));
    FAILS(INVALID_ARGUMENT, "is a general graph", wg_lookup_kmers(graph, TEXT("ACGT"), n));
    wg_graph_free(graph);
}

static int cancel(void *context, uint32_t stage, uint64_t done, uint64_t total) {
    (void)context, (void)done, (void)total;
    return stage == WG_STAGE_SORTING;
}

static void builders(void) {
    wg_builder *builder;
    wg_graph *graph;
    FAILS(INVALID_ARGUMENT, "k is 1,", wg_builder_new_de_bruijn(1, 0, &builder));
    FAILS(INVALID_ARGUMENT, "2 to 255", wg_builder_new_de_bruijn(UINT32_MAX, 0, &builder));
    FAILS(INVALID_ARGUMENT, "unknown bits 0x4", wg_builder_new_de_bruijn(31, 5, &builder));
    OK(wg_builder_new_de_bruijn(4, 0, &builder));
    FAILS(INVALID_ARGUMENT, "at least 1048576", wg_builder_set_memory_limit(builder, 5));
    FAILS(IO, "missing", wg_builder_set_temp_dir(builder, "missing"));
    FAILS(INVALID_ARGUMENT, "at least 1", wg_builder_set_min_count(builder, 0));
    FAILS(INVALID_ARGUMENT, "paths or cycles", wg_builder_set_sample_rate(builder, 4));
    FAILS(INVALID_ARGUMENT, "DNA or RNA", wg_builder_set_letters(builder, WG_LETTERS_BYTES));
    FAILS(INVALID_ARGUMENT, "no memory", wg_builder_add(builder, letters, SIZE_MAX));
    FAILS(NULL_ARGUMENT, "path is NULL", wg_builder_add_file(builder, NULL));
    FAILS(IO, "missing.fa", wg_builder_add_file(builder, "missing.fa"));
    FAILS(INVALID_ARGUMENT, "encoding", wg_builder_finish(builder, 99, &graph));
    /* None of that has touched the builder. A broken file does. */
    write_file("cut.fq", "@a\nGATTACA\n+\nIIIIIII\n@b\nGATT");
    FAILS(PARSE, "cut.fq:6", wg_builder_add_file(builder, "cut.fq"));
    FAILS(INVALID_ARGUMENT, "already failed: cut.fq:6", wg_builder_finish(builder, 0, &graph));
    wg_builder_free(builder);

    OK(wg_builder_new_paths(&builder));
    OK(wg_builder_set_progress(builder, cancel, NULL));
    FAILS(CANCELLED, "cancelled", wg_builder_finish(builder, 0, &graph));
    FAILS(INVALID_ARGUMENT, "already", wg_builder_add(builder, TEXT("A")));
    wg_builder_free(builder);

    wg_reader *reader;
    wg_record record;
    FAILS(IO, "missing.fa", wg_reader_open("missing.fa", &reader));
    OK(wg_reader_open("cut.fq", &reader));
    OK(wg_reader_next(reader, &record));
    FAILS(PARSE, "cut.fq:6", wg_reader_next(reader, &record));
    FAILS(INVALID_ARGUMENT, "already failed", wg_reader_next(reader, &record));
    wg_reader_free(reader);
}

int main(void) {
    wg_graph *graph = figure_from_sequence(WG_ENCODING_AUTO);
    null_handles();
    sums(wg_graph_out_degrees(graph));
    queries(graph);
    arrays_and_edges();
    builders();
    wg_graph_free(graph);
    return 0;
}
