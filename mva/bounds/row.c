/* Bounds on one chain's throughput at one population. The asymptotic ones (Denning and Buzen) hold
 * for any times and disciplines. The balanced ones (Zahorjan, Sevcik, Eager and Galler) rest on the
 * arrival theorem. */
#include <math.h>

#include "mva/assumptions.h"
#include "mva/bounds/bounds.h"

/* Relative to the speed with one customer, over 1 .. `most` customers. */
static struct bounds_range speed_range(const struct station *station, double most) {
    struct bounds_range range = {1, 1};
    for (size_t i = 1; i < station->speed_count && (double)i < most; i++) {
        range.low = fmin(range.low, station->speeds[i] / station->speeds[0]);
        range.high = fmax(range.high, station->speeds[i] / station->speeds[0]);
    }
    return range;
}

double bounds_top_speed(const struct station *station) {
    return (double)station->servers * speed_range(station, INFINITY).high;
}

/* The largest ratio of the customers at a station to the rate at which it works. */
static double crowding(const struct station *station, double most) {
    if (station->speed_count == 0) {
        return most / (double)station->servers;
    }
    double worst = 1;
    for (size_t i = 0; i < station->speed_count && (double)i < most; i++) {
        const double present = i + 1 == station->speed_count ? most : (double)(i + 1);
        worst = fmax(worst, present * station->speeds[0] / station->speeds[i]);
    }
    return worst;
}

/* Behind other chains in a first-come queue, each place costs at most the longest mean if all times
 * are exponential. Otherwise, and under priority, a chain can wait without limit. */
static double behind_others(const struct demands *demands, const struct centre *centre,
                            size_t chain, double most) {
    const double servers = (double)centre->station->servers;
    double longest = 0;
    double visits = 0;
    for (size_t i = 0; i < centre->stage_count; i++) {
        const size_t s = centre->stages[i];
        const struct stage *stage = &demands->network->stages[s];
        if (stage->time.kind != DIST_EXPONENTIAL || centre->station->discipline != STATION_FCFS) {
            return INFINITY;
        }
        longest = fmax(longest, demands->time[s]);
        visits += stage->chain == chain ? demands->visits[s] : 0;
    }
    return (centre->demand[chain] + visits * (most - servers) * longest / servers) /
           speed_range(centre->station, most).low;
}

/* The least and the most time that the chain spends at a finite station in one cycle. */
static struct bounds_range residence(const struct demands *demands, const struct centre *centre,
                                     size_t chain, double population) {
    const double others = (double)(centre->reach - demands->network->chains[chain].population);
    const double most = others + population;
    const double demand = centre->demand[chain];
    const double least = demand / speed_range(centre->station, most).high;
    if (most <= (double)centre->station->servers) {
        return (struct bounds_range){demand, demand};
    }
    if (others == 0 || shares_processor(centre->station)) {
        return (struct bounds_range){least, demand * crowding(centre->station, most)};
    }
    return (struct bounds_range){least, behind_others(demands, centre, chain, most)};
}

/* An arrival finds at most all the others who are not in a delay, all at the bottleneck. At best it
 * finds them spread evenly over single servers as fast as each station's servers together. */
static struct bounds_range balance(const struct demands *demands,
                                   const struct chain_bounds *summary, double population,
                                   double slowest) {
    const struct network *network = demands->network;
    const double cycle = summary->demand + summary->delay;
    if (network->chain_count > 1) {
        double others = population - 1 - (double)summary->population;
        for (size_t r = 0; r < network->chain_count; r++) {
            others += (double)network->chains[r].population;
        }
        return (struct bounds_range){population / (cycle + others * summary->bottleneck_demand),
                                     INFINITY};
    }
    double pooled = 0;
    double queues = 0;
    for (const struct centre *c = demands->centres; c < demands->centres + network->station_count;
         c++) {
        if (!c->station->infinite && c->stage_count > 0) {
            pooled += c->demand[0] / (double)c->station->servers;
            queues++;
        }
    }
    const double most = (population - 1) * slowest / (slowest + summary->delay);
    const double fewest = (population - 1) * pooled / (pooled + summary->delay);
    return (struct bounds_range){population / (cycle + most * summary->bottleneck_demand),
                                 population /
                                     (pooled + summary->delay + fewest * pooled / fmax(1, queues))};
}

const struct station *bounds_obstruction(const struct bounded *bounded, size_t chain,
                                         size_t population) {
    const struct network *network = bounded->demands.network;
    for (size_t k = 0; k < network->station_count; k++) {
        const struct centre *centre = &bounded->demands.centres[k];
        const size_t capacity = centre->station->capacity;
        const bool visited = centre->demand[chain] > 0;
        const size_t most = visited ? centre->reach - network->chains[chain].population + population
                                    : centre->reach;
        if (bounded->open.stations[k].shared ? visited || capacity > 0
                                             : capacity > 0 && capacity < most) {
            return centre->station;
        }
    }
    return NULL;
}

/* In the long run, open chains that lose nobody have all their work done. */
static double ceiling_at(const struct bounded *bounded, size_t k, size_t chain) {
    const struct centre *centre = &bounded->demands.centres[k];
    const double taken = bounded->loses ? 0 : bounded->open.stations[k].load;
    return fmax(0, bounds_top_speed(centre->station) - taken) / centre->demand[chain];
}

void bounds_fill_row(const struct bounded *bounded, size_t chain,
                     const struct chain_bounds *summary, struct bounds_row *row) {
    const double population = (double)row->population;
    const struct demands *demands = &bounded->demands;
    struct bounds_range time = {0,
                                bounds_obstruction(bounded, chain, row->population) ? INFINITY : 0};
    double ceiling = INFINITY;
    for (size_t k = 0; k < demands->network->station_count; k++) {
        const struct centre *centre = &demands->centres[k];
        if (!centre->station->infinite && centre->demand[chain] > 0) {
            const struct bounds_range own = residence(demands, centre, chain, population);
            time.low += own.low;
            time.high += own.high;
            ceiling = fmin(ceiling, ceiling_at(bounded, k, chain));
        }
    }
    row->asymptotic =
        (struct bounds_range){population / (time.high + summary->delay),
                              fmin(ceiling, population / (time.low + summary->delay))};
    if (!summary->unbalanced) {
        const struct bounds_range balanced = balance(demands, summary, population, time.high);
        row->balanced = (struct bounds_range){fmax(balanced.low, row->asymptotic.low),
                                              fmin(balanced.high, row->asymptotic.high)};
    }
}
