/* A unitig assembler: from reads or genomes to FASTA and GFA 1. */
#include "../common/building.h"
#include "../common/unitig_files.h"

const char program[] = "wg-unitigs";
static const char usage[] =
    "Usage: wg-unitigs [OPTION]... FILE...\n"
    "Writes the unitigs of FASTA, FASTQ or GFA files as FASTA, by default to standard output. With\n"
    "--counts, they carry their abundance in the tags KC and km. Files may be compressed with gzip, xz,\n"
    "zstd or bzip2, and - is standard input. The exit code is 1 after a failure, and 2 for a wrong\n"
    "command line.\n"
    "\n"
    "  -o, --output FILE     write the FASTA here\n"
    "  -g, --gfa FILE        also write GFA 1, with links\n"
    "  -s, --one-strand      keep a k-mer and its reverse complement apart\n" BUILD_USAGE;

static output create(const char *path) {
    FILE *file = fopen(path, "w");
    if (!file) quit(EXIT_FAILURE, "cannot write %s: %s", path, strerror(errno));
    return (output){.file = file, .name = path};
}

/* Either path may be NULL. */
static void check_outputs(const char *fasta_path, const char *gfa_path, const build_options *options) {
    if (gfa_path && fasta_path) refuse_to_overwrite(fasta_path, gfa_path);
    if (gfa_path && !fasta_path) refuse_standard_output(gfa_path);
    if (fasta_path) check_output(fasta_path, FASTA_OUTPUT, &options->inputs, options->is_forced);
    if (gfa_path) check_output(gfa_path, GFA_OUTPUT, &options->inputs, options->is_forced);
    if (fasta_path) refuse_to_overwrite_table(fasta_path, FASTA_OUTPUT, options);
    if (gfa_path) refuse_to_overwrite_table(gfa_path, GFA_OUTPUT, options);
}

int main(int argc, char **argv) {
    const struct option longs[] = {
        BUILD_LONG_OPTIONS, {"output", 1, NULL, 'o'}, {"gfa", 1, NULL, 'g'}, {"one-strand", 0, NULL, 's'}, {0}};
    build_options options = default_options;
    const char *fasta_path = NULL, *gfa_path = NULL;
    help_if_asked(argc, argv, usage);
    options.flags = WG_BOTH_STRANDS;
    for (int option; (option = getopt_long(argc, argv, BUILD_SHORT_OPTIONS "o:g:s", longs, NULL)) != -1;) {
        if (option == 'o') fasta_path = optarg;
        else if (option == 'g') gfa_path = optarg;
        else if (option == 's') options.flags = 0;
        else take_option(&options, option, argv);
    }
    add_operands(&options.inputs, argv + optind);
    if (options.inputs.count > 0) check_outputs(fasta_path, gfa_path, &options);

    wg_graph *graph = build_graph(&options);
    output gfa = gfa_path ? create(gfa_path) : (output){0};
    /* A link to a new file is seen to be that file only now. */
    if (gfa_path && fasta_path) refuse_to_overwrite(fasta_path, gfa_path);
    output fasta = fasta_path ? create(fasta_path) : standard_output();
    write_unitigs(graph, (unitig_files){&fasta, gfa_path ? &gfa : NULL, 0}, options.memory ? 0 : WG_UNITIG_FAST, options.threads);
    finish_output(fasta.file, fasta.name);
    if (gfa_path) finish_output(gfa.file, gfa.name);
    wg_graph_free(graph);
    return EXIT_SUCCESS;
}
