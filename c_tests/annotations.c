/* BOSS tables, layouts and annotations, on examples that can be checked by eye. */
#include "check.h"

static const uint8_t last[] = {1, 1, 1, 0, 1, 1, 1, 0, 1, 1, 1, 1, 1};

static void the_figure_as_a_table(void) {
    wg_graph *graph, *built = figure_from_sequence(WG_ENCODING_FAST);
    OK(wg_graph_from_boss((const uint8_t *)"TCCGTgGATaA$C", last, 13, 4, WG_ENCODING_FAST, &graph));
    size_t size = wg_graph_serialized_size(built);
    uint8_t *bytes = (uint8_t *)malloc(2 * size);
    OK(wg_graph_serialize(graph, bytes, size));
    OK(wg_graph_serialize(built, bytes + size, size));
    CHECK(memcmp(bytes, bytes + size, size) == 0 && wg_graph_layout(graph) == WG_LAYOUT_PLANES);
    free(bytes);
    wg_graph_free(graph);
    wg_graph_free(built);

    FAILS(INVALID_ARGUMENT, "row 5", wg_graph_from_boss((const uint8_t *)"TCCGTGgATaA$C", last, 13, 4, 0, &graph));
    FAILS(NULL_ARGUMENT, "last is NULL", wg_graph_from_boss((const uint8_t *)"$", NULL, 1, 4, 0, &graph));
    CHECK(graph == NULL);
    OK(wg_graph_from_boss(NULL, NULL, 0, 4, WG_ENCODING_HK, &graph));
    CHECK(wg_graph_kmer_count(graph) == 0 && wg_graph_layout(graph) == WG_LAYOUT_COMPONENTS);
    wg_graph_free(graph);
}

/* The unitigs are GATTA, ATTACA and ATTAGG, on either strand. */
static void annotations(void) {
    wg_builder *builder;
    wg_graph *graph;
    OK(wg_builder_new_de_bruijn(5, WG_CANONICAL, &builder));
    OK(wg_builder_add(builder, TEXT("GATTACAnATTAGG")));
    wg_graph *bare = finish(builder, WG_ENCODING_AUTO);
    FAILS(INVALID_ARGUMENT, "unknown bits 0x4", wg_graph_annotate(bare, 5, &graph));
    OK(wg_graph_annotate(bare, WG_ANNOTATE_FIRST_LETTERS | WG_ANNOTATE_UNITIGS, &graph));
    CHECK(wg_graph_annotations(graph) == 3 && wg_graph_annotations(bare) == 0);
    CHECK(wg_graph_unitig_count(graph) == 3 && wg_graph_unitig_count(bare) == 0);

    uint64_t bounds[] = {0, 8}, oriented[4], next[16], unitigs[4], offsets[4], len;
    OK(wg_lookup_oriented(graph, (const uint8_t *)"TGTAATCN", bounds, 1, oriented));
    OK(wg_oriented_successors_batch(graph, oriented, 4, next));
    CHECK(next[3] == oriented[1] && next[4 + 1] == oriented[2] && next[8] == WG_ABSENT && next[15] == WG_ABSENT);
    OK(wg_oriented_predecessors_batch(graph, oriented, 4, next));
    CHECK(next[4 + 3] == oriented[0] && next[8 + 2] == oriented[1] && next[8 + 1] != WG_ABSENT);
    OK(wg_kmer_unitigs(graph, oriented, 4, unitigs, offsets));
    CHECK(unitigs[0] == unitigs[1] && offsets[0] == unitigs[0] % 2 && offsets[1] == 1 - offsets[0]);
    CHECK(unitigs[2] / 2 != unitigs[1] / 2 && offsets[2] == 0 && unitigs[3] == WG_ABSENT && offsets[3] == WG_ABSENT);
    OK(wg_unitig_len(graph, unitigs[0] / 2, &len));
    CHECK(len == 6);
    OK(wg_kmer_unitigs(graph, NULL, 0, NULL, NULL));

    FAILS(INVALID_ARGUMENT, "annotated with its unitigs", wg_kmer_unitigs(bare, oriented, 4, unitigs, offsets));
    FAILS(OUT_OF_RANGE, "no unitig 3", wg_unitig_len(graph, 3, &len));
    oriented[1] = 10;
    FAILS(OUT_OF_RANGE, "oriented[1] is 10", wg_oriented_successors_batch(graph, oriented, 4, next));
    FAILS(NULL_ARGUMENT, "previous is NULL", wg_oriented_predecessors_batch(graph, oriented, 1, NULL));
    wg_graph_free(graph);
    wg_graph_free(bare);
}

static void an_annotated_view_is_a_copy(void) {
    wg_builder *builder;
    wg_graph *view, *copy;
    uint64_t id;
    OK(wg_builder_new_de_bruijn(5, 0, &builder));
    OK(wg_builder_add(builder, TEXT("GATTACA")));
    wg_graph *built = finish(builder, WG_ENCODING_AUTO);
    const size_t size = wg_graph_serialized_size(built);
    uint8_t *bytes = (uint8_t *)malloc(size);
    OK(wg_graph_serialize(built, bytes, size));
    OK(wg_graph_view(bytes, size, 0, &view));
    OK(wg_graph_annotate(view, 0, &copy));
    wg_graph_free(view);
    memset(bytes, 0, size);
    OK(wg_lookup_kmers(copy, TEXT("TTACA"), &id));
    CHECK(id != WG_ABSENT);
    free(bytes);
    wg_graph_free(copy);
    wg_graph_free(built);
}

int main(void) {
    the_figure_as_a_table();
    annotations();
    an_annotated_view_is_a_copy();
    return 0;
}
