/* The rows of a table that hold statistics of the others. */
#include <string.h>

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

static bool is_row_number(const char *label) {
    return *label && !label[strspn(label, "0123456789")];
}

/* Under a column of labels, a row of means or totals would pass for one more replication. Among
 * numbered rows, so would whatever follows it without a number. */
static bool is_summary_by(const struct results_table *table, size_t index, size_t c) {
    const bool numbered = is_row_number(input_cell_at(table->input, 0, c)->text);
    const size_t reach = numbered ? MOST_SUMMARY_ROWS : c == 0;
    for (size_t back = 0; back < reach && back <= index; back++) {
        const char *label = input_cell_at(table->input, index - back, c)->text;
        if (is_row_number(label)) {
            return false;
        }
        if (names_statistic(label, numbered)) {
            notes_add(&table->list->notes, &table->list->arena,
                      "The rows labelled '%.40s' sum up the others, and are not judged.",
                      input_cell_at(table->input, index, c)->text);
            return true;
        }
    }
    return false;
}

bool results_is_summary(const struct results_table *table, size_t index) {
    bool summary = false;
    for (size_t c = 0; c < table->input->column_count && !summary; c++) {
        summary = table->columns[c].role >= COLUMN_LABEL && is_summary_by(table, index, c);
    }
    return summary;
}
