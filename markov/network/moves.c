/* What can happen in a network. A departure or an arrival begins at most one new service. */
#include "markov/network/moves.h"

#include <string.h>

#include "markov/phases.h"

/* Customers of one stage whose current phase ends at the same rate. */
struct phase_work {
    size_t stage, phase;
    size_t place; /* of their count or their entry in a list, or 0 */
    double rate;  /* for all of them */
};

typedef void work_visitor(void *context, const uint32_t *state, struct phase_work work);

/* A service that has just begun, and still has to draw its phase. */
struct new_service {
    const struct distribution *dist; /* or NULL */
    size_t place;
    bool listed;
};

struct mover {
    const struct network_rules *rules;
    uint32_t *scratch;
    struct sink *sink;
};

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

static size_t present(const struct station_plan *plan, const uint32_t *state) {
    size_t customers = 0;
    for (size_t i = 0; i < plan->stage_count; i++) {
        customers += state[plan->stages[i]];
    }
    return customers;
}

static double service_speed(const struct station *station, const struct station_plan *plan,
                            size_t customers) {
    const size_t speeds = station->speed_count;
    const double speed = speeds ? station->speeds[least(customers, speeds) - 1] : 1;
    const bool crowded = plan->service == SERVICE_SHARED && customers > plan->servers;
    return crowded ? speed * (double)plan->servers / (double)customers : speed;
}

static void visit_phases(const struct network_rules *rules, const uint32_t *state, size_t s,
                         size_t served, double speed, work_visitor *visit, void *context) {
    const struct stage *stage = &rules->network->stages[s];
    const bool listed = rules->stations[stage->station].service == SERVICE_PREEMPTIVE;
    for (size_t i = 0; i < (listed ? served : rules->stages[s].phases); i++) {
        const size_t place = rules->stages[s].detail + i;
        const size_t phase = listed ? state[place] - 1 : i;
        if (state[place] > 0) {
            const double rate = (listed ? 1 : state[place]) * phase_rate(&stage->time, phase);
            visit(context, state, (struct phase_work){s, phase, place, speed * rate});
        }
    }
}

static inline void visit_station(const struct network_rules *rules, const uint32_t *state, size_t k,
                                 work_visitor *visit, void *context) {
    const struct station_plan *plan = &rules->stations[k];
    const size_t customers = present(plan, state);
    const double speed =
        customers ? service_speed(&rules->network->stations[k], plan, customers) : 0;
    size_t left = plan->service == SERVICE_PREEMPTIVE ? plan->servers : customers;
    for (size_t i = 0; left > 0 && i < plan->stage_count; i++) {
        const size_t s = plan->stages[i];
        const size_t served = least(state[s], left);
        left -= served;
        if (served > 0 && rules->stages[s].detail) {
            visit_phases(rules, state, s, served, speed, visit, context);
        } else if (served > 0) {
            visit(context, state,
                  (struct phase_work){s, 0, 0, speed * (double)served * rules->stages[s].rate});
        }
    }
}

static size_t list_length(const uint32_t *list, size_t room) {
    size_t length = 0;
    while (length < room && list[length] != 0) {
        length++;
    }
    return length;
}

/* Takes out the first entry of a list that has `room` places from there on. */
static void list_shift(uint32_t *list, size_t room) {
    const size_t length = list_length(list, room);
    memmove(list, list + 1, (length - 1) * sizeof *list);
    list[length - 1] = 0;
}

static size_t queue_room(const struct station_plan *plan) {
    return plan->customers - plan->servers + 1;
}

static size_t in_service(const struct stage_plan *stage, const uint32_t *state) {
    size_t served = 0;
    for (size_t p = 0; p < stage->phases; p++) {
        served += state[stage->detail + p];
    }
    return served;
}

/* Under `restart`, those who lose their server also lose their phase. */
static struct new_service settle_preemptive(const struct network_rules *rules, size_t k,
                                            uint32_t *state) {
    const struct station_plan *plan = &rules->stations[k];
    struct new_service begun = {0};
    size_t left = plan->servers;
    for (size_t i = 0; i < plan->stage_count; i++) {
        const size_t s = plan->stages[i];
        const size_t detail = rules->stages[s].detail;
        const size_t served = least(state[s], left);
        left -= served;
        if (detail && served > 0 && state[detail + served - 1] == 0) {
            begun =
                (struct new_service){&rules->network->stages[s].time, detail + served - 1, true};
        }
        if (detail && !preempt_keeps_phase(rules->network->stations[k].preempt)) {
            state[detail + served] = 0;
        }
    }
    return begun;
}

static struct new_service settle_counted(const struct network_rules *rules, size_t k,
                                         uint32_t *state) {
    const struct station_plan *plan = &rules->stations[k];
    size_t busy = 0;
    size_t next = SIZE_MAX;
    for (size_t i = plan->stage_count; i-- > 0;) {
        const size_t s = plan->stages[i];
        const size_t served =
            rules->stages[s].detail ? in_service(&rules->stages[s], state) : state[s];
        busy += served;
        next = served < state[s] ? s : next;
    }
    if (next == SIZE_MAX || (plan->service != SERVICE_SHARED && busy == plan->servers)) {
        return (struct new_service){0};
    }
    if (plan->service == SERVICE_ORDERED) {
        next = state[plan->queue] - 1;
        list_shift(state + plan->queue, queue_room(plan));
    }
    return (struct new_service){&rules->network->stages[next].time, rules->stages[next].detail,
                                false};
}

static inline struct new_service settle(const struct network_rules *rules, size_t k,
                                        uint32_t *state) {
    if (rules->stations[k].plain) {
        return (struct new_service){0};
    }
    switch (rules->stations[k].service) {
    case SERVICE_PREEMPTIVE:
        return settle_preemptive(rules, k, state);
    case SERVICE_SHARED:
    case SERVICE_RANKED:
    case SERVICE_ORDERED:
        return settle_counted(rules, k, state);
    }
    UNREACHABLE();
}

static inline struct new_service arrive(const struct network_rules *rules, size_t stage,
                                        uint32_t *state) {
    const size_t k = rules->network->stages[stage].station;
    const struct station_plan *plan = &rules->stations[k];
    state[stage]++;
    if (plan->service == SERVICE_ORDERED) {
        uint32_t *queue = state + plan->queue;
        queue[list_length(queue, queue_room(plan))] = (uint32_t)stage + 1;
    }
    return settle(rules, k, state);
}

static void draw_phase(struct new_service begun, size_t phase, uint32_t *state) {
    if (begun.listed) {
        state[begun.place] = (uint32_t)phase + 1;
    } else {
        state[begun.place + phase]++;
    }
}

/* Emits the moves in which a customer arrives at the stage. Overwrites the state. */
static inline void deliver(const struct mover *mover, size_t stage, uint32_t *state, double rate,
                           size_t event) {
    const size_t width = mover->rules->process.width;
    const struct new_service begun = arrive(mover->rules, stage, state);
    if (!begun.dist) {
        markov_emit(mover->sink, state, width, rate, (uint32_t)event);
        return;
    }
    for (size_t p = 0; p < phase_entries(begun.dist); p++) {
        draw_phase(begun, p, state);
        markov_emit(mover->sink, state, width, rate * phase_entry_chance(begun.dist, p),
                    (uint32_t)event);
        state[begun.place + (begun.listed ? 0 : p)] -= !begun.listed;
    }
}

/* The freed server chooses before the customer moves on. A pre-emptive station that the customer
 * comes straight back to is settled only once, since a service cut short at once leaves no trace.
 */
static inline struct new_service depart(const struct network_rules *rules, struct phase_work work,
                                        size_t to, uint32_t *state) {
    const size_t k = rules->network->stages[work.stage].station;
    const bool listed = rules->stations[k].service == SERVICE_PREEMPTIVE;
    state[work.stage]--;
    if (work.place && listed) {
        list_shift(state + work.place, rules->stations[k].servers);
    } else if (work.place) {
        state[work.place]--;
    }
    const bool returns = listed && rules->network->stages[to].station == k;
    return returns ? (struct new_service){0} : settle(rules, k, state);
}

static void finish(const struct mover *mover, const uint32_t *state, struct phase_work work) {
    const struct hops *hops = &mover->rules->hops;
    const size_t width = mover->rules->process.width;
    uint32_t *left = mover->scratch;
    uint32_t *drawn = left + width;
    for (size_t h = hops->first[work.stage]; h < hops->first[work.stage + 1]; h++) {
        const struct route hop = hops->items[h];
        const double rate = work.rate * hop.probability;
        memcpy(left, state, width * sizeof *state);
        const struct new_service begun = depart(mover->rules, work, hop.to, left);
        if (!begun.dist) {
            deliver(mover, hop.to, left, rate, h);
        }
        for (size_t p = 0; begun.dist && p < phase_entries(begun.dist); p++) {
            memcpy(drawn, left, width * sizeof *state);
            draw_phase(begun, p, drawn);
            deliver(mover, hop.to, drawn, rate * phase_entry_chance(begun.dist, p), h);
        }
    }
}

static void end_phase(void *context, const uint32_t *state, struct phase_work work) {
    const struct mover *mover = context;
    const struct network_rules *rules = mover->rules;
    const struct stage *stage = &rules->network->stages[work.stage];
    const struct phase_exit chances = phase_exit(&stage->time, work.phase);
    if (chances.ends > 0) {
        struct phase_work ending = work;
        ending.rate *= chances.ends;
        finish(mover, state, ending);
    }
    if (chances.goes_on == 0) {
        return;
    }
    uint32_t *next = memcpy(mover->scratch, state, rules->process.width * sizeof *state);
    if (rules->stations[stage->station].service == SERVICE_PREEMPTIVE) {
        next[work.place]++;
    } else {
        next[work.place]--;
        next[work.place + 1]++;
    }
    markov_emit(mover->sink, next, rules->process.width, work.rate * chances.goes_on,
                (uint32_t)rules->hops.count);
}

/* The stage of the next customer to arrive at time 0. */
static size_t starting_stage(const struct network_rules *rules, const uint32_t *state) {
    size_t before = rules->population - state[rules->network->stage_count];
    size_t s = 0;
    for (; before >= rules->network->stages[s].population; s++) {
        before -= rules->network->stages[s].population;
    }
    return s;
}

/* These states are left for good, so the rates only have to show what is possible. */
static void expand_arrival(const struct mover *mover, const uint32_t *state) {
    const struct network_rules *rules = mover->rules;
    const struct hops *hops = &rules->hops;
    const size_t s = starting_stage(rules, state);
    const bool timed = rules->stages[s].phases > 0;
    for (size_t h = hops->first[s]; h < (timed ? hops->first[s] + 1 : hops->first[s + 1]); h++) {
        memcpy(mover->scratch, state, rules->process.width * sizeof *state);
        mover->scratch[rules->network->stage_count]--;
        deliver(mover, timed ? s : hops->items[h].to, mover->scratch, 1, hops->count);
    }
}

/* Unless stages compete for servers, every state leads to every other, and any start will do. */
void markov_network_start(const struct network_rules *rules, uint32_t *state) {
    const struct hops *hops = &rules->hops;
    uint32_t *pending = &state[rules->network->stage_count];
    bool compete = false;
    for (size_t k = 0; k < rules->network->station_count; k++) {
        const struct station_plan *plan = &rules->stations[k];
        compete = compete || (plan->service != SERVICE_SHARED && plan->stage_count > 1);
    }
    for (*pending = (uint32_t)rules->population; *pending > 0; --*pending) {
        const size_t s = starting_stage(rules, state);
        const bool timed = rules->stages[s].phases > 0;
        if (!timed && compete && hops->first[s + 1] - hops->first[s] > 1) {
            return;
        }
        const struct new_service begun =
            arrive(rules, timed ? s : hops->items[hops->first[s]].to, state);
        if (begun.dist) {
            draw_phase(begun, 0, state);
        }
    }
}

void markov_network_expand(const void *context, const uint32_t *state, uint32_t *scratch,
                           struct sink *sink) {
    const struct network_rules *rules = context;
    struct mover mover = {.rules = rules, .sink = sink};
    mover.scratch = scratch;
    if (state[rules->network->stage_count] > 0) {
        expand_arrival(&mover, state);
        return;
    }
    for (size_t k = 0; k < rules->network->station_count; k++) {
        visit_station(rules, state, k, end_phase, &mover);
    }
}

struct finishing {
    const struct network *network;
    double *features;
};

static void add_finishing(void *context, const uint32_t *state, struct phase_work work) {
    const struct finishing *finishing = context;
    (void)state;
    const double ends = phase_exit(&finishing->network->stages[work.stage].time, work.phase).ends;
    finishing->features[feature_of_rate(finishing->network, work.stage)] += work.rate * ends;
}

static double number_inside(const struct network *network, size_t region, const uint32_t *state) {
    uint32_t inside = 0;
    for (size_t s = 0; s < network->stage_count; s++) {
        inside += network->regions[region].contains[s] ? state[s] : 0;
    }
    return inside;
}

static double own_feature(const struct network *network, const struct metric *metric,
                          const uint32_t *state) {
    switch (metric->kind) {
    case METRIC_STAGE_P_NUMBER:
        return state[metric->index] == metric->count;
    case METRIC_REGION_RESPONSE_TIME:
        return number_inside(network, metric->index, state);
    case METRIC_STAGE_NUMBER:
    case METRIC_STAGE_THROUGHPUT:
    case METRIC_STAGE_RESPONSE_TIME:
    case METRIC_STATION_UTILIZATION:
    case METRIC_STAGE_QUEUE_LENGTH:
    case METRIC_STAGE_WAITING_TIME:
    case METRIC_STAGE_P_WAIT:
    case METRIC_STAGE_P_LOSS:
    case METRIC_STAGE_P_ABANDON:
    case METRIC_STAGE_WAIT_WITHIN:
    case METRIC_STAGE_CYCLE_TIME:
    case METRIC_STATION_BLOCKED:
    case METRIC_REGION_NUMBER:
    case METRIC_OPEN_NUMBER:
    case METRIC_OPEN_THROUGHPUT:
    case METRIC_OPEN_RESPONSE_TIME:
        CASES_OF_FLEET_METRICS
        break;
    }
    UNREACHABLE();
}

void markov_network_observe(const void *context, const uint32_t *state, double *features) {
    const struct network_rules *rules = context;
    const struct network *network = rules->network;
    struct finishing finishing = {network, features};
    for (size_t s = 0; s < network->stage_count; s++) {
        features[s] = state[s];
        features[feature_of_rate(network, s)] = 0;
    }
    for (size_t k = 0; k < network->station_count; k++) {
        const struct station_plan *plan = &rules->stations[k];
        features[feature_of_busy(network, k)] = (double)least(present(plan, state), plan->servers);
        visit_station(rules, state, k, add_finishing, &finishing);
    }
    for (size_t i = 0; i < rules->counting_count; i++) {
        const struct metric *metric = &rules->metrics->items[rules->counting[i]];
        features[feature_of_metric(network, rules->counting[i])] =
            own_feature(network, metric, state);
    }
}
