/* From stages and routes to the demands that each chain puts on each station. */
#include "mva/network/network.h"

#include "mva/assumptions.h"

double centre_speed(const struct centre *centre, size_t present) {
    const size_t level = present < centre->levels ? present : centre->levels;
    const double *speeds = centre->station->speeds;
    return centre->station->speed_count > 0 ? speeds[level - 1] / speeds[0] : (double)level;
}

double network_lattice_size(const struct network *network) {
    double size = 1;
    for (size_t r = 0; r < network->chain_count; r++) {
        size *= (double)network->chains[r].population + 1;
    }
    return size;
}

size_t station_levels(const struct station *station, size_t reach) {
    size_t levels = station->speed_count > 0 ? station->speed_count : station->servers;
    levels = levels < reach ? levels : reach;
    while (station->speed_count > 0 && levels > 1 &&
           station->speeds[levels - 1] == station->speeds[levels - 2]) {
        levels--;
    }
    return levels;
}

const struct stage *centre_restarted(const struct network *network, const struct centre *centre) {
    size_t top = SIZE_MAX;
    for (size_t i = 0; loses_work(centre->station->preempt) && i < centre->stage_count; i++) {
        const size_t rank = network->stages[centre->stages[i]].rank;
        top = rank < top ? rank : top;
    }
    for (size_t i = 0; i < centre->stage_count; i++) {
        const struct stage *stage = &network->stages[centre->stages[i]];
        if (stage->rank > top && stage->time.kind != DIST_EXPONENTIAL) {
            return stage;
        }
    }
    return NULL;
}

static enum status add_stage(struct demands *demands, size_t s, struct arena *arena,
                             struct error *error) {
    const struct stage *stage = &demands->network->stages[s];
    struct centre *centre = &demands->centres[stage->station];
    const double speed = centre->station->speed_count > 0 ? centre->station->speeds[0] : 1;
    demands->time[s] = distribution_mean(&stage->time) / speed;
    demands->demand[s] = demands->visits[s] * demands->time[s];
    if (!(demands->demand[s] > 1e-150 && demands->demand[s] < 1e150)) {
        return FAIL(error, STATUS_LIMIT,
                    "the visits to stage '%s' times its mean time lie outside 1e-150 to 1e150",
                    stage->name);
    }
    centre->stages = arena_grow(arena, centre->stages, centre->stage_count, sizeof(size_t));
    if (!centre->stages) {
        return FAIL_MEMORY(error);
    }
    centre->stages[centre->stage_count++] = s;
    if (centre->demand[stage->chain] == 0) {
        centre->reach += demands->network->chains[stage->chain].population;
    }
    centre->demand[stage->chain] += demands->demand[s];
    return STATUS_OK;
}

/* With a server for everyone who can come, the discipline and the distributions of the times do not
 * matter.
 */
static void classify(struct demands *demands, struct centre *centre) {
    centre->delay = centre->station->infinite || centre->reach <= centre->station->servers;
    centre->levels = station_levels(centre->station, centre->reach);
    for (size_t r = 0; centre->delay && r < demands->network->chain_count; r++) {
        demands->delay[r] += centre->demand[r];
    }
}

enum status demands_build(const struct network *network, struct demands *demands,
                          struct arena *arena, struct error *error) {
    const size_t stages = network->stage_count;
    const size_t chains = network->chain_count;
    double *by_stage = arena_array(arena, 3 * stages, sizeof(double));
    double *by_chain = arena_array(arena, network->station_count + 1, chains * sizeof(double));
    struct centre *centres = arena_array(arena, network->station_count, sizeof *centres);
    if (!by_stage || !by_chain || !centres) {
        return FAIL_MEMORY(error);
    }
    *demands = (struct demands){.network = network,
                                .visits = by_stage,
                                .time = by_stage + stages,
                                .demand = by_stage + 2 * stages,
                                .centres = centres,
                                .delay = by_chain};
    for (size_t k = 0; k < network->station_count; k++) {
        centres[k].station = &network->stations[k];
        centres[k].demand = by_chain + (k + 1) * chains;
    }
    TRY(network_visits(network, demands->visits, arena, error));
    for (size_t s = 0; s < stages; s++) {
        if (network->stages[s].time.kind != DIST_ZERO) {
            TRY(add_stage(demands, s, arena, error));
        }
    }
    for (size_t k = 0; k < network->station_count; k++) {
        classify(demands, &centres[k]);
    }
    return STATUS_OK;
}
