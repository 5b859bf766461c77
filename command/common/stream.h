/* Streaming reads through an index on several threads. Each thread takes the next reads, looks them up,
 * and waits for its turn to print. */
#ifndef STREAM_H
#define STREAM_H

#include "reads.h"

/* Prints the table, and uses up `source`. A thread that cannot start is done without. */
void stream_reads(read_source *source, uint32_t threads);

#endif
