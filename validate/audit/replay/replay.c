#include "validate/audit/replay/replay.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "validate/audit/record.h"
#include "validate/audit/replay/ageing.h"
#include "validate/audit/replay/crew.h"
#include "validate/audit/replay/flow.h"
#include "validate/audit/replay/keys.h"
#include "validate/audit/replay/servers.h"
#include "validate/audit/replay/service.h"

/* The part of alpha for a service that outlasts the margins of the windows. */
#define MARGIN_SHARE 0.05

/* Runs count as copies when each has this many draws of a time whose quartiles lie four units of
 * rounding apart. Two such draws agree with a chance below 1/2, and all of them below 1e-12. */
#define COPIED_DRAWS 40

struct fingerprint {
    uint64_t hash;
    uint32_t run;
    size_t rows;
};

struct totals {
    double span, *seen; /* the time of all runs, and by station the part in its windows */
    size_t run_count;
    struct fingerprint *runs;
};

/* Returns the next time at which a window ends. */
static double close_windows(struct replay *replay, double time) {
    double next = INFINITY;
    for (size_t i = 0; i < replay->plan->station_count; i++) {
        const double to = replay->survey.windows[i].to;
        if (to > time) {
            next = fmin(next, to);
        } else if (!replay->clocks[i].closed) {
            service_close(replay, i);
        }
    }
    return next;
}

static void check_loose_end(struct replay *replay, const struct step *step) {
    const size_t station = replay->plan->stages[step->row->stage].station;
    if (step->kind == STEP_PAUSE && !step->row->goes_on &&
        step->time < replay->survey.windows[station].visits_to) {
        BREACH_NOW(RULE_VANISH, step->row, CERTAIN,
                   "%s was pre-empted at %s, and no row with the same arrival takes it up again",
                   WHO(step->row), NOW);
    }
}

static void take_instant(struct replay *replay) {
    const struct timeline *timeline = &replay->timeline;
    const bool fleet = replay->plan->fleet != NULL;
    if (fleet) {
        ageing_pass(replay, timeline->now);
        crew_check(replay);
    }
    service_tick(replay);
    for (const struct step *step = timeline->steps; step < timeline->steps + timeline->step_count;
         step++) {
        check_loose_end(replay, step);
        service_step(replay, step);
        (fleet ? ageing_step : flow_step)(replay, step);
    }
    servers_check(replay);
    (fleet ? ageing_settle : flow_check)(replay);
}

static void replay_run(struct replay *replay, const struct row *first, const struct row *end) {
    replay->run = first->run;
    memset(replay->clocks, 0, replay->plan->station_count * sizeof *replay->clocks);
    for (size_t i = 0; i < replay->chances.time_count; i++) {
        replay->chances.times[i].latest = 0;
    }
    if (replay->plan->fleet) {
        crew_begin(replay);
        ageing_begin(replay);
    } else {
        flow_begin(replay);
    }
    timeline_begin(&replay->timeline, first, end);
    for (double closing = -INFINITY; !replay->timeline.out_of_memory;) {
        const double time = timeline_peek(&replay->timeline);
        closing = time >= closing ? close_windows(replay, time) : closing;
        if (isinf(time)) {
            break;
        }
        timeline_advance(&replay->timeline);
        take_instant(replay);
    }
    if (replay->plan->network) {
        flow_end(replay);
    }
}

static void add_to_totals(const struct replay *replay, const struct row *first,
                          const struct row *end, struct totals *totals) {
    const struct survey *survey = &replay->survey;
    struct fingerprint print = {0, first->run, (size_t)(end - first)};
    for (const struct row *row = first; row < end; row++) {
        uint64_t bits[2];
        memcpy(&bits[0], &row->arrival, sizeof *bits);
        memcpy(&bits[1], &row->end, sizeof *bits);
        print.hash += labels_scramble(labels_scramble(bits[0]) + bits[1]);
    }
    totals->runs[totals->run_count++] = print;
    totals->span += survey->last_time - survey->first_arrival;
    for (size_t i = 0; i < replay->plan->station_count; i++) {
        const struct window *window = &survey->windows[i];
        totals->seen[i] += fmax(window->to - fmax(window->from, survey->first_arrival), 0);
    }
}

static int compare_runs(const void *first, const void *second) {
    const struct fingerprint *a = first;
    const struct fingerprint *b = second;
    return a->hash != b->hash ? (a->hash > b->hash) - (a->hash < b->hash)
                              : (a->run > b->run) - (a->run < b->run);
}

static void find_copied_runs(const struct replay *replay, struct totals *totals,
                             struct audit *audit) {
    const struct log *log = replay->log;
    qsort(totals->runs, totals->run_count, sizeof *totals->runs, compare_runs);
    for (const struct fingerprint *run = totals->runs + 1; run < totals->runs + totals->run_count;
         run++) {
        for (size_t i = 0; run->hash == run[-1].hash && i < replay->chances.time_count; i++) {
            const struct draws *draws = &replay->chances.times[i];
            const double unit = times_unit(&log->times, log->latest) * draws->scale;
            if (draws->variance > 0 && draws->quartiles[2] - draws->quartiles[0] > 4 * unit &&
                draws->ended * run->rows >= COPIED_DRAWS * log->count) {
                const char *text = record_text(
                    audit, "runs %s and %s are the same, time for time; do they share a seed?",
                    log->runs.texts[run[-1].run], log->runs.texts[run->run]);
                record_finding(audit,
                               (struct audit_finding){FINDING_CHANCE, draws->path, 0, 0, text});
                return;
            }
        }
    }
}

/* Returns whether any station had a window. */
static bool note_windows(const struct replay *replay, const struct totals *totals,
                         struct audit *audit) {
    const struct plan *plan = replay->plan;
    char text[MESSAGE_SIZE] = "";
    bool any = false;
    for (size_t i = 0; i < plan->station_count; i++) {
        if (replay->survey.windows[i].longest == 0) {
            continue;
        }
        any |= totals->seen[i] > 0;
        text_append(text, sizeof text, "%s%.0f %%%s%.60s", *text ? ", " : "",
                    totals->span > 0 ? floor(100 * totals->seen[i] / totals->span) : 0,
                    plan->station_count > 1 ? " at " : "",
                    plan->station_count > 1 ? plan->stations[i].name : "");
        if (log_hides_starts(replay->log, &plan->stations[i])) {
            record_note(
                audit,
                "Not checked: the servers, order and pre-emption of %s, since simmer's rows "
                "do not show when a service was interrupted.",
                plan->stations[i].name);
        }
    }
    record_note(
        audit,
        "%s may be missing near the log's start and end, so a rule that they could explain, "
        "such as an idle %s, was checked for this share of the time: %s.",
        plan->fleet ? "Failures" : "Customers", plan->fleet ? "repairer" : "server", text);
    return any;
}

static void note_limits(const struct replay *replay, struct audit *audit) {
    const struct log *log = replay->log;
    bool capacity = false;
    for (size_t s = 0; s < replay->plan->stage_count; s++) {
        const struct plan_stage *stage = &replay->plan->stages[s];
        const struct plan_station *station = &replay->plan->stations[stage->station];
        capacity |= station->drops || (station->capacity > 0 && stage->source != NONE);
    }
    if (capacity && !log->lists_lost) {
        record_note(audit,
                    "Not checked: losses, and arrivals while a station is full, since the log "
                    "has no lost customer.");
    }
    const double unit = times_unit(&log->times, log->latest);
    if (!log->times.exact && (log->times.grid > 0 || log->times.digits < 12 || log->times.single)) {
        record_note(
            audit, "Times were taken as rounded to %.2g%s, and events at one time as in any order.",
            unit, log->times.form == TIMES_NUMBERS ? "" : " s");
    }
}

/* A spreadsheet, for one, writes its dates in days. */
static void note_common_factor(struct audit *audit) {
    double least = INFINITY;
    double most = 0;
    size_t count = 0;
    for (const struct audit_key *key = audit->keys; key < audit->keys + audit->key_count; key++) {
        if (isfinite(key->mean) && key->verdict == VERDICT_FAIL) {
            least = fmin(least, key->high / key->expected);
            most = fmax(most, key->low / key->expected);
            count++;
        }
    }
    if (count > 1 && most <= least && (most > 5 || least < 0.2)) {
        record_note(audit, "The times are all about %.2g times the model's. Are both in one unit?",
                    (least + most) / 2);
    }
}

/* A clock near 0 may have been reset after a warm-up. If the first to arrive in an open network is
 * also numbered 0 or 1, nothing in the log speaks of one. */
static bool starts_with_first_customer(const struct log *log) {
    char name[MESSAGE_SIZE] = "";
    if (log->plan->source_count == 0 || !log->has_names ||
        !labels_spell(&log->names, log->rows->who, name, sizeof name)) {
        return false;
    }
    const char *number = name + strcspn(name, "0123456789");
    return *number && strtoul(number, NULL, 10) <= 1;
}

static enum verdict verdict_of(const struct audit *audit, double tolerance) {
    bool evidence = false;
    bool precise = true;
    for (const struct audit_key *key = audit->keys; key < audit->keys + audit->key_count; key++) {
        evidence |= key->curve && key->verdict == VERDICT_PASS;
        precise &= !key->curve || tolerance == 0 || key->detectable <= tolerance;
    }
    return audit->finding_count > 0 ? VERDICT_FAIL
           : evidence && precise    ? VERDICT_PASS
                                    : VERDICT_INCONCLUSIVE;
}

static enum status replay_all(struct replay *replay, struct breaches sets[2], double scale,
                              struct audit *audit, struct error *error) {
    const struct log *log = replay->log;
    const size_t stations = replay->plan->station_count;
    const double alpha = log->options->alpha;
    struct totals totals = {.seen = arena_array(&replay->arena, stations, sizeof *totals.seen),
                            .runs =
                                arena_array(&replay->arena, log->runs.count, sizeof *totals.runs)};
    replay->clocks = arena_array(&replay->arena, stations, sizeof *replay->clocks);
    if (!totals.seen || !totals.runs || !replay->clocks || !keys_open(replay, scale, audit) ||
        !(replay->plan->fleet ? crew_open(replay) && ageing_open(replay) : flow_open(replay))) {
        return FAIL_MEMORY(error);
    }
    TRY(survey_open(&replay->survey, log, scale, MARGIN_SHARE * alpha, error));
    for (const struct row *first = log->rows, *end = first; end < log->rows + log->count;
         first = end) {
        while (end < log->rows + log->count && end->run == first->run) {
            end++;
        }
        TRY(survey_run(&replay->survey, &replay->timeline, first, end, replay->breaches, error));
        TRY(stop_check(log->options->stop, error));
        replay_run(replay, first, end);
        add_to_totals(replay, first, end, &totals);
    }
    audit->early_breach = breaches_report(sets, audit) && starts_with_first_customer(log);
    find_copied_runs(replay, &totals, audit);
    chances_judge(&replay->chances, (1 - MARGIN_SHARE) * alpha, audit);
    const bool seen = note_windows(replay, &totals, audit);
    note_limits(replay, audit);
    note_common_factor(audit);
    audit->verdict =
        verdict_worse(verdict_of(audit, log->options->tolerance),
                      seen && !audit->early_breach ? VERDICT_PASS : VERDICT_INCONCLUSIVE);
    return audit->out_of_memory || replay->timeline.out_of_memory ? FAIL_MEMORY(error) : STATUS_OK;
}

enum status replay_log(const struct log *log, const struct breaches *of_paths, double scale,
                       struct audit *audit, struct error *error) {
    struct breaches sets[2] = {*of_paths, {.log = log}};
    struct replay replay = {
        .log = log, .plan = log->plan, .breaches = &sets[1], .timeline.log = log};
    const enum status status = replay_all(&replay, sets, scale, audit, error);
    timeline_free(&replay.timeline);
    arena_free(&replay.survey.arena);
    arena_free(&replay.arena);
    arena_free(&sets[1].arena);
    return status;
}
