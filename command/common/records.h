/* The records of several files, one after another or as pairs of mates. */
#ifndef RECORDS_H
#define RECORDS_H

#include "files.h"
#include "text.h"

typedef struct {
    wg_reader *reader;
    const char *name;
    uint64_t record_count;
    int has_letters;
} open_file;

typedef struct {
    /* The sequences of the command line come first, each under itself as a name. */
    paths sequences, files;
    /* Whether records come with their texts. */
    int is_whole;
    /* Whether mates alternate: from the files two at a time, or from the only file. */
    int is_paired;
    /* Empty unless reading has failed. */
    message failure;

    size_t next_sequence, next_file;
    open_file open[2];
    /* The name of a record whose mate is to come, with a NUL; else empty. */
    text first_mate;
} record_source;

/* Whether there is one; it is valid until the next call. Its header is cut at any space or control character, so
 * that it stays one field. */
int next_record(record_source *source, wg_whole_record *read);

void free_records(record_source *source);

#endif
