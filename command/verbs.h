/* Each verb has a file of its own. docs/wheeler.1 is their manual. */
#ifndef VERBS_H
#define VERBS_H

typedef struct {
    const char *name;
    /* One line for the list of verbs, and the whole of --help. */
    const char *summary, *help;
    /* argv[0] is the name. It returns only after success. */
    void (*run)(int argc, char **argv);
} verb;

extern const verb build_verb, info_verb, query_verb, filter_verb, dump_verb, unitigs_verb, compare_verb, combine_verb, recode_verb;

#endif
