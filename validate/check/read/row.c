/* One row of a results table, as claims. */
#include "validate/check/read/row.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "model/metric.h"
#include "validate/check/read/setting.h"

#define OWN_LEAST_DF 15  /* `solve` gives no interval from fewer than 16 replications */
#define OWN_WARMUP 1e100 /* and discards whatever it takes */

struct results_row {
    const struct results_table *table;
    size_t index;
    struct claim shared; /* what all of its values have in common */
    bool all_digits;     /* `solve` wrote it, so 0.5 means 0.5 */
};

size_t results_find(const struct results_table *table, enum column_role role) {
    for (size_t c = 0; c < table->input->column_count; c++) {
        if (table->columns[c].role == role) {
            return c;
        }
    }
    return NO_COLUMN;
}

static struct input_cell cell_at(const struct results_row *row, size_t column) {
    return column == NO_COLUMN ? (struct input_cell){"", 0}
                               : *input_cell_at(row->table->input, row->index, column);
}

static enum status located(const struct results_row *row, size_t column, enum status status) {
    if (status != STATUS_OK) {
        claims_locate(row->table->list, cell_at(row, column).line, row->table->error);
    }
    return status;
}

/* Numbers get one spelling, so that 2 and 2.0 are the same point. */
static enum status read_setting(struct results_row *row, size_t c) {
    const struct results_table *table = row->table;
    const struct input_cell cell = cell_at(row, c);
    struct input_number number;
    struct number_text plain = {""};
    if (input_scan(cell.text, table->input->marks, &number) != INPUT_WORDS) {
        TRY(input_number(table->input, c, &cell, &number, table->error));
        plain =
            number_exact(number.value / (number.percent || table->columns[c].percent ? 100 : 1));
    }
    return located(row, c,
                   results_add_setting(&table->list->arena, table->columns[c].name,
                                       *plain.text ? plain.text : cell.text, &row->shared.point,
                                       table->error));
}

/* Of several lengths, a count goes before a time, which might be the computer's. */
static enum status read_count(struct results_row *row, size_t c, struct run_length *length) {
    const struct results_table *table = row->table;
    const struct column *column = &table->columns[c];
    const struct input_cell cell = cell_at(row, c);
    struct input_number number;
    TRY(input_number(table->input, c, &cell, &number, table->error));
    const bool counted = column->length != LENGTH_TIME;
    const double least = column->role == COLUMN_REPLICATIONS ? 2 : 1;
    if (counted && (number.value < least || number.value != floor(number.value) ||
                    number_is_ambiguous(cell.text, '.') > table->input->marks.comma)) {
        return located(row, c,
                       FAIL(table->error, STATUS_BAD_INPUT,
                            "%s: expected a whole number of %g or more, without a point, not '%s'",
                            table->input->columns[c].header.text, least, cell.text));
    }
    if (column->role == COLUMN_REPLICATIONS) {
        row->shared.df = number.value - 1;
    } else if (length->kind == LENGTH_NONE || column->length < length->kind) {
        *length = (struct run_length){column->length, number.value};
    }
    return STATUS_OK;
}

static enum status read_warmup(struct results_row *row, size_t c) {
    const struct input_cell cell = cell_at(row, c);
    struct input_number number;
    TRY(input_number(row->table->input, c, &cell, &number, row->table->error));
    row->shared.has_warmup = true;
    row->shared.warmup = number.value;
    return number.percent || row->table->columns[c].percent
               ? located(row, c,
                         FAIL(row->table->error, STATUS_BAD_INPUT,
                              "warmup: give it in the unit of the run's length, not in percent"))
               : STATUS_OK;
}

/* A count that is given as an option goes before a time too. A time that keeps rising at one point
 * is the clock of one run. */
static enum status pass_over_time(const struct results_row *row) {
    const struct results_table *table = row->table;
    const size_t c = results_find(table, COLUMN_LENGTH);
    bool rises =
        row->index + 1 == SURELY_SORTED && results_find(table, COLUMN_SETTING) == NO_COLUMN;
    for (size_t i = 0; rises && i < row->index; i++) {
        rises = strtod(input_cell_at(table->input, i, c)->text, NULL) <
                strtod(input_cell_at(table->input, i + 1, c)->text, NULL);
    }
    const char *option = length_names[table->vocabulary->options->length.kind - 1];
    if (rises) {
        return located(
            row, c,
            FAIL(table->error, STATUS_BAD_INPUT,
                 "the time rises from row to row, as in one run, but --%s gives each row "
                 "the same length; leave out that option, or ignore the column with "
                 "--column '%s='",
                 option, table->input->columns[c].header.text));
    }
    notes_add(&table->list->notes, &table->list->arena,
              "The length is that of --%s, and the column of times was not used.", option);
    return STATUS_OK;
}

static enum status read_shared(struct results_row *row) {
    const struct results_table *table = row->table;
    const struct results_options *options = table->vocabulary->options;
    struct run_length length = {0};
    unsigned units = 1U << options->length.kind;
    size_t settings = 0;
    for (size_t c = 0; c < table->input->column_count; c++) {
        const bool counts = table->columns[c].role == COLUMN_LENGTH && *cell_at(row, c).text;
        units |= counts ? 1U << table->columns[c].length : 0;
        settings += table->columns[c].role == COLUMN_SETTING;
    }
    TRY(results_begin_point(options, settings, &table->list->arena, &row->shared.point,
                            table->error));
    for (size_t c = 0; c < table->input->column_count; c++) {
        const enum column_role role = *cell_at(row, c).text ? table->columns[c].role : COLUMN_LABEL;
        if (role == COLUMN_SETTING) {
            TRY(read_setting(row, c));
        } else if (role == COLUMN_LENGTH || role == COLUMN_REPLICATIONS) {
            TRY(read_count(row, c, &length));
        } else if (role == COLUMN_WARMUP) {
            TRY(read_warmup(row, c));
        }
    }
    const bool outranked = length.kind == LENGTH_TIME && options->length.kind != LENGTH_NONE &&
                           options->length.kind != LENGTH_TIME;
    TRY(outranked ? pass_over_time(row) : STATUS_OK);
    row->shared.length = length.kind == LENGTH_NONE || outranked ? options->length : length;
    if (row->shared.warmup > 0 && (units & ~(1U << LENGTH_NONE)) != 1U << row->shared.length.kind &&
        row->shared.length.kind != LENGTH_NONE) {
        row->shared.has_warmup = false;
        notes_add(&table->list->notes, &table->list->arena,
                  "The length is given in several units, so that of the warm-up is unclear, and "
                  "any warm-up is accepted.");
    }
    return STATUS_OK;
}

static void make_fraction(struct input_number *number) {
    char rounded[32] = ""; /* so that 90.733 % is 0.90733, and not a bit beside it */
    text_append(rounded, sizeof rounded, "%.15g", number->value / 100);
    number->value = strtod(rounded, NULL);
    number->unit /= 100;
}

/* Percent becomes a fraction. A share has no thousands, so 90,733 is not ambiguous there. */
static enum status read_figure(const struct results_row *row, const struct column *metric, size_t c,
                               struct input_cell cell, struct input_number *number) {
    const struct results_table *table = row->table;
    const struct input_marks own = {.point = number_is_ambiguous(cell.text, '.'),
                                    .comma = number_is_ambiguous(cell.text, ',')};
    if (!metric->share || !(own.point || own.comma) ||
        input_scan(cell.text, own, number) != INPUT_NUMBER) {
        TRY(input_number(table->input, c, &cell, number, table->error));
    }
    number->percent = number->percent || metric->percent || table->columns[c].percent;
    if (number->percent && !metric->share) {
        return located(row, c,
                       FAIL(table->error, STATUS_BAD_INPUT,
                            "%s is not a share, so it cannot be in percent", metric->name));
    }
    if (number->percent) {
        make_fraction(number);
    }
    return STATUS_OK;
}

/* An error of 0 says nothing of its size, whatever its digits. */
static double last_digit(const struct results_row *row, const struct input_number *error) {
    return row->all_digits || error->value == 0 ? 0 : error->unit;
}

/* A cell like "90.7 ± 0.2" is a value and the half-width of its interval. */
static enum status read_value(const struct results_row *row, const struct column *metric, size_t c,
                              struct claim *claim) {
    const struct input_cell cell = cell_at(row, c);
    struct column marked = *metric;
    struct input_number number;
    char value[64];
    const char *half = input_part_spread(cell.text, value, sizeof value);
    marked.percent = marked.percent || strchr(cell.text, '%');
    TRY(read_figure(row, &marked, c, (struct input_cell){half ? value : cell.text, cell.line},
                    &number));
    claim->value = number.value;
    /* Nothing but 0 is printed as 0.00e+00. */
    claim->unit = row->all_digits || (number.scientific && number.value == 0) ? 0 : number.unit;
    claim->percent = number.percent;
    if (half) {
        TRY(read_figure(row, &marked, c, (struct input_cell){half, cell.line}, &number));
        claim->has_interval = true;
        claim->low = claim->value - number.value;
        claim->high = claim->value + number.value;
        claim->error_unit = last_digit(row, &number);
    }
    return STATUS_OK;
}

static bool is_in_percent(const struct results_row *row, size_t c) {
    return c != NO_COLUMN && (row->table->columns[c].percent || strchr(cell_at(row, c).text, '%'));
}

static void inherit_percent(const struct results_row *row, size_t c, struct input_number *number) {
    const struct results_table *table = row->table;
    make_fraction(number);
    notes_add(&table->list->notes, &table->list->arena, "'%s' is read in percent, like its value.",
              table->input->columns[c].header.text);
}

/* Unmarked bounds of a value in percent are in percent too, if that puts them around it. */
static enum status read_interval(const struct results_row *row, const struct column *metric,
                                 const size_t *parts, struct claim *claim) {
    struct input_number low;
    struct input_number high;
    TRY(read_figure(row, metric, parts[COLUMN_LOW], cell_at(row, parts[COLUMN_LOW]), &low));
    TRY(read_figure(row, metric, parts[COLUMN_HIGH], cell_at(row, parts[COLUMN_HIGH]), &high));
    if (is_in_percent(row, parts[COLUMN_VALUE]) && !low.percent && !high.percent &&
        low.value / 100 <= claim->value + claim->unit &&
        high.value / 100 >= claim->value - claim->unit && high.value > 10 * claim->value) {
        inherit_percent(row, parts[COLUMN_LOW], &low);
        inherit_percent(row, parts[COLUMN_HIGH], &high);
    }
    claim->has_interval = true;
    claim->low = low.value;
    claim->high = high.value;
    claim->error_unit = fmin(last_digit(row, &low), last_digit(row, &high));
    if (!*cell_at(row, parts[COLUMN_VALUE]).text) {
        claim->value = (low.value + high.value) / 2;
        claim->unit = fmax(low.unit, high.unit);
    }
    return STATUS_OK;
}

/* An unmarked error has its value's unit. One that would then vanish in the value's last digit may
 * well be a fraction. */
static enum status read_error(const struct results_row *row, const struct column *metric,
                              const size_t *parts, enum column_role role, struct claim *claim) {
    const size_t c = parts[role];
    if (role == COLUMN_SD && claim->df == 0) {
        return located(row, c,
                       FAIL(row->table->error, STATUS_BAD_INPUT,
                            "%s: a standard deviation needs the number of runs behind it; add a "
                            "column 'replications', or give --replications",
                            metric->name));
    }
    struct input_number se;
    TRY(read_figure(row, metric, c, cell_at(row, c), &se));
    if (is_in_percent(row, parts[COLUMN_VALUE]) && !se.percent) {
        inherit_percent(row, c, &se);
        if (se.value > 0 && se.value < 0.099 * claim->unit) {
            return located(row, c,
                           FAIL(row->table->error, STATUS_BAD_INPUT,
                                "%s is in percent, and its error %.40s could be percent or a "
                                "fraction; write the error in percent, with (%%) in its header",
                                metric->name, cell_at(row, c).text));
        }
    }
    claim->has_se = true;
    const double root = role == COLUMN_SD ? sqrt(claim->df + 1) : 1;
    claim->se = se.value / root;
    claim->error_unit = last_digit(row, &se) / root;
    return STATUS_OK;
}

static enum status add_claim(const struct results_row *row, const struct column *metric,
                             const char *name, const size_t *parts) {
    const bool valued = *cell_at(row, parts[COLUMN_VALUE]).text;
    const bool bounded =
        *cell_at(row, parts[COLUMN_LOW]).text || *cell_at(row, parts[COLUMN_HIGH]).text;
    struct claim claim = row->shared;
    if (!valued && !bounded) {
        return STATUS_OK;
    }
    claim.metric = name;
    claim.line = cell_at(row, parts[valued ? COLUMN_VALUE : COLUMN_LOW]).line;
    if (valued) {
        TRY(read_value(row, metric, parts[COLUMN_VALUE], &claim));
    }
    if (bounded) {
        TRY(read_interval(row, metric, parts, &claim));
    }
    if (*cell_at(row, parts[COLUMN_SE]).text) {
        TRY(read_error(row, metric, parts, COLUMN_SE, &claim));
    } else if (*cell_at(row, parts[COLUMN_SD]).text) {
        TRY(read_error(row, metric, parts, COLUMN_SD, &claim));
    }
    return claims_add(row->table->list, claim, row->table->error);
}

static enum status add_named_in_row(const struct results_row *row, size_t c) {
    const struct results_table *table = row->table;
    struct column metric;
    struct metric parsed;
    const char *text = cell_at(row, c).text;
    if (column_read(table->vocabulary, text, &metric, table->error) != STATUS_OK ||
        metric.role != COLUMN_VALUE || !*metric.name) {
        return located(row, c,
                       metric_parse(&table->vocabulary->model, text, &parsed, table->error));
    }
    const char *name = arena_printf(&table->list->arena, "%s", metric.name);
    return name ? add_claim(row, &metric, name, table->series[0].parts) : FAIL_MEMORY(table->error);
}

/* Whether a row that `solve` or `validate` wrote is one to judge. */
static enum status read_status(struct results_row *row, bool *wanted) {
    static const char *const unjudged[] = {"approximate", "rare", "undefined", "unsupported"};
    const struct results_table *table = row->table;
    const size_t c = results_find(table, COLUMN_STATUS);
    const char *status = cell_at(row, c).text;
    const char *rung = cell_at(row, results_find(table, COLUMN_RUNG)).text;
    row->shared.exact = row->shared.exact || text_same(status, "exact");
    row->all_digits = text_same(status, "exact") || text_same(status, "estimate");
    if (text_same(status, "estimate") && row->shared.df == 0) {
        row->shared.df = OWN_LEAST_DF;
        row->shared.has_warmup = true;
        row->shared.warmup = OWN_WARMUP;
    }
    *wanted = !*rung || text_same(rung, "real model");
    if (!*wanted) {
        notes_add(&table->list->notes, &table->list->arena, "The ladder's rungs are not judged.");
    }
    for (size_t i = 0; i < COUNT_OF(unjudged); i++) {
        if (text_same(status, unjudged[i])) {
            notes_add(&table->list->notes, &table->list->arena,
                      "Values that are marked %s are not judged.", unjudged[i]);
            *wanted = false;
            return STATUS_OK;
        }
    }
    return !*status || row->all_digits
               ? STATUS_OK
               : located(row, c,
                         FAIL(table->error, STATUS_BAD_INPUT,
                              "status: expected exact or estimate, not '%.40s'; a column of your "
                              "own can be left out with --column status=",
                              status));
}

enum status results_add_row(const struct results_table *table, size_t index) {
    const struct results_options *options = table->vocabulary->options;
    struct results_row row = {table, index,
                              .shared = {.exact = options->exact,
                                         .df = options->df,
                                         .has_warmup = options->has_warmup,
                                         .warmup = options->warmup}};
    bool wanted = true;
    TRY(read_status(&row, &wanted));
    if (!wanted || results_is_summary(table, index)) {
        return STATUS_OK;
    }
    TRY(read_shared(&row));
    if (results_find(table, COLUMN_METRIC) != NO_COLUMN) {
        return add_named_in_row(&row, results_find(table, COLUMN_METRIC));
    }
    for (const struct metric_columns *series = table->series;
         series < table->series + table->series_count; series++) {
        struct column metric = {.share = series->share};
        text_append(metric.name, sizeof metric.name, "%s", series->metric);
        TRY(add_claim(&row, &metric, series->metric, series->parts));
    }
    return STATUS_OK;
}
