/* Writing unitigs as FASTA and GFA 1, with the tags of BCALM 2. */
#ifndef UNITIG_FILES_H
#define UNITIG_FILES_H

#include "progress.h"

/* Either file may be NULL. With WG_UNITIG_LINKS among the `flags`, the FASTA headers have the links. */
void write_unitigs(const wg_graph *graph, FILE *fasta, FILE *gfa, uint32_t flags, uint32_t threads);

#endif
