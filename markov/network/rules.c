#include "markov/network/rules.h"

#include "markov/phases.h"

static void insert_by_rank(const struct network *network, struct station_plan *plan, size_t stage) {
    size_t at = plan->stage_count++;
    for (; at > 0 && network->stages[plan->stages[at - 1]].rank > network->stages[stage].rank;
         at--) {
        plan->stages[at] = plan->stages[at - 1];
    }
    plan->stages[at] = stage;
}

static size_t most_customers(const struct network *network, const struct station_plan *plan) {
    size_t customers = 0;
    for (size_t i = 0; i < plan->stage_count; i++) {
        const size_t chain = network->stages[plan->stages[i]].chain;
        size_t first = 0;
        while (network->stages[plan->stages[first]].chain != chain) {
            first++;
        }
        customers += first == i ? network->chains[chain].population : 0;
    }
    return customers;
}

static enum service choose_service(const struct network_rules *rules, const struct station *station,
                                   const struct station_plan *plan) {
    if (plan->servers == plan->customers) {
        return SERVICE_SHARED;
    }
    const bool one_stage = plan->stage_count == 1;
    if (one_stage && rules->stages[plan->stages[0]].phases == 1) {
        return SERVICE_SHARED;
    }
    switch (station->discipline) {
    case STATION_PS:
        return SERVICE_SHARED;
    case STATION_FCFS:
        return one_stage ? SERVICE_RANKED : SERVICE_ORDERED;
    case STATION_PRIORITY:
        return one_stage || !preempt_interrupts(station->preempt) ? SERVICE_RANKED
                                                                  : SERVICE_PREEMPTIVE;
    }
    UNREACHABLE();
}

static void plan_station(const struct network_rules *rules, size_t k, size_t *stages) {
    const struct network *network = rules->network;
    const struct station *station = &network->stations[k];
    struct station_plan *plan = &rules->stations[k];
    plan->stages = stages;
    for (size_t s = 0; s < network->stage_count; s++) {
        if (network->stages[s].station == k && rules->stages[s].phases > 0) {
            insert_by_rank(network, plan, s);
        }
    }
    plan->customers = most_customers(network, plan);
    const bool ample = station->infinite || station->servers > plan->customers;
    plan->servers = ample ? plan->customers : station->servers;
    plan->service = choose_service(rules, station, plan);
}

enum status markov_network_plan(struct network_rules *rules, const struct network *network,
                                struct error *error) {
    *rules = (struct network_rules){.network = network};
    rules->stations = arena_array(&rules->arena, network->station_count, sizeof *rules->stations);
    rules->stages = arena_array(&rules->arena, network->stage_count, sizeof *rules->stages);
    size_t *stages = arena_array(&rules->arena, network->stage_count, sizeof *stages);
    if (!rules->stations || !rules->stages || !stages) {
        return FAIL_MEMORY(error);
    }
    for (size_t s = 0; s < network->stage_count; s++) {
        const struct stage *stage = &network->stages[s];
        rules->population += stage->population;
        rules->stages[s].phases = phase_count(&stage->time);
        if (rules->stages[s].phases > 0) {
            rules->stages[s].rate = phase_rate(&stage->time, 0);
        } else if (stage->time.kind != DIST_ZERO) {
            return FAIL(error, STATUS_UNSUPPORTED,
                        "the time of stage %s is %s; a chain needs exponential, Erlang, "
                        "hyperexponential or Coxian times",
                        stage->name, distribution_name(stage->time.kind));
        }
    }
    for (size_t k = 0; k < network->station_count; k++) {
        plan_station(rules, k, stages);
        stages += rules->stations[k].stage_count;
    }
    return STATUS_OK;
}

/* Lists and queues end with a 0, and a queue has room for one who is only passing through. */
static size_t place_station(const struct network_rules *rules, struct station_plan *plan,
                            size_t width) {
    const bool counts = plan->service == SERVICE_RANKED || plan->service == SERVICE_ORDERED;
    const size_t before = width;
    for (size_t i = 0; i < plan->stage_count; i++) {
        struct stage_plan *stage = &rules->stages[plan->stages[i]];
        if (counts || stage->phases > 1) {
            stage->detail = width;
            width += plan->service == SERVICE_PREEMPTIVE ? plan->servers + 1 : stage->phases;
        }
    }
    if (plan->service == SERVICE_ORDERED) {
        plan->queue = width;
        width += plan->customers - plan->servers + 1;
    }
    plan->plain = width == before;
    return width;
}

static size_t largest_number(const struct network_rules *rules) {
    size_t largest = rules->population | rules->network->stage_count;
    for (size_t s = 0; s < rules->network->stage_count; s++) {
        const size_t station = rules->network->stages[s].station;
        const bool listed = rules->stations[station].service == SERVICE_PREEMPTIVE;
        largest |= listed ? rules->stages[s].phases : 0;
    }
    return largest;
}

static bool has_own_feature(enum metric_kind kind) {
    switch (kind) {
    case METRIC_STAGE_P_NUMBER:
    case METRIC_REGION_RESPONSE_TIME:
        return true;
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
        return false;
    }
    UNREACHABLE();
}

enum status markov_network_rules(struct network_rules *rules, const struct metric_set *metrics,
                                 struct error *error) {
    const struct network *network = rules->network;
    const size_t metric_count = metrics ? metrics->count : 0;
    size_t width = network->stage_count + 1;
    for (size_t k = 0; k < network->station_count; k++) {
        width = place_station(rules, &rules->stations[k], width);
    }
    TRY(markov_check_width((double)width, error));
    if (rules->population > MOST_MOVES) {
        return FAIL(error, STATUS_LIMIT, "a chain holds at most %d customers", MOST_MOVES);
    }
    rules->metrics = metrics;
    rules->counting = arena_array(&rules->arena, metric_count, sizeof *rules->counting);
    if (!rules->counting) {
        return FAIL_MEMORY(error);
    }
    size_t features = feature_of_metric(network, 0);
    for (size_t i = 0; i < metric_count; i++) {
        if (has_own_feature(metrics->items[i].kind)) {
            rules->counting[rules->counting_count++] = i;
            features = feature_of_metric(network, i + 1);
        }
    }
    rules->process = (struct process){.rules = rules,
                                      .width = width,
                                      .largest = (uint32_t)largest_number(rules),
                                      .scratch = 2 * width,
                                      .feature_count = features};
    return markov_hops_find(&rules->hops, network, &rules->arena, error);
}
