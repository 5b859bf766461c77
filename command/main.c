/* The command that `make install` installs: it finds the verb, and runs it. */
#include "common/cli.h"
#include "verbs.h"

const char program[] = "wheeler";

static const verb *const verbs[] = {&build_verb, &info_verb, &query_verb, &filter_verb, &dump_verb,
                                    &unitigs_verb, &compare_verb, &combine_verb, &recode_verb, NULL};

static const verb *find_verb(const char *name) {
    for (const verb *const *each = verbs; *each; each++)
        if (strcmp(name, (*each)->name) == 0) return *each;
    return NULL;
}

static void write_help(char *help, size_t room) {
    size_t len = (size_t)snprintf(help, room, "Usage: wheeler COMMAND [OPTION]... [FILE]...\n\n");
    for (const verb *const *each = verbs; *each; each++)
        len += (size_t)snprintf(help + len, room - len, "  %-9s %s\n", (*each)->name, (*each)->summary);
    snprintf(help + len, room - len,
             "\n"
             "Sequence files are FASTA, FASTQ or GFA, and may be compressed with gzip, xz, zstd or bzip2. - is\n"
             "standard input. Results go to standard output, and tables are tab-separated. The exit code is 1 after a\n"
             "failure, and 2 for a wrong command line. See also: wheeler COMMAND --help, wheeler --version, man wheeler.\n");
}

int main(int argc, char **argv) {
    if (argc < 2) quit(EXIT_USAGE, "no command is given");
    const verb *chosen = find_verb(argv[1]);
    if (!chosen) {
        char help[2048];
        write_help(help, sizeof help);
        help_if_asked(argc, argv, help);
        quit(EXIT_USAGE, "'%s' is no command", argv[1]);
    }
    verb_name = chosen->name;
    help_if_asked(argc, argv, chosen->help);
    chosen->run(argc - 1, argv + 1);
    finish_output(stdout, "the output");
    return EXIT_SUCCESS;
}
