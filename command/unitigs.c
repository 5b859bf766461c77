/* wheeler unitigs */
#include "common/colours.h"
#include "common/indexes.h"
#include "common/outputs.h"
#include "common/unitig_files.h"
#include "verbs.h"

static const char help[] =
    "Usage: wheeler unitigs [OPTION]... INDEX\n"
    "Writes the unitigs as FASTA.\n"
    "\n"
    "  -g, --gfa             write GFA 1 instead\n"
    "  -L, --links           put the links in the FASTA headers\n"
    "  -c, --colours         also end them where the colours change, and give those in the tag cl,\n"
    "                        by the numbers that 'wheeler info -c' lists\n"
    "  -s, --small           make no copy of the index, which saves 4.6 bits per k-mer but takes longer\n"
    OUTPUT_USAGE THREADS_USAGE FORCE_USAGE;

static void run(int argc, char **argv) {
    const struct option longs[] = {{"gfa", 0, NULL, 'g'}, {"links", 0, NULL, 'L'}, {"threads", 1, NULL, 't'},
                                   {"small", 0, NULL, 's'}, {"output", 1, NULL, 'o'}, {"force", 0, NULL, 'f'},
                                   {"colours", 0, NULL, 'c'}, {"colors", 0, NULL, 'c'}, {0}};
    const char *path = NULL;
    int is_forced = 0;
    int as_gfa = 0;
    uint32_t flags = WG_UNITIG_FAST;
    uint32_t threads = 0;
    for (int option; (option = getopt_long(argc, argv, ":gLt:so:fc", longs, NULL)) != -1;) {
        if (option == 'g') as_gfa = 1;
        else if (option == 'L') flags |= WG_UNITIG_LINKS;
        else if (option == 'c') flags |= WG_UNITIG_COLOURS;
        else if (option == 's') flags &= ~(uint32_t)WG_UNITIG_FAST;
        else if (option == 't') threads = parse_threads(optarg);
        else if (option == 'o') path = optarg;
        else if (option == 'f') is_forced = 1;
        else refuse_option(option, argv);
    }
    if (path) check_output_of_index(path, as_gfa ? GFA_OUTPUT : FASTA_OUTPUT, argv, is_forced);
    wg_graph *graph = only_index(argc, argv);
    if (flags & WG_UNITIG_COLOURS) require_colours(graph, argv[optind]);
    output to = open_output(path, threads);
    write_unitigs(graph, (unitig_files){as_gfa ? NULL : &to, as_gfa ? &to : NULL, 1}, flags, threads);
    close_output(&to);
    wg_graph_free(graph);
}

const verb unitigs_verb = {"unitigs", "write the unitigs, as FASTA or GFA", help, run};
