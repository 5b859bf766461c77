#include "colour_list.h"

/* Takes the next field off a line, without the spaces and a spreadsheet's quotes around it. */
static char *take_field(char **line) {
    char *field = *line + strspn(*line, " ");
    size_t len = strcspn(field, "\t");
    *line = field + len + (field[len] == '\t');
    while (len > 0 && field[len - 1] == ' ') len--;
    field[len] = '\0';
    if (len < 2 || field[0] != '"' || field[len - 1] != '"') return field;
    field[len - 1] = '\0';
    char *to = field;
    for (const char *from = field + 1; *from; from += from[0] == '"' && from[1] == '"' ? 2 : 1) *to++ = *from;
    *to = '\0';
    return field;
}

void add_colour_list(paths *inputs, paths *colours, const char *list) {
    const char *const form = "each line needs one file, a tab and a colour, with no line of column names";
    paths lines = {0};
    add_listed(&lines, list);
    note_list(inputs, list);
    for (size_t i = 0; i < lines.count; i++) {
        char *rest = lines.names[i];
        const char *path = take_field(&rest);
        const char *colour = take_field(&rest);
        if (rest[strspn(rest, " \t")]) quit(EXIT_FAILURE, "%s: the line of '%s' has a third field; %s", name_of(list), path, form);
        if (!*path && !*colour) continue;
        if (!is_standard_input(path) && access(path, F_OK) != 0)
            quit(EXIT_FAILURE, "%s: cannot open '%s': %s; %s", name_of(list), path, strerror(errno), form);
        if (strchr(colour, '.') && strcmp(colour, path) != 0 && is_regular_file(colour))
            warning("%s: %s is taken for the name of a colour, and is not read; %s", name_of(list), colour, form);
        while (colours->count < inputs->count) add_path(colours, "");
        add_path(inputs, path);
        add_path(colours, colour);
    }
    free_paths(&lines);
}

const char *listed_colour(const paths *colours, size_t input) {
    return input < colours->count && *colours->names[input] ? colours->names[input] : NULL;
}
