/* Dealing the reads of a query into batches of bounded size. */
#ifndef READS_H
#define READS_H

#include "answers.h"
#include "files.h"

typedef struct {
    const wg_graph *graph;
    int each_kmer;
    /* The sequences of the command line come first, each under itself as a name. */
    paths sequences, files;
    size_t next_sequence, next_file;
    wg_reader *reader;
    int file_has_letters;
    /* The read that is being dealt, if it has a sequence, and how many of its k-mers have been. */
    wg_record read;
    uint64_t dealt;
    message failure;
} read_source;

/* Leaves the batch empty only at the end, or after a failure. */
void take_reads(read_source *source, batch *reads);

void free_source(read_source *source);

#endif
