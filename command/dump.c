/* wheeler dump */
#include "common/indexes.h"
#include "common/outputs.h"
#include "common/progress.h"
#include "verbs.h"

static const char help[] =
    "Usage: wheeler dump [OPTION]... INDEX\n"
    "Prints all k-mers, with their ids and any counts.\n"
    "\n"
    "  -s, --sorted          in the order of the alphabet, as KMC does: the smaller strand and any count,\n"
    "                        without ids or column names\n"
    "  -m, --memory SIZE     sort on disk to stay within SIZE (2G)\n"
    TEMP_DIR_USAGE OUTPUT_USAGE THREADS_USAGE FORCE_USAGE;

static int draw_dump(void *unused, uint32_t stage, uint64_t done, uint64_t total) {
    return stage == WG_STAGE_READING ? draw_walk(unused, stage, done, total) : draw_progress(unused, stage, done, total);
}

static void run(int argc, char **argv) {
    const struct option longs[] = {{"sorted", 0, NULL, 's'}, {"memory", 1, NULL, 'm'}, {"temp-dir", 1, NULL, 'T'},
                                   {"output", 1, NULL, 'o'}, {"threads", 1, NULL, 't'}, {"force", 0, NULL, 'f'}, {0}};
    int is_sorted = 0;
    uint64_t memory = 0;
    const char *temp_dir = NULL;
    const char *path = NULL;
    uint32_t threads = 0;
    int is_forced = 0;
    for (int option; (option = getopt_long(argc, argv, ":sm:T:o:t:f", longs, NULL)) != -1;) {
        if (option == 's') is_sorted = 1;
        else if (option == 'm') memory = parse_memory(optarg);
        else if (option == 'T') temp_dir = optarg;
        else if (option == 'o') path = optarg;
        else if (option == 't') threads = parse_threads(optarg);
        else if (option == 'f') is_forced = 1;
        else refuse_option(option, argv);
    }
    if (!is_sorted && (memory || temp_dir)) quit(EXIT_USAGE, "--memory and --temp-dir are for --sorted");
    if (path) check_output_of_index(path, OTHER_OUTPUT, argv, is_forced);
    wg_graph *graph = only_index(argc, argv);
    if (is_sorted) {
        const wg_progress progress = !path && isatty(STDOUT_FILENO) ? NULL : draw_dump;
        const uint64_t limit = memory ? memory : UINT64_C(2) << 30;
        const wg_status status = wg_graph_save_table(graph, path ? path : "-", limit, temp_dir, threads, progress, NULL);
        clear_progress();
        if (status != WG_OK) quit_with(spilling_failure());
    } else {
        output to = open_output(path, threads);
        write_kmers(graph, &to);
        close_output(&to);
    }
    wg_graph_free(graph);
}

const verb dump_verb = {"dump", "list all k-mers, with any counts", help, run};
