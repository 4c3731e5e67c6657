/* The work at a busy station is close to a reflected Brownian motion with drift -d and variance v
 * per unit of time. That forgets its start at the rate d^2 / 2v, plus pi^2 v / 2b^2 if a barrier
 * holds it below b (Abate and Whitt, "Transient behavior of regulated Brownian motion", 1987). For
 * M/M/1 the relaxation time is then 4 / (1 - load)^2 services; the exact one is 1 / (1 -
 * sqrt(load))^2. */
#include "sim/network/heavy_traffic.h"

#include <math.h>

#include "model/moments.h"
#include "sim/network/facts.h"

/* By Poisson's equation, the mean of that motion over n relaxation times has skewness 7.5 /
 * sqrt(n). This holds it to 0.2, half of what an interval is trusted to correct. */
static const double LEAST_RELAXATION_TIMES = 1400;

/* Behind losses the flows are only upper bounds. A higher load than this is not taken from them,
 * and is left to the pilot runs to find. */
static const double MOST_UNCERTAIN_LOAD = 0.9;

struct traffic {
    double flow;     /* customers per unit of time */
    double work;     /* that they bring */
    double variance; /* of that */
    double patience; /* the longest mean */
    bool uncertain;
};

struct context {
    const struct network *network;
    const double *flows;
    bool *behind_losses; /* by stage */
    double burstiness;   /* the largest squared coefficient of variation among the arrivals */
};

static double squared_variation(const struct distribution *dist) {
    return distribution_variance(dist) / pow(distribution_mean(dist), 2);
}

static void mark_followers(const struct context *context, const struct stage *stage) {
    for (size_t r = 0; r < stage->route_count; r++) {
        const size_t to = stage->routes[r].to;
        if (!context->behind_losses[to]) {
            context->behind_losses[to] = true;
            mark_followers(context, &context->network->stages[to]);
        }
    }
}

/* Routing and queueing make a stream more like Poisson's, so one from inside is taken as no
 * smoother. */
static double arrival_variation(const struct context *context, size_t index) {
    const struct stage *stage = &context->network->stages[index];
    const bool direct = stage->has_arrivals &&
                        context->flows[index] * distribution_mean(&stage->arrivals) < 1 + 1e-9;
    return direct ? squared_variation(&stage->arrivals) : fmax(1, context->burstiness);
}

static struct traffic traffic_at(const struct context *context, size_t station,
                                 bool with_impatient) {
    const struct network *network = context->network;
    struct traffic traffic = {0};
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        if (stage->station != station || !network_takes_time(stage) ||
            !network->chains[stage->chain].open || (stage->has_patience && !with_impatient)) {
            continue;
        }
        const double mean = distribution_mean(&stage->time);
        traffic.flow += context->flows[i];
        traffic.work += context->flows[i] * mean;
        traffic.variance += context->flows[i] * mean * mean *
                            (squared_variation(&stage->time) + arrival_variation(context, i));
        traffic.patience =
            fmax(traffic.patience, stage->has_patience ? distribution_mean(&stage->patience) : 0);
        traffic.uncertain = traffic.uncertain || context->behind_losses[i];
    }
    return traffic;
}

/* Returns the time that a run must cover, and raises the relaxation time. A barrier or patience
 * takes away the long excursions that skew a mean, so only the drift's share of the rate asks for
 * length. */
static double allow_for_station(const struct station *station, struct traffic traffic,
                                double *relaxation_time) {
    const double speed = station->speed_count > 0 ? station->speeds[station->speed_count - 1] : 1;
    const double power = speed * (double)station->servers;
    const double work =
        traffic.uncertain ? fmin(traffic.work, MOST_UNCERTAIN_LOAD * power) : traffic.work;
    const double drift = power - work;
    const double barrier =
        station->capacity > 0 ? (double)station->capacity * traffic.work / traffic.flow : INFINITY;
    const double from_patience = traffic.patience > 0 ? 1 / traffic.patience : 0;
    if (drift < 0 && (isfinite(barrier) || from_patience > 0)) {
        /* The queue must first fill, up to its capacity or until enough give up. A warm-up lasts
         * many relaxation times, so a quarter of the time to fill will do for one. */
        const double filling = barrier / fmax(-drift, traffic.variance / barrier);
        *relaxation_time = fmax(*relaxation_time, fmin(filling / 4, 1 / from_patience));
    }
    const double from_drift = drift * drift / (2 * traffic.variance);
    const double rate =
        from_drift + M_PI * M_PI * traffic.variance / (2 * barrier * barrier) + from_patience;
    if (!(traffic.variance > 0 && rate > 0)) {
        return 0;
    }
    *relaxation_time = fmax(*relaxation_time, 1 / rate);
    return drift > 0 ? LEAST_RELAXATION_TIMES * from_drift / rate / rate : 0;
}

/* Returns the time that it takes to meet the tails of the gaps. A Poisson stream has nothing to
 * forget, but two regular ones start in step, and drift apart slowly. */
static double allow_for_arrivals(const struct network *network, const struct stage *stage,
                                 double *relaxation_time) {
    if (stage->arrivals.kind == DIST_EXPONENTIAL) {
        return 0;
    }
    const double mean = distribution_mean(&stage->arrivals);
    struct moments gaps = {0};
    bool alone = network->chain_count == 1;
    for (size_t i = 0; i < network->stage_count; i++) {
        alone = alone && (&network->stages[i] == stage || !network->stages[i].has_arrivals);
    }
    moments_add(&gaps, &stage->arrivals, 1);
    *relaxation_time =
        fmax(*relaxation_time,
             fmax(moments_long_time(&gaps),
                  alone ? 0 : moments_time_in_step(mean, distribution_variance(&stage->arrivals))));
    return moments_draws_to_normal(&gaps) * mean;
}

bool network_allow_for_traffic(struct engine *engine, const double *flows) {
    const struct network *network = &engine->model->network;
    struct context context = {network, flows,
                              arena_array(&engine->arena, network->stage_count, sizeof(bool)), 0};
    if (!context.behind_losses) {
        return false;
    }
    double event_rate = 0;
    double least_time = 0;
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        event_rate += flows[i];
        if (stage->has_arrivals) {
            event_rate += 1 / distribution_mean(&stage->arrivals);
            context.burstiness = fmax(context.burstiness, squared_variation(&stage->arrivals));
            least_time =
                fmax(least_time, allow_for_arrivals(network, stage, &engine->relaxation_time));
        }
        if (stage->has_patience || network->stations[stage->station].capacity > 0) {
            mark_followers(&context, stage);
        }
    }
    for (size_t i = 0; i < 2 * network->station_count; i++) {
        const struct station *station = &network->stations[i / 2];
        const struct traffic traffic = traffic_at(&context, i / 2, i % 2);
        if (!station->infinite && traffic.flow > 0) {
            least_time =
                fmax(least_time, allow_for_station(station, traffic, &engine->relaxation_time));
        }
    }
    engine->least_events = fmax(engine->least_events, least_time * event_rate);
    return true;
}
