#include "reads.h"

/* The bytes of a batch: its letters and names, and with a line for each k-mer those lines too. Less would
 * leave too few look-ups to interleave, and more would take memory on every thread. */
enum { BATCH_BYTES = 1 << 18, BATCH_BYTES_WITH_LINES = 1 << 19 };
/* About what a k-mer's line has besides its name and its letters. */
enum { LINE_BYTES = 24 };

static void read_from_file(read_source *source) {
    wg_status status = WG_OK;
    if (!source->reader) {
        source->file_has_letters = 0;
        status = wg_reader_open(source->files.names[source->next_file++], &source->reader);
    }
    if (status == WG_OK) status = wg_reader_next(source->reader, &source->read);
    if (status != WG_OK) {
        source->read.sequence = NULL;
        source->failure = last_failure();
        advise(&source->failure, "this is a saved index", "'wheeler unitigs' writes its sequences");
    } else if (source->read.sequence) {
        source->file_has_letters |= source->read.len > 0;
    } else {
        if (!source->file_has_letters) warn_of_empty(name_of(source->files.names[source->next_file - 1]));
        wg_reader_free(source->reader);
        source->reader = NULL;
    }
}

/* Whether there is a read to deal. Its name ends at any space or control character, so that it stays one field. */
static int find_read(read_source *source) {
    wg_record *read = &source->read;
    if (read->sequence) return 1;
    if (source->next_sequence < source->sequences.count) {
        const char *letters = source->sequences.names[source->next_sequence++];
        *read = (wg_record){(const uint8_t *)letters, strlen(letters), (const uint8_t *)letters, strlen(letters)};
    }
    while (!read->sequence && !*source->failure.words && (source->reader || source->next_file < source->files.count))
        read_from_file(source);
    if (!read->sequence) return 0;
    size_t name_len = 0;
    while (name_len < read->header_len && read->header[name_len] > ' ') name_len++;
    read->header_len = name_len;
    return 1;
}

static void deal_piece(read_source *source, uint64_t most_kmers, batch *reads) {
    wg_record piece = source->read;
    piece.sequence += source->dealt;
    piece.len -= source->dealt;
    reads->start = source->dealt;
    reads->goes_on = kmers_in(source->graph, piece.len) > most_kmers;
    if (reads->goes_on) piece.len = most_kmers + wg_graph_k(source->graph) - 1;
    add_read(reads, piece);
    source->dealt = reads->goes_on ? source->dealt + most_kmers : 0;
    if (!reads->goes_on) source->read.sequence = NULL;
}

void take_reads(read_source *source, batch *reads) {
    const uint64_t room = source->each_kmer ? BATCH_BYTES_WITH_LINES : BATCH_BYTES;
    const uint64_t k = wg_graph_k(source->graph);
    clear_batch(reads);
    for (uint64_t used = 0; used < room && find_read(source);) {
        const wg_record read = source->read;
        const uint64_t per_kmer = source->each_kmer ? read.header_len + k + LINE_BYTES : 1;
        const uint64_t most_kmers = room / per_kmer + 1;
        if (kmers_in(source->graph, read.len) > most_kmers) {
            if (reads->count == 0) deal_piece(source, most_kmers, reads);
            return;
        }
        add_read(reads, read);
        source->read.sequence = NULL;
        used += read.len * per_kmer + read.header_len + 1;
    }
}

void free_source(read_source *source) {
    wg_reader_free(source->reader);
    free_paths(&source->sequences);
    free_paths(&source->files);
}
