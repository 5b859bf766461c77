/* Writing unitigs as FASTA and GFA 1, with the tags of BCALM 2. */
#ifndef UNITIG_FILES_H
#define UNITIG_FILES_H

#include "text.h"

typedef struct {
    /* Either may be NULL. */
    output *fasta, *gfa;
    /* Whether segments with counts get the tag DP. */
    int has_depths;
} unitig_files;

/* With WG_UNITIG_LINKS among the `flags`, the FASTA headers have the links. */
void write_unitigs(const wg_graph *graph, unitig_files files, uint32_t flags, uint32_t threads);

#endif
