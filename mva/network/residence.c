/* For one exponential server, and for processor sharing, these formulas are the arrival theorem's.
 * The rest are corrections: Reiser's for the remaining service, Bryant, Krzesinski and Teunissen's
 * for priority, with Chandy and Lakshmi's load of the higher stages, and Sakasegawa's estimate of
 * the chance that several servers are all busy. */
#include "mva/network/residence.h"

#include <math.h>

#include "mva/assumptions.h"

/* What an arriving customer has before it at one station. */
struct arrival_view {
    double present;
    double serving;             /* servers at work at a random time */
    double queued, queued_work; /* waiting, and to be served first */
    double busy, busy_work;     /* in service, and not to be pre-empted */
    double ending;              /* the rate at which those services end */
    double overtaking;          /* servers that later arrivals of higher stages take */
};

/* A long service is found in progress only by those who come back during it, and a closed network
 * soon runs out of them. So the rest of a service tends to its mean when customers return at once
 * (after Eager, Sorin and Vernon), compared with the whole length of a service that is found in
 * progress, which is twice the residual. */
static double remaining(const struct arrival *arrival, size_t s, double away) {
    const double mean = arrival->demands->time[s];
    return mean + (arrival->residual[s] - mean) * away / (away + 2 * arrival->residual[s]);
}

/* A single server's work on another chain can keep no more customers waiting than this chain has.
 * By Little's law that limits the wait per visit. It binds for a chain of short visits, most of
 * which fall between the long ones. Returns the share of stage s that the limit lets it find. */
static double share_found(const struct arrival *arrival, size_t stage, size_t s, double work) {
    const struct network *network = arrival->demands->network;
    const struct station *station = &network->stations[network->stages[s].station];
    if (station->servers > 1 || station->speed_count > 0 || shares_processor(station) ||
        network->stages[s].chain == network->stages[stage].chain) {
        return 1;
    }
    const double limit = arrival->population * arrival->serving[s];
    const double waiting = work * arrival->throughput * arrival->demands->visits[stage];
    return waiting > limit ? limit / waiting : 1;
}

static struct arrival_view view_on_arrival(const struct arrival *arrival, size_t stage, double own,
                                           double away) {
    const struct stage *stages = arrival->demands->network->stages;
    const struct centre *centre = &arrival->demands->centres[stages[stage].station];
    const double population = arrival->population;
    const double circulating = population > 1 ? (population - fmax(1, own)) / (population - 1) : 1;
    struct arrival_view seen = {0};
    for (size_t i = 0; i < centre->stage_count; i++) {
        const size_t s = centre->stages[i];
        const double queued = fmax(0, arrival->present[s] - arrival->busy[s]);
        const bool ahead = stages[s].rank <= stages[stage].rank;
        const double rest = remaining(arrival, s, away);
        const double queued_work = ahead ? queued * arrival->demands->time[s] : 0;
        const double share = share_found(arrival, stage, s, queued_work + arrival->busy[s] * rest);
        seen.serving += arrival->serving[s];
        seen.present += arrival->present[s];
        if (ahead) {
            seen.queued += queued;
            seen.queued_work += share * queued_work;
        }
        if (ahead || !interrupts_service(centre->station->preempt)) {
            seen.busy += share * arrival->busy[s];
            seen.busy_work += share * arrival->busy[s] * rest;
            seen.ending += share * arrival->busy[s] / rest;
        }
        if (stages[s].rank < stages[stage].rank) {
            const bool same_chain = stages[s].chain == stages[stage].chain;
            seen.overtaking += arrival->busy[s] * (same_chain ? fmax(0, circulating) : 1);
        }
    }
    /* A station that is often idle starves nobody. */
    seen.overtaking = fmin(seen.overtaking, seen.serving);
    return seen;
}

/* The speed at a number of customers that need not be whole. */
static double speed_near(const struct centre *centre, double present) {
    const double level = fmin(present, (double)centre->levels);
    const double fraction = level - floor(level);
    return (1 - fraction) * centre_speed(centre, (size_t)level) +
           fraction * centre_speed(centre, (size_t)level + 1);
}

static double chance_all_busy(double busy, double servers) {
    const double utilization = busy / servers;
    return servers == 1 ? busy : pow(fmin(1, utilization), sqrt(2 * (servers + 1)) - 1);
}

/* One server frees after the mean of the remaining times, and the first of many after their
 * harmonic mean. */
static double typical_rest(const struct arrival_view *seen, double servers) {
    const double harmonic = seen->busy / seen->ending;
    return harmonic * pow(seen->busy_work / seen->busy / harmonic, 1 / servers);
}

static double response(const struct station *station, const struct arrival_view *seen,
                       double time) {
    const double servers = (double)station->servers;
    const double full = chance_all_busy(seen->busy, servers);
    if (shares_processor(station)) {
        return time * (1 + (seen->queued + full) / servers);
    }
    const double never = 1e-4; /* the share of a server left to a starved stage */
    const double rest = seen->ending > 0 ? full * typical_rest(seen, servers) : 0;
    const double wait =
        (seen->queued_work + rest) / servers / fmax(never, 1 - seen->overtaking / servers);
    if (!interrupts_service(station->preempt)) {
        return wait + time;
    }
    return wait + time / fmax(never, 1 - chance_all_busy(seen->overtaking, servers));
}

/* The counterpart of `share_found` for several servers in order of arrival: a chain waits only
 * while all of them work. */
static double longest_wait(const struct arrival *arrival, const struct station *station,
                           const struct arrival_view *seen, size_t stage) {
    const double flow = arrival->throughput * arrival->demands->visits[stage];
    if (station->servers == 1 || shares_processor(station) || seen->overtaking > 0 || flow == 0) {
        return INFINITY;
    }
    return arrival->population * chance_all_busy(seen->serving, (double)station->servers) / flow;
}

struct visit residence_estimate(const struct arrival *arrival, size_t stage, double own,
                                double away) {
    const struct demands *demands = arrival->demands;
    const struct centre *centre = &demands->centres[demands->network->stages[stage].station];
    const double time = demands->time[stage];
    if (centre->delay || time == 0) {
        return (struct visit){time, time};
    }
    const struct arrival_view seen = view_on_arrival(arrival, stage, own, away);
    const double speed =
        centre->station->speed_count > 0 ? speed_near(centre, 1 + seen.present) : 1;
    const double longest = time + longest_wait(arrival, centre->station, &seen, stage);
    return (struct visit){fmin(longest, response(centre->station, &seen, time)) / speed,
                          time / speed};
}
