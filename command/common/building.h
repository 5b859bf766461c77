/* The options and the warnings of the tools that build a de Bruijn graph. */
#ifndef BUILDING_H
#define BUILDING_H

#include "inputs.h"
#include "outputs.h"
#include "progress.h"

#define BUILD_USAGE                                                                              \
    "  -k, --kmer-size K     length of a k-mer, from 2 to 255 (31)\n"                            \
    "  -c, --min-count N     drop k-mers seen fewer than N times (1)\n"                          \
    "  -x, --max-count N     drop k-mers seen more than N times (no limit)\n"                    \
    "  -a, --counts          keep how often each k-mer occurred\n"                               \
    "      --table           the files have a sequence a line, each with an optional count, as\n" \
    "                        KMC and Jellyfish dump them\n"                                      \
    LIST_USAGE THREADS_USAGE                                                                     \
    "  -m, --memory SIZE     spill to disk to stay within SIZE, such as 1.5G (no limit)\n"       \
    TEMP_DIR_USAGE                                                                               \
    "  -e, --encoding NAME   auto (the default) is small, and fast is twice as large; or, of\n"  \
    "                        the degrees: sparse, dense, bitvector, h0, hk, wavelet or\n"        \
    "                        wavelet_hash\n"                                                     \
    "  -u, --rna             read U as T; otherwise it ends a run of k-mers, as N does\n"        \
    "  -p, --paths           of a GFA file, take the paths (P and W lines), not the segments\n"  \
    FORCE_USAGE

enum { TABLE_OPTION = 256 };
#define BUILD_SHORT_OPTIONS ":k:c:x:t:m:T:e:ual:fp"
#define BUILD_LONG_OPTIONS                                                                            \
    {"kmer-size", 1, NULL, 'k'}, {"min-count", 1, NULL, 'c'}, {"threads", 1, NULL, 't'},              \
    {"memory", 1, NULL, 'm'}, {"temp-dir", 1, NULL, 'T'}, {"encoding", 1, NULL, 'e'},                 \
    {"rna", 0, NULL, 'u'}, {"counts", 0, NULL, 'a'}, {"list", 1, NULL, 'l'}, {"force", 0, NULL, 'f'}, \
    {"paths", 0, NULL, 'p'}, {"max-count", 1, NULL, 'x'}, {"table", 0, NULL, TABLE_OPTION}

typedef struct {
    uint32_t k, flags, min_count, max_count, threads, encoding, letters, keep_counts, takes_paths, takes_tables;
    int is_forced;
    uint64_t memory;
    const char *temp_dir;
    colouring colours;
    paths inputs, listed_colours;
} build_options;

extern const build_options default_options;

uint32_t parse_encoding(const char *name);

/* Takes what getopt_long returned, unless the tool itself has a use for it. */
void take_option(build_options *options, int option, char **argv);

/* A table is not told from other text by its looks, so no file is written over that is not an earlier output. */
void refuse_to_overwrite_table(const char *path, output_kind kind, const build_options *options);

/* Uses up the options' inputs. */
wg_graph *build_graph(build_options *options);

#define INDEX_USAGE                                                                              \
    "  -b, --both-strands    add each sequence's reverse complement\n"                           \
    "  -C, --canonical       take a k-mer and its reverse complement for one\n"                  \
    "  -s, --one-strand      take the k-mers as they stand\n"                                    \
    "  -F, --colour-files    give each file a colour, with the file's name\n"                    \
    "  -R, --colour-records  give each record or GFA path a colour, with its name\n"             \
    "  -L, --colour-list FILE\n"                                                                 \
    "                        as --list, with a tab and a colour's name after each file\n"        \
    BUILD_USAGE

/* The command `build`, with `flags` as the default. Saves the index if told to, and gives it. */
wg_graph *build_index(int argc, char **argv, uint32_t flags);

#endif
