/* The rows of a table that hold statistics of the others. */
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "validate/check/read/row.h"

#define MOST_SUMMARY_ROWS 20

/* Under numbered rows, more labels can only name a statistic. */
static bool names_statistic(const char *label, bool numbered) {
    char word[16] = " ";
    text_append(word, sizeof word, "%.*s ", (int)strcspn(label, numbered ? " .:_-" : " .:"), label);
    return strcasestr(" total sum mean average avg median min max sd std stdev se variance overall "
                      "all ",
                      word) ||
           (numbered && (strchr(label, '%') ||
                         strcasestr(" stddev standard sem cv var count n half halfwidth margin ci "
                                    "confidence lower upper minimum maximum ",
                                    word)));
}

static const char *label_at(const struct results_table *table, size_t index, size_t c) {
    return input_cell_at(table->input, index, c)->text;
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

/* Under a column of labels, a row of means or totals would pass for one more replication. So would
 * whatever follows it without a number, and a row without a label under numbered ones. */
static bool is_summary_by(const struct results_table *table, size_t index, size_t c) {
    const bool numbered = is_row_number(table, 0, c);
    const char *own = label_at(table, index, c);
    bool summary = false;
    for (size_t back = 0;
         (numbered || c == 0) && back < MOST_SUMMARY_ROWS && back <= index && !summary; back++) {
        if (numbered && is_row_number(table, index - back, c)) {
            summary = back > 0 && !*own && ends_a_count(table, index - back, c);
            break;
        }
        summary = names_statistic(label_at(table, index - back, c), numbered) &&
                  (numbered || names_statistic(own, true) || back == 0);
    }
    if (summary && *own) {
        notes_add(&table->list->notes, &table->list->arena,
                  "The rows labelled '%.40s' sum up the others, and are not judged.", own);
    } else if (summary) {
        notes_add(&table->list->notes, &table->list->arena,
                  "Rows without a label, under the numbered ones, are taken to sum them up, and "
                  "are not judged.");
    }
    return summary;
}

bool results_is_summary(const struct results_table *table, size_t index) {
    bool summary = false;
    for (size_t c = 0; c < table->input->column_count && !summary; c++) {
        summary = table->columns[c].role >= COLUMN_LABEL && is_summary_by(table, index, c);
    }
    return summary;
}
