/* In a long run every customer who cannot be lost is served. So a station's load, counted over
 * these alone, is at most its utilization. A load above 1 then rules a long run out. So does a load
 * of 1 if the work comes at random, since the work left is then a random walk without drift. */
#include "solve/long_run/overload.h"

#include <math.h>

#include "solve/long_run/facts.h"
#include "solve/long_run/flows.h"

/* A load this close to 1 is 1, rounded: a rate of 10 with a mean of 0.1, or a sum of such. */
#define ROUNDING 1e-12

/* A solver may take seconds to give up on the stations upstream, and then mostly does so again for
 * the next station. What is left open goes to the simulator. */
enum {
    MOST_FAILED_SHARPENINGS = 3
};

struct load {
    double least, most;
    bool impatient; /* every open customer here may give up */
};

/* Starting afresh cannot shorten a time whose hazard never falls. Any other it can. */
static bool hazard_never_falls(const struct distribution *time) {
    switch (time->kind) {
    case DIST_ZERO:
    case DIST_EXPONENTIAL:
    case DIST_ERLANG:
    case DIST_DETERMINISTIC:
    case DIST_UNIFORM:
    case DIST_NORMAL:
    case DIST_TRIANGULAR:
        return true;
    case DIST_GAMMA:
        return time->sd <= time->mean;
    case DIST_WEIBULL:
        return time->shape >= 1;
    case DIST_HYPEREXPONENTIAL:
    case DIST_LOGNORMAL:
    case DIST_COXIAN:
        return false;
    }
    UNREACHABLE();
}

static bool restarts_change_work(const struct network *network, const struct stage *stage) {
    if (network->stations[stage->station].preempt != PREEMPT_RESTART ||
        stage->time.kind == DIST_EXPONENTIAL) {
        return false;
    }
    for (const struct stage *other = network->stages;
         other < network->stages + network->stage_count; other++) {
        if (other->station == stage->station && other->rank < stage->rank && takes_time(other)) {
            return true;
        }
    }
    return false;
}

static double top_speed(const struct station *station) {
    double top = 0;
    for (size_t i = 0; i < station->speed_count && (!station->capacity || i < station->capacity);
         i++) {
        top = fmax(top, station->speeds[i]);
    }
    return top;
}

/* The last speed decides once a queue is long. Only times within limits can keep it short. */
static struct load load_of(const struct network *network, const struct flows *flows, size_t index) {
    const struct station *station = &network->stations[index];
    struct load load = {.impatient = true};
    bool gets_long = false;
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        if (stage->station == index && takes_time(stage) && is_open(network, stage)) {
            const double mean = distribution_mean(&stage->time);
            const bool restarts = restarts_change_work(network, stage);
            load.least +=
                restarts && !hazard_never_falls(&stage->time) ? 0 : flows->least[i] * mean;
            load.most += restarts ? INFINITY : flows->most[i] * mean;
            load.impatient &= may_give_up(network, stage);
            gets_long |= flows->least[i] > 0 &&
                         (takes_any_length(&stage->time) || takes_any_length(&stage->arrivals));
        }
    }
    const bool even = station->speed_count == 0;
    const double last = even ? (double)station->servers : station->speeds[station->speed_count - 1];
    load.least /= even || (gets_long && station->capacity == 0) ? last : top_speed(station);
    load.most /= last;
    return load;
}

/* Whether the station's work in a long time has a variance in proportion: through its own times,
 * the times between arrivals that lead to it, or a choice on the way. */
static bool work_is_random(const struct network *network, size_t station, bool *leads) {
    bool random = false;
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        leads[i] = stage->station == station && takes_time(stage) && is_open(network, stage);
        random |= leads[i] && stage->time.kind != DIST_DETERMINISTIC;
    }
    for (bool changed = true; changed && !random;) {
        changed = false;
        for (size_t i = 0; i < network->stage_count; i++) {
            const struct stage *stage = &network->stages[i];
            for (size_t r = 0; r < stage->route_count; r++) {
                const bool on_the_way = leads[stage->routes[r].to];
                changed |= on_the_way && !leads[i];
                leads[i] |= on_the_way;
                random |= on_the_way && stage->routes[r].probability < 1;
            }
            random |= leads[i] && stage->has_arrivals && stage->arrivals.kind != DIST_DETERMINISTIC;
        }
    }
    return random;
}

static enum status name_overload(const struct network *network, size_t index, struct load load,
                                 struct error *error) {
    const struct station *station = &network->stations[index];
    const char *bound = load.most > load.least * (1 + ROUNDING) ? "at least " : "";
    if (network->single_queue) {
        return FAIL(error, STATUS_NO_LONG_RUN,
                    "the queue has load %.6g, so it grows without bound; a long run needs a load "
                    "below 1, such as with %.0f servers, or a capacity",
                    load.least, floor(load.least * (double)station->servers * (1 + ROUNDING)) + 1);
    }
    return FAIL(error, STATUS_NO_LONG_RUN,
                "station '%.200s' has load %s%.6g, so %s grows without bound; a long run needs a "
                "load below 1",
                station->name, bound, load.least,
                station->capacity ? "a queue that it blocks" : "its queue");
}

static bool keeps_up(const struct station *station, struct load load) {
    return station->capacity > 0 || load.impatient || load.most < 1 - ROUNDING;
}

enum status overload_check(const struct model *model, const struct stop *stop, struct arena *arena,
                           bool *light, struct error *error) {
    const struct network *network = &model->network;
    struct flows flows;
    bool *leads = arena_array(arena, network->stage_count, sizeof *leads);
    TRY(leads ? flows_bound(network, arena, &flows, error) : FAIL_MEMORY(error));
    struct load highest = {0};
    size_t worst = 0;
    size_t failed = 0;
    *light = true;
    for (size_t k = 0; k < network->station_count; k++) {
        const struct station *station = &network->stations[k];
        if (station->infinite) {
            continue;
        }
        struct load load = load_of(network, &flows, k);
        if (!keeps_up(station, load) && load.least < load.most && highest.least == 0 &&
            failed < MOST_FAILED_SHARPENINGS) {
            TRY(flows_sharpen(model, stop, k, arena, &flows, error));
            load = load_of(network, &flows, k);
            failed += load.least < load.most;
        }
        *light &= keeps_up(station, load);
        if (load.least > highest.least &&
            (load.least > 1 + ROUNDING ||
             (load.least >= 1 - ROUNDING && work_is_random(network, k, leads)))) {
            highest = load;
            worst = k;
        }
    }
    return highest.least > 0 ? name_overload(network, worst, highest, error) : STATUS_OK;
}
