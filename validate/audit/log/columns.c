#include "validate/audit/log/columns.h"

#include <string.h>
#include <strings.h>

#include "base/suggest.h"
#include "base/text.h"
#include "validate/audit/record.h"

const char *const column_names[COLUMN_COUNT + 1] = {
    "arrival", "start",   "end", "depart", "customer",       "stage",         "machine", "module",
    "unit",    "outcome", "run", "node",   "customer_class", "activity_time", NULL};

/* Ciw's data records, and simmer's get_mon_arrivals(per_resource = TRUE). */
static const struct {
    enum log_dialect dialect;
    const char *header;
    enum column column;
} foreign[] = {
    {LOG_CIW, "arrival_date", COLUMN_ARRIVAL},  {LOG_CIW, "service_start_date", COLUMN_START},
    {LOG_CIW, "service_end_date", COLUMN_END},  {LOG_CIW, "exit_date", COLUMN_DEPART},
    {LOG_CIW, "id_number", COLUMN_CUSTOMER},    {LOG_CIW, "record_type", COLUMN_OUTCOME},
    {LOG_SIMMER, "start_time", COLUMN_ARRIVAL}, {LOG_SIMMER, "end_time", COLUMN_END},
    {LOG_SIMMER, "name", COLUMN_CUSTOMER},      {LOG_SIMMER, "resource", COLUMN_STAGE},
    {LOG_SIMMER, "replication", COLUMN_RUN},
};

/* What --column makes of a header, or NULL. */
static const char *renamed(const struct audit_options *options, const char *header) {
    for (size_t i = options->mapping_count; i-- > 0;) {
        const char *mapping = options->mappings[i];
        const char *sign = strrchr(mapping, '=');
        if (sign && strlen(header) == (size_t)(sign - mapping) &&
            strncasecmp(mapping, header, strlen(header)) == 0) {
            return sign + 1;
        }
    }
    return NULL;
}

static enum column meaning(const char *header, enum log_dialect dialect) {
    for (size_t i = 0; i < COUNT_OF(foreign); i++) {
        if (foreign[i].dialect == dialect && text_same(header, foreign[i].header)) {
            return foreign[i].column;
        }
    }
    enum column column = COLUMN_ARRIVAL;
    while (column < COLUMN_COUNT && !text_same(header, column_names[column])) {
        column++;
    }
    return column;
}

bool columns_know(const void *context, const char *header) {
    const struct log *log = context;
    return renamed(log->options, header) || meaning(header, LOG_CIW) < COLUMN_COUNT ||
           meaning(header, LOG_SIMMER) < COLUMN_COUNT;
}

static const char *name_of(const struct log *log, const char *header) {
    const char *name = renamed(log->options, header);
    return name ? name : header;
}

static bool has_header(const struct log *log, const struct input_row *header, const char *name) {
    bool found = false;
    for (size_t c = 0; c < header->count; c++) {
        found |= text_same(name_of(log, header->cells[c]), name);
    }
    return found;
}

static enum status check_mappings(const struct log *log, const struct input_row *header,
                                  struct error *error) {
    for (size_t i = 0; i < log->options->mapping_count; i++) {
        const struct audit_options one = {.mapping_count = 1,
                                          .mappings = log->options->mappings + i};
        const char *name = NULL;
        for (size_t c = 0; !name && c < header->count; c++) {
            name = renamed(&one, header->cells[c]);
        }
        if (!name) {
            return FAIL(error, STATUS_BAD_INPUT,
                        "--column %.100s: expected HEADER=NAME with one of the log's headers",
                        *one.mappings);
        }
        if (*name && meaning(name, log->dialect) == COLUMN_COUNT) {
            return FAIL(
                error, STATUS_BAD_INPUT, "--column %.100s: a log has no such column%s",
                *one.mappings,
                suggest_phrase(suggest_among(name, column_names), "; see `trivet audit --help`")
                    .text);
        }
    }
    return STATUS_OK;
}

static bool applies(const struct log *log, enum column column) {
    const bool of_fleet = column >= COLUMN_MACHINE && column <= COLUMN_UNIT;
    const bool of_network = column == COLUMN_CUSTOMER || column == COLUMN_STAGE ||
                            column == COLUMN_NODE || column == COLUMN_CLASS;
    if (column == COLUMN_ACTIVITY) {
        return log->dialect == LOG_SIMMER;
    }
    return column < COLUMN_COUNT && !(log->plan->fleet ? of_network : of_fleet);
}

/* Why the model needs the column, or NULL. */
static const char *need(const struct log *log, const struct columns *columns, enum column column) {
    const struct plan *plan = log->plan;
    size_t timed = 0;
    bool waits = false;
    for (size_t s = 0; s < plan->stage_count; s++) {
        timed += plan->stages[s].timed;
        waits |= plan->stages[s].timed && !plan->stations[plan->stages[s].station].immediate;
    }
    if (column == COLUMN_ARRIVAL || column == COLUMN_END ||
        (column == COLUMN_START && waits && log->dialect != LOG_SIMMER)) {
        return "a log has a row for each visit, with its arrival, start and end";
    }
    if (plan->fleet) {
        return column == COLUMN_MACHINE && plan->fleet->machines + plan->fleet->pool > 1
                   ? "the fleet has several machines"
               : column == COLUMN_MODULE && timed > 1 ? "a machine has several modules"
                                                      : NULL;
    }
    return column == COLUMN_CUSTOMER && plan->moves ? "a customer can make several visits"
           : column == COLUMN_STAGE && timed > 1 && columns->at[COLUMN_NODE] == NONE
               ? "the network has several stages"
               : NULL;
}

static enum status check_needs(const struct log *log, const struct input_row *header,
                               const struct columns *columns, struct error *error) {
    for (enum column column = COLUMN_ARRIVAL; column < COLUMN_COUNT; column++) {
        const char *why = columns->at[column] == NONE ? need(log, columns, column) : NULL;
        if (why) {
            struct suggestion near = {.typed = column_names[column]};
            for (size_t c = 0; c < header->count; c++) {
                suggest_offer(&near, header->cells[c]);
            }
            return FAIL(error, STATUS_BAD_INPUT,
                        "no column is named '%s', and %s; if yours has another name, add --column "
                        "'%.80s=%s'",
                        column_names[column], why, near.best ? near.best : "HEADER",
                        column_names[column]);
        }
    }
    return STATUS_OK;
}

enum status columns_find(struct log *log, const struct input_row *header, struct columns *columns,
                         struct error *error) {
    log->dialect = has_header(log, header, "arrival")         ? LOG_PLAIN
                   : has_header(log, header, "arrival_date")  ? LOG_CIW
                   : has_header(log, header, "activity_time") ? LOG_SIMMER
                                                              : LOG_PLAIN;
    TRY(check_mappings(log, header, error));
    char unread[MESSAGE_SIZE] = "";
    *columns = (struct columns){0};
    for (size_t i = 0; i < COLUMN_COUNT; i++) {
        columns->at[i] = NONE;
    }
    for (size_t c = 0; c < header->count; c++) {
        const char *name = name_of(log, header->cells[c]);
        const enum column column = meaning(name, log->dialect);
        if (!applies(log, column)) {
            text_append(unread, sizeof unread, "%s%.60s", *unread && *name ? ", " : "", name);
        } else if (columns->at[column] != NONE) {
            return FAIL(error, STATUS_BAD_INPUT,
                        "both '%.80s' and '%.80s' give '%s'; leave one out with --column 'HEADER='",
                        header->cells[columns->at[column]], header->cells[c], column_names[column]);
        } else {
            columns->at[column] = c;
            columns->needed = column <= COLUMN_END ? c + 1 : columns->needed;
        }
    }
    if (*unread && log->parts == 0) {
        record_note(log->audit, "Columns that were not read: %s.", unread);
    }
    log->has_names = columns->at[COLUMN_CUSTOMER] != NONE;
    log->has_departures = columns->at[COLUMN_DEPART] != NONE;
    return check_needs(log, header, columns, error);
}
