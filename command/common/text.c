#include "text.h"

void append(text *out, const void *bytes, size_t len) {
    out->bytes = reserve(out->bytes, &out->room, out->len + len + 1, 1);
    memcpy(out->bytes + out->len, bytes, len);
    out->len += len;
}

void put(text *out, const void *bytes, size_t len, char end) {
    append(out, bytes, len);
    out->bytes[out->len++] = end;
}

void put_number(text *out, uint64_t number, char end) {
    char digits[20];
    char *first = digits + sizeof digits;
    do *--first = (char)('0' + number % 10);
    while (number /= 10);
    put(out, first, (size_t)(digits + sizeof digits - first), end);
}

void put_escaped(text *out, const char *name, char end) {
    const char *unwritten = name;
    for (; *name; name++) {
        const unsigned char byte = (unsigned char)*name;
        if (byte >= ' ' && byte != '\\' && byte != 0x7f) continue;
        const char *escaped = "\t\n\r\\";
        const char *known = strchr(escaped, byte);
        char code[5];
        if (known) snprintf(code, sizeof code, "\\%c", "tnr\\"[known - escaped]);
        else snprintf(code, sizeof code, "\\x%02x", byte);
        append(out, unwritten, (size_t)(name - unwritten));
        append(out, code, strlen(code));
        unwritten = name + 1;
    }
    put(out, unwritten, (size_t)(name - unwritten), end);
}

void put_path(text *out, const char *path, char end) {
    /* It would start a formula, a quotation or a comment. This is the same file. */
    if (*path && strchr("=+-@\"'# ", *path) && strcmp(path, "-") != 0) append(out, "./", 2);
    put_escaped(out, path, end);
}

output standard_output(void) {
    return (output){.file = stdout, .name = "the output"};
}

output open_output(const char *path, uint32_t threads) {
    if (!path) return standard_output();
    output to = {0};
    check(wg_writer_open(path, threads, &to.writer));
    return to;
}

int is_terminal(const output *to) {
    return to->file && isatty(fileno(to->file));
}

void write_bytes(output *to, const void *bytes, size_t len) {
    if (to->writer) check(wg_writer_write(to->writer, bytes, len));
    else if (len > 0 && fwrite(bytes, 1, len, to->file) < len) quit(EXIT_FAILURE, "cannot write %s: %s", to->name, strerror(errno));
}

void write_short(output *to, const char *format, ...) {
    char line[100];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    write_bytes(to, line, strlen(line));
}

void flush_text(output *to, text *out) {
    write_bytes(to, out->bytes, out->len);
    out->len = 0;
}

void close_output(output *to) {
    if (to->writer) check(wg_writer_finish(to->writer));
    else if (to->file != stdout) finish_output(to->file, to->name);
    wg_writer_free(to->writer);
}
