/* A list with a file and its colour on each line. */
#ifndef COLOUR_LIST_H
#define COLOUR_LIST_H

#include "files.h"

/* Adds the files to `inputs`, and their colours to `colours`, at the same indexes. */
void add_colour_list(paths *inputs, paths *colours, const char *list);

/* The colour that a list has named for an input, or NULL. */
const char *listed_colour(const paths *colours, size_t input);

#endif
