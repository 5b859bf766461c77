/* The options, the progress bar and the warnings of the tools that build a de Bruijn graph. */
#ifndef BUILD_H
#define BUILD_H

#include "cli.h"
#include <getopt.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#define BUILD_USAGE                                                                              \
    "  -k, --kmer-size K     length of a k-mer, from 2 to 255 (31)\n"                            \
    "  -c, --min-count N     drop k-mers seen fewer than N times (1)\n"                          \
    "  -t, --threads N       threads to use (one per core)\n"                                    \
    "  -m, --memory SIZE     spill to disk to stay within SIZE, such as 512M (no limit)\n"       \
    "  -T, --temp-dir DIR    where to spill ($TMPDIR or /tmp)\n"                                 \
    "  -e, --encoding NAME   of the degrees: auto, sparse, dense, bitvector, h0, hk, wavelet\n"  \
    "                        or wavelet_hash (auto)\n"                                           \
    "  -u, --rna             read U as T; otherwise it ends a run of k-mers, as N does\n"

#define BUILD_SHORT_OPTIONS ":k:c:t:m:T:e:u"
#define BUILD_LONG_OPTIONS                                                                       \
    {"kmer-size", 1, NULL, 'k'}, {"min-count", 1, NULL, 'c'}, {"threads", 1, NULL, 't'},         \
    {"memory", 1, NULL, 'm'}, {"temp-dir", 1, NULL, 'T'}, {"encoding", 1, NULL, 'e'}, {"rna", 0, NULL, 'u'}

typedef struct {
    uint32_t k, flags, min_count, threads, encoding, letters;
    uint64_t memory;
    const char *temp_dir;
} build_options;

static const build_options default_options = {31, 0, 1, 0, WG_ENCODING_AUTO, WG_LETTERS_DNA, 0, NULL};

static inline uint32_t parse_encoding(const char *name) {
    for (uint32_t encoding = 0; wg_encoding_name(encoding); encoding++)
        if (strcasecmp(name, wg_encoding_name(encoding)) == 0) return encoding;
    quit(EXIT_USAGE, "'%s' is no encoding", name);
}

/* Takes what getopt_long returned, unless the tool itself has a use for it. */
static inline void take_option(build_options *options, int option, char **argv) {
    switch (option) {
    case 'k': options->k = (uint32_t)parse_number(optarg, "k", 2, 255); break;
    case 'c': options->min_count = (uint32_t)parse_number(optarg, "the minimum count", 1, UINT32_MAX); break;
    case 't': options->threads = (uint32_t)parse_number(optarg, "the number of threads", 1, 1024); break;
    case 'm': options->memory = parse_number(optarg, "the memory limit", 1 << 20, UINT64_C(1) << 50); break;
    case 'T': options->temp_dir = optarg; break;
    case 'e': options->encoding = parse_encoding(optarg); break;
    case 'u': options->letters = WG_LETTERS_RNA; break;
    case ':': quit(EXIT_USAGE, "%s needs a value", argv[optind - 1]);
    default:
        if (strncmp(argv[optind - 1], "--", 2) != 0) quit(EXIT_USAGE, "there is no option -%c", optopt);
        quit(EXIT_USAGE, "there is no option %s", argv[optind - 1]);
    }
}

static inline void refuse_to_overwrite(const char *output, const char *other_file) {
    struct stat one, other;
    if (strcmp(output, "-") == 0) quit(EXIT_USAGE, "an output must be a file, not -");
    if (stat(output, &one) == 0 && stat(other_file, &other) == 0 && S_ISREG(one.st_mode) &&
        one.st_dev == other.st_dev && one.st_ino == other.st_ino)
        quit(EXIT_USAGE, "writing %s would overwrite %s", output, other_file);
}

static inline int draw_progress(void *context, uint32_t stage, uint64_t done, uint64_t total) {
    static const char bar[] = "##############################";
    const int width = (int)sizeof bar - 1;
    (void)context;
    if (stage == WG_STAGE_READING) fprintf(stderr, "\rreading  %" PRIu64 " million letters", done / 1000000);
    else if (stage == WG_STAGE_ENCODING) fprintf(stderr, "\rencoding [%s]", bar);
    else fprintf(stderr, "\rsorting  [%-*.*s]", width, total ? (int)(done * (uint64_t)width / total) : 0, bar);
    /* The cursor goes back, so that an error message overwrites the bar. */
    fputs("\033[K\r", stderr);
    return 0;
}

static inline wg_graph *build_graph(const build_options *options, char **files, int count) {
    wg_builder *builder;
    wg_graph *graph = NULL;
    if (count == 0) quit(EXIT_USAGE, "no input file is given");
    check(wg_builder_new_de_bruijn(options->k, options->flags, &builder));
    check(wg_builder_set_min_count(builder, options->min_count));
    check(wg_builder_set_threads(builder, options->threads));
    check(wg_builder_set_memory_limit(builder, options->memory));
    check(wg_builder_set_letters(builder, options->letters));
    check(wg_builder_set_progress(builder, isatty(STDERR_FILENO) ? draw_progress : NULL, NULL));
    wg_status status = options->temp_dir ? wg_builder_set_temp_dir(builder, options->temp_dir) : WG_OK;
    for (int i = 0; i < count && status == WG_OK; i++) status = wg_builder_add_file(builder, files[i]);
    if (status == WG_OK) status = wg_builder_finish(builder, options->encoding, &graph);
    uint64_t skipped = wg_builder_skipped_letters(builder);
    wg_builder_free(builder);
    if (isatty(STDERR_FILENO)) fputs("\033[K", stderr);
    check(status);

    if (skipped > 0)
        fprintf(stderr, "%s: skipped %" PRIu64 " letters other than A, C, G and T%s\n", program, skipped,
                options->letters == WG_LETTERS_RNA ? "" : " (U is one of them, unless you use --rna)");
    if (wg_graph_kmer_count(graph) == 0)
        fprintf(stderr, "%s: the input has no %" PRIu32 "-mers%s, so the graph is empty\n", program, options->k,
                options->min_count > 1 ? " that are frequent enough" : "");
    return graph;
}

#endif
