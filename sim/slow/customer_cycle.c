#include "sim/slow/customer_cycle.h"

#include <math.h>
#include <string.h>

#include "sim/network/facts.h"
#include "sim/slow/harmonics.h"

/* A time with a larger coefficient of variation keeps under a third of its own first harmonic. */
static const double REGULAR = 0.25;

static const double MOST_ENTRIES =
    1e7; /* of the matrix, over all harmonics: a fraction of a second */

struct tour {
    const struct network *network;
    size_t chain, count;
    size_t *places; /* by stage: its row. The busiest stage has row 0. */
    double complex
        *matrix; /* the chance of each route, times the transform of the time before it */
};

static void fill_matrix(struct tour *tour, double frequency, bool aligned) {
    memset(tour->matrix, 0, tour->count * tour->count * sizeof *tour->matrix);
    for (size_t i = 0; i < tour->network->stage_count; i++) {
        const struct stage *stage = &tour->network->stages[i];
        if (stage->chain != tour->chain) {
            continue;
        }
        const double complex exponent = harmonics_log_transform(&stage->time, frequency);
        const double complex transform = cexp(aligned ? creal(exponent) : exponent);
        double complex *row = &tour->matrix[tour->places[i] * tour->count];
        for (size_t r = 0; r < stage->route_count; r++) {
            row[tour->places[stage->routes[r].to]] += stage->routes[r].probability * transform;
        }
    }
}

/* Takes the stages out one by one, until only the way from row 0 to itself is left. */
static double complex log_transform(void *context, double frequency, bool aligned) {
    struct tour *tour = context;
    fill_matrix(tour, frequency, aligned);
    for (size_t k = tour->count - 1; k > 0; k--) {
        const double complex *last = &tour->matrix[k * tour->count];
        for (double complex *row = tour->matrix; row < last; row += tour->count) {
            const double complex through = row[k] != 0 ? row[k] / (1 - last[k]) : 0;
            for (size_t j = 0; through != 0 && j < k; j++) {
                row[j] += through * last[j];
            }
        }
    }
    return clog(tour->matrix[0]);
}

/* Returns the busiest stage, or SIZE_MAX if the chain has no regular time in use. */
static size_t number_stages(struct tour *tour, const double *flows) {
    const struct network *network = tour->network;
    size_t busiest = SIZE_MAX;
    bool regular = false;
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct distribution *time = &network->stages[i].time;
        if (network->stages[i].chain == tour->chain && flows[i] > 0) {
            busiest = busiest == SIZE_MAX || flows[i] > flows[busiest] ? i : busiest;
            regular =
                regular || sqrt(distribution_variance(time)) < REGULAR * distribution_mean(time);
        }
    }
    tour->count = 1;
    for (size_t i = 0; i < network->stage_count; i++) {
        tour->places[i] =
            network->stages[i].chain == tour->chain && i != busiest ? tour->count++ : 0;
    }
    return regular ? busiest : SIZE_MAX;
}

static struct cycle cycle_of(struct tour *tour, const double *flows, size_t busiest) {
    const struct network *network = tour->network;
    const double population = (double)network->chains[tour->chain].population;
    struct cycle cycle = {
        .context = tour,
        .log_transform = log_transform,
        .shortest = INFINITY,
        .most_harmonics = MOST_ENTRIES / pow((double)tour->count, 2),
        .lattice = true,
    };
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        const double visits = flows[i] / flows[busiest];
        cycle.events += population * visits;
        if (stage->chain == tour->chain && network_takes_time(stage)) {
            cycle.mean += visits * distribution_mean(&stage->time);
            cycle.shortest = fmin(cycle.shortest, distribution_mean(&stage->time));
            cycle.lattice = cycle.lattice && stage->time.kind == DIST_DETERMINISTIC;
        }
    }
    return cycle;
}

bool customer_cycle_allow_for(const struct engine *engine, struct slow_variable *found,
                              struct arena *arena) {
    const struct network *network = &engine->model->network;
    struct tour tour = {network,
                        .places = arena_array(arena, network->stage_count, sizeof *tour.places)};
    if (!tour.places) {
        return false;
    }
    for (; tour.chain < network->chain_count && !network->chains[tour.chain].open; tour.chain++) {
        const bool alone = network->chain_count == 1 && network->chains[0].population == 1;
        const size_t busiest = number_stages(&tour, engine->plan);
        if (alone || busiest == SIZE_MAX) {
            continue;
        }
        tour.matrix = arena_array(arena, tour.count, tour.count * sizeof *tour.matrix);
        if (!tour.matrix) {
            return false;
        }
        const struct cycle cycle = cycle_of(&tour, engine->plan, busiest);
        harmonics_allow_for(engine, &cycle, found);
    }
    return true;
}
