#include "validate/audit/plan.h"

#include <float.h>

size_t plan_way(const struct plan_ways *ways, size_t to) {
    for (size_t i = 0; i < ways->count; i++) {
        if (ways->ways[i].to == to) {
            return ways->ways[i].probability > 0 ? i : NONE;
        }
    }
    return NONE;
}

static void describe_fleet(struct plan *plan) {
    const struct fleet *fleet = plan->fleet;
    plan->queue_count = 1;
    plan->stations[0] = (struct plan_station){.name = "repairers",
                                              .servers = fleet->repairers,
                                              .in_order = fleet->discipline == FLEET_FCFS,
                                              .preempt = fleet->preempt,
                                              .queue_count = 1};
    for (size_t m = 0; m < fleet->module_count; m++) {
        plan->stages[m] = (struct plan_stage){.name = fleet->modules[m].name,
                                              .time = &fleet->modules[m].repair,
                                              .timed = true,
                                              .source = NONE};
    }
}

static bool is_shared(enum station_discipline discipline) {
    switch (discipline) {
    case STATION_PS:
        return true;
    case STATION_FCFS:
    case STATION_PRIORITY:
        return false;
    }
    UNREACHABLE();
}

/* The number of different priorities at a station that go before `rank`. */
static size_t ranks_before(const struct network *network, size_t station, size_t rank) {
    size_t count = 0;
    for (size_t s = 0; s < network->stage_count; s++) {
        const struct stage *stage = &network->stages[s];
        count += stage->station == station && stage->time.kind != DIST_ZERO && stage->rank < rank;
    }
    return network->stations[station].discipline == STATION_PRIORITY ? count : 0;
}

static void describe_network(struct plan *plan) {
    const struct network *network = plan->network;
    for (size_t i = 0; i < network->station_count; i++) {
        const struct station *station = &network->stations[i];
        const size_t ranks = ranks_before(network, i, SIZE_MAX);
        const bool immediate = station->infinite || is_shared(station->discipline);
        plan->stations[i] = (struct plan_station){
            .name = station->name,
            .servers = station->infinite ? SIZE_MAX : station->servers,
            .capacity = station->capacity,
            .shared = is_shared(station->discipline),
            .immediate = immediate,
            .in_order = !immediate,
            .drops = station->capacity > 0 && station->when_full == FULL_DROP,
            .blocks = station->capacity > 0 && station->when_full == FULL_BLOCK,
            .preempt = station->preempt,
            .speed_count = station->speed_count,
            .speeds = station->speeds,
            .first_queue = plan->queue_count,
            .queue_count = ranks > 0 ? ranks : 1};
        plan->queue_count += plan->stations[i].queue_count;
    }
    for (size_t s = 0; s < network->stage_count; s++) {
        const struct stage *stage = &network->stages[s];
        plan->stages[s] =
            (struct plan_stage){.name = stage->name,
                                .station = stage->station,
                                .queue = plan->stations[stage->station].first_queue +
                                         ranks_before(network, stage->station, stage->rank),
                                .time = &stage->time,
                                .patience = stage->has_patience ? &stage->patience : NULL,
                                .timed = stage->time.kind != DIST_ZERO,
                                .open = network->chains[stage->chain].open,
                                .source = NONE};
    }
}

/* `mass` has an entry for each stage, and a last one for the way out. */
static void move_on(const struct network *network, size_t from, double amount, double *mass) {
    const struct stage *stage = &network->stages[from];
    for (size_t r = 0; r < stage->route_count; r++) {
        mass[stage->routes[r].to] += amount * stage->routes[r].probability;
    }
    mass[network->stage_count] += amount * stage->exit;
}

/* Moves all that lies on stages without a time on to the others. Every such stage leads to one, so
 * what is left shrinks geometrically. */
static void drain(const struct plan *plan, double *mass) {
    double moved = 1;
    for (size_t round = 0; moved > DBL_EPSILON || (moved > 0 && round < plan->stage_count);
         round++) {
        moved = 0;
        for (size_t s = 0; s < plan->stage_count; s++) {
            const double amount = mass[s];
            if (!plan->stages[s].timed && amount > 0) {
                mass[s] = 0;
                move_on(plan->network, s, amount, mass);
                moved += amount;
            }
        }
    }
}

/* Empties `mass`. */
static bool list_ways(struct plan *plan, double *mass, struct plan_ways *ways) {
    size_t count = 1;
    double total = mass[plan->stage_count];
    for (size_t s = 0; s < plan->stage_count; s++) {
        count += plan->stages[s].timed && mass[s] > 0;
        total += mass[s];
    }
    ways->ways = arena_array(&plan->arena, count, sizeof *ways->ways);
    for (size_t s = 0; ways->ways && s <= plan->stage_count; s++) {
        const bool out = s == plan->stage_count;
        if (out || (plan->stages[s].timed && mass[s] > 0)) {
            ways->ways[ways->count++] =
                (struct route){out ? NONE : s, total > 0 ? mass[s] / total : 0};
        }
        mass[s] = 0;
    }
    return ways->ways != NULL;
}

static bool fold_routes(struct plan *plan, double *mass) {
    for (size_t s = 0; s < plan->stage_count; s++) {
        struct plan_stage *stage = &plan->stages[s];
        move_on(plan->network, s, 1, mass);
        drain(plan, mass);
        if (!list_ways(plan, mass, &stage->next)) {
            return false;
        }
        for (size_t w = 0; stage->timed && w + 1 < stage->next.count; w++) {
            const size_t to = plan->stages[stage->next.ways[w].to].station;
            plan->stations[stage->station].gets_blocked |=
                to != stage->station && plan->stations[to].blocks;
            plan->moves = true;
            plan->open_moves |= stage->open;
        }
    }
    return true;
}

static bool reaches_any(const struct plan *plan, size_t stream, const double *mass) {
    const struct plan_stage *stage = &plan->stages[stream];
    bool found = stage->timed && mass[stream] > 0;
    for (size_t w = 0; !stage->timed && w + 1 < stage->next.count; w++) {
        found |= mass[stage->next.ways[w].to] > 0;
    }
    return found;
}

/* Poisson streams stay Poisson when they are merged or thinned. No others do. */
static bool add_source(struct plan *plan, size_t first, bool *taken, double *mass) {
    const struct stage *stages = plan->network->stages;
    struct plan_source *source = &plan->sources[plan->source_count];
    size_t streams = 0;
    bool poisson = true;
    for (size_t s = first; s < plan->stage_count; s++) {
        if (stages[s].has_arrivals && !taken[s] && (s == first || reaches_any(plan, s, mass))) {
            taken[s] = true;
            streams++;
            poisson &= stages[s].arrivals.kind == DIST_EXPONENTIAL;
            mass[s] += 1 / distribution_mean(&stages[s].arrivals);
            drain(plan, mass);
            s = first;
        }
    }
    double rate = 0;
    for (size_t s = 0; s < plan->stage_count; s++) {
        rate += mass[s];
        plan->stages[s].source = mass[s] > 0 ? plan->source_count : plan->stages[s].source;
    }
    const bool whole = streams == 1 && mass[plan->stage_count] == 0;
    *source = (struct plan_source){first, whole || poisson, stages[first].arrivals, {0}};
    if (!whole) {
        source->gap = (struct distribution){.kind = DIST_EXPONENTIAL, .mean = 1 / rate};
    }
    mass[plan->stage_count] = 0;
    plan->source_count += rate > 0;
    return list_ways(plan, mass, &source->entry);
}

static bool connect_network(struct plan *plan) {
    double *mass = arena_array(&plan->arena, plan->stage_count + 1, sizeof *mass);
    bool *taken = arena_array(&plan->arena, plan->stage_count, sizeof *taken);
    plan->sources = arena_array(&plan->arena, plan->stage_count, sizeof *plan->sources);
    bool done = mass && taken && plan->sources && fold_routes(plan, mass);
    for (size_t s = 0; done && s < plan->stage_count; s++) {
        if (plan->network->stages[s].has_arrivals && !taken[s]) {
            done = add_source(plan, s, taken, mass);
        }
    }
    return done;
}

enum status plan_make(const struct model *model, struct plan *plan, struct error *error) {
    *plan = (struct plan){.model = model};
    switch (model->kind) {
    case MODEL_FLEET:
        plan->fleet = &model->fleet;
        plan->station_count = 1;
        plan->stage_count = model->fleet.module_count;
        break;
    case MODEL_NETWORK:
        plan->network = &model->network;
        plan->station_count = model->network.station_count;
        plan->stage_count = model->network.stage_count;
        break;
    }
    plan->stations = arena_array(&plan->arena, plan->station_count, sizeof *plan->stations);
    plan->stages = arena_array(&plan->arena, plan->stage_count, sizeof *plan->stages);
    if (!plan->stations || !plan->stages) {
        return FAIL_MEMORY(error);
    }
    if (plan->fleet) {
        describe_fleet(plan);
        return STATUS_OK;
    }
    describe_network(plan);
    return connect_network(plan) ? STATUS_OK : FAIL_MEMORY(error);
}
