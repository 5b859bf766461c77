/* Texts, graphs with names, and completions, on examples that can be checked by eye. */
#include "check.h"

static wg_graph *two_sequences(uint32_t flags) {
    wg_builder *builder;
    OK(wg_builder_new_text(flags, &builder));
    FAILS(NULL_ARGUMENT, "name is NULL", wg_builder_add_named(builder, NULL, TEXT("A")));
    OK(wg_builder_add_named(builder, "chr1", TEXT("CCGATTACAnnGG")));
    OK(wg_builder_add(builder, TEXT("TGTAATG")));
    return finish(builder, WG_ENCODING_AUTO);
}

static void regions(void) {
    wg_builder *builder;
    FAILS(INVALID_ARGUMENT, "unknown bits 0x2", wg_builder_new_text(WG_CANONICAL, &builder));
    wg_graph *text = two_sequences(WG_BOTH_STRANDS | WG_CIRCULAR);
    CHECK(wg_graph_sequence_count(text) == 2 && wg_graph_flags(text) == WG_BOTH_STRANDS && wg_graph_kind(text) == WG_KIND_CYCLES);
    const char *name;
    uint64_t len;
    OK(wg_sequence_name(text, 1, &name));
    OK(wg_sequence_len(text, 0, &len));
    CHECK(strcmp(name, "1") == 0 && len == 13);
    FAILS(OUT_OF_RANGE, "no sequence 2 among 2", wg_sequence_name(text, 2, &name));
    FAILS(OUT_OF_RANGE, "no sequence 2 among 2", wg_sequence_len(text, 2, &len));

    wg_region both[2] = {{0, 0, 0}, {1, 1, 3}};
    uint8_t letters[9];
    OK(wg_parse_region(text, "chr1:9-15", &both[0]));
    OK(wg_extract(text, both, 2, letters));
    CHECK(memcmp(letters, "ANNGGCCGT", 9) == 0);
    FAILS(INVALID_ARGUMENT, "no sequence called 'chr2'", wg_parse_region(text, "chr2:1-2", &both[0]));
    both[1].end = 9;
    FAILS(OUT_OF_RANGE, "regions[1]", wg_extract(text, both, 2, letters));
    wg_graph_free(text);
}

static void hits_and_matches(void) {
    wg_graph *text = two_sequences(WG_BOTH_STRANDS), *kmers = figure_from_sequence(WG_ENCODING_AUTO);
    const uint8_t *pattern = (const uint8_t *)"GATYACA", *query = (const uint8_t *)"TCGATTACT";
    uint64_t offsets[] = {0, 7}, query_offsets[] = {0, 9};
    wg_hits *hits, *places;
    wg_hit room[3];
    wg_mem mems[2];
    size_t count;
    FAILS(UNSUPPORTED, "the limit is 3", wg_hits_new(text, pattern, offsets, 1, 4, 0, &hits));
    FAILS(INVALID_ARGUMENT, "de Bruijn", wg_hits_new(kmers, pattern, offsets, 1, 0, 0, &hits));
    FAILS(INVALID_ARGUMENT, "at least 1", wg_find_mems(text, query, query_offsets, 1, 0, mems, 2, &count));
    OK(wg_find_mems(text, query, query_offsets, 1, 5, NULL, 0, &count));
    CHECK(count == 1);
    OK(wg_find_mems(text, query, query_offsets, 1, 5, mems, 2, &count));
    CHECK(count == 1 && mems[0].start == 1 && mems[0].end == 8 && mems[0].occurrences == 1);
    OK(wg_hits_of_mems(text, mems, 1, 0, &places));
    mems[0].occurrences = UINT64_MAX;
    FAILS(INVALID_ARGUMENT, "mems[0]", wg_hits_of_mems(text, mems, 1, 0, &hits));
    OK(wg_hits_new(text, pattern, offsets, 1, 1, 0, &hits));
    wg_graph_free(text);
    wg_graph_free(kmers);

    FAILS(NULL_ARGUMENT, "room is NULL", wg_hits_next(hits, NULL, 3, &count));
    OK(wg_hits_next(hits, room, 3, &count));
    CHECK(count == 2 && room[0].sequence == 0 && room[0].start == 2 && room[0].strand == 0 && room[0].mismatches == 0);
    CHECK(room[1].sequence == 1 && room[1].start == 0 && room[1].end == 7 && room[1].strand == 1 && room[1].mismatches == 1);
    OK(wg_hits_next(places, room, 3, &count));
    CHECK(count == 1 && room[0].start == 1 && room[0].end == 8);
    wg_hits_free(hits);
    wg_hits_free(places);
}

static void names(void) {
    wg_graph *graph;
    const char *name;
    FAILS(NOT_WHEELER, "vertex 'b'", wg_graph_from_dot(TEXT("a b x\na b y\n"), "list", 0, WG_DEFAULT_BUDGET, &graph));
    OK(wg_graph_from_dot(TEXT("digraph { a -> b [label=up] a -> c [label=down] }"), "dot", 0, WG_DEFAULT_BUDGET, &graph));
    OK(wg_vertex_name(graph, 1, &name));
    CHECK(strcmp(name, "c") == 0 && wg_graph_label_name_count(graph) == 2);
    OK(wg_label_name(graph, 1, &name));
    CHECK(strcmp(name, "up") == 0);
    FAILS(OUT_OF_RANGE, "no vertex 3", wg_vertex_name(graph, 3, &name));
    FAILS(OUT_OF_RANGE, "no label 2", wg_label_name(graph, 2, &name));
    FAILS(IO, "missing/graph.dot", wg_graph_save_dot(graph, "missing/graph.dot"));
    OK(wg_graph_save_dot(graph, "graph.dot"));

    wg_builder *builder;
    wg_completions *words;
    const uint8_t *word;
    size_t len;
    FAILS(INVALID_ARGUMENT, "needs a trie", wg_completions_new(graph, TEXT("a"), &words));
    wg_graph_free(graph);
    OK(wg_builder_new_trie(&builder));
    FAILS(IO, "missing", wg_builder_add_words(builder, "missing"));
    OK(wg_builder_add_words(builder, "graph.dot"));
    graph = finish(builder, WG_ENCODING_AUTO);
    OK(wg_completions_new(graph, TEXT("\tc"), &words));
    wg_graph_free(graph);
    FAILS(NULL_ARGUMENT, "len is NULL", wg_completions_next(words, &word, NULL));
    OK(wg_completions_next(words, &word, &len));
    CHECK(len == 13 && memcmp(word, "\tc [order=1];", len) == 0);
    OK(wg_completions_next(words, &word, &len));
    CHECK(word == NULL);
    wg_completions_free(words);
}

int main(void) {
    regions();
    hits_and_matches();
    names();
    return 0;
}
