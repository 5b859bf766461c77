#include "answers.h"

void add_read(batch *reads, wg_record read) {
    const size_t start = reads->count ? reads->offsets[reads->count] : 0;
    reads->letters = reserve(reads->letters, &reads->letters_room, start + read.len, 1);
    reads->offsets = reserve(reads->offsets, &reads->offsets_room, reads->count + 2, sizeof(uint64_t));
    memcpy(reads->letters + start, read.sequence, read.len);
    put(&reads->names, read.header, read.header_len, '\0');
    reads->offsets[reads->count] = start;
    reads->offsets[++reads->count] = start + read.len;
}

void clear_batch(batch *reads) {
    reads->count = 0;
    reads->names.len = 0;
    reads->start = 0;
    reads->goes_on = 0;
}

void free_batch(batch *reads) {
    free(reads->letters);
    free(reads->names.bytes);
    free(reads->offsets);
}

int is_piece(const batch *reads) {
    return reads->start > 0 || reads->goes_on;
}

uint64_t kmers_in(const wg_graph *graph, uint64_t letters) {
    return letters < wg_graph_k(graph) ? 0 : letters - wg_graph_k(graph) + 1;
}

uint64_t count_skipped(const wg_graph *graph, const uint8_t *letters, size_t len) {
    const int other_t = wg_graph_letters(graph) == WG_LETTERS_RNA ? 'U' : 'T';
    uint64_t skipped = 0;
    for (size_t i = 0; i < len; i++) {
        const int letter = letters[i] & ~0x20;
        skipped += (letter != 'A') & (letter != 'C') & (letter != 'G') & (letter != 'T') & (letter != other_t);
    }
    return skipped;
}

void warn_of_skipped_in_queries(const wg_graph *graph, uint64_t skipped) {
    const int is_rna = wg_graph_letters(graph) == WG_LETTERS_RNA;
    warn_of_skipped(skipped, is_rna ? "" : " (U is one of them, since the index was built without --rna)");
}

void print_query_header(const wg_graph *graph, int each_kmer) {
    if (each_kmer) printf("read\toffset\tk-mer\tid\tstrand%s\n", wg_graph_has_counts(graph) ? "\tcount" : "");
    else puts("read\tk-mers\tpresent");
}

static void put_kmer(text *out, const wg_graph *graph, const uint8_t *letters, uint64_t oriented) {
    uint64_t id = oriented == WG_ABSENT ? WG_ABSENT : oriented / 2;
    uint32_t count, has_counts = wg_graph_has_counts(graph);
    put(out, letters, wg_graph_k(graph), '\t');
    if (id == WG_ABSENT) put(out, "NA", 2, '\t');
    else put_number(out, id, '\t');
    put(out, id == WG_ABSENT ? "." : oriented % 2 ? "-" : "+", 1, has_counts ? '\t' : '\n');
    if (!has_counts) return;
    check(wg_kmer_counts(graph, &id, 1, &count));
    put_number(out, count, '\n');
}

void put_read(text *out, const char *name, uint64_t kmers, uint64_t present) {
    put(out, name, strlen(name), '\t');
    put_number(out, kmers, '\t');
    put_number(out, present, '\n');
}

findings answer_reads(const wg_graph *graph, const batch *reads, int each_kmer, text *out) {
    uint64_t *ids = resize(NULL, reads->offsets[reads->count], sizeof *ids);
    const char *name = reads->names.bytes;
    findings total = {0};
    check(wg_lookup_oriented(graph, reads->letters, reads->offsets, reads->count, ids));
    for (size_t read = 0; read < reads->count; read++) {
        const uint8_t *letters = reads->letters + reads->offsets[read];
        const uint64_t len = reads->offsets[read + 1] - reads->offsets[read];
        const uint64_t kmers = kmers_in(graph, len);
        const uint64_t *own_ids = ids + total.kmers;
        const size_t name_len = strlen(name);
        uint64_t present = 0;
        for (uint64_t i = 0; i < kmers; i++) present += own_ids[i] != WG_ABSENT;
        for (uint64_t i = 0; each_kmer && i < kmers; i++) {
            put(out, name, name_len, '\t');
            put_number(out, reads->start + i, '\t');
            put_kmer(out, graph, letters + i, own_ids[i]);
        }
        if (!each_kmer && !is_piece(reads)) put_read(out, name, kmers, present);
        /* A k-mer that is present has no letter to skip. */
        if (kmers == 0 || present < kmers) total.skipped_letters += count_skipped(graph, letters, reads->goes_on ? kmers : len);
        total.kmers += kmers;
        total.present += present;
        name += name_len + 1;
    }
    free(ids);
    return total;
}
