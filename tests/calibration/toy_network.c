#include <math.h>
#include <stdlib.h>

#include "tests/calibration/toy.h"

enum {
    MOST_CUSTOMERS = 8,
    MOST_STAGES = 8, /* and stations */
};

struct visitor {
    size_t stage;
    uint64_t ticket; /* counts arrivals */
    bool served;
    double work;
};

struct counts {
    double time;
    double area[MOST_STAGES], visits[MOST_STAGES], busy[MOST_STAGES];
    double moves[MOST_STAGES][MOST_STAGES];
};

struct site {
    const struct toy *toy;
    const struct network *network;
    size_t count;
    uint64_t tickets;
    struct visitor visitors[MOST_CUSTOMERS];
    size_t serving[MOST_STAGES];
    struct counts counts;
};

static const struct stage *stage_of(const struct site *site, const struct visitor *visitor) {
    return &site->network->stages[visitor->stage];
}

static double turn(const struct site *site, const struct visitor *visitor) {
    const size_t rank =
        site->toy->fault == FAULT_PRIORITY_IGNORED ? 0 : stage_of(site, visitor)->rank;
    return 1e15 * (double)rank + (double)visitor->ticket;
}

static void serve_next(struct site *site, size_t at) {
    const struct station *station = &site->network->stations[at];
    const bool shares = station->discipline == STATION_PS && site->toy->fault != FAULT_NO_SHARING;
    struct visitor *next = NULL;
    for (struct visitor *one = site->visitors; one < site->visitors + site->count; one++) {
        if (!one->served && stage_of(site, one)->station == at &&
            (!next || turn(site, one) < turn(site, next))) {
            next = one;
        }
    }
    if (next && (station->infinite || shares || site->serving[at] < station->servers)) {
        next->served = true;
        site->serving[at]++;
    }
}

static void arrive(struct site *site, struct visitor *visitor, size_t stage) {
    const struct stage *own = &site->network->stages[stage];
    *visitor = (struct visitor){stage, site->tickets++, false, toy_draw(site->toy, &own->time)};
    serve_next(site, own->station);
}

static size_t route(const struct site *site, const struct stage *stage) {
    double pick = gsl_rng_uniform(site->toy->rng);
    double below = stage->routes[0].probability;
    size_t i = 0;
    while (pick >= below && i + 1 < stage->route_count) {
        below += stage->routes[++i].probability;
        pick = site->toy->fault == FAULT_ROUTE_REDRAWN ? gsl_rng_uniform(site->toy->rng) : pick;
    }
    return stage->routes[i].to;
}

static double speed(const struct site *site, const struct visitor *visitor) {
    const size_t at = stage_of(site, visitor)->station;
    const struct station *station = &site->network->stations[at];
    const bool crowded = !station->infinite && site->serving[at] > station->servers;
    return !visitor->served ? 0
           : crowded        ? (double)station->servers / (double)site->serving[at]
                            : 1;
}

static void step(struct site *site) {
    struct visitor *done = site->visitors;
    double lead = INFINITY;
    for (struct visitor *one = site->visitors; one < site->visitors + site->count; one++) {
        if (one->served && one->work / speed(site, one) < lead) {
            lead = one->work / speed(site, one);
            done = one;
        }
    }
    site->counts.time += lead;
    for (struct visitor *one = site->visitors; one < site->visitors + site->count; one++) {
        one->work -= lead * speed(site, one);
        site->counts.area[one->stage] += lead;
        site->counts.busy[stage_of(site, one)->station] += lead * speed(site, one);
    }
    const struct stage *left = stage_of(site, done);
    const size_t next = route(site, left);
    site->counts.visits[done->stage]++;
    site->counts.moves[done->stage][next]++;
    site->serving[left->station]--;
    serve_next(site, left->station);
    arrive(site, done, next);
}

static double region_time(const struct site *site, const bool *contains) {
    double area = 0;
    double entries = 0;
    for (size_t to = 0; to < site->network->stage_count; to++) {
        area += contains[to] ? site->counts.area[to] : 0;
        for (size_t from = 0; from < site->network->stage_count; from++) {
            entries += contains[to] && !contains[from] ? site->counts.moves[from][to] : 0;
        }
    }
    return area / fmax(1, entries);
}

static double report(const struct site *site, const struct metric *metric) {
    const struct counts *counts = &site->counts;
    const size_t i = metric->index;
    switch (metric->kind) {
    case METRIC_STAGE_NUMBER:
        return counts->area[i] / counts->time;
    case METRIC_STAGE_THROUGHPUT:
        return counts->visits[i] / counts->time;
    case METRIC_STAGE_RESPONSE_TIME:
        return counts->area[i] / fmax(1, counts->visits[i]);
    case METRIC_STATION_UTILIZATION:
        return counts->busy[i] / counts->time / (double)site->network->stations[i].servers;
    case METRIC_REGION_RESPONSE_TIME:
        return region_time(site, site->network->regions[i].contains);
    case METRIC_STAGE_P_NUMBER:
    case METRIC_STAGE_QUEUE_LENGTH:
    case METRIC_STAGE_WAITING_TIME:
    case METRIC_STAGE_P_WAIT:
    case METRIC_STAGE_P_LOSS:
    case METRIC_STAGE_P_ABANDON:
    case METRIC_STAGE_WAIT_WITHIN:
    case METRIC_STAGE_CYCLE_TIME:
    case METRIC_STATION_BLOCKED:
    case METRIC_REGION_NUMBER:
    case METRIC_OPEN_NUMBER:
    case METRIC_OPEN_THROUGHPUT:
    case METRIC_OPEN_RESPONSE_TIME:
        CASES_OF_FLEET_METRICS
        break;
    }
    abort(); /* these simulators give only the default metrics */
}

void toy_network(const struct toy *toy, double *values) {
    struct site site = {.toy = toy, .network = &toy->model->network};
    for (size_t stage = 0; stage < site.network->stage_count; stage++) {
        for (size_t i = 0; i < site.network->stages[stage].population; i++) {
            arrive(&site, &site.visitors[site.count++], stage);
        }
    }
    for (uint64_t i = 0; i < toy->warmup + toy->events; i++) {
        if (i == toy->warmup) {
            site.counts = (struct counts){0};
        }
        step(&site);
    }
    for (size_t i = 0; i < toy->metrics->count; i++) {
        values[i] = report(&site, &toy->metrics->items[i]);
    }
}
