/* wheeler info */
#include "common/indexes.h"
#include "verbs.h"

static const char help[] =
    "Usage: wheeler info [OPTION]... INDEX\n"
    "Prints k, the strands, the number of k-mers and the sizes.\n"
    "\n"
    "  -H, --histogram       how many k-mers have each count, instead\n";

static void print_histogram(const wg_graph *graph, const char *name) {
    enum { MOST = 1 << 20 };
    if (!wg_graph_has_counts(graph)) quit(EXIT_FAILURE, "%s has no counts; build it with -a (--counts)", name);
    uint64_t *kmers = resize(NULL, MOST + 1, sizeof *kmers);
    check(wg_count_histogram(graph, kmers, MOST + 1));
    puts("count\tk-mers");
    for (int count = 0; count <= MOST; count++)
        if (kmers[count] > 0) printf("%d%s\t%" PRIu64 "\n", count, count == MOST ? "+" : "", kmers[count]);
    free(kmers);
}

static void run(int argc, char **argv) {
    const struct option longs[] = {{"histogram", 0, NULL, 'H'}, {0}};
    int as_histogram = 0;
    for (int option; (option = getopt_long(argc, argv, ":H", longs, NULL)) != -1;) {
        if (option == 'H') as_histogram = 1;
        else refuse_option(option, argv);
    }
    wg_graph *graph = only_index(argc, argv);
    if (as_histogram) print_histogram(graph, name_of(argv[optind]));
    else print_info(graph);
    wg_graph_free(graph);
}

const verb info_verb = {"info", "print the sizes, or the spectrum of counts", help, run};
