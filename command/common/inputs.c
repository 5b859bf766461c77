#include "inputs.h"

message building_failure(void) {
    message said = spilling_failure();
    reword(&said, "a sequence file is needed here", "it is read only by itself, and not compressed");
    reword(&said, "index its segments instead", "leave out --paths to index its segments");
    advise(&said, "expected a FASTA", "for a table of k-mers, use --table");
    advise(&said, "no line of a table", "leave out --table");
    advise(&said, "without a colour", "--colour-files gives each such file one");
    advise(&said, "a colour must be set", "--colour-files gives each such file one");
    return said;
}

static void set_colour(intake *to) {
    check(wg_builder_set_colour(to->builder, to->colour));
    to->colour_names++;
}

/* Frees the graph. */
static void add_index(intake *to, wg_graph *graph, const char *name) {
    const uint32_t k = wg_graph_k(graph);
    if (k != to->k)
        quit(EXIT_FAILURE, "%s has k = %" PRIu32 ", but this build has k = %" PRIu32 "; use -k %" PRIu32, name, k, to->k, k);
    if (to->flags == 0 && wg_graph_flags(graph) != 0)
        quit(EXIT_FAILURE, "%s does not say which strand occurred, as a build with --one-strand needs; give its sequences", name);
    if (wg_graph_has_counts(graph) && !to->keeps_counts)
        warning("%s has counts, which are dropped unless you use -a (--counts)", name);
    if (wg_graph_kmer_count(graph) == 0) warning("%s is empty: it has no k-mers", name);
    if (to->colours != NO_COLOURS && wg_graph_colour_count(graph) == 0) set_colour(to);
    else if (strcmp(to->colour, name) != 0) warning("%s keeps its own colours, so none is named %s", name, to->colour);
    if (to->min_count > 1 && wg_graph_colour_count(graph) > 0 && !wg_graph_has_counts(graph))
        warning("%s has no counts, so each of its k-mers counts once, and is dropped unless other input has it too", name);
    to->colour_names += wg_graph_colour_count(graph);
    if (wg_builder_add_graph(to->builder, graph) != WG_OK) quit_with(building_failure());
    wg_graph_free(graph);
}

/* A reader holds a record whole, so this is only for input that was too short for a report of progress. */
static int lacks_letters(const char *path) {
    wg_reader *reader;
    wg_record record = {0};
    wg_status status = wg_reader_open(path, &reader);
    while (status == WG_OK && record.len == 0) {
        status = wg_reader_next(reader, &record);
        if (!record.sequence) break;
    }
    wg_reader_free(reader);
    return status == WG_OK && !record.sequence;
}

static wg_status add_file(intake *to, const char *path) {
    if (to->colours == COLOUR_FILES) set_colour(to);
    return to->takes_tables ? wg_builder_add_table(to->builder, path) : wg_builder_add_file(to->builder, path);
}

/* A table of longer k-mers is valid, but more likely -k was forgotten. Its first line may be one of names. */
static void warn_of_other_k(const intake *to, const char *path) {
    char start[1024] = {0};
    read_start(path, start, sizeof start - 1);
    const char *line = start;
    size_t lens[2];
    for (int i = 0; i < 2; i++) {
        if (!(line = strchr(line, '\n'))) return;
        lens[i] = strspn(++line, "ACGTacgt");
        if (!line[lens[i]] || !strchr(" \t,;", line[lens[i]])) return;
    }
    if (lens[0] == lens[1] && lens[0] > to->k && lens[0] <= 255)
        warning("%s looks like a table of %zu-mers, but k is %" PRIu32 "; use -k %zu", path, lens[0], to->k, lens[0]);
}

static void add_regular_file(intake *to, const char *path) {
    const uint64_t reports = to->reports;
    if (is_index(path)) {
        add_index(to, load_index(path), path);
        return;
    }
    if (to->takes_tables) warn_of_other_k(to, path);
    if (add_file(to, path) != WG_OK) quit_with(building_failure());
    if (to->reports == reports && lacks_letters(path)) warn_of_empty(path);
}

static void add_relayed_index(intake *to, relay *input) {
    const char *path = is_index_on_standard_input("-") ? "-" : "/dev/stdin";
    wg_graph *graph;
    start_relay(input);
    wg_status status = wg_graph_load(path, 0, &graph);
    stop_relay(input);
    check_index(status, graph, path, input->name);
    add_index(to, graph, input->name);
}

static void add_relayed_sequences(intake *to, relay *input) {
    const uint64_t reports = to->reports;
    start_relay(input);
    wg_status status = add_file(to, "-");
    stop_relay(input);
    if (status != WG_OK) {
        message said = building_failure();
        reword(&said, name_of("-"), input->name);
        quit_with(said);
    }
    if (!input->has_ended || to->reports != reports) return;
    start_relay(input);
    if (lacks_letters("-")) warn_of_empty(input->name);
    stop_relay(input);
}

static void add_stream(intake *to, const char *path) {
    relay input;
    open_relay(&input, path);
    if (starts_index(input.head, input.head_len)) add_relayed_index(to, &input);
    else add_relayed_sequences(to, &input);
    close_relay(&input);
}

void add_input(intake *to, const char *path, const char *colour) {
    to->colour = colour ? colour : name_of(path);
    const uint64_t empty_before = wg_builder_empty_segments(to->builder);
    if (!is_standard_input(path) && is_regular_file(path)) add_regular_file(to, path);
    else add_stream(to, path);
    const uint64_t empty = wg_builder_empty_segments(to->builder) - empty_before;
    if (empty > 0) warning("%s has '*' for the sequence of %" PRIu64 " of its GFA segments, whose k-mers are lost", name_of(path), empty);
    if (!to->misfit_input && wg_builder_misfit_links(to->builder) > 0) to->misfit_input = name_of(path);
}

void warn_of_misfits(const intake *to) {
    if (!to->misfit_input) return;
    warning("k = %" PRIu32 " needs overlaps of %" PRIu32 "M, but %" PRIu64 " of the GFA links differ, the first with %s in %s; k-mers "
            "across them are lost or counted twice; use a k that is one more than the overlap, or --paths for the P and W lines",
            to->k, to->k - 1, wg_builder_misfit_links(to->builder), wg_builder_misfit_overlap(to->builder), to->misfit_input);
}
