/* What the example tools share: failing, parsing numbers, and finishing their output.
 * They exit with 0 on success, 1 on a failure, and 2 on a wrong command line. */
#ifndef CLI_H
#define CLI_H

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

enum { EXIT_USAGE = 2 };

/* Each tool defines these. */
extern const char program[], usage[];

static inline __attribute__((noreturn, format(printf, 2, 3))) void quit(int code, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "%s: ", program);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fprintf(stderr, code == EXIT_USAGE ? "\nTry '%s --help'.\n" : "\n", program);
    exit(code);
}

/* On a terminal, the line may still hold a progress bar. */
static inline __attribute__((format(printf, 1, 2))) void warn(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "%s%s: ", isatty(STDERR_FILENO) ? "\033[K" : "", program);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
}

static inline void check(wg_status status) {
    if (status != WG_OK) quit(EXIT_FAILURE, "%s", wg_last_error());
}

static inline void *resize(void *array, size_t count, size_t size) {
    void *resized = count > SIZE_MAX / size ? NULL : realloc(array, count ? count * size : 1);
    if (!resized) quit(EXIT_FAILURE, "out of memory");
    return resized;
}

/* Makes room in a growing array for `needed` entries. */
static inline void *reserve(void *array, size_t *capacity, size_t needed, size_t size) {
    if (array && needed <= *capacity) return array;
    *capacity = 2 * needed;
    return resize(array, *capacity, size);
}

/* A full disk shows only when the output is closed. */
static inline void finish_output(FILE *file, const char *name) {
    if (ferror(file) | fclose(file)) quit(EXIT_FAILURE, "cannot write %s: %s", name, strerror(errno));
}

static inline void help_if_asked(int argc, char **argv) {
    for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; i++) {
        if (strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0) fputs(usage, stdout);
        else if (strcmp(argv[i], "--version") == 0) printf("%s (libwheeler) %s\n", program, wg_version());
        else continue;
        finish_output(stdout, "the output");
        exit(EXIT_SUCCESS);
    }
}

/* A whole number from `least` to `most`, perhaps followed by K, M or G for a power of 1024. */
static inline uint64_t parse_number(const char *text, const char *name, uint64_t least, uint64_t most) {
    char *end;
    errno = 0;
    uint64_t number = strtoull(text, &end, 10);
    const char *units = "KMG", *unit = *end ? strchr(units, toupper((unsigned char)*end)) : NULL;
    int shift = unit ? 10 * (int)(unit - units + 1) : 0;
    if (*text < '0' || *text > '9' || errno || end[unit != NULL] || number > most >> shift || number << shift < least)
        quit(EXIT_USAGE, "%s must be from %" PRIu64 " to %" PRIu64 ", not '%s'", name, least, most, text);
    return number << shift;
}

/* The bytes in a unit such as G, GB or GiB, which are all powers of 1024; 0 if it is no unit. */
static inline double bytes_in(const char *unit) {
    if (!*unit || strcasecmp(unit, "B") == 0) return 1;
    const char *prefixes = "KMGT";
    const char *prefix = strchr(prefixes, toupper((unsigned char)*unit));
    const char *rest = unit + 1;
    if (!prefix || (*rest && strcasecmp(rest, "B") != 0 && strcasecmp(rest, "iB") != 0)) return 0;
    return (double)(UINT64_C(1) << 10 * (prefix - prefixes + 1));
}

/* A number, perhaps with a fraction, and a unit. */
static inline uint64_t parse_memory(const char *text) {
    char *end;
    const double number = strtod(text, &end);
    const int is_decimal = end != text && end == text + strspn(text, "0123456789.");
    const char *unit = end + strspn(end, " ");
    const double bytes = is_decimal ? number * bytes_in(unit) : 0;
    if (bytes < bytes_in("M") || bytes > 1024 * bytes_in("T"))
        quit(EXIT_USAGE, "-m needs a size from 1M to 1024T with a unit K, M, G or T, such as 512M or 1.5G, not '%s'%s", text,
             is_decimal && !*unit ? ", which means bytes" : "");
    return (uint64_t)bytes;
}

static inline uint32_t parse_threads(const char *text) {
    return (uint32_t)parse_number(text, "the number of threads", 1, 1024);
}

/* For what getopt_long returned that no one has a use for. */
static inline __attribute__((noreturn)) void refuse_option(int option, char **argv) {
    if (option == ':') quit(EXIT_USAGE, "%s needs a value", argv[optind - 1]);
    if (strncmp(argv[optind - 1], "--", 2) != 0) quit(EXIT_USAGE, "there is no option -%c", optopt);
    quit(EXIT_USAGE, "there is no option %s", argv[optind - 1]);
}

/* Output that is put together in memory, where printf would take longer than finding what to print. */
typedef struct {
    char *bytes;
    size_t len, room;
} text;

static inline void put(text *out, const void *bytes, size_t len, char end) {
    out->bytes = reserve(out->bytes, &out->room, out->len + len + 1, 1);
    memcpy(out->bytes + out->len, bytes, len);
    out->len += len;
    out->bytes[out->len++] = end;
}

static inline void put_number(text *out, uint64_t number, char end) {
    char digits[20], *first = digits + sizeof digits;
    do *--first = (char)('0' + number % 10);
    while (number /= 10);
    put(out, first, (size_t)(digits + sizeof digits - first), end);
}

static inline void flush_text(text *out) {
    if (out->len > 0 && fwrite(out->bytes, 1, out->len, stdout) < out->len)
        quit(EXIT_FAILURE, "cannot write the output: %s", strerror(errno));
    out->len = 0;
}

#endif
