/* Making sure that an output replaces nothing but an earlier output of its kind. */
#ifndef OUTPUTS_H
#define OUTPUTS_H

#include "files.h"

#define OUTPUT_USAGE "  -o, --output FILE     write here, compressed if it ends in .gz, .bz2, .xz or .zst\n"
#define FORCE_USAGE "  -f, --force           write even over an input, or a file of other sequences\n"

/* The two in the middle are of unitigs. */
typedef enum { INDEX_OUTPUT, FASTA_OUTPUT, GFA_OUTPUT, OTHER_OUTPUT } output_kind;

void refuse_to_overwrite(const char *output, const char *other_output);

/* For a tool that also prints. */
void refuse_standard_output(const char *output);

/* Whether the file is of unitigs, as FASTA or GFA. A run that was stopped may have left half a line at the end. */
int is_own_output(const char *path, output_kind kind);

/* Call it before the work, so that a mistake shows at once. */
void check_output(const char *output, output_kind kind, const paths *inputs, int is_forced);

void check_index_output(const char *output, const paths *inputs, int is_forced);

/* For a verb whose operands are its only inputs. */
void check_output_of_index(const char *path, output_kind kind, char **argv, int is_forced);

#endif
