/* Making sure that an output replaces nothing but an earlier output of its kind. */
#ifndef OUTPUTS_H
#define OUTPUTS_H

#include "files.h"

#define FORCE_USAGE "  -f, --force           write even over an input, or a file of other sequences\n"

typedef enum { INDEX_OUTPUT, FASTA_OUTPUT, GFA_OUTPUT } output_kind;

void refuse_to_overwrite(const char *output, const char *other_output);

/* For a tool that also prints. */
void refuse_standard_output(const char *output);

/* Call it before the work, so that a mistake shows at once. */
void check_output(const char *output, output_kind kind, const paths *inputs, int is_forced);

void check_index_output(const char *output, const paths *inputs, int is_forced);

#endif
