#include "fit/sample/rows.h"

#include <gsl/gsl_cdf.h>
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "fit/sample/header.h"

enum {
    MOST_GROUPS = 8
};

static double number_at(const struct input_table *input, size_t row, size_t column) {
    struct input_number number = {0};
    const char *text = input_cell_at(input, row, column)->text;
    return input_scan(text, input->marks, &number) == INPUT_WORDS ? NAN : number.value;
}

static bool rises(const struct input_table *input, size_t column) {
    double last = -INFINITY;
    for (size_t row = 0; row < input->row_count; row++) {
        const double value = number_at(input, row, column);
        if (value < last) {
            return false;
        }
        last = fmax(last, value);
    }
    return last > 0;
}

/* Just two values, coded like 0 and 1 or F and S, or named as outcomes. Empty cells are one. */
static bool is_flag(const struct input_table *input, size_t column) {
    const char *first = input_cell_at(input, 0, column)->text;
    const char *second = NULL;
    for (size_t row = 1; row < input->row_count; row++) {
        const char *text = input_cell_at(input, row, column)->text;
        if (!text_same(text, first)) {
            if (second && !text_same(text, second)) {
                return false;
            }
            second = text;
        }
    }
    return second && (header_names_outcome(input->columns[column].header.text) ||
                      header_names_outcome(first) || header_names_outcome(second) ||
                      cell_kind(first) == CELL_NUMBER || (strlen(first) < 2 && strlen(second) < 2));
}

/* Whole numbers that do not rise, beside times that do: a frequency table. */
static bool is_tally(const struct input_table *input, size_t column, size_t times) {
    for (size_t row = 0; row < input->row_count; row++) {
        const double value = number_at(input, row, column);
        if (value > floor(value)) {
            return false;
        }
    }
    return rises(input, times) && !isnan(number_at(input, 0, column)) && !rises(input, column);
}

static bool varies_unit(const struct input_table *input, size_t column) {
    const char *first = NULL;
    for (size_t row = 0; row < input->row_count; row++) {
        const char *text = input_cell_at(input, row, column)->text;
        if (header_is_unit(text)) {
            if (first && !text_same(text, first)) {
                return true;
            }
            first = text;
        }
    }
    return false;
}

/* The rows that have one label, and the logarithms of their positive times. */
struct group {
    const char *label;
    double count, sum, squares;
};

/* How many labels a column has, or 0 if they are too many to be units or states, or have digits. */
static size_t groups_of(const struct input_table *input, size_t column, size_t times,
                        struct group *groups) {
    size_t count = 0;
    for (size_t row = 0; row < input->row_count; row++) {
        const char *label = input_cell_at(input, row, column)->text;
        size_t g = 0;
        while (g < count && !text_same(label, groups[g].label)) {
            g++;
        }
        if (!*label) {
            continue;
        }
        if (g == MOST_GROUPS || strpbrk(label, "0123456789")) {
            return 0;
        }
        if (g == count) {
            groups[count++] = (struct group){.label = label};
        }
        const double time = number_at(input, row, times);
        if (time > 0) {
            groups[g].count++;
            groups[g].sum += log(time);
            groups[g].squares += log(time) * log(time);
        }
    }
    return count;
}

/* Whether the geometric means differ beyond chance, but not from the ratio of two units of time. */
static bool differ_by_a_unit(const struct group *a, const struct group *b) {
    static const double ratios[] = {24, 60, 1000, 1440, 3600, 86400};
    if (a->count < 2 || b->count < 2) {
        return false;
    }
    const double gap = fabs(a->sum / a->count - b->sum / b->count);
    const double within =
        a->squares - a->sum * a->sum / a->count + b->squares - b->sum * b->sum / b->count;
    const double freedom = a->count + b->count - 2;
    const double margin = gsl_cdf_tdist_Qinv(SAMPLE_RARE / 2, freedom) *
                          sqrt(within / freedom * (1 / a->count + 1 / b->count));
    for (size_t i = 0; i < COUNT_OF(ratios); i++) {
        const double miss = fabs(gap - log(ratios[i]));
        if (gap > margin && miss < margin && 2 * miss < gap) {
            return true;
        }
    }
    return false;
}

/* Labels like "wait_time" and "service_time", or a few of which one is a unit. Single letters may
 * be grades or the names of machines, and Min is a person. */
static bool name_measures(const char *header, const struct group *groups, size_t count) {
    size_t lengths = 0;
    bool unit = false;
    bool letters = true;
    for (size_t g = 0; g < count; g++) {
        const char *label = groups[g].label;
        lengths += header_sense(label) == HEADER_LENGTH;
        unit |= header_is_unit(label) &&
                (text_same(header, "unit") || (label[1] && strcmp(label, "Min") != 0));
        letters &= !label[1];
    }
    return lengths == count || (unit && !letters && count <= 3);
}

static const char *sign_of_groups(const struct input_table *input, size_t column, size_t times) {
    const char *header = input->columns[column].header.text;
    struct group groups[MOST_GROUPS];
    const size_t count = groups_of(input, column, times, groups);
    if (count > 1 && (header_names_measure(header) || name_measures(header, groups, count))) {
        return "vary their unit or what they measure";
    }
    for (size_t g = 0; count > 1 && g < count; g++) {
        const char *label = groups[g].label;
        if (header_names_outcome(header) && header_names_unfinished(label)) {
            return "mark some times as unfinished";
        }
        bool unit = false;
        for (size_t other = 0; other < g; other++) {
            unit |= differ_by_a_unit(&groups[g], &groups[other]);
        }
        if (unit) {
            return "part the times into groups that differ as units would";
        }
    }
    return NULL;
}

static bool same_as_above(const struct input_table *input, size_t row, size_t column) {
    return text_same(input_cell_at(input, row, column)->text,
                     input_cell_at(input, row - 1, column)->text);
}

/* A join repeats an order's time on each of its lines: the time stays whenever the label does, far
 * more often than it stays between other rows (by Laplace's rule of succession). */
static bool repeats_times(const struct input_table *input, size_t column, size_t times) {
    double repeats = 0;
    double changes = 0;
    double ties = 0;
    for (size_t row = 1; row < input->row_count; row++) {
        if (!*input_cell_at(input, row, column)->text || !*input_cell_at(input, row, times)->text) {
            continue;
        }
        const bool tied = same_as_above(input, row, times);
        if (!same_as_above(input, row, column)) {
            changes++;
            ties += tied;
        } else if (tied) {
            repeats++;
        } else {
            return false;
        }
    }
    return repeats >= 3 && 2 * ties < changes &&
           pow((ties + 1) / (changes + 2), repeats) < SAMPLE_RARE;
}

static const char *sign_of(const struct input_table *input, size_t column,
                           const struct choice *choice) {
    const char *header = input->columns[column].header.text;
    if (header_qualifies_rows(header) || varies_unit(input, column) ||
        (*header && header_sense(header) != HEADER_OTHER &&
         (is_flag(input, column) || is_tally(input, column, choice->column)))) {
        return "count or censor the rows or to vary their unit";
    }
    if (choice->span) { /* an unfinished time has no end, and both ends have one unit */
        return NULL;
    }
    return column == input->row_names && repeats_times(input, column, choice->column)
               ? "repeat one time on several rows"
               : sign_of_groups(input, column, choice->column);
}

struct qualifier rows_qualifier(const struct input_table *input, const struct choice *choice) {
    for (size_t c = input->row_names; c < input->column_count; c++) {
        const bool own = c == choice->column || (choice->span && c == choice->start);
        const char *sign = own ? NULL : sign_of(input, c, choice);
        if (sign) {
            return (struct qualifier){c, sign};
        }
    }
    return (struct qualifier){0};
}
