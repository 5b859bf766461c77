/* Many threads query one handle, and each sees its own error message. */
#define _POSIX_C_SOURCE 200809L
#include "check.h"
#include <pthread.h>

enum { THREADS = 8, LEN = 3000, K = 21 };

static wg_graph *graph;
static uint8_t *genome;
static uint64_t expected[LEN];
static pthread_barrier_t all_have_failed;

static void *work(void *argument) {
    uint64_t vertex = 1000000 + *(uint64_t *)argument, ids[LEN];
    char mine[32];
    CHECK(*wg_last_error() == '\0');
    CHECK(wg_follow(graph, vertex, 'A', ids) == WG_ERROR_OUT_OF_RANGE);
    pthread_barrier_wait(&all_have_failed);
    for (int round = 0; round < 10; round++)
        CHECK(!wg_lookup_kmers(graph, genome, LEN, ids) && memcmp(ids, expected, (LEN - K + 1) * sizeof *ids) == 0);
    sprintf(mine, "vertex %d ", (int)vertex);
    CHECK(strstr(wg_last_error(), mine));
    return NULL;
}

int main(void) {
    wg_builder *builder;
    pthread_t threads[THREADS];
    uint64_t numbers[THREADS];
    OK(wg_builder_new_de_bruijn(K, 0, &builder));
    OK(wg_builder_add(builder, genome = random_dna(LEN), LEN));
    graph = finish(builder, WG_ENCODING_AUTO);
    CHECK(!wg_lookup_kmers(graph, genome, LEN, expected) && expected[0] != WG_ABSENT);
    pthread_barrier_init(&all_have_failed, NULL, THREADS);
    for (uint64_t i = 0; i < THREADS; i++) CHECK(pthread_create(&threads[i], NULL, work, (numbers[i] = i, &numbers[i])) == 0);
    for (int i = 0; i < THREADS; i++) CHECK(pthread_join(threads[i], NULL) == 0);
    CHECK(*wg_last_error() == '\0');
    wg_graph_free(graph);
    free(genome);
    return 0;
}
