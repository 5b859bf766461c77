/* A small assembler on the public header alone: reads in, contigs out. docs/assembling.md explains it.
 *
 * The graph never changes. A mask has a bit for each k-mer that is still believed. Each round takes the
 * unitigs within the mask, and clears the bits of those that look like errors beside their rivals. */
#include <errno.h>
#include <getopt.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <wheeler.h>

static const char usage[] =
    "Usage: wg-assemble [OPTION]... FILE...\n"
    "Assembles the reads of FASTA or FASTQ files, and writes the contigs to standard output.\n"
    "\n"
    "  -k K   length of a k-mer (31)\n"
    "  -c N   drop k-mers seen fewer than N times (2)\n"
    "  -l N   drop contigs of fewer than N bases (200)\n"
    "  -t N   threads to use (one per core)\n";

/* Each round can uncover more to drop, but after a few, little is left. */
enum { MAX_ROUNDS = 12 };
/* The weaker side of a bubble, and a weak link, have at most this share of a rival's coverage. */
static const double BUBBLE_SHARE = 0.5, WEAK_SHARE = 0.2;

static void fail(const char *message) {
    fprintf(stderr, "wg-assemble: %s\n", message);
    exit(EXIT_FAILURE);
}

static void check(wg_status status) {
    if (status != WG_OK) fail(wg_last_error());
}

typedef struct {
    wg_graph *graph;
    size_t k, words;
    uint32_t threads;
    uint64_t *keep;
    /* The coverage of sequence that occurs once in the genome. */
    double usual_coverage;
    /* The unitigs of this round. A `way` is twice the index of one, plus one to read it backwards. */
    wg_unitigs *round;
    const wg_unitig_record *unitigs;
    size_t count;
} assembly;

/* What was read, so as to say why nothing came of it. */
typedef struct {
    size_t longest_read;
    int has_kmer;
} survey;

static int has_kmer(wg_record read, size_t k) {
    size_t run = 0;
    for (size_t i = 0; i < read.len && run < k; i++) run = memchr("ACGTacgt", read.sequence[i], 8) ? run + 1 : 0;
    return run == k;
}

/* A file is surveyed up to its first k-mer, and then left to the builder. A pipe can be read only once. */
static void add_reads(wg_builder *builder, const char *path, size_t k, survey *seen) {
    struct stat status;
    const int is_file = strcmp(path, "-") != 0 && stat(path, &status) == 0 && S_ISREG(status.st_mode);
    wg_reader *reader;
    wg_record read;
    uint64_t letters = 0;
    check(wg_reader_open(path, &reader));
    while (check(wg_reader_next(reader, &read)), read.sequence) {
        if (!is_file) check(wg_builder_add(builder, read.sequence, read.len));
        letters += read.len;
        if (read.len > seen->longest_read) seen->longest_read = read.len;
        if (!seen->has_kmer) seen->has_kmer = has_kmer(read, k);
        if (is_file && seen->has_kmer && letters > 0) break;
    }
    wg_reader_free(reader);
    if (is_file) check(wg_builder_add_file(builder, path));
    if (letters == 0) fprintf(stderr, "wg-assemble: %s has no sequence\n", strcmp(path, "-") == 0 ? "standard input" : path);
}

static void warn_of_gfa(const wg_builder *builder) {
    if (wg_builder_misfit_links(builder) > 0)
        fprintf(stderr, "wg-assemble: a GFA link overlaps by %s, not k - 1, so k-mers are lost or counted twice\n",
                wg_builder_misfit_overlap(builder));
    if (wg_builder_empty_segments(builder) > 0) fputs("wg-assemble: a GFA segment has '*' for its sequence\n", stderr);
}

static size_t kmers(const assembly *a, uint64_t way) { return a->unitigs[way / 2].len + 1 - a->k; }

static double coverage(const assembly *a, uint64_t way) {
    return (double)a->unitigs[way / 2].total_count / (double)kmers(a, way);
}

/* The four ways that may follow `way`. Those that lead into it are what follows `way ^ 1`, each ^ 1. */
static const uint64_t *after(const assembly *a, uint64_t way) { return a->unitigs[way / 2].links[way % 2]; }

/* Any one of them, or WG_ABSENT at a dead end. */
static uint64_t any_after(const assembly *a, uint64_t way) {
    for (int letter = 0; letter < 4; letter++)
        if (after(a, way)[letter] != WG_ABSENT) return after(a, way)[letter];
    return WG_ABSENT;
}

/* No two unitigs tie, so of two rivals only one is ever dropped for the other. */
static int is_stronger(const assembly *a, uint64_t way, uint64_t other) {
    return coverage(a, way) != coverage(a, other) ? coverage(a, way) > coverage(a, other) : way / 2 < other / 2;
}

/* The strongest other unitig that starts where `way` does, or WG_ABSENT. */
static uint64_t rival(const assembly *a, uint64_t way) {
    uint64_t before = any_after(a, way ^ 1), best = WG_ABSENT;
    for (int letter = 0; before != WG_ABSENT && letter < 4; letter++) {
        uint64_t other = after(a, before ^ 1)[letter];
        if (other != WG_ABSENT && other / 2 != way / 2 && (best == WG_ABSENT || is_stronger(a, other, best))) best = other;
    }
    return best;
}

/* An error near the end of a read leaves a short branch that leads nowhere. */
static int is_tip(const assembly *a, uint64_t way, uint64_t other) {
    return any_after(a, way) == WG_ABSENT && (is_stronger(a, other, way) || kmers(a, other) > 2 * a->k);
}

/* One in the middle leaves a branch that joins its rival again. */
static int is_bubble(const assembly *a, uint64_t way, uint64_t other) {
    return any_after(a, way) != WG_ABSENT && any_after(a, way) == any_after(a, other) &&
           coverage(a, way) <= BUBBLE_SHARE * coverage(a, other) && coverage(a, way) <= BUBBLE_SHARE * a->usual_coverage;
}

/* Others tie one part of the genome to another. The way out of a repeat is weak beside its rival too, but
 * it has the usual coverage. */
static int is_weak_link(const assembly *a, uint64_t way, uint64_t other) {
    return coverage(a, way) <= WEAK_SHARE * coverage(a, other) && coverage(a, way) <= WEAK_SHARE * a->usual_coverage;
}

static int is_error(const assembly *a, uint64_t way) {
    uint64_t other = rival(a, way);
    /* An error spoils k k-mers, and two that overlap spoil up to twice as many. */
    if (other == WG_ABSENT || kmers(a, way) > 2 * a->k) return 0;
    return is_tip(a, way, other) || is_bubble(a, way, other) || is_weak_link(a, way, other);
}

static void find_unitigs(assembly *a) {
    wg_unitigs_free(a->round);
    check(wg_unitigs_new_within(a->graph, a->keep, a->words, WG_UNITIG_KMERS | WG_UNITIG_LINKS, a->threads, &a->round));
    check(wg_unitigs_next_batch(a->round, &a->unitigs, &a->count));
}

/* Gives the number of unitigs that it has dropped. */
static size_t drop_errors(assembly *a) {
    size_t dropped = 0;
    for (uint64_t way = 0; way < 2 * a->count; way += 2) {
        if (!is_error(a, way) && !is_error(a, way + 1)) continue;
        for (size_t i = 0; i < kmers(a, way); i++) {
            uint64_t id = a->unitigs[way / 2].kmers[i] / 2;
            a->keep[id / 64] &= ~(UINT64_C(1) << id % 64);
        }
        dropped++;
    }
    return dropped;
}

/* The median count of the k-mers in the reads. Errors are many, but each is in few reads. */
static double usual_coverage(const wg_graph *graph) {
    enum { COUNTS = 4096 };
    uint64_t histogram[COUNTS], total = 0, count = 0;
    check(wg_count_histogram(graph, histogram, COUNTS));
    for (uint64_t i = 0; i < COUNTS; i++) total += i * histogram[i];
    for (uint64_t passed = 0; 2 * passed < total; passed += count * histogram[count]) count++;
    return (double)count;
}

/* Gives their number. */
static uint64_t write_contigs(const assembly *a, size_t shortest) {
    uint64_t contigs = 0, bases = 0;
    for (size_t i = 0; i < a->count; i++) {
        const wg_unitig_record *unitig = &a->unitigs[i];
        if (unitig->len < shortest) continue;
        printf(">%" PRIu64 " LN:i:%zu KC:i:%" PRIu64 " km:f:%.1f\n", contigs++, unitig->len, unitig->total_count,
               coverage(a, 2 * i));
        fwrite(unitig->sequence, 1, unitig->len, stdout);
        putchar('\n');
        bases += unitig->len;
    }
    if (ferror(stdout) | fclose(stdout)) fail("cannot write the contigs");
    fprintf(stderr, "wg-assemble: %" PRIu64 " contigs, %" PRIu64 " bases\n", contigs, bases);
    return contigs;
}

static void explain_no_contigs(const assembly *a, survey seen, uint32_t min_count, uint32_t shortest) {
    size_t longest = 0;
    for (size_t i = 0; i < a->count; i++)
        if (a->unitigs[i].len > longest) longest = a->unitigs[i].len;
    fputs("wg-assemble: ", stderr);
    if (seen.longest_read == 0)
        fputs("the input is empty\n", stderr);
    else if (seen.longest_read < a->k)
        fprintf(stderr, "all reads are shorter than k = %zu: the longest has %zu letters; lower -k\n", a->k, seen.longest_read);
    else if (!seen.has_kmer)
        fprintf(stderr, "no read has k = %zu letters in a row that are all A, C, G or T\n", a->k);
    else if (wg_graph_kmer_count(a->graph) == 0)
        fprintf(stderr, "the minimum count of %" PRIu32 " dropped every k-mer; lower -c\n", min_count);
    else
        fprintf(stderr, "the longest contig has %zu bases, but -l asks for %" PRIu32 "; lower -l%s\n", longest, shortest,
                min_count > 1 ? ", or -c if coverage is low" : "");
}

static uint32_t parse(int option, const char *text) {
    char *end;
    errno = 0;
    unsigned long number = strtoul(text, &end, 10);
    if (*text >= '0' && *text <= '9' && !*end && !errno && number <= UINT32_MAX) return (uint32_t)number;
    fprintf(stderr, "wg-assemble: -%c needs a whole number, not '%s'\n", option, text);
    exit(2);
}

int main(int argc, char **argv) {
    const struct option longs[] = {{"help", 0, NULL, 'h'}, {0}};
    uint32_t k = 31, min_count = 2, shortest = 200, threads = 0;
    for (int option; (option = getopt_long(argc, argv, "k:c:l:t:h", longs, NULL)) != -1;) {
        if (option == 'k') k = parse(option, optarg);
        else if (option == 'c') min_count = parse(option, optarg);
        else if (option == 'l') shortest = parse(option, optarg);
        else if (option == 't') threads = parse(option, optarg);
        else return fputs(usage, option == 'h' ? stdout : stderr), option == 'h' ? EXIT_SUCCESS : 2;
    }
    if (optind == argc) return fputs(usage, stderr), 2;

    wg_builder *builder;
    survey seen = {0};
    assembly a = {.k = k, .threads = threads};
    check(wg_builder_new_de_bruijn(k, WG_CANONICAL, &builder));
    check(wg_builder_set_keep_counts(builder, 1));
    check(wg_builder_set_min_count(builder, min_count));
    check(wg_builder_set_threads(builder, threads));
    for (int i = optind; i < argc; i++) add_reads(builder, argv[i], k, &seen);
    warn_of_gfa(builder);
    check(wg_builder_finish(builder, WG_ENCODING_AUTO, &a.graph));
    wg_builder_free(builder);

    a.usual_coverage = usual_coverage(a.graph);
    a.words = (wg_graph_kmer_count(a.graph) + 63) / 64;
    if (!(a.keep = malloc(8 * a.words + 1))) fail("out of memory");
    memset(a.keep, 0xff, 8 * a.words);
    find_unitigs(&a);
    for (int round = 0; round < MAX_ROUNDS && drop_errors(&a) > 0; round++) find_unitigs(&a);
    if (write_contigs(&a, shortest) == 0) explain_no_contigs(&a, seen, min_count, shortest);

    wg_unitigs_free(a.round);
    wg_graph_free(a.graph);
    free(a.keep);
    return EXIT_SUCCESS;
}
