#include "messages.h"

void reword(message *said, const char *old, const char *replacement) {
    const message before = *said;
    const char *found = strstr(before.words, old);
    if (!found) return;
    size_t start = (size_t)(found - before.words);
    snprintf(said->words + start, sizeof said->words - start, "%s%s", replacement, found + strlen(old));
}

void advise(message *said, const char *cause, const char *remedy) {
    size_t len = strlen(said->words);
    if (strstr(said->words, cause)) snprintf(said->words + len, sizeof said->words - len, "; %s", remedy);
}

message last_failure(void) {
    message said;
    snprintf(said.words, sizeof said.words, "%s", wg_last_error());
    reword(&said, "newer than this library", "newer than this program");
    advise(&said, "newer than this program", "install a later release");
    advise(&said, "not a libwheeler index", "'wheeler build -o' makes one of sequence files");
    advise(&said, "differ in k", "build both with the same --kmer-size");
    advise(&said, "differ in strands", "build both with the same one of --canonical, --one-strand and --both-strands");
    advise(&said, "differ in letters", "build both with --rna, or both without");
    advise(&said, "differ in having counts", "build both with --counts, or both without");
    advise(&said, "differ in having colours", "'wheeler build --colour-files' takes both, and gives a colour to the one without");
    return said;
}

void quit_with(message said) {
    quit(EXIT_FAILURE, "%s", said.words);
}

void warn_of_skipped(uint64_t skipped, const char *remark) {
    if (skipped > 0) warning("skipped %" PRIu64 " letters other than A, C, G and T%s", skipped, remark);
}

void warn_of_merged_colours(const wg_graph *graph, uint64_t names) {
    const uint64_t colours = wg_graph_colour_count(graph);
    if (names > colours) warning("colours that were merged with an earlier one of the same name: %" PRIu64, names - colours);
}

void warn_of_empty(const char *name) {
    warning("%s is empty: it has no sequence", name);
}

message spilling_failure(void) {
    message said = last_failure();
    advise(&said, "a temporary file", "--temp-dir names another folder");
    advise(&said, "out of memory while allocating", "--memory sets a limit, and spills the rest to disk");
    return said;
}
