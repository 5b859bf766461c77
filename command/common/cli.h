/* What the programs share: failing, parsing numbers, and finishing their output.
 * They exit with 0 on success, 1 on a failure, and 2 on a wrong command line. */
#ifndef CLI_H
#define CLI_H

/* So every file must include this one before any of the system. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif

#include <ctype.h>
#include <errno.h>
#include <getopt.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>
#include <wheeler.h>

#define TEMP_DIR_USAGE "  -T, --temp-dir DIR    where to spill ($TMPDIR or /tmp)\n"
#define THREADS_USAGE "  -t, --threads N       threads to use (one per core)\n"

enum { EXIT_USAGE = 2 };

/* Each program defines this. */
extern const char program[];
/* The verb that is running, for a program whose verbs have their own help; or NULL. */
extern const char *verb_name;

__attribute__((noreturn, format(printf, 2, 3))) void quit(int code, const char *format, ...);

/* On a terminal, the line may still hold a progress bar. */
__attribute__((format(printf, 1, 2))) void warning(const char *format, ...);

void check(wg_status status);

void *resize(void *array, size_t count, size_t size);

/* Makes room in a growing array for `needed` entries. */
void *reserve(void *array, size_t *capacity, size_t needed, size_t size);

/* A full disk shows only when the output is closed. */
void finish_output(FILE *file, const char *name);

void help_if_asked(int argc, char **argv, const char *help);

/* A whole number from `least` to `most`, perhaps followed by K, M or G for a power of 1024. */
uint64_t parse_number(const char *text, const char *name, uint64_t least, uint64_t most);

/* A number, perhaps with a fraction, and a unit. */
uint64_t parse_memory(const char *text);

double parse_fraction(const char *digits);

uint32_t parse_threads(const char *text);

/* How many this process may use. */
uint32_t cores(void);

/* For what getopt_long returned that no one has a use for. */
__attribute__((noreturn)) void refuse_option(int option, char **argv);

#endif
