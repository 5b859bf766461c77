#include "answers.h"
#include "stream.h"

typedef struct {
    const wg_graph *graph;
    output out;
    /* In a long read's pieces so far. */
    findings so_far;
} table;

static void put_kmer(text *out, const wg_graph *graph, const uint8_t *letters, uint64_t oriented) {
    const uint64_t id = oriented == WG_ABSENT ? WG_ABSENT : oriented / 2;
    const uint32_t has_counts = wg_graph_has_counts(graph);
    put(out, letters, wg_graph_k(graph), '\t');
    if (id == WG_ABSENT) put(out, "NA", 2, '\t');
    else put_number(out, id, '\t');
    put(out, id == WG_ABSENT ? "." : oriented % 2 ? "-" : "+", 1, has_counts ? '\t' : '\n');
    if (!has_counts) return;
    uint32_t count;
    check(wg_kmer_counts(graph, &id, 1, &count));
    put_number(out, count, '\n');
}

static void put_each_kmer(const void *context, batch *reads) {
    const table *answers = context;
    const char *name = reads->names.bytes;
    look_up(answers->graph, reads);
    const uint64_t *id = reads->ids;
    for (size_t read = 0; read < reads->count; read++) {
        const size_t name_len = strlen(name);
        for (uint64_t i = 0; i < reads->found[read].windows; i++) {
            put(&reads->out, name, name_len, '\t');
            put_number(&reads->out, reads->start + i, '\t');
            put_kmer(&reads->out, answers->graph, reads->letters + reads->offsets[read] + i, *id++);
        }
        name += name_len + 1;
    }
}

static void put_read(text *out, const char *name, findings found) {
    put(out, name, strlen(name), '\t');
    put_number(out, found.windows, '\t');
    put_number(out, found.present, '\n');
}

static void put_whole_reads(const void *context, batch *reads) {
    const table *answers = context;
    look_up(answers->graph, reads);
    const char *name = reads->names.bytes;
    for (size_t read = 0; !is_piece(reads) && read < reads->count; read++) {
        put_read(&reads->out, name, reads->found[read]);
        name += strlen(name) + 1;
    }
}

static void write_lines(void *context, batch *reads) {
    table *answers = context;
    flush_text(&answers->out, &reads->out);
}

static void write_reads(void *context, batch *reads) {
    table *answers = context;
    if (reads->start == 0) answers->so_far = (findings){0};
    add_findings(&answers->so_far, reads->found[0]);
    if (is_piece(reads) && !reads->goes_on) put_read(&reads->out, reads->names.bytes, answers->so_far);
    write_lines(answers, reads);
}

void print_answers(read_source *source, uint32_t threads) {
    table answers = {.graph = source->graph, .out = standard_output()};
    consumer to = {&answers, put_whole_reads, write_reads, is_terminal(&answers.out)};
    if (source->each_kmer) {
        printf("read\toffset\tk-mer\tid\tstrand%s\n", wg_graph_has_counts(source->graph) ? "\tcount" : "");
        to.answer = put_each_kmer;
        to.write = write_lines;
    } else {
        puts("read\tk-mers\tpresent");
    }
    stream_reads(source, to, threads);
}
