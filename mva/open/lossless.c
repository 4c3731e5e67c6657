/* A station that loses nobody. Under product form a customer waits some multiple of its own mean
 * time. In order of arrival, that multiple of the mean rest of a service in progress is the
 * Pollaczek-Khinchine formula, and Cobham's shares it out among the ranks. With other arrivals or
 * several servers the same formulas are Allen and Cunneen's approximation. */
#include <math.h>

#include "mva/assumptions.h"
#include "mva/open/open.h"
#include "mva/value.h"

/* The stages at a station with a rank below some limit. */
struct group {
    double load; /* of the open ones */
    double rest; /* the mean rest of a service in progress */
};

static struct group group_below(const struct open_network *open, const struct open_station *station,
                                size_t limit) {
    const struct network *network = open->network;
    double load = 0;
    double busy = 0;
    double rest = 0;
    for (size_t s = 0; s < network->stage_count; s++) {
        const struct stage *stage = &network->stages[s];
        const struct open_stage *own = &open->stages[s];
        if (&open->stations[stage->station] == station && stage->rank < limit) {
            const double serving = open_throughput(open, s) * own->time;
            load += own->load;
            busy += serving;
            rest += serving * own->time * (1 + own->variation) / 2;
        }
    }
    return (struct group){load, busy > 0 ? rest / busy : 0};
}

/* What the arrivals do to the wait, against Poisson ones. Smooth ones have Kraemer and
 * Langenbach-Belz's correction. */
static double arrival_factor(const struct open_network *open, const struct open_station *station) {
    const double arrivals = station->arrival_variation;
    const double service = open_service_variation(open, station);
    const double busy = station->load / open_top_speed(station);
    if (arrivals >= 1) {
        return (arrivals + service) / (1 + service);
    }
    return (arrivals + service) / (1 + service) *
           exp(-2 * (1 - busy) * pow(1 - arrivals, 2) /
               (3 * busy * fmax(1e-9, arrivals + service)));
}

static bool find_means(struct open_network *open, const struct open_station *station, double load,
                       struct arrival_means *means) {
    return arrival_average(&station->centre, load, station->states, station->state_count, means,
                           open->arena);
}

/* Without pre-emption the work ahead is that of all ranks, and with it that of the ranks down to
 * the stage's own. Higher ranks stretch it, and under pre-emption the stage's own service too. */
static bool wait_by_rank(struct open_network *open, const struct open_station *station, size_t s,
                         struct arrival_means *means) {
    const size_t rank = open->network->stages[s].rank;
    const struct group higher = group_below(open, station, rank);
    const struct group level = group_below(open, station, rank + 1);
    const double top = open_top_speed(station);
    struct open_stage *stage = &open->stages[s];
    if (!interrupts_service(station->centre.station->preempt)) {
        stage->waiting *= top / (top - higher.load) * (top - station->load) / (top - level.load);
        return true;
    }
    struct arrival_means above;
    if (!find_means(open, station, higher.load, &above) ||
        !find_means(open, station, level.load, means)) {
        return false;
    }
    stage->waiting =
        means->waiting * level.rest * top / (top - higher.load) + stage->time * above.waiting;
    return true;
}

enum status open_solve_lossless(struct open_network *open, struct open_station *station,
                                struct error *error) {
    struct arrival_means all = {.service = 1};
    if (!station->centre.delay && !find_means(open, station, station->load, &all)) {
        return FAIL_MEMORY(error);
    }
    const bool in_order = has_waiting_room(station->centre.station);
    const double rest = group_below(open, station, SIZE_MAX).rest;
    const double factor = station->theorem == THEOREM_NONE ? arrival_factor(open, station) : 1;
    for (size_t i = 0; i < station->centre.stage_count; i++) {
        const size_t s = station->centre.stages[i];
        struct open_stage *stage = &open->stages[s];
        struct arrival_means means = all;
        stage->service = stage->time * all.service;
        stage->waiting = all.waiting * (in_order ? rest : stage->time);
        if (station->ranked && !wait_by_rank(open, station, s, &means)) {
            return FAIL_MEMORY(error);
        }
        stage->waiting *= factor;
        stage->p_wait = stage->poisson ? value_share(means.p_wait)
                                       : value_absent("the approximation gives means only");
        stage->steps = means.steps;
        stage->steps.count = station->theorem == THEOREM_PRODUCT_FORM ? means.steps.count : 0;
    }
    return STATUS_OK;
}
