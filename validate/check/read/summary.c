/* The rows of a table that hold statistics of the others. */
#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "validate/check/read/row.h"

#define MOST_SUMMARY_ROWS 20

#define STATISTICS                                                                                 \
    " total sum mean average avg median min max sd std stdev se variance overall all "
#define MORE_STATISTICS                                                                            \
    " stddev standard dev deviation error sem cv var count n half width halfwidth margin ci "      \
    "confidence interval lower upper minimum maximum theory theoretical "
#define FILLERS " of over the sample grand st run runs reps replications seeds value values "

static const char *label_at(const struct results_table *table, size_t index, size_t c) {
    return input_cell_at(table->input, index, c)->text;
}

static bool has_word_of(const char *label, const char *words, const char *others) {
    static const char gaps[] = " .:_-()%0123456789";
    bool has = false;
    for (label += strspn(label, gaps); *label; label += strspn(label, gaps)) {
        char word[24] = " ";
        text_append(word, sizeof word, "%.*s ", (int)strcspn(label, gaps), label);
        has = has || strcasestr(words, word);
        if (!strcasestr(words, word) && others && !strcasestr(others, word)) {
            return false;
        }
        label += strcspn(label, gaps);
    }
    return has;
}

/* "7", or "Run 7" under "Run 1". */
static bool is_row_number(const struct results_table *table, size_t index, size_t c) {
    const char *first = label_at(table, 0, c);
    const char *label = label_at(table, index, c);
    const size_t prefix = strcspn(first, "0123456789");
    return strncasecmp(first, label, prefix) == 0 && label[prefix] &&
           !label[prefix + strspn(label + prefix, "0123456789")];
}

/* Whether this row and the two before it have numbers of their own, as merged cells do not. */
static bool ends_a_count(const struct results_table *table, size_t index, size_t c) {
    return index >= 2 && is_row_number(table, index - 1, c) && is_row_number(table, index - 2, c) &&
           strcmp(label_at(table, index, c), label_at(table, index - 1, c)) != 0;
}

static bool has_own_point(const struct results_table *table, size_t index) {
    bool own = false;
    for (size_t c = 0; c < table->input->column_count; c++) {
        const char *text = label_at(table, index, c);
        own = own || (table->columns[c].role == COLUMN_SETTING && *text &&
                      (index == 0 || strcmp(text, label_at(table, index - 1, c)) != 0));
    }
    return own;
}

/* Under numbered rows, so is whatever follows a statistic or a count, and has no number. */
static bool is_summary_by_number(const struct results_table *table, size_t index, size_t c) {
    for (size_t back = 0; back < MOST_SUMMARY_ROWS && back <= index; back++) {
        const char *label = label_at(table, index - back, c);
        if (is_row_number(table, index - back, c)) {
            return back > 0 && !strpbrk(label_at(table, index, c), "0123456789") &&
                   ends_a_count(table, index - back, c);
        }
        if (strchr(label, '%') || has_word_of(label, STATISTICS MORE_STATISTICS, NULL)) {
            return true;
        }
    }
    return false;
}

static bool is_named_summary(const struct results_table *table, size_t index, size_t c) {
    const char *label = label_at(table, index, c);
    return has_word_of(label, STATISTICS, MORE_STATISTICS FILLERS) ||
           has_word_of(label, " dev deviation width ci halfwidth stddev sem ",
                       MORE_STATISTICS FILLERS);
}

/* A row of means or totals would pass for one more replication. A row at a point of its own is a
 * scenario, unless only statistics follow it. */
static bool is_summary_by(const struct results_table *table, size_t index, size_t c) {
    const bool numbered = is_row_number(table, 0, c);
    if (!numbered && c > 0) {
        return false;
    }
    if (!has_own_point(table, index)) {
        return numbered ? is_summary_by_number(table, index, c) : is_named_summary(table, index, c);
    }
    size_t end = index;
    while (end < table->input->row_count && end < index + MOST_SUMMARY_ROWS &&
           is_named_summary(table, end, c)) {
        end++;
    }
    return end > index && (numbered || end == table->input->row_count);
}

static struct input_number number_at(const struct results_table *table, size_t index, size_t c) {
    struct input_number number;
    return input_scan(label_at(table, index, c), table->input->marks, &number) == INPUT_NUMBER
               ? number
               : (struct input_number){.value = NAN};
}

/* Whether the table ends in the mean and the standard deviation of its other rows, in every column
 * of values. That deviation may divide by n or n - 1, which differ by under 1 / n. */
static bool ends_in_moments(const struct results_table *table) {
    const size_t count = table->input->row_count - 2;
    const double n = (double)count;
    bool ends = false;
    for (size_t c = 0; c < table->input->column_count; c++) {
        if (table->columns[c].role != COLUMN_VALUE) {
            continue;
        }
        const struct input_number mean = number_at(table, count, c);
        const struct input_number sd = number_at(table, count + 1, c);
        const double unit = fmax(mean.unit, number_at(table, 0, c).unit);
        double sum = 0;
        double squares = 0;
        for (size_t i = 0; i < count; i++) {
            const double step = number_at(table, i, c).value - mean.value;
            sum += step;
            squares += step * step;
        }
        if (!(fabs(sum / n) <= unit &&
              fabs(sqrt(squares / (n - 1)) - sd.value) <= unit + sd.unit + sd.value / n)) {
            return false;
        }
        ends = ends || 10 * (unit + sd.unit) < fabs(mean.value - sd.value);
    }
    return ends;
}

static bool names_theory(const struct results_table *table, size_t index, size_t c) {
    return has_word_of(label_at(table, index, c),
                       " theory theoretical exact analytic analytical formula ", " value values ");
}

/* A row of calculated values, for comparison with simulated ones. */
static bool is_theory_by(const struct results_table *table, size_t index, size_t c) {
    const size_t rows = table->input->row_count;
    return table->columns[c].role == COLUMN_LABEL && !table->vocabulary->options->exact &&
           names_theory(table, index, c) &&
           !(names_theory(table, 0, c) && names_theory(table, rows - 1, c));
}

bool results_is_summary(const struct results_table *table, size_t index) {
    const size_t rows = table->input->row_count;
    struct claim_list *list = table->list;
    for (size_t c = 0; c < table->input->column_count; c++) {
        if (is_theory_by(table, index, c)) {
            notes_add(&list->notes, &list->arena,
                      "The rows labelled '%.40s' are not simulated, and are not judged.",
                      label_at(table, index, c));
            return true;
        }
        if (table->columns[c].role >= COLUMN_LABEL && is_summary_by(table, index, c)) {
            notes_add(&list->notes, &list->arena,
                      "The rows labelled '%.40s' sum up the others, and are not judged.",
                      label_at(table, index, c));
            return true;
        }
    }
    const bool moments = rows >= 5 && index + 2 >= rows && ends_in_moments(table);
    if (moments) {
        notes_add(&list->notes, &list->arena,
                  "The last two rows are the mean and standard deviation of the others, and are "
                  "not judged.");
    }
    return moments;
}

enum status results_admit_sideways(const struct results_table *table) {
    const struct input_table *input = table->input;
    for (size_t r = 0; input->row_labels && input->row_count > 1 && r < input->row_count; r++) {
        const struct input_cell label = input->row_labels[r];
        if (has_word_of(label.text,
                        STATISTICS MORE_STATISTICS
                        "difference diff exact analytic analytical expected ",
                        NULL)) {
            error_format(table->error,
                         "the column '%.40s' is no replication; keep only the runs, or head the "
                         "columns metric, value and se",
                         label.text);
            claims_locate(table->list, label.line, table->error);
            return STATUS_BAD_INPUT;
        }
    }
    return STATUS_OK;
}
