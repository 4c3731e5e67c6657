/* From the solved stations of an open or mixed network to its metrics. */
#include <gsl/gsl_randist.h>
#include <limits.h>

#include "mva/assumptions.h"
#include "mva/open/open.h"
#include "mva/value.h"

static bool is_open(const struct open_network *open, size_t s) {
    return open->network->chains[open->network->stages[s].chain].open;
}

static const struct open_station *station_of(const struct open_network *open, size_t s) {
    return &open->stations[open->network->stages[s].station];
}

static bool takes_time(const struct open_network *open, size_t s) {
    return open->stages[s].time > 0;
}

static bool can_wait(const struct open_network *open, size_t s) {
    return takes_time(open, s) && has_waiting_room(station_of(open, s)->centre.station);
}

static double entering(const struct open_network *open, size_t s) {
    return is_open(open, s) ? open->flows.entering[s] : open_throughput(open, s);
}

static double number(const struct open_network *open, size_t s) {
    return is_open(open, s)
               ? entering(open, s) * (open->stages[s].service + open->stages[s].waiting)
               : open->solution.answer.number[open->place[s]];
}

static double waiting_time(const struct open_network *open, size_t s) {
    return can_wait(open, s) ? open->stages[s].waiting : 0;
}

static double p_loss(const struct open_network *open, size_t s) {
    const double lost = open->flows.offered[s] * station_of(open, s)->admission.lost;
    return lost / (lost + entering(open, s));
}

static struct value wait_within(const struct open_network *open, size_t s, double time,
                                bool exact) {
    const struct open_stage *stage = &open->stages[s];
    if (!can_wait(open, s)) {
        return value_known(1);
    }
    if (!exact) {
        return value_absent("the approximation gives means only");
    }
    if (time == 0) {
        return value_share(stage->steps.at_once);
    }
    if (centre_has_speeds(&station_of(open, s)->centre)) {
        return value_absent("with `speeds`, the wait depends on who comes later");
    }
    return stage->steps.count > 0
               ? value_share(wait_steps_within(&stage->steps, time / stage->time))
               : value_absent("the distribution of the wait needs exponential times of one mean, "
                              "served in order of arrival");
}

static double other_load(const struct open_network *open, size_t s) {
    const struct centre *centre = &station_of(open, s)->centre;
    double load = 0;
    for (size_t i = 0; i < centre->stage_count; i++) {
        load += centre->stages[i] == s ? 0 : open->stages[centre->stages[i]].load;
    }
    return load;
}

static struct value p_number(const struct open_network *open, size_t s, size_t count, bool exact) {
    const struct open_station *station = station_of(open, s);
    const double own = open->stages[s].load;
    const double others = other_load(open, s);
    if (!takes_time(open, s)) {
        return value_known(count == 0 ? 1 : 0);
    }
    const struct value lumped = value_absent("the formula does not tell a station's stages apart");
    switch (exact ? station->theorem : THEOREM_NONE) {
    case THEOREM_NONE:
        return value_absent("the approximation gives means only");
    case THEOREM_DELAY:
        return open->stages[s].poisson && count <= UINT_MAX
                   ? value_share(gsl_ran_poisson_pdf((unsigned)count, own))
                   : value_absent("at a delay it has a formula only with Poisson arrivals");
    case THEOREM_PRODUCT_FORM:
        return value_share(arrival_p_number(&station->centre, own, others, station->states,
                                            station->state_count, count));
    case THEOREM_BIRTH_DEATH:
        return value_share(counts_thin(station->states, station->state_count - 1, count,
                                       own / (own + others), others / (own + others)));
    case THEOREM_COBHAM:
        return others > 0 ? lumped
                          : open_embedded_p_number(&open->network->stages[s].time, own, count);
    case THEOREM_RENEWAL:
        return others > 0 ? lumped : open_renewal_p_number(open, station, count);
    }
    UNREACHABLE();
}

/* The share of servers at work, or of those blocked. */
static struct value servers_held(const struct open_network *open, const struct metric *metric) {
    const struct network *network = open->network;
    if (open->stations[metric->index].centre.stage_count == 0) {
        return open->closed.chain_count > 0 ? network_value(&open->solution, metric)
                                            : value_known(0);
    }
    double busy = 0;
    for (size_t s = 0; s < network->stage_count; s++) {
        if (network->stages[s].station == metric->index) {
            const struct open_stage *stage = &open->stages[s];
            const double blocked = stage->blocked > 0 ? stage->blocked / stage->time : 0;
            busy += entering(open, s) * stage->service *
                    (metric->kind == METRIC_STATION_BLOCKED ? blocked : 1 - blocked);
        }
    }
    return value_share(busy / (double)network->stations[metric->index].servers);
}

/* In a region, or with NULL in all open chains. */
static double number_in(const struct open_network *open, const struct region *region) {
    double sum = 0;
    for (size_t s = 0; s < open->network->stage_count; s++) {
        sum += (region ? region->contains[s] : is_open(open, s)) ? number(open, s) : 0;
    }
    return sum;
}

/* The share that gets in of those who come to a stage from `from`, which is NULL for the outside.
 */
static double admitted(const struct open_network *open, const struct stage *from, size_t to) {
    const bool internal =
        from && from->time.kind != DIST_ZERO && from->station == open->network->stages[to].station;
    const bool held = from && from->time.kind != DIST_ZERO && station_of(open, to)->blocks;
    return internal || held || !takes_time(open, to) ? 1 : station_of(open, to)->admission.kept;
}

/* Whether one who passes a stage without a time gets in can depend on where it came from. */
static bool entries_are_unclear(const struct open_network *open, const struct region *region) {
    const struct network *network = open->network;
    bool passes = false;
    bool loses = false;
    for (size_t s = 0; s < network->stage_count; s++) {
        const struct stage *stage = &network->stages[s];
        passes |= is_open(open, s) && !takes_time(open, s) && region->contains[s];
        for (size_t i = 0; !takes_time(open, s) && i < stage->route_count; i++) {
            const size_t to = stage->routes[i].to;
            if (takes_time(open, to) && station_of(open, to)->admission.lost > 0) {
                loses = true;
                passes |= region->contains[to] &&
                          (station_of(open, to)->feedback || station_of(open, to)->blocks);
            }
        }
    }
    return passes && loses;
}

static struct value region_time(const struct open_network *open, const struct region *region) {
    const struct network *network = open->network;
    if (entries_are_unclear(open, region)) {
        return value_absent("the flows do not tell who is lost after a stage that takes no time");
    }
    double entries = 0;
    for (size_t s = 0; s < network->stage_count; s++) {
        const struct stage *stage = &network->stages[s];
        if (region->contains[s] && stage->has_arrivals) {
            entries += admitted(open, NULL, s) / distribution_mean(&stage->arrivals);
        }
        for (size_t i = 0; !region->contains[s] && i < stage->route_count; i++) {
            const struct route route = stage->routes[i];
            if (region->contains[route.to]) {
                entries +=
                    open_throughput(open, s) * route.probability * admitted(open, stage, route.to);
            }
        }
    }
    return entries > 0 ? value_known(number_in(open, region) / entries)
                       : (struct value){.state = VALUE_UNDEFINED, .note = "nobody enters it"};
}

static double rate_in(const struct flows *flows) {
    double rate = flows_route(flows, 0, 0);
    for (size_t node = 1; node < flows->timed; node++) {
        rate += flows_route(flows, 0, node) * flows->admission[flows_station(flows, node)].kept;
    }
    return rate;
}

static double rate_out(const struct flows *flows) {
    double rate = 0;
    for (size_t node = 0; node < flows->timed; node++) {
        rate += flows_between(flows, node, 0);
    }
    return rate;
}

/* At a shared station, only the closed chains' own counts are as in the closed network. */
static bool is_as_closed(const struct open_network *open, const struct metric *metric) {
    return metric_definition(metric->kind)->subject == OF_STAGE && !is_open(open, metric->index) &&
           (!station_of(open, metric->index)->shared || metric->kind == METRIC_STAGE_P_NUMBER);
}

static struct value closed_value(const struct open_network *open, struct metric metric) {
    metric.index = open->place[metric.index];
    return network_value(&open->solution, &metric);
}

struct value open_value(const struct open_network *open, const struct metric *metric, bool exact) {
    const size_t index = metric->index;
    if (is_as_closed(open, metric)) {
        return closed_value(open, *metric);
    }
    switch (metric->kind) {
    case METRIC_STAGE_NUMBER:
        return value_known(number(open, index));
    case METRIC_STAGE_THROUGHPUT:
        return value_known(open_throughput(open, index));
    case METRIC_STAGE_RESPONSE_TIME:
        return value_known(open->stages[index].service + open->stages[index].waiting);
    case METRIC_STAGE_QUEUE_LENGTH:
        return value_known(entering(open, index) * waiting_time(open, index));
    case METRIC_STAGE_WAITING_TIME:
        return value_known(waiting_time(open, index));
    case METRIC_STAGE_P_WAIT:
        return can_wait(open, index) ? open->stages[index].p_wait : value_known(0);
    case METRIC_STAGE_P_LOSS:
        return value_share(p_loss(open, index));
    case METRIC_STAGE_P_ABANDON:
        return value_share(takes_time(open, index) ? station_of(open, index)->patience.lost : 0);
    case METRIC_STAGE_P_NUMBER:
        return p_number(open, index, metric->count, exact);
    case METRIC_STAGE_WAIT_WITHIN:
        return wait_within(open, index, metric->time, exact);
    case METRIC_STAGE_CYCLE_TIME:
        return closed_value(open, *metric);
    case METRIC_STATION_UTILIZATION:
    case METRIC_STATION_BLOCKED:
        return servers_held(open, metric);
    case METRIC_REGION_NUMBER:
        return value_known(number_in(open, &open->network->regions[index]));
    case METRIC_REGION_RESPONSE_TIME:
        return region_time(open, &open->network->regions[index]);
    case METRIC_OPEN_NUMBER:
        return value_known(number_in(open, NULL));
    case METRIC_OPEN_THROUGHPUT:
        return value_known(rate_out(&open->flows));
    case METRIC_OPEN_RESPONSE_TIME:
        return value_known(number_in(open, NULL) / rate_in(&open->flows));
        CASES_OF_FLEET_METRICS
        break;
    }
    UNREACHABLE();
}
