/* wheeler recode */
#include "common/building.h"
#include "common/indexes.h"
#include "verbs.h"

static const char help[] =
    "Usage: wheeler recode [OPTION]... INDEX\n"
    "Writes the same index in another encoding to standard output.\n"
    "\n"
    "  -o, --output INDEX    save it and print its sizes, instead\n"
    "  -e, --encoding NAME   fast (the default), auto, or any other that build takes\n"
    FORCE_USAGE;

static void run(int argc, char **argv) {
    const struct option longs[] = {{"encoding", 1, NULL, 'e'}, {"output", 1, NULL, 'o'}, {"force", 0, NULL, 'f'}, {0}};
    uint32_t encoding = WG_ENCODING_FAST;
    const char *path = NULL;
    int is_forced = 0;
    for (int option; (option = getopt_long(argc, argv, ":e:o:f", longs, NULL)) != -1;) {
        if (option == 'e') encoding = parse_encoding(optarg);
        else if (option == 'o') path = optarg;
        else if (option == 'f') is_forced = 1;
        else refuse_option(option, argv);
    }
    paths files = {0};
    add_operands(&files, argv + optind);
    if (files.count > 0) check_destination(path, &files, is_forced);
    free_paths(&files);
    wg_graph *graph = only_index(argc, argv);
    graph = recoded(graph, argv[optind], encoding);
    write_index(graph, path);
    wg_graph_free(graph);
}

const verb recode_verb = {"recode", "the same index in another encoding", help, run};
