/* Colours and matching statistics. */
#include "check.h"

/* Both have TTACA. Each has two more k-mers. */
static wg_graph *parents(void) {
    wg_builder *builder;
    write_file("father.fa", ">father of two\nCCTGTAA\n");
    OK(wg_builder_new_de_bruijn(5, WG_CANONICAL, &builder));
    FAILS(NULL_ARGUMENT, "name", wg_builder_set_colour(builder, NULL));
    OK(wg_builder_set_colour(builder, "mother"));
    OK(wg_builder_add(builder, TEXT("GATTACA")));
    OK(wg_builder_set_record_colours(builder, 1));
    OK(wg_builder_add_file(builder, "father.fa"));
    return finish(builder, WG_ENCODING_AUTO);
}

static void kmers(const wg_graph *graph) {
    const char *name;
    uint64_t ids[3], total;
    uint32_t sets[3], colours[2] = {9, 9};
    size_t count;
    CHECK(wg_graph_colour_count(graph) == 2 && wg_graph_colour_set_count(graph) == 3);
    OK(wg_colour_name(graph, 1, &name));
    OK(wg_colour_kmer_count(graph, 1, &total));
    CHECK(strcmp(name, "father") == 0 && total == 3);
    FAILS(OUT_OF_RANGE, "no colour 2", wg_colour_name(graph, 2, &name));
    FAILS(NULL_ARGUMENT, "name", wg_colour_name(graph, 0, NULL));
    FAILS(OUT_OF_RANGE, "no colour 2", wg_colour_kmer_count(graph, 2, &total));

    OK(wg_lookup_kmers(graph, TEXT("ATTACAC"), ids));
    OK(wg_kmer_colours(graph, ids[1], NULL, 0, &count));
    CHECK(count == 2);
    OK(wg_kmer_colours(graph, ids[1], colours, 1, &count));
    CHECK(count == 2 && colours[0] == 0 && colours[1] == 9);
    FAILS(OUT_OF_RANGE, "among 5 k-mers", wg_kmer_colours(graph, ids[2], colours, 2, &count));
    OK(wg_kmer_colour_sets(graph, ids, 3, sets));
    OK(wg_colour_set(graph, sets[1], colours, 2, &count));
    CHECK(sets[0] != sets[1] && sets[2] == WG_NO_SET && count == 2 && colours[1] == 1);
    FAILS(OUT_OF_RANGE, "no colour set", wg_colour_set(graph, sets[2], colours, 2, &count));
    FAILS(NULL_ARGUMENT, "sets", wg_kmer_colour_sets(graph, ids, 3, NULL));
}

static void unitigs(const wg_graph *graph) {
    wg_unitigs *all;
    const wg_unitig_record *batch;
    size_t count;
    for (uint32_t flags = 0; flags <= WG_UNITIG_COLOURS; flags += WG_UNITIG_COLOURS) {
        OK(wg_unitigs_new_within(graph, NULL, 0, flags, 1, &all));
        OK(wg_unitigs_next_batch(all, &batch, &count));
        const uint32_t *sets = wg_unitigs_colour_sets(all);
        CHECK(flags ? count == 3 && sets[0] + sets[1] + sets[2] == 3 : count == 1 && !sets);
        wg_unitigs_free(all);
    }
}

static void lengths(const wg_graph *graph) {
    const uint64_t offsets[] = {0, 7, 9};
    const uint32_t expected[] = {1, 2, 3, 4, 5, 5, 0, 1, 2};
    uint32_t found[9];
    OK(wg_matching_lengths(graph, (const uint8_t *)"TTACAGNaa", offsets, 2, found));
    CHECK(memcmp(found, expected, sizeof found) == 0);
    OK(wg_matching_lengths(graph, NULL, NULL, 0, NULL));
    FAILS(NULL_ARGUMENT, "lengths", wg_matching_lengths(graph, (const uint8_t *)"TTACAGNaa", offsets, 2, NULL));
}

/* Frees the graph, which the matcher does not need. */
static void sequences(wg_graph *graph) {
    const uint8_t *letters = (const uint8_t *)"ATTACAGGnTTACACCCCC";
    const uint64_t offsets[] = {0, 9, 14, 19};
    wg_colour_matcher *matcher;
    wg_colour_matches found;
    OK(wg_colour_matcher_new(graph, &matcher));
    wg_graph_free(graph);
    OK(wg_match_colours(matcher, letters, offsets, 3, 0.6, &found));
    CHECK(found.kmers[0] == 4 && found.starts[1] == 1 && found.colours[0] == 1 && found.held[0] == 3);
    CHECK(found.kmers[1] == 1 && found.starts[2] == 3 && found.colours[1] == 0 && found.starts[3] == 3);
    OK(wg_match_colours(matcher, NULL, NULL, 0, 0, &found));
    FAILS(INVALID_ARGUMENT, "from 0 to 1", wg_match_colours(matcher, letters, offsets, 3, 60, &found));
    wg_colour_matcher_free(matcher);
}

static void without_colours(void) {
    wg_builder *builder;
    wg_colour_matcher *matcher;
    wg_graph *plain = figure_from_sequence(WG_ENCODING_AUTO);
    CHECK(wg_graph_colour_count(plain) == 0 && wg_graph_colour_count(NULL) == 0);
    FAILS(INVALID_ARGUMENT, "no colours", wg_colour_matcher_new(plain, &matcher));
    CHECK(!matcher);
    wg_graph_free(plain);
    OK(wg_builder_new_trie(&builder));
    FAILS(INVALID_ARGUMENT, "de Bruijn", wg_builder_set_record_colours(builder, 1));
    wg_builder_free(builder);
}

int main(void) {
    wg_graph *graph = parents();
    OK(wg_graph_save(graph, "parents.wg"));
    wg_graph_free(graph);
    OK(wg_graph_load("parents.wg", WG_LOAD_MMAP, &graph));
    kmers(graph);
    unitigs(graph);
    lengths(graph);
    sequences(graph);
    without_colours();
    return 0;
}
