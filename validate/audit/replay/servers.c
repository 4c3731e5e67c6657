#include "validate/audit/replay/servers.h"

static const struct plan_stage *stage_of(const struct replay *replay, const struct visit *visit) {
    return &replay->plan->stages[visit->row->stage];
}

/* The first in a queue who has waited all through this instant, or NULL. */
static const struct visit *longest_waiting(const struct replay *replay, size_t queue) {
    const double now = replay->timeline.now;
    const struct visit *visit = replay->timeline.queues[queue].waiting.first;
    while (visit && visit->since >= now && visit->row->arrival < now) {
        visit = visit->after;
    }
    return visit && visit->since < now ? visit : NULL;
}

/* Whether it came, in this instant, from the only service that ended at the same station. */
static bool took_own_server(const struct replay *replay, const struct step *start, size_t station) {
    const struct row *row = start->row;
    return replay->plan->network && replay->plan->stations[station].preempt == PREEMPT_NONE &&
           row->arrival >= replay->timeline.now && row->from != ROW_NOWHERE && !row->unclear_from &&
           replay->plan->stages[row->from].station == station &&
           replay->timeline.places[station].steps[STEP_LEAVE] == 1;
}

static void check_order(struct replay *replay, const struct step *start) {
    const struct row *row = start->row;
    const struct plan_stage *stage = &replay->plan->stages[row->stage];
    const struct plan_station *station = &replay->plan->stations[stage->station];
    for (size_t q = station->first_queue; q < station->first_queue + station->queue_count; q++) {
        const struct visit *other = longest_waiting(replay, q);
        if (!other) {
            continue;
        }
        const double lead = row->arrival - other->row->arrival;
        if (q < stage->queue ||
            (q == stage->queue && lead > times_slack(&replay->log->times, row->arrival))) {
            BREACH_NOW(RULE_ORDER, row, waiting_certainty(replay, stage->station),
                       "%s started at %s while %s had waited since %s; %s", WHO(row), NOW,
                       WHO(other->row), WHEN(other->row->arrival),
                       q < stage->queue ? "its stage has priority" : "fcfs takes the earlier");
            return;
        }
        if (q > stage->queue && took_own_server(replay, start, stage->station)) {
            BREACH_NOW(RULE_ORDER, row,
                       survey_certainty(&replay->survey, stage->station, start->time),
                       "%s kept its server for its next stage at %s while %s had waited since %s; "
                       "the freed server chooses first",
                       WHO(row), NOW, WHO(other->row), WHEN(other->row->arrival));
            return;
        }
    }
}

static void check_count(struct replay *replay, size_t index) {
    const struct plan_station *station = &replay->plan->stations[index];
    const struct place *place = &replay->timeline.places[index];
    const size_t held = occupancy_held(place->now);
    if (station->shared || held <= station->servers || place->steps[STEP_START] == 0) {
        return;
    }
    /* The one too many is the first for whom no server was left. */
    size_t extra = held - station->servers;
    const struct row *row = NULL;
    for (size_t i = replay->timeline.step_count; extra > 0 && i-- > 0;) {
        const struct step *step = &replay->timeline.steps[i];
        if (step->kind == STEP_START && stage_of(replay, step->visit)->station == index &&
            step->visit->last != STEP_LEAVE) {
            row = step->row;
            extra--;
        }
    }
    if (row) {
        BREACH_NOW(RULE_SERVERS, row, CERTAIN, "%s started at %s, which makes %zu %s for %zu %s%s",
                   WHO(row), NOW, held,
                   place->now.blocked > 0 ? "in service or blocked" : "in service",
                   station->servers, replay->plan->fleet ? "repairer" : "server",
                   station->servers == 1 ? "" : "s");
    }
}

static struct visit *first_waiting(const struct replay *replay,
                                   const struct plan_station *station) {
    struct visit *visit = NULL;
    for (size_t q = 0; !visit && q < station->queue_count; q++) {
        visit = replay->timeline.queues[station->first_queue + q].waiting.first;
    }
    return visit;
}

static void check_idle(struct replay *replay, size_t index, struct visit *waiting) {
    const struct plan_station *station = &replay->plan->stations[index];
    const size_t held = occupancy_held(replay->timeline.places[index].now);
    if (waiting->blamed_idle || (!station->immediate && held >= station->servers)) {
        return;
    }
    if (station->immediate) {
        waiting->blamed_idle = true;
        BREACH_NOW(RULE_IDLE, waiting->row, CERTAIN, "%s waited at %s, but %s serves all at once",
                   WHO(waiting->row), NOW, station->shared ? "ps" : "an infinite station");
        return;
    }
    const enum certainty certainty =
        survey_idle_certainty(&replay->survey, index, replay->timeline.now, held);
    waiting->blamed_idle = certainty == CERTAIN;
    BREACH_NOW(RULE_IDLE, waiting->row, certainty, "%s waited at %s while %zu of %zu %s stood idle",
               WHO(waiting->row), NOW, station->servers - held, station->servers,
               replay->plan->fleet ? "repairers" : "servers");
}

static void check_preemption(struct replay *replay, size_t index, struct visit *waiting) {
    const struct plan_station *station = &replay->plan->stations[index];
    for (size_t q = station->first_queue + station->queue_count;
         !waiting->blamed_preemption && --q > stage_of(replay, waiting)->queue;) {
        const struct visit *served = replay->timeline.queues[q].serving.first;
        if (served) {
            waiting->blamed_preemption = true;
            BREACH_NOW(
                RULE_PREEMPTION, waiting->row, waiting_certainty(replay, index),
                "%s waited for %.60s at %s while %s was served for %.60s, which it pre-empts",
                WHO(waiting->row), stage_of(replay, waiting)->name, NOW, WHO(served->row),
                stage_of(replay, served)->name);
        }
    }
}

static bool has_cause(const struct replay *replay, const struct plan_stage *victim) {
    for (size_t i = 0; i < replay->timeline.step_count; i++) {
        const struct step *step = &replay->timeline.steps[i];
        const struct plan_stage *stage = &replay->plan->stages[step->row->stage];
        if (step->kind == STEP_START && stage->station == victim->station &&
            stage->queue < victim->queue) {
            return true;
        }
    }
    return false;
}

static void check_victim(struct replay *replay, const struct step *pause) {
    const struct row *row = pause->row;
    const struct plan_stage *stage = &replay->plan->stages[row->stage];
    const double slack = times_slack(&replay->log->times, replay->timeline.now);
    if (!has_cause(replay, stage)) {
        BREACH_NOW(RULE_VICTIM, row, survey_certainty(&replay->survey, stage->station, pause->time),
                   "%s was pre-empted at %s, but nobody of a higher priority started", WHO(row),
                   NOW);
        return;
    }
    for (const struct visit *other = replay->timeline.queues[stage->queue].serving.first; other;
         other = other->after) {
        if (other->since < replay->timeline.now && other->row->arrival > row->arrival + slack) {
            BREACH_NOW(RULE_VICTIM, row, CERTAIN,
                       "%s was pre-empted at %s while %s went on; the latest arrival gives way",
                       WHO(row), NOW, WHO(other->row));
            return;
        }
    }
}

void servers_check(struct replay *replay) {
    const struct timeline *timeline = &replay->timeline;
    const struct plan *plan = replay->plan;
    for (const struct step *step = timeline->steps; step < timeline->steps + timeline->step_count;
         step++) {
        const struct plan_station *station =
            &plan->stations[plan->stages[step->row->stage].station];
        if (step->kind == STEP_START && station->in_order &&
            !log_hides_starts(replay->log, station)) {
            check_order(replay, step);
        }
        if (step->kind == STEP_PAUSE && plan->network && station->preempt != PREEMPT_NONE) {
            check_victim(replay, step);
        }
    }
    for (size_t i = 0; i < timeline->touched_count; i++) {
        const size_t index = timeline->touched[i];
        const struct plan_station *station = &plan->stations[index];
        struct visit *waiting = first_waiting(replay, station);
        if (log_hides_starts(replay->log, station)) {
            continue;
        }
        check_count(replay, index);
        if (waiting) {
            check_idle(replay, index, waiting);
        }
        if (waiting && station->preempt != PREEMPT_NONE) {
            check_preemption(replay, index, waiting);
        }
    }
}
