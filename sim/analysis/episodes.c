/* As at an infinite station, the servers that stay busy for a further time t are Poisson in number,
 * with mean m = flow x E (S - t)+. Their number first climbs to j at the rate
 * flow x P(S > t) x (Poisson(j - 1) - Poisson(j)). The other servers then fall short of the other
 * work by j - m - (servers - load), and the queue grows as a fluid. The moments of its effect are
 * summed in layers of j and t. For one server, the mean over all t is Pollaczek and Khinchine's. */
#include "sim/analysis/episodes.h"

#include <gsl/gsl_randist.h>
#include <gsl/gsl_sf_gamma.h>
#include <math.h>

enum {
    STEPS = 64,
    LAYERS = 32 /* of j; more matter only where m is large, and such spells are not rare */
};

static const double NEVER_MET = 1e-10; /* a chance of one service, beyond the longest run */

/* In mean services. Shorter spells are of the size that every run meets in numbers. */
static const double SHORTEST = 5;

/* Flows behind losses are upper bounds, and an unbounded queue with a long run has room to drain.
 */
static const double LOAD_IF_OVERSTATED = 0.9;

struct fluid {
    double service;  /* the mean */
    double load;     /* busy servers in the long run */
    double slack;    /* idle servers in the long run */
    double response; /* the time in which the queue's own length checks its growth */
    const struct episode_station *station;
    enum episode_effect effect;
};

/* Of a queue that is `shortfall` servers short for `time`, and then drains. */
static double area_of(const struct fluid *fluid, double shortfall, double time) {
    const double rise = fmin(time, fluid->response);
    const double height = shortfall * rise / fluid->service;
    if (height <= fluid->station->reserve) {
        return 0;
    }
    const double fall = fmin(shortfall * rise / fluid->slack / 2, fluid->response);
    return height * (time - rise / 2 + fall) * pow(1 - fluid->station->reserve / height, 2);
}

/* A wait ends with the episode, or when the servers that are left have worked off the queue.
 * Weighted by their waits, those who fill the queue come a third of the way through its rise. */
static double squares_of(const struct fluid *fluid, double shortfall, double time) {
    const double rise = fmin(time, fluid->response);
    const double rest = time - rise / 3;
    const double left = fluid->load - shortfall;
    return area_of(fluid, shortfall, time) *
           (left > 0 ? fmin(rest, shortfall * rise / left) : rest);
}

/* With servers to spare, the chance of the queue or the wait that counts is that of M/M/c. In
 * Erlang's formula, the Poisson chance of fewer than c is taken as that of any number but c. */
static double chance_of_queue(const struct fluid *fluid, double spare) {
    const double servers = fluid->load + spare;
    const double busy = fluid->load / servers;
    const double all = exp(servers * log(fluid->load) - fluid->load - gsl_sf_lngamma(servers + 1));
    return all / (all + (1 - busy) * (1 - all)) * pow(busy, fluid->station->reserve) *
           exp(-spare * fluid->station->wait / fluid->service);
}

/* The queue gets to the length that counts by its drift or, where that is slight, by diffusion. It
 * then stays for the rest of the episode, and until it has drained. */
static double time_beyond(const struct fluid *fluid, double shortfall, double time) {
    const double work =
        fluid->station->reserve * fluid->service + fluid->station->wait * fluid->load;
    const double speed =
        fmax(fabs(shortfall), fluid->load * fluid->service / (work + fluid->service));
    const double rest = fmax(0, time - (work > 0 ? work / speed : 0));
    if (shortfall < 0) {
        return rest *
               fmax(0, chance_of_queue(fluid, -shortfall) - chance_of_queue(fluid, fluid->slack));
    }
    return rest + (rest > 0 ? fmin(shortfall * rest / fluid->slack, fluid->response) : 0);
}

/* A queue that passes a length waits there for one arrival on its way up, and as long coming down.
 * The last customer of a closed model comes `room` times as seldom as the first. */
static double time_at(const struct fluid *fluid, double shortfall, double time) {
    const struct episode_station *station = fluid->station;
    const double slowing =
        isinf(station->room) ? 1 : station->room / fmax(1, station->room - station->reserve);
    const double stay =
        slowing * fluid->service * (1 / fabs(shortfall) + 1 / fmax(fluid->slack, fluid->load));
    return fmin(time_beyond(fluid, shortfall, time),
                station->passes && shortfall > 0 ? stay : INFINITY);
}

/* Once the queue is full, it takes in only as many as the servers that are left can serve. */
static double delays_of(const struct fluid *fluid, double shortfall, double time) {
    const double services = time_beyond(fluid, shortfall, time) / fluid->service;
    return fmin(fluid->load * services,
                2 * fluid->station->room + fmax(0, fluid->load - shortfall) * services);
}

static double effect_of(const struct fluid *fluid, double shortfall, double time) {
    switch (fluid->effect) {
    case EPISODE_AREA:
        return area_of(fluid, shortfall, time);
    case EPISODE_OVERFLOW:
        return fmax(0, shortfall * time / fluid->service - fluid->station->room);
    case EPISODE_SQUARES:
        return squares_of(fluid, shortfall, time);
    case EPISODE_TIME:
        return time_at(fluid, shortfall, time);
    case EPISODE_DELAYS:
        return delays_of(fluid, shortfall, time);
    }
    UNREACHABLE();
}

static struct episodes layer_between(double shorter, double longer) {
    return (struct episodes){longer - shorter, pow(longer, 2) - pow(shorter, 2),
                             pow(longer, 4) - pow(shorter, 4)};
}

void episodes_add(struct episodes *sum, struct episodes episodes, double size, double often) {
    sum->mean += often * size * episodes.mean;
    sum->variance += often * pow(size, 2) * episodes.variance;
    sum->fourth += often * pow(size, 4) * episodes.fourth;
}

/* The layers between two times, in which `rate` services begin per unit of time that last as long.
 */
static void add_layers(const struct fluid *fluid, double rate, double held, double from, double to,
                       struct episodes *sum) {
    const double short_of_servers = floor(held + fluid->slack) + 1;
    const double last = fmin(fluid->station->servers, short_of_servers + LAYERS);
    const bool of_share = fluid->effect == EPISODE_TIME || fluid->effect == EPISODE_DELAYS;
    const double first = fmax(floor(held) + 1, short_of_servers - (of_share ? LAYERS : 0));
    struct episodes below = {0};
    for (unsigned j = (unsigned)first; j <= last; j++) {
        const double climbs = rate * gsl_ran_poisson_pdf(j - 1, held) * (1 - held / j);
        const double shorter = effect_of(fluid, j - held - fluid->slack, from);
        const double longer = effect_of(fluid, j - held - fluid->slack, to);
        const struct episodes layer = layer_between(shorter, longer);
        sum->mean += climbs * (layer.mean - below.mean);
        sum->variance += climbs * (layer.variance - below.variance);
        sum->fourth += climbs * (layer.fourth - below.fourth);
        below = layer;
    }
}

static double rate_longer_than(const struct episode_station *station, double time) {
    double rate = 0;
    for (size_t i = 0; i < station->flow_count; i++) {
        const struct service_flow *own = &station->flows[i];
        rate += own->flow * distribution_tails(own->time, time * station->speed).above;
    }
    return rate;
}

struct totals {
    double load, service; /* the mean */
    double longest;       /* that any run meets */
    double ratio; /* of STEPS equal steps from the shortest that counts; at most 1 if none does */
};

static struct totals totals_of(const struct episode_station *station) {
    double flow = 0;
    double load = 0;
    double longest = 0;
    for (size_t i = 0; i < station->flow_count; i++) {
        const struct service_flow *own = &station->flows[i];
        flow += own->flow;
        load += own->flow * distribution_mean(own->time) / station->speed;
        longest = fmax(longest, distribution_longest(own->time, NEVER_MET) / station->speed);
    }
    const double service = load / flow;
    return (struct totals){load, service, longest,
                           pow(longest / (SHORTEST * service), 1.0 / STEPS)};
}

struct episodes episodes_of_services(const struct episode_station *station, double share) {
    const struct totals totals = totals_of(station);
    struct episodes sum = {0};
    for (size_t step = 0; totals.ratio > 1 && step < STEPS; step++) {
        const double to = totals.longest / pow(totals.ratio, (double)step);
        const double from = to / totals.ratio;
        const struct episodes layer =
            layer_between(fmax(0, from - station->wait), fmax(0, to - station->wait));
        episodes_add(&sum, layer, 1, share * rate_longer_than(station, sqrt(from * to)));
    }
    return sum;
}

struct episodes episodes_at(const struct episode_station *station, enum episode_effect effect) {
    const struct totals totals = totals_of(station);
    const double load = totals.load;
    const double service = totals.service;
    const bool needs_room = effect != EPISODE_TIME;
    struct episodes sum = {0};
    if (!(totals.ratio > 1 &&
          (needs_room ? station->room > 0 : station->room >= station->reserve))) {
        return sum;
    }
    const double most = station->servers * (isinf(station->room) ? LOAD_IF_OVERSTATED : 1);
    const double carried = load < station->servers ? load : most;
    const struct fluid fluid = {
        service, carried, station->servers - carried, station->room * service / carried,
        station, effect};
    double held = 0;
    for (size_t step = 0; step < STEPS; step++) {
        const double to = totals.longest / pow(totals.ratio, (double)step);
        const double from = to / totals.ratio;
        const double rate = rate_longer_than(station, sqrt(from * to)) * carried / load;
        if (rate > 0) {
            add_layers(&fluid, rate, held + rate * (to - from) / 2, from, to, &sum);
        }
        held += rate * (to - from);
    }
    return sum;
}
