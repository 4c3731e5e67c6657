#include "validate/compare/rung_load.h"

#include <math.h>

enum {
    WAITING_ROOM = 64 /* M/M/1 at MOST_LOAD finds it full once in 10,000 arrivals */
};

/* A run's length grows with 1 / (1 - load)^2. At this load, 1 % takes a few seconds. */
static const double MOST_LOAD = 0.9;

/* Solves flows = arrivals + flows x routing by elimination, which needs no pivoting since no stage
 * passes on more than it gets. `rows` is zeroed, and has a last column for the answer. */
static void solve_traffic(const struct network *network, double *rows) {
    const size_t count = network->stage_count;
    const size_t width = count + 1;
    for (size_t i = 0; i < count; i++) {
        const struct stage *stage = &network->stages[i];
        rows[i * width + i] += 1;
        rows[i * width + count] = stage->has_arrivals ? 1 / stage->arrivals.mean : 0;
        for (size_t r = 0; network->chains[stage->chain].open && r < stage->route_count; r++) {
            rows[stage->routes[r].to * width + i] -= stage->routes[r].probability;
        }
    }
    for (size_t pivot = 0; pivot < count; pivot++) {
        for (size_t i = 0; i < count; i++) {
            const double factor = rows[i * width + pivot] / rows[pivot * width + pivot];
            for (size_t j = pivot; i != pivot && factor != 0 && j < width; j++) {
                rows[i * width + j] -= factor * rows[pivot * width + j];
            }
        }
    }
    for (size_t i = 0; i < count; i++) {
        rows[i * width + count] /= rows[i * width + i];
    }
}

static double heaviest_load(const struct network *network, const double *rows) {
    const size_t count = network->stage_count;
    double heaviest = 0;
    for (size_t k = 0; k < network->station_count; k++) {
        const struct station *station = &network->stations[k];
        const double speed =
            station->speed_count > 0 ? station->speeds[station->speed_count - 1] : 1;
        double work = 0;
        for (size_t i = 0; i < count; i++) {
            const struct stage *stage = &network->stages[i];
            work += stage->station == k ? rows[i * (count + 1) + count] * stage->time.mean : 0;
        }
        heaviest = fmax(heaviest, station->infinite ? 0 : work / speed / (double)station->servers);
    }
    return heaviest;
}

enum status rung_limit_load(struct network *network, struct error *error) {
    struct arena arena = {0};
    double *rows =
        arena_array(&arena, network->stage_count + 1, network->stage_count * sizeof *rows);
    if (!rows) {
        return FAIL_MEMORY(error);
    }
    solve_traffic(network, rows);
    const double thinning = fmax(1, heaviest_load(network, rows) / MOST_LOAD);
    for (size_t i = 0; i < network->stage_count; i++) {
        network->stages[i].arrivals.mean *= thinning;
    }
    arena_free(&arena);
    return STATUS_OK;
}

bool rung_load_depends_on_shapes(const struct network *network) {
    for (size_t i = 0; i < network->station_count; i++) {
        const struct station *station = &network->stations[i];
        if (station->capacity > 0 || station->preempt == PREEMPT_RESTART) {
            return true;
        }
    }
    return false;
}

bool rung_is_all_open(const struct network *network, size_t station) {
    bool visited = false;
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        if (stage->station == station && !network->chains[stage->chain].open) {
            return false;
        }
        visited = visited || stage->station == station;
    }
    return visited;
}

bool rung_bound_queues(struct network *network) {
    bool bounded = false;
    for (size_t i = 0; i < network->station_count; i++) {
        struct station *station = &network->stations[i];
        if (!station->infinite && station->capacity == 0 && rung_is_all_open(network, i)) {
            station->capacity = station->servers + WAITING_ROOM;
            station->when_full = FULL_DROP;
            bounded = true;
        }
    }
    return bounded;
}
