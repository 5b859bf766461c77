/* Screening, and the stack that the batch calls take. */
#define _POSIX_C_SOURCE 200809L
#include "check.h"
#include <limits.h>
#include <pthread.h>

/* What the manual says is enough for a thread that makes queries. */
enum { STACK_BYTES = 64 << 10, LEN = 6000, READS = 20 };

static void screening(void) {
    wg_builder *builder;
    OK(wg_builder_new_de_bruijn(5, WG_CANONICAL, &builder));
    OK(wg_builder_add(builder, TEXT("GATTACA")));
    wg_graph *graph = finish(builder, WG_ENCODING_FAST);
    /* 3 of 3 k-mers, 1 of 4, 1 of 1 beside an N, and none. */
    const uint8_t *reads = (const uint8_t *)"TGTAATC" "GATTAGGG" "ttacaNCCC" "CCC";
    const uint64_t offsets[] = {0, 7, 15, 24, 27};
    uint8_t matches[4];
    OK(wg_screen(graph, reads, offsets, 4, 0, 0, matches));
    CHECK(memcmp(matches, "\1\1\1\0", 4) == 0);
    OK(wg_screen(graph, reads, offsets, 4, 1, 0.5, matches));
    CHECK(memcmp(matches, "\1\0\1\0", 4) == 0);
    OK(wg_screen(graph, reads, offsets, 4, 2, 0.25, matches));
    CHECK(memcmp(matches, "\1\0\0\0", 4) == 0);
    OK(wg_screen(graph, NULL, NULL, 0, 1, 0, NULL));
    FAILS(INVALID_ARGUMENT, "the fraction is 1.5", wg_screen(graph, reads, offsets, 4, 1, 1.5, matches));
    FAILS(INVALID_ARGUMENT, "the fraction is NaN", wg_screen(graph, reads, offsets, 4, 1, strtod("nan", NULL), matches));
    FAILS(NULL_ARGUMENT, "matches", wg_screen(graph, reads, offsets, 4, 1, 0, NULL));
    wg_graph_free(graph);
}

static uint8_t *genome;

static void *ask_everything(void *graph) {
    static uint64_t offsets[READS + 1], ids[LEN];
    static uint32_t lengths[LEN];
    static wg_range ranges[READS];
    static uint8_t matches[READS];
    for (int i = 0; i <= READS; i++) offsets[i] = (uint64_t)i * LEN / READS;
    CHECK(!wg_find_batch(graph, genome, offsets, READS, ranges));
    CHECK(!wg_lookup_oriented(graph, genome, offsets, READS, ids) && ids[0] != WG_ABSENT);
    CHECK(!wg_screen(graph, genome, offsets, READS, 1, 1, matches) && matches[READS - 1]);
    CHECK(!wg_matching_lengths(graph, genome, offsets, READS, lengths) && lengths[LEN - 1] == wg_graph_k(graph));
    return NULL;
}

static void *ask_a_text(void *text) {
    static uint64_t offsets[READS + 1];
    static wg_mem mems[READS];
    static wg_hit room[READS];
    static uint8_t letters[LEN];
    const wg_region all = {0, 0, LEN};
    wg_hits *hits;
    size_t count;
    for (int i = 0; i <= READS; i++) offsets[i] = (uint64_t)i * LEN / READS;
    CHECK(!wg_find_mems(text, genome, offsets, READS, 19, mems, READS, &count) && count == READS);
    CHECK(!wg_extract(text, &all, 1, letters) && memcmp(letters, genome, LEN) == 0);
    CHECK(!wg_hits_new(text, genome, offsets, READS, 0, 0, &hits));
    CHECK(!wg_hits_next(hits, room, READS, &count) && count == READS);
    wg_hits_free(hits);
    return NULL;
}

/* Overflowing the stack would hit its guard page. */
static void ask_within_a_small_stack(wg_builder *builder, uint32_t encoding, void *(*ask)(void *)) {
    pthread_attr_t attributes;
    pthread_t thread;
    const size_t least = PTHREAD_STACK_MIN;
    OK(wg_builder_add(builder, genome, LEN));
    wg_graph *graph = finish(builder, encoding);
    CHECK(pthread_attr_init(&attributes) == 0);
    CHECK(pthread_attr_setstacksize(&attributes, STACK_BYTES < least ? least : STACK_BYTES) == 0);
    CHECK(pthread_create(&thread, &attributes, ask, graph) == 0);
    CHECK(pthread_join(thread, NULL) == 0);
    pthread_attr_destroy(&attributes);
    wg_graph_free(graph);
}

static void within_a_small_stack(uint32_t k, uint32_t encoding) {
    wg_builder *builder;
    OK(wg_builder_new_de_bruijn(k, WG_CANONICAL, &builder));
    ask_within_a_small_stack(builder, encoding, ask_everything);
    OK(wg_builder_new_text(WG_BOTH_STRANDS, &builder));
    ask_within_a_small_stack(builder, encoding, ask_a_text);
}

int main(void) {
    screening();
    genome = random_dna(LEN);
    within_a_small_stack(31, WG_ENCODING_AUTO);
    within_a_small_stack(31, WG_ENCODING_SPARSE);
    within_a_small_stack(101, WG_ENCODING_FAST);
    free(genome);
    return 0;
}
