/* The tables that tell of an index's colours. */
#ifndef COLOURS_H
#define COLOURS_H

#include "reads.h"

/* Quits unless the index, which was loaded from `path`, has colours. */
void require_colours(const wg_graph *graph, const char *path);

/* Each with its number of k-mers. */
void print_colours(const wg_graph *graph);

/* A line for each colour that holds enough of each read. Uses up `source`. */
void print_read_colours(read_source *source, double min_fraction, uint32_t threads);

#endif
