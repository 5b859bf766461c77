/* wheeler compare */
#include "common/files.h"
#include "common/progress.h"
#include "common/text.h"
#include "verbs.h"

static const char help[] =
    "Usage: wheeler compare [OPTION]... INDEX INDEX...\n"
    "Prints, for each pair, the number of shared k-mers, the Jaccard index, and the fraction of each one's\n"
    "k-mers that the other has.\n"
    "\n"
    LIST_USAGE THREADS_USAGE;

static void print_ratio(uint64_t part, uint64_t whole, char end) {
    if (whole > 0) printf("%.6f%c", (double)part / (double)whole, end);
    else printf("NA%c", end);
}

static void print_pair(const char *const names[2], const wg_graph *const graphs[2], uint64_t shared) {
    output to = standard_output();
    text line = {0};
    put_path(&line, names[0], '\t');
    put_path(&line, names[1], '\t');
    put_number(&line, shared, '\t');
    flush_text(&to, &line);
    free(line.bytes);
    const uint64_t first = wg_graph_kmer_count(graphs[0]);
    const uint64_t second = wg_graph_kmer_count(graphs[1]);
    print_ratio(shared, first + second - shared, '\t');
    print_ratio(shared, first, '\t');
    print_ratio(shared, second, '\n');
}

/* Before the table begins. The library words the refusal. */
static void check_alike(const paths *files, wg_graph *const *all, size_t other) {
    const wg_graph *a = all[0];
    const wg_graph *b = all[other];
    uint64_t unused;
    if (wg_graph_k(a) != wg_graph_k(b) || wg_graph_flags(a) != wg_graph_flags(b) || wg_graph_letters(a) != wg_graph_letters(b))
        check_pair(wg_graph_shared_kmers(a, b, 1, NULL, NULL, &unused), files->names[0], files->names[other]);
}

static void run(int argc, char **argv) {
    const struct option longs[] = {{"list", 1, NULL, 'l'}, {"threads", 1, NULL, 't'}, {0}};
    paths files = {0};
    uint32_t threads = 0;
    for (int option; (option = getopt_long(argc, argv, ":l:t:", longs, NULL)) != -1;) {
        if (option == 'l') add_listed(&files, optarg);
        else if (option == 't') threads = parse_threads(optarg);
        else refuse_option(option, argv);
    }
    add_operands(&files, argv + optind);
    if (files.count < 2) quit(EXIT_USAGE, "compare needs two indexes or more");
    wg_graph **all = resize(NULL, files.count, sizeof *all);
    for (size_t i = 0; i < files.count; i++) {
        all[i] = load_index(files.names[i]);
        check_alike(&files, all, i);
    }
    puts("first\tsecond\tshared\tjaccard\tfirst_in_second\tsecond_in_first");
    for (size_t i = 0; i < files.count; i++) {
        for (size_t j = i + 1; j < files.count; j++) {
            const char *const names[2] = {files.names[i], files.names[j]};
            const wg_graph *const graphs[2] = {all[i], all[j]};
            uint64_t shared;
            const wg_status status = wg_graph_shared_kmers(graphs[0], graphs[1], threads, draw_walk, NULL, &shared);
            clear_progress();
            check_pair(status, names[0], names[1]);
            print_pair(names, graphs, shared);
        }
        wg_graph_free(all[i]);
    }
    free(all);
    free_paths(&files);
}

const verb compare_verb = {"compare", "how many k-mers each pair of indexes shares", help, run};
