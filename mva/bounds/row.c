/* Bounds on one chain's throughput at one population. The asymptotic ones (Denning and Buzen) hold
 * for any times and disciplines. The balanced ones (Zahorjan, Sevcik, Eager and Galler) rest on the
 * arrival theorem. */
#include <math.h>

#include "mva/bounds/bounds.h"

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
    return fmax(0, station_top_speed(centre->station) - taken) / centre->demand[chain];
}

void bounds_fill_row(const struct bounded *bounded, size_t chain,
                     const struct chain_bounds *summary, struct bounds_row *row) {
    const double population = (double)row->population;
    const struct demands *demands = &bounded->demands;
    struct bounds_range time = network_residence(demands, chain, population);
    time.high = bounds_obstruction(bounded, chain, row->population) ? INFINITY : time.high;
    double ceiling = INFINITY;
    for (size_t k = 0; k < demands->network->station_count; k++) {
        if (!demands->centres[k].station->infinite && demands->centres[k].demand[chain] > 0) {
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
