/* The files that a tool is given. */
#ifndef FILES_H
#define FILES_H

#include "messages.h"
#include <sys/stat.h>

#define LIST_USAGE "  -l, --list FILE       also read the files that FILE names, one per line\n"

typedef struct {
    char **names;
    size_t count, room;
    /* The files that listed some of them. These names are borrowed. */
    const char **lists;
    size_t list_count, list_room;
} paths;

int is_standard_input(const char *path);

/* For messages. */
const char *name_of(const char *path);

void add_path(paths *all, const char *name);

void add_operands(paths *all, char **operands);

/* Remembers a file that lists some of them. */
void note_list(paths *all, const char *list);

/* A name per line, relative to the working folder. Empty lines are skipped. */
void add_listed(paths *all, const char *list);

void free_paths(paths *all);

int is_regular_file(const char *path);

/* Whether both are one regular file, by whatever links. */
int is_same_file(const char *path, const char *other_path);

int is_open_as(const char *path, int descriptor);

/* Gives how many bytes it has read. Only for a regular file, since a pipe cannot be read twice. */
size_t read_start(const char *path, char *bytes, size_t room);

int starts_index(const char *bytes, size_t len);

int is_index(const char *path);

/* After loading `path`, which the user knows as `name`. */
void check_index(wg_status status, const wg_graph *graph, const char *path, const char *name);

/* The library prefers a file that is called -. */
int is_index_on_standard_input(const char *path);

wg_graph *load_index(const char *path);

void refuse_to_share_standard_input(const char *index, const paths *queries);

/* Quits, naming both indexes, unless a call on them has worked. */
void check_pair(wg_status status, const char *path, const char *other_path);

#endif
