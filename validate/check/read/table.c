/* The headers of a results table. None is used or left out without being named. */
#include "validate/check/read/table.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "validate/check/read/printed/terms.h"
#include "validate/check/read/row.h"

enum {
    MOST_COLUMNS = 20000,
    MOST_SKIPPED_NAMED = 5,
};

#define FULL_PRINT 1e11 /* units of the last digit, so twelve digits */

static const char *header_of(const struct results_table *table, size_t column) {
    return table->input->columns[column].header.text;
}

static enum status read_header(const struct results_table *table, size_t c) {
    struct column *column = &table->columns[c];
    const struct results_options *options = table->vocabulary->options;
    bool named = *header_of(table, c);
    for (size_t i = 0; i < options->mapping_count; i++) {
        named = named || column_is_mapped(options->mappings[i], "");
    }
    if (named) {
        return column_read(table->vocabulary, header_of(table, c), column, table->error);
    }
    if (c == 0 && table->input->row_names) {
        column->role = COLUMN_LABEL;
        return STATUS_OK;
    }
    return FAIL(table->error, STATUS_BAD_INPUT,
                "the column that starts with '%.40s' has no header; name a model key, a metric or "
                "a run length above it, or leave it out with --column =",
                input_cell_at(table->input, 0, c)->text);
}

static const char *unit_of(const struct results_table *table, size_t c) {
    const char *below = table->input->columns[c].unit;
    const struct column *column = &table->columns[c];
    return column->unit || !below || column->role != COLUMN_VALUE
               ? column->unit
               : terms_of(strchr(below, '/') ? strchr(below, '/') + 1 : below).unit;
}

static enum status refuse_repeat(const struct results_table *table, size_t c) {
    const struct column *column = &table->columns[c];
    const char *unit = unit_of(table, c);
    for (size_t other = 0; column->role < COLUMN_LABEL && other < c; other++) {
        const struct column *earlier = &table->columns[other];
        if (earlier->role == column->role && earlier->length == column->length &&
            strcmp(earlier->name, column->name) == 0) {
            return FAIL(table->error, STATUS_BAD_INPUT,
                        "the columns '%.200s' and '%.200s' mean the same; keep one",
                        header_of(table, other), header_of(table, c));
        }
        if (unit && unit_of(table, other) && strcmp(unit_of(table, other), unit) != 0) {
            return FAIL(table->error, STATUS_BAD_INPUT,
                        "the columns '%.200s' and '%.200s' are in different units of time; give "
                        "both in the model's",
                        header_of(table, other), header_of(table, c));
        }
    }
    return STATUS_OK;
}

static enum status add_to_series(struct results_table *table, size_t c) {
    const struct column *column = &table->columns[c];
    struct metric_columns *series = table->series;
    while (series < table->series + table->series_count &&
           strcmp(series->metric, column->name) != 0) {
        series++;
    }
    if (series == table->series + table->series_count) {
        *series = (struct metric_columns){arena_printf(&table->list->arena, "%s", column->name),
                                          column->share,
                                          {NO_COLUMN, NO_COLUMN, NO_COLUMN, NO_COLUMN, NO_COLUMN}};
        table->series_count++;
    }
    series->parts[column->role] = c;
    return series->metric ? STATUS_OK : FAIL_MEMORY(table->error);
}

static enum status admit_series(const struct results_table *table,
                                const struct metric_columns *series) {
    const size_t *parts = series->parts;
    size_t any = NO_COLUMN;
    for (size_t role = COLUMN_SD + 1; role-- > 0;) {
        any = parts[role] != NO_COLUMN ? parts[role] : any;
    }
    const char *lack = (parts[COLUMN_LOW] == NO_COLUMN) != (parts[COLUMN_HIGH] == NO_COLUMN)
                           ? "columns for both ends of its interval"
                       : parts[COLUMN_VALUE] == NO_COLUMN && parts[COLUMN_LOW] == NO_COLUMN
                           ? "a column with the value"
                       : !*series->metric && results_find(table, COLUMN_METRIC) == NO_COLUMN
                           ? "a column 'metric', or a name like availability.se"
                           : NULL;
    if (lack) {
        return FAIL(table->error, STATUS_BAD_INPUT, "the column '%.200s' needs %s",
                    header_of(table, any), lack);
    }
    return STATUS_OK;
}

static enum status admit_mappings(const struct results_table *table) {
    const struct results_options *options = table->vocabulary->options;
    for (size_t i = 0; i < options->mapping_count; i++) {
        const char *equals = strrchr(options->mappings[i], '=');
        bool used = table->vocabulary->has_talk && equals && !equals[1];
        for (size_t c = 0; c < table->input->column_count; c++) {
            used = used || column_is_mapped(options->mappings[i], header_of(table, c));
        }
        if (!used) {
            return FAIL(table->error, STATUS_BAD_INPUT,
                        "--column '%.200s' names no column; expected HEADER=MEANING",
                        options->mappings[i]);
        }
    }
    return STATUS_OK;
}

static enum status read_headers(struct results_table *table, size_t *line) {
    const struct input_table *input = table->input;
    TRY(admit_mappings(table));
    for (size_t c = 0; c < input->column_count; c++) {
        *line = input->columns[c].header.line;
        TRY(read_header(table, c));
        TRY(refuse_repeat(table, c));
        if (table->columns[c].role <= COLUMN_SD) {
            TRY(add_to_series(table, c));
        }
    }
    *line = input->columns[0].header.line;
    for (size_t i = 0; i < table->series_count; i++) {
        TRY(admit_series(table, &table->series[i]));
    }
    if (results_find(table, COLUMN_METRIC) != NO_COLUMN &&
        (table->series_count != 1 || *table->series[0].metric)) {
        return FAIL(table->error, STATUS_BAD_INPUT,
                    "a column 'metric' goes with a column 'value', and with no named metric");
    }
    return table->series_count > 0
               ? STATUS_OK
               : FAIL(table->error, STATUS_BAD_INPUT, "no column holds a metric");
}

static void mention_column(const struct results_table *table, size_t c) {
    const enum column_role role = table->columns[c].role;
    size_t empty = 0;
    for (size_t r = 0; r < table->input->row_count; r++) {
        empty += !*input_cell_at(table->input, r, c)->text;
    }
    const char *remark = role == COLUMN_LABEL ? "is a label, and was not used"
                         : role == COLUMN_SETTING && empty > 0
                             ? "has empty cells, which keep the model's own value"
                         : role == COLUMN_VALUE && empty == table->input->row_count ? "is empty"
                                                                                    : NULL;
    if (table->columns[c].field_name) {
        notes_add(&table->list->notes, &table->list->arena, "The column '%s' is read as %s.",
                  header_of(table, c), table->columns[c].name);
    }
    if (remark) {
        notes_add(&table->list->notes, &table->list->arena, "The column '%s' %s.",
                  *header_of(table, c) ? header_of(table, c) : "of row numbers", remark);
    }
}

static void mention_unused(const struct results_table *table) {
    const struct input_table *input = table->input;
    struct claim_list *list = table->list;
    for (size_t i = 0; i < input->skipped_count && i < MOST_SKIPPED_NAMED; i++) {
        notes_add(&list->notes, &list->arena, "Line %zu ('%.60s') holds no results.",
                  input->skipped[i].line, input->skipped[i].text);
    }
    if (input->skipped_count > MOST_SKIPPED_NAMED) {
        notes_add(&list->notes, &list->arena, "Nor do %zu more lines around the table.",
                  input->skipped_count - MOST_SKIPPED_NAMED);
    }
    for (size_t c = 0; c < input->column_count; c++) {
        mention_column(table, c);
    }
}

/* A program that prints every digit drops the zeros of 0.0, 1.0 and 1e-05. */
static void find_full_prints(struct claim *claims, size_t count) {
    bool full = false;
    for (size_t i = 0; i < count; i++) {
        full = full || (claims[i].unit > 0 && fabs(claims[i].value) >= FULL_PRINT * claims[i].unit);
    }
    for (struct claim *claim = claims; full && claim < claims + count; claim++) {
        const bool whole = claim->unit > 0.099 && claim->value == floor(claim->value);
        const bool one_digit = claim->unit < 1e-4 && fabs(claim->value) < 9.5 * claim->unit;
        claim->unit = whole || (one_digit && claim->value != 0) ? 0 : claim->unit;
    }
}

/* The unit of the last digit before the zeros of a number like 72930 or 72930.0, or 0. */
static double padding_of(const struct claim *claim) {
    const bool whole = claim->unit > 0.099 && claim->unit <= 1 && !claim->percent;
    double unit = 1;
    while (whole && claim->value != 0 && fmod(claim->value, 10 * unit) == 0) {
        unit *= 10;
    }
    return unit > 1 ? unit : 0;
}

static double leading_unit(const struct claim *claim) {
    return pow(10, floor(log10(fabs(claim->value))));
}

/* Such zeros may be rounding to significant digits. A value is taken to have as many of those as
 * any in the file, and three at least, which keeps its rounding under 1 %. */
static void find_padding(struct claim *claims, size_t count) {
    double finest = 0.01; /* the unit of the last significant digit, over that of the first */
    for (struct claim *claim = claims; claim < claims + count; claim++) {
        claim->padding = padding_of(claim);
        if (claim->value != 0 && claim->unit > 0) {
            finest = fmin(finest, fmax(claim->unit, claim->padding) / leading_unit(claim));
        }
    }
    for (struct claim *claim = claims; claim < claims + count; claim++) {
        if (claim->padding > 0) {
            claim->unit = fmax(claim->unit, finest * leading_unit(claim));
        }
    }
}

static enum status read_table(struct results_table *table) {
    TRY(results_admit_sideways(table));
    size_t line = 0;
    const enum status status = read_headers(table, &line);
    if (status != STATUS_OK) {
        claims_locate(table->list, line, table->error);
        return status;
    }
    const size_t before = table->list->count;
    mention_unused(table);
    for (size_t row = 0; row < table->input->row_count; row++) {
        TRY(results_add_row(table, row));
    }
    if (table->list->count > before) {
        find_full_prints(table->list->items + before, table->list->count - before);
        find_padding(table->list->items + before, table->list->count - before);
    }
    return STATUS_OK;
}

enum status results_from_table(const struct input_table *input, const struct vocabulary *vocabulary,
                               struct claim_list *list, struct error *error) {
    if (input->column_count > MOST_COLUMNS) {
        return FAIL(error, STATUS_LIMIT, "%s: the table has %zu columns, and the limit is %d",
                    input->name, input->column_count, MOST_COLUMNS);
    }
    struct arena scratch = {0};
    struct results_table table = {
        .input = input,
        .vocabulary = vocabulary,
        .columns = arena_array(&scratch, input->column_count, sizeof(struct column)),
        .series = arena_array(&scratch, input->column_count, sizeof(struct metric_columns)),
        .list = list,
        .error = error,
    };
    const enum status status =
        table.columns && table.series ? read_table(&table) : FAIL_MEMORY(error);
    arena_free(&scratch);
    return status;
}
