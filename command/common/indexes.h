/* What several verbs do with a whole index. */
#ifndef INDEXES_H
#define INDEXES_H

#include "files.h"
#include "text.h"

#define FAST_USAGE "  -F, --fast            recode the index as fast in memory first, which pays for many reads\n"

/* Loads the index that must be the only operand. */
wg_graph *only_index(int argc, char **argv);

/* Gives the first operand, an index, and adds the others to `files`. If nothing is named and `needs_one`, that is
 * standard input. */
const char *take_queries(char **argv, paths *files, int needs_one);

/* Frees `graph`, which was loaded from `path`. */
wg_graph *recoded(wg_graph *graph, const char *path, uint32_t encoding);

/* Without a path, the index goes to standard output. */
void check_destination(const char *path, const paths *inputs, int is_forced);

void write_index(const wg_graph *graph, const char *path);

/* Its sizes. */
void print_info(const wg_graph *graph);

/* In the order of their ids. */
void write_kmers(const wg_graph *graph, output *to);

#endif
