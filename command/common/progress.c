#include "progress.h"

/* The cursor goes back, so that an error message overwrites the line. */
static void end_progress_line(void) {
    fputs("\033[K\r", stderr);
}

static void draw_bar(const char *name, uint64_t done, uint64_t total) {
    static const char bar[] = "##############################";
    const int width = (int)sizeof bar - 1;
    fprintf(stderr, "\r%-8s [%-*.*s]", name, width, total ? (int)(done * (uint64_t)width / total) : 0, bar);
    end_progress_line();
}

int draw_progress(void *unused, uint32_t stage, uint64_t done, uint64_t total) {
    (void)unused;
    if (!isatty(STDERR_FILENO)) return 0;
    if (stage == WG_STAGE_SORTING) draw_bar("sorting", done, total);
    else if (stage == WG_STAGE_ENCODING) draw_bar("encoding", total ? done : 1, total ? total : 1);
    else {
        fprintf(stderr, "\rreading  %" PRIu64 " million letters", done / 1000000);
        end_progress_line();
    }
    return 0;
}

int draw_walk(void *unused, uint32_t stage, uint64_t done, uint64_t total) {
    (void)unused;
    (void)stage;
    if (isatty(STDERR_FILENO)) draw_bar("walking", done, total);
    return 0;
}

void clear_progress(void) {
    if (isatty(STDERR_FILENO)) fputs("\033[K", stderr);
}
