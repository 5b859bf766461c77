/* Looking up a batch of reads, and the lines that say what was found. */
#ifndef ANSWERS_H
#define ANSWERS_H

#include "messages.h"
#include "text.h"

/* Whole reads, or one piece of a long read. Each piece starts with the last k - 1 letters of the one before. */
typedef struct {
    uint8_t *letters;
    text names; /* one after another, each with its NUL */
    uint64_t *offsets;
    size_t count, letters_room, offsets_room;
    /* Of a piece: where it starts in its read, and whether another follows. */
    uint64_t start;
    int goes_on;
} batch;

typedef struct {
    uint64_t kmers, present, skipped_letters;
} findings;

void add_read(batch *reads, wg_record read);

void clear_batch(batch *reads);

void free_batch(batch *reads);

int is_piece(const batch *reads);

uint64_t kmers_in(const wg_graph *graph, uint64_t letters);

uint64_t count_skipped(const wg_graph *graph, const uint8_t *letters, size_t len);

void warn_of_skipped_in_queries(const wg_graph *graph, uint64_t skipped);

void print_query_header(const wg_graph *graph, int each_kmer);

void put_read(text *out, const char *name, uint64_t kmers, uint64_t present);

/* Puts a line for each k-mer, or else for each whole read. Gives the totals. */
findings answer_reads(const wg_graph *graph, const batch *reads, int each_kmer, text *out);

#endif
