/* A visit that is missing at the end has not left by then, and one that is missing at the start
 * came before all that are logged. Three things show that there is none:
 *
 * - Order. When a logged visit starts and the log then fills every server, nobody who would have
 *   gone before it is still there.
 * - Length. Anybody who would have gone before it, or who found a free server, was in service, and
 *   has left after the longest service that the model makes likely.
 * - Counting. In a closed chain, each customer's first and last rows say when it is unaccounted
 * for.
 *
 * Sharing, pre-emption, blocking, a random order and a path through several stations can each hold
 * a customer for longer than any one service. There the margin grows by a multiple of the longest
 * stay in the log. That is an estimate and not a bound: of n stays with an exponential tail the
 * longest is near log n means, and a further stay exceeds twice that with a chance near 1 / n^2. */
#include "validate/audit/replay/window.h"

#include <math.h>

#define STAYS 2
#define RARE_FIRST_ARRIVAL 1e-3

static double slowest_speed(const struct plan_station *station) {
    double slowest = station->speed_count > 0 ? INFINITY : 1;
    for (size_t i = 0; i < station->speed_count; i++) {
        slowest = fmin(slowest, station->speeds[i]);
    }
    return slowest;
}

enum status survey_open(struct survey *survey, const struct log *log, double scale, double risk,
                        struct error *error) {
    const struct plan *plan = log->plan;
    *survey = (struct survey){.log = log, .scale = scale};
    survey->windows = arena_array(&survey->arena, plan->station_count, sizeof *survey->windows);
    survey->clear = arena_array(&survey->arena, plan->queue_count, sizeof *survey->clear);
    if (!survey->windows || !survey->clear) {
        return FAIL_MEMORY(error);
    }
    /* A fixed time may end in the log's last instant, and still be missing. */
    const double rounding =
        2 * times_unit(&log->times, log->latest) + 2 * times_slack(&log->times, log->latest);

    /* Each row and, at most, as many again that are missing. */
    const double chance = risk / (2 * (double)log->count + 100);
    for (const struct plan_stage *stage = plan->stages; stage < plan->stages + plan->stage_count;
         stage++) {
        struct window *window = &survey->windows[stage->station];
        const double longest = stage->timed ? distribution_longest(stage->time, chance) / scale : 0;
        const double slowed = longest / slowest_speed(&plan->stations[stage->station]);
        window->longest = fmax(window->longest, stage->timed ? slowed + rounding : 0);
        window->has_open |= stage->open && stage->timed;
        survey->longest = fmax(survey->longest, window->longest);
    }
    for (const struct row *row = log->rows; row < log->rows + log->count; row++) {
        struct window *window = &survey->windows[plan->stages[row->stage].station];
        if (isfinite(row->depart) && row->depart - row->arrival > window->longest_stay) {
            window->longest_stay = row->depart - row->arrival;
        }
        window->has_loose_ends |= row->outcome == ROW_PREEMPTED && !row->goes_on;
    }
    return STATUS_OK;
}

/* How long after its start a visit has left. */
static double margin_of(const struct survey *survey, size_t index) {
    const struct plan_station *station = &survey->log->plan->stations[index];
    const struct window *window = &survey->windows[index];
    const bool held_up = station->shared || station->gets_blocked ||
                         station->preempt != PREEMPT_NONE ||
                         (!station->in_order && !station->immediate);
    return window->longest + (station->gets_blocked ? survey->longest : 0) +
           (held_up ? STAYS * window->longest_stay : 0);
}

/* A row with an end need not show that the customer left, if it can be blocked or pre-empted. */
static bool lists_unfinished(const struct survey *survey, size_t station) {
    return (survey->log->lists_serving || survey->log->lists_waiting) &&
           !survey->log->plan->stations[station].gets_blocked &&
           !survey->windows[station].has_loose_ends;
}

static double end_less_margin(const struct survey *survey, size_t station) {
    return survey->last_time - (lists_unfinished(survey, station) ? 0 : margin_of(survey, station));
}

static bool seems_cold(const struct survey *survey) {
    const struct plan *plan = survey->log->plan;
    double latest = 0;
    for (size_t i = 0; i < plan->source_count; i++) {
        latest = fmax(latest, distribution_longest(&plan->sources[i].gap, RARE_FIRST_ARRIVAL));
    }
    for (size_t m = 0; plan->fleet && m < plan->stage_count; m++) {
        const double life =
            distribution_longest(&plan->fleet->modules[m].failure, RARE_FIRST_ARRIVAL);
        latest = m == 0 ? life : fmin(latest, life);
    }
    return survey->log->times.form != TIMES_STAMPS && survey->first_arrival >= 0 &&
           survey->first_arrival * survey->scale <= latest;
}

/* Where customers enter, the log may also end with the last that it follows to the end. */
static void find_ends(struct survey *survey, const struct row *first, const struct row *end) {
    const struct plan *plan = survey->log->plan;
    survey->first_arrival = survey->last_arrival = survey->last_time = first->arrival;
    survey->first_departure = INFINITY;
    for (const struct row *row = first; row < end; row++) {
        const double last = isfinite(row->depart)  ? row->depart
                            : isfinite(row->start) ? row->start
                                                   : row->arrival;
        survey->last_time = last > survey->last_time ? last : survey->last_time;
        if (row->depart < survey->first_departure && row->outcome == ROW_SERVED) {
            survey->first_departure = row->depart;
        }
        if (plan->source_count == 0 || row->from == ROW_NOWHERE) {
            survey->last_arrival = row->arrival;
        }
    }
    survey->cold = seems_cold(survey);
}

static enum status note_held(struct survey *survey, struct window *window, size_t held, double time,
                             struct error *error) {
    if (held >= window->room) {
        double *both = arena_array(&survey->arena, 4 * (held + 1), sizeof *both);
        if (!both) {
            return FAIL_MEMORY(error);
        }
        for (size_t k = 0; k < window->room; k++) {
            both[k] = window->first_held[k];
            both[2 * (held + 1) + k] = window->last_held[k];
        }
        window->room = 2 * (held + 1);
        window->first_held = both;
        window->last_held = both + window->room;
    }
    for (; window->peak < held; window->peak++) {
        window->first_held[window->peak + 1] = window->last_held[window->peak + 1] = time;
    }
    window->last_held[held] = time;
    return STATUS_OK;
}

static void clear_until(struct survey *survey, size_t first, size_t count, double time) {
    for (size_t q = first; q < first + count; q++) {
        survey->clear[q] = time > survey->clear[q] ? time : survey->clear[q];
    }
}

static void note_start(struct survey *survey, const struct timeline *timeline,
                       const struct step *step) {
    const struct plan *plan = survey->log->plan;
    const struct plan_stage *stage = &plan->stages[step->row->stage];
    const struct plan_station *station = &plan->stations[stage->station];
    struct window *window = &survey->windows[stage->station];
    const bool full = occupancy_held(timeline->places[stage->station].now) >= station->servers &&
                      (station->preempt == PREEMPT_NONE || step->visit->last == STEP_START);
    if (!station->in_order) {
        return;
    }
    if (full || timeline->now <= end_less_margin(survey, stage->station)) {
        clear_until(survey, station->first_queue, stage->queue + 1 - station->first_queue,
                    step->row->arrival);
    }
    if (stage->queue + 1 == station->first_queue + station->queue_count &&
        timeline->now < window->from) {
        window->from =
            fmin(window->from, timeline->now + (full ? 0 : margin_of(survey, stage->station)));
    }
}

/* The station had `held` servers taken until `time`. */
static void note_free(struct survey *survey, size_t index, size_t held, double time) {
    const struct plan_station *station = &survey->log->plan->stations[index];
    if (held < station->servers) {
        clear_until(survey, station->first_queue, station->queue_count,
                    fmin(time, end_less_margin(survey, index)));
    }
}

static enum status note_instant(struct survey *survey, const struct timeline *timeline,
                                double *since, struct error *error) {
    for (size_t i = 0; i < timeline->step_count; i++) {
        if (timeline->steps[i].kind == STEP_START) {
            note_start(survey, timeline, &timeline->steps[i]);
        }
    }
    for (size_t i = 0; i < timeline->touched_count; i++) {
        const size_t station = timeline->touched[i];
        const struct place *place = &timeline->places[station];
        if (since[station] < end_less_margin(survey, station)) {
            note_free(survey, station, occupancy_held(place->before), timeline->now);
        }
        since[station] = timeline->now;
        TRY(note_held(survey, &survey->windows[station], occupancy_held(place->now), timeline->now,
                      error));
    }
    return STATUS_OK;
}

/* What the rows of one run show of each stage, station or chain. */
struct tallies {
    double *since;                     /* by station: its last instant */
    double *last_arrival, *last_start; /* by stage */
    double *counted_to;                /* by station */
    size_t *customers;                 /* by chain */
    double all_seen;                   /* when the last customer of a closed chain first shows */
};

static void count_closed(const struct survey *survey, const struct row *row,
                         struct tallies *tallies, struct breaches *breaches) {
    const struct plan *plan = survey->log->plan;
    const struct plan_stage *stage = &plan->stages[row->stage];
    const size_t index = plan->network->stages[row->stage].chain;
    const struct chain *chain = &plan->network->chains[index];
    if (row->from == ROW_NOWHERE && !row->continues) {
        tallies->all_seen = row->arrival;
        if (++tallies->customers[index] > chain->population) {
            BREACH(breaches, RULE_DOUBLE, row, row->arrival, CERTAIN,
                   "%s turned up at %s, and is one more than the population of %zu",
                   log_who(survey->log, row).text, log_when(survey->log, row->arrival).text,
                   chain->population);
        }
    }
    if (row->to != ROW_NOWHERE || row->goes_on || isinf(row->end)) {
        return;
    }
    for (size_t s = 0; s < plan->stage_count; s++) {
        const bool stays = s == row->stage && (row->outcome == ROW_PREEMPTED ||
                                               plan->stations[stage->station].gets_blocked);
        double *to = &tallies->counted_to[plan->stages[s].station];
        if (stays || row->unclear_to || plan_way(&stage->next, s) != NONE) {
            *to = fmin(*to, row->end);
        }
    }
}

static void take_tallies(const struct survey *survey, const struct row *first,
                         const struct row *end, struct tallies *tallies,
                         struct breaches *breaches) {
    const struct plan *plan = survey->log->plan;
    for (size_t s = 0; s < plan->stage_count; s++) {
        tallies->last_arrival[s] = tallies->last_start[s] = -INFINITY;
    }
    for (const struct row *row = first; row < end; row++) {
        tallies->last_arrival[row->stage] = row->arrival;
        if (isfinite(row->end) && row->start > tallies->last_start[row->stage]) {
            tallies->last_start[row->stage] = row->start;
        }
        if (plan->network && !plan->stages[row->stage].open) {
            count_closed(survey, row, tallies, breaches);
        }
    }
}

/* A crew that does not go by order of failure gets to every module that it still serves. */
static double crew_horizon(const struct survey *survey, const struct tallies *tallies) {
    const struct fleet *fleet = survey->log->plan->fleet;
    double horizon = end_less_margin(survey, 0);
    for (size_t m = 0; fleet->discipline != FLEET_RANDOM && m < fleet->module_count; m++) {
        horizon = fmin(horizon, tallies->last_start[m] - STAYS * survey->windows->longest_stay);
    }
    return horizon;
}

/* Under pre-emption a stage may get a server and yet never finish. */
static double starved_horizon(const struct survey *survey, const struct tallies *tallies,
                              size_t index) {
    const struct plan *plan = survey->log->plan;
    const struct plan_station *station = &plan->stations[index];
    double horizon = INFINITY;
    for (size_t s = 0; station->preempt != PREEMPT_NONE && s < plan->stage_count; s++) {
        const struct plan_stage *stage = &plan->stages[s];
        const bool yields =
            plan->fleet ? plan->fleet->modules[s].spares > 0 && station->preempt == PREEMPT_RESTART
                        : stage->queue > station->first_queue;
        if (stage->timed && stage->station == index && yields) {
            horizon = fmin(horizon, tallies->last_arrival[s]);
        }
    }
    return horizon;
}

static void close_window(struct survey *survey, const struct timeline *timeline,
                         const struct tallies *tallies, size_t index) {
    const struct log *log = survey->log;
    const struct plan_station *station = &log->plan->stations[index];
    struct window *window = &survey->windows[index];
    if (tallies->since[index] <= end_less_margin(survey, index)) {
        note_free(survey, index, occupancy_held(timeline->places[index].now), INFINITY);
    }
    for (size_t k = window->peak; k-- > 1;) {
        window->last_held[k] = fmax(window->last_held[k], window->last_held[k + 1]);
    }
    double to = INFINITY;
    for (size_t q = 0; q < station->queue_count; q++) {
        to = fmin(to, survey->clear[station->first_queue + q]);
    }
    if (!station->in_order || log_hides_starts(log, station)) {
        window->from = survey->first_departure + margin_of(survey, index);
        to = log->plan->fleet ? fmax(to, crew_horizon(survey, tallies))
                              : end_less_margin(survey, index);
    }
    const bool complete = lists_unfinished(survey, index) && log->lists_waiting;
    to = complete ? INFINITY : fmin(to, starved_horizon(survey, tallies, index));
    window->visits_to = fmin(to, survey->last_time);
}

/* Returns whether all customers of the closed chains show. One that does not must be somewhere. */
static bool check_populations(const struct survey *survey, const struct tallies *tallies,
                              const struct row *first, struct breaches *breaches) {
    const struct plan *plan = survey->log->plan;
    bool all = true;
    for (size_t c = 0; c < plan->network->chain_count; c++) {
        const struct chain *chain = &plan->network->chains[c];
        double from = -INFINITY;
        double to = survey->last_arrival;
        if (tallies->customers[c] >= chain->population) {
            continue;
        }
        for (size_t s = 0; s < plan->stage_count; s++) {
            if (plan->stages[s].timed && plan->network->stages[s].chain == c) {
                from = fmax(from, survey->windows[plan->stages[s].station].from);
                to = fmin(to, survey->windows[plan->stages[s].station].visits_to);
            }
        }
        all = false;
        BREACH(breaches, RULE_VANISH, first, first->arrival,
               fmax(from, survey->first_departure) < to ? CERTAIN : EXCUSED,
               "only %zu of the %zu customers of %.60s ever show", tallies->customers[c],
               chain->population, chain->name);
    }
    return all;
}

/* Customers of an open network may be missing whole, with the visits that they had finished. */
static void allow_for_whole_paths(struct survey *survey) {
    const struct log *log = survey->log;
    const struct plan *plan = log->plan;
    const double stays = STAYS * log->longest_stay;
    double from = survey->first_departure + survey->longest;
    double to = survey->last_time - survey->longest;
    for (size_t i = 0; i < plan->station_count; i++) {
        const struct window *window = &survey->windows[i];
        if (window->has_open && plan->stations[i].queue_count > 1) {
            from = isfinite(window->from) ? fmax(from, window->from) : from;
            to = fmin(to, window->visits_to);
        }
    }
    const bool by_visit = log->dialect != LOG_PLAIN || log->lists_serving || log->lists_waiting;
    for (struct window *window = survey->windows; window < survey->windows + plan->station_count;
         window++) {
        if (window->has_open) {
            window->from = fmax(window->from, from + stays);
            window->draws_from = fmax(window->draws_from, survey->first_departure + stays);
            window->to = by_visit ? window->to : fmin(window->to, to - stays);
        }
    }
}

static void settle_windows(struct survey *survey, const struct tallies *tallies, bool counted) {
    const struct plan *plan = survey->log->plan;
    for (size_t i = 0; i < plan->station_count; i++) {
        struct window *window = &survey->windows[i];
        if (counted && !window->has_open) {
            window->from = fmin(window->from, tallies->all_seen);
            window->visits_to =
                fmax(window->visits_to, fmin(tallies->counted_to[i], survey->last_time));
        }
        window->from = fmax(window->from, survey->first_departure);
        window->draws_from = survey->first_departure;
        window->to = window->visits_to = fmin(window->visits_to, survey->last_arrival);
    }
    if (plan->open_moves) {
        allow_for_whole_paths(survey);
    }
    if (plan->fleet && plan->fleet->repairers == 0 && survey->cold) {
        survey->windows->from = 0; /* without repairs there is no long run to warm up for */
    }
}

static enum status survey_with(struct survey *survey, struct timeline *timeline,
                               const struct row *first, const struct row *end,
                               struct tallies *tallies, struct breaches *breaches,
                               struct error *error) {
    const struct plan *plan = survey->log->plan;
    find_ends(survey, first, end);
    for (size_t i = 0; i < plan->station_count; i++) {
        survey->windows[i].from = tallies->counted_to[i] = INFINITY;
        survey->windows[i].peak = 0;
        tallies->since[i] = -INFINITY;
    }
    for (size_t q = 0; q < plan->queue_count; q++) {
        survey->clear[q] = -INFINITY;
    }
    for (timeline_begin(timeline, first, end); isfinite(timeline_peek(timeline));) {
        timeline_advance(timeline);
        TRY(note_instant(survey, timeline, tallies->since, error));
    }
    if (timeline->out_of_memory) {
        return FAIL_MEMORY(error);
    }
    take_tallies(survey, first, end, tallies, breaches);
    for (size_t i = 0; i < plan->station_count; i++) {
        close_window(survey, timeline, tallies, i);
    }
    settle_windows(survey, tallies,
                   plan->network && check_populations(survey, tallies, first, breaches));
    return STATUS_OK;
}

enum status survey_run(struct survey *survey, struct timeline *timeline, const struct row *first,
                       const struct row *end, struct breaches *breaches, struct error *error) {
    const size_t stations = survey->log->plan->station_count;
    const size_t stages = survey->log->plan->stage_count;
    struct arena arena = {0};
    double *times = arena_array(&arena, 2 * (stations + stages), sizeof *times);
    size_t *customers = arena_array(&arena, stages, sizeof *customers);
    enum status status = times && customers ? STATUS_OK : FAIL_MEMORY(error);
    if (status == STATUS_OK) {
        struct tallies tallies = {.since = times,
                                  .counted_to = times + stations,
                                  .last_arrival = times + 2 * stations,
                                  .last_start = times + 2 * stations + stages,
                                  .customers = customers,
                                  .all_seen = -INFINITY};
        status = survey_with(survey, timeline, first, end, &tallies, breaches, error);
    }
    arena_free(&arena);
    return status;
}

static enum certainty certainty_of(const struct survey *survey, bool begun, bool before_end) {
    return !before_end ? EXCUSED : begun ? CERTAIN : survey->cold ? EARLY : EXCUSED;
}

enum certainty survey_certainty(const struct survey *survey, size_t station, double time) {
    const struct window *window = &survey->windows[station];
    return certainty_of(survey, time > window->from, time < window->to);
}

/* In one queue, those left from a warm-up only get fewer, and those who stay to the end only more.
 * So they hold no more servers than the log leaves free at its fullest, earlier and later. */
enum certainty survey_idle_certainty(const struct survey *survey, size_t station, double time,
                                     size_t held) {
    const struct plan *plan = survey->log->plan;
    const struct window *window = &survey->windows[station];
    const size_t servers = plan->stations[station].servers;
    const bool shown = plan->stations[station].in_order &&
                       plan->stations[station].queue_count == 1 &&
                       !(plan->open_moves && window->has_open);
    size_t earlier = shown && time >= survey->first_departure ? window->peak : 0;
    size_t later = shown ? window->peak : 0;
    while (earlier > 0 && window->first_held[earlier] > time) {
        earlier--;
    }
    while (later > 0 && window->last_held[later] <= time) {
        later--;
    }
    const size_t left_over = time >= window->from || earlier > servers ? 0 : servers - earlier;
    const size_t staying = time < window->to || later > servers ? 0 : servers - later;
    return certainty_of(survey, held + left_over + staying < servers, held + staying < servers);
}
