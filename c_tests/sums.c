/* wg_sums, and the library's own facts. */
#include "check.h"

int main(void) {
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
    CHECK(strcmp(version, wg_version()) == 0 && strstr("portable popcnt avx2", wg_cpu_path()));
    return 0;
}
