#include "sim/network/clock.h"

#include <math.h>

#include "sim/network/facts.h"

static double fastest_speed(const struct station *station) {
    double fastest = station->speed_count == 0;
    for (size_t n = 0; n < station->speed_count; n++) {
        fastest = fmax(fastest, station->speeds[n]);
    }
    return fastest;
}

/* Of the services at their fastest, the times between arrivals, and the patiences. */
static double shortest_mean(const struct network *network) {
    double shortest = INFINITY;
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        const double fastest = fastest_speed(&network->stations[stage->station]);
        if (network_takes_time(stage)) {
            shortest = fmin(shortest, distribution_mean(&stage->time) / fastest);
        }
        shortest =
            fmin(shortest, stage->has_arrivals ? distribution_mean(&stage->arrivals) : INFINITY);
        shortest =
            fmin(shortest, stage->has_patience ? distribution_mean(&stage->patience) : INFINITY);
    }
    return shortest;
}

struct fixed_times {
    size_t others, patiences;
};

static struct fixed_times count_fixed(const struct network *network) {
    struct fixed_times fixed = {0};
    for (const struct stage *stage = network->stages;
         stage < network->stages + network->stage_count; stage++) {
        fixed.others += stage->time.kind == DIST_DETERMINISTIC;
        fixed.others += stage->has_arrivals && stage->arrivals.kind == DIST_DETERMINISTIC;
        fixed.patiences += stage->has_patience && stage->patience.kind == DIST_DETERMINISTIC;
    }
    return fixed;
}

/* With one fixed time, the events that coincide in a closed loop are alike, and their order does
 * not matter. The full loop also compares waits with 0 and with limits. */
static bool has_ties(const struct network *network, bool full) {
    const struct fixed_times fixed = count_fixed(network);
    return fixed.others > (full ? 0 : 1) || fixed.patiences > 1;
}

/* Without losses, and where only customers of one stage compete for a server, the numbers after
 * two events are the same in either order. */
static bool order_changes_path(const struct network *network) {
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        const struct station *station = &network->stations[stage->station];
        if (stage->has_patience || station->capacity > 0) {
            return true;
        }
        const bool queues = !station->infinite && !network_is_processor_sharing(station);
        for (size_t k = 0; queues && network_takes_time(stage) && k < i; k++) {
            if (network->stages[k].station == stage->station &&
                network_takes_time(&network->stages[k])) {
                return true;
            }
        }
    }
    return false;
}

/* A fixed time carries a short one forward, to meet another of its own distribution. Between two
 * fixed times that would tie, one short time decides the order by itself. */
struct misorder network_misorder(const struct network *network, struct sim_clock clock) {
    struct short_times times = {.resolution = sim_clock_resolution(clock)};
    for (const struct stage *stage = network->stages;
         stage < network->stages + network->stage_count; stage++) {
        short_times_add(&times, &stage->time, fastest_speed(&network->stations[stage->station]));
        if (stage->has_arrivals) {
            short_times_add(&times, &stage->arrivals, 1);
        }
        if (stage->has_patience) {
            short_times_add(&times, &stage->patience, 1);
        }
    }
    const struct fixed_times counted = count_fixed(network);
    const size_t fixed = counted.others + counted.patiences;
    const bool carried = fixed > 0 && network->stage_count > 1;
    const double lost = short_times_lost(&times);
    const double chance = fmax(short_times_race(&times, carried), fixed > 1 ? lost : 0);
    const bool changes_path = fmax(chance, lost) > 0 && order_changes_path(network);
    return (struct misorder){chance, carried && changes_path ? lost : 0, changes_path};
}

double network_clock_records(const struct network *network) {
    double customers = 0;
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        const size_t capacity = network->stations[stage->station].capacity;
        const bool open = network->chains[stage->chain].open && network_takes_time(stage);
        customers += !open ? (double)stage->population : capacity > 0 ? (double)capacity : INFINITY;
    }
    return fmax(customers, (double)network->stage_count);
}

/* Below its usual limit the clock resolves 2^-26 of the shortest mean time. With ties it resolves
 * 2^-34, so that a tie holds 1,024 roundings, and still moves a random time by less than 1e-7 of
 * its mean. */
struct sim_clock network_clock(const struct network *network, const struct metric_set *metrics,
                               bool full) {
    const double shortest = shortest_mean(network);
    const bool ties = has_ties(network, full);
    const double usual = (ties ? 0x1p18 : 0x1p26) * shortest;
    const double records = network_clock_records(network);
    struct sim_clock clock = {usual, ties ? 0x1p-24 * shortest : 0};
    for (double tried = INFINITY; clock.limit < tried;) {
        tried = clock.limit;
        const double chance = misorder_chance(network_misorder(network, clock), metrics);
        clock.limit = sim_clock_finer_limit(clock, usual, chance, records);
    }
    return clock;
}
