/* Sets each encoding's size beside the entropy of a sequence. */
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wheeler.h>

enum { EXIT_USAGE = 2 };

static const char usage[] =
    "Usage: wg-entropy FILE            whole numbers, set apart by spaces, commas or lines; - is standard input\n"
    "       wg-entropy --graph INDEX   the out-degrees and in-degrees of a saved graph\n"
    "Prints H0, H1, H2 and each encoding's bits per entry, tab-separated; NA where an encoding cannot\n"
    "hold the sequence. The exit code is 1 after a failure, and 2 for a wrong command line.\n";

static void quit(int code, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("wg-entropy: ", stderr);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputs(code == EXIT_USAGE ? "\nTry 'wg-entropy --help'.\n" : "\n", stderr);
    exit(code);
}

static void check(wg_status status) {
    if (status != WG_OK) quit(EXIT_FAILURE, "%s", wg_last_error());
}

static uint32_t *resize(uint32_t *values, size_t count) {
    values = realloc(values, (count + 1) * sizeof *values);
    if (!values) quit(EXIT_FAILURE, "out of memory");
    return values;
}

static void report(const char *name, const uint32_t *values, size_t len) {
    wg_sums *sums;
    check(wg_sums_build(values, len, WG_ENCODING_AUTO, &sums));
    printf("%s\tentries\t%zu\n", name, len);
    for (uint32_t order = 0; order <= 2; order++) {
        double entropy;
        check(wg_sums_entropy(sums, order, &entropy));
        printf("%s\tentropy H%" PRIu32 "\t%.4f\n", name, order, entropy);
    }
    wg_sums_free(sums);
    for (uint32_t encoding = WG_ENCODING_SPARSE; wg_encoding_name(encoding); encoding++) {
        wg_status status = wg_sums_build(values, len, encoding, &sums);
        if (status != WG_ERROR_UNSUPPORTED) check(status);
        printf("%s\tencoding %s\t", name, wg_encoding_name(encoding));
        if (sums && len) printf("%.4f\n", 8.0 * (double)wg_sums_size_bytes(sums) / (double)len);
        else puts("NA");
        wg_sums_free(sums);
    }
}

static void report_degrees(const char *name, const wg_sums *degrees) {
    size_t len = wg_sums_len(degrees);
    uint32_t *values = resize(NULL, len);
    check(wg_sums_read(degrees, 0, len, values));
    report(name, values, len);
    free(values);
}

static uint32_t *read_numbers(const char *path, size_t *len) {
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "r");
    if (!file) quit(EXIT_FAILURE, "cannot open %s: %s", path, strerror(errno));
    uint32_t *values = NULL;
    size_t room = 0, line = 1;
    for (int c = getc(file); c != EOF;) {
        if (isspace(c) || c == ',') {
            line += c == '\n';
            c = getc(file);
            continue;
        }
        uint64_t value = isdigit(c) ? 0 : UINT64_MAX;
        for (; isdigit(c) && value <= UINT32_MAX; c = getc(file)) value = 10 * value + (uint64_t)(c - '0');
        if (value > UINT32_MAX)
            quit(EXIT_FAILURE, "%s:%zu: expected a whole number below 2^32 (for a saved graph, use --graph)", path, line);
        if (*len == room) {
            room = 2 * room + 1;
            values = resize(values, room);
        }
        values[(*len)++] = (uint32_t)value;
    }
    if (ferror(file)) quit(EXIT_FAILURE, "cannot read %s: %s", path, strerror(errno));
    fclose(file);
    return values;
}

/* Whether there was a request for help or for the version. */
static int has_informed(int argc, char **argv) {
    for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; i++) {
        if (strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0) fputs(usage, stdout);
        else if (strcmp(argv[i], "--version") == 0) printf("wg-entropy (libwheeler) %s\n", wg_version());
        else continue;
        return 1;
    }
    return 0;
}

static void run(int argc, char **argv) {
    const char *heading = "sequence\tmeasure\tvalue";
    if (argc == 3 && strcmp(argv[1], "--graph") == 0) {
        wg_graph *graph;
        check(wg_graph_load(argv[2], WG_LOAD_MMAP, &graph));
        puts(heading);
        report_degrees("out-degrees", wg_graph_out_degrees(graph));
        report_degrees("in-degrees", wg_graph_in_degrees(graph));
        wg_graph_free(graph);
    } else if (argc == 2 && strncmp(argv[1], "--", 2) != 0) {
        size_t len = 0;
        uint32_t *values = read_numbers(argv[1], &len);
        puts(heading);
        report("values", values, len);
        free(values);
    } else {
        quit(EXIT_USAGE, "expected a file, or --graph and an index");
    }
}

int main(int argc, char **argv) {
    if (!has_informed(argc, argv)) run(argc, argv);
    if (ferror(stdout) | fclose(stdout)) quit(EXIT_FAILURE, "cannot write the output: %s", strerror(errno));
    return EXIT_SUCCESS;
}
