#include "validate/audit/audit.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#include "base/option.h"
#include "validate/audit/record.h"
#include "validate/audit/replay/paths.h"
#include "validate/audit/replay/replay.h"

/* With this many rows, the mean service tells units apart that differ by a factor of 24. */
enum {
    ROWS_THAT_SHOW_THE_UNIT = 10000
};

static const struct time_unit {
    const char *name;
    double seconds;
} time_units[] = {
    {"milliseconds", 1e-3}, {"seconds", 1}, {"minutes", 60}, {"hours", 3600}, {"days", 86400}};

enum status audit_read_unit(const char *option, const char *word, struct audit_options *options,
                            struct error *error) {
    const char *names[COUNT_OF(time_units) + 1] = {NULL};
    int unit = -1;
    for (size_t i = 0; i < COUNT_OF(time_units); i++) {
        names[i] = time_units[i].name;
    }
    TRY(option_word(option, word, names, &unit, error));
    options->time_unit = unit >= 0 ? time_units[unit].seconds : options->time_unit;
    return STATUS_OK;
}

/* The seconds in the model's unit, as the services suggest. */
static double apparent_unit(const struct log *log) {
    double seconds = 0;
    double expected = 0;
    for (const struct row *row = log->rows; row < log->rows + log->count; row++) {
        if (isfinite(row->start) && isfinite(row->end)) {
            seconds += row->end - row->start;
            expected += row->goes_on ? 0 : distribution_mean(log->plan->stages[row->stage].time);
        }
    }
    return seconds > 0 && expected > 0 ? seconds / expected : 1;
}

static enum status replay_in(const struct log *log, const struct breaches *breaches,
                             const struct time_unit *unit, struct audit *audit,
                             struct error *error) {
    record_note(audit, "The model's times were taken as %s, which fit best; --time-unit sets them.",
                unit->name);
    return replay_log(log, breaches, 1 / unit->seconds, audit, error);
}

/* A model has no unit of time. A short log fails only if it does so in every usual one. */
static enum status replay_clock_times(const struct log *log, const struct breaches *breaches,
                                      struct audit *audit, struct error *error) {
    const double apparent = apparent_unit(log);
    const struct time_unit *nearest = time_units;
    for (const struct time_unit *unit = time_units + 1; unit < time_units + COUNT_OF(time_units);
         unit++) {
        nearest = apparent * apparent > unit->seconds * unit[-1].seconds ? unit : nearest;
    }
    const struct time_unit *chosen = nearest;
    for (size_t i = 0; log->count < ROWS_THAT_SHOW_THE_UNIT && i <= COUNT_OF(time_units); i++) {
        const struct time_unit *unit = i == 0 ? nearest : &time_units[i - 1];
        struct audit trial = {0};
        const enum status status = replay_in(log, breaches, unit, &trial, error);
        const bool by_rule = trial.finding_count > 0 && trial.findings->kind == FINDING_RULE;
        const bool fits = trial.verdict != VERDICT_FAIL;
        audit_free(&trial);
        TRY(status);
        if (fits || (i == 0 && by_rule)) {
            chosen = unit;
            break;
        }
    }
    return replay_in(log, breaches, chosen, audit, error);
}

static enum status judge(struct log *log, struct breaches *breaches, struct audit *audit,
                         struct error *error) {
    const double unit = log->options->time_unit;
    if (log->times.form == TIMES_NUMBERS && unit > 0) {
        record_note(audit, "--time-unit has no effect, since the log's times are plain numbers.");
    }
    TRY(stop_check(log->options->stop, error));
    log_finish(log);
    audit->visits = log->count;
    audit->runs = log->runs.count;
    paths_follow(log, breaches);
    for (size_t i = 0; i < log->count; i++) {
        audit->visits -= log->rows[i].continues;
    }
    if (log->times.form == TIMES_NUMBERS) {
        return replay_log(log, breaches, 1, audit, error);
    }
    return unit > 0 ? replay_log(log, breaches, 1 / unit, audit, error)
                    : replay_clock_times(log, breaches, audit, error);
}

enum status audit_parts(const struct model *model,
                        enum status (*supply)(void *context, struct log *log, struct error *error),
                        void *context, const struct audit_options *options, struct audit *audit,
                        struct error *error) {
    *audit = (struct audit){.verdict = VERDICT_INCONCLUSIVE, .alpha = options->alpha};
    struct plan plan;
    struct log log = {.plan = &plan, .options = options, .audit = audit};
    struct breaches breaches = {.log = &log};
    enum status status = plan_make(model, &plan, error);
    if (status == STATUS_OK && plan.stage_count >= ROW_NOWHERE) {
        status = FAIL(error, STATUS_LIMIT, "an audit takes fewer than %d stages", ROW_NOWHERE);
    }
    status = status == STATUS_OK ? supply(context, &log, error) : status;
    status = status == STATUS_OK ? judge(&log, &breaches, audit, error) : status;
    arena_free(&breaches.arena);
    log_free(&log);
    arena_free(&plan.arena);
    return status;
}

struct origin {
    const char *name;
    const char *text; /* NULL for a file */
    size_t size;
};

static enum status supply_one(void *context, struct log *log, struct error *error) {
    const struct origin *origin = context;
    const bool piped = !origin->text && strcmp(origin->name, "-") == 0;
    FILE *file = origin->text ? fmemopen((char *)origin->text, origin->size, "r")
                 : piped      ? stdin
                              : fopen(origin->name, "rbe");
    if (!file) {
        return FAIL(error, errno == ENOMEM ? STATUS_NO_MEMORY : STATUS_BAD_INPUT,
                    "%s: cannot open: %s", origin->name, strerror(errno));
    }
    const enum status status = audit_add(log, origin->name, file, error);
    if (!piped) {
        fclose(file);
    }
    return status;
}

enum status audit_file(const struct model *model, const char *path,
                       const struct audit_options *options, struct audit *audit,
                       struct error *error) {
    struct origin origin = {.name = path};
    return audit_parts(model, supply_one, &origin, options, audit, error);
}

enum status audit_text(const struct model *model, const char *name, const char *text, size_t size,
                       const struct audit_options *options, struct audit *audit,
                       struct error *error) {
    struct origin origin = {name, text, size};
    return audit_parts(model, supply_one, &origin, options, audit, error);
}

void audit_free(struct audit *audit) {
    arena_free(&audit->arena);
    *audit = (struct audit){0};
}
