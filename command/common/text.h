/* Output that is put together in memory, where printf would take longer than finding what to print. */
#ifndef TEXT_H
#define TEXT_H

#include "cli.h"

typedef struct {
    char *bytes;
    size_t len, room;
} text;

void put(text *out, const void *bytes, size_t len, char end);

void put_number(text *out, uint64_t number, char end);

void flush_text(text *out);

#endif
