/* Writing unitigs as FASTA and GFA 1, with the tags of BCALM 2. */
#ifndef UNITIGS_H
#define UNITIGS_H

#include "cli.h"

/* A unitig read forwards (an even `name`) or as its reverse complement (the next odd one). */
typedef struct {
    const wg_unitig_record *unitig;
    uint64_t name;
    size_t k;
} strand;

static inline int letter_at(strand one, size_t index) {
    uint8_t letter = one.unitig->sequence[one.name % 2 ? one.unitig->len - 1 - index : index];
    return ((letter >> 1 ^ letter >> 2) & 3) ^ (one.name % 2 ? 3 : 0);
}

/* Colexicographic, as ids are. */
static inline int by_first_kmer(const void *one, const void *other) {
    const strand a = *(const strand *)one, b = *(const strand *)other;
    int difference = 0;
    for (size_t index = a.k; index-- > 0 && difference == 0;) difference = letter_at(a, index) - letter_at(b, index);
    return difference;
}

/* The name of the other strand, which for a palindrome is its own. */
static inline uint64_t reversed(const wg_unitig_record *all, uint64_t name, size_t k) {
    const strand forwards = {all + name / 2, 0, k}, backwards = {all + name / 2, 1, k};
    return by_first_kmer(&forwards, &backwards) == 0 ? name & ~UINT64_C(1) : name ^ 1;
}

static inline void write_links(FILE *gfa, const wg_graph *graph, const wg_unitig_record *all, size_t count) {
    const size_t k = wg_graph_k(graph), has_two_strands = wg_graph_flags(graph) != 0;
    strand *strands = resize(NULL, 2 * count, sizeof *strands), *end = strands;
    for (uint64_t name = 0; name < 2 * count; name++)
        if (name % 2 == 0 || (has_two_strands && reversed(all, name - 1, k) == name)) *end++ = (strand){all + name / 2, name, k};
    qsort(strands, (size_t)(end - strands), sizeof *strands, by_first_kmer);
    for (const strand *from = strands; from != end; from++) {
        for (int letter = 0; letter < 4; letter++) {
            uint64_t to = from->unitig->links[from->name % 2][letter];
            /* On two strands each link is met twice, once from either end. */
            if (to == WG_ABSENT || (has_two_strands && from->name > reversed(all, to, k))) continue;
            fprintf(gfa, "L\t%" PRIu64 "\t%c\t%" PRIu64 "\t%c\t%zuM\n", from->name / 2, "+-"[from->name % 2], to / 2,
                    "+-"[to % 2], k - 1);
        }
    }
    free(strands);
}

static inline void write_tags(FILE *file, char space, const wg_graph *graph, const wg_unitig_record *unitig) {
    fprintf(file, "%cLN:i:%zu", space, unitig->len);
    if (wg_graph_has_counts(graph))
        fprintf(file, "%cKC:i:%" PRIu64 "%ckm:f:%.1f", space, unitig->total_count, space,
                (double)unitig->total_count / (double)(unitig->len + 1 - wg_graph_k(graph)));
}

static inline void write_fasta(FILE *fasta, const wg_graph *graph, const wg_unitig_record *unitig, uint64_t number, int links) {
    fprintf(fasta, ">%" PRIu64, number);
    write_tags(fasta, ' ', graph, unitig);
    for (int link = 0; links && link < 8; link++) {
        uint64_t to = unitig->links[link / 4][link % 4];
        if (to != WG_ABSENT) fprintf(fasta, " L:%c:%" PRIu64 ":%c", "+-"[link / 4], to / 2, "+-"[to % 2]);
    }
    fputc('\n', fasta);
    fwrite(unitig->sequence, 1, unitig->len, fasta);
    fputc('\n', fasta);
}

/* Either file may be NULL. `links` says whether the FASTA headers have them. */
static inline void write_unitigs(const wg_graph *graph, FILE *fasta, FILE *gfa, int links, uint32_t threads) {
    wg_unitigs *unitigs;
    const wg_unitig_record *batch;
    size_t count;
    uint64_t number = 0, bases = 0;
    if (gfa) fputs("H\tVN:Z:1.0\n", gfa);
    check(wg_unitigs_new_within(graph, NULL, 0, gfa || links ? WG_UNITIG_LINKS : 0, threads, &unitigs));
    while (check(wg_unitigs_next_batch(unitigs, &batch, &count)), count > 0) {
        for (const wg_unitig_record *unitig = batch; unitig != batch + count; unitig++, number++) {
            bases += unitig->len;
            if (fasta) write_fasta(fasta, graph, unitig, number, links);
            if (!gfa) continue;
            fprintf(gfa, "S\t%" PRIu64 "\t", number);
            fwrite(unitig->sequence, 1, unitig->len, gfa);
            write_tags(gfa, '\t', graph, unitig);
            fputc('\n', gfa);
        }
        if (gfa) write_links(gfa, graph, batch, count);
    }
    fprintf(stderr, "%s: %" PRIu64 " unitigs, %" PRIu64 " bases\n", program, number, bases);
    wg_unitigs_free(unitigs);
}

#endif
