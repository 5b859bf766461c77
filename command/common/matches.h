/* The maximal matches of reads, as BED. */
#ifndef MATCHES_H
#define MATCHES_H

#include "reads.h"

/* A match of more than k letters is one whose k-mers are all present. Uses up `source`. */
void print_matches(read_source *source, uint64_t min_len, uint32_t threads);

#endif
