/* The beginning and end of a customer's waiting, and its patience. Only the full loop comes here.
 */
#ifndef SIM_NETWORK_EVENTS_WAITING_H
#define SIM_NETWORK_EVENTS_WAITING_H

#include "sim/network/events/queue.h"

void patience_begins(struct network_sim *sim, struct stage_state *stage, uint32_t customer);
void patience_ends(struct network_sim *sim, struct stage_state *stage, uint32_t customer);

/* After pre-emption. */
void waiting_resumes(struct network_sim *sim, uint32_t customer);

/* Tells the listener, if there is one, of a customer's visit as far as it has come. */
void visit_report(const struct network_sim *sim, uint32_t customer, enum visit_outcome outcome,
                  bool departs);

/* The same for a visit that takes no time, or a customer that is turned away. */
void visit_report_instant(const struct network_sim *sim, uint64_t identity, uint32_t stage,
                          enum visit_outcome outcome);

HOT void waiting_ends(struct network_sim *sim, struct stage_state *stage, uint32_t customer) {
    const struct visit *visit = &sim->visits[customer];
    stage_pass_time(stage, sim->now, LOOP_FULL);
    stage->waiting--;
    stage->sums[STAGE_WAITS] += sim->now - visit->since;
    if (visit->impatient) {
        patience_ends(sim, stage, customer);
    }
}

HOT void waiting_ends_in_service(struct network_sim *sim, struct stage_state *stage,
                                 uint32_t customer) {
    struct visit *visit = &sim->visits[customer];
    waiting_ends(sim, stage, customer);
    if (!visit->started) {
        const double wait = sim->now - visit->entered;
        const bool delayed = (wait > 0) | (visit->instant != sim->instant);
        stage->sums[STAGE_FIRST_WAITS]++;
        stage->sums[STAGE_DELAYED] += delayed;
        for (size_t i = 0; i < stage->limit_count; i++) {
            const double limit = stage->limits[i].time;
            stage->limits[i].within += limit > 0 ? wait <= limit + sim->tie : !delayed;
        }
    }
    visit->started = true;
    visit->activity = ACTIVITY_SERVED;
    visit->stamps.start = network_sim_stamp(sim);
}

#endif
