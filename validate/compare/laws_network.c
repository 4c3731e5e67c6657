#include "validate/compare/laws_network.h"

static bool add_stage(const struct stage *stage, const struct stage_counters *counted, double time,
                      double alpha, struct arena *arena, struct law_list *laws) {
    const double accounted = counted->departures + counted->number_change;
    if (!laws_add(laws, law_of_identity(counted->arrivals, accounted, 0), "flow balance",
                  stage->name, arena)) {
        return false;
    }
    return stage->time.kind == DIST_ZERO ||
           (laws_add(laws, law_of_areas(counted->area, counted->stays, time), "Little's law",
                     stage->name, arena) &&
            laws_add(laws, law_of_mean(counted->work, &stage->time, alpha), "mean service time",
                     stage->name, arena));
}

/* The servers' time at work is the work that was drawn and done. With the stages' mean service
 * times, that is utilization = throughput x mean service time. */
static struct law law_of_station(const struct network *network, size_t station,
                                 const struct sim_counters *counters) {
    double done = 0;
    double size = counters->time;
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage_counters *counted = &counters->network.stages[i];
        if (network->stages[i].station == station) {
            done += counted->work.spent - counted->undone;
            size +=
                counted->work.spent + counted->area + distribution_mean(&network->stages[i].time);
        }
    }
    return law_of_areas(counters->network.delivered[station], done, size);
}

static struct law law_of_chain(const struct network *network, size_t chain,
                               const struct sim_counters *counters) {
    double area = 0;
    for (size_t i = 0; i < network->stage_count; i++) {
        area += network->stages[i].chain == chain ? counters->network.stages[i].area : 0;
    }
    return law_of_areas(area, (double)network->chains[chain].population * counters->time, 0);
}

bool laws_of_network(const struct network *network, const struct sim_counters *counters,
                     double alpha, struct arena *arena, struct law_list *laws) {
    const double each = alpha / (double)network->stage_count;
    bool added = true;
    for (size_t i = 0; added && i < network->stage_count; i++) {
        added = add_stage(&network->stages[i], &counters->network.stages[i], counters->time, each,
                          arena, laws);
    }
    for (size_t i = 0; added && i < network->station_count; i++) {
        added = laws_add(laws, law_of_station(network, i, counters), "utilization law",
                         network->stations[i].name, arena);
    }
    for (size_t i = 0; added && i < network->chain_count; i++) {
        added = laws_add(laws, law_of_chain(network, i, counters), "population",
                         network->chains[i].name, arena);
    }
    return added;
}
