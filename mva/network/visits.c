/* Visit ratios: the solution of v = v P on each chain. Stages are removed from the routing one at a
 * time, as Grassmann, Taksar and Heyman do. Nothing is subtracted, so a stage that is reached once
 * in 1e15 moves keeps its digits, which an LU factorization does not promise. */
#include "mva/network/network.h"

void routing_bypass(double *routing, size_t size, size_t k) {
    const double *out = routing + k * size;
    double leaving = 0;
    for (size_t j = 0; j < k; j++) {
        leaving += out[j];
    }
    for (size_t i = 0; i < k; i++) {
        double *row = routing + i * size;
        if (row[k] > 0) {
            const double entering = row[k] /= leaving;
            for (size_t j = 0; j < k; j++) {
                row[j] += entering * out[j];
            }
        }
    }
}

double routing_inflow(const double *routing, size_t size, size_t k, const double *flows) {
    double sum = 0;
    for (size_t i = 0; i < k; i++) {
        sum += flows[i] * routing[i * size + k];
    }
    return sum;
}

/* Lists the chain's stages, its reference first, and notes the place of each. */
static size_t list_members(const struct network *network, size_t chain, size_t *members,
                           size_t *place) {
    const size_t reference = network->chains[chain].reference;
    size_t count = 1;
    members[0] = reference;
    place[reference] = 0;
    for (size_t s = 0; s < network->stage_count; s++) {
        if (network->stages[s].chain == chain && s != reference) {
            place[s] = count;
            members[count++] = s;
        }
    }
    return count;
}

/* `routing` has one spare row. */
static void solve_chain(const struct network *network, const size_t *members, const size_t *place,
                        size_t size, double *routing, double *visits) {
    for (size_t i = 0; i < size; i++) {
        const struct stage *stage = &network->stages[members[i]];
        for (size_t j = 0; j < stage->route_count; j++) {
            routing[i * size + place[stage->routes[j].to]] += stage->routes[j].probability;
        }
    }
    for (size_t k = size - 1; k > 0; k--) {
        routing_bypass(routing, size, k);
    }
    double *own = routing + size * size;
    visits[members[0]] = own[0] = 1;
    for (size_t k = 1; k < size; k++) {
        visits[members[k]] = own[k] = routing_inflow(routing, size, k, own);
    }
}

enum status network_visits(const struct network *network, double *visits, struct arena *arena,
                           struct error *error) {
    size_t *members = arena_array(arena, network->stage_count, sizeof *members);
    size_t *place = arena_array(arena, network->stage_count, sizeof *place);
    if (!members || !place) {
        return FAIL_MEMORY(error);
    }
    for (size_t r = 0; r < network->chain_count; r++) {
        const size_t size = list_members(network, r, members, place);
        double *routing = arena_array(arena, size + 1, size * sizeof *routing);
        if (!routing) {
            return FAIL_MEMORY(error);
        }
        solve_chain(network, members, place, size, routing, visits);
    }
    return STATUS_OK;
}
