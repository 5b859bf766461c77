/* Assertions for the C tests. Each program runs in a fresh, empty folder. */
#ifndef CHECK_H
#define CHECK_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wheeler.h>

#define CHECK(condition)                                                                             \
    do {                                                                                             \
        if (!(condition)) {                                                                          \
            fprintf(stderr, "%s:%d: %s (last error: %s)\n", __FILE__, __LINE__, #condition, wg_last_error()); \
            exit(1);                                                                                 \
        }                                                                                            \
    } while (0)

#define OK(call) CHECK((call) == WG_OK)
/* The call fails with WG_ERROR_<code>, and the message holds `words`. */
#define FAILS(code, words, call) CHECK((call) == WG_ERROR_##code && strstr(wg_last_error(), words))
/* A string literal as a pointer and a length. */
#define TEXT(literal) (const uint8_t *)(literal), sizeof(literal) - 1

static const uint32_t figure_out[] = {1, 1, 1, 2, 1, 1, 2, 1, 1, 0, 1};
static const uint32_t figure_in[] = {0, 2, 1, 1, 1, 1, 2, 1, 1, 1, 1};
static const uint8_t figure_labels[] = "TCCGTGGATAAC";

static inline int is_range(wg_range range, uint64_t start, uint64_t end) {
    return range.start == start && range.end == end;
}

/* Finishes and frees the builder. */
static inline wg_graph *finish(wg_builder *builder, uint32_t encoding) {
    wg_graph *graph;
    OK(wg_builder_finish(builder, encoding, &graph));
    wg_builder_free(builder);
    return graph;
}

static inline wg_graph *figure_from_sequence(uint32_t encoding) {
    wg_builder *builder;
    OK(wg_builder_new_de_bruijn(4, 0, &builder));
    OK(wg_builder_add(builder, TEXT("TACGTCGACGACT")));
    return finish(builder, encoding);
}

/* The same letters for the same length. The caller frees them. */
static inline uint8_t *random_dna(size_t len) {
    uint8_t *letters = (uint8_t *)malloc(len);
    uint64_t state = len;
    CHECK(letters);
    for (size_t i = 0; i < len; i++) letters[i] = (uint8_t)"ACGT"[(state = state * 6364136223846793005u + 1) >> 62];
    return letters;
}

static inline void write_file(const char *path, const char *text) {
    FILE *file = fopen(path, "w");
    CHECK(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

#endif
