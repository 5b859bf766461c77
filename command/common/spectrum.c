#include "spectrum.h"
#include <sys/ioctl.h>

/* This count stands for all larger ones too. */
enum { MOST_COUNT = 1 << 20 };
enum { LEAST_ROWS = 20, MOST_ROWS = 80, USUAL_COLUMNS = 80, LEAST_BAR = 10 };

/* Counts from 1 to `last` are drawn in rows of `step` each, and the rest in one more. */
typedef struct {
    const uint64_t *kmers;
    uint32_t last, step;
} plot;

static uint64_t sum(const uint64_t *kmers, uint32_t first, uint32_t last) {
    uint64_t total = 0;
    for (uint32_t count = first; count <= last && count <= MOST_COUNT; count++) total += kmers[count];
    return total;
}

/* The count by which so many hundredths of the k-mers from `first` on have come. */
static uint32_t quantile(const uint64_t *kmers, uint32_t first, uint64_t hundredths) {
    const uint64_t total = sum(kmers, first, MOST_COUNT);
    uint32_t count = first;
    for (uint64_t passed = kmers[first]; count < MOST_COUNT && 100 * passed < hundredths * total; passed += kmers[count]) count++;
    return count;
}

/* In reads, errors make a slope from count 1, and the genome a hill after it. Gives the count between them, or 1
 * if less than a tenth of all occurrences lie beyond it. */
static uint32_t find_valley(const uint64_t *kmers) {
    uint32_t valley = 1;
    while (valley < MOST_COUNT && kmers[valley] == 0) valley++;
    while (valley < MOST_COUNT && kmers[valley + 1] < kmers[valley]) valley++;
    double all = 0;
    double beyond = 0;
    for (uint32_t count = 1; count <= MOST_COUNT; count++) {
        all += (double)kmers[count] * count;
        if (count > valley) beyond += (double)kmers[count] * count;
    }
    return 10 * beyond > all ? valley : 1;
}

static int terminal_columns(void) {
    struct winsize size;
    return ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : USUAL_COLUMNS;
}

static int digits_of(uint64_t number) {
    return snprintf(NULL, 0, "%" PRIu64, number);
}

static int at_least(int least, int number) {
    return number > least ? number : least;
}

/* A bar that is longer than `full` is cut, and ends in '>'. */
static void draw_bar(uint64_t kmers, uint64_t full, int width) {
    const int is_cut = kmers > full;
    const int len = is_cut ? width - 1 : (int)((double)kmers / (double)full * width + 0.5);
    if (kmers > 0) putchar(' ');
    for (int i = 0; i < len; i++) putchar('#');
    puts(is_cut ? ">" : kmers > 0 && len == 0 ? "." : "");
}

static void draw_rows(plot rows, uint64_t full) {
    const int label_width = at_least(5, (rows.step > 1 ? 2 : 1) * digits_of(rows.last + 1) + 1);
    const int number_width = at_least(6, digits_of(sum(rows.kmers, 1, MOST_COUNT)));
    const int bar_width = at_least(LEAST_BAR, terminal_columns() - label_width - number_width - 3);
    printf("%*s %*s\n", label_width, "count", number_width, "k-mers");
    for (uint32_t first = 1; first <= rows.last + 1; first += rows.step) {
        const int is_rest = first > rows.last;
        const uint32_t last = is_rest ? MOST_COUNT : first + rows.step - 1;
        const uint64_t kmers = sum(rows.kmers, first, last);
        char label[24];
        if (is_rest && kmers == 0) return;
        if (last >= MOST_COUNT) snprintf(label, sizeof label, "%" PRIu32 "+", first);
        else if (last == first) snprintf(label, sizeof label, "%" PRIu32, first);
        else snprintf(label, sizeof label, "%" PRIu32 "-%" PRIu32, first, last);
        printf("%*s %*" PRIu64, label_width, label, number_width, kmers);
        draw_bar(kmers, full, bar_width);
    }
}

/* The scale is that of the hill, or errors would flatten it. */
static void draw_plot(const uint64_t *kmers) {
    const uint32_t valley = find_valley(kmers);
    const uint32_t near_median = 4 * quantile(kmers, valley, 50);
    const uint32_t most = quantile(kmers, valley, 100);
    uint32_t last = quantile(kmers, valley, 99);
    if (last > near_median) last = near_median;
    if (last < LEAST_ROWS) last = most < LEAST_ROWS ? most : LEAST_ROWS;
    const uint32_t step = (last + MOST_ROWS - 1) / MOST_ROWS;
    const plot rows = {kmers, (last + step - 1) / step * step, step};
    uint64_t full = 1;
    for (uint32_t first = 1; first <= rows.last; first += step) {
        const uint64_t in_row = sum(kmers, first > valley ? first : valley, first + step - 1);
        if (in_row > full) full = in_row;
    }
    draw_rows(rows, full);
}

static void print_table(const uint64_t *kmers, int is_plain) {
    if (!is_plain) puts("count\tk-mers");
    for (int count = 0; count <= MOST_COUNT; count++) {
        const char *gap = is_plain ? " " : count == MOST_COUNT ? "+\t" : "\t";
        if (kmers[count] > 0) printf("%d%s%" PRIu64 "\n", count, gap, kmers[count]);
    }
}

void print_spectrum(const wg_graph *graph, spectrum_form form) {
    uint64_t *kmers = resize(NULL, MOST_COUNT + 1, sizeof *kmers);
    check(wg_count_histogram(graph, kmers, MOST_COUNT + 1));
    if (form == SPECTRUM_PLOT) draw_plot(kmers);
    else print_table(kmers, form == SPECTRUM_PLAIN);
    free(kmers);
}
