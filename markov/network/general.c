#include "markov/network/general.h"

#include "markov/network/service.h"

const struct distribution *markov_network_general(const struct network *network) {
    for (size_t s = 0; s < network->stage_count; s++) {
        const struct stage *stage = &network->stages[s];
        if (is_general(&stage->time)) {
            return &stage->time;
        }
        if (stage->has_arrivals && is_general(&stage->arrivals)) {
            return &stage->arrivals;
        }
    }
    return NULL;
}

static bool exclude_each_other(const struct network *network, const struct stage *a,
                               const struct stage *b) {
    const struct chain *chain = &network->chains[a->chain];
    return a->station == b->station ||
           (a->chain == b->chain && !chain->open && chain->population == 1);
}

/* Why the stage's general service cannot be the one clock, or NULL. */
static const char *service_obstacle(const struct network_rules *rules, size_t s) {
    const struct network *network = rules->network;
    const struct stage *stage = &network->stages[s];
    const struct station *station = &network->stations[stage->station];
    const struct station_plan *plan = &rules->stations[stage->station];
    if (plan->servers > 1 || (!plan->queues && plan->customers > 1)) {
        return "its station serves several customers at once";
    }
    if (plan->service == SERVICE_PREEMPTIVE && preempt_keeps_phase(station->preempt) &&
        plan->stages[0] != s) {
        return "it has to `resume` after pre-emption";
    }
    for (size_t t = 0; t < s; t++) {
        if (is_general(&network->stages[t].time) &&
            !exclude_each_other(network, stage, &network->stages[t])) {
            return "another station has such a time too";
        }
    }
    return NULL;
}

static const char *arrival_obstacle(const struct network *network, size_t s) {
    for (size_t t = 0; t < network->stage_count; t++) {
        const struct stage *other = &network->stages[t];
        if (is_general(&other->time) ||
            (t != s && other->has_arrivals && is_general(&other->arrivals))) {
            return "another such time can run beside it";
        }
    }
    return NULL;
}

static enum status check_time(const struct network_rules *rules, const char *what, size_t s,
                              const struct distribution *time, const char *obstacle,
                              struct error *error) {
    if (!obstacle && rules->extent != EXTENT_FINITE && rules->level_stage == SIZE_MAX) {
        return FAIL(error, STATUS_UNSUPPORTED,
                    "the %s stage %s is %s; beside such a time, a chain needs a `capacity` at "
                    "every station "
                    "that arrivals reach, but for one queue of one stage without patience",
                    what, rules->network->stages[s].name, distribution_name(time->kind));
    }
    if (!obstacle) {
        return STATUS_OK;
    }
    return FAIL(error, STATUS_UNSUPPORTED,
                "the %s stage %s is %s; as %s, a chain needs it exponential, Erlang, "
                "hyperexponential or Coxian",
                what, rules->network->stages[s].name, distribution_name(time->kind), obstacle);
}

enum status markov_network_check_general(const struct network_rules *rules, struct error *error) {
    const struct network *network = rules->network;
    for (size_t s = 0; s < network->stage_count; s++) {
        const struct stage *stage = &network->stages[s];
        if (is_general(&stage->time)) {
            TRY(check_time(rules, "time of", s, &stage->time, service_obstacle(rules, s), error));
        }
        if (stage->has_arrivals && is_general(&stage->arrivals)) {
            TRY(check_time(rules, "time between arrivals at", s, &stage->arrivals,
                           arrival_obstacle(network, s), error));
        }
    }
    return STATUS_OK;
}

struct clock markov_network_clock(const void *context, const uint32_t *state) {
    const struct network_rules *rules = context;
    const struct network *network = rules->network;
    for (size_t s = 0; s < network->stage_count; s++) {
        const struct stage *stage = &network->stages[s];
        const struct station_plan *plan = &rules->stations[stage->station];
        if (stage->has_arrivals && is_general(&stage->arrivals)) {
            return (struct clock){&stage->arrivals, 1};
        }
        if (is_general(&stage->time) && served_at(rules, state, s) > 0) {
            const size_t customers = present(plan, state);
            return (struct clock){&stage->time, service_speed(&network->stations[stage->station],
                                                              plan, customers, customers)};
        }
    }
    return (struct clock){0};
}
