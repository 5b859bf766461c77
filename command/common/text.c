#include "text.h"

void put(text *out, const void *bytes, size_t len, char end) {
    out->bytes = reserve(out->bytes, &out->room, out->len + len + 1, 1);
    memcpy(out->bytes + out->len, bytes, len);
    out->len += len;
    out->bytes[out->len++] = end;
}

void put_number(text *out, uint64_t number, char end) {
    char digits[20], *first = digits + sizeof digits;
    do *--first = (char)('0' + number % 10);
    while (number /= 10);
    put(out, first, (size_t)(digits + sizeof digits - first), end);
}

void flush_text(text *out) {
    if (out->len > 0 && fwrite(out->bytes, 1, out->len, stdout) < out->len)
        quit(EXIT_FAILURE, "cannot write the output: %s", strerror(errno));
    out->len = 0;
}
