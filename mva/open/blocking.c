/* An approximation for blocking, after Altiok and Perros. A station that blocks is a birth-death
 * process with one more place for each server that feeds it. Its rate of births is whatever makes
 * it do the work that gets in, and those in the extra places lengthen the services upstream. With
 * variations a and s, the ratios in the queue are raised to the power 2 / (a + s). */
#include <math.h>

#include "mva/assumptions.h"
#include "mva/open/open.h"
#include "mva/value.h"
#include "mva/wide.h"

enum {
    MOST_PLACES = 1000
};

struct blocker {
    const struct centre *centre;
    double outside, inside; /* the loads offered from outside, and by other stations */
    double flow;            /* from other stations */
    size_t holders;         /* their servers */
    double power;
};

struct occupancy {
    double room, full;
    double work, busy, queue, blocked;
};

static bool feeds(const struct open_network *open, const struct centre *from,
                  const struct centre *to) {
    const struct flows *flows = &open->flows;
    for (size_t i = 0; i < from->stage_count; i++) {
        for (size_t j = 0; j < to->stage_count; j++) {
            if (flows_route(flows, flows->node[from->stages[i]], flows->node[to->stages[j]]) > 0) {
                return true;
            }
        }
    }
    return false;
}

static struct blocker describe(const struct open_network *open,
                               const struct open_station *station) {
    const double variation =
        (station->arrival_variation + open_service_variation(open, station)) / 2;
    struct blocker blocker = {.centre = &station->centre, .power = 1 / fmax(0.1, variation)};
    for (size_t i = 0; i < station->centre.stage_count; i++) {
        const size_t s = station->centre.stages[i];
        blocker.outside += open->flows.offered[s] * open->stages[s].time;
        for (size_t from = 1; from < open->flows.timed; from++) {
            const double flow = flows_between(&open->flows, from, open->flows.node[s]);
            blocker.flow += flow;
            blocker.inside += flow * open->stages[s].time;
        }
    }
    for (size_t k = 0; k < open->network->station_count; k++) {
        const struct centre *feeder = &open->stations[k].centre;
        if (feeds(open, feeder, &station->centre)) {
            blocker.holders += feeder->delay ? MOST_PLACES : feeder->station->servers;
        }
    }
    blocker.holders = blocker.holders < MOST_PLACES ? blocker.holders : MOST_PLACES;
    return blocker;
}

/* p(n) / p(n - 1). */
static double ratio(const struct blocker *blocker, double load, size_t n) {
    const struct station *station = blocker->centre->station;
    const size_t present = n < station->capacity ? n : station->capacity;
    const double plain = load / centre_speed(blocker->centre, present);
    const double still_feeding = 1 - (double)(n - present - 1) / (double)blocker->holders;
    const double share =
        n > present ? still_feeding * fmax(1 - blocker->outside / load,
                                           blocker->inside / (blocker->inside + blocker->outside))
                    : 1;
    return n > station->servers ? pow(plain * share, blocker->power) : plain;
}

static struct occupancy find_occupancy(const struct blocker *blocker, double load) {
    const struct station *station = blocker->centre->station;
    const size_t last = station->capacity + blocker->holders;
    struct wide weight = wide_make(1, 0);
    struct wide total = weight;
    for (size_t n = 1; n <= last; n++) {
        weight = wide_scaled(weight, ratio(blocker, load, n));
        total = wide_plus(total, weight);
    }
    weight = wide_over(wide_make(1, 0), total);
    struct occupancy sums = {.room = wide_value(weight)};
    for (size_t n = 1; n <= last; n++) {
        weight = wide_scaled(weight, ratio(blocker, load, n));
        const double chance = wide_value(weight);
        const size_t present = n < station->capacity ? n : station->capacity;
        const size_t busy = n < station->servers ? n : station->servers;
        *(n < station->capacity ? &sums.room : &sums.full) += chance;
        sums.work += chance * centre_speed(blocker->centre, present);
        sums.busy += chance * (double)busy;
        sums.queue += chance * (double)(present - busy);
        sums.blocked += chance * (double)(n - present);
    }
    return sums;
}

static struct occupancy match_work(const struct blocker *blocker) {
    double low = 1e-6 * blocker->inside;
    double high = 1e6 * (blocker->inside + blocker->outside);
    for (int step = 0; step < 60; step++) {
        const double middle = sqrt(low) * sqrt(high);
        const struct occupancy sums = find_occupancy(blocker, middle);
        *(sums.work < blocker->inside + blocker->outside * sums.room ? &low : &high) = middle;
    }
    return find_occupancy(blocker, high);
}

enum status open_solve_blocker(struct open_network *open, struct open_station *station,
                               struct error *error) {
    const struct station *definition = station->centre.station;
    if (definition->capacity > MOST_PLACES) {
        return FAIL(error, STATUS_LIMIT,
                    "the approximation for blocking takes a capacity of at most %d", MOST_PLACES);
    }
    const struct blocker blocker = describe(open, station);
    const struct occupancy sums = match_work(&blocker);
    station->admission = (struct split){fmax(1e-100, sums.room), sums.full};
    station->blocking_time = sums.blocked / blocker.flow;
    station->overloaded = sums.work < (blocker.inside + blocker.outside * sums.room) * (1 - 1e-9);
    for (size_t i = 0; i < station->centre.stage_count; i++) {
        struct open_stage *stage = &open->stages[station->centre.stages[i]];
        const double time = shares_processor(definition) ? stage->time : station->time;
        stage->service = stage->time * sums.busy / sums.work;
        stage->waiting = time * sums.queue / sums.work;
        stage->p_wait = value_absent("the approximation gives means only");
    }
    return STATUS_OK;
}

/* A customer is blocked rarely, and then for about the time between two ends of service ahead. */
double open_lengthen_services(struct open_network *open, double step) {
    const struct flows *flows = &open->flows;
    double distance = 0;
    for (size_t from = 1; from < flows->timed; from++) {
        double mean = 0;
        double square = 0;
        for (size_t to = 1; to < flows->timed; to++) {
            const struct open_station *ahead = &open->stations[flows_station(flows, to)];
            if (ahead->blocks) {
                const double time = flows_route(flows, from, to) * ahead->blocking_time;
                mean += time;
                square += 2 * time * ahead->time / open_top_speed(ahead);
            }
        }
        struct open_stage *stage = &open->stages[flows->stage[from]];
        if (mean > 0) {
            const double work = stage->time - stage->blocked;
            const struct distribution *own = &open->network->stages[flows->stage[from]].time;
            const double variance =
                distribution_variance(own) * pow(work / distribution_mean(own), 2);
            distance = fmax(distance, fabs(mean - stage->blocked) / stage->time);
            stage->blocked += step * (mean - stage->blocked);
            stage->time = work + stage->blocked;
            stage->variation = (variance + fmax(0, square - mean * mean)) / pow(stage->time, 2);
        }
    }
    return distance;
}
