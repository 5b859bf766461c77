#include "building.h"
#include "colour_list.h"

const build_options default_options = {.k = 31, .min_count = 1, .encoding = WG_ENCODING_AUTO, .letters = WG_LETTERS_DNA};

uint32_t parse_encoding(const char *name) {
    if (strcasecmp(name, wg_encoding_name(WG_ENCODING_FAST)) == 0) return WG_ENCODING_FAST;
    for (uint32_t encoding = 0; wg_encoding_name(encoding); encoding++)
        if (strcasecmp(name, wg_encoding_name(encoding)) == 0) return encoding;
    quit(EXIT_USAGE, "'%s' is no encoding", name);
}

void take_option(build_options *options, int option, char **argv) {
    switch (option) {
    case 'k': options->k = (uint32_t)parse_number(optarg, "k", 2, 255); break;
    case 'c': options->min_count = (uint32_t)parse_number(optarg, "the minimum count", 1, UINT32_MAX); break;
    case 'x': options->max_count = (uint32_t)parse_number(optarg, "the maximum count", 1, UINT32_MAX); break;
    case TABLE_OPTION: options->takes_tables = 1; break;
    case 't': options->threads = parse_threads(optarg); break;
    case 'm': options->memory = parse_memory(optarg); break;
    case 'T': options->temp_dir = optarg; break;
    case 'e': options->encoding = parse_encoding(optarg); break;
    case 'u': options->letters = WG_LETTERS_RNA; break;
    case 'a': options->keep_counts = 1; break;
    case 'l': add_listed(&options->inputs, optarg); break;
    case 'p': options->takes_paths = 1; break;
    case 'f': options->is_forced = 1; break;
    default: refuse_option(option, argv);
    }
}

static int note_progress(void *context, uint32_t stage, uint64_t done, uint64_t total) {
    intake *to = context;
    to->reports++;
    return draw_progress(NULL, stage, done, total);
}

static wg_builder *new_builder(const build_options *options) {
    wg_builder *builder;
    check(wg_builder_new_de_bruijn(options->k, options->flags, &builder));
    check(wg_builder_set_min_count(builder, options->min_count));
    check(wg_builder_set_max_count(builder, options->max_count));
    check(wg_builder_set_keep_counts(builder, options->keep_counts));
    check(wg_builder_set_threads(builder, options->threads));
    check(wg_builder_set_memory_limit(builder, options->memory));
    check(wg_builder_set_letters(builder, options->letters));
    check(wg_builder_set_gfa_paths(builder, options->takes_paths));
    check(wg_builder_set_record_colours(builder, options->colours == COLOUR_RECORDS));
    if (options->temp_dir && wg_builder_set_temp_dir(builder, options->temp_dir) != WG_OK) quit_with(building_failure());
    return builder;
}

static void warn_of_no_kmers(const build_options *options) {
    const char *which = options->max_count > 0 ? " within those counts" : options->min_count > 1 ? " that are frequent enough" : "";
    warning("the input has no %" PRIu32 "-mers%s, so the graph is empty%s", options->k, which,
            options->takes_tables ? "; -k must be the table's k" : "");
}

void refuse_to_overwrite_table(const char *path, output_kind kind, const build_options *options) {
    char first;
    if (!options->takes_tables || options->is_forced || !is_regular_file(path) || read_start(path, &first, 1) == 0) return;
    const int is_own = kind == INDEX_OUTPUT ? is_index(path) : is_own_output(path, kind);
    if (!is_own) quit(EXIT_USAGE, "%s may be a table; name another output, or use --force to overwrite it", path);
}

wg_graph *build_graph(build_options *options) {
    if (options->inputs.count == 0) quit(EXIT_USAGE, "no input file is given");
    if (options->max_count > 0 && options->max_count < options->min_count) quit(EXIT_USAGE, "--max-count is below --min-count");
    intake to = {.builder = new_builder(options), .k = options->k, .flags = options->flags, .min_count = options->min_count,
                 .keeps_counts = options->keep_counts, .takes_tables = options->takes_tables, .colours = options->colours};
    check(wg_builder_set_progress(to.builder, note_progress, &to));
    for (size_t i = 0; i < options->inputs.count; i++)
        add_input(&to, options->inputs.names[i], listed_colour(&options->listed_colours, i));
    warn_of_misfits(&to);
    /* A list may repeat a name on purpose. */
    if (options->listed_colours.count > 0) to.colour_names = 0;
    free_paths(&options->listed_colours);
    free_paths(&options->inputs);

    wg_graph *graph;
    wg_status status = wg_builder_finish(to.builder, options->encoding, &graph);
    clear_progress();
    if (status != WG_OK) quit_with(building_failure());
    warn_of_skipped(wg_builder_skipped_letters(to.builder),
                    options->letters == WG_LETTERS_RNA ? "" : " (U is one of them, unless you use --rna)");
    wg_builder_free(to.builder);
    warn_of_merged_colours(graph, to.colour_names);
    if (wg_graph_kmer_count(graph) == 0) warn_of_no_kmers(options);
    return graph;
}

static void choose_colours(build_options *options, colouring chosen) {
    if (options->colours != NO_COLOURS && options->colours != chosen)
        quit(EXIT_USAGE, "--colour-records does not go with --colour-files or --colour-list");
    options->colours = chosen;
}

wg_graph *build_index(int argc, char **argv, uint32_t flags) {
    enum { SOME_COLOURS = TABLE_OPTION + 1 };
    const struct option longs[] = {BUILD_LONG_OPTIONS, {"output", 1, NULL, 'o'}, {"o", 1, NULL, 'o'},
                                   {"both-strands", 0, NULL, 'b'}, {"canonical", 0, NULL, 'C'},
                                   {"one-strand", 0, NULL, 's'}, {"co", 0, NULL, 'a'},
                                   {"colour-files", 0, NULL, 'F'}, {"color-files", 0, NULL, 'F'},
                                   {"colour-records", 0, NULL, 'R'}, {"color-records", 0, NULL, 'R'},
                                   {"colour-list", 1, NULL, 'L'}, {"color-list", 1, NULL, 'L'},
                                   {"colours", 0, NULL, SOME_COLOURS}, {"colors", 0, NULL, SOME_COLOURS}, {0}};
    build_options options = default_options;
    const char *output = NULL;
    options.flags = flags;
    for (int option; (option = getopt_long(argc, argv, BUILD_SHORT_OPTIONS "o:bCsFRL:", longs, NULL)) != -1;) {
        if (option == 'o') output = optarg;
        else if (option == 'b') options.flags = WG_BOTH_STRANDS;
        else if (option == 'C') options.flags = WG_CANONICAL;
        else if (option == 's') options.flags = 0;
        else if (option == 'F' || option == 'L') choose_colours(&options, COLOUR_FILES);
        else if (option == 'R') choose_colours(&options, COLOUR_RECORDS);
        else if (option == SOME_COLOURS) quit(EXIT_USAGE, "choose one of --colour-files, --colour-records and --colour-list");
        else take_option(&options, option, argv);
        if (option == 'L') add_colour_list(&options.inputs, &options.listed_colours, optarg);
    }
    if (options.takes_tables && options.colours == COLOUR_RECORDS) quit(EXIT_USAGE, "a table has no records; use --colour-files");
    add_operands(&options.inputs, argv + optind);
    if (output && options.inputs.count > 0) check_index_output(output, &options.inputs, options.is_forced);
    if (output) refuse_to_overwrite_table(output, INDEX_OUTPUT, &options);
    wg_graph *graph = build_graph(&options);
    if (output) check(wg_graph_save(graph, output));
    return graph;
}
