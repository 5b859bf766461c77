/* Paired reads, BAM, lists of colours, warnings, files of unitigs, and the errno of a failure. */
#include "check.h"
#include <errno.h>

static void mates_come_in_turn(void) {
    wg_reader *reader;
    wg_record record;
    write_file("1.fa", ">a/1\nGATT\n>b/1\nAC\n");
    write_file("2.fa", ">a/2 more\nTTA\n>c/2\nA\n");
    OK(wg_reader_open_pairs("1.fa", "2.fa", &reader));
    OK(wg_reader_next(reader, &record));
    CHECK(record.len == 4);
    OK(wg_reader_next(reader, &record));
    CHECK(record.len == 3);
    OK(wg_reader_next(reader, &record));
    FAILS(PARSE, "record 2 of 1.fa is 'b/1', but record 2 of 2.fa is 'c/2'", wg_reader_next(reader, &record));
    CHECK(wg_last_errno() == 0);
    wg_reader_free(reader);

    OK(wg_reader_open_pairs("1.fa", NULL, &reader));
    OK(wg_reader_next(reader, &record));
    FAILS(PARSE, "do not line up", wg_reader_next(reader, &record));
    wg_reader_free(reader);
    FAILS(IO, "missing.fa", wg_reader_open_pairs("1.fa", "missing.fa", &reader));
    CHECK(wg_last_errno() == ENOENT && !reader);
    FAILS(INVALID_ARGUMENT, "both files", wg_reader_open_pairs("-", "-", &reader));
    CHECK(wg_last_errno() == 0);
}

static void a_list_names_colours(void) {
    wg_builder *builder;
    const char *name;
    write_file("list", "1.fa\t\"my \"\"own\"\"\"\r\n2.fa\n");
    write_file("wrong", "1.fa\tred\nmissing.fa\tblue\n");
    OK(wg_builder_new_de_bruijn(3, WG_CANONICAL, &builder));
    FAILS(IO, "wrong:2: cannot open 'missing.fa'", wg_builder_add_colour_list(builder, "wrong"));
    CHECK(wg_last_errno() == ENOENT);
    OK(wg_builder_add_colour_list(builder, "list"));
    wg_graph *graph = finish(builder, WG_ENCODING_AUTO);
    CHECK(wg_graph_colour_count(graph) == 2 && wg_graph_kmer_count(graph) == 3);
    OK(wg_colour_name(graph, 0, &name));
    CHECK(!strcmp(name, "my \"own\""));
    OK(wg_colour_name(graph, 1, &name));
    CHECK(!strcmp(name, "2.fa"));
    wg_graph_free(graph);
}

/* One unaligned read, GATTA, without scores. */
static const char BAM[] = "BAM\1\0\0\0\0\0\0\0\0"
                          "\52\0\0\0\377\377\377\377\377\377\377\377\2\0\110\22\0\0\4\0\5\0\0\0"
                          "\377\377\377\377\377\377\377\377\0\0\0\0r\0\101\210\20\377\377\377\377\377";

static void bam_is_written_and_read(void) {
    wg_writer *writer;
    wg_reader *reader;
    wg_whole_record one;
    const uint8_t *header;
    size_t len;
    FAILS(IO, "missing", wg_writer_open_bgzf("missing/a.bam", 1, &writer));
    OK(wg_writer_open_bgzf("a.bam", 1, &writer));
    OK(wg_writer_write(writer, (const uint8_t *)BAM, sizeof BAM - 1));
    OK(wg_writer_finish(writer));
    wg_writer_free(writer);

    OK(wg_reader_open("a.bam", &reader));
    FAILS(NULL_ARGUMENT, "len", wg_reader_bam_header(reader, &header, NULL));
    OK(wg_reader_bam_header(reader, &header, &len));
    CHECK(len == 12 && !memcmp(header, BAM, len));
    FAILS(INVALID_ARGUMENT, "unknown bits", wg_reader_set_flags(reader, 4));
    OK(wg_reader_set_flags(reader, WG_READ_RAW_BAM));
    OK(wg_reader_next_whole(reader, &one));
    CHECK(one.record.len == 5 && !memcmp(one.record.sequence, "GATTA", 5));
    CHECK(one.text_len == 46 && !memcmp(one.text, BAM + len, one.text_len));
    wg_reader_free(reader);
}

static void doubts_come_one_at_a_time(void) {
    wg_builder *builder;
    const char *warning;
    write_file("table", "GATTA 2\nGAT 1\nGG 1\n");
    OK(wg_builder_new_de_bruijn(5, 0, &builder));
    OK(wg_builder_add_table(builder, "table"));
    FAILS(NULL_ARGUMENT, "out", wg_builder_next_warning(builder, NULL));
    OK(wg_builder_next_warning(builder, &warning));
    CHECK(!strcmp(warning, "table:2: a row is shorter than k, so it adds no k-mer (2 in all)"));
    OK(wg_builder_next_warning(builder, &warning));
    CHECK(!warning);
    wg_builder_free(builder);
}

static void many_are_combined(const wg_graph *graph) {
    const wg_graph *graphs[] = {graph, graph, graph, NULL};
    wg_graph *combined;
    FAILS(INVALID_ARGUMENT, "no graph", wg_graph_combine_all(NULL, 0, WG_UNION, 0, NULL, 0, NULL, NULL, &combined));
    FAILS(NULL_ARGUMENT, "graph", wg_graph_combine_all(graphs, 4, WG_UNION, 0, NULL, 0, NULL, NULL, &combined));
    OK(wg_graph_combine_all(graphs, 3, WG_INTERSECTION, 1 << 20, ".", 1, NULL, NULL, &combined));
    CHECK(wg_graph_kmer_count(combined) == wg_graph_kmer_count(graph));
    wg_graph_free(combined);
}

static void either_strand_is_contained(const wg_graph *graph) {
    uint32_t is_contained;
    uint64_t kmers, skipped;
    OK(wg_contains(graph, TEXT("acgtcc"), &is_contained));
    CHECK(is_contained);
    OK(wg_contains(graph, TEXT("GGACGA"), &is_contained));
    CHECK(!is_contained);
    FAILS(NULL_ARGUMENT, "pattern", wg_contains(graph, NULL, 1, &is_contained));
    OK(wg_count_kmers(graph, TEXT("GATTAnUACAT"), &kmers, &skipped));
    CHECK(kmers == 3 && skipped == 2);
    FAILS(NULL_ARGUMENT, "kmers", wg_count_kmers(graph, TEXT("GATT"), NULL, &skipped));
}

/* The unitigs are GGACG, on one strand or the other, and the palindrome ACGT. */
static void a_palindrome_is_linked_both_ways(const wg_graph *graph) {
    wg_unitigs *unitigs;
    wg_writer *writer;
    const wg_unitig_record *batch;
    size_t count;
    uint64_t next[8], written;
    OK(wg_writer_open("unitigs.gfa", 1, &writer));
    OK(wg_unitigs_new_within(graph, NULL, 0, WG_UNITIG_LINKS, 1, &unitigs));
    OK(wg_unitigs_next_batch(unitigs, &batch, &count));
    CHECK(count == 2);
    const uint64_t other = batch[0].len == 4;
    OK(wg_unitigs_successors(unitigs, 2 * other + (batch[other].sequence[0] != 'G'), next, 8, &count));
    CHECK(count == 2 && next[0] == 2 * (1 - other) && next[1] == next[0] + 1);
    FAILS(OUT_OF_RANGE, "a batch of 2", wg_unitigs_successors(unitigs, 4, next, 8, &count));
    FAILS(INVALID_ARGUMENT, "have been taken", wg_unitigs_write(unitigs, WG_UNITIG_FORMAT_GFA, writer, &written));
    wg_unitigs_free(unitigs);

    OK(wg_unitigs_new(graph, &unitigs));
    OK(wg_unitigs_next_batch(unitigs, &batch, &count));
    FAILS(INVALID_ARGUMENT, "WG_UNITIG_LINKS", wg_unitigs_successors(unitigs, 0, next, 8, &count));
    wg_unitigs_free(unitigs);

    OK(wg_unitigs_new(graph, &unitigs));
    FAILS(INVALID_ARGUMENT, "has links", wg_unitigs_write(unitigs, WG_UNITIG_FORMAT_GFA, writer, &written));
    FAILS(INVALID_ARGUMENT, "no known format", wg_unitigs_write(unitigs, 5, writer, &written));
    OK(wg_unitigs_write(unitigs, WG_UNITIG_FORMAT_FASTA, writer, &written));
    CHECK(written == 2);
    wg_unitigs_free(unitigs);
    wg_writer_free(writer);
}

int main(void) {
    wg_builder *builder;
    mates_come_in_turn();
    a_list_names_colours();
    bam_is_written_and_read();
    doubts_come_one_at_a_time();
    OK(wg_builder_new_de_bruijn(4, WG_CANONICAL, &builder));
    OK(wg_builder_add(builder, TEXT("GGACGT")));
    wg_graph *graph = finish(builder, WG_ENCODING_AUTO);
    either_strand_is_contained(graph);
    many_are_combined(graph);
    a_palindrome_is_linked_both_ways(graph);
    wg_graph_free(graph);
    return 0;
}
