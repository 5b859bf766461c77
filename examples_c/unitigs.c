/* A unitig assembler: from reads or genomes to FASTA and GFA 1. */
#define _GNU_SOURCE
#include "build.h"

const char program[] = "wg-unitigs";
const char usage[] =
    "Usage: wg-unitigs [OPTION]... FILE...\n"
    "Writes the unitigs of FASTA or FASTQ files as FASTA, by default to standard output. Files may be\n"
    "compressed with gzip, xz, zstd or bzip2, and - is standard input. The exit code is 1 after a\n"
    "failure, and 2 for a wrong command line.\n"
    "\n"
    "  -o, --output FILE     write the FASTA here\n"
    "  -g, --gfa FILE        also write GFA 1, with links\n"
    "  -s, --one-strand      keep a k-mer and its reverse complement apart\n" BUILD_USAGE;

/* A unitig read forwards (an even `name`) or as its reverse complement (the next odd one). */
typedef struct {
    uint64_t first_kmer, last_kmer, name;
    int is_palindrome;
} strand;

typedef struct {
    strand *items;
    size_t count, room;
} strands;

static void push(strands *all, strand one) {
    all->items = reserve(all->items, &all->room, all->count + 1, sizeof one);
    all->items[all->count++] = one;
}

static uint64_t opposite_kmer(const wg_graph *graph, const uint8_t *kmer) {
    uint8_t opposite[255];
    uint64_t id;
    size_t k = wg_graph_k(graph);
    for (size_t i = 0; i < k; i++) opposite[k - 1 - i] = (uint8_t)"TGCA"[(kmer[i] >> 1 ^ kmer[i] >> 2) & 3];
    check(wg_lookup_kmers(graph, opposite, k, &id));
    return id;
}

static void add_strands(strands *all, const wg_graph *graph, wg_unitig unitig, uint64_t number) {
    strand forwards = {unitig.first_kmer, unitig.last_kmer, 2 * number, 0}, backwards = forwards;
    if (wg_graph_flags(graph) & WG_BOTH_STRANDS) {
        backwards.first_kmer = opposite_kmer(graph, unitig.sequence + unitig.len - wg_graph_k(graph));
        backwards.last_kmer = opposite_kmer(graph, unitig.sequence);
        backwards.name++;
        forwards.is_palindrome = backwards.first_kmer == forwards.first_kmer;
        if (!forwards.is_palindrome) push(all, backwards);
    }
    push(all, forwards);
}

static int by_first_kmer(const void *one, const void *other) {
    uint64_t a = ((const strand *)one)->first_kmer, b = ((const strand *)other)->first_kmer;
    return (a > b) - (a < b);
}

static uint64_t reversed(const strand *one) { return one->is_palindrome ? one->name : one->name ^ 1; }

static void write_links(FILE *gfa, const wg_graph *graph, strands all) {
    if (all.count > 0) qsort(all.items, all.count, sizeof(strand), by_first_kmer);
    for (const strand *from = all.items; from != all.items + all.count; from++) {
        uint64_t next[4];
        check(wg_kmer_successors(graph, from->last_kmer, next));
        for (int letter = 0; letter < 4; letter++) {
            const strand wanted = {next[letter], 0, 0, 0};
            const strand *to = bsearch(&wanted, all.items, all.count, sizeof(strand), by_first_kmer);
            /* On both strands each link is met twice, once from either end. */
            if (!to || (wg_graph_flags(graph) & WG_BOTH_STRANDS && from->name > reversed(to))) continue;
            fprintf(gfa, "L\t%" PRIu64 "\t%c\t%" PRIu64 "\t%c\t%" PRIu32 "M\n", from->name / 2, "+-"[from->name % 2],
                    to->name / 2, "+-"[to->name % 2], wg_graph_k(graph) - 1);
        }
    }
}

static FILE *create(const char *path) {
    FILE *file = fopen(path, "w");
    if (!file) quit(EXIT_FAILURE, "cannot write %s: %s", path, strerror(errno));
    return file;
}

static void assemble(const wg_graph *graph, FILE *fasta, FILE *gfa) {
    wg_unitigs *unitigs;
    wg_unitig unitig;
    strands all = {0};
    uint64_t count = 0, bases = 0;
    if (gfa) fputs("H\tVN:Z:1.0\n", gfa);
    check(wg_unitigs_new(graph, &unitigs));
    for (check(wg_unitigs_next(unitigs, &unitig)); unitig.sequence; check(wg_unitigs_next(unitigs, &unitig))) {
        fprintf(fasta, ">%" PRIu64 " LN:i:%zu\n", count, unitig.len);
        fwrite(unitig.sequence, 1, unitig.len, fasta);
        fputc('\n', fasta);
        if (gfa) {
            fprintf(gfa, "S\t%" PRIu64 "\t", count);
            fwrite(unitig.sequence, 1, unitig.len, gfa);
            fprintf(gfa, "\tLN:i:%zu\n", unitig.len);
            add_strands(&all, graph, unitig, count);
        }
        count++;
        bases += unitig.len;
    }
    if (gfa) write_links(gfa, graph, all);
    fprintf(stderr, "%s: %" PRIu64 " unitigs, %" PRIu64 " bases\n", program, count, bases);
    wg_unitigs_free(unitigs);
    free(all.items);
}

int main(int argc, char **argv) {
    const struct option longs[] = {
        BUILD_LONG_OPTIONS, {"output", 1, NULL, 'o'}, {"gfa", 1, NULL, 'g'}, {"one-strand", 0, NULL, 's'}, {0}};
    build_options options = default_options;
    const char *fasta_path = NULL, *gfa_path = NULL;
    help_if_asked(argc, argv);
    options.flags = WG_BOTH_STRANDS;
    for (int option; (option = getopt_long(argc, argv, BUILD_SHORT_OPTIONS "o:g:s", longs, NULL)) != -1;) {
        if (option == 'o') fasta_path = optarg;
        else if (option == 'g') gfa_path = optarg;
        else if (option == 's') options.flags = 0;
        else take_option(&options, option, argv);
    }
    for (int i = optind; i < argc; i++) {
        if (fasta_path) refuse_to_overwrite(fasta_path, argv[i]);
        if (gfa_path) refuse_to_overwrite(gfa_path, argv[i]);
    }

    wg_graph *graph = build_graph(&options, argv + optind, argc - optind);
    FILE *gfa = gfa_path ? create(gfa_path) : NULL;
    if (gfa && fasta_path) refuse_to_overwrite(fasta_path, gfa_path);
    FILE *fasta = fasta_path ? create(fasta_path) : stdout;
    assemble(graph, fasta, gfa);
    finish_output(fasta, fasta_path ? fasta_path : "the output");
    if (gfa) finish_output(gfa, gfa_path);
    wg_graph_free(graph);
    return EXIT_SUCCESS;
}
