/* Answers the questions of test_languages.py about a saved graph, through the C interface.
 * A question is a line "verb argument", and its answer a line of numbers, or the error's message. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wheeler.h>

/* No question or answer is longer. */
#define MOST 1024
#define TRY(call)                                                                                    \
    do {                                                                                             \
        if ((call) != WG_OK) return 0;                                                               \
    } while (0)

static void say(uint64_t number) { printf("%" PRIu64 " ", number); }

static void say_all(const uint64_t *numbers, size_t count) {
    for (size_t i = 0; i < count; i++) say(numbers[i]);
}

static void say_letters(const uint8_t *letters, size_t len) {
    for (size_t i = 0; i < len; i++) say(letters[i]);
}

static void say_range(wg_range range) {
    say(range.start);
    say(range.end);
}

static int about_pattern(const wg_graph *graph, const char *verb, const uint8_t *pattern, size_t len) {
    const uint64_t offsets[] = {0, len};
    const size_t k = wg_graph_k(graph);
    const size_t kmers = len < k ? 0 : len - k + 1;
    uint64_t ids[MOST];
    wg_range range;
    if (!strcmp(verb, "find")) {
        TRY(wg_find(graph, pattern, len, &range));
        say_range(range);
    } else if (!strcmp(verb, "find_batch")) {
        TRY(wg_find_batch(graph, pattern, offsets, 1, &range));
        say_range(range);
    } else if (!strcmp(verb, "find_word")) {
        TRY(wg_find_word(graph, pattern, len, ids));
        say(ids[0]);
    } else if (!strcmp(verb, "locate")) {
        wg_occurrence found[MOST];
        TRY(wg_find(graph, pattern, len, &range));
        TRY(wg_locate(graph, range, len, found));
        for (size_t i = 0; i < range.end - range.start; i++) say(found[i].sequence * MOST + found[i].offset);
    } else if (!strcmp(verb, "lookup_kmers")) {
        TRY(wg_lookup_kmers(graph, pattern, len, ids));
        say_all(ids, kmers);
    } else if (!strcmp(verb, "lookup_oriented")) {
        TRY(wg_lookup_oriented(graph, pattern, offsets, 1, ids));
        say_all(ids, kmers);
    } else {
        return -1;
    }
    return 1;
}

static int about_vertex(const wg_graph *graph, const char *verb, uint64_t vertex) {
    size_t count;
    uint64_t found;
    if (!strcmp(verb, "out_edges") || !strcmp(verb, "in_edges")) {
        wg_edge edges[MOST];
        TRY((verb[0] == 'o' ? wg_out_edges : wg_in_edges)(graph, vertex, edges, MOST, &count));
        for (size_t i = 0; i < count; i++) {
            say(edges[i].vertex);
            say(edges[i].label);
        }
    } else if (!strcmp(verb, "follow")) {
        TRY(wg_follow(graph, vertex, 'A', &found));
        say(found);
    } else if (!strcmp(verb, "step")) {
        wg_range range = {0, vertex};
        TRY(wg_backward_step(graph, range, 'A', &range));
        say_range(range);
    } else if (!strcmp(verb, "spell")) {
        uint8_t letters[6];
        TRY(wg_spell(graph, vertex, letters, sizeof letters, &count));
        say_letters(letters, count);
    } else if (!strcmp(verb, "sum")) {
        TRY(wg_sum(wg_graph_out_degrees(graph), vertex, &found));
        say(found);
    } else if (!strcmp(verb, "search")) {
        TRY(wg_search(wg_graph_in_degrees(graph), vertex, &found));
        say(found);
    } else {
        return -1;
    }
    return 1;
}

static int about_kmer(const wg_graph *graph, const char *verb, uint64_t id) {
    uint64_t ids[4];
    if (!strcmp(verb, "kmer")) {
        uint8_t letters[MOST];
        TRY(wg_graph_read_kmers(graph, id, 1, letters));
        say_letters(letters, wg_graph_k(graph));
    } else if (!strcmp(verb, "kmer_counts")) {
        uint32_t count;
        TRY(wg_kmer_counts(graph, &id, 1, &count));
        say(count);
    } else if (!strcmp(verb, "kmer_successors")) {
        TRY(wg_kmer_successors(graph, id, ids));
        say_all(ids, 4);
    } else if (!strcmp(verb, "kmer_predecessors")) {
        wg_range range;
        TRY(wg_kmer_predecessors(graph, id, &range));
        say_range(range);
    } else if (!strcmp(verb, "oriented_successors")) {
        TRY(wg_oriented_successors(graph, id, ids));
        say_all(ids, 4);
    } else if (!strcmp(verb, "oriented_predecessors")) {
        TRY(wg_oriented_predecessors(graph, id, ids));
        say_all(ids, 4);
    } else if (!strcmp(verb, "oriented_neighbours")) {
        size_t count;
        TRY(wg_oriented_neighbours(graph, id, 1, ids, &count));
        say_all(ids, count);
    } else {
        return -1;
    }
    return 1;
}

static int about_graph(const wg_graph *graph, const char *verb) {
    if (!strcmp(verb, "sizes")) {
        say(wg_graph_vertex_count(graph));
        say(wg_graph_edge_count(graph));
        say(wg_graph_kmer_count(graph));
        say(wg_graph_size_bytes(graph));
        say(wg_graph_k(graph));
        say((wg_graph_flags(graph) & WG_CANONICAL) != 0);
        say(wg_graph_has_counts(graph));
    } else if (!strcmp(verb, "count_histogram")) {
        uint64_t histogram[4];
        TRY(wg_count_histogram(graph, histogram, 4));
        say_all(histogram, 4);
    } else if (!strcmp(verb, "unitigs")) {
        wg_unitigs *unitigs;
        wg_unitig one;
        TRY(wg_unitigs_new(graph, &unitigs));
        while (wg_unitigs_next(unitigs, &one) == WG_OK && one.sequence) {
            say(one.len);
            say_letters(one.sequence, one.len);
        }
        wg_unitigs_free(unitigs);
    } else {
        return -1;
    }
    return 1;
}

int main(int argc, char **argv) {
    wg_graph *graph;
    char verb[MOST];
    if (argc != 2 || wg_graph_load(argv[1], 0, &graph) != WG_OK) return 1;
    while (fgets(verb, sizeof verb, stdin)) {
        char *argument = strchr(verb, ' ');
        *argument++ = '\0';
        const uint64_t number = strtoull(argument, NULL, 10);
        /* 1 if answered, 0 if refused, and -1 if the verb is another's. */
        int outcome = about_pattern(graph, verb, (const uint8_t *)argument, strcspn(argument, "\n"));
        if (outcome < 0) outcome = about_vertex(graph, verb, number);
        if (outcome < 0) outcome = about_kmer(graph, verb, number);
        if (outcome < 0) outcome = about_graph(graph, verb);
        if (outcome < 0) return 1;
        puts(outcome ? "" : wg_last_error());
    }
    wg_graph_free(graph);
    return 0;
}
