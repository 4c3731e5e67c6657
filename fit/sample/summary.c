/* A summary shows in its label, or in its figure. One sign raises a question; two settle it. */
#include "fit/sample/summary.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "fit/sample/header.h"
#include "fit/sample/sums.h"
#include "formats/clock.h"

enum {
    MOST_AT_END = 12, /* rows of statistics */
    MOST_SHOWN = 6,
    MOST_COMPARED = 30,
    NEARBY = 500, /* rows */
};

struct search {
    const struct input_table *input;
    const struct choice *choice;
    struct entry *entries; /* the rows that have a time and are still in */
    size_t count;
    bool *out;                /* by row */
    bool reversed;            /* the entries run upwards */
    size_t doubted;           /* a row */
    const char *doubt;        /* about it, or NULL */
    double smallest, largest; /* of the rows that no label calls a statistic */
};

static const char *text_at(const struct search *search, size_t row, size_t column) {
    return input_cell_at(search->input, row, column)->text;
}

static bool is_time(const struct search *search, size_t column) {
    const struct choice *choice = search->choice;
    return column == choice->column || (choice->span && column == choice->start);
}

/* The first cell that is not empty. */
static const char *label_of(const struct search *search, size_t row) {
    size_t c = 0;
    while (c + 1 < search->input->column_count && !*text_at(search, row, c)) {
        c++;
    }
    return text_at(search, row, c);
}

static struct entry entry_of(const struct search *search, size_t row) {
    const char *text = text_at(search, row, search->choice->column);
    struct input_number number;
    struct duration duration;
    if (input_scan(text, search->input->marks, &number) == INPUT_NUMBER) {
        return (struct entry){row, number.value, number.unit};
    }
    return duration_scan(text, &duration) == strlen(text)
               ? (struct entry){row, duration.seconds, duration.form == DURATION_TWO_PARTS ? 60 : 1}
               : (struct entry){row, NAN, 0};
}

static void close_up(struct search *search) {
    size_t kept = 0;
    for (size_t i = 0; i < search->count; i++) {
        search->entries[kept] = search->entries[i];
        kept += !search->out[search->entries[i].row];
    }
    search->count = kept;
}

static void doubt_row(struct search *search, size_t row, const char *doubt) {
    if (!search->doubt || search->out[search->doubted]) {
        search->doubted = row;
        search->doubt = doubt;
    }
}

enum shape {
    SHAPE_EMPTY,
    SHAPE_WORDS,
    SHAPE_FIGURES,
};

static enum shape shape_at(const struct search *search, size_t i, size_t column) {
    const char *text = text_at(search, search->entries[i].row, column);
    return !*text ? SHAPE_EMPTY : strpbrk(text, "0123456789") ? SHAPE_FIGURES : SHAPE_WORDS;
}

/* What "M4 Total" adds to "M4", or NULL. */
static const char *addition(const char *label, const char *name) {
    const size_t length = strlen(name);
    return length > 0 && strncmp(label, name, length) == 0 && label[length] == ' ' ? label + length
                                                                                   : NULL;
}

/* Whether an entry's labels set it off from the group that runs from `start` up to it. */
static bool is_set_off(const struct search *search, size_t start, size_t i) {
    const char *label = label_of(search, search->entries[i].row);
    bool off = header_mentions_total(label) ||
               addition(label, label_of(search, search->entries[start].row));
    for (size_t c = 0; c < search->input->column_count; c++) {
        off |= !is_time(search, c) && shape_at(search, i, c) != shape_at(search, i - 1, c);
    }
    return off;
}

/* Whether a label names a statistic. Max and Min are also people. */
static bool is_statistic(const struct search *search, size_t i) {
    const struct entry *entry = &search->entries[i];
    const char *label = label_of(search, entry->row);
    return header_names_statistic(label) &&
           !(text_same(label, "max") && entry->value < search->largest) &&
           !(text_same(label, "min") && entry->value > search->smallest);
}

static void find_range(struct search *search) {
    for (size_t i = 0; i < search->count; i++) {
        if (!header_names_statistic(label_of(search, search->entries[i].row))) {
            search->smallest = fmin(search->smallest, search->entries[i].value);
            search->largest = fmax(search->largest, search->entries[i].value);
        }
    }
}

/* Whether a row nearby has the same label, as a category would. */
static bool is_repeated(const struct search *search, size_t i) {
    const char *label = label_of(search, search->entries[i].row);
    for (size_t j = i > NEARBY ? i - NEARBY : 0; j < search->count && j <= i + NEARBY; j++) {
        if (j != i && text_same(label, label_of(search, search->entries[j].row))) {
            return true;
        }
    }
    return false;
}

/* "M4 Average" below "M4"; "Total for May" with the sum or the mean of the rows since the last
 * summary; two statistics in a row; and the statistics that adjoin any of these. */
static void find_labelled(struct search *search) {
    struct sums sums = {0};
    struct sums group = {0};
    for (size_t i = 0; i < search->count; i++) {
        const struct entry *entry = &search->entries[i];
        const char *label = label_of(search, entry->row);
        const char *added = i > 0 ? addition(label, label_of(search, entry[-1].row)) : NULL;
        bool *out = &search->out[entry->row];
        *out |= added && header_names_total(added);
        *out |= group.count > 1 && header_mentions_total(label) &&
                (chance_of_sum(entry, &group) < 1 || chance_of_mean(entry, &group) < 1) &&
                !is_repeated(search, i);
        *out |= i > 0 && is_statistic(search, i) &&
                (search->out[entry[-1].row] ||
                 (is_statistic(search, i - 1) && !is_repeated(search, i) &&
                  !is_repeated(search, i - 1)));
        if (*out) {
            sums = (struct sums){0};
            for (size_t j = i;
                 j-- > 0 && !search->out[search->entries[j].row] && is_statistic(search, j);) {
                search->out[search->entries[j].row] = true;
            }
        } else {
            sums_add(&sums, entry);
            group = sums;
        }
    }
}

/* A table whose only totals stand in one block ends there. */
static void doubt_after_total(struct search *search) {
    size_t i = 0;
    while (i < search->count && !search->out[search->entries[i].row]) {
        i++;
    }
    const bool near_end =
        i >= SAMPLE_LEAST_COUNT && 2 * i > search->count && i + MOST_AT_END >= search->count;
    for (; near_end && i < search->count; i++) {
        if (!search->out[search->entries[i].row]) {
            doubt_row(search, search->entries[i].row, "stands below a total, as a statistic would");
        }
    }
}

/* Follows the groups that each end in their sum, and gives the chance of them all, or 1 unless they
 * fill the table but for a grand total. With `labelled`, only rows that are set off count. */
static double follow_subtotals(struct search *search, bool labelled, bool act) {
    struct sums sums = {0};
    double chance = 1;
    size_t start = 0;
    size_t groups = 0;
    for (size_t i = 0; i < search->count; i++) {
        const struct entry *entry = &search->entries[i];
        const double own = chance_of_sum(entry, &sums);
        if (own < 1 && (labelled ? is_set_off(search, start, i) : sums.count > 1)) {
            search->out[entry->row] |= act && labelled;
            if (act && !labelled) {
                doubt_row(search, entry->row, "is one of several that look like subtotals");
            }
            chance *= own;
            groups++;
            start = i + 1;
            sums = (struct sums){0};
        } else {
            sums_add(&sums, entry);
        }
    }
    return groups > 1 && start + 1 >= search->count ? chance : 1;
}

static void find_subtotals(struct search *search) {
    if (follow_subtotals(search, true, false) < SAMPLE_RARE) {
        follow_subtotals(search, true, true);
    } else if (follow_subtotals(search, false, false) <
               SAMPLE_RARE * SAMPLE_RARE) { /* many groupings may fit */
        follow_subtotals(search, false, true);
    }
}

/* Where the last entries start that differ in shape from all those above them, in the first column
 * of labels or in a column without a header. */
static size_t odd_end(const struct search *search) {
    size_t start = search->count;
    bool first = true;
    for (size_t c = 0; c < search->input->column_count; c++) {
        if (is_time(search, c) || (!first && *search->input->columns[c].header.text)) {
            continue;
        }
        first = false;
        size_t alike = 1;
        while (alike < search->count && shape_at(search, alike, c) == shape_at(search, 0, c)) {
            alike++;
        }
        bool odd = alike >= SAMPLE_LEAST_COUNT && 2 * alike > search->count &&
                   alike + MOST_AT_END >= search->count;
        for (size_t i = alike; odd && i < search->count; i++) {
            odd = shape_at(search, i, c) != shape_at(search, 0, c);
        }
        start = odd && alike < start ? alike : start;
    }
    return start;
}

/* Good and Turing's estimate, from some of the entries before this one. */
static double chance_of_new_name(const struct search *search, size_t i) {
    const size_t seen = i < MOST_COMPARED ? i : MOST_COMPARED;
    double single = 0;
    for (size_t j = 0; j < seen; j++) {
        single += !is_repeated(search, j);
    }
    return (single + 1) / ((double)seen + 1);
}

/* Judges one of the last entries by the `sums` of those before it; true if it shows any sign. */
static bool judge_end(struct search *search, size_t i, const struct sums *sums, bool odd) {
    const struct entry *entry = &search->entries[i];
    const char *label = label_of(search, entry->row);
    const bool worded = (odd ? header_names_statistic(label) : is_statistic(search, i)) ||
                        header_mentions_total(label);
    const bool called = worded && !is_repeated(search, i);
    const double tries = (double)(search->count - i);
    const double as_sum = chance_of_sum(entry, sums);
    const bool sum = tries * as_sum < SAMPLE_RARE;
    const bool own_name = !strpbrk(label, "0123456789") && !is_repeated(search, i);
    const double as_mean = chance_of_mean(entry, sums);
    const bool mean =
        as_mean < 1 &&
        tries * as_mean * (own_name ? chance_of_new_name(search, i) : 1) < SAMPLE_RARE;
    const bool settled = (odd && ((called && header_names_statistic(label)) ||
                                  (entry->value == sums->count && tries > 1))) ||
                         ((odd || called) && (as_sum < 1 || mean)) || (sum && own_name);
    const char *doubt =
        sum    ? "equals the sum of the other times"
        : mean ? "equals the mean of the other times"
        : (odd || (called && tries == 1)) && !search->reversed && !is_repeated(search, i)
            ? "is labelled unlike the other rows, as a summary would be"
            : NULL;
    search->out[entry->row] |= settled;
    if (doubt && !settled) {
        doubt_row(search, entry->row, doubt);
    }
    return settled || doubt;
}

static void find_at_end(struct search *search) {
    const size_t odd = search->count > 0 ? odd_end(search) : 0;
    bool settled = false;
    struct sums sums = {0};
    for (size_t i = 0; i < search->count; i++) {
        const bool judged = i >= SAMPLE_LEAST_COUNT && i + MOST_AT_END >= search->count &&
                            !isnan(search->entries[i].value);
        if (!judged || !judge_end(search, i, &sums, i >= odd)) {
            sums_add(&sums, &search->entries[i]);
        }
        settled |= i >= odd && search->out[search->entries[i].row];
        search->out[search->entries[i].row] |= settled; /* with the odd rows after it */
    }
}

static void reverse(struct search *search) {
    search->reversed = !search->reversed;
    for (size_t i = 0; 2 * i + 1 < search->count; i++) {
        const struct entry entry = search->entries[i];
        search->entries[i] = search->entries[search->count - 1 - i];
        search->entries[search->count - 1 - i] = entry;
    }
}

static void list_entries(struct search *search) {
    search->count = 0;
    for (size_t row = 0; row < search->input->row_count; row++) {
        search->out[row] |= header_names_total(label_of(search, row));
        if (*text_at(search, row, search->choice->column)) {
            search->entries[search->count++] = entry_of(search, row);
        }
    }
}

static void find_all(struct search *search) {
    list_entries(search);
    find_range(search);
    find_labelled(search);
    for (int side = 0; side < 2; side++) { /* totals stand below their rows, or above */
        close_up(search);
        find_subtotals(search);
        close_up(search);
        find_at_end(search);
        reverse(search);
    }
    list_entries(search);
    doubt_after_total(search);
}

static enum status report_doubt(const struct search *search, struct sample *sample,
                                struct error *error) {
    const size_t column = search->choice->column;
    const struct input_cell *cell = input_cell_at(search->input, search->doubted, column);
    if (!search->doubt || search->out[search->doubted]) {
        return STATUS_OK;
    }
    if (search->choice->named) {
        return sample_remark(sample, error, "Line %zu is taken for a time, though its %.40s %s.",
                             cell->line, cell->text, search->doubt);
    }
    return FAIL(error, STATUS_BAD_INPUT,
                "%s:%zu: %.40s %s; start the lines of summaries with #, or give --column %s if "
                "every row is a time",
                search->input->name, cell->line, cell->text, search->doubt,
                search->input->column_count > 1 ? "with the name or number" : "1");
}

static enum status remove_rows(const struct search *search, struct input_table *input,
                               struct sample *sample, struct error *error) {
    char shown[MOST_SHOWN * 64] = "";
    const size_t rows = input->row_count;
    size_t kept = 0;
    for (size_t row = 0; row < rows; row++) {
        const struct input_cell *cells = input_cell_at(input, row, 0);
        if (!search->out[row]) {
            memmove(&input->cells[kept++ * input->column_count], cells,
                    input->column_count * sizeof *cells);
        } else if (row - kept < MOST_SHOWN) {
            text_append(shown, sizeof shown, "%sline %zu '%.30s'", *shown ? ", " : "",
                        cells[search->choice->column].line, label_of(search, row));
        }
    }
    if (rows - kept > MOST_SHOWN) {
        text_append(shown, sizeof shown, " and %zu more", rows - kept - MOST_SHOWN);
    }
    if (kept == 0) {
        return FAIL(error, STATUS_BAD_INPUT,
                    "%s: every row is a total or a statistic; a fit needs the recorded times",
                    input->name);
    }
    input->row_count = kept;
    return kept == rows
               ? STATUS_OK
               : sample_remark(sample, error, "Left out as totals or statistics: %s.", shown);
}

enum status summary_remove(struct input_table *input, const struct choice *choice,
                           struct sample *sample, struct error *error) {
    struct arena scratch = {0};
    struct search search = {
        .input = input,
        .choice = choice,
        .entries = arena_array(&scratch, input->row_count, sizeof *search.entries),
        .out = arena_array(&scratch, input->row_count, sizeof *search.out),
        .smallest = INFINITY,
    };
    enum status status = search.entries && search.out ? STATUS_OK : FAIL_MEMORY(error);
    if (status == STATUS_OK) {
        find_all(&search);
        status = report_doubt(&search, sample, error);
    }
    if (status == STATUS_OK) {
        status = remove_rows(&search, input, sample, error);
    }
    arena_free(&scratch);
    return status;
}
