/* Every number of the paper's worked example, from the arrays and from the sequence. */
#include "check.h"

static void check_figure(const wg_graph *graph) {
    const wg_sums *out = wg_graph_out_degrees(graph), *in = wg_graph_in_degrees(graph);
    uint64_t n;
    uint32_t values[12];
    wg_range range;
    CHECK(wg_graph_vertex_count(graph) == 11 && wg_graph_edge_count(graph) == 12);
    OK(wg_sums_read(out, 0, 11, values));
    CHECK(memcmp(values, figure_out, sizeof figure_out) == 0);
    OK(wg_sums_read(in, 0, 11, values));
    CHECK(memcmp(values, figure_in, sizeof figure_in) == 0);
    OK(wg_graph_read_labels(graph, 0, 12, values));
    for (int i = 0; i < 12; i++) CHECK(values[i] == figure_labels[i]);
    for (uint64_t i = 0; i < 4; i++) CHECK(!wg_label_sum(graph, (uint32_t)"ACGT"[i], &n) && n == 3 * i);

    /* From C to CG, look-up by look-up. */
    CHECK(!wg_find(graph, TEXT("C"), &range) && is_range(range, 3, 6));
    CHECK(!wg_sum(out, 3, &n) && n == 3);
    CHECK(!wg_sum(out, 6, &n) && n == 7);
    CHECK(!wg_label_rank(graph, 'G', 3, &n) && n == 0);
    CHECK(!wg_label_rank(graph, 'G', 7, &n) && n == 3);
    CHECK(!wg_search(in, 6, &n) && n == 6);
    CHECK(!wg_search(in, 7, &n) && n == 6);
    CHECK(!wg_search(in, 8, &n) && n == 7);
    CHECK(!wg_backward_step(graph, range, 'G', &range) && is_range(range, 6, 8));
    CHECK(!wg_sum(out, 8, &n) && n == 10);

    CHECK(!wg_find_from(graph, range, TEXT("TC"), &range) && is_range(range, 5, 6));
    CHECK(!wg_find(graph, NULL, 0, &range) && is_range(range, 0, 11));
    CHECK(!wg_backward_step(graph, range, 'N', &range) && is_range(range, 0, 0));

    const uint64_t offsets[] = {0, 1, 3, 3, 5};
    wg_range found[4];
    OK(wg_find_batch(graph, (const uint8_t *)"CCGAA", offsets, 4, found));
    CHECK(is_range(found[0], 3, 6) && is_range(found[1], 6, 8) && is_range(found[2], 0, 11) && is_range(found[3], 0, 0));
    const uint32_t labels[] = {'G', 0x10000, 'C', 'C'};
    OK(wg_backward_step_batch(graph, found, labels, 4, found));
    CHECK(is_range(found[0], 6, 8) && is_range(found[1], 0, 0) && is_range(found[2], 3, 6) && is_range(found[3], 0, 0));
}

int main(void) {
    for (uint32_t encoding = WG_ENCODING_AUTO; encoding <= WG_ENCODING_WAVELET_HASH; encoding++) {
        wg_graph *graph;
        OK(wg_graph_build(figure_out, figure_in, 11, figure_labels, 12, encoding, &graph));
        CHECK(encoding == WG_ENCODING_AUTO || wg_sums_encoding(wg_graph_in_degrees(graph)) == encoding);
        check_figure(graph);
        wg_graph_free(graph);
        check_figure(graph = figure_from_sequence(encoding));
        wg_graph *fast;
        OK(wg_graph_recode(graph, WG_ENCODING_FAST, &fast));
        wg_graph_free(graph);
        check_figure(fast);
        wg_graph_free(fast);
    }
    CHECK(strcmp(wg_encoding_name(WG_ENCODING_FAST), "FAST") == 0);
    CHECK(*wg_last_error() == '\0');

    wg_graph *graph = figure_from_sequence(WG_ENCODING_FAST), *other = graph;
    check_figure(graph);
    FAILS(INVALID_ARGUMENT, "15 is no known encoding", wg_graph_recode(graph, 15, &other));
    CHECK(other == NULL);
    FAILS(NULL_ARGUMENT, "graph is NULL", wg_graph_recode(NULL, WG_ENCODING_FAST, &other));
    wg_graph_free(graph);
    return 0;
}
