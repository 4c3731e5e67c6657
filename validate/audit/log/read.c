/* Turns the cells of a log into rows. What a model cannot do is left for the replay to find. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/suggest.h"
#include "base/text.h"
#include "validate/audit/log/columns.h"
#include "validate/audit/record.h"

struct reading {
    struct log *log;
    struct input_rows rows;
    struct columns columns;
    const struct input_row *cells;
    struct labels stage_names;
    size_t *stages; /* by position in `stage_names` */
    size_t ongoing; /* simmer's rows of visits that have not ended */
    struct error *error;
};

static const char *cell(const struct reading *reading, enum column column) {
    const size_t at = reading->columns.at[column];
    const char *text = at < reading->cells->count ? reading->cells->cells[at] : "";
    return *text > '9' && input_is_missing(text) ? "" : text;
}

static bool has(const struct reading *reading, enum column column) {
    return reading->columns.at[column] != NONE;
}

static enum status in_column(const struct reading *reading, enum column column,
                             enum status status) {
    if (status == STATUS_NO_MEMORY) {
        return FAIL_MEMORY(reading->error);
    }
    if (status == STATUS_LIMIT) {
        error_format(reading->error, "more than the limit of %d different names", LABELS_MOST);
    }
    if (status != STATUS_OK) {
        error_prefix(reading->error, "%s: ", column_names[column]);
    }
    return status;
}

static enum status refuse_empty(const struct reading *reading, enum column column) {
    return FAIL(reading->error, STATUS_BAD_INPUT, "%s: the cell is empty", column_names[column]);
}

static void reread_month_first(const struct log *log, struct row *row) {
    double *const times[] = {&row->arrival, &row->start, &row->end, &row->depart};
    for (size_t i = 0; i < COUNT_OF(times); i++) {
        *times[i] = isfinite(*times[i]) ? times_month_first(&log->times, *times[i]) : INFINITY;
    }
}

static enum status read_time(const struct reading *reading, enum column column, struct row *row,
                             double *time) {
    struct log *log = reading->log;
    double value = 0;
    TRY(in_column(reading, column,
                  times_parse(&log->times, cell(reading, column), reading->rows.marks, &value,
                              reading->error)));
    if (log->times.reordered) {
        log->times.reordered = false;
        reread_month_first(log, row);
        for (size_t i = 0; i < log->count; i++) {
            reread_month_first(log, &log->rows[i]);
        }
    }
    *time = value;
    return STATUS_OK;
}

static enum status read_outcome(const struct reading *reading, struct row *row) {
    static const struct {
        const char *word;
        enum row_outcome outcome;
    } words[] = {{"", ROW_SERVED},
                 {"served", ROW_SERVED},
                 {"service", ROW_SERVED},
                 {"incomplete", ROW_SERVED},
                 {"lost", ROW_LOST},
                 {"dropped", ROW_LOST},
                 {"rejection", ROW_LOST},
                 {"baulk", ROW_LOST},
                 {"abandoned", ROW_ABANDONED},
                 {"renege", ROW_ABANDONED},
                 {"preempted", ROW_PREEMPTED},
                 {"pre-empted", ROW_PREEMPTED},
                 {"interrupted service", ROW_PREEMPTED}};
    const char *text = cell(reading, COLUMN_OUTCOME);
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (text_same(text, words[i].word)) {
            row->outcome = (uint8_t)words[i].outcome;
            return STATUS_OK;
        }
    }
    return FAIL(reading->error, STATUS_BAD_INPUT,
                "outcome: expected served, lost, abandoned or preempted, not '%.80s'", text);
}

/* The one stage of a station (or of all, for NONE) that takes time and, if there are several, is
 * named by `class` or belongs to the chain that is. */
static size_t only_stage(const struct plan *plan, size_t station, const char *class) {
    size_t found[3] = {NONE, NONE, NONE};
    size_t counts[3] = {0};
    for (size_t s = 0; s < plan->stage_count; s++) {
        const struct plan_stage *stage = &plan->stages[s];
        const struct network *network = plan->network;
        const bool fits[] = {true, text_same(stage->name, class),
                             network &&
                                 text_same(network->chains[network->stages[s].chain].name, class)};
        for (size_t i = 0; i < COUNT_OF(fits); i++) {
            if (fits[i] && stage->timed && (station == NONE || stage->station == station)) {
                found[i] = s;
                counts[i]++;
            }
        }
    }
    return counts[0] == 1 ? found[0] : counts[1] == 1 ? found[1] : counts[2] == 1 ? found[2] : NONE;
}

static enum status stage_of_node(const struct reading *reading, size_t *stage) {
    const struct plan *plan = reading->log->plan;
    const char *text = cell(reading, COLUMN_NODE);
    double node = *text >= '1' && *text <= '9' && !text[1] ? *text - '0' : 0;
    if (node == 0 && (number_parse(text, &node) != NUMBER_OK || node != floor(node))) {
        node = 0;
    }
    if (node < 1 || node > (double)plan->station_count) {
        return FAIL(reading->error, STATUS_BAD_INPUT,
                    "node: expected a station's number from 1 to %zu, not '%.80s'",
                    plan->station_count, text);
    }
    *stage = only_stage(plan, (size_t)node - 1, cell(reading, COLUMN_CLASS));
    return *stage != NONE ? STATUS_OK
                          : FAIL(reading->error, STATUS_BAD_INPUT,
                                 "node: station '%.80s' has no single stage for this row; name the "
                                 "customer class after the stage, or add a column 'stage'",
                                 plan->stations[(size_t)node - 1].name);
}

/* The one stage of `kind: queue` has no name, so the log may give it any one. */
static enum status find_stage(const struct reading *reading, const char *text, size_t *stage) {
    const struct plan *plan = reading->log->plan;
    struct suggestion near = {.typed = text};
    *stage =
        plan->network && plan->network->single_queue && reading->stage_names.count == 1 ? 0 : NONE;
    for (size_t s = 0; s < plan->stage_count; s++) {
        const char *name = plan->stages[s].name;
        suggest_offer(&near, name);
        *stage = strcmp(name, text) == 0 || (*stage == NONE && text_same(name, text)) ? s : *stage;
    }
    for (size_t i = 0; plan->network && *stage == NONE && i < plan->station_count; i++) {
        *stage = text_same(plan->stations[i].name, text) ? only_stage(plan, i, "") : NONE;
    }
    return *stage != NONE
               ? STATUS_OK
               : FAIL(reading->error, STATUS_BAD_INPUT, "the model has no %s '%.80s'%s",
                      plan->fleet ? "module" : "stage", text, suggest_phrase(near.best, "").text);
}

static enum status read_stage(struct reading *reading, size_t *stage) {
    const struct plan *plan = reading->log->plan;
    const enum column column = plan->fleet ? COLUMN_MODULE : COLUMN_STAGE;
    const char *text = cell(reading, column);
    if (!*text && has(reading, COLUMN_NODE)) {
        return stage_of_node(reading, stage);
    }
    if (!*text) {
        *stage = plan->stage_count == 1 ? 0 : only_stage(plan, NONE, "");
        return *stage != NONE ? STATUS_OK : refuse_empty(reading, column);
    }
    struct labels *names = &reading->stage_names;
    const size_t known = names->count;
    uint32_t index = 0;
    TRY(in_column(reading, column, labels_index(names, text, &index)));
    if (index == known) {
        reading->stages = arena_grow(&names->arena, reading->stages, known, sizeof(size_t));
        TRY(reading->stages ? find_stage(reading, text, &reading->stages[index])
                            : FAIL_MEMORY(reading->error));
    }
    *stage = reading->stages[index];
    return STATUS_OK;
}

static enum status read_unit(struct reading *reading, struct row *row) {
    struct log *log = reading->log;
    const char *machine = has(reading, COLUMN_MACHINE) ? cell(reading, COLUMN_MACHINE) : "1";
    const char *unit = cell(reading, COLUMN_UNIT);
    const struct module *module = &log->plan->fleet->modules[row->stage];
    const bool several = module->needed > 1 || (module->spares > 0 && module->dormancy > 0);
    if (!*machine) {
        return refuse_empty(reading, COLUMN_MACHINE);
    }
    if (!*unit && several && module->failure.kind != DIST_EXPONENTIAL) {
        return FAIL(reading->error, STATUS_BAD_INPUT,
                    "a column 'unit' must say which unit failed, because several units of '%.80s' "
                    "age at once and their lives are not exponential",
                    module->name);
    }
    uint32_t index = 0;
    TRY(in_column(reading, COLUMN_MACHINE, labels_index(&log->names, machine, &index)));
    row->who = index;
    if (log->units.count == 0) {
        TRY(in_column(reading, COLUMN_UNIT, labels_index(&log->units, "", &index)));
    }
    return in_column(reading, COLUMN_UNIT, labels_index(&log->units, unit, &row->unit));
}

/* A customer who was lost on arrival may never have got a name. */
static enum status read_customer(struct reading *reading, struct row *row) {
    const char *name = cell(reading, COLUMN_CUSTOMER);
    row->from = row->to = ROW_NOWHERE;
    row->who = UINT64_MAX - row->line;
    if (*name) {
        return in_column(reading, COLUMN_CUSTOMER,
                         labels_code(&reading->log->names, name, &row->who));
    }
    return reading->log->plan->moves && row->outcome != ROW_LOST
               ? refuse_empty(reading, COLUMN_CUSTOMER)
               : STATUS_OK;
}

static enum status read_run(const struct reading *reading, struct row *row) {
    struct log *log = reading->log;
    const char *name = cell(reading, COLUMN_RUN);
    char both[128];
    if (has(reading, COLUMN_RUN) && !*name) {
        return refuse_empty(reading, COLUMN_RUN);
    }
    if (log->parts > 0) {
        snprintf(both, sizeof both, "%.80s%s%zu", name, *name ? " of output " : "", log->parts + 1);
        name = both;
    }
    return in_column(reading, COLUMN_RUN, labels_index(&log->runs, *name ? name : "1", &row->run));
}

/* simmer gives the time in service. A visit without any was turned away or gave up. */
static enum status infer_start(const struct reading *reading, struct row *row) {
    const struct plan *plan = reading->log->plan;
    const struct plan_stage *stage = &plan->stages[row->stage];
    const struct plan_station *station = &plan->stations[stage->station];
    double activity = 0;
    TRY(read_time(reading, COLUMN_ACTIVITY, row, &activity));
    if (isinf(activity)) {
        return refuse_empty(reading, COLUMN_ACTIVITY);
    }
    row->start = station->shared ? row->arrival : row->end - activity;
    if (activity == 0 && row->end == row->arrival && station->capacity > 0) {
        row->outcome = ROW_LOST;
    } else if (activity == 0 && row->end > row->arrival && stage->patience) {
        row->outcome = ROW_ABANDONED;
    }
    return STATUS_OK;
}

/* Gives every outcome one form. Ciw has the end of a visit that was cut short as its exit. */
static enum status settle_times(const struct reading *reading, struct row *row) {
    const struct plan *plan = reading->log->plan;
    const struct plan_stage *stage = &plan->stages[row->stage];
    if (row->outcome != ROW_SERVED && isinf(row->end)) {
        row->end = row->outcome == ROW_LOST ? row->arrival : row->depart;
    }
    if (row->outcome >= ROW_ABANDONED) {
        row->start = row->start == row->end ? INFINITY : row->start;
    } else if (isinf(row->start) && (!stage->timed || plan->stations[stage->station].immediate)) {
        row->start = row->arrival;
    }
    if (isinf(row->end) && (row->outcome != ROW_SERVED || isfinite(row->depart))) {
        return FAIL(reading->error, STATUS_BAD_INPUT,
                    "end: the cell is empty, but the visit ended");
    }
    if (isinf(row->start) && isfinite(row->end) && row->outcome < ROW_ABANDONED) {
        return FAIL(reading->error, STATUS_BAD_INPUT,
                    "start: the cell is empty, but the service has an end; a customer who left "
                    "without one needs the outcome 'lost' or 'abandoned'");
    }
    row->depart = isinf(row->depart) || row->outcome != ROW_SERVED ? row->end : row->depart;
    return STATUS_OK;
}

static enum status append(struct log *log, const struct row *row, struct error *error) {
    if (log->count == log->room) {
        const size_t room = log->room + log->room / 4 + 1024;
        struct row *rows = realloc(log->rows, room * sizeof *rows);
        if (!rows) {
            return FAIL_MEMORY(error);
        }
        log->rows = rows;
        log->room = room;
    }
    log->rows[log->count++] = *row;
    log->lists_lost |= row->outcome == ROW_LOST;
    log->lists_serving |= isinf(row->end) && isfinite(row->start);
    log->lists_waiting |= isinf(row->end) && isinf(row->start);
    return STATUS_OK;
}

static enum status take_row(void *context, const struct input_row *cells, struct error *error) {
    struct reading *reading = context;
    struct log *log = reading->log;
    struct row row = {INFINITY, INFINITY, INFINITY, INFINITY, .line = (uint32_t)cells->line};
    reading->cells = cells;
    if (cells->line >= UINT32_MAX) {
        return FAIL(error, STATUS_LIMIT, "the log is past the limit of %u lines", UINT32_MAX);
    }
    if (cells->count < reading->columns.needed) {
        return FAIL(error, STATUS_BAD_INPUT,
                    "the row ends after %zu of its cells, before its times do", cells->count);
    }
    TRY(read_time(reading, COLUMN_ARRIVAL, &row, &row.arrival));
    TRY(read_time(reading, COLUMN_START, &row, &row.start));
    TRY(read_time(reading, COLUMN_END, &row, &row.end));
    TRY(read_time(reading, COLUMN_DEPART, &row, &row.depart));
    if (log->dialect == LOG_SIMMER && isinf(row.end)) {
        reading->ongoing++;
        return STATUS_OK;
    }
    size_t stage = 0;
    TRY(isinf(row.arrival) ? refuse_empty(reading, COLUMN_ARRIVAL) : read_stage(reading, &stage));
    row.stage = (uint16_t)stage;
    TRY(read_outcome(reading, &row));
    TRY(log->plan->fleet ? read_unit(reading, &row) : read_customer(reading, &row));
    TRY(read_run(reading, &row));
    TRY(log->dialect == LOG_SIMMER ? infer_start(reading, &row) : STATUS_OK);
    TRY(settle_times(reading, &row));
    return append(log, &row, error);
}

static enum status take_header(void *context, const struct input_row *header, struct error *error) {
    struct reading *reading = context;
    return columns_find(reading->log, header, &reading->columns, error);
}

/* Where no stamp decides, the order that puts the dates closer together is taken. */
static void settle_date_order(struct log *log) {
    struct log_times *times = &log->times;
    const double spans[] = {times->most[0] - times->least[0], times->most[1] - times->least[1]};
    if (times->form != TIMES_STAMPS || times->order_known || spans[0] == spans[1]) {
        return;
    }
    times->order_known = true;
    times->order =
        spans[DATE_MONTH_FIRST] < spans[DATE_DAY_FIRST] ? DATE_MONTH_FIRST : times->order;
    for (size_t i = 0; times->order == DATE_MONTH_FIRST && i < log->count; i++) {
        reread_month_first(log, &log->rows[i]);
    }
    record_note(log->audit, "Dates were read with the %s first, which puts them closer together.",
                times->order == DATE_MONTH_FIRST ? "month" : "day");
}

enum status audit_add(struct log *log, const char *name, FILE *file, struct error *error) {
    struct reading reading = {.log = log, .error = error};
    reading.rows = (struct input_rows){
        .names = {columns_know, log, true}, take_header, take_row, .context = &reading};
    const size_t before = log->count;
    const enum status status = input_rows_read(name, file, &reading.rows, error);
    arena_free(&reading.stage_names.arena);
    TRY(status);
    if (log->count == before) {
        return FAIL(error, STATUS_BAD_INPUT, "%s: the log has no visits", name);
    }
    if (reading.rows.skipped_count > 0 && log->parts == 0) {
        record_note(log->audit, "Lines taken for titles or notes: %zu, the first being line %zu.",
                    reading.rows.skipped_count, reading.rows.first_skipped);
    }
    if (reading.ongoing > 0) {
        record_note(log->audit, "Ongoing visits left out, as simmer gives them no start: %zu.",
                    reading.ongoing);
    }
    settle_date_order(log);
    log->parts++;
    return STATUS_OK;
}
