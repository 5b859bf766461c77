/* Giving a builder one input: sequences or an index, from a file or a pipe. */
#ifndef INPUTS_H
#define INPUTS_H

#include "relay.h"

typedef enum { NO_COLOURS, COLOUR_FILES, COLOUR_RECORDS } colouring;

/* A builder, and what its inputs are checked against. */
typedef struct {
    wg_builder *builder;
    uint32_t k, flags, min_count, keeps_counts, takes_tables;
    colouring colours;
    /* For the input that is being added, unless it brings its own. */
    const char *colour;
    /* How many names of colours the files and indexes have brought, whether new or not. */
    uint64_t colour_names;
    /* How often the builder has reported progress. */
    uint64_t reports;
    /* The first GFA file with a link that does not overlap by k - 1 letters, or NULL. */
    const char *misfit_input;
} intake;

message building_failure(void);

/* `path` must last until warn_of_misfits. Without a `colour`, the file's name is that. */
void add_input(intake *to, const char *path, const char *colour);

/* Once for all inputs, since the builder tells only the first overlap. */
void warn_of_misfits(const intake *to);

#endif
