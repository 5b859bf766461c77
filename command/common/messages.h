/* The library's messages speak to a programmer. Here they are put in terms of the tools' options. */
#ifndef MESSAGES_H
#define MESSAGES_H

#include "cli.h"

/* Room for a path and what is said about it. */
typedef struct {
    char words[5120];
} message;

/* Replaces the first `old` in the message, if there is one. */
void reword(message *said, const char *old, const char *replacement);

/* If the message has the words of `cause`, it gets the remedy. */
void advise(message *said, const char *cause, const char *remedy);

/* This thread's last failure, with the advice that holds in every tool. */
message last_failure(void);

__attribute__((noreturn)) void quit_with(message said);

void warn_of_skipped(uint64_t skipped, const char *remark);

/* For a new index, into which so many names of colours have gone. */
void warn_of_merged_colours(const wg_graph *graph, uint64_t names);

void warn_of_empty(const char *name);

/* The same as last_failure, for a call that may write temporary files. */
message spilling_failure(void);

#endif
