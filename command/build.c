/* wheeler build */
#include "common/building.h"
#include "common/indexes.h"
#include "verbs.h"

static const char help[] =
    "Usage: wheeler build [OPTION]... -o INDEX FILE...\n"
    "Indexes the k-mers of sequence files or indexes, and prints the sizes. By default, it is canonical.\n"
    "\n"
    "  -o, --output INDEX    save the index; without it, only the sizes are printed\n"
    INDEX_USAGE;

static void run(int argc, char **argv) {
    wg_graph *graph = build_index(argc, argv, WG_CANONICAL);
    print_info(graph);
    wg_graph_free(graph);
}

const verb build_verb = {"build", "index the k-mers of sequence files or indexes", help, run};
