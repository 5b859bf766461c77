/* Figure 1 of the paper, from its three arrays. */
#include <inttypes.h>
#include <stdio.h>
#include <wheeler.h>

int main(void) {
    const uint32_t out_degrees[] = {1, 1, 1, 2, 1, 1, 2, 1, 1, 0, 1};
    const uint32_t in_degrees[] = {0, 2, 1, 1, 1, 1, 2, 1, 1, 1, 1};
    const uint8_t labels[] = "TCCGTGGATAAC";
    wg_graph *graph;
    wg_status status = wg_graph_build(out_degrees, in_degrees, 11, labels, 12, WG_ENCODING_AUTO, &graph);

    wg_range range = {0, wg_graph_vertex_count(graph)};
    for (const char *letter = "CGA"; *letter && status == WG_OK; letter++) {
        status = wg_backward_step(graph, range, (uint8_t)*letter, &range);
        printf("%c\t[%" PRIu64 ", %" PRIu64 ")\n", *letter, range.start, range.end);
    }
    if (status != WG_OK) fprintf(stderr, "figure: %s\n", wg_last_error());
    wg_graph_free(graph);
    return status != WG_OK;
}
