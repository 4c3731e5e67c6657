#include "validate/audit/replay/flow.h"

#include <math.h>

#include "validate/audit/replay/service.h"

enum {
    LOOK_BACK = 16 /* steps, for the end of a customer's last service */
};

/* Arrivals are known to be from outside after `from`, and to be all there before `to`. */
struct stream {
    double from, to;
    bool hides_losses;   /* the log has no row for those who find it full */
    bool running, begun; /* the latter once the gap that was under way at `from` is over */
    double since;
    struct draw gap;
    size_t instant, got_in; /* the last instant with an arrival, and how many it has had */
};

struct flow {
    struct stream *streams;
    double *fresh_from; /* by stage: a later first visit is an arrival from outside */
    double *routes_to;  /* by stage: after an earlier end, the next visit is in the log */
    bool *hides_drops;  /* by stage */
};

bool flow_open(struct replay *replay) {
    const struct plan *plan = replay->plan;
    struct arena *arena = &replay->arena;
    struct flow *flow = replay->flow = arena_array(arena, 1, sizeof *flow);
    if (!flow) {
        return false;
    }
    *flow = (struct flow){arena_array(arena, plan->source_count, sizeof *flow->streams),
                          arena_array(arena, plan->stage_count, sizeof *flow->fresh_from),
                          arena_array(arena, plan->stage_count, sizeof *flow->routes_to),
                          arena_array(arena, plan->stage_count, sizeof *flow->hides_drops)};
    return flow->streams && flow->fresh_from && flow->routes_to && flow->hides_drops;
}

static void begin_stage(struct replay *replay, size_t index) {
    const struct plan *plan = replay->plan;
    const struct plan_stage *stage = &plan->stages[index];
    const struct window *windows = replay->survey.windows;
    struct flow *flow = replay->flow;
    flow->routes_to[index] = windows[stage->station].visits_to;
    for (size_t w = 0; stage->timed && w + 1 < stage->next.count; w++) {
        const size_t to = stage->next.ways[w].to;
        const size_t station = plan->stages[to].station;
        flow->routes_to[index] = fmin(flow->routes_to[index], windows[station].visits_to);
        flow->fresh_from[to] = fmax(flow->fresh_from[to], windows[stage->station].from);
        flow->hides_drops[index] |=
            plan->stations[station].drops && station != stage->station && !replay->log->lists_lost;
    }
}

void flow_begin(struct replay *replay) {
    const struct plan *plan = replay->plan;
    struct flow *flow = replay->flow;
    for (size_t s = 0; s < plan->stage_count; s++) {
        flow->fresh_from[s] = replay->survey.first_departure;
    }
    for (size_t s = 0; s < plan->stage_count; s++) {
        begin_stage(replay, s);
    }
    for (size_t i = 0; i < plan->source_count; i++) {
        const struct plan_ways *entry = &plan->sources[i].entry;
        struct stream *stream = &flow->streams[i];
        *stream = (struct stream){.from = -INFINITY, .to = INFINITY};
        for (size_t w = 0; w + 1 < entry->count; w++) {
            const size_t station = plan->stages[entry->ways[w].to].station;
            const struct window *window = &replay->survey.windows[station];
            const bool hides = plan->stations[station].capacity > 0 && !replay->log->lists_lost;
            stream->hides_losses |= hides;
            stream->from =
                fmax(fmax(stream->from, flow->fresh_from[entry->ways[w].to]),
                     hides ? fmax(window->from, window->draws_from) : window->draws_from);
            stream->to = fmin(stream->to, window->to);
        }
    }
}

static void end_first_gap(struct replay *replay, size_t source, double time) {
    struct stream *stream = &replay->flow->streams[source];
    if (stream->begun || time <= stream->from) {
        return;
    }
    stream->begun = true;
    const double from = fmax(stream->from, replay->survey.first_arrival);
    const double to = fmin(time, stream->to);
    if (replay->gaps[source].path && !stream->hides_losses && from < to) {
        const double unit = times_unit(&replay->log->times, fmax(fabs(from), fabs(to)));
        draws_add_survivor(&replay->gaps[source],
                           &(struct draw){.length = to - from, .error = 2 * unit});
    }
}

/* Returns the quarter of a gap that ended. */
static uint8_t stop_gap(struct replay *replay, size_t source, double time, const struct row *row) {
    const struct log_times *times = &replay->log->times;
    struct stream *stream = &replay->flow->streams[source];
    struct draws *draws = &replay->gaps[source];
    end_first_gap(replay, source, time);
    if (!stream->running) {
        return 0;
    }
    stream->running = false;
    stream->gap.ended = row && time < stream->to;
    time = fmin(time, stream->to);
    stream->gap.length = time - stream->since;
    stream->gap.error = times_unit(times, fmax(fabs(time), fabs(stream->since))) +
                        2 * times_slack(times, time) + (times->derived ? replay->timeline.unit : 0);
    stream->gap.line = row ? row->line : stream->gap.line;
    draws_add(draws, &stream->gap, true);
    draws->latest = stream->gap.ended ? draws_quarter(draws, stream->gap.length) : 0;
    return draws->latest;
}

static void start_gap(struct replay *replay, size_t source, double time, const struct row *row) {
    struct stream *stream = &replay->flow->streams[source];
    stream->running = replay->gaps[source].path && time > stream->from && time < stream->to;
    stream->since = time;
    stream->gap = (struct draw){.anchored = !row,
                                .after = {replay->gaps[source].latest},
                                .line = row ? row->line : stream->gap.line,
                                .run = replay->run};
    if (row && !replay->plan->stages[row->stage].patience) {
        stream->gap.after[LINK_PARTNER] = service_foresee(replay, row);
    }
}

/* Whether a station that the source feeds is full, or with `during` may have been in this instant
 * by the time of the source's latest arrival. */
static bool is_full(const struct replay *replay, size_t source, bool during) {
    const struct plan *plan = replay->plan;
    const struct plan_ways *entry = &plan->sources[source].entry;
    const struct stream *stream = &replay->flow->streams[source];
    const size_t own = stream->instant == replay->timeline.instant ? stream->got_in : 0;
    bool full = false;
    for (size_t w = 0; w + 1 < entry->count; w++) {
        const size_t station = plan->stages[entry->ways[w].to].station;
        const struct place *place = &replay->timeline.places[station];
        const size_t arrivals =
            plan->moves || plan->source_count > 1 ? place->steps[STEP_ARRIVE] : own;
        const size_t present = during && place->instant == replay->timeline.instant
                                   ? occupancy_present(place->before) + arrivals
                                   : occupancy_present(place->now);
        full |= plan->stations[station].capacity > 0 && present >= plan->stations[station].capacity;
    }
    return full;
}

static void add_choice(struct replay *replay, struct choices *choices, const struct plan_ways *ways,
                       size_t to, bool hidden, uint8_t quarter) {
    for (size_t w = 0; w < choices->count; w++) {
        if (hidden) {
            option_add_hidden(&choices->options[w], ways->ways[w].probability, quarter);
        } else {
            option_add(&choices->options[w], ways->ways[w].probability, ways->ways[w].to == to,
                       quarter);
        }
    }
    run_count_add(&choices->runs, replay->run);
}

static void enter(struct replay *replay, const struct step *step) {
    const struct plan *plan = replay->plan;
    const struct row *row = step->row;
    const struct plan_stage *stage = &plan->stages[row->stage];
    for (size_t i = 0; row->unclear_from && plan->source_count > 1 && i < plan->source_count; i++) {
        replay->flow->streams[i].to = fmin(replay->flow->streams[i].to, step->time);
    }
    if (stage->source == NONE) {
        const bool late = step->time > replay->flow->fresh_from[row->stage];
        BREACH_NOW(RULE_ROUTE, row,
                   row->who == UINT64_MAX - row->line ? EXCUSED
                   : late                             ? CERTAIN
                   : replay->survey.cold              ? EARLY
                                                      : EXCUSED,
                   "%s turned up at %.60s at %s, where nobody arrives from outside", WHO(row),
                   stage->name, NOW);
        return;
    }
    struct stream *stream = &replay->flow->streams[stage->source];
    if (step->time > stream->from && step->time < stream->to &&
        (stream->running || !stream->hides_losses)) {
        add_choice(replay, &replay->routes[plan->stage_count + stage->source],
                   &plan->sources[stage->source].entry, row->stage, row->unclear_from, 0);
    }
    stream->got_in = (stream->instant == replay->timeline.instant ? stream->got_in : 0) + 1;
    stream->instant = replay->timeline.instant;
    step->visit->partner = stop_gap(replay, stage->source, step->time, row);
    if (!stream->hides_losses || !is_full(replay, stage->source, true)) {
        start_gap(replay, stage->source, step->time, row);
    }
}

static void find_last_service(const struct replay *replay, const struct step *step) {
    for (const struct step *other = step;
         other-- > replay->timeline.steps && step - other < LOOK_BACK;) {
        if (other->kind == STEP_LEAVE && other->row->who == step->row->who) {
            step->visit->partner = other->visit->quarter;
            return;
        }
    }
}

static void choose_way(struct replay *replay, const struct step *step) {
    const struct row *row = step->row;
    const struct plan_stage *stage = &replay->plan->stages[row->stage];
    const struct window *window = &replay->survey.windows[stage->station];
    const bool gone = row->to == ROW_NOWHERE;
    const double to = replay->flow->routes_to[row->stage];
    const bool hidden =
        row->unclear_to || (gone && (replay->flow->hides_drops[row->stage] || row->depart >= to));
    if (step->time >= to) {
        return;
    }
    if (gone && !hidden && plan_exit(&stage->next) == 0) {
        BREACH_NOW(RULE_VANISH, row, CERTAIN,
                   "%s vanished after %.60s at %s, from where there is no way out", WHO(row),
                   stage->name, NOW);
    } else if (step->time > window->draws_from && step->time < window->to) {
        add_choice(replay, &replay->routes[row->stage], &stage->next, gone ? NONE : row->to, hidden,
                   step->visit->quarter);
    }
}

static void check_loss(struct replay *replay, const struct row *row) {
    const size_t index = replay->plan->stages[row->stage].station;
    const struct place *place = &replay->timeline.places[index];
    const size_t capacity = replay->plan->stations[index].capacity;

    /* At one true instant, arrivals from outside come last. */
    const size_t most = replay->log->times.exact && row->from == ROW_NOWHERE && !row->unclear_from
                            ? occupancy_present(place->now)
                            : occupancy_present(place->before) + place->steps[STEP_ARRIVE];
    if (most < capacity) {
        BREACH_NOW(RULE_LOSS, row, survey_certainty(&replay->survey, index, row->arrival),
                   "%s was lost at %s, when only %zu of the %zu places were taken", WHO(row), NOW,
                   most, capacity);
    }
}

/* A place that frees goes to the customer who has been blocked longest. */
static void check_overtaking(struct replay *replay, const struct row *row, size_t station,
                             double ready) {
    const struct visit *other = replay->timeline.places[station].blocked_on.first;
    if (other && other->since < replay->timeline.now &&
        other->since < ready - times_slack(&replay->log->times, ready) &&
        replay->plan->stations[station].blocks) {
        BREACH_NOW(RULE_UNBLOCKING, row, CERTAIN,
                   "%s got into %.60s at %s while %s had been blocked since %s, and goes first",
                   WHO(row), replay->plan->stations[station].name, NOW, WHO(other->row),
                   WHEN(other->since));
    }
}

static void leave(struct replay *replay, const struct step *step) {
    const struct row *row = step->row;
    const struct plan_stage *stages = replay->plan->stages;
    const size_t station = stages[row->stage].station;
    if (row->to != ROW_NOWHERE && !row->unclear_to && stages[row->to].station != station) {
        check_overtaking(replay, row, stages[row->to].station, row->end);
    }
    if (row->outcome == ROW_SERVED && row->to == ROW_NOWHERE && row->end < replay->timeline.now &&
        step->time < replay->flow->routes_to[row->stage]) {
        BREACH(replay->breaches, RULE_BLOCKING, row, row->end, CERTAIN,
               "%s was blocked from %s to %s, and then went to no station", WHO(row),
               WHEN(row->end), NOW);
    }
}

void flow_step(struct replay *replay, const struct step *step) {
    const struct row *row = step->row;
    const struct plan_stage *stage = &replay->plan->stages[row->stage];
    const bool fresh = row->from == ROW_NOWHERE && stage->open;
    if (step->kind == STEP_LOST) {
        check_loss(replay, row);
    }
    if (step->kind == STEP_ARRIVE && fresh && !row->unclear_from &&
        step->time > replay->flow->fresh_from[row->stage]) {
        check_overtaking(replay, row, stage->station, row->arrival);
    }
    if ((step->kind == STEP_ARRIVE || step->kind == STEP_LOST) && fresh) {
        enter(replay, step);
    } else if (step->kind == STEP_ARRIVE) {
        find_last_service(replay, step);
    } else if (step->kind == STEP_END) {
        choose_way(replay, step);
    } else if (step->kind == STEP_LEAVE) {
        leave(replay, step);
    }
}

static void check_capacity(struct replay *replay, size_t index) {
    const size_t capacity = replay->plan->stations[index].capacity;
    const size_t present = occupancy_present(replay->timeline.places[index].now);
    for (size_t i = replay->timeline.step_count; capacity > 0 && present > capacity && i-- > 0;) {
        const struct step *step = &replay->timeline.steps[i];
        if (step->kind == STEP_ARRIVE && step->visit->last != STEP_LEAVE &&
            replay->plan->stages[step->row->stage].station == index) {
            BREACH_NOW(RULE_CAPACITY, step->row, CERTAIN,
                       "%s got in at %s, which makes %zu present for a capacity of %zu",
                       WHO(step->row), NOW, present, capacity);
            return;
        }
    }
}

static void check_blocked(struct replay *replay, size_t index) {
    const struct plan_station *station = &replay->plan->stations[index];
    const struct place *place = &replay->timeline.places[index];
    struct visit *visit = place->blocked_on.first;
    if (!visit || visit->blamed_blocking) {
        return;
    }
    const bool can = station->blocks && replay->plan->stages[visit->row->stage].station != index;
    if (!can || occupancy_present(place->now) < station->capacity) {
        const enum certainty certainty =
            can ? survey_certainty(&replay->survey, index, replay->timeline.now) : CERTAIN;
        visit->blamed_blocking = certainty == CERTAIN;
        BREACH_NOW(RULE_BLOCKING, visit->row, certainty, "%s was blocked at %s, but %.60s %s",
                   WHO(visit->row), NOW, station->name, can ? "had room" : "does not block it");
    }
}

/* While arrivals can be lost unseen, the gap is cut short. A Poisson stream can be taken up again
 * at any time, and another at its next arrival. */
void flow_check(struct replay *replay) {
    const struct timeline *timeline = &replay->timeline;
    for (size_t i = 0; i < timeline->touched_count; i++) {
        check_capacity(replay, timeline->touched[i]);
        check_blocked(replay, timeline->touched[i]);
    }
    for (size_t i = 0; !replay->log->lists_lost && i < replay->plan->source_count; i++) {
        const struct stream *stream = &replay->flow->streams[i];
        if (stream->hides_losses && is_full(replay, i, true)) {
            stop_gap(replay, i, timeline->now, NULL);
        }
        if (stream->hides_losses && !stream->running && !is_full(replay, i, false) &&
            replay->plan->sources[i].gap.kind == DIST_EXPONENTIAL) {
            start_gap(replay, i, timeline->now, NULL);
        }
    }
}

void flow_end(struct replay *replay) {
    for (size_t i = 0; i < replay->plan->source_count; i++) {
        stop_gap(replay, i, INFINITY, NULL);
    }
}
