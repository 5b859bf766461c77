/* Builds a k-mer index, saves it, and maps it again to answer queries. */
#define _GNU_SOURCE
#include "build.h"

const char program[] = "wg-kmers";
const char usage[] =
    "Usage: wg-kmers build [OPTION]... FILE...   index FASTA or FASTQ files, and print the sizes\n"
    "       wg-kmers info INDEX                  print the sizes\n"
    "       wg-kmers find INDEX [PATTERN]...     the vertices that each pattern leads to; without\n"
    "                                            patterns, one per line of standard input\n"
    "       wg-kmers reads INDEX FILE...         how many of each read's k-mers are present\n"
    "       wg-kmers dump INDEX                  all k-mers, with their ids\n"
    "\n"
    "Files may be compressed with gzip, xz, zstd or bzip2, and - is standard input. Output is\n"
    "tab-separated. The exit code is 1 after a failure, and 2 for a wrong command line.\n"
    "\n"
    "Options of build:\n"
    "  -o, --output INDEX    save the index\n"
    "  -b, --both-strands    add each sequence's reverse complement\n" BUILD_USAGE;

/* Reads are looked up together once they have this many letters. */
enum { BATCH_LETTERS = 1 << 18, KMERS_PER_DUMP = 1024 };

static void print_size(const char *name, uint64_t bytes, uint64_t kmers) {
    if (kmers) printf("%s\t%.3f\n", name, 8.0 * (double)bytes / (double)kmers);
    else printf("%s\tNA\n", name);
}

static void info(const wg_graph *graph) {
    uint64_t kmers = wg_graph_kmer_count(graph);
    printf("k\t%" PRIu32 "\nstrands\t%d\n", wg_graph_k(graph), wg_graph_flags(graph) & WG_BOTH_STRANDS ? 2 : 1);
    printf("k-mers\t%" PRIu64 "\nvertices\t%" PRIu64 "\n", kmers, wg_graph_vertex_count(graph));
    printf("edges\t%" PRIu64 "\nbytes\t%" PRIu64 "\n", wg_graph_edge_count(graph), wg_graph_size_bytes(graph));
    print_size("bits per k-mer", wg_graph_size_bytes(graph), kmers);
    wg_part parts[16];
    size_t count;
    check(wg_graph_parts(graph, parts, 16, &count));
    for (size_t i = 0; i < count && i < 16; i++) {
        printf("bits per k-mer: ");
        print_size(parts[i].name, parts[i].bytes, kmers);
    }
}

static void find_one(const wg_graph *graph, const char *pattern) {
    wg_range range;
    check(wg_find(graph, (const uint8_t *)pattern, strlen(pattern), &range));
    printf("%s\t%s\t%" PRIu64 "\t%" PRIu64 "\n", pattern, range.end ? "yes" : "no", range.start, range.end);
}

static void find(const wg_graph *graph, char **patterns, int count) {
    char *line = NULL;
    size_t capacity = 0;
    puts("pattern\tfound\tstart\tend");
    for (int i = 0; i < count; i++) find_one(graph, patterns[i]);
    while (count == 0 && getline(&line, &capacity, stdin) > 0) {
        line[strcspn(line, " \t\r\n")] = '\0';
        if (*line) find_one(graph, line);
    }
    if (ferror(stdin)) quit(EXIT_FAILURE, "cannot read standard input: %s", strerror(errno));
    free(line);
}

typedef struct {
    uint8_t *letters;
    char *names; /* one after another, each with its NUL */
    uint64_t *offsets;
    size_t count, names_len, letters_room, names_room, offsets_room;
} batch;

static void add_read(batch *reads, wg_record record) {
    size_t start = reads->count ? reads->offsets[reads->count] : 0, name_len = 0;
    while (name_len < record.header_len && !strchr(" \t", record.header[name_len])) name_len++;
    reads->letters = reserve(reads->letters, &reads->letters_room, start + record.len, 1);
    reads->names = reserve(reads->names, &reads->names_room, reads->names_len + name_len + 1, 1);
    reads->offsets = reserve(reads->offsets, &reads->offsets_room, reads->count + 2, sizeof(uint64_t));
    memcpy(reads->letters + start, record.sequence, record.len);
    memcpy(reads->names + reads->names_len, record.header, name_len);
    reads->names_len += name_len;
    reads->names[reads->names_len++] = '\0';
    reads->offsets[reads->count] = start;
    reads->offsets[++reads->count] = start + record.len;
}

static void answer_reads(const wg_graph *graph, batch *reads) {
    if (reads->count == 0) return;
    uint64_t k = wg_graph_k(graph), *ids = resize(NULL, reads->offsets[reads->count], sizeof *ids), *id = ids;
    const char *name = reads->names;
    check(wg_lookup_kmers_batch(graph, reads->letters, reads->offsets, reads->count, ids));
    for (size_t read = 0; read < reads->count; read++, name += strlen(name) + 1) {
        uint64_t len = reads->offsets[read + 1] - reads->offsets[read], kmers = len < k ? 0 : len - k + 1, present = 0;
        for (uint64_t i = 0; i < kmers; i++) present += *id++ != WG_ABSENT;
        printf("%s\t%" PRIu64 "\t%" PRIu64 "\n", name, kmers, present);
    }
    free(ids);
    reads->count = reads->names_len = 0;
}

static void stream_reads(const wg_graph *graph, char **files, int count) {
    batch reads = {0};
    if (count == 0) quit(EXIT_USAGE, "no file of reads is given");
    puts("read\tk-mers\tpresent");
    for (int i = 0; i < count; i++) {
        wg_reader *reader;
        wg_record record;
        check(wg_reader_open(files[i], &reader));
        for (check(wg_reader_next(reader, &record)); record.sequence; check(wg_reader_next(reader, &record))) {
            add_read(&reads, record);
            if (reads.offsets[reads.count] + reads.names_len >= BATCH_LETTERS) answer_reads(graph, &reads);
        }
        answer_reads(graph, &reads);
        wg_reader_free(reader);
    }
    free(reads.letters);
    free(reads.names);
    free(reads.offsets);
}

static void dump(const wg_graph *graph) {
    uint64_t total = wg_graph_kmer_count(graph);
    size_t k = wg_graph_k(graph);
    uint8_t *letters = resize(NULL, KMERS_PER_DUMP, k);
    puts("id\tk-mer");
    for (uint64_t start = 0; start < total; start += KMERS_PER_DUMP) {
        size_t count = total - start < KMERS_PER_DUMP ? total - start : KMERS_PER_DUMP;
        check(wg_graph_read_kmers(graph, start, count, letters));
        for (size_t i = 0; i < count; i++) printf("%" PRIu64 "\t%.*s\n", start + i, (int)k, (char *)letters + i * k);
    }
    free(letters);
}

static wg_graph *build(int argc, char **argv) {
    const struct option longs[] = {BUILD_LONG_OPTIONS, {"output", 1, NULL, 'o'}, {"both-strands", 0, NULL, 'b'}, {0}};
    build_options options = default_options;
    const char *output = NULL;
    for (int option; (option = getopt_long(argc, argv, BUILD_SHORT_OPTIONS "o:b", longs, NULL)) != -1;) {
        if (option == 'o') output = optarg;
        else if (option == 'b') options.flags = WG_BOTH_STRANDS;
        else take_option(&options, option, argv);
    }
    for (int i = optind; output && i < argc; i++) refuse_to_overwrite(output, argv[i]);
    if (output) refuse_to_overwrite(output, "/dev/stdout"); /* The sizes are printed there. */
    wg_graph *graph = build_graph(&options, argv + optind, argc - optind);
    if (output) check(wg_graph_save(graph, output));
    return graph;
}

int main(int argc, char **argv) {
    enum { BUILD, INFO, DUMP, FIND, READS, COMMANDS } command = BUILD;
    const char *names[] = {"build", "info", "dump", "find", "reads"};
    wg_graph *graph;
    help_if_asked(argc, argv);
    if (argc < 2) quit(EXIT_USAGE, "no command is given");
    while (command < COMMANDS && strcmp(argv[1], names[command]) != 0) command++;
    if (command == COMMANDS) quit(EXIT_USAGE, "'%s' is no command", argv[1]);

    if (command == BUILD) graph = build(argc - 1, argv + 1);
    else if (argc < 3) quit(EXIT_USAGE, "no index is given");
    else if (argc > 3 && command < FIND) quit(EXIT_USAGE, "%s takes only an index", argv[1]);
    else check(wg_graph_load(argv[2], WG_LOAD_MMAP, &graph));
    if (wg_graph_kind(graph) != WG_KIND_DE_BRUIJN) quit(EXIT_FAILURE, "%s holds no de Bruijn graph", argv[2]);

    if (command == FIND) find(graph, argv + 3, argc - 3);
    else if (command == READS) stream_reads(graph, argv + 3, argc - 3);
    else if (command == DUMP) dump(graph);
    else info(graph);
    wg_graph_free(graph);
    finish_output(stdout, "the output");
    return EXIT_SUCCESS;
}
