#include "stream.h"
#include "progress.h"
#include <pthread.h>

typedef struct {
    consumer to;
    int shows_progress;
    pthread_mutex_t reading, writing;
    /* Under `reading`. */
    read_source *source;
    uint64_t taken;
    /* Under `writing`. */
    pthread_cond_t has_written;
    uint64_t written, letters, skipped_letters;
} stream;

static void write_batch(stream *all, batch *reads) {
    all->to.write(all->to.context, reads);
    all->letters += reads->offsets[reads->count];
    for (size_t read = 0; read < reads->count; read++) all->skipped_letters += reads->found[read].skipped_letters;
    if (all->shows_progress) fprintf(stderr, "\rqueried %" PRIu64 " million letters\033[K\r", all->letters / 1000000);
}

static void *serve(void *shared) {
    stream *all = shared;
    batch reads = {0};
    for (;;) {
        pthread_mutex_lock(&all->reading);
        take_reads(all->source, &reads);
        const uint64_t turn = all->taken++;
        if (!reads.borrowed) pthread_mutex_unlock(&all->reading);
        if (reads.count == 0) break;
        all->to.answer(all->to.context, &reads);

        pthread_mutex_lock(&all->writing);
        while (all->written != turn) pthread_cond_wait(&all->has_written, &all->writing);
        write_batch(all, &reads);
        all->written++;
        pthread_cond_broadcast(&all->has_written);
        pthread_mutex_unlock(&all->writing);
        if (reads.borrowed) pthread_mutex_unlock(&all->reading);
    }
    free_batch(&reads);
    return NULL;
}

void stream_reads(read_source *source, consumer to, uint32_t threads) {
    stream all = {.to = to, .shows_progress = isatty(STDERR_FILENO) && !to.writes_to_terminal, .source = source,
                  .reading = PTHREAD_MUTEX_INITIALIZER, .writing = PTHREAD_MUTEX_INITIALIZER,
                  .has_written = PTHREAD_COND_INITIALIZER};
    pthread_t *helpers = resize(NULL, threads, sizeof *helpers);
    uint32_t started = 0;
    while (started + 1 < threads && pthread_create(&helpers[started], NULL, serve, &all) == 0) started++;
    serve(&all);
    while (started > 0) pthread_join(helpers[--started], NULL);
    if (all.shows_progress) clear_progress();
    free(helpers);
    free_records(&source->records);
    if (*source->records.failure.words) quit_with(source->records.failure);
    warn_of_skipped_in_queries(source->graph, all.skipped_letters);
}
