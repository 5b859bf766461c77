#include "reads.h"

/* The bytes of a batch: its letters and names, and with a line for each k-mer those lines too. Less would
 * leave too few look-ups to interleave, and more would take memory on every thread. */
enum { BATCH_BYTES = 1 << 18, BATCH_BYTES_WITH_LINES = 1 << 19 };
/* About what a k-mer's line has besides its name and its letters. */
enum { LINE_BYTES = 24 };

/* Waiting for a text of this size to be written costs less than copying it. */
enum { BORROWED_BYTES = 1 << 23 };

static int find_read(read_source *source) {
    if (!source->has_read) source->has_read = next_record(&source->records, &source->read);
    return source->has_read;
}

static void deal_piece(read_source *source, uint64_t most_windows, batch *reads) {
    wg_whole_record piece = source->read;
    piece.record.sequence += source->dealt;
    piece.record.len -= source->dealt;
    reads->start = source->dealt;
    reads->goes_on = windows_in(source->graph, piece.record.len) > most_windows;
    if (reads->goes_on) {
        piece.record.len = most_windows + wg_graph_k(source->graph) - 1;
        piece.text = NULL;
    } else if (piece.text_len >= BORROWED_BYTES) {
        reads->borrowed = piece.text;
        reads->borrowed_len = piece.text_len;
        piece.text = NULL;
    }
    add_read(reads, piece);
    source->dealt = reads->goes_on ? source->dealt + most_windows : 0;
    source->has_read = reads->goes_on;
}

void take_reads(read_source *source, batch *reads) {
    const uint64_t room = source->each_kmer ? BATCH_BYTES_WITH_LINES : BATCH_BYTES;
    const uint64_t k = wg_graph_k(source->graph);
    clear_batch(reads);
    for (uint64_t used = 0; used < room && reads->texts.len < 4 * room && find_read(source);) {
        const wg_record read = source->read.record;
        const uint64_t per_window = source->each_kmer ? read.header_len + k + LINE_BYTES : 1;
        const uint64_t most_windows = room / per_window + 1;
        if (windows_in(source->graph, read.len) > most_windows) {
            if (reads->count == 0) deal_piece(source, most_windows, reads);
            return;
        }
        add_read(reads, source->read);
        source->has_read = 0;
        used += read.len * per_window + read.header_len + sizeof(findings) + source->answer_bytes;
    }
}
