#include "relay.h"

static void check_system(int has_worked, const relay *input) {
    if (!has_worked) quit(EXIT_FAILURE, "cannot read %s: %s", input->name, strerror(errno));
}

void open_relay(relay *input, const char *path) {
    input->name = name_of(path);
    input->head_len = 0;
    input->has_ended = 0;
    /* If standard input is closed, no other file may take its number. */
    if (fcntl(STDIN_FILENO, F_GETFD) < 0) check_system(open("/dev/null", O_RDONLY) == STDIN_FILENO, input);
    input->source = is_standard_input(path) ? dup(STDIN_FILENO) : open(path, O_RDONLY);
    if (input->source < 0) quit(EXIT_FAILURE, "cannot open %s: %s", input->name, strerror(errno));
    while (!input->has_ended && input->head_len < sizeof input->head) {
        ssize_t len = read(input->source, input->head + input->head_len, sizeof input->head - input->head_len);
        check_system(len >= 0, input);
        input->head_len += (size_t)len;
        input->has_ended = len == 0;
    }
}

static int write_all(int file, const char *bytes, size_t len) {
    for (size_t done = 0; done < len;) {
        ssize_t written = write(file, bytes + done, len - done);
        if (written < 0) return 0;
        done += (size_t)written;
    }
    return 1;
}

static void *pump(void *shared) {
    relay *input = shared;
    ssize_t len;
    do len = read(input->source, input->piece, sizeof input->piece);
    while (len > 0 && write_all(input->sink, input->piece, (size_t)len));
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, NULL);
    if (len != 0) input->error = errno;
    close(input->sink);
    input->sink = -1;
    return NULL;
}

void start_relay(relay *input) {
    int ends[2];
    input->error = 0;
    input->own_input = dup(STDIN_FILENO);
    check_system(input->own_input >= 0, input);
    check_system(pipe(ends) == 0, input);
    check_system(dup2(ends[0], STDIN_FILENO) >= 0, input);
    close(ends[0]);
    input->sink = ends[1];
    check_system(write_all(input->sink, input->head, input->head_len), input);
    if (input->has_ended) {
        close(input->sink);
        return;
    }
    errno = pthread_create(&input->pump, NULL, pump, input);
    check_system(errno == 0, input);
}

void stop_relay(relay *input) {
    if (!input->has_ended) {
        /* The thread is still at work if the library has refused the input. */
        pthread_cancel(input->pump);
        pthread_join(input->pump, NULL);
        if (input->sink >= 0) close(input->sink);
    }
    check_system(dup2(input->own_input, STDIN_FILENO) >= 0, input);
    close(input->own_input);
    errno = input->error;
    check_system(errno == 0, input);
}

void close_relay(relay *input) {
    close(input->source);
}
