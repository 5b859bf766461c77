#include "colours.h"
#include "stream.h"

/* A read counts for up to so many more bytes of its batch, as it may get a line for each colour. */
enum { MOST_ANSWER_BYTES = 4096 };

void require_colours(const wg_graph *graph, const char *path) {
    if (wg_graph_colour_count(graph) == 0)
        quit(EXIT_FAILURE, "%s has no colours; build it with --colour-files, --colour-records or --colour-list", name_of(path));
}

static void put_colour_name(text *out, const wg_graph *graph, uint32_t colour, char end) {
    const char *name;
    check(wg_colour_name(graph, colour, &name));
    put_escaped(out, name, end);
}

void print_colours(const wg_graph *graph) {
    output to = standard_output();
    text out = {0};
    puts("number\tcolour\tk-mers");
    for (uint32_t colour = 0; colour < wg_graph_colour_count(graph); colour++) {
        uint64_t kmers;
        check(wg_colour_kmer_count(graph, colour, &kmers));
        put_number(&out, colour, '\t');
        put_colour_name(&out, graph, colour, '\t');
        put_number(&out, kmers, '\n');
        flush_text(&to, &out);
    }
    free(out.bytes);
}

typedef struct {
    const wg_graph *graph;
    double min_fraction;
    output out;
    /* In a long read's pieces so far: its k-mers, and how many of them each colour holds. */
    uint64_t kmers, *held;
} table;

/* If it holds none, the line says that no colour has the read. */
static void put_line(text *out, const wg_graph *graph, const char *read, uint64_t kmers, uint32_t colour, uint64_t held) {
    put(out, read, strlen(read), '\t');
    put_number(out, kmers, '\t');
    if (held == 0) put(out, "NA", 2, '\t');
    else put_colour_name(out, graph, colour, '\t');
    put_number(out, held, '\n');
}

static void match_batch(const void *context, batch *reads) {
    const table *answers = context;
    const wg_colour_matches *found = &reads->colours;
    const double min_fraction = is_piece(reads) ? 0 : answers->min_fraction;
    count_letters(answers->graph, reads);
    if (!reads->matcher) check(wg_colour_matcher_new(answers->graph, &reads->matcher));
    check(wg_match_colours(reads->matcher, reads->letters, reads->offsets, reads->count, min_fraction, &reads->colours));
    const char *name = reads->names.bytes;
    for (size_t read = 0; !is_piece(reads) && read < reads->count; read++) {
        const uint64_t kmers = found->kmers[read];
        if (found->starts[read] == found->starts[read + 1]) put_line(&reads->out, answers->graph, name, kmers, 0, 0);
        for (uint64_t i = found->starts[read]; i < found->starts[read + 1]; i++)
            put_line(&reads->out, answers->graph, name, kmers, found->colours[i], found->held[i]);
        name += strlen(name) + 1;
    }
}

static void add_piece(table *answers, batch *reads) {
    const uint32_t colours = wg_graph_colour_count(answers->graph);
    const wg_colour_matches *found = &reads->colours;
    if (reads->start == 0) {
        answers->kmers = 0;
        answers->held = memset(resize(answers->held, colours, sizeof(uint64_t)), 0, colours * sizeof(uint64_t));
    }
    answers->kmers += found->kmers[0];
    for (uint64_t i = 0; i < found->starts[1]; i++) answers->held[found->colours[i]] += found->held[i];
    if (reads->goes_on) return;
    for (uint32_t colour = 0; colour < colours; colour++) {
        const findings own = {.present = answers->held[colour], .kmers = answers->kmers};
        if (own.present > 0 && has_fraction(own, answers->min_fraction))
            put_line(&reads->out, answers->graph, reads->names.bytes, own.kmers, colour, own.present);
    }
    if (reads->out.len == 0) put_line(&reads->out, answers->graph, reads->names.bytes, answers->kmers, 0, 0);
}

static void write_batch(void *context, batch *reads) {
    table *answers = context;
    if (is_piece(reads)) add_piece(answers, reads);
    flush_text(&answers->out, &reads->out);
}

void print_read_colours(read_source *source, double min_fraction, uint32_t threads) {
    table answers = {.graph = source->graph, .min_fraction = min_fraction, .out = standard_output()};
    const uint32_t colours = wg_graph_colour_count(source->graph);
    source->answer_bytes = colours < MOST_ANSWER_BYTES ? colours : MOST_ANSWER_BYTES;
    puts("read\tk-mers\tcolour\tpresent");
    stream_reads(source, (consumer){&answers, match_batch, write_batch, is_terminal(&answers.out)}, threads);
    free(answers.held);
}
