/* Looking at the start of a pipe before the library reads it. What was taken from a pipe cannot be put back,
 * so a thread passes all of it on through a new one, which stands in for standard input meanwhile. */
#ifndef RELAY_H
#define RELAY_H

#include "files.h"
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>

typedef struct {
    const char *name;
    int source;
    /* No more than an empty pipe takes without waiting. */
    char head[PIPE_BUF];
    size_t head_len;
    int has_ended;
    /* While it is passed on. */
    int own_input, sink, error;
    pthread_t pump;
    char piece[1 << 16];
} relay;

/* Reads the head. */
void open_relay(relay *input, const char *path);

/* Until stop_relay, standard input gives all of the input. One that ended within its head can be given again. */
void start_relay(relay *input);

/* Fails if the input did, which the library has taken for its end. */
void stop_relay(relay *input);

void close_relay(relay *input);

#endif
