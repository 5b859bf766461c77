/* Canonical k-mers, counts, masks, and graphs from graphs, on examples that can be checked by eye. */
#include "check.h"

static wg_builder *counting(uint32_t k, uint32_t flags, const char *sequence) {
    wg_builder *builder;
    OK(wg_builder_new_de_bruijn(k, flags, &builder));
    OK(wg_builder_set_keep_counts(builder, 1));
    OK(wg_builder_add(builder, (const uint8_t *)sequence, strlen(sequence)));
    return builder;
}

static uint64_t oriented(const wg_graph *graph, const char *kmer) {
    uint64_t found, offsets[] = {0, strlen(kmer)};
    OK(wg_lookup_oriented(graph, (const uint8_t *)kmer, offsets, 1, &found));
    return found;
}

static uint32_t count_of(const wg_graph *graph, const char *kmer) {
    uint64_t id;
    uint32_t count;
    OK(wg_lookup_kmers(graph, (const uint8_t *)kmer, strlen(kmer), &id));
    OK(wg_kmer_counts(graph, &id, 1, &count));
    return count;
}

static void strands(const wg_graph *graph) {
    uint64_t next[4], histogram[3];
    size_t count;
    wg_range range;
    CHECK(wg_graph_flags(graph) == WG_CANONICAL && wg_graph_has_counts(graph) && wg_graph_kmer_count(graph) == 5);
    CHECK(oriented(graph, "GATTA") == (oriented(graph, "taatc") ^ 1) && oriented(graph, "AAAAA") == WG_ABSENT);
    OK(wg_oriented_successors(graph, oriented(graph, "GATTA"), next));
    CHECK(next[0] == WG_ABSENT && next[1] == oriented(graph, "ATTAC") && next[2] == oriented(graph, "ATTAG"));
    OK(wg_oriented_predecessors(graph, oriented(graph, "TAATC"), next));
    CHECK(next[1] == oriented(graph, "CTAAT") && next[2] == oriented(graph, "GTAAT") && next[3] == WG_ABSENT);
    OK(wg_oriented_neighbours(graph, oriented(graph, "ATTAC"), 1, next, &count));
    CHECK(count == 1 && next[0] == oriented(graph, "GATTA"));
    CHECK(count_of(graph, "TAATC") == 2 && count_of(graph, "TTACA") == 1 && count_of(graph, "AAAAA") == 0);
    OK(wg_count_histogram(graph, histogram, 3));
    CHECK(histogram[0] == 0 && histogram[1] == 4 && histogram[2] == 1);

    FAILS(UNSUPPORTED, "wg_oriented_predecessors", wg_kmer_predecessors(graph, 0, &range));
    FAILS(OUT_OF_RANGE, "oriented id 10", wg_oriented_successors(graph, 10, next));
    FAILS(NULL_ARGUMENT, "previous is NULL", wg_oriented_predecessors(graph, 0, NULL));
    FAILS(OUT_OF_RANGE, "5 k-mers", wg_oriented_neighbours(graph, WG_ABSENT, 0, next, &count));
    FAILS(NULL_ARGUMENT, "offsets is NULL", wg_lookup_oriented(graph, NULL, NULL, 1, next));
}

/* Counts its calls in `context`, and cancels if there is none. */
static int count_reports(void *context, uint32_t stage, uint64_t done, uint64_t total) {
    CHECK(stage <= WG_STAGE_ENCODING && (total == 0 || done <= total));
    if (context) ++*(int *)context;
    return context == NULL;
}

static void progress(const wg_graph *graph) {
    wg_unitigs *unitigs;
    wg_unitig unitig;
    wg_graph *combined;
    int reports = 0;
    OK(wg_graph_combine_with_progress(graph, graph, WG_UNION, count_reports, &reports, &combined));
    CHECK(reports > 2 && wg_graph_kmer_count(combined) == wg_graph_kmer_count(graph));
    wg_graph_free(combined);
    FAILS(CANCELLED, "cancelled", wg_graph_combine_with_progress(graph, graph, WG_UNION, count_reports, NULL, &combined));
    CHECK(combined == NULL);
    FAILS(NULL_ARGUMENT, "unitigs is NULL", wg_unitigs_set_progress(NULL, count_reports, NULL));
    OK(wg_unitigs_new(graph, &unitigs));
    OK(wg_unitigs_set_progress(unitigs, count_reports, NULL));
    FAILS(CANCELLED, "cancelled", wg_unitigs_next(unitigs, &unitig));
    FAILS(INVALID_ARGUMENT, "already failed", wg_unitigs_next(unitigs, &unitig));
    wg_unitigs_free(unitigs);
}

static void masks(const wg_graph *graph) {
    const uint64_t keep[2] = {~(UINT64_C(1) << oriented(graph, "ATTAG") / 2)};
    const wg_unitig_record *batch;
    wg_unitigs *unitigs;
    wg_graph *subset;
    size_t count;
    OK(wg_unitigs_new_within(graph, NULL, 0, WG_UNITIG_LINKS | WG_UNITIG_FAST, 2, &unitigs));
    OK(wg_unitigs_next_batch(unitigs, &batch, &count));
    size_t links = 0;
    for (size_t i = 0; i < 8 * count; i++) links += batch[i / 8].links[i / 4 % 2][i % 4] != WG_ABSENT;
    /* GATTA forks into ATTACA and ATTAG, and CCCCC follows itself. */
    CHECK(count == 4 && links == 6 && !batch[0].kmers);
    OK(wg_unitigs_next_batch(unitigs, &batch, &count));
    CHECK(count == 0);
    FAILS(NULL_ARGUMENT, "records is NULL", wg_unitigs_next_batch(unitigs, NULL, &count));
    wg_unitigs_free(unitigs);

    OK(wg_unitigs_new_within(graph, keep, 1, WG_UNITIG_KMERS | WG_UNITIG_LINKS, 0, &unitigs));
    OK(wg_unitigs_next_batch(unitigs, &batch, &count));
    const wg_unitig_record *longer = &batch[batch[1].len > batch[0].len];
    CHECK(count == 2 && longer->len == 7 && longer->total_count == 4 && longer->kmers[1] / 2 == oriented(graph, "ATTAC") / 2);
    wg_unitigs_free(unitigs);

    OK(wg_graph_subset(graph, keep, 1, &subset));
    CHECK(wg_graph_kmer_count(subset) == 4 && count_of(subset, "GATTA") == 2 && count_of(subset, "ATTAG") == 0);
    wg_graph_free(subset);
    FAILS(INVALID_ARGUMENT, "the mask has 2 words", wg_graph_subset(graph, keep, 2, &subset));
    FAILS(INVALID_ARGUMENT, "the mask has 0 words", wg_unitigs_new_within(graph, keep, 0, 0, 1, &unitigs));
    FAILS(INVALID_ARGUMENT, "unknown bits", wg_unitigs_new_within(graph, NULL, 0, 4, 1, &unitigs));
}

static void sets(const wg_graph *graph, const wg_graph *figure) {
    const uint64_t kmers[] = {[WG_UNION] = 6, [WG_INTERSECTION] = 1, [WG_DIFFERENCE] = 4};
    const uint32_t counts[] = {[WG_UNION] = 3, [WG_INTERSECTION] = 1, [WG_DIFFERENCE] = 0};
    wg_graph *other = finish(counting(5, WG_CANONICAL, "TAATCG"), WG_ENCODING_AUTO), *combined;
    for (uint32_t operation = 0; operation < 3; operation++) {
        OK(wg_graph_combine(graph, other, operation, &combined));
        CHECK(wg_graph_kmer_count(combined) == kmers[operation] && count_of(combined, "GATTA") == counts[operation]);
        wg_graph_free(combined);
    }
    FAILS(INVALID_ARGUMENT, "3 is no known operation", wg_graph_combine(graph, other, 3, &combined));
    FAILS(INVALID_ARGUMENT, "differ in k", wg_graph_combine(graph, figure, WG_UNION, &combined));

    wg_builder *worker = counting(5, WG_CANONICAL, "GATTA"), *last = counting(5, WG_CANONICAL, "");
    wg_tally *tally;
    OK(wg_builder_add_graph(worker, graph));
    FAILS(INVALID_ARGUMENT, "the graph has k = 4", wg_builder_add_graph(worker, figure));
    for (uint32_t part = 0; part < 2; part++) {
        OK(wg_builder_tally(worker, part, 2, &tally));
        FAILS(CORRUPT, "cut or altered", wg_builder_add_tally(last, wg_tally_bytes(tally), wg_tally_len(tally) - 1));
        OK(wg_builder_add_tally(last, wg_tally_bytes(tally), wg_tally_len(tally)));
        wg_tally_free(tally);
    }
    FAILS(OUT_OF_RANGE, "no part 2", wg_builder_tally(worker, 2, 2, &tally));
    CHECK(!tally && !wg_tally_bytes(NULL) && !wg_tally_len(NULL));
    combined = finish(last, WG_ENCODING_AUTO);
    CHECK(wg_graph_kmer_count(combined) == 5 && count_of(combined, "GATTA") == 3);
    wg_builder_free(worker);
    wg_graph_free(combined);
    wg_graph_free(other);
}

int main(void) {
    wg_graph *graph = finish(counting(5, WG_CANONICAL, "GATTACAnCTAATCnCCCCC"), WG_ENCODING_AUTO);
    wg_graph *figure = figure_from_sequence(WG_ENCODING_AUTO);
    strands(graph);
    progress(graph);
    masks(graph);
    sets(graph, figure);

    wg_builder *builder;
    uint64_t id = 0;
    uint32_t count;
    CHECK(!wg_graph_has_counts(figure) && !wg_graph_has_counts(NULL));
    FAILS(INVALID_ARGUMENT, "no counts", wg_kmer_counts(figure, &id, 1, &count));
    FAILS(INVALID_ARGUMENT, "no counts", wg_count_histogram(figure, &id, 1));
    FAILS(INVALID_ARGUMENT, "choose one", wg_builder_new_de_bruijn(5, WG_CANONICAL | WG_BOTH_STRANDS, &builder));
    OK(wg_builder_new_trie(&builder));
    FAILS(INVALID_ARGUMENT, "only a de Bruijn builder", wg_builder_set_keep_counts(builder, 1));
    wg_builder_free(builder);
    wg_graph_free(figure);
    wg_graph_free(graph);
    return 0;
}
