/* A batch of reads, and what an index has of them. */
#ifndef BATCH_H
#define BATCH_H

#include "text.h"

typedef struct {
    /* A read's windows of k letters, those among them that are present, and its letters that no index has. */
    uint64_t windows, present, skipped_letters;
    /* The windows without such a letter. */
    uint64_t kmers;
} findings;

/* Whole reads, or one piece of a long read. Each piece starts with the last k - 1 letters of the one before. */
typedef struct {
    size_t count;
    uint8_t *letters;
    uint64_t *offsets;
    /* One after another, each with a NUL, which none holds. A long read's text comes with its last piece. */
    text names, texts;
    /* Or, instead of a copy of a very long text, the reader's own: nothing more may be read until that is written. */
    const uint8_t *borrowed;
    size_t borrowed_len;
    /* Of a piece: where it starts in its read, and whether another follows. */
    uint64_t start;
    int goes_on;
    /* From look_up: an oriented id for each window, and the findings of each read. */
    uint64_t *ids;
    findings *found;
    /* For whoever answers. */
    wg_colour_matcher *matcher;
    wg_colour_matches colours;
    uint32_t *lengths;
    uint8_t *matches;
    text out;
    size_t letters_room, offsets_room, ids_room, found_room, lengths_room, matches_room;
} batch;

void add_read(batch *reads, wg_whole_record read);

int is_piece(const batch *reads);

void clear_batch(batch *reads);

void free_batch(batch *reads);

uint64_t windows_in(const wg_graph *graph, uint64_t letters);

/* Fills in the findings with nothing present. */
void count_letters(const wg_graph *graph, batch *reads);

void look_up(const wg_graph *graph, batch *reads);

/* Whether a read has k-mers, and at least that fraction of them is present. */
int has_fraction(findings found, double fraction);

void add_findings(findings *total, findings more);

uint64_t count_skipped(const wg_graph *graph, const uint8_t *letters, size_t len);

void warn_of_skipped_in_queries(const wg_graph *graph, uint64_t skipped);

#endif
