/* wheeler combine */
#include "common/indexes.h"
#include "common/outputs.h"
#include "common/progress.h"
#include "verbs.h"

static const char help[] =
    "Usage: wheeler combine [OPTION]... INDEX INDEX...\n"
    "Writes a new index to standard output.\n"
    "\n"
    "  -o, --output INDEX    save it and print its sizes, instead\n"
    "  -u, --union           the k-mers in any, with their counts added (the default)\n"
    "  -i, --intersection    the k-mers in all, with the smallest count\n"
    "  -d, --difference      the k-mers in the first alone, with its counts\n"
    LIST_USAGE FORCE_USAGE;

static void run(int argc, char **argv) {
    const struct option longs[] = {{"output", 1, NULL, 'o'}, {"union", 0, NULL, 'u'}, {"intersection", 0, NULL, 'i'},
                                   {"difference", 0, NULL, 'd'}, {"list", 1, NULL, 'l'}, {"force", 0, NULL, 'f'}, {0}};
    paths files = {0};
    const char *path = NULL;
    uint32_t operation = WG_UNION;
    int is_forced = 0;
    for (int option; (option = getopt_long(argc, argv, ":o:uidl:f", longs, NULL)) != -1;) {
        if (option == 'o') path = optarg;
        else if (option == 'u') operation = WG_UNION;
        else if (option == 'i') operation = WG_INTERSECTION;
        else if (option == 'd') operation = WG_DIFFERENCE;
        else if (option == 'l') add_listed(&files, optarg);
        else if (option == 'f') is_forced = 1;
        else refuse_option(option, argv);
    }
    add_operands(&files, argv + optind);
    if (files.count < 2) quit(EXIT_USAGE, "combine needs two indexes or more");
    check_destination(path, &files, is_forced);
    wg_graph *graph = load_index(files.names[0]);
    uint64_t colour_names = wg_graph_colour_count(graph);
    for (size_t i = 1; i < files.count; i++) {
        wg_graph *so_far = graph;
        wg_graph *next = load_index(files.names[i]);
        wg_status status = wg_graph_combine_with_progress(so_far, next, operation, draw_progress, NULL, &graph);
        if (operation != WG_DIFFERENCE) colour_names += wg_graph_colour_count(next);
        clear_progress();
        wg_graph_free(so_far);
        wg_graph_free(next);
        check_pair(status, files.names[0], files.names[i]);
    }
    warn_of_merged_colours(graph, colour_names);
    free_paths(&files);
    write_index(graph, path);
    wg_graph_free(graph);
}

const verb combine_verb = {"combine", "the union, intersection or difference of indexes", help, run};
