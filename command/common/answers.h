/* The table that says what an index has of each read, or of each k-mer. */
#ifndef ANSWERS_H
#define ANSWERS_H

#include "reads.h"

/* Uses up `source`. */
void print_answers(read_source *source, uint32_t threads);

#endif
