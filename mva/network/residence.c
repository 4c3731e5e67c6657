/* For one exponential server, and for processor sharing, these formulas are the arrival theorem's.
 * The rest are corrections: Reiser's for the remaining service, Bryant, Krzesinski and Teunissen's
 * for priority, with Chandy and Lakshmi's load of the higher stages, and Sakasegawa's estimate of
 * the chance that several servers are all busy. */
#include "mva/network/residence.h"

#include <math.h>

/* What an arriving customer has before it at one station. */
struct sight {
    double present;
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

static struct sight look(const struct arrival *arrival, size_t stage, double own, double away) {
    const struct stage *stages = arrival->demands->network->stages;
    const struct centre *centre = &arrival->demands->centres[stages[stage].station];
    const double population = arrival->population;
    const double circulating = population > 1 ? (population - fmax(1, own)) / (population - 1) : 1;
    struct sight sight = {0};
    for (size_t i = 0; i < centre->stage_count; i++) {
        const size_t s = centre->stages[i];
        const double queued = fmax(0, arrival->present[s] - arrival->busy[s]);
        const bool ahead = stages[s].rank <= stages[stage].rank;
        sight.present += arrival->present[s];
        if (ahead) {
            sight.queued += queued;
            sight.queued_work += queued * arrival->demands->time[s];
        }
        if (ahead || centre->station->preempt == PREEMPT_NONE) {
            sight.busy += arrival->busy[s];
            sight.busy_work += arrival->busy[s] * remaining(arrival, s, away);
            sight.ending += arrival->busy[s] / remaining(arrival, s, away);
        }
        if (stages[s].rank < stages[stage].rank) {
            const bool kin = stages[s].chain == stages[stage].chain;
            sight.overtaking += arrival->busy[s] * (kin ? fmax(0, circulating) : 1);
        }
    }
    return sight;
}

/* The speed at a number of customers that need not be whole. */
static double speed_near(const struct centre *centre, double present) {
    const double level = fmin(present, (double)centre->levels);
    const double part = level - floor(level);
    return (1 - part) * centre_speed(centre, (size_t)level) +
           part * centre_speed(centre, (size_t)level + 1);
}

static double chance_all_busy(double busy, double servers) {
    const double utilization = busy / servers;
    return servers == 1 ? busy : pow(fmin(1, utilization), sqrt(2 * (servers + 1)) - 1);
}

/* One server frees after the mean of the remaining times, and the first of many after their
 * harmonic mean. */
static double typical_rest(const struct sight *sight, double servers) {
    const double harmonic = sight->busy / sight->ending;
    return harmonic * pow(sight->busy_work / sight->busy / harmonic, 1 / servers);
}

static double response(const struct station *station, const struct sight *sight, double time) {
    const double servers = (double)station->servers;
    const double full = chance_all_busy(sight->busy, servers);
    if (station->discipline == STATION_PS) {
        return time * (1 + (sight->queued + full) / servers);
    }
    const double never = 1e-4; /* the share of a server that a starved stage is left */
    const double rest = sight->ending > 0 ? full * typical_rest(sight, servers) : 0;
    const double wait =
        (sight->queued_work + rest) / servers / fmax(never, 1 - sight->overtaking / servers);
    if (station->preempt == PREEMPT_NONE) {
        return wait + time;
    }
    return wait + time / fmax(never, 1 - chance_all_busy(sight->overtaking, servers));
}

struct visit residence_estimate(const struct arrival *arrival, size_t stage, double own,
                                double away) {
    const struct demands *demands = arrival->demands;
    const struct centre *centre = &demands->centres[demands->network->stages[stage].station];
    const double time = demands->time[stage];
    if (centre->delay || time == 0) {
        return (struct visit){time, time};
    }
    const struct sight sight = look(arrival, stage, own, away);
    const double speed =
        centre->station->speed_count > 0 ? speed_near(centre, 1 + sight.present) : 1;
    return (struct visit){response(centre->station, &sight, time) / speed, time / speed};
}
