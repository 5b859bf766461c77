/* wheeler info */
#include "common/colours.h"
#include "common/indexes.h"
#include "common/spectrum.h"
#include "verbs.h"

static const char help[] =
    "Usage: wheeler info [OPTION]... INDEX\n"
    "Prints k, the strands, the number of k-mers and the sizes.\n"
    "\n"
    "  -c, --colours         the colours with their numbers of k-mers, instead\n"
    "  -H, --histogram       how many k-mers have each count, instead\n"
    "      --plain           that as two numbers a line, as GenomeScope reads them\n"
    "      --plot            that drawn in the terminal\n";

static void run(int argc, char **argv) {
    enum { PLAIN = 256, PLOT };
    const struct option longs[] = {{"histogram", 0, NULL, 'H'}, {"plain", 0, NULL, PLAIN}, {"plot", 0, NULL, PLOT},
                                   {"colours", 0, NULL, 'c'}, {"colors", 0, NULL, 'c'}, {0}};
    int lists_colours = 0;
    int as_histogram = 0;
    int is_plain = 0;
    int is_plot = 0;
    for (int option; (option = getopt_long(argc, argv, ":Hc", longs, NULL)) != -1;) {
        if (option == PLAIN) is_plain = 1;
        else if (option == PLOT) is_plot = 1;
        else if (option == 'c') lists_colours = 1;
        else if (option != 'H') refuse_option(option, argv);
        as_histogram |= option != 'c';
    }
    if (is_plain && is_plot) quit(EXIT_USAGE, "choose one of --plain and --plot");
    if (lists_colours && as_histogram) quit(EXIT_USAGE, "choose one of --colours and --histogram");
    wg_graph *graph = only_index(argc, argv);
    if (lists_colours) require_colours(graph, argv[optind]);
    if (as_histogram && !wg_graph_has_counts(graph))
        quit(EXIT_FAILURE, "%s has no counts; build it with -a (--counts)", name_of(argv[optind]));
    if (as_histogram) print_spectrum(graph, is_plot ? SPECTRUM_PLOT : is_plain ? SPECTRUM_PLAIN : SPECTRUM_TABLE);
    else if (lists_colours) print_colours(graph);
    else print_info(graph);
    wg_graph_free(graph);
}

const verb info_verb = {"info", "print the sizes, the colours, or the spectrum of counts", help, run};
