/* wheeler filter */
#include "common/indexes.h"
#include "common/outputs.h"
#include "common/stream.h"
#include "verbs.h"

static const char help[] =
    "Usage: wheeler filter [OPTION]... INDEX [FILE]...\n"
    "Writes the records that match the index, as the files have them. With no file, it reads standard input.\n"
    "\n"
    "  -r, --min-fraction F  a record matches if this fraction of its k-mers is present, from 0 to 1 (0.5)\n"
    "  -n, --min-kmers N     a record matches if N of its k-mers are present; F is then 0, unless it is given too\n"
    "  -v, --invert          write the others instead\n"
    OUTPUT_USAGE
    "  -p, --paired          take the files two at a time as mates, or one in which they alternate; a pair\n"
    "                        stays together, and matches if either mate does\n"
    "  -O, --output2 FILE    write the second mates here, and the first to -o; implies --paired\n"
    "  -b, --both            a pair matches only if both mates do\n"
    FAST_USAGE LIST_USAGE THREADS_USAGE FORCE_USAGE;

typedef struct {
    const wg_graph *graph;
    uint64_t min_kmers;
    double min_fraction;
    int inverts, is_paired, needs_both;
    output outputs[2];
    /* What is kept of a batch, to be written at once. */
    text unwritten[2];
    /* 1 if the second mates have an output of their own. */
    int last_output;

    /* In the pieces so far of the record that comes next. */
    findings so_far;
    /* Of a first mate, while its second is to come. */
    text held;
    int held_matches;
    uint64_t records, kept, without_kmers;
} sieve;

/* The pieces of a very long record are in several batches, so theirs are counted. */
static void screen_batch(const void *context, batch *reads) {
    const sieve *filter = context;
    if (is_piece(reads)) {
        look_up(filter->graph, reads);
        return;
    }
    count_letters(filter->graph, reads);
    reads->matches = reserve(reads->matches, &reads->matches_room, reads->count, 1);
    check(wg_screen(filter->graph, reads->letters, reads->offsets, reads->count, filter->min_kmers, filter->min_fraction,
                    reads->matches));
}

static int has_enough(const sieve *filter) {
    return filter->so_far.present >= filter->min_kmers && has_fraction(filter->so_far, filter->min_fraction);
}

/* A long record is not copied again. */
static void keep(sieve *filter, int side, const char *record, size_t len) {
    enum { LONG_BYTES = 1 << 16 };
    if (len < LONG_BYTES) {
        append(&filter->unwritten[side], record, len);
        return;
    }
    flush_text(&filter->outputs[side], &filter->unwritten[side]);
    write_bytes(&filter->outputs[side], record, len);
}

static void sift(sieve *filter, const char *record, size_t len, int is_match) {
    filter->records++;
    if (filter->is_paired && filter->records % 2 == 1) {
        filter->held.len = 0;
        append(&filter->held, record, len);
        filter->held_matches = is_match;
        return;
    }
    if (filter->is_paired) is_match = filter->needs_both ? is_match && filter->held_matches : is_match || filter->held_matches;
    if (is_match == filter->inverts) return;
    if (filter->is_paired) keep(filter, 0, filter->held.bytes, filter->held.len);
    keep(filter, filter->last_output, record, len);
    filter->kept += filter->is_paired ? 2 : 1;
}

static void sift_batch(void *context, batch *reads) {
    sieve *filter = context;
    const char *record = reads->borrowed ? (const char *)reads->borrowed : reads->texts.bytes;
    for (size_t read = 0; read < reads->count; read++) {
        add_findings(&filter->so_far, reads->found[read]);
        if (reads->goes_on) return;
        const size_t len = reads->borrowed ? reads->borrowed_len : strlen(record);
        sift(filter, record, len, is_piece(reads) ? has_enough(filter) : reads->matches[read]);
        filter->without_kmers += filter->so_far.kmers == 0;
        filter->so_far = (findings){0};
        record += len + 1;
    }
    for (int i = 0; i <= filter->last_output; i++) flush_text(&filter->outputs[i], &filter->unwritten[i]);
}

static void check_pairs(const paths *files) {
    if (files->count > 1 && files->count % 2 == 1)
        quit(EXIT_USAGE, "paired files come two at a time, but %zu are given", files->count);
    for (size_t i = 0; i + 1 < files->count; i += 2)
        if (is_standard_input(files->names[i]) && is_standard_input(files->names[i + 1]))
            quit(EXIT_USAGE, "standard input cannot be both files of a pair; if its mates alternate, give it once");
}

static void report(const sieve *filter) {
    if (filter->without_kmers > 0) warning("records without a k-mer, which cannot match: %" PRIu64, filter->without_kmers);
    fprintf(stderr, "%s: kept %" PRIu64 " of %" PRIu64 " records", program, filter->kept, filter->records);
    if (filter->is_paired) fprintf(stderr, " (%" PRIu64 " of %" PRIu64 " pairs)", filter->kept / 2, filter->records / 2);
    fputc('\n', stderr);
}

static void run(int argc, char **argv) {
    const struct option longs[] = {{"min-fraction", 1, NULL, 'r'}, {"invert", 0, NULL, 'v'}, {"output", 1, NULL, 'o'},
                                   {"paired", 0, NULL, 'p'}, {"output2", 1, NULL, 'O'}, {"both", 0, NULL, 'b'},
                                   {"fast", 0, NULL, 'F'}, {"list", 1, NULL, 'l'}, {"threads", 1, NULL, 't'},
                                   {"force", 0, NULL, 'f'}, {"min-kmers", 1, NULL, 'n'},
                                   /* Scripts have these for --min-fraction, and they would now be ambiguous. */
                                   {"m", 1, NULL, 'r'}, {"mi", 1, NULL, 'r'}, {"min", 1, NULL, 'r'}, {"min-", 1, NULL, 'r'}, {0}};
    sieve filter = {.min_fraction = -1};
    read_source source = {.records.is_whole = 1};
    paths *files = &source.records.files;
    const char *names[2] = {NULL, NULL};
    int as_fast = 0;
    int is_forced = 0;
    uint32_t threads = cores();
    for (int option; (option = getopt_long(argc, argv, ":r:n:vo:pO:bFl:t:f", longs, NULL)) != -1;) {
        if (option == 'r') filter.min_fraction = parse_fraction(optarg);
        else if (option == 'n') filter.min_kmers = parse_number(optarg, "--min-kmers", 1, UINT64_MAX);
        else if (option == 'v') filter.inverts = 1;
        else if (option == 'o') names[0] = optarg;
        else if (option == 'p') filter.is_paired = 1;
        else if (option == 'O') names[1] = optarg;
        else if (option == 'b') filter.needs_both = 1;
        else if (option == 'F') as_fast = 1;
        else if (option == 'l') add_listed(files, optarg);
        else if (option == 't') threads = parse_threads(optarg);
        else if (option == 'f') is_forced = 1;
        else refuse_option(option, argv);
    }
    if (filter.min_fraction < 0) filter.min_fraction = filter.min_kmers > 0 ? 0 : 0.5;
    filter.last_output = names[1] != NULL;
    filter.is_paired |= filter.last_output;
    source.records.is_paired = filter.is_paired;
    if (names[1] && !names[0]) quit(EXIT_USAGE, "--output2 needs --output, for the first mates");
    if (filter.needs_both && !filter.is_paired) quit(EXIT_USAGE, "--both is for pairs, and needs --paired");
    const char *index = take_queries(argv, files, 1);
    if (filter.is_paired) check_pairs(files);
    if (names[1]) refuse_to_overwrite(names[0], names[1]);
    for (int i = 0; i < 2; i++)
        if (names[i]) check_output(names[i], OTHER_OUTPUT, files, is_forced);

    wg_graph *graph = load_index(index);
    for (int i = 0; i <= filter.last_output; i++) filter.outputs[i] = open_output(names[i], threads);
    if (as_fast) graph = recoded(graph, index, WG_ENCODING_FAST);
    if (wg_graph_flags(graph) == 0) warning("%s has one strand, so reads of the other will not match", name_of(index));
    source.graph = graph;
    filter.graph = graph;
    stream_reads(&source, (consumer){&filter, screen_batch, sift_batch, is_terminal(&filter.outputs[0])}, threads);
    /* A full disk must not leave a new file beside its mate's old one. */
    for (int i = 0; names[1] && i < 2; i++) check(wg_writer_flush(filter.outputs[i].writer));
    for (int i = 0; i <= filter.last_output; i++) close_output(&filter.outputs[i]);
    report(&filter);
    free(filter.held.bytes);
    free(filter.unwritten[0].bytes);
    free(filter.unwritten[1].bytes);
    wg_graph_free(graph);
}

const verb filter_verb = {"filter", "keep the reads that match an index, or the others", help, run};
