/* What several verbs do with a whole index. */
#ifndef INDEXES_H
#define INDEXES_H

#include "files.h"

/* Loads the index that must be the only operand. */
wg_graph *only_index(int argc, char **argv);

/* Frees `graph`, which was loaded from `path`. */
wg_graph *recoded(wg_graph *graph, const char *path, uint32_t encoding);

/* Without an output, the index goes to standard output. */
void check_destination(const char *output, const paths *inputs, int is_forced);

void write_index(const wg_graph *graph, const char *output);

/* Its sizes. */
void print_info(const wg_graph *graph);

/* In the order of their ids. */
void print_kmers(const wg_graph *graph);

#endif
