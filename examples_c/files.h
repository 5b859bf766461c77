/* The files that a tool is given. */
#ifndef FILES_H
#define FILES_H

#include "cli.h"
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    char **names;
    size_t count, room;
} paths;

static inline void add_path(paths *all, const char *name) {
    all->names = reserve(all->names, &all->room, all->count + 1, sizeof *all->names);
    all->names[all->count++] = strcpy(resize(NULL, strlen(name) + 1, 1), name);
}

static inline void add_operands(paths *all, char **operands) {
    while (*operands) add_path(all, *operands++);
}

/* A name per line, relative to the working folder. Empty lines are skipped. */
static inline void add_listed(paths *all, const char *list) {
    FILE *file = strcmp(list, "-") == 0 ? stdin : fopen(list, "r");
    char *line = NULL;
    size_t room = 0;
    if (!file) quit(EXIT_FAILURE, "cannot open %s: %s", list, strerror(errno));
    for (ssize_t len; (len = getline(&line, &room, file)) > 0;) {
        if (strlen(line) < (size_t)len) quit(EXIT_FAILURE, "%s is no list of files: it is not plain text", list);
        char *name = line + (strncmp(line, "\xef\xbb\xbf", 3) == 0 ? 3 : 0);
        name[strcspn(name, "\r\n")] = '\0';
        if (*name) add_path(all, name);
    }
    if (ferror(file)) quit(EXIT_FAILURE, "cannot read %s: %s", list, strerror(errno));
    if (file != stdin) fclose(file);
    free(line);
}

static inline void free_paths(paths *all) {
    while (all->count > 0) free(all->names[--all->count]);
    free(all->names);
    *all = (paths){0};
}

static inline void refuse_to_overwrite(const char *output, const char *other_file) {
    struct stat one, other;
    if (strcmp(output, "-") == 0) quit(EXIT_USAGE, "an output must be a file, not -");
    if (stat(output, &one) == 0 && stat(other_file, &other) == 0 && S_ISREG(one.st_mode) &&
        one.st_dev == other.st_dev && one.st_ino == other.st_ino)
        quit(EXIT_USAGE, "writing %s would overwrite %s", output, other_file);
}

static inline void refuse_to_overwrite_any(const char *output, paths inputs) {
    for (size_t i = 0; i < inputs.count; i++) refuse_to_overwrite(output, inputs.names[i]);
}

/* Only a regular file is looked into, since a pipe cannot be read twice. */
static inline int is_index(const char *path) {
    struct stat status;
    char magic[8];
    FILE *file = strcmp(path, "-") != 0 && stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rb") : NULL;
    int found = file && fread(magic, 8, 1, file) == 1 && memcmp(magic, "\x89WHEELR\n", 8) == 0;
    if (file) fclose(file);
    return found;
}

static inline wg_graph *load_index(const char *path) {
    wg_graph *graph;
    if (!path) quit(EXIT_USAGE, "no index is given");
    check(wg_graph_load(path, WG_LOAD_MMAP, &graph));
    if (wg_graph_kind(graph) != WG_KIND_DE_BRUIJN) quit(EXIT_FAILURE, "%s holds no de Bruijn graph", path);
    return graph;
}

#endif
