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

static int cancel(void *context, uint32_t stage, uint64_t done, uint64_t total) {
    (void)context, (void)stage, (void)done, (void)total;
    return 1;
}

static void tables(const wg_graph *graph) {
    uint64_t shared[4], counts[3], ids[3];
    double distances[4];
    uint32_t sets[3];
    uint8_t rows[6];
    OK(wg_compare_colours(graph, 2, NULL, NULL, shared, 4));
    CHECK(shared[0] == 3 && shared[1] == 1 && shared[2] == 1 && shared[3] == 3);
    FAILS(INVALID_ARGUMENT, "matrix of 4 numbers", wg_compare_colours(graph, 0, NULL, NULL, shared, 3));
    FAILS(CANCELLED, "", wg_compare_colours(graph, 0, cancel, NULL, shared, 4));
    /* A third of the k-mers are shared, and ln(3) / 5 is 0.2197. */
    OK(wg_colour_distances(graph, 0, NULL, NULL, distances, 4));
    CHECK(distances[0] == 0 && distances[1] > 0.2197 && distances[1] < 0.2198 && distances[2] == distances[1]);
    FAILS(NULL_ARGUMENT, "distances", wg_colour_distances(graph, 0, NULL, NULL, NULL, 4));

    OK(wg_lookup_kmers(graph, TEXT("ATTACAC"), ids));
    OK(wg_kmer_colour_sets(graph, ids, 3, sets));
    OK(wg_colour_set_kmer_counts(graph, 0, NULL, NULL, counts, 3));
    CHECK(counts[sets[0]] == 2 && counts[sets[1]] == 1);
    FAILS(INVALID_ARGUMENT, "3 sets", wg_colour_set_kmer_counts(graph, 0, NULL, NULL, counts, 2));
    OK(wg_colour_set_rows(graph, sets, 3, rows));
    CHECK(memcmp(rows, "\1\0\1\1\0\0", 6) == 0);
    sets[0] = 3;
    FAILS(OUT_OF_RANGE, "no colour set 3", wg_colour_set_rows(graph, sets, 3, rows));
}

static void other_graphs(const wg_graph *graph) {
    const char *names[] = {"father", "mother", "Mothr", NULL};
    uint32_t colours[3];
    wg_graph *made;
    OK(wg_colours_named(graph, names, 2, colours));
    CHECK(colours[0] == 1 && colours[1] == 0);
    FAILS(INVALID_ARGUMENT, "no colour 'Mothr'; the nearest is 'mother'", wg_colours_named(graph, names, 3, colours));
    FAILS(NULL_ARGUMENT, "a name", wg_colours_named(graph, names + 3, 1, colours));

    OK(wg_graph_select(graph, colours, 1, colours + 1, 1, 0, 0, 0, NULL, 0, NULL, NULL, &made));
    CHECK(wg_graph_kmer_count(made) == 2 && wg_graph_colour_count(made) == 2);
    wg_graph_free(made);
    FAILS(INVALID_ARGUMENT, "both have and lack", wg_graph_select(graph, colours, 1, colours, 1, 0, 0, 0, NULL, 0, NULL, NULL, &made));
    colours[0] = 2;
    FAILS(OUT_OF_RANGE, "no colour 2", wg_graph_select(graph, colours, 1, NULL, 0, 0, 0, 0, NULL, 0, NULL, NULL, &made));

    FAILS(IO, "nowhere", wg_graph_select(graph, NULL, 0, NULL, 0, 0, 0, 1 << 20, "nowhere", 0, NULL, NULL, &made));
    OK(wg_graph_recolour(graph, names + 2, 2, 0, NULL, 0, NULL, NULL, &made));
    CHECK(wg_graph_kmer_count(made) == 3 && wg_graph_colour_count(made) == 1);
    wg_graph_free(made);
    FAILS(INVALID_ARGUMENT, "there are 3 names", wg_graph_recolour(graph, names, 3, 0, NULL, 0, NULL, NULL, &made));
    CHECK(!made);
}

static void masks(const wg_graph *graph) {
    uint8_t letters[] = "CCGATTAGGTTAC";
    const uint64_t offsets[] = {0, 9, 13};
    uint64_t masked;
    OK(wg_mask_sequences(graph, letters, offsets, 2, &masked));
    CHECK(masked == 5 && strcmp((char *)letters, "CCNNNNNGGTTAC") == 0);
    OK(wg_mask_sequences(graph, NULL, NULL, 0, &masked));
    FAILS(NULL_ARGUMENT, "sequences", wg_mask_sequences(graph, NULL, offsets, 2, &masked));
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

    uint64_t alone[2] = {0, 0}, shared[2] = {0, 0};
    OK(wg_colour_matcher_set_flags(matcher, WG_MATCH_BEST));
    OK(wg_match_colours(matcher, letters, offsets, 3, 0, &found));
    OK(wg_colour_matcher_add_to_totals(matcher, alone, shared, 2));
    CHECK(alone[0] == 0 && alone[1] == 1 && shared[0] == 1 && shared[1] == 1);
    FAILS(INVALID_ARGUMENT, "colour 1 was found", wg_colour_matcher_add_to_totals(matcher, alone, shared, 1));
    OK(wg_colour_matcher_set_flags(matcher, WG_MATCH_PAIRED));
    CHECK(wg_colour_matcher_flags(matcher) == WG_MATCH_PAIRED && wg_colour_matcher_flags(NULL) == 0);
    OK(wg_match_colours(matcher, letters, offsets, 2, 0, &found));
    CHECK(found.kmers[0] == 5 && found.starts[1] == 2 && found.held[0] == 3 && found.held[1] == 4);
    FAILS(INVALID_ARGUMENT, "takes pairs", wg_match_colours(matcher, letters, offsets, 3, 0, &found));
    FAILS(INVALID_ARGUMENT, "flag", wg_colour_matcher_set_flags(matcher, 4));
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
    tables(graph);
    other_graphs(graph);
    masks(graph);
    sequences(graph);
    without_colours();
    return 0;
}
