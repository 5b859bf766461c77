/* Builds a k-mer index, saves it, and maps it again to answer queries. */
#include "../common/answers.h"
#include "../common/building.h"
#include "../common/indexes.h"

const char program[] = "wg-kmers";
static const char usage[] =
    "Usage: wg-kmers build [OPTION]... FILE...   index FASTA, FASTQ or GFA files, and print the sizes\n"
    "       wg-kmers info INDEX                  print the sizes\n"
    "       wg-kmers find INDEX [PATTERN]...     the vertices that each pattern leads to; without\n"
    "                                            patterns, one per line of standard input\n"
    "       wg-kmers reads INDEX FILE...         how many of each read's k-mers are present\n"
    "       wg-kmers dump INDEX                  all k-mers, with their ids\n"
    "\n"
    "Files may be compressed with gzip, xz, zstd or bzip2, and - is standard input. Output is\n"
    "tab-separated. The exit code is 1 after a failure, and 2 for a wrong command line.\n"
    "\n"
    "Options of build, which by default takes one strand:\n"
    "  -o, --output INDEX    save the index\n"
    INDEX_USAGE;

/* Gives the number of letters that no index has. */
static uint64_t find_one(const wg_graph *graph, const char *pattern) {
    wg_range range;
    check(wg_find(graph, (const uint8_t *)pattern, strlen(pattern), &range));
    printf("%s\t%s\t%" PRIu64 "\t%" PRIu64 "\n", pattern, range.end ? "yes" : "no", range.start, range.end);
    return count_skipped(graph, (const uint8_t *)pattern, strlen(pattern));
}

static void find(const wg_graph *graph, char **patterns, int count) {
    char *line = NULL;
    size_t capacity = 0;
    uint64_t skipped = 0;
    if (wg_graph_flags(graph) & WG_CANONICAL)
        quit(EXIT_FAILURE, "find would see only the strands that this canonical index stores; use reads");
    puts("pattern\tfound\tstart\tend");
    for (int i = 0; i < count; i++) skipped += find_one(graph, patterns[i]);
    while (count == 0 && getline(&line, &capacity, stdin) > 0) {
        line[strcspn(line, " \t\r\n")] = '\0';
        if (*line) skipped += find_one(graph, line);
    }
    if (ferror(stdin)) quit(EXIT_FAILURE, "cannot read standard input: %s", strerror(errno));
    free(line);
    warn_of_skipped_in_queries(graph, skipped);
}

static void reads(const wg_graph *graph, const char *index, char **operands) {
    read_source source = {.graph = graph};
    if (!*operands) quit(EXIT_USAGE, "no file of reads is given");
    add_operands(&source.records.files, operands);
    refuse_to_share_standard_input(index, &source.records.files);
    print_answers(&source, 1);
}

int main(int argc, char **argv) {
    enum { BUILD, INFO, DUMP, FIND, READS, COMMANDS } command = BUILD;
    const char *names[] = {"build", "info", "dump", "find", "reads"};
    wg_graph *graph;
    output to = standard_output();
    help_if_asked(argc, argv, usage);
    if (argc < 2) quit(EXIT_USAGE, "no command is given");
    while (command < COMMANDS && strcmp(argv[1], names[command]) != 0) command++;
    if (command == COMMANDS) quit(EXIT_USAGE, "'%s' is no command", argv[1]);

    if (command == BUILD) graph = build_index(argc - 1, argv + 1, 0);
    else if (argc > 3 && command < FIND) quit(EXIT_USAGE, "%s takes only an index", argv[1]);
    else if (argc == 3 && command == FIND && is_index_on_standard_input(argv[2]))
        quit(EXIT_USAGE, "standard input cannot be both the index and the patterns; give those after the index");
    else graph = load_index(argv[2]);

    if (command == FIND) find(graph, argv + 3, argc - 3);
    else if (command == READS) reads(graph, argv[2], argv + 3);
    else if (command == DUMP) write_kmers(graph, &to);
    else print_info(graph);
    wg_graph_free(graph);
    finish_output(stdout, "the output");
    return EXIT_SUCCESS;
}
