/* Printing what an index holds: its sizes, its k-mers and their counts. */
#ifndef REPORT_H
#define REPORT_H

#include "cli.h"

static inline void print_size(const char *name, uint64_t bytes, uint64_t kmers) {
    if (kmers) printf("%s\t%.3f\n", name, 8.0 * (double)bytes / (double)kmers);
    else printf("%s\tNA\n", name);
}

static inline void print_info(const wg_graph *graph) {
    uint64_t kmers = wg_graph_kmer_count(graph);
    const char *strands[] = {[0] = "1", [WG_BOTH_STRANDS] = "2", [WG_CANONICAL] = "canonical"};
    printf("k\t%" PRIu32 "\nstrands\t%s\n", wg_graph_k(graph), strands[wg_graph_flags(graph)]);
    if (wg_graph_has_counts(graph)) puts("counts\tyes");
    printf("k-mers\t%" PRIu64 "\nvertices\t%" PRIu64 "\n", kmers, wg_graph_vertex_count(graph));
    printf("edges\t%" PRIu64 "\nbytes\t%" PRIu64 "\n", wg_graph_edge_count(graph), wg_graph_size_bytes(graph));
    print_size("bits per k-mer", wg_graph_size_bytes(graph), kmers);
    wg_part parts[16];
    size_t count;
    check(wg_graph_parts(graph, parts, 16, &count));
    for (size_t i = 0; i < count && i < 16; i++) {
        printf("bits per k-mer: ");
        print_size(parts[i].name, parts[i].bytes, kmers);
    }
}

static inline void print_histogram(const wg_graph *graph, const char *name) {
    enum { MOST = 1 << 20 };
    if (!wg_graph_has_counts(graph)) quit(EXIT_FAILURE, "%s has no counts; build it with -a (--counts)", name);
    uint64_t *kmers = resize(NULL, MOST + 1, sizeof *kmers);
    check(wg_count_histogram(graph, kmers, MOST + 1));
    puts("count\tk-mers");
    for (int count = 0; count <= MOST; count++)
        if (kmers[count] > 0) printf("%d%s\t%" PRIu64 "\n", count, count == MOST ? "+" : "", kmers[count]);
    free(kmers);
}

static inline void print_kmers(const wg_graph *graph) {
    const uint64_t total = wg_graph_kmer_count(graph), k = wg_graph_k(graph), has_counts = wg_graph_has_counts(graph);
    /* Each call walks the whole graph once, so it gets a quarter of the k-mers: from 256 MB to 2 GB of them. */
    const uint64_t least = (UINT64_C(1) << 28) / k, wanted = total / 4 + 1;
    const uint64_t per_call = wanted < least ? least : wanted < 8 * least ? wanted : 8 * least;
    uint8_t *letters = resize(NULL, total < per_call ? total : per_call, k);
    text out = {0};
    puts(has_counts ? "id\tk-mer\tcount" : "id\tk-mer");
    for (uint64_t id = 0; id < total; id++) {
        uint32_t count;
        if (id % per_call == 0) check(wg_graph_read_kmers(graph, id, total - id < per_call ? total - id : per_call, letters));
        put_number(&out, id, '\t');
        put(&out, letters + id % per_call * k, k, has_counts ? '\t' : '\n');
        if (has_counts) {
            check(wg_kmer_counts(graph, &id, 1, &count));
            put_number(&out, count, '\n');
        }
        if (out.len >= 1 << 16 || id + 1 == total) flush_text(&out);
    }
    free(out.bytes);
    free(letters);
}

#endif
