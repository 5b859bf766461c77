#include "cli.h"
#include <sched.h>

const char *verb_name;

void quit(int code, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "%s: ", program);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
    if (code == EXIT_USAGE) fprintf(stderr, "Try '%s%s%s --help'.\n", program, verb_name ? " " : "", verb_name ? verb_name : "");
    exit(code);
}

void warning(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "%s%s: ", isatty(STDERR_FILENO) ? "\033[K" : "", program);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
}

void check(wg_status status) {
    if (status != WG_OK) quit(EXIT_FAILURE, "%s", wg_last_error());
}

void *resize(void *array, size_t count, size_t size) {
    void *resized = count > SIZE_MAX / size ? NULL : realloc(array, count ? count * size : 1);
    if (!resized) quit(EXIT_FAILURE, "out of memory");
    return resized;
}

void *reserve(void *array, size_t *capacity, size_t needed, size_t size) {
    if (array && needed <= *capacity) return array;
    *capacity = 2 * needed;
    return resize(array, *capacity, size);
}

void finish_output(FILE *file, const char *name) {
    if (ferror(file) | fclose(file)) quit(EXIT_FAILURE, "cannot write %s: %s", name, strerror(errno));
}

void help_if_asked(int argc, char **argv, const char *help) {
    for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; i++) {
        if (strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0) fputs(help, stdout);
        else if (strcmp(argv[i], "--version") == 0) printf("%s (libwheeler) %s\n", program, wg_version());
        else continue;
        finish_output(stdout, "the output");
        exit(EXIT_SUCCESS);
    }
}

uint64_t parse_number(const char *text, const char *name, uint64_t least, uint64_t most) {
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
static double bytes_in(const char *unit) {
    if (!*unit || strcasecmp(unit, "B") == 0) return 1;
    const char *prefixes = "KMGT";
    const char *prefix = strchr(prefixes, toupper((unsigned char)*unit));
    const char *rest = unit + 1;
    if (!prefix || (*rest && strcasecmp(rest, "B") != 0 && strcasecmp(rest, "iB") != 0)) return 0;
    return (double)(UINT64_C(1) << 10 * (prefix - prefixes + 1));
}

uint64_t parse_memory(const char *text) {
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

double parse_fraction(const char *digits) {
    char *end;
    const double fraction = strtod(digits, &end);
    if (end == digits || *end || !(fraction >= 0 && fraction <= 1))
        quit(EXIT_USAGE, "--min-fraction must be from 0 to 1, such as 0.5, not '%s'", digits);
    return fraction;
}

uint32_t parse_threads(const char *text) {
    return (uint32_t)parse_number(text, "the number of threads", 1, 1024);
}

uint32_t cores(void) {
    cpu_set_t usable;
    return sched_getaffinity(0, sizeof usable, &usable) == 0 ? (uint32_t)CPU_COUNT(&usable) : 1;
}

void refuse_option(int option, char **argv) {
    if (option == ':') quit(EXIT_USAGE, "%s needs a value", argv[optind - 1]);
    if (strncmp(argv[optind - 1], "--", 2) != 0) quit(EXIT_USAGE, "there is no option -%c", optopt);
    quit(EXIT_USAGE, "there is no option %s", argv[optind - 1]);
}
