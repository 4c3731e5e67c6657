#include "solve/long_run/flows.h"

#include "solve/long_run/facts.h"

/* Marks the stages without time that an arrival may pass before it has got into the network. */
static void mark_entrances(const struct network *network, bool *entrance) {
    for (size_t i = 0; i < network->stage_count; i++) {
        entrance[i] = network->stages[i].has_arrivals && !takes_time(&network->stages[i]);
    }
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = 0; i < network->stage_count; i++) {
            for (size_t r = 0; entrance[i] && r < network->stages[i].route_count; r++) {
                const size_t to = network->stages[i].routes[r].to;
                if (!entrance[to] && !takes_time(&network->stages[to])) {
                    entrance[to] = changed = true;
                }
            }
        }
    }
}

/* `from` is NULL for a customer who may come from outside. */
static bool may_be_lost(const struct network *network, const struct stage *from,
                        const struct stage *to) {
    const struct station *station = &network->stations[to->station];
    const bool within = from && takes_time(from) && from->station == to->station;
    return may_give_up(network, to) ||
           (takes_time(to) && station->capacity > 0 && !within && !(from && blocks(station)));
}

/* Gaussian elimination, by columns. I - P' is diagonally dominant by columns, so it needs no
 * pivoting. LAPACK is not called, as OpenBLAS never returns under a tight memory limit. */
static bool eliminate(double *a, size_t n, double *x) {
    for (size_t k = 0; k < n; k++) {
        const double *column = a + k * n;
        if (!(column[k] > 0)) {
            return false;
        }
        for (size_t j = k + 1; j <= n; j++) {
            double *target = j < n ? a + j * n : x;
            const double factor = target[k] / column[k];
            for (size_t i = k + 1; factor != 0 && i < n; i++) {
                target[i] -= factor * column[i];
            }
        }
    }
    for (size_t k = n; k-- > 0;) {
        x[k] /= a[k * n + k];
        for (size_t i = 0; i < k; i++) {
            x[i] -= a[k * n + i] * x[k];
        }
    }
    return true;
}

/* Solves the traffic equations x = a + P'x. With `entrance`, every move that may lose is cut. */
static enum status solve_traffic(const struct network *network, const bool *entrance,
                                 struct arena *arena, double **flow, struct error *error) {
    const size_t n = network->stage_count;
    double *matrix = arena_array(arena, n * n, sizeof *matrix);
    *flow = arena_array(arena, n, sizeof **flow);
    if (!matrix || !*flow) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < n; i++) {
        const struct stage *stage = &network->stages[i];
        matrix[i * n + i] = 1;
        if (stage->has_arrivals && !(entrance && may_be_lost(network, NULL, stage))) {
            (*flow)[i] = 1 / distribution_mean(&stage->arrivals);
        }
        for (size_t r = 0; is_open(network, stage) && r < stage->route_count; r++) {
            const struct route *route = &stage->routes[r];
            if (!entrance ||
                !may_be_lost(network, entrance[i] ? NULL : stage, &network->stages[route->to])) {
                matrix[i * n + route->to] -= route->probability;
            }
        }
    }
    return eliminate(matrix, n, *flow)
               ? STATUS_OK
               : FAIL(error, STATUS_NUMERIC, "the chance of leaving is too small to work with");
}

enum status flows_bound(const struct network *network, struct arena *arena, struct flows *flows,
                        struct error *error) {
    bool *entrance = arena_array(arena, network->stage_count, sizeof *entrance);
    if (!entrance) {
        return FAIL_MEMORY(error);
    }
    mark_entrances(network, entrance);
    TRY(solve_traffic(network, entrance, arena, &flows->least, error));
    return solve_traffic(network, NULL, arena, &flows->most, error);
}
