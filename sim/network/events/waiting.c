#include "sim/network/events/waiting.h"

static void set_first_deadline(struct network_sim *sim, const struct timer *timer) {
    calendar_set(&sim->calendar, timer->slot, timer->count > 0 ? timer->deadlines[0].end : INFINITY,
                 0);
}

void patience_begins(struct network_sim *sim, struct stage_state *stage, uint32_t customer) {
    struct timer *timer = stage->patience;
    const struct task deadline = {sim->now + sampler_draw(&timer->times, &sim->stream), customer};
    stage->sums[STAGE_PATIENCES]++;
    sim->visits[customer].impatient = true;
    timer->count++;
    tasks_fill(sim, timer->deadlines, timer->count, timer->count - 1, deadline);
    set_first_deadline(sim, timer);
}

void patience_ends(struct network_sim *sim, struct stage_state *stage, uint32_t customer) {
    struct timer *timer = stage->patience;
    struct visit *visit = &sim->visits[customer];
    const uint32_t place = sim->customers[customer].place_in_tasks;
    stage->sums[STAGE_PATIENCE_TIME] += timer->deadlines[place].end - visit->since;
    visit->impatient = false;
    if (place < --timer->count) {
        tasks_fill(sim, timer->deadlines, timer->count, place, timer->deadlines[timer->count]);
    }
    set_first_deadline(sim, timer);
}

void waiting_resumes(struct network_sim *sim, uint32_t customer) {
    struct stage_state *stage = &sim->stages[sim->customers[customer].stage];
    struct visit *visit = &sim->visits[customer];
    visit_report(sim, customer, VISIT_PREEMPTED, false);
    stage_pass_time(stage, sim->now, LOOP_FULL);
    stage->waiting++;
    visit->activity = ACTIVITY_WAITING;
    visit->since = sim->now;
}

void visit_report(const struct network_sim *sim, uint32_t customer, enum visit_outcome outcome,
                  bool departs) {
    if (!sim->hear) {
        return;
    }
    const struct visit *visit = &sim->visits[customer];
    const double now = network_sim_stamp(sim);
    const double end = departs || outcome == VISIT_PREEMPTED ? now : NAN;
    const struct trace_visit record = {
        .customer = visit->identity,
        .stage = sim->customers[customer].stage,
        .arrival = visit->stamps.arrival,
        .start = visit->activity == ACTIVITY_WAITING ? NAN : visit->stamps.start,
        .end = visit->activity == ACTIVITY_BLOCKED ? visit->stamps.end : end,
        .depart = departs ? now : NAN,
        .outcome = outcome,
    };
    sim->hear(sim->listener, &record);
}

void visit_report_instant(const struct network_sim *sim, uint64_t identity, uint32_t stage,
                          enum visit_outcome outcome) {
    if (sim->hear) {
        const double now = network_sim_stamp(sim);
        const double served = outcome == VISIT_SERVED ? now : NAN;
        sim->hear(sim->listener, &(struct trace_visit){identity, stage, now, served, served, now,
                                                       .outcome = outcome});
    }
}
