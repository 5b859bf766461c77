#include "batch.h"
#include "messages.h"

void add_read(batch *reads, wg_whole_record read) {
    const wg_record record = read.record;
    const size_t start = reads->count ? reads->offsets[reads->count] : 0;
    reads->letters = reserve(reads->letters, &reads->letters_room, start + record.len, 1);
    reads->offsets = reserve(reads->offsets, &reads->offsets_room, reads->count + 2, sizeof(uint64_t));
    memcpy(reads->letters + start, record.sequence, record.len);
    put(&reads->names, record.header, record.header_len, '\0');
    if (read.text) put(&reads->texts, read.text, read.text_len, '\0');
    reads->offsets[reads->count] = start;
    reads->offsets[++reads->count] = start + record.len;
}

int is_piece(const batch *reads) {
    return reads->start > 0 || reads->goes_on;
}

void clear_batch(batch *reads) {
    reads->count = 0;
    reads->names.len = 0;
    reads->texts.len = 0;
    reads->borrowed = NULL;
    reads->start = 0;
    reads->goes_on = 0;
}

void free_batch(batch *reads) {
    free(reads->letters);
    free(reads->offsets);
    free(reads->names.bytes);
    free(reads->texts.bytes);
    free(reads->ids);
    free(reads->found);
    free(reads->matches);
    wg_colour_matcher_free(reads->matcher);
    free(reads->lengths);
    free(reads->out.bytes);
}

uint64_t windows_in(const wg_graph *graph, uint64_t letters) {
    const uint64_t k = wg_graph_k(graph);
    return letters < k ? 0 : letters - k + 1;
}

/* The capital that the graph reads as T, besides T. */
static uint8_t other_t(const wg_graph *graph) {
    return wg_graph_letters(graph) == WG_LETTERS_RNA ? 'U' : 'T';
}

static uint8_t is_skipped(uint8_t byte, uint8_t other) {
    const uint8_t letter = byte & 0xdf;
    return (letter != 'A') & (letter != 'C') & (letter != 'G') & (letter != 'T') & (letter != other);
}

/* Loops of a fixed length are vectorised at -O2. The last block overlaps the one before. */
static int may_have_skipped(const uint8_t *letters, size_t len) {
    enum { BLOCK = 16 };
    uint8_t skipped[BLOCK] = {0};
    uint8_t any = len < BLOCK;
    for (size_t next = 0; len >= BLOCK && next < len; next += BLOCK) {
        const uint8_t *block = letters + (next + BLOCK < len ? next : len - BLOCK);
        for (int i = 0; i < BLOCK; i++) {
            const uint8_t letter = block[i] & 0xdf;
            /* A and C differ in one bit. */
            skipped[i] |= (uint8_t)(((letter & 0xfd) != 'A') & (letter != 'G') & (letter != 'T'));
        }
    }
    for (int i = 0; i < BLOCK; i++) any |= skipped[i];
    return any;
}

uint64_t count_skipped(const wg_graph *graph, const uint8_t *letters, size_t len) {
    enum { PIECE = 256 };
    uint64_t skipped = 0;
    for (size_t start = 0; start < len; start += PIECE) {
        const size_t end = len - start < PIECE ? len : start + PIECE;
        if (!may_have_skipped(letters + start, end - start)) continue;
        const uint8_t other = other_t(graph);
        for (size_t i = start; i < end; i++) skipped += is_skipped(letters[i], other);
    }
    return skipped;
}

static uint64_t count_kmers(const wg_graph *graph, const uint8_t *letters, size_t len) {
    const uint8_t other = other_t(graph);
    const uint64_t k = wg_graph_k(graph);
    uint64_t run = 0;
    uint64_t kmers = 0;
    for (size_t i = 0; i < len; i++) {
        run = is_skipped(letters[i], other) ? 0 : run + 1;
        kmers += run >= k;
    }
    return kmers;
}

void count_letters(const wg_graph *graph, batch *reads) {
    reads->found = reserve(reads->found, &reads->found_room, reads->count, sizeof *reads->found);
    for (size_t read = 0; read < reads->count; read++) {
        const uint8_t *letters = reads->letters + reads->offsets[read];
        const uint64_t len = reads->offsets[read + 1] - reads->offsets[read];
        findings found = {.windows = windows_in(graph, len), .skipped_letters = count_skipped(graph, letters, len)};
        found.kmers = found.skipped_letters > 0 ? count_kmers(graph, letters, len) : found.windows;
        /* The next piece has those letters too. */
        if (reads->goes_on) found.skipped_letters -= count_skipped(graph, letters + found.windows, len - found.windows);
        reads->found[read] = found;
    }
}

void look_up(const wg_graph *graph, batch *reads) {
    count_letters(graph, reads);
    reads->ids = reserve(reads->ids, &reads->ids_room, reads->offsets[reads->count], sizeof *reads->ids);
    check(wg_lookup_oriented(graph, reads->letters, reads->offsets, reads->count, reads->ids));
    const uint64_t *ids = reads->ids;
    for (size_t read = 0; read < reads->count; read++) {
        const uint64_t windows = reads->found[read].windows;
        uint64_t present = 0;
        for (uint64_t i = 0; i < windows; i++) present += ids[i] != WG_ABSENT;
        reads->found[read].present = present;
        ids += windows;
    }
}

/* A product could round the other way, as 0.07 * 100 does. */
int has_fraction(findings found, double fraction) {
    return found.kmers > 0 && (double)found.present / (double)found.kmers >= fraction;
}

void add_findings(findings *total, findings more) {
    total->windows += more.windows;
    total->present += more.present;
    total->skipped_letters += more.skipped_letters;
    total->kmers += more.kmers;
}

void warn_of_skipped_in_queries(const wg_graph *graph, uint64_t skipped) {
    const int is_rna = wg_graph_letters(graph) == WG_LETTERS_RNA;
    warn_of_skipped(skipped, is_rna ? "" : " (U is one of them, since the index was built without --rna)");
}
