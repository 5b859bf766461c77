/* Weights, a maximum count, tables, shared k-mers, whole records, and the writer. */
#include "check.h"

static int cancel(void *context, uint32_t stage, uint64_t done, uint64_t total) {
    (void)stage;
    (void)done;
    *(uint64_t *)context = total;
    return 1;
}

static int holds(const char *path, const char *expected) {
    char text[100] = {0};
    FILE *file = fopen(path, "r");
    CHECK(file && fread(text, 1, sizeof text - 1, file) > 0 && fclose(file) == 0);
    return strcmp(text, expected) == 0;
}

static void tables(void) {
    wg_builder *builder;
    OK(wg_builder_new_de_bruijn(4, WG_CANONICAL, &builder));
    OK(wg_builder_set_keep_counts(builder, 1));
    OK(wg_builder_set_max_count(builder, 7));
    FAILS(INVALID_ARGUMENT, "above the maximum", wg_builder_set_min_count(builder, 8));
    OK(wg_builder_add_weighted(builder, TEXT("GATTAC"), 5));
    FAILS(IO, "missing.txt", wg_builder_add_table(builder, "missing.txt"));
    write_file("table.txt", "kmer count\nTAAT 2\nGTAA 3\n");
    OK(wg_builder_add_table(builder, "table.txt"));
    wg_graph *graph = finish(builder, WG_ENCODING_AUTO);
    OK(wg_graph_save_table(graph, "sorted.txt", 0, NULL, 0, NULL, NULL));
    CHECK(holds("sorted.txt", "AATC\t5\nATTA\t7\n"));
    FAILS(IO, "nowhere", wg_graph_save_table(graph, "sorted.txt", 1 << 20, "nowhere", 1, NULL, NULL));
    FAILS(INVALID_ARGUMENT, "memory limit", wg_graph_save_table(graph, "sorted.txt", 1, NULL, 1, NULL, NULL));

    uint64_t shared, total;
    wg_graph *figure = figure_from_sequence(WG_ENCODING_AUTO);
    OK(wg_graph_shared_kmers(graph, graph, 0, NULL, NULL, &shared));
    FAILS(CANCELLED, "cancelled", wg_graph_shared_kmers(figure, figure, 2, cancel, &total, &shared));
    CHECK(shared == 2 && total == 9);
    FAILS(INVALID_ARGUMENT, "differ in strands", wg_graph_shared_kmers(graph, figure, 0, NULL, NULL, &shared));
    wg_graph_free(figure);
    wg_graph_free(graph);

    OK(wg_builder_new_trie(&builder));
    FAILS(INVALID_ARGUMENT, "de Bruijn", wg_builder_set_max_count(builder, 1));
    FAILS(INVALID_ARGUMENT, "de Bruijn", wg_builder_add_weighted(builder, TEXT("tea"), 2));
    wg_graph_free(finish(builder, WG_ENCODING_AUTO));
}

static void records(void) {
    wg_writer *writer;
    FAILS(IO, "cannot write nowhere/out", wg_writer_open("nowhere/out", 0, &writer));
    FAILS(IO, "cannot write", wg_writer_open("", 0, &writer));
    FAILS(IO, "cannot write nowhere/", wg_writer_open("nowhere/", 0, &writer));
    CHECK(!writer);
    OK(wg_writer_open("out.gz", 0, &writer));
    OK(wg_writer_write(writer, TEXT("@a b\nGA\nT\n+\nI")));
    OK(wg_writer_flush(writer));
    OK(wg_writer_write(writer, TEXT("#I\n>c\nAC")));
    OK(wg_writer_finish(writer));
    FAILS(INVALID_ARGUMENT, "finished", wg_writer_write(writer, TEXT("more")));
    FAILS(INVALID_ARGUMENT, "finished", wg_writer_finish(writer));
    FAILS(INVALID_ARGUMENT, "finished", wg_writer_flush(writer));
    wg_writer_free(writer);

    wg_reader *reader;
    wg_whole_record whole;
    OK(wg_reader_open("out.gz", &reader));
    OK(wg_reader_next_whole(reader, &whole));
    CHECK(whole.record.len == 3 && memcmp(whole.qualities, "I#I", 3) == 0);
    CHECK(whole.text_len == 16 && memcmp(whole.text, "@a b\nGA\nT\n+\nI#I\n", 16) == 0);
    FAILS(NULL_ARGUMENT, "out", wg_reader_next_whole(reader, NULL));
    OK(wg_reader_next_whole(reader, &whole));
    CHECK(!whole.qualities && whole.text_len == 6);
    OK(wg_reader_next_whole(reader, &whole));
    CHECK(!whole.record.sequence && !whole.text);
    wg_reader_free(reader);
}

int main(void) {
    tables();
    records();
    return 0;
}
