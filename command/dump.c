/* wheeler dump */
#include "common/indexes.h"
#include "verbs.h"

static const char help[] =
    "Usage: wheeler dump INDEX\n"
    "Prints all k-mers, with their ids and any counts.\n";

static void run(int argc, char **argv) {
    const struct option longs[] = {{0}};
    int option = getopt_long(argc, argv, ":", longs, NULL);
    if (option != -1) refuse_option(option, argv);
    wg_graph *graph = only_index(argc, argv);
    print_kmers(graph);
    wg_graph_free(graph);
}

const verb dump_verb = {"dump", "list all k-mers, with any counts", help, run};
