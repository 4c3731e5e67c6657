/* With the outside as one more node, an open network routes like a closed chain, and the
 * elimination of mva/network/visits.c applies. */
#include "mva/open/flows.h"

#include "mva/network/network.h"

static void add_nodes(struct flows *flows, bool timed) {
    const struct network *network = flows->network;
    for (size_t s = 0; s < network->stage_count; s++) {
        const struct stage *stage = &network->stages[s];
        if (network->chains[stage->chain].open && (stage->time.kind != DIST_ZERO) == timed) {
            flows->node[s] = flows->size;
            flows->stage[flows->size++] = s;
        }
    }
}

static void fill_routing(struct flows *flows) {
    for (size_t i = 1; i < flows->size; i++) {
        const struct stage *stage = &flows->network->stages[flows->stage[i]];
        double *row = flows->routing + i * flows->size;
        flows->routing[i] = stage->has_arrivals ? 1 / distribution_mean(&stage->arrivals) : 0;
        row[0] = stage->exit;
        for (size_t r = 0; r < stage->route_count; r++) {
            row[flows->node[stage->routes[r].to]] += stage->routes[r].probability;
        }
    }
    for (size_t k = flows->size - 1; k >= flows->timed; k--) {
        routing_bypass(flows->routing, flows->size, k);
    }
}

static bool can_be_refused(const struct flows *flows, size_t from, size_t to) {
    const size_t k = flows_station(flows, to);
    return from == 0 ||
           (flows_station(flows, from) != k && flows->network->stations[k].when_full == FULL_DROP);
}

/* The moves of one who got in at a node. Whoever is lost goes to the outside. */
static void fill_row(const struct flows *flows, size_t from, double *row) {
    const struct split none = {1, 0};
    const struct split patience = from > 0 ? flows->patience[flows_station(flows, from)] : none;
    row[0] = patience.lost + patience.kept * flows_route(flows, from, 0);
    for (size_t to = 1; to < flows->timed; to++) {
        const struct split admission =
            can_be_refused(flows, from, to) ? flows->admission[flows_station(flows, to)] : none;
        row[to] = patience.kept * flows_route(flows, from, to) * admission.kept;
        row[0] += patience.kept * flows_route(flows, from, to) * admission.lost;
    }
}

void flows_solve(struct flows *flows) {
    const size_t timed = flows->timed;
    double *rates = flows->by_node;
    for (size_t i = 0; i < timed; i++) {
        fill_row(flows, i, flows->scratch + i * timed);
    }
    for (size_t k = timed - 1; k > 0; k--) {
        routing_bypass(flows->scratch, timed, k);
    }
    rates[0] = 1;
    for (size_t k = 1; k < timed; k++) {
        flows->entering[flows->stage[k]] = rates[k] =
            routing_inflow(flows->scratch, timed, k, rates);
    }
    for (size_t k = 1; k < timed; k++) {
        flows->finished[flows->stage[k]] = rates[k] *=
            flows->patience[flows_station(flows, k)].kept;
    }
    for (size_t k = timed; k < flows->size; k++) {
        flows->entering[flows->stage[k]] = flows->finished[flows->stage[k]] = rates[k] =
            routing_inflow(flows->routing, flows->size, k, rates);
    }
    for (size_t to = 1; to < timed; to++) {
        double offered = 0;
        for (size_t from = 0; from < timed; from++) {
            offered += can_be_refused(flows, from, to) ? flows_between(flows, from, to) : 0;
        }
        flows->offered[flows->stage[to]] = offered;
    }
}

enum status flows_build(const struct network *network, struct flows *flows, struct arena *arena,
                        struct error *error) {
    const size_t most = network->stage_count + 1;
    size_t *indices = arena_array(arena, 2 * most, sizeof *indices);
    double *rates = arena_array(arena, 4 * most, sizeof *rates);
    double *matrices = arena_array(arena, 2 * most, most * sizeof *matrices);
    struct split *splits = arena_array(arena, 2 * network->station_count, sizeof *splits);
    if (!indices || !rates || !matrices || !splits) {
        return FAIL_MEMORY(error);
    }
    *flows = (struct flows){.network = network,
                            .size = 1,
                            .stage = indices,
                            .node = indices + most,
                            .routing = matrices,
                            .scratch = matrices + most * most,
                            .by_node = rates,
                            .admission = splits,
                            .patience = splits + network->station_count,
                            .offered = rates + most,
                            .entering = rates + 2 * most,
                            .finished = rates + 3 * most};
    for (size_t i = 0; i < 2 * network->station_count; i++) {
        splits[i].kept = 1;
    }
    add_nodes(flows, true);
    flows->timed = flows->size;
    add_nodes(flows, false);
    fill_routing(flows);
    flows_solve(flows);
    return STATUS_OK;
}
