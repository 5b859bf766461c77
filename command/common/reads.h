/* Dealing records into batches of bounded size. */
#ifndef READS_H
#define READS_H

#include "batch.h"
#include "records.h"

typedef struct {
    const wg_graph *graph;
    /* Whether there will be a line for each k-mer, for which batches leave room. */
    int each_kmer;
    /* What each read counts for in its batch, besides its own bytes. */
    uint64_t answer_bytes;
    record_source records;
    /* The read that is being dealt, if any, and how many of its windows have been. */
    int has_read;
    wg_whole_record read;
    uint64_t dealt;
} read_source;

/* Leaves the batch empty only at the end, or after a failure. */
void take_reads(read_source *source, batch *reads);

#endif
