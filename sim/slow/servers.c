/* A server's phase in its cycle is a random walk, whose steps are its idle spells and the errors of
 * its times. Bunching fades twice as fast as a phase: in a variance of mean^2 / (4 pi^2). */
#include "sim/slow/servers.h"

#include <math.h>

#include "model/moments.h"
#include "sim/fleet/events/events.h"
#include "sim/fleet/events/sums.h"
#include "sim/fleet/facts.h"
#include "sim/network/events/events.h"
#include "sim/network/events/sums.h"
#include "sim/network/facts.h"
#include "sim/random/range.h"

/* Spells become rarer as the servers spread, so they are timed after this many relaxation times. */
static const double SETTLED = 4;

struct crew {
    size_t station;
    double servers, mean, variance;
    double busy, idle_time, spells;
};

struct path {
    void *sim;
    double (*step)(void *sim); /* returns the time */
    double (*busy)(const void *sim, size_t station);
    struct crew *crews;
    size_t count;
    double time;
};

/* Adds several servers whose times have an sd under a quarter of their mean. */
static void add_crew(struct path *path, size_t station, size_t servers,
                     const struct moments *times) {
    const double mean = times->unit * times->sums[1] / times->sums[0];
    const double square = times->unit * times->unit * times->sums[2] / times->sums[0];
    const double variance = fmax(0, square - mean * mean);
    if (servers > 1 && 16 * variance < mean * mean) {
        path->crews[path->count++] =
            (struct crew){station, (double)servers, mean, .variance = variance};
    }
}

/* Follows the path for so many events, and returns the longest relaxation time in events. */
static double follow(struct path *path, uint64_t events) {
    struct crew *const end = path->crews + path->count;
    const double start = path->time;
    for (struct crew *crew = path->crews; crew < end; crew++) {
        crew->idle_time = crew->spells = 0;
    }
    for (uint64_t i = 0; i < events; i++) {
        const double before = path->time;
        path->time = path->step(path->sim);
        for (struct crew *crew = path->crews; crew < end; crew++) {
            const double busy = path->busy(path->sim, crew->station);
            crew->idle_time += (crew->servers - crew->busy) * (path->time - before);
            crew->spells += fmax(0, crew->busy - busy);
            crew->busy = busy;
        }
    }
    double longest = 0;
    for (const struct crew *crew = path->crews; crew < end && path->time > start; crew++) {
        const double variance = pow(crew->idle_time, 2) / fmax(1, crew->spells) / crew->servers +
                                crew->variance * (path->time - start) / crew->mean;
        longest = fmax(longest, (double)events * pow(crew->mean / (2 * M_PI), 2) / variance);
    }
    return longest;
}

static void watch(struct path *path, const struct slow_search *search,
                  struct slow_variable *found) {
    double relaxation = 0;
    follow(path, search->covered);
    for (uint64_t events = search->covered; !stop_requested(search->stop); events *= 2) {
        relaxation = follow(path, events);
        if (SETTLED * fmin(relaxation, search->most) <= (double)events) {
            break;
        }
    }
    slow_raise(found, relaxation, "servers with regular times stay in step, for they seldom idle",
               "let the times vary more");
}

/* Without a time that can be long enough to empty the queue, the pattern is the model's own. */
static bool is_unbounded(const struct distribution *time) {
    return isinf(time_range(time).most);
}

/* Means follow from the servers' rate alone where everyone else is only delayed (Little's law). */
static bool asks_beyond_means(const struct metric_set *metrics) {
    bool asks = false;
    for (size_t i = 0; i < metrics->count; i++) {
        const enum metric_kind kind = metrics->items[i].kind;
        asks = asks || kind == METRIC_P_DOWN || kind == METRIC_WAITING_VARIANCE ||
               kind == METRIC_WAIT_WITHIN || kind == METRIC_STAGE_P_NUMBER ||
               kind == METRIC_STAGE_WAIT_WITHIN;
    }
    return asks;
}

static double step_fleet(void *context) {
    struct fleet_sim *sim = context;
    fleet_sim_step(sim);
    return sim->sums[SUM_TIME];
}

static double busy_in_fleet(const void *context, size_t station) {
    (void)station;
    return ((const struct fleet_sim *)context)->busy;
}

bool servers_watch_fleet(const struct engine *engine, const struct slow_search *search,
                         struct slow_variable *found, struct arena *arena) {
    const struct fleet *fleet = &engine->model->fleet;
    struct crew crew;
    struct path path = {.step = step_fleet, .busy = busy_in_fleet, .crews = &crew};
    struct moments repairs = {0};
    bool may_idle = true;
    for (size_t m = 0; m < fleet->module_count; m++) {
        moments_add(&repairs, &fleet->modules[m].repair, fleet_failure_rate(&fleet->modules[m]));
        may_idle = may_idle && is_unbounded(&fleet->modules[m].failure);
    }
    add_crew(&path, 0, fleet->repairers, &repairs);
    if (path.count == 0 || !may_idle || (double)fleet->repairers >= fleet_most_failed(fleet) ||
        !asks_beyond_means(engine->metrics)) {
        return true;
    }
    path.sim = fleet_sim_open(fleet, engine->metrics, engine->isa, arena);
    if (!path.sim) {
        return false;
    }
    fleet_sim_seed(path.sim, search->key);
    fleet_sim_reset_for_long_run(path.sim);
    fleet_sim_begin_sums(path.sim);
    watch(&path, search, found);
    return true;
}

static double step_network(void *context) {
    struct network_sim *sim = context;
    network_sim_step(sim);
    return sim->time + sim->now;
}

static double busy_in_network(const void *context, size_t index) {
    const struct station_state *station = &((const struct network_sim *)context)->stations[index];
    return fmin(station->present, station->servers) - station->held;
}

static void add_station(struct path *path, const struct engine *engine, size_t index) {
    const struct network *network = &engine->model->network;
    const struct station *station = &network->stations[index];
    const double *flows = engine->plan;
    struct moments times = {0};
    bool may_idle = false;
    bool matters = network_has_arrivals(network) || asks_beyond_means(engine->metrics);
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        may_idle = may_idle || (stage->has_arrivals && is_unbounded(&stage->arrivals));
        if (stage->station == index && flows[i] > 0) {
            moments_add(&times, &stage->time, flows[i]);
        } else if (network_takes_time(stage)) {
            may_idle = may_idle || is_unbounded(&stage->time);
            matters = matters || !network->stations[stage->station].infinite;
        }
    }
    if (may_idle && matters && !station->infinite && !network_is_processor_sharing(station)) {
        add_crew(path, index, station->servers, &times);
    }
}

bool servers_watch_network(const struct engine *engine, const struct slow_search *search,
                           struct slow_variable *found, struct arena *arena) {
    const struct network *network = &engine->model->network;
    struct path path = {.step = step_network,
                        .busy = busy_in_network,
                        .crews = arena_array(arena, network->station_count, sizeof *path.crews)};
    for (size_t i = 0; path.crews && i < network->station_count; i++) {
        add_station(&path, engine, i);
    }
    if (path.count == 0) {
        return path.crews;
    }
    path.sim = network_sim_open(network, engine->metrics, engine->isa, false, arena);
    if (!path.sim) {
        return false;
    }
    network_sim_start(path.sim, search->key, false);
    network_sim_begin_sums(path.sim);
    watch(&path, search, found);
    return true;
}
