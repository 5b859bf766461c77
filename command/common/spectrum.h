/* How many k-mers have each count, as a table or a plot. */
#ifndef SPECTRUM_H
#define SPECTRUM_H

#include "cli.h"

typedef enum { SPECTRUM_TABLE, SPECTRUM_PLAIN, SPECTRUM_PLOT } spectrum_form;

/* The graph must have counts. */
void print_spectrum(const wg_graph *graph, spectrum_form form);

#endif
