/* Streaming reads through an index on several threads. Each thread takes the next reads, looks them up,
 * and waits for its turn to write. */
#ifndef STREAM_H
#define STREAM_H

#include "reads.h"

/* What becomes of a batch. */
typedef struct {
    void *context;
    /* Looks it up, on any thread and beside others. */
    void (*answer)(const void *context, batch *reads);
    /* One at a time, in the order of the input. */
    void (*write)(void *context, batch *reads);
    /* If so, no progress is shown. */
    int writes_to_terminal;
} consumer;

/* Uses up `source`, and quits if that fails. A thread that cannot start is done without. */
void stream_reads(read_source *source, consumer to, uint32_t threads);

#endif
