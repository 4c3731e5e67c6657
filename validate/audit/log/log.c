#include "validate/audit/log/log.h"

#include <float.h>
#include <gsl/gsl_cdf.h>
#include <math.h>
#include <stdlib.h>
#include <time.h>

#include "base/text.h"

struct phrase log_who(const struct log *log, const struct row *row) {
    struct phrase who = {""};
    if (log->plan->fleet) {
        text_append(who.text, sizeof who.text, "%s%.30s%sthe %.60s of machine %.60s",
                    row->unit ? "unit " : "", row->unit ? log->units.texts[row->unit] : "",
                    row->unit ? " of " : "", log->plan->stages[row->stage].name,
                    log->names.texts[row->who]);
        return who;
    }
    text_append(who.text, sizeof who.text, "customer ");
    if (!log->has_names || !labels_spell(&log->names, row->who, who.text, sizeof who.text)) {
        snprintf(who.text, sizeof who.text, "the customer of line %u", row->line);
    }
    return who;
}

struct phrase log_when(const struct log *log, double time) {
    const struct log_times *times = &log->times;
    struct phrase when = {""};
    if (times->form != TIMES_STAMPS) {
        const bool fixed = times->decimals <= 9 && times->form == TIMES_NUMBERS;
        snprintf(when.text, sizeof when.text, fixed ? "%.*f%s" : "%.*g%s",
                 fixed ? times->decimals : 10, time, times->form == TIMES_DURATIONS ? " s" : "");
        return when;
    }
    const long long milliseconds = llround(1000 * (time - floor(time)));
    const time_t whole = (time_t)floor(time) + times->first.seconds + milliseconds / 1000;
    struct tm date;
    strftime(when.text, sizeof when.text, "%Y-%m-%d %H:%M:%S", gmtime_r(&whole, &date));
    if (times->fixed < 1) {
        text_append(when.text, sizeof when.text, ".%03lld", milliseconds % 1000);
    }
    text_append(when.text, sizeof when.text, "%s", times->first.has_offset ? " UTC" : "");
    return when;
}

/* Stamps count from the first, and so lie on the grid of their clock. */
static bool written_time(const void *context, size_t index, double *time, double *error) {
    const struct log *log = context;
    if (index / 4 == log->count) {
        return false;
    }
    const struct row *row = &log->rows[index / 4];
    *time = (const double[]){row->arrival, row->start, row->end, row->depart}[index % 4];
    *error = isfinite(*time) ? 0.9 * times_unit(&log->times, *time) : 0;
    return true;
}

static bool is_multiple(const struct distribution *time, double step) {
    return !time || time->kind == DIST_ZERO ||
           (time->kind == DIST_DETERMINISTIC &&
            fabs(remainder(time->mean, step)) <= EXACT_TOLERANCE * time->mean);
}

/* If every time of the model is a fixed multiple of the step, so is every instant of a run, as long
 * as doubles hold such multiples exactly. */
static bool keeps_to_grid(const struct plan *plan, double step) {
    bool keeps = 1024 * step == floor(1024 * step);
    for (size_t s = 0; s < plan->stage_count; s++) {
        const struct plan_stage *stage = &plan->stages[s];
        const struct module *module = plan->fleet ? &plan->fleet->modules[s] : NULL;
        keeps = keeps && is_multiple(stage->time, step) && is_multiple(stage->patience, step) &&
                !plan_varies(&plan->stations[stage->station]) &&
                (!module || (is_multiple(&module->failure, step) &&
                             module->dormancy == floor(module->dormancy)));
    }
    for (size_t i = 0; i < plan->source_count; i++) {
        keeps = keeps && is_multiple(&plan->sources[i].gap, step);
    }
    return keeps;
}

/* In simmer's rows, a visit without any length looks lost. If rounding explains how many there are,
 * they were served or gave up at once. */
static void doubt_losses(struct log *log) {
    const double unit = times_unit(&log->times, log->latest);
    double expected = 0;
    unsigned lost = 0;
    for (const struct row *row = log->rows; row < log->rows + log->count; row++) {
        const struct plan_stage *stage = &log->plan->stages[row->stage];
        lost += row->outcome == ROW_LOST;
        expected += distribution_tails(stage->time, unit).below +
                    (stage->patience ? distribution_tails(stage->patience, unit).below : 0);
    }
    if (expected == 0 || gsl_cdf_poisson_Q(lost - 1, expected) < log->options->alpha / 100) {
        return;
    }
    log->lists_lost = false;
    for (struct row *row = log->rows; row < log->rows + log->count; row++) {
        if (row->outcome == ROW_LOST) {
            row->outcome = log->plan->stages[row->stage].patience ? ROW_ABANDONED : ROW_SERVED;
            row->start = row->outcome == ROW_SERVED ? row->end : INFINITY;
        }
    }
}

void log_finish(struct log *log) {
    struct log_times *times = &log->times;
    const double digit = pow(10, -times->decimals);
    times->fixed = times->place = digit;
    times->grid = times_grid(written_time, log);
    if (times->grid > digit) {
        const bool decimal = fabs(remainder(times->grid, digit)) < 1e-6 * digit;
        times->fixed = times->grid + (decimal ? 0 : digit);
        times->place = pow(10, floor(log10(times->fixed) + EXACT_TOLERANCE));
    }
    for (const struct row *row = log->rows; row < log->rows + log->count; row++) {
        const double size = fmax(fabs(row->arrival), isfinite(row->depart) ? row->depart : 0);
        log->latest = size > log->latest ? size : log->latest;
    }
    const bool even = times_unit(times, log->latest) < 2 * times->fixed;
    times->exact = times->form == TIMES_NUMBERS && even && keeps_to_grid(log->plan, times->fixed);
    times->fixed = times->exact ? 0 : times->fixed;
    times->single = times->form == TIMES_NUMBERS && !times->exact && !times->beyond_single &&
                    FLT_EPSILON * log->latest > times_unit(times, log->latest);
    times->derived = log->dialect == LOG_SIMMER;
    if (times->derived && log->lists_lost && log->times.form == TIMES_NUMBERS) {
        doubt_losses(log);
    }
}

void log_free(struct log *log) {
    free(log->rows);
    arena_free(&log->names.arena);
    arena_free(&log->units.arena);
    arena_free(&log->runs.arena);
    *log = (struct log){0};
}
