/* The command that `make install` installs. docs/wheeler.1 is its manual. */
#define _GNU_SOURCE
#include "build.h"
#include "query.h"
#include "report.h"
#include "unitigs.h"
#include <sched.h>

const char program[] = "wheeler";
const char usage[] =
    "Usage: wheeler build [OPTION]... -o INDEX FILE...   index the k-mers of sequence files or indexes\n"
    "       wheeler info [OPTION] INDEX                  print the sizes\n"
    "       wheeler query [OPTION]... INDEX [FILE]...    how many of each read's k-mers are present\n"
    "       wheeler dump INDEX                           all k-mers, with their ids and any counts\n"
    "       wheeler unitigs [OPTION]... INDEX            the unitigs, as FASTA\n"
    "       wheeler combine [OPTION]... INDEX INDEX...   a new index of the k-mers in any of them\n"
    "       wheeler recode [OPTION]... INDEX             the same index in another encoding\n"
    "\n"
    "Sequence files are FASTA, FASTQ or GFA, and may be compressed with gzip, xz, zstd or bzip2. - is\n"
    "standard input. Results go to standard output, and tables are tab-separated. The exit code is 1 after a\n"
    "failure, and 2 for a wrong command line. See also: man wheeler.\n"
    "\n"
    "Options of build, which by default is canonical:\n"
    "  -o, --output INDEX    save the index; without it, only the sizes are printed\n" INDEX_USAGE
    "Option of info:\n"
    "  -H, --histogram       how many k-mers have each count, instead\n"
    "Options of query:\n"
    "  -s, --sequence DNA    query this; with no sequence and no file, standard input is read\n"
    "  -e, --each            a line for each k-mer, with its id, strand and any count\n"
    "  -F, --fast            recode the index as fast in memory first, which pays for many reads\n"
    "  -l, --list FILE, -t, --threads N   as for build\n"
    "Options of unitigs:\n"
    "  -g, --gfa             write GFA 1 instead\n"
    "  -L, --links           put the links in the FASTA headers\n"
    "  -s, --small           make no copy of the index, which saves 4.6 bits per k-mer but takes longer\n"
    "  -t, --threads N       as for build\n"
    "Options of combine:\n"
    "  -o, --output INDEX    save the index and print its sizes, instead of writing it to standard output\n"
    "  -u, --union           the k-mers in any, with their counts added (the default)\n"
    "  -i, --intersection    the k-mers in all, with the smallest count\n"
    "  -d, --difference      the k-mers in the first alone, with its counts\n"
    "  -l, --list FILE, -f, --force   as for build\n"
    "Options of recode:\n"
    "  -e, --encoding NAME   as for build, but the default is fast\n"
    "  -o, --output INDEX, -f, --force   as for combine\n";

/* The index that must be the only operand. */
static wg_graph *only_index(int argc, char **argv) {
    if (argc > optind + 1) quit(EXIT_USAGE, "%s takes only one index, so '%s' is too much", argv[0], argv[optind + 1]);
    return load_index(argv[optind]);
}

static wg_graph *build(int argc, char **argv) {
    wg_graph *graph = build_index(argc, argv, WG_CANONICAL);
    print_info(graph);
    return graph;
}

static wg_graph *info(int argc, char **argv) {
    const struct option longs[] = {{"histogram", 0, NULL, 'H'}, {0}};
    int as_histogram = 0;
    for (int option; (option = getopt_long(argc, argv, ":H", longs, NULL)) != -1;) {
        if (option == 'H') as_histogram = 1;
        else refuse_option(option, argv);
    }
    wg_graph *graph = only_index(argc, argv);
    if (as_histogram) print_histogram(graph, name_of(argv[optind]));
    else print_info(graph);
    return graph;
}

static wg_graph *dump(int argc, char **argv) {
    const struct option longs[] = {{0}};
    int option = getopt_long(argc, argv, ":", longs, NULL);
    if (option != -1) refuse_option(option, argv);
    wg_graph *graph = only_index(argc, argv);
    print_kmers(graph);
    return graph;
}

static uint32_t cores(void) {
    cpu_set_t usable;
    return sched_getaffinity(0, sizeof usable, &usable) == 0 ? (uint32_t)CPU_COUNT(&usable) : 1;
}

static void warn_of_file_names(const wg_graph *graph, const paths *sequences) {
    for (size_t i = 0; i < sequences->count; i++) {
        const char *letters = sequences->names[i];
        if (count_skipped(graph, (const uint8_t *)letters, strlen(letters)) > 0 && access(letters, F_OK) == 0)
            warn("-s takes '%s' for the letters of a sequence; to query that file, give it after the index, without -s", letters);
    }
}

/* Frees `graph`, which was loaded from `path`. */
static wg_graph *recoded(wg_graph *graph, const char *path, uint32_t encoding) {
    wg_graph *other;
    wg_status status = wg_graph_recode(graph, encoding, &other);
    wg_graph_free(graph);
    if (status != WG_OK) quit(EXIT_FAILURE, "%s: %s", name_of(path), wg_last_error());
    return other;
}

static wg_graph *query(int argc, char **argv) {
    const struct option longs[] = {{"sequence", 1, NULL, 's'}, {"each", 0, NULL, 'e'}, {"list", 1, NULL, 'l'},
                                   {"threads", 1, NULL, 't'}, {"fast", 0, NULL, 'F'}, {0}};
    int as_fast = 0;
    read_source source = {0};
    uint32_t threads = cores();
    for (int option; (option = getopt_long(argc, argv, ":s:el:t:F", longs, NULL)) != -1;) {
        if (option == 's') add_path(&source.sequences, optarg);
        else if (option == 'e') source.each_kmer = 1;
        else if (option == 'F') as_fast = 1;
        else if (option == 'l') add_listed(&source.files, optarg);
        else if (option == 't') threads = parse_threads(optarg);
        else refuse_option(option, argv);
    }
    const char *index = argv[optind];
    if (index) add_operands(&source.files, argv + optind + 1);
    if (source.files.count == 0 && source.files.list_count == 0 && source.sequences.count == 0) add_path(&source.files, "-");
    refuse_to_share_standard_input(index, &source.files);
    wg_graph *graph = load_index(index);
    if (as_fast) graph = recoded(graph, index, WG_ENCODING_FAST);
    source.graph = graph;
    warn_of_file_names(graph, &source.sequences);
    stream_reads(&source, threads);
    return graph;
}

static wg_graph *unitigs(int argc, char **argv) {
    const struct option longs[] = {{"gfa", 0, NULL, 'g'}, {"links", 0, NULL, 'L'}, {"threads", 1, NULL, 't'},
                                   {"small", 0, NULL, 's'}, {0}};
    int as_gfa = 0;
    uint32_t flags = WG_UNITIG_FAST;
    uint32_t threads = 0;
    for (int option; (option = getopt_long(argc, argv, ":gLt:s", longs, NULL)) != -1;) {
        if (option == 'g') as_gfa = 1;
        else if (option == 'L') flags |= WG_UNITIG_LINKS;
        else if (option == 's') flags &= ~(uint32_t)WG_UNITIG_FAST;
        else if (option == 't') threads = parse_threads(optarg);
        else refuse_option(option, argv);
    }
    wg_graph *graph = only_index(argc, argv);
    write_unitigs(graph, as_gfa ? NULL : stdout, as_gfa ? stdout : NULL, flags, threads);
    return graph;
}

/* Without an output, the index goes to standard output. */
static void check_destination(const char *output, const paths *inputs, int is_forced) {
    if (!output && isatty(STDOUT_FILENO)) quit(EXIT_USAGE, "an index is not for a terminal; use -o, or redirect it");
    if (output) check_index_output(output, inputs, is_forced);
}

static void write_index(const wg_graph *graph, const char *output) {
    if (output) {
        check(wg_graph_save(graph, output));
        print_info(graph);
        return;
    }
    text out = {NULL, wg_graph_serialized_size(graph), 0};
    out.bytes = resize(NULL, out.len, 1);
    check(wg_graph_serialize(graph, (uint8_t *)out.bytes, out.len));
    flush_text(&out);
    free(out.bytes);
}

static wg_graph *combine(int argc, char **argv) {
    const struct option longs[] = {{"output", 1, NULL, 'o'}, {"union", 0, NULL, 'u'}, {"intersection", 0, NULL, 'i'},
                                   {"difference", 0, NULL, 'd'}, {"list", 1, NULL, 'l'}, {"force", 0, NULL, 'f'}, {0}};
    paths files = {0};
    const char *output = NULL;
    uint32_t operation = WG_UNION;
    int is_forced = 0;
    for (int option; (option = getopt_long(argc, argv, ":o:uidl:f", longs, NULL)) != -1;) {
        if (option == 'o') output = optarg;
        else if (option == 'u') operation = WG_UNION;
        else if (option == 'i') operation = WG_INTERSECTION;
        else if (option == 'd') operation = WG_DIFFERENCE;
        else if (option == 'l') add_listed(&files, optarg);
        else if (option == 'f') is_forced = 1;
        else refuse_option(option, argv);
    }
    add_operands(&files, argv + optind);
    if (files.count < 2) quit(EXIT_USAGE, "combine needs two indexes or more");
    check_destination(output, &files, is_forced);
    wg_graph *graph = load_index(files.names[0]);
    for (size_t i = 1; i < files.count; i++) {
        wg_graph *so_far = graph, *next = load_index(files.names[i]);
        wg_status status = wg_graph_combine_with_progress(so_far, next, operation, draw_progress, NULL, &graph);
        clear_progress();
        wg_graph_free(so_far);
        wg_graph_free(next);
        if (status == WG_OK) continue;
        message said = last_failure();
        quit(EXIT_FAILURE, "%s and %s: %s", name_of(files.names[0]), name_of(files.names[i]), said.words);
    }
    free_paths(&files);
    write_index(graph, output);
    return graph;
}

static wg_graph *recode(int argc, char **argv) {
    const struct option longs[] = {{"encoding", 1, NULL, 'e'}, {"output", 1, NULL, 'o'}, {"force", 0, NULL, 'f'}, {0}};
    uint32_t encoding = WG_ENCODING_FAST;
    const char *output = NULL;
    int is_forced = 0;
    for (int option; (option = getopt_long(argc, argv, ":e:o:f", longs, NULL)) != -1;) {
        if (option == 'e') encoding = parse_encoding(optarg);
        else if (option == 'o') output = optarg;
        else if (option == 'f') is_forced = 1;
        else refuse_option(option, argv);
    }
    paths files = {0};
    add_operands(&files, argv + optind);
    if (files.count > 0) check_destination(output, &files, is_forced);
    free_paths(&files);
    wg_graph *graph = recoded(only_index(argc, argv), argv[optind], encoding);
    write_index(graph, output);
    return graph;
}

int main(int argc, char **argv) {
    const struct {
        const char *name;
        wg_graph *(*run)(int argc, char **argv);
    } verbs[] = {{"build", build}, {"info", info}, {"query", query}, {"dump", dump},
                 {"unitigs", unitigs}, {"combine", combine}, {"recode", recode}};
    help_if_asked(argc, argv);
    if (argc < 2) quit(EXIT_USAGE, "no command is given");
    for (size_t i = 0; i < sizeof verbs / sizeof *verbs; i++) {
        if (strcmp(argv[1], verbs[i].name) != 0) continue;
        wg_graph_free(verbs[i].run(argc - 1, argv + 1));
        finish_output(stdout, "the output");
        return EXIT_SUCCESS;
    }
    quit(EXIT_USAGE, "'%s' is no command", argv[1]);
}
