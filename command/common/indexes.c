#include "indexes.h"
#include "outputs.h"

wg_graph *only_index(int argc, char **argv) {
    if (argc > optind + 1) quit(EXIT_USAGE, "%s takes only one index, so '%s' is too much", argv[0], argv[optind + 1]);
    return load_index(argv[optind]);
}

const char *take_queries(char **argv, paths *files, int needs_one) {
    const char *index = argv[optind];
    if (index) add_operands(files, argv + optind + 1);
    if (needs_one && files->count == 0 && files->list_count == 0) add_path(files, "-");
    refuse_to_share_standard_input(index, files);
    return index;
}

wg_graph *recoded(wg_graph *graph, const char *path, uint32_t encoding) {
    wg_graph *other;
    wg_status status = wg_graph_recode(graph, encoding, &other);
    wg_graph_free(graph);
    if (status != WG_OK) quit(EXIT_FAILURE, "%s: %s", name_of(path), wg_last_error());
    return other;
}

void check_destination(const char *path, const paths *inputs, int is_forced) {
    if (!path && isatty(STDOUT_FILENO)) quit(EXIT_USAGE, "an index is not for a terminal; use -o, or redirect it");
    if (path) check_index_output(path, inputs, is_forced);
}

void write_index(const wg_graph *graph, const char *path) {
    if (path) {
        check(wg_graph_save(graph, path));
        print_info(graph);
        return;
    }
    const size_t len = wg_graph_serialized_size(graph);
    uint8_t *bytes = resize(NULL, len, 1);
    output to = standard_output();
    check(wg_graph_serialize(graph, bytes, len));
    write_bytes(&to, bytes, len);
    free(bytes);
}

static void print_size(const char *name, uint64_t bytes, uint64_t kmers) {
    if (kmers) printf("%s\t%.3f\n", name, 8.0 * (double)bytes / (double)kmers);
    else printf("%s\tNA\n", name);
}

void print_info(const wg_graph *graph) {
    uint64_t kmers = wg_graph_kmer_count(graph);
    const char *strands[] = {[0] = "1", [WG_BOTH_STRANDS] = "2", [WG_CANONICAL] = "canonical"};
    printf("k\t%" PRIu32 "\nstrands\t%s\n", wg_graph_k(graph), strands[wg_graph_flags(graph)]);
    if (wg_graph_has_counts(graph)) puts("counts\tyes");
    if (wg_graph_colour_count(graph) > 0)
        printf("colours\t%" PRIu32 "\ncolour sets\t%" PRIu32 "\n", wg_graph_colour_count(graph), wg_graph_colour_set_count(graph));
    printf("k-mers\t%" PRIu64 "\nvertices\t%" PRIu64 "\n", kmers, wg_graph_vertex_count(graph));
    printf("edges\t%" PRIu64 "\nbytes\t%" PRIu64 "\n", wg_graph_edge_count(graph), wg_graph_size_bytes(graph));
    print_size("bits per k-mer", wg_graph_size_bytes(graph), kmers);
    wg_part parts[16];
    size_t count;
    check(wg_graph_parts(graph, parts, 16, &count));
    for (size_t i = 0; i < count && i < 16; i++) {
        printf("bits per k-mer: ");
        print_size(parts[i].name, parts[i].bytes, kmers);
    }
}

void write_kmers(const wg_graph *graph, output *to) {
    const uint64_t total = wg_graph_kmer_count(graph);
    const uint64_t k = wg_graph_k(graph);
    const uint32_t has_counts = wg_graph_has_counts(graph);
    /* Each call walks the whole graph once, so it gets a quarter of the k-mers: from 256 MB to 2 GB of them. */
    const uint64_t least = (UINT64_C(1) << 28) / k;
    const uint64_t wanted = total / 4 + 1;
    const uint64_t per_call = wanted < least ? least : wanted < 8 * least ? wanted : 8 * least;
    uint8_t *letters = resize(NULL, total < per_call ? total : per_call, k);
    text out = {0};
    write_short(to, "id\tk-mer%s\n", has_counts ? "\tcount" : "");
    for (uint64_t id = 0; id < total; id++) {
        uint32_t count;
        if (id % per_call == 0) check(wg_graph_read_kmers(graph, id, total - id < per_call ? total - id : per_call, letters));
        put_number(&out, id, '\t');
        put(&out, letters + id % per_call * k, k, has_counts ? '\t' : '\n');
        if (has_counts) {
            check(wg_kmer_counts(graph, &id, 1, &count));
            put_number(&out, count, '\n');
        }
        if (out.len >= 1 << 16 || id + 1 == total) flush_text(to, &out);
    }
    free(out.bytes);
    free(letters);
}
