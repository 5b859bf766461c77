/* GFA whose segments do not hold all its k-mers. */
#include "check.h"

int main(void) {
    wg_builder *builder;
    write_file("blunt.gfa", "S\t1\tGATTACA\nS\t2\tCCTGAGTC\nS\t3\t*\nL\t1\t+\t2\t+\t0M\nP\tp\t1+,2+\t*\n");
    write_file("broken.gfa", "S\t1\tGATTACA\nP\tp\t1+,2+\t*\n");

    OK(wg_builder_new_de_bruijn(5, 0, &builder));
    CHECK(!wg_builder_misfit_overlap(builder));
    OK(wg_builder_add_file(builder, "blunt.gfa"));
    const char *overlap = wg_builder_misfit_overlap(builder);
    OK(wg_builder_add_file(builder, "blunt.gfa"));
    CHECK(wg_builder_misfit_links(builder) == 2 && wg_builder_empty_segments(builder) == 2 && !strcmp(overlap, "0M"));
    wg_graph *graph = finish(builder, WG_ENCODING_AUTO);
    CHECK(wg_graph_kmer_count(graph) == 3 + 4);
    wg_graph_free(graph);

    CHECK(freopen("blunt.gfa", "r", stdin));
    OK(wg_builder_new_de_bruijn(5, 0, &builder));
    OK(wg_builder_set_gfa_paths(builder, 1));
    OK(wg_builder_add_file(builder, "-"));
    CHECK(wg_builder_misfit_links(builder) == 0);
    graph = finish(builder, WG_ENCODING_AUTO);
    CHECK(wg_graph_kmer_count(graph) == 15 - 4);
    wg_graph_free(graph);

    OK(wg_builder_new_paths(&builder));
    OK(wg_builder_set_gfa_paths(builder, 1));
    FAILS(PARSE, "broken.gfa:2", wg_builder_add_file(builder, "broken.gfa"));
    FAILS(INVALID_ARGUMENT, "already failed", wg_builder_set_gfa_paths(builder, 0));
    wg_builder_free(builder);
    CHECK(!wg_builder_misfit_links(NULL) && !wg_builder_misfit_overlap(NULL) && !wg_builder_empty_segments(NULL));
    return 0;
}
