#include "matches.h"
#include "stream.h"

/* The match that ends at the latest letter of a read, which may go on. */
typedef struct {
    uint64_t start, end;
} match;

typedef struct {
    const wg_graph *graph;
    uint64_t min_len;
    output out;
    /* In a long read's pieces so far. */
    match open;
} table;

static void put_match(const table *answers, text *out, const char *name, match found) {
    if (found.end - found.start < answers->min_len) return;
    put(out, name, strlen(name), '\t');
    put_number(out, found.start, '\t');
    put_number(out, found.end, '\n');
}

/* Goes on from `open` by the lengths of some more letters, and prints the matches that those end. */
static match follow(const table *answers, text *out, const char *name, match open, const uint32_t *lengths, size_t count) {
    const uint64_t k = wg_graph_k(answers->graph);
    for (size_t i = 0; i < count; i++) {
        const uint64_t so_far = open.end - open.start;
        if (lengths[i] <= so_far && lengths[i] < k) {
            put_match(answers, out, name, open);
            open.start = open.end + 1 - lengths[i];
        }
        open.end++;
    }
    return open;
}

static void match_batch(const void *context, batch *reads) {
    const table *answers = context;
    count_letters(answers->graph, reads);
    reads->lengths = reserve(reads->lengths, &reads->lengths_room, reads->offsets[reads->count], sizeof *reads->lengths);
    check(wg_matching_lengths(answers->graph, reads->letters, reads->offsets, reads->count, reads->lengths));
    const char *name = reads->names.bytes;
    for (size_t read = 0; !is_piece(reads) && read < reads->count; read++) {
        const uint32_t *lengths = reads->lengths + reads->offsets[read];
        const size_t len = reads->offsets[read + 1] - reads->offsets[read];
        put_match(answers, &reads->out, name, follow(answers, &reads->out, name, (match){0}, lengths, len));
        name += strlen(name) + 1;
    }
}

static void write_batch(void *context, batch *reads) {
    table *answers = context;
    if (is_piece(reads)) {
        /* The piece before has had those letters, with what came before them. */
        const size_t shared = reads->start == 0 ? 0 : wg_graph_k(answers->graph) - 1;
        const char *name = reads->names.bytes;
        if (reads->start == 0) answers->open = (match){0};
        answers->open = follow(answers, &reads->out, name, answers->open, reads->lengths + shared, reads->offsets[1] - shared);
        if (!reads->goes_on) put_match(answers, &reads->out, name, answers->open);
    }
    flush_text(&answers->out, &reads->out);
}

void print_matches(read_source *source, uint64_t min_len, uint32_t threads) {
    table answers = {.graph = source->graph, .min_len = min_len, .out = standard_output()};
    stream_reads(source, (consumer){&answers, match_batch, write_batch, is_terminal(&answers.out)}, threads);
}
