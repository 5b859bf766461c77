#include "outputs.h"
#include <limits.h>

/* Gives the last part of the path, or NULL if there is no such folder. */
static const char *find_folder(const char *path, struct stat *folder) {
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    char start[PATH_MAX];
    snprintf(start, sizeof start, "%.*s.", (int)(name - path), path);
    return stat(start, folder) == 0 ? name : NULL;
}

/* For a file that is not there yet. */
static int is_same_new_file(const char *path, const char *other_path) {
    struct stat folder, other_folder;
    const char *name = find_folder(path, &folder);
    const char *other_name = find_folder(other_path, &other_folder);
    return name && other_name && access(path, F_OK) != 0 && strcmp(name, other_name) == 0 &&
           folder.st_dev == other_folder.st_dev && folder.st_ino == other_folder.st_ino;
}

void refuse_to_overwrite(const char *output, const char *other_output) {
    if (is_same_file(output, other_output) || is_same_new_file(output, other_output))
        quit(EXIT_USAGE, "writing %s would overwrite %s", output, other_output);
}

void refuse_standard_output(const char *output) {
    if (is_open_as(output, STDOUT_FILENO)) quit(EXIT_USAGE, "writing %s would overwrite standard output", output);
}

static void refuse_input(const char *output, const char *input) {
    if (is_same_file(output, input) || (is_standard_input(input) && is_open_as(output, STDIN_FILENO)))
        quit(EXIT_USAGE, "writing %s would overwrite %s, which is read; name another output, or use --force", output,
             name_of(input));
}

/* Whether the file is of sequences, or may be: one that is cut, in an archive or in a foreign format counts. */
static int may_hold_sequences(const char *path) {
    wg_reader *reader;
    wg_record record = {0};
    char first = 0;
    read_start(path, &first, 1);
    if (first == '>' || first == '@') return 1;
    wg_status status = wg_reader_open(path, &reader);
    if (status == WG_OK) status = wg_reader_next(reader, &record);
    wg_reader_free(reader);
    if (status == WG_OK) return record.sequence != NULL;
    return !strstr(wg_last_error(), "expected a FASTA") && !strstr(wg_last_error(), "is no text");
}

static int starts_with(const char *line, const char *start) {
    return strncmp(line, start, strlen(start)) == 0;
}

/* Whether unitigs without link tags could have this as line `number`, counted from 0. */
static int is_own_line(const char *line, uint64_t number, output_kind kind) {
    char start[40];
    if (kind == FASTA_OUTPUT) {
        if (number % 2 == 1) return line[strspn(line, "ACGT\n")] == '\0';
        snprintf(start, sizeof start, ">%" PRIu64 " LN:i:", number / 2);
        return starts_with(line, start) && !strstr(line, " L:");
    }
    if (number == 0) return strcmp(line, "H\tVN:Z:1.0\n") == 0;
    snprintf(start, sizeof start, "S\t%" PRIu64 "\t", number - 1);
    return starts_with(line, "L\t") || (starts_with(line, start) && strstr(line, "\tLN:i:"));
}

int is_own_output(const char *path, output_kind kind) {
    FILE *file = fopen(path, "r");
    if (!file) return 0;
    char *line = NULL;
    size_t room = 0;
    int is_own = 1;
    for (uint64_t number = 0; is_own; number++) {
        ssize_t len = getline(&line, &room, file);
        if (len < 0) break;
        const int is_cut = number > 1 && line[len - 1] != '\n';
        is_own = is_cut || is_own_line(line, number, kind);
    }
    if (is_own && !feof(file)) is_own = 0;
    fclose(file);
    free(line);
    return is_own;
}

/* The usual mistake is `-o *.fa`, where the output's name is forgotten. */
static void refuse_other_contents(const char *output, output_kind kind) {
    const char *contents;
    if (!is_regular_file(output)) return;
    if (is_index(output)) contents = kind == INDEX_OUTPUT ? NULL : "is an index";
    else if ((kind == FASTA_OUTPUT || kind == GFA_OUTPUT) && is_own_output(output, kind)) contents = NULL;
    else if (access(output, R_OK) != 0) contents = "cannot be read, and may hold sequences";
    else contents = may_hold_sequences(output) ? "looks like a sequence file" : NULL;
    if (contents) quit(EXIT_USAGE, "%s %s; name another output, or use --force to overwrite it", output, contents);
}

void check_output(const char *output, output_kind kind, const paths *inputs, int is_forced) {
    if (strcmp(output, "-") == 0) quit(EXIT_USAGE, "an output must be a file, not -");
    if (is_forced) return;
    for (size_t i = 0; i < inputs->count; i++) refuse_input(output, inputs->names[i]);
    for (size_t i = 0; i < inputs->list_count; i++) refuse_input(output, inputs->lists[i]);
    refuse_other_contents(output, kind);
}

void check_index_output(const char *output, const paths *inputs, int is_forced) {
    check_output(output, INDEX_OUTPUT, inputs, is_forced);
    refuse_standard_output(output);
    if (access(output, F_OK) == 0 && !is_regular_file(output))
        quit(EXIT_FAILURE, "cannot save to %s: it is not a regular file, as -o needs; 'wheeler combine' without -o writes to a pipe",
             output);
}

void check_output_of_index(const char *path, output_kind kind, char **argv, int is_forced) {
    paths inputs = {0};
    add_operands(&inputs, argv + optind);
    if (inputs.count > 0) check_output(path, kind, &inputs, is_forced);
    free_paths(&inputs);
}
