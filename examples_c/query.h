/* Streaming reads through an index on several threads. Each thread takes the next reads, looks them up,
 * and waits for its turn to print. */
#ifndef QUERY_H
#define QUERY_H

#include "files.h"
#include <pthread.h>

/* Reads are looked up together once they have this many letters. */
enum { BATCH_LETTERS = 1 << 18 };

typedef struct {
    uint8_t *letters;
    text names; /* one after another, each with its NUL */
    uint64_t *offsets;
    size_t count, letters_room, offsets_room;
} batch;

/* The name ends at any space or control character, so that it stays one field. */
static inline void add_read(batch *reads, wg_record record) {
    size_t start = reads->count ? reads->offsets[reads->count] : 0, name_len = 0;
    while (name_len < record.header_len && record.header[name_len] > ' ') name_len++;
    reads->letters = reserve(reads->letters, &reads->letters_room, start + record.len, 1);
    reads->offsets = reserve(reads->offsets, &reads->offsets_room, reads->count + 2, sizeof(uint64_t));
    memcpy(reads->letters + start, record.sequence, record.len);
    put(&reads->names, record.header, name_len, '\0');
    reads->offsets[reads->count] = start;
    reads->offsets[++reads->count] = start + record.len;
}

static inline void free_batch(batch *reads) {
    free(reads->letters);
    free(reads->names.bytes);
    free(reads->offsets);
}

static inline void put_kmer(text *out, const wg_graph *graph, const uint8_t *letters, uint64_t oriented) {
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

static inline void print_query_header(const wg_graph *graph, int each_kmer) {
    if (each_kmer) printf("read\toffset\tk-mer\tid\tstrand%s\n", wg_graph_has_counts(graph) ? "\tcount" : "");
    else puts("read\tk-mers\tpresent");
}

/* Puts a line for each read, or for each of its k-mers, and empties the batch. */
static inline void answer_reads(const wg_graph *graph, batch *reads, int each_kmer, text *out) {
    if (reads->count == 0) return;
    uint64_t k = wg_graph_k(graph), *ids = resize(NULL, reads->offsets[reads->count], sizeof *ids), *id = ids;
    const char *name = reads->names.bytes;
    check(wg_lookup_oriented(graph, reads->letters, reads->offsets, reads->count, ids));
    for (size_t read = 0; read < reads->count; read++, name += strlen(name) + 1) {
        uint64_t len = reads->offsets[read + 1] - reads->offsets[read], kmers = len < k ? 0 : len - k + 1, present = 0;
        for (uint64_t i = 0; i < kmers; i++) present += id[i] != WG_ABSENT;
        for (uint64_t i = 0; each_kmer && i < kmers; i++) {
            put(out, name, strlen(name), '\t');
            put_number(out, i, '\t');
            put_kmer(out, graph, reads->letters + reads->offsets[read] + i, id[i]);
        }
        if (!each_kmer) {
            put(out, name, strlen(name), '\t');
            put_number(out, kmers, '\t');
            put_number(out, present, '\n');
        }
        id += kmers;
    }
    free(ids);
    reads->count = reads->names.len = 0;
}

typedef struct {
    const wg_graph *graph;
    int each_kmer;
    paths files;
    pthread_mutex_t reading, printing;
    /* Under `reading`. */
    size_t next_file;
    wg_reader *reader;
    uint64_t taken;
    char failure[4608];
    /* Under `printing`. */
    pthread_cond_t has_printed;
    uint64_t printed, letters;
    int shows_progress;
} stream;

/* Leaves the batch empty only at the end, or after a failure. */
static inline void take_reads(stream *all, batch *reads) {
    while (!*all->failure && (all->reader || all->next_file < all->files.count) &&
           (reads->count == 0 || reads->offsets[reads->count] + reads->names.len < BATCH_LETTERS)) {
        wg_record record;
        if ((!all->reader && wg_reader_open(all->files.names[all->next_file++], &all->reader) != WG_OK) ||
            wg_reader_next(all->reader, &record) != WG_OK) {
            snprintf(all->failure, sizeof all->failure, "%s", wg_last_error());
        } else if (record.sequence) {
            add_read(reads, record);
        } else {
            wg_reader_free(all->reader);
            all->reader = NULL;
        }
    }
}

static inline void *serve(void *shared) {
    stream *all = shared;
    batch reads = {0};
    text out = {0};
    for (;;) {
        pthread_mutex_lock(&all->reading);
        take_reads(all, &reads);
        uint64_t turn = all->taken++;
        pthread_mutex_unlock(&all->reading);
        if (reads.count == 0) break;
        uint64_t letters = reads.offsets[reads.count];
        answer_reads(all->graph, &reads, all->each_kmer, &out);

        pthread_mutex_lock(&all->printing);
        while (all->printed != turn) pthread_cond_wait(&all->has_printed, &all->printing);
        flush_text(&out);
        all->printed++;
        all->letters += letters;
        if (all->shows_progress) fprintf(stderr, "\rqueried %" PRIu64 " million letters\033[K\r", all->letters / 1000000);
        pthread_cond_broadcast(&all->has_printed);
        pthread_mutex_unlock(&all->printing);
    }
    free_batch(&reads);
    free(out.bytes);
    return NULL;
}

/* Uses up `files`. A thread that cannot start is done without. */
static inline void stream_reads(const wg_graph *graph, paths *files, int each_kmer, uint32_t threads) {
    stream all = {.graph = graph, .each_kmer = each_kmer, .files = *files, .reading = PTHREAD_MUTEX_INITIALIZER,
                  .printing = PTHREAD_MUTEX_INITIALIZER, .has_printed = PTHREAD_COND_INITIALIZER,
                  .shows_progress = isatty(STDERR_FILENO) && !isatty(STDOUT_FILENO)};
    pthread_t *helpers = resize(NULL, threads, sizeof *helpers);
    uint32_t started = 0;
    while (started + 1 < threads && pthread_create(&helpers[started], NULL, serve, &all) == 0) started++;
    serve(&all);
    while (started > 0) pthread_join(helpers[--started], NULL);
    if (all.shows_progress) fputs("\033[K", stderr);
    wg_reader_free(all.reader);
    free(helpers);
    free_paths(files);
    if (*all.failure) quit(EXIT_FAILURE, "%s", all.failure);
}

#endif
