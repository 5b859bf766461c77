#include "files.h"

int is_standard_input(const char *path) {
    return strcmp(path, "-") == 0;
}

const char *name_of(const char *path) {
    return is_standard_input(path) ? "standard input" : path;
}

void add_path(paths *all, const char *name) {
    all->names = reserve(all->names, &all->room, all->count + 1, sizeof *all->names);
    all->names[all->count++] = strcpy(resize(NULL, strlen(name) + 1, 1), name);
}

void add_operands(paths *all, char **operands) {
    while (*operands) add_path(all, *operands++);
}

void note_list(paths *all, const char *list) {
    all->lists = reserve(all->lists, &all->list_room, all->list_count + 1, sizeof *all->lists);
    all->lists[all->list_count++] = list;
}

void add_listed(paths *all, const char *list) {
    FILE *file = is_standard_input(list) ? stdin : fopen(list, "r");
    char *line = NULL;
    size_t room = 0;
    if (!file) quit(EXIT_FAILURE, "cannot open %s: %s", list, strerror(errno));
    note_list(all, list);
    for (ssize_t len; (len = getline(&line, &room, file)) > 0;) {
        if (strlen(line) < (size_t)len) quit(EXIT_FAILURE, "%s is no list of files: it is not plain text", list);
        char *rest = line + (strncmp(line, "\xef\xbb\xbf", 3) == 0 ? 3 : 0);
        for (const char *name; (name = strsep(&rest, "\r\n"));)
            if (*name) add_path(all, name);
    }
    if (ferror(file)) quit(EXIT_FAILURE, "cannot read %s: %s", list, strerror(errno));
    if (file != stdin) fclose(file);
    free(line);
}

void free_paths(paths *all) {
    while (all->count > 0) free(all->names[--all->count]);
    free(all->names);
    free(all->lists);
    *all = (paths){0};
}

int is_regular_file(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

static int leads_to(const char *path, const struct stat *file) {
    struct stat found;
    return S_ISREG(file->st_mode) && stat(path, &found) == 0 && found.st_dev == file->st_dev && found.st_ino == file->st_ino;
}

int is_same_file(const char *path, const char *other_path) {
    struct stat other;
    return stat(other_path, &other) == 0 && leads_to(path, &other);
}

int is_open_as(const char *path, int descriptor) {
    struct stat other;
    return fstat(descriptor, &other) == 0 && leads_to(path, &other);
}

size_t read_start(const char *path, char *bytes, size_t room) {
    FILE *file = fopen(path, "rb");
    if (!file) return 0;
    size_t len = fread(bytes, 1, room, file);
    fclose(file);
    return len;
}

int starts_index(const char *bytes, size_t len) {
    return len >= 8 && memcmp(bytes, "\x89WHEELR\n", 8) == 0;
}

int is_index(const char *path) {
    char magic[8];
    return starts_index(magic, read_start(path, magic, sizeof magic));
}

void check_index(wg_status status, const wg_graph *graph, const char *path, const char *name) {
    if (status != WG_OK) {
        message said = last_failure();
        reword(&said, path, name);
        quit_with(said);
    }
    if (wg_graph_kind(graph) != WG_KIND_DE_BRUIJN) quit(EXIT_FAILURE, "%s holds no de Bruijn graph", name);
}

int is_index_on_standard_input(const char *path) {
    return is_standard_input(path) && access(path, F_OK) != 0;
}

wg_graph *load_index(const char *path) {
    wg_graph *graph;
    if (!path) quit(EXIT_USAGE, "no index is given");
    wg_status status = wg_graph_load(path, WG_LOAD_MMAP, &graph);
    check_index(status, graph, path, is_index_on_standard_input(path) ? name_of(path) : path);
    return graph;
}

void refuse_to_share_standard_input(const char *index, const paths *queries) {
    if (!index || !is_index_on_standard_input(index)) return;
    for (size_t i = 0; i < queries->count; i++)
        if (is_standard_input(queries->names[i]))
            quit(EXIT_USAGE, "standard input cannot be both the index and the sequences; name a file for one of them");
}

void check_pair(wg_status status, const char *path, const char *other_path) {
    if (status == WG_OK) return;
    const message said = last_failure();
    quit(EXIT_FAILURE, "%s and %s: %s", name_of(path), name_of(other_path), said.words);
}
