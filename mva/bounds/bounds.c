/* The bottleneck analysis: each chain's demands, and the populations at which to bound it. */
#include "mva/bounds/bounds.h"

#include <math.h>
#include <stdio.h>

#include "mva/mva.h"

static const double MAX_POPULATION = 1e12;

static double demand_per_server(const struct centre *centre, size_t chain) {
    return centre->station->infinite ? 0
                                     : centre->demand[chain] / station_top_speed(centre->station);
}

static enum status refuse_lost_work(const struct network *network, struct arena *arena,
                                    struct error *error) {
    size_t *stages = arena_array(arena, network->stage_count, sizeof *stages);
    for (size_t k = 0; stages && k < network->station_count; k++) {
        struct centre centre = {.station = &network->stations[k], .stages = stages};
        for (size_t s = 0; s < network->stage_count; s++) {
            if (network->stages[s].station == k && network->stages[s].time.kind != DIST_ZERO) {
                stages[centre.stage_count++] = s;
            }
        }
        const struct stage *stage = centre_restarted(network, &centre);
        if (stage) {
            return FAIL(error, STATUS_UNSUPPORTED,
                        "the demand of stage '%s' is unknown, because `preempt: restart` "
                        "throws work away; `resume` has bounds",
                        stage->name);
        }
    }
    return stages ? STATUS_OK : FAIL_MEMORY(error);
}

static const struct centre *find_bottleneck(const struct demands *demands, size_t chain,
                                            struct chain_bounds *summary) {
    const struct centre *bottleneck = NULL;
    for (size_t k = 0; k < demands->network->station_count; k++) {
        const struct centre *centre = &demands->centres[k];
        *(centre->station->infinite ? &summary->delay : &summary->demand) += centre->demand[chain];
        if (demand_per_server(centre, chain) > summary->bottleneck_demand) {
            summary->bottleneck_demand = demand_per_server(centre, chain);
            bottleneck = centre;
        }
    }
    summary->saturation =
        bottleneck ? (summary->demand + summary->delay) / summary->bottleneck_demand : INFINITY;
    return bottleneck;
}

static bool list_stages(const struct demands *demands, size_t chain, struct chain_bounds *summary,
                        struct arena *arena) {
    for (size_t s = 0; s < demands->network->stage_count; s++) {
        const struct stage *stage = &demands->network->stages[s];
        const struct centre *centre = &demands->centres[stage->station];
        if (stage->chain != chain) {
            continue;
        }
        const struct stage_demand row = {
            .stage = arena_printf(arena, "%s", stage->name),
            .station = arena_printf(arena, "%s", centre->station->name),
            .visits = demands->visits[s],
            .time = demands->time[s],
            .demand = demands->demand[s],
            .load = NAN,
            .delay = centre->station->infinite,
            .at_bottleneck =
                demands->demand[s] > 0 &&
                demand_per_server(centre, chain) > summary->bottleneck_demand * (1 - 1e-12)};
        summary->stages = arena_grow(arena, summary->stages, summary->stage_count, sizeof row);
        if (!summary->stages || !row.stage || !row.station) {
            return false;
        }
        summary->stages[summary->stage_count++] = row;
    }
    return true;
}

/* The first of 1, 2, 5, 10, 20, ... that reaches `last` in `rows` steps. */
static size_t round_step(size_t last, size_t rows) {
    size_t step = 1;
    for (int i = 0; last / step > rows; i++) {
        step = i % 3 == 1 ? step / 2 * 5 : step * 2;
    }
    return step;
}

static bool choose_populations(struct chain_bounds *summary, size_t rows, struct arena *arena) {
    const double knee =
        summary->bottleneck ? fmin(MAX_POPULATION, ceil(2 * summary->saturation)) : 1;
    const size_t last = (size_t)fmax(knee, (double)summary->population);
    const size_t step = round_step(last, rows);
    summary->rows = arena_array(arena, last / step + 2, sizeof *summary->rows);
    for (size_t n = 1; summary->rows && n <= last;) {
        summary->rows[summary->row_count++].population = n;
        const size_t next = (n / step + 1) * step;
        n = n < summary->population && summary->population < next ? summary->population : next;
    }
    return summary->rows != NULL;
}

/* A station that has a server for everyone at the model's population may have a queue at a larger
 * one, so the form is judged at the largest of the rows. */
static enum status judge_balance(const struct bounded *bounded, size_t chain,
                                 struct chain_bounds *summary, struct arena *scratch,
                                 struct arena *arena, struct error *error) {
    struct network larger = *bounded->demands.network;
    larger.chains = arena_copy(scratch, larger.chains, larger.chain_count, sizeof *larger.chains);
    if (!larger.chains) {
        return FAIL_MEMORY(error);
    }
    larger.chains[chain].population = summary->rows[summary->row_count - 1].population;
    struct demands crowded;
    TRY(demands_build(&larger, &crowded, scratch, error));
    char reason[MESSAGE_SIZE] = "";
    bool balanced = network_form(&crowded, reason, sizeof reason) >= FORM_MEANS;
    for (size_t k = 0; balanced && k < larger.station_count; k++) {
        if (larger.stations[k].speed_count > 0 && crowded.centres[k].levels > 1) {
            snprintf(reason, sizeof reason, "station '%s' has speeds", larger.stations[k].name);
            balanced = false;
        }
    }
    const struct station *obstruction =
        bounds_obstruction(bounded, chain, larger.chains[chain].population);
    if (obstruction) {
        snprintf(reason, sizeof reason, "station '%s' can fill up, or also serves an open chain",
                 obstruction->name);
        balanced = false;
    }
    summary->unbalanced = balanced ? NULL : arena_printf(arena, "%s", reason);
    return balanced || summary->unbalanced ? STATUS_OK : FAIL_MEMORY(error);
}

static enum status analyse_chain(const struct bounded *bounded, size_t chain, size_t rows,
                                 struct bounds *bounds, struct error *error) {
    struct arena *arena = &bounds->arena;
    struct chain_bounds *summary = &bounds->chains[chain];
    summary->name = arena_printf(arena, "%s", bounded->open.network->chains[chain].name);
    if (bounded->open.network->chains[chain].open) {
        return summary->name && bounds_open_chain(bounded, chain, summary, arena)
                   ? STATUS_OK
                   : FAIL_MEMORY(error);
    }
    const struct demands *demands = &bounded->demands;
    const struct centre *bottleneck = find_bottleneck(demands, chain, summary);
    summary->population = demands->network->chains[chain].population;
    summary->bottleneck = bottleneck ? arena_printf(arena, "%s", bottleneck->station->name) : NULL;
    if (!summary->name || (bottleneck && !summary->bottleneck) ||
        !list_stages(demands, chain, summary, arena) || !choose_populations(summary, rows, arena)) {
        return FAIL_MEMORY(error);
    }
    struct arena scratch = {0};
    const enum status status = judge_balance(bounded, chain, summary, &scratch, arena, error);
    arena_free(&scratch);
    for (size_t i = 0; i < summary->row_count; i++) {
        bounds_fill_row(bounded, chain, summary, &summary->rows[i]);
    }
    return status;
}

static enum status as_network(const struct model *model, struct network *network,
                              struct arena *arena, struct error *error) {
    switch (model->kind) {
    case MODEL_FLEET:
        return bounds_fleet_network(&model->fleet, network, arena, error);
    case MODEL_NETWORK:
        *network = model->network;
        return STATUS_OK;
    }
    UNREACHABLE();
}

static enum status analyse(const struct model *model, size_t rows, struct bounds *bounds,
                           struct arena *scratch, struct error *error) {
    struct network network;
    TRY(as_network(model, &network, scratch, error));
    struct bounded bounded;
    TRY(refuse_lost_work(&network, scratch, error));
    TRY(open_describe(&network, &bounded.open, scratch, error));
    TRY(demands_build(&bounded.open.closed, &bounded.demands, scratch, error));
    bounded.loses = bounds_can_lose(&bounded.open);
    bounds->chains = arena_array(&bounds->arena, network.chain_count, sizeof *bounds->chains);
    if (!bounds->chains) {
        return FAIL_MEMORY(error);
    }
    for (; bounds->chain_count < network.chain_count; bounds->chain_count++) {
        TRY(analyse_chain(&bounded, bounds->chain_count, rows, bounds, error));
    }
    return STATUS_OK;
}

enum status mva_bounds(const struct model *model, size_t rows, struct bounds *bounds,
                       struct error *error) {
    *bounds = (struct bounds){0};
    struct arena scratch = {0};
    const enum status status = analyse(model, rows, bounds, &scratch, error);
    arena_free(&scratch);
    return status;
}
