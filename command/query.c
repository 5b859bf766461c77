/* wheeler query */
#include "common/answers.h"
#include "common/colours.h"
#include "common/indexes.h"
#include "common/matches.h"
#include "verbs.h"

static const char help[] =
    "Usage: wheeler query [OPTION]... INDEX [FILE]...\n"
    "Prints how many of each read's k-mers are present. With no sequence and no file, it reads standard input.\n"
    "\n"
    "  -s, --sequence DNA    query this\n"
    "  -e, --each            a line for each k-mer, with its id, strand and any count\n"
    "  -c, --colours         a line for each colour that holds any of a read's k-mers, with how many\n"
    "  -r, --min-fraction F  the same, for the colours that hold at least this fraction of them\n"
    "  -m, --matches N       each read's maximal matches of at least N letters, as BED; N may be below k\n"
    FAST_USAGE LIST_USAGE THREADS_USAGE;

static void warn_of_file_names(const wg_graph *graph, const paths *sequences) {
    for (size_t i = 0; i < sequences->count; i++) {
        const char *letters = sequences->names[i];
        if (count_skipped(graph, (const uint8_t *)letters, strlen(letters)) > 0 && access(letters, F_OK) == 0)
            warning("-s takes '%s' for the letters of a sequence; to query that file, give it after the index, without -s", letters);
    }
}

static void run(int argc, char **argv) {
    const struct option longs[] = {{"sequence", 1, NULL, 's'}, {"each", 0, NULL, 'e'}, {"list", 1, NULL, 'l'},
                                   {"threads", 1, NULL, 't'}, {"fast", 0, NULL, 'F'}, {"colours", 0, NULL, 'c'},
                                   {"colors", 0, NULL, 'c'}, {"min-fraction", 1, NULL, 'r'}, {"matches", 1, NULL, 'm'}, {0}};
    uint64_t min_match = 0;
    int lists_colours = 0;
    double min_fraction = 0;
    int as_fast = 0;
    read_source source = {0};
    uint32_t threads = cores();
    for (int option; (option = getopt_long(argc, argv, ":s:el:t:Fcr:m:", longs, NULL)) != -1;) {
        if (option == 's') add_path(&source.records.sequences, optarg);
        else if (option == 'e') source.each_kmer = 1;
        else if (option == 'F') as_fast = 1;
        else if (option == 'l') add_listed(&source.records.files, optarg);
        else if (option == 't') threads = parse_threads(optarg);
        else if (option == 'r') min_fraction = parse_fraction(optarg);
        else if (option == 'm') min_match = parse_number(optarg, "the length of a match", 1, UINT64_MAX);
        else if (option != 'c') refuse_option(option, argv);
        lists_colours |= option == 'c' || option == 'r';
    }
    if (source.each_kmer + lists_colours + (min_match > 0) > 1) quit(EXIT_USAGE, "choose one of --each, --colours and --matches");
    const char *index = take_queries(argv, &source.records.files, source.records.sequences.count == 0);
    wg_graph *graph = load_index(index);
    if (lists_colours) require_colours(graph, index);
    if (as_fast) graph = recoded(graph, index, WG_ENCODING_FAST);
    source.graph = graph;
    warn_of_file_names(graph, &source.records.sequences);
    if (lists_colours) print_read_colours(&source, min_fraction, threads);
    else if (min_match > 0) print_matches(&source, min_match, threads);
    else print_answers(&source, threads);
    wg_graph_free(graph);
}

const verb query_verb = {"query", "each read's k-mers that are present, its colours, or its matches", help, run};
