/* Each kind of graph, with the calls that belong to it. */
#include "check.h"

static void de_bruijn(void) {
    wg_graph *graph = figure_from_sequence(WG_ENCODING_AUTO);
    CHECK(wg_graph_kind(graph) == WG_KIND_DE_BRUIJN && wg_graph_k(graph) == 4 && wg_graph_kmer_count(graph) == 9);
    CHECK(wg_graph_flags(graph) == 0 && wg_graph_letters(graph) == WG_LETTERS_DNA);
    uint8_t letters[36];
    OK(wg_graph_read_kmers(graph, 0, 9, letters));
    CHECK(memcmp(letters, "ACGA" "TCGA" "CGAC" "CGTC" "GACG" "TACG" "GTCG" "GACT" "ACGT", 36) == 0);

    uint64_t ids[4], vertex;
    const uint64_t offsets[] = {0, 5, 7, 11};
    CHECK(!wg_lookup_kmers(graph, TEXT("gactN"), ids) && ids[0] == 7 && ids[1] == WG_ABSENT);
    OK(wg_lookup_kmers(graph, TEXT("ACG"), NULL));
    OK(wg_lookup_kmers_batch(graph, (const uint8_t *)"TACGT" "AC" "ACGA", offsets, 3, ids));
    CHECK(ids[0] == 5 && ids[1] == 8 && ids[2] == 0);
    OK(wg_kmer_successors(graph, 2, ids));
    CHECK(ids[0] == WG_ABSENT && ids[1] == WG_ABSENT && ids[2] == 4 && ids[3] == 7);
    wg_range range;
    CHECK(!wg_kmer_predecessors(graph, 2, &range) && is_range(range, 0, 2));

    wg_edge edges[2];
    size_t count;
    CHECK(!wg_out_edges(graph, 6, edges, 2, &count) && count == 2 && edges[1].label == 'T' && edges[1].vertex == 10);
    CHECK(!wg_in_edges(graph, 6, edges, 1, &count) && count == 2 && edges[0].label == 'G' && edges[0].vertex == 3);
    CHECK(!wg_follow(graph, 0, 't', &vertex) && vertex == 8 && !wg_follow(graph, 0, 'A', &vertex) && vertex == WG_ABSENT);
    CHECK(!wg_spell(graph, 4, letters, 36, &count) && count == 3 && memcmp(letters, "TAC", 3) == 0);

    wg_part parts[8];
    uint64_t bytes = 0;
    OK(wg_graph_parts(graph, parts, 8, &count));
    while (count > 0) bytes += parts[--count].bytes;
    CHECK(bytes == wg_graph_size_bytes(graph));

    wg_unitigs *unitigs;
    wg_unitig unitig;
    char all[64] = "";
    OK(wg_unitigs_new(graph, &unitigs));
    wg_graph_free(graph);
    for (;;) {
        OK(wg_unitigs_next(unitigs, &unitig));
        if (!unitig.sequence) break;
        strcat(strncat(all, (const char *)unitig.sequence, unitig.len), " ");
    }
    CHECK(strcmp(all, "CGAC GACG GACT TACG ACGA ACGTCGA ") == 0);
    wg_unitigs_free(unitigs);
}

static int count_calls(void *context, uint32_t stage, uint64_t done, uint64_t total) {
    CHECK(stage <= WG_STAGE_ENCODING && (total == 0 || done <= total));
    ++*(int *)context;
    return 0;
}

static void settings_and_files(void) {
    wg_builder *builder;
    int calls = 0;
    write_file("reads.fq", "@first read\nAAUCN\n+\nIIIII\n@empty\n\n+\n\n@last\ngaug\n+\nIIII\n");
    OK(wg_builder_new_de_bruijn(3, WG_BOTH_STRANDS, &builder));
    OK(wg_builder_set_threads(builder, 3));
    OK(wg_builder_set_memory_limit(builder, 1 << 20));
    OK(wg_builder_set_temp_dir(builder, "."));
    OK(wg_builder_set_min_count(builder, 2));
    OK(wg_builder_set_letters(builder, WG_LETTERS_RNA));
    OK(wg_builder_set_progress(builder, count_calls, &calls));
    OK(wg_builder_add_file(builder, "reads.fq"));
    CHECK(wg_builder_skipped_letters(builder) == 1);
    wg_graph *graph = finish(builder, WG_ENCODING_AUTO);
    uint8_t letters[6];
    CHECK(calls > 0 && wg_graph_flags(graph) == WG_BOTH_STRANDS && wg_graph_kmer_count(graph) == 2);
    CHECK(!wg_graph_read_kmers(graph, 0, 2, letters) && memcmp(letters, "ATCGAT", 6) == 0);
    wg_graph_free(graph);

    wg_reader *reader;
    wg_record record;
    OK(wg_reader_open("reads.fq", &reader));
    CHECK(!wg_reader_next(reader, &record) && record.header_len == 10 && memcmp(record.sequence, "AAUCN", 5) == 0);
    CHECK(!wg_reader_next(reader, &record) && record.sequence && record.len == 0);
    CHECK(!wg_reader_next(reader, &record) && memcmp(record.header, "last", 4) == 0);
    CHECK(!wg_reader_next(reader, &record) && !record.sequence);
    wg_reader_free(reader);
}

static void strings(void) {
    wg_builder *builders[3];
    OK(wg_builder_new_trie(&builders[0]));
    OK(wg_builder_new_paths(&builders[1]));
    OK(wg_builder_new_cycles(&builders[2]));
    OK(wg_builder_set_sample_rate(builders[1], 2));
    wg_graph *graphs[3];
    for (uint32_t i = 0; i < 3; i++) {
        OK(wg_builder_add(builders[i], TEXT("tea")));
        OK(wg_builder_add(builders[i], TEXT("ten")));
        CHECK(wg_graph_kind(graphs[i] = finish(builders[i], WG_ENCODING_AUTO)) == WG_KIND_TRIE + i);
    }
    uint64_t vertex;
    uint32_t ends;
    CHECK(wg_graph_word_count(graphs[0]) == 2 && wg_graph_vertex_count(graphs[0]) == 5);
    CHECK(!wg_find_word(graphs[0], TEXT("ten"), &vertex) && vertex == 3);
    CHECK(!wg_find_prefix(graphs[0], TEXT("ea"), &vertex) && vertex == WG_ABSENT);
    CHECK(!wg_find_prefix(graphs[0], TEXT("te"), &vertex) && !wg_ends_word(graphs[0], vertex, &ends) && !ends);

    wg_range range;
    wg_occurrence found[2];
    CHECK(!wg_find(graphs[1], TEXT("e"), &range) && range.end - range.start == 2 && !wg_locate(graphs[1], range, 1, found));
    CHECK(found[0].offset == 1 && found[1].offset == 1 && found[0].sequence + found[1].sequence == 1);
    CHECK(!wg_find(graphs[2], TEXT("ntente"), &range) && range.end - range.start == 1);
    CHECK(!wg_locate(graphs[2], range, 6, found) && found[0].sequence == 1 && found[0].offset == 2);
    for (int i = 0; i < 3; i++) wg_graph_free(graphs[i]);
}

static void wide_labels(void) {
    const uint64_t from[] = {2, 0}, to[] = {0, 1};
    const uint32_t labels[] = {70000, 300}, out_degrees[] = {1, 0, 1}, in_degrees[] = {0, 1, 1};
    uint64_t ranks[3];
    wg_graph *graphs[3];
    OK(wg_graph_from_edges(from, to, labels, 2, 3, WG_ENCODING_AUTO, ranks, &graphs[0]));
    CHECK(ranks[0] == 2 && ranks[1] == 1 && ranks[2] == 0);
    OK(wg_graph_from_edges_within(from, to, labels, 2, 3, WG_ENCODING_AUTO, 0, NULL, &graphs[1]));
    OK(wg_graph_build_wide(out_degrees, in_degrees, 3, labels, 2, WG_ENCODING_AUTO, &graphs[2]));
    for (int i = 0; i < 3; i++) {
        wg_range range = {0, 3};
        uint32_t spelt[3];
        uint8_t bytes[3];
        size_t len;
        CHECK(!wg_find_from_wide(graphs[i], range, labels, 2, &range) && is_range(range, 1, 2));
        CHECK(!wg_spell_wide(graphs[i], 1, spelt, 3, &len) && len == 2 && memcmp(spelt, labels, sizeof labels) == 0);
        FAILS(INVALID_ARGUMENT, "label 300", wg_spell(graphs[i], 1, bytes, 3, &len));
        wg_graph_free(graphs[i]);
    }
}

int main(void) {
    de_bruijn();
    settings_and_files();
    strings();
    wide_labels();
    return 0;
}
