/* Threads reads through the unitigs of an index, and counts the reads that support each link between two of them.
 *
 * It prints GFA link lines, with the count in the tag RC. Their names are those of `wheeler unitigs --gfa`. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <wheeler.h>

static void fail(const char *message) {
    fprintf(stderr, "wg-links: %s\n", message);
    exit(EXIT_FAILURE);
}

static void check(wg_status status) {
    if (status != WG_OK) fail(wg_last_error());
}

static void *allocate(size_t count, size_t size) {
    void *items = calloc(count + 1, size);
    if (!items) fail("out of memory");
    return items;
}

/* A `way` is twice the number of a unitig, plus one if it is read backwards. Up to four unitigs follow it,
 * and a palindrome among them can be entered both ways, so each way has eight slots. */
typedef struct {
    uint64_t to, support;
} arc;

static void support(arc *links, uint64_t from, uint64_t to) {
    /* A link is the same as the one between the opposite ways, so only one of the two is counted. */
    if ((to ^ 1) < from) {
        support(links, to ^ 1, from ^ 1);
        return;
    }
    arc *own = &links[8 * from];
    for (int slot = 0; slot < 7 && own->support && own->to != to; slot++) own++;
    own->to = to;
    own->support++;
}

static void thread_read(const wg_graph *graph, wg_record read, arc *links) {
    size_t k = wg_graph_k(graph);
    size_t count = read.len < k ? 0 : read.len - k + 1;
    uint64_t bounds[] = {0, read.len};
    uint64_t *oriented = allocate(3 * count, sizeof *oriented);
    uint64_t *ways = oriented + count, *offsets = ways + count;
    check(wg_lookup_oriented(graph, read.sequence, bounds, 1, oriented));
    check(wg_kmer_unitigs(graph, oriented, count, ways, offsets));
    for (size_t i = 1; i < count; i++) {
        if (ways[i - 1] == WG_ABSENT || ways[i] == WG_ABSENT) continue;
        /* Offsets count along the unitig as it is spelt, so they fall where the read goes backwards. */
        uint64_t next_offset = ways[i] % 2 ? offsets[i - 1] - 1 : offsets[i - 1] + 1;
        if (ways[i] != ways[i - 1] || offsets[i] != next_offset) support(links, ways[i - 1], ways[i]);
    }
    free(oriented);
}

int main(int argc, char **argv) {
    if (argc < 3) {
        fputs("Usage: wg-links INDEX FILE...\n", stderr);
        return 2;
    }
    wg_graph *loaded, *graph;
    check(wg_graph_load(argv[1], 0, &loaded));
    check(wg_graph_annotate(loaded, WG_ANNOTATE_UNITIGS, &graph));
    wg_graph_free(loaded);

    uint64_t slots = 8 * 2 * wg_graph_unitig_count(graph);
    arc *links = allocate(slots, sizeof *links);
    for (int file = 2; file < argc; file++) {
        wg_reader *reader;
        wg_record read;
        check(wg_reader_open(argv[file], &reader));
        for (check(wg_reader_next(reader, &read)); read.sequence; check(wg_reader_next(reader, &read)))
            thread_read(graph, read, links);
        wg_reader_free(reader);
    }
    for (uint64_t slot = 0; slot < slots; slot++) {
        uint64_t from = slot / 8, to = links[slot].to;
        if (links[slot].support)
            printf("L\t%" PRIu64 "\t%c\t%" PRIu64 "\t%c\t%" PRIu32 "M\tRC:i:%" PRIu64 "\n", from / 2, "+-"[from % 2], to / 2,
                   "+-"[to % 2], wg_graph_k(graph) - 1, links[slot].support);
    }
    free(links);
    wg_graph_free(graph);
    if (fflush(stdout) != 0 || ferror(stdout)) fail("cannot write the output");
    return 0;
}
