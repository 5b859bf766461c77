#include "unitig_files.h"
#include "progress.h"

/* A unitig read forwards (an even `name`) or as its reverse complement (the next odd one). */
typedef struct {
    const wg_unitig_record *unitig;
    uint64_t name;
    size_t k;
} strand;

static int letter_at(strand one, size_t index) {
    uint8_t letter = one.unitig->sequence[one.name % 2 ? one.unitig->len - 1 - index : index];
    return ((letter >> 1 ^ letter >> 2) & 3) ^ (one.name % 2 ? 3 : 0);
}

/* Colexicographic, as ids are. */
static int compare_first_kmers(strand a, strand b) {
    int difference = 0;
    for (size_t index = a.k; index-- > 0 && difference == 0;) difference = letter_at(a, index) - letter_at(b, index);
    return difference;
}

/* Only the two strands of a palindrome start alike. */
static int by_first_kmer(const void *one, const void *other) {
    const strand a = *(const strand *)one;
    const strand b = *(const strand *)other;
    const int difference = compare_first_kmers(a, b);
    return difference ? difference : (int)(a.name % 2) - (int)(b.name % 2);
}

/* Lists the names that may follow strand `from`, and gives their number. The library names a palindrome as it
 * stands. But it reads the same from either end, so a walk that enters one end leaves by the other only if
 * both are linked. */
static size_t list_links(const wg_graph *graph, const wg_unitig_record *all, uint64_t from, uint64_t next[8]) {
    const size_t k = wg_graph_k(graph);
    size_t count = 0;
    for (int letter = 0; letter < 4; letter++) {
        const uint64_t to = all[from / 2].links[from % 2][letter];
        if (to == WG_ABSENT) continue;
        const strand forwards = {all + to / 2, 0, k};
        const strand backwards = {all + to / 2, 1, k};
        next[count++] = to;
        if (wg_graph_flags(graph) != 0 && compare_first_kmers(forwards, backwards) == 0) next[count++] = to ^ 1;
    }
    return count;
}

static void write_links(output *gfa, const wg_graph *graph, const wg_unitig_record *all, size_t count) {
    const size_t k = wg_graph_k(graph), has_two_strands = wg_graph_flags(graph) != 0;
    strand *strands = resize(NULL, 2 * count, sizeof *strands), *end = strands;
    for (uint64_t name = 0; name < 2 * count; name++)
        if (name % 2 == 0 || has_two_strands) *end++ = (strand){all + name / 2, name, k};
    qsort(strands, (size_t)(end - strands), sizeof *strands, by_first_kmer);
    for (const strand *from = strands; from != end; from++) {
        uint64_t next[8];
        const size_t links = list_links(graph, all, from->name, next);
        for (size_t link = 0; link < links; link++) {
            const uint64_t to = next[link];
            /* On two strands each link is met twice, once from either end. */
            if (has_two_strands && from->name > (to ^ 1)) continue;
            write_short(gfa, "L\t%" PRIu64 "\t%c\t%" PRIu64 "\t%c\t%zuM\n", from->name / 2, "+-"[from->name % 2], to / 2,
                        "+-"[to % 2], k - 1);
        }
    }
    free(strands);
}

static double mean_count(const wg_graph *graph, const wg_unitig_record *unitig) {
    return (double)unitig->total_count / (double)(unitig->len + 1 - wg_graph_k(graph));
}

/* The tag that lists a set of colours, with room to make it. It is empty unless colours are wanted. */
typedef struct {
    text tag;
    uint32_t *colours;
} colour_tag;

static void make_colour_tag(colour_tag *own, const wg_graph *graph, uint32_t set) {
    const size_t most = wg_graph_colour_count(graph);
    size_t count;
    if (!own->colours) own->colours = resize(NULL, most, sizeof *own->colours);
    check(wg_colour_set(graph, set, own->colours, most, &count));
    own->tag.len = 0;
    put(&own->tag, "cl:B:I", 6, ',');
    for (size_t i = 0; i < count && i < most; i++) put_number(&own->tag, own->colours[i], ',');
    own->tag.len--;
}

static void write_tags(output *file, char space, const wg_graph *graph, const wg_unitig_record *unitig, const text *colours) {
    write_short(file, "%cLN:i:%zu", space, unitig->len);
    if (wg_graph_has_counts(graph))
        write_short(file, "%cKC:i:%" PRIu64 "%ckm:f:%.1f", space, unitig->total_count, space, mean_count(graph, unitig));
    if (colours->len == 0) return;
    write_bytes(file, &space, 1);
    write_bytes(file, colours->bytes, colours->len);
}

/* Without DP, Bandage divides KC by the bases instead of the k-mers, and short unitigs look shallow. */
static void write_segment(output *gfa, const wg_graph *graph, const wg_unitig_record *unitig, uint64_t number, int has_depth,
                          const text *colours) {
    write_short(gfa, "S\t%" PRIu64 "\t", number);
    write_bytes(gfa, unitig->sequence, unitig->len);
    write_tags(gfa, '\t', graph, unitig, colours);
    if (has_depth && wg_graph_has_counts(graph)) write_short(gfa, "\tDP:f:%.2f", mean_count(graph, unitig));
    write_bytes(gfa, "\n", 1);
}

static void write_link_tags(output *fasta, const wg_graph *graph, const wg_unitig_record *all, uint64_t number) {
    for (uint64_t side = 0; side < 2; side++) {
        uint64_t next[8];
        const size_t links = list_links(graph, all, 2 * number + side, next);
        for (size_t link = 0; link < links; link++)
            write_short(fasta, " L:%c:%" PRIu64 ":%c", "+-"[side], next[link] / 2, "+-"[next[link] % 2]);
    }
}

/* The header has the links if `all` the unitigs are given. */
static void write_fasta(output *fasta, const wg_graph *graph, const wg_unitig_record *unitig, uint64_t number,
                        const wg_unitig_record *all, const text *colours) {
    write_short(fasta, ">%" PRIu64, number);
    write_tags(fasta, ' ', graph, unitig, colours);
    if (all) write_link_tags(fasta, graph, all, number);
    write_bytes(fasta, "\n", 1);
    write_bytes(fasta, unitig->sequence, unitig->len);
    write_bytes(fasta, "\n", 1);
}

void write_unitigs(const wg_graph *graph, unitig_files files, uint32_t flags, uint32_t threads) {
    output *fasta = files.fasta;
    output *gfa = files.gfa;
    const int links = (flags & WG_UNITIG_LINKS) != 0;
    wg_unitigs *unitigs;
    const wg_unitig_record *batch;
    size_t count;
    uint64_t number = 0;
    uint64_t bases = 0;
    colour_tag colours = {0};
    if (gfa) write_short(gfa, "H\tVN:Z:1.0\n");
    check(wg_unitigs_new_within(graph, NULL, 0, flags | (gfa ? WG_UNITIG_LINKS : 0), threads, &unitigs));
    /* A bar would be mixed up with unitigs on the same terminal. */
    const int is_on_terminal = (fasta && is_terminal(fasta)) || (gfa && is_terminal(gfa));
    if (!is_on_terminal) check(wg_unitigs_set_progress(unitigs, draw_walk, NULL));
    while (check(wg_unitigs_next_batch(unitigs, &batch, &count)), count > 0) {
        const uint32_t *sets = wg_unitigs_colour_sets(unitigs);
        for (const wg_unitig_record *unitig = batch; unitig != batch + count; unitig++, number++) {
            bases += unitig->len;
            if (sets) make_colour_tag(&colours, graph, sets[unitig - batch]);
            if (fasta) write_fasta(fasta, graph, unitig, number, links ? batch : NULL, &colours.tag);
            if (gfa) write_segment(gfa, graph, unitig, number, files.has_depths, &colours.tag);
        }
        if (gfa) write_links(gfa, graph, batch, count);
    }
    clear_progress();
    fprintf(stderr, "%s: %" PRIu64 " unitigs, %" PRIu64 " bases\n", program, number, bases);
    wg_unitigs_free(unitigs);
    free(colours.tag.bytes);
    free(colours.colours);
}
