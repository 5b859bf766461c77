/* Each kind of build under a rising limit on the address space, as `ulimit -v` sets it. Each try
 * must end in WG_ERROR_OUT_OF_MEMORY or in the whole index, and print nothing. The lower limits
 * also leave no room for a thread's stack. Nor may a try use up the address space even for an instant,
 * since a small allocation on another thread would then fail. */
#define _POSIX_C_SOURCE 200809L
#include "check.h"
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { LEN = 300000, STEP = 160 << 10, LEFT_FREE = 512 << 10, REFUSED = 77, COLOURED = 11, JOBS = 12 };

static uint8_t *genome;
static uint64_t path[LEN + 1];
static uint32_t values[LEN];

static wg_status from_builder(int job, wg_graph **graph) {
    wg_builder *builder;
    wg_status status = job == 0 ? wg_builder_new_trie(&builder) : job == 1 ? wg_builder_new_cycles(&builder)
                                                                : wg_builder_new_de_bruijn(job == 2 ? 31 : 99, 0, &builder);
    if (!status) status = wg_builder_set_threads(builder, 4);
    if (!status) status = job == 2 ? wg_builder_add_file(builder, "genome.fa") : wg_builder_add(builder, genome, LEN);
    if (status) CHECK(wg_builder_finish(builder, 0, graph) != WG_OK);
    else status = wg_builder_finish(builder, 0, graph);
    wg_builder_free(builder);
    return status;
}

/* Each colour has a tenth of the genome, and a little of the next one's. */
static wg_status with_colours(wg_graph **graph) {
    wg_builder *builder;
    wg_colour_matcher *matcher = NULL;
    wg_colour_matches found;
    const uint64_t offsets[] = {0, LEN};
    wg_status status = wg_builder_new_de_bruijn(31, 0, &builder);
    for (size_t start = 0; !status && start < LEN; start += LEN / 10) {
        const char name[] = {(char)('0' + start / (LEN / 10)), 0};
        status = wg_builder_set_colour(builder, name);
        if (!status) status = wg_builder_add(builder, genome + start, LEN / 10 + (name[0] < '9' ? 100 : 0));
    }
    if (!status) status = wg_builder_finish(builder, 0, graph);
    wg_builder_free(builder);
    if (!status) status = wg_colour_matcher_new(*graph, &matcher);
    if (!status) status = wg_match_colours(matcher, genome, offsets, 1, 0.09, &found);
    CHECK(status || found.starts[1] == 10);
    wg_colour_matcher_free(matcher);
    return status;
}

static wg_status attempt(int job) {
    wg_graph *graph = NULL;
    wg_sums *sums = NULL;
    wg_status status;
    if (job < 4) status = from_builder(job, &graph);
    else if (job == COLOURED) status = with_colours(&graph);
    else if (job == 4) status = wg_graph_from_edges(path, path + 1, values, LEN / 4, LEN / 4 + 1, 0, NULL, &graph);
    else status = wg_sums_build(values, LEN, (uint32_t)job - 3, &sums);
    if (status == WG_OK) CHECK(wg_sums_len(sums) == LEN || wg_graph_edge_count(graph) == (job == 4 ? LEN / 4 : LEN));
    return status;
}

static rlim_t most_bytes_mapped(void) {
    char line[256];
    unsigned long kilobytes = 0;
    FILE *status = fopen("/proc/self/status", "r");
    CHECK(status);
    while (kilobytes == 0 && fgets(line, sizeof line, status)) sscanf(line, "VmPeak: %lu", &kilobytes);
    CHECK(kilobytes > 0 && fclose(status) == 0);
    return (rlim_t)kilobytes << 10;
}

static int attempt_within(int job, rlim_t extra) {
    int status;
    if (fork() == 0) {
        struct rlimit limit = {most_bytes_mapped() + extra, RLIM_INFINITY};
        CHECK(setrlimit(RLIMIT_AS, &limit) == 0);
        status = attempt(job);
        CHECK(status == WG_OK || (status == WG_ERROR_OUT_OF_MEMORY && strstr(wg_last_error(), "out of memory")));
        CHECK(extra < 2 * LEFT_FREE || most_bytes_mapped() + LEFT_FREE <= limit.rlim_cur);
        _exit(status == WG_OK ? 0 : REFUSED);
    }
    CHECK(wait(&status) > 0);
    if (!WIFEXITED(status)) fprintf(stderr, "job %d died with %lu bytes to spare\n", job, (unsigned long)extra);
    CHECK(WIFEXITED(status) && (WEXITSTATUS(status) == 0 || WEXITSTATUS(status) == REFUSED));
    return WEXITSTATUS(status);
}

int main(void) {
    genome = random_dna(LEN);
    FILE *file = fopen("genome.fa", "w");
    CHECK(file && fputs(">genome\n", file) >= 0 && fwrite(genome, 1, LEN, file) == LEN && fclose(file) == 0);
    for (size_t i = 0; i < LEN; i++) path[i + 1] = i + 1, values[i] = genome[i] % 32;
    for (int job = 0; job < JOBS; job++) {
        rlim_t extra = 0;
        while (attempt_within(job, extra) == REFUSED) CHECK((extra += STEP) < 1 << 30);
        CHECK(extra > 0);
    }
    /* Around here, a second thread gets its stack and its heap. */
    for (rlim_t extra = 128 << 20; extra < 146 << 20; extra += 2 * STEP) CHECK(attempt_within(0, extra) == 0);
    free(genome);
    return 0;
}
