/* The least and the most time that a chain can spend at finite stations, for any times and
 * disciplines. */
#include <math.h>

#include "mva/assumptions.h"
#include "mva/network/network.h"

/* Relative to the speed with one customer, over 1 .. `most` customers. */
static struct bounds_range speed_range(const struct station *station, double most) {
    struct bounds_range range = {1, 1};
    for (size_t i = 1; i < station->speed_count && (double)i < most; i++) {
        range.low = fmin(range.low, station->speeds[i] / station->speeds[0]);
        range.high = fmax(range.high, station->speeds[i] / station->speeds[0]);
    }
    return range;
}

double station_top_speed(const struct station *station) {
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

struct bounds_range network_residence(const struct demands *demands, size_t chain,
                                      double population) {
    struct bounds_range time = {0, 0};
    for (size_t k = 0; k < demands->network->station_count; k++) {
        const struct centre *centre = &demands->centres[k];
        if (!centre->station->infinite && centre->demand[chain] > 0) {
            const struct bounds_range own = residence(demands, centre, chain, population);
            time.low += own.low;
            time.high += own.high;
        }
    }
    return time;
}
