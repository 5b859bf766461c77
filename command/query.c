/* wheeler query */
#include "common/answers.h"
#include "common/colours.h"
#include "common/indexes.h"
#include "verbs.h"

static const char help[] =
    "Usage: wheeler query [OPTION]... INDEX [FILE]...\n"
    "Prints how many of each read's k-mers are present. With no sequence and no file, it reads standard input.\n"
    "\n"
    "  -s, --sequence DNA    query this\n"
    "  -e, --each            a line for each k-mer, with its id, strand and any count\n"
    "  -c, --colours         a line for each colour that holds any of a read's k-mers, with how many\n"
    "  -r, --min-fraction F  the same, for the colours that hold at least this fraction of them\n"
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
                                   {"colors", 0, NULL, 'c'}, {"min-fraction", 1, NULL, 'r'}, {0}};
    int lists_colours = 0;
    double min_fraction = 0;
    int as_fast = 0;
    read_source source = {0};
    uint32_t threads = cores();
    for (int option; (option = getopt_long(argc, argv, ":s:el:t:Fcr:", longs, NULL)) != -1;) {
        if (option == 's') add_path(&source.records.sequences, optarg);
        else if (option == 'e') source.each_kmer = 1;
        else if (option == 'F') as_fast = 1;
        else if (option == 'l') add_listed(&source.records.files, optarg);
        else if (option == 't') threads = parse_threads(optarg);
        else if (option == 'r') min_fraction = parse_fraction(optarg);
        else if (option != 'c') refuse_option(option, argv);
        lists_colours |= option == 'c' || option == 'r';
    }
    if (lists_colours && source.each_kmer) quit(EXIT_USAGE, "choose one of --each and --colours");
    const char *index = take_queries(argv, &source.records.files, source.records.sequences.count == 0);
    wg_graph *graph = load_index(index);
    if (lists_colours) require_colours(graph, index);
    if (as_fast) graph = recoded(graph, index, WG_ENCODING_FAST);
    source.graph = graph;
    warn_of_file_names(graph, &source.records.sequences);
    if (lists_colours) print_read_colours(&source, min_fraction, threads);
    else print_answers(&source, threads);
    wg_graph_free(graph);
}

const verb query_verb = {"query", "how many of each read's k-mers are present, or in which colours", help, run};
