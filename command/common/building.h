/* The options and the warnings of the tools that build a de Bruijn graph. */
#ifndef BUILDING_H
#define BUILDING_H

#include "inputs.h"
#include "outputs.h"
#include "progress.h"

#define BUILD_USAGE                                                                              \
    "  -k, --kmer-size K     length of a k-mer, from 2 to 255 (31)\n"                            \
    "  -c, --min-count N     drop k-mers seen fewer than N times (1)\n"                          \
    "  -a, --counts          keep how often each k-mer occurred\n"                               \
    LIST_USAGE THREADS_USAGE                                                                     \
    "  -m, --memory SIZE     spill to disk to stay within SIZE, such as 1.5G (no limit)\n"       \
    "  -T, --temp-dir DIR    where to spill ($TMPDIR or /tmp)\n"                                 \
    "  -e, --encoding NAME   auto (the default) is small, and fast is twice as large; or, of\n"  \
    "                        the degrees: sparse, dense, bitvector, h0, hk, wavelet or\n"        \
    "                        wavelet_hash\n"                                                     \
    "  -u, --rna             read U as T; otherwise it ends a run of k-mers, as N does\n"        \
    "  -p, --paths           of a GFA file, take the paths (P and W lines), not the segments\n"  \
    FORCE_USAGE

#define BUILD_SHORT_OPTIONS ":k:c:t:m:T:e:ual:fp"
#define BUILD_LONG_OPTIONS                                                                       \
    {"kmer-size", 1, NULL, 'k'}, {"min-count", 1, NULL, 'c'}, {"threads", 1, NULL, 't'},         \
    {"memory", 1, NULL, 'm'}, {"temp-dir", 1, NULL, 'T'}, {"encoding", 1, NULL, 'e'},              \
    {"rna", 0, NULL, 'u'}, {"counts", 0, NULL, 'a'}, {"list", 1, NULL, 'l'}, {"force", 0, NULL, 'f'}, \
    {"paths", 0, NULL, 'p'}

typedef struct {
    uint32_t k, flags, min_count, threads, encoding, letters, keep_counts, takes_paths;
    int is_forced;
    uint64_t memory;
    const char *temp_dir;
    paths inputs;
} build_options;

extern const build_options default_options;

uint32_t parse_encoding(const char *name);

/* Takes what getopt_long returned, unless the tool itself has a use for it. */
void take_option(build_options *options, int option, char **argv);

/* Uses up the options' inputs. */
wg_graph *build_graph(build_options *options);

#define INDEX_USAGE                                                                              \
    "  -b, --both-strands    add each sequence's reverse complement\n"                           \
    "  -C, --canonical       take a k-mer and its reverse complement for one\n"                  \
    "  -s, --one-strand      take the k-mers as they stand\n" BUILD_USAGE

/* The command `build`, with `flags` as the default. Saves the index if told to, and gives it. */
wg_graph *build_index(int argc, char **argv, uint32_t flags);

#endif
