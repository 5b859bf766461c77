/* The line of progress that the tools keep on a terminal. */
#ifndef PROGRESS_H
#define PROGRESS_H

#include "cli.h"

/* A wg_progress for building and combining. */
int draw_progress(void *unused, uint32_t stage, uint64_t done, uint64_t total);

/* One for unitigs. */
int draw_walk(void *unused, uint32_t stage, uint64_t done, uint64_t total);

void clear_progress(void);

#endif
