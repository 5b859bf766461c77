/* wg_sums, and the library's own facts. */
#include "check.h"

/* wg_sum and wg_search have shortcuts for a genome's degrees: mostly ones, here with a crowded
 * stretch, and with or without a rare zero. */
static void like_a_genome(uint32_t rare) {
    enum { LEN = 150000 };
    static uint32_t values[LEN];
    for (size_t i = 0; i < LEN; i++) values[i] = i == 70000 ? rare : i % 211 == 0 || i / 500 == 9 ? 2 + i % 3 : 1;
    wg_sums *sums;
    uint64_t total = 0, n;
    OK(wg_sums_build(values, LEN, WG_ENCODING_AUTO, &sums));
    for (uint64_t i = 0; i < LEN; total += values[i++]) {
        CHECK(!wg_sum(sums, i, &n) && n == total);
        for (uint32_t unit = 0; unit < values[i]; unit++) CHECK(!wg_search(sums, total + unit, &n) && n == i);
    }
    CHECK(!wg_sum(sums, LEN, &n) && n == total && !wg_search(sums, total, &n) && n == LEN);
    FAILS(OUT_OF_RANGE, "past the end", wg_sum(sums, LEN + 1, &n));
    FAILS(NULL_ARGUMENT, "out is NULL", wg_search(sums, 0, NULL));
    wg_sums_free(sums);
}

int main(void) {
    like_a_genome(0);
    like_a_genome(1);
    const uint32_t values[] = {0, UINT32_MAX, 0, 0, UINT32_MAX, 0, 0, 0};
    wg_sums *sums;
    uint64_t n, numbers[] = {8, 0, 2}, answers[3];
    uint32_t value;
    OK(wg_sums_build(values, 8, WG_ENCODING_AUTO, &sums));
    CHECK(wg_sums_len(sums) == 8 && wg_sums_total(sums) == 2 * (uint64_t)UINT32_MAX);
    CHECK(!wg_sums_get(sums, 4, &value) && value == UINT32_MAX);
    CHECK(!wg_search(sums, UINT64_MAX, &n) && n == 8);
    OK(wg_sum_batch(sums, numbers, 3, numbers));
    CHECK(numbers[0] == wg_sums_total(sums) && numbers[1] == 0 && numbers[2] == UINT32_MAX);
    OK(wg_search_batch(sums, numbers, 3, answers));
    CHECK(answers[0] == 8 && answers[1] == 1 && answers[2] == 4);

    double entropy;
    CHECK(!wg_sums_entropy(sums, 0, &entropy) && entropy > 0.8112 && entropy < 0.8113);
    wg_part parts[20];
    size_t count, counted;
    OK(wg_sums_parts(sums, parts, 20, &count));
    CHECK(!wg_sums_parts(sums, NULL, 0, &counted) && counted == count && strcmp(parts[0].name, "header") == 0);
    for (n = 0; count > 0; count--) n += parts[count - 1].bytes;
    CHECK(n == wg_sums_size_bytes(sums));
    wg_sums_free(sums);

    OK(wg_sums_build(NULL, 0, WG_ENCODING_HK, &sums));
    CHECK(!wg_sum(sums, 0, &n) && n == 0 && !wg_search(sums, 5, &n) && n == 0);
    CHECK(strcmp(wg_encoding_name(wg_sums_encoding(sums)), "HK") == 0);
    wg_sums_free(sums);

    char version[32];
    sprintf(version, "%d.%d.%d", WG_VERSION_MAJOR, WG_VERSION_MINOR, WG_VERSION_PATCH);
    CHECK(strcmp(version, wg_version()) == 0 && strstr("portable popcnt avx2 avx512 neon", wg_cpu_path()));
    return 0;
}
