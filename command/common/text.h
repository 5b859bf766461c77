/* Text on its way out. */
#ifndef TEXT_H
#define TEXT_H

#include "cli.h"

/* Put together in memory, where printf would take longer than finding what to print. */
typedef struct {
    char *bytes;
    size_t len, room;
} text;

void append(text *out, const void *bytes, size_t len);

/* The same, and one character more. */
void put(text *out, const void *bytes, size_t len, char end);

void put_number(text *out, uint64_t number, char end);

/* As one field of a table: a control character or a backslash is written as in C. */
void put_escaped(text *out, const char *name, char end);

/* A file's name as one field of a table, which a spreadsheet takes for text. */
void put_path(text *out, const char *path, char end);

/* One of the first two is set. */
typedef struct {
    FILE *file;
    wg_writer *writer;
    /* Of the file, for messages. */
    const char *name;
} output;

output standard_output(void);

/* Compressed by its ending, and named only once it is closed. NULL is standard output. */
output open_output(const char *path, uint32_t threads);

int is_terminal(const output *to);

void write_bytes(output *to, const void *bytes, size_t len);

/* For less than a hundred characters. */
__attribute__((format(printf, 2, 3))) void write_short(output *to, const char *format, ...);

/* Leaves the text empty. */
void flush_text(output *to, text *out);

/* Standard output stays open. */
void close_output(output *to);

#endif
