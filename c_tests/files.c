/* Saving, loading, mapping and embedding; and saves that fail or are killed. */
#define _POSIX_C_SOURCE 200809L
#include "check.h"
#include <glob.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static void check_and_free(wg_graph *graph, wg_sums *sums) {
    wg_range range;
    uint64_t sum;
    CHECK(!wg_find(graph, TEXT("CG"), &range) && is_range(range, 6, 8) && !wg_sum(sums, 8, &sum) && sum == 10);
    wg_graph_free(graph);
    wg_sums_free(sums);
}

static void buffers(const wg_graph *built) {
    const wg_sums *degrees = wg_graph_out_degrees(built);
    size_t first = wg_graph_serialized_size(built), second = wg_sums_serialized_size(degrees), all = first + second;
    char *buffer = malloc(all + 1);
    wg_graph *graph;
    wg_sums *sums;
    FAILS(INVALID_ARGUMENT, "are needed", wg_graph_serialize(built, buffer, first - 1));
    FAILS(INVALID_ARGUMENT, "are needed", wg_sums_serialize(degrees, NULL, 0));
    OK(wg_graph_serialize(built, buffer, all));
    OK(wg_sums_serialize(degrees, buffer + first, second));
    OK(wg_graph_view(buffer, all, 0, &graph));
    OK(wg_sums_view(buffer + first, second, WG_LOAD_NO_VERIFY, &sums));
    check_and_free(graph, sums);
    FAILS(INVALID_ARGUMENT, "unknown bits", wg_sums_view(buffer + first, second, WG_LOAD_MMAP, &sums));
    FAILS(CORRUPT, "wrong kind", wg_sums_deserialize(buffer, all, 0, &sums));
    FAILS(CORRUPT, "truncated", wg_graph_deserialize(buffer, first - 1, 0, &graph));

    memmove(buffer + 1, buffer, all);
    FAILS(INVALID_ARGUMENT, "aligned", wg_graph_view(buffer + 1, all, 0, &graph));
    OK(wg_graph_deserialize(buffer + 1, all, 0, &graph));
    OK(wg_sums_deserialize(buffer + 1 + first, second, 0, &sums));
    buffer[1 + 8] = 2;
    wg_graph *newer;
    FAILS(NEWER_FORMAT, "version 2", wg_graph_deserialize(buffer + 1, all, 0, &newer));
    free(buffer);
    check_and_free(graph, sums);
}

static void die_at_once(int number) {
    (void)number;
    kill(getpid(), SIGKILL);
}

/* A limit on the size of files stops a save half-way: with an error, as a full disk does, or with
 * a signal, which here kills the process. */
static void interrupted_saves(const wg_graph *graph) {
    struct rlimit before, small;
    glob_t found;
    CHECK(getrlimit(RLIMIT_FSIZE, &before) == 0);
    small = before;
    small.rlim_cur = 500;
    signal(SIGXFSZ, SIG_IGN);
    CHECK(setrlimit(RLIMIT_FSIZE, &small) == 0);
    wg_status status = wg_graph_save(graph, "graph.wg");
    CHECK(setrlimit(RLIMIT_FSIZE, &before) == 0);
    FAILS(IO, "graph.wg", status);
    CHECK(glob(".wheeler-*", 0, NULL, &found) == GLOB_NOMATCH);

    if (fork() == 0) {
        signal(SIGXFSZ, die_at_once);
        _exit(setrlimit(RLIMIT_FSIZE, &small) || wg_graph_save(graph, "graph.wg"));
    }
    CHECK(wait(&status) > 0 && WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL);
}

int main(void) {
    wg_graph *built = figure_from_sequence(WG_ENCODING_AUTO), *other = figure_from_sequence(WG_ENCODING_H0), *graph;
    wg_sums *sums;
    buffers(built);
    OK(wg_graph_save(built, "graph.wg"));
    OK(wg_sums_save(wg_graph_out_degrees(built), "sums.wg"));
    interrupted_saves(other);
    for (uint32_t flags = 0; flags <= (WG_LOAD_MMAP | WG_LOAD_NO_VERIFY); flags++) {
        OK(wg_graph_load("graph.wg", flags, &graph));
        OK(wg_sums_load("sums.wg", flags, &sums));
        CHECK(wg_sums_encoding(wg_graph_in_degrees(graph)) != WG_ENCODING_H0);
        check_and_free(graph, sums);
    }
    FAILS(IO, "missing/graph.wg", wg_graph_save(built, "missing/graph.wg"));
    FAILS(IO, "not a regular file", wg_sums_save(wg_graph_in_degrees(built), "."));
    FAILS(IO, "missing", wg_sums_load("missing", 0, &sums));
    FAILS(CORRUPT, "wrong kind", wg_graph_load("sums.wg", WG_LOAD_MMAP, &graph));
    FAILS(INVALID_ARGUMENT, "0x4", wg_graph_load("graph.wg", 4, &graph));
    wg_graph_free(built);
    wg_graph_free(other);
    return 0;
}
