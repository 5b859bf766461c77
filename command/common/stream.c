#include "stream.h"
#include <pthread.h>

typedef struct {
    const wg_graph *graph;
    int each_kmer;
    pthread_mutex_t reading, printing;
    /* Under `reading`. */
    read_source *source;
    uint64_t taken;
    /* Under `printing`. */
    pthread_cond_t has_printed;
    uint64_t printed, letters, skipped_letters;
    /* The k-mers that are present in a long read's pieces so far. */
    uint64_t present;
    int shows_progress;
} stream;

static void print_batch(stream *all, const batch *reads, findings found, text *out) {
    all->present = reads->start > 0 ? all->present + found.present : found.present;
    if (!all->each_kmer && is_piece(reads) && !reads->goes_on)
        put_read(out, reads->names.bytes, reads->start + found.kmers, all->present);
    flush_text(out);
    all->letters += reads->offsets[reads->count];
    all->skipped_letters += found.skipped_letters;
    if (all->shows_progress) fprintf(stderr, "\rqueried %" PRIu64 " million letters\033[K\r", all->letters / 1000000);
}

static void *serve(void *shared) {
    stream *all = shared;
    batch reads = {0};
    text out = {0};
    for (;;) {
        pthread_mutex_lock(&all->reading);
        take_reads(all->source, &reads);
        uint64_t turn = all->taken++;
        pthread_mutex_unlock(&all->reading);
        if (reads.count == 0) break;
        findings found = answer_reads(all->graph, &reads, all->each_kmer, &out);

        pthread_mutex_lock(&all->printing);
        while (all->printed != turn) pthread_cond_wait(&all->has_printed, &all->printing);
        print_batch(all, &reads, found, &out);
        all->printed++;
        pthread_cond_broadcast(&all->has_printed);
        pthread_mutex_unlock(&all->printing);
    }
    free_batch(&reads);
    free(out.bytes);
    return NULL;
}

void stream_reads(read_source *source, uint32_t threads) {
    stream all = {.graph = source->graph, .each_kmer = source->each_kmer, .source = source,
                  .reading = PTHREAD_MUTEX_INITIALIZER, .printing = PTHREAD_MUTEX_INITIALIZER,
                  .has_printed = PTHREAD_COND_INITIALIZER, .shows_progress = isatty(STDERR_FILENO) && !isatty(STDOUT_FILENO)};
    pthread_t *helpers = resize(NULL, threads, sizeof *helpers);
    uint32_t started = 0;
    print_query_header(all.graph, all.each_kmer);
    while (started + 1 < threads && pthread_create(&helpers[started], NULL, serve, &all) == 0) started++;
    serve(&all);
    while (started > 0) pthread_join(helpers[--started], NULL);
    if (all.shows_progress) fputs("\033[K", stderr);
    free(helpers);
    free_source(source);
    if (*source->failure.words) quit_with(source->failure);
    warn_of_skipped_in_queries(all.graph, all.skipped_letters);
}
