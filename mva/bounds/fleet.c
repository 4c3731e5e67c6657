#include "mva/fleet/fleet.h"
#include "mva/bounds/bounds.h"

static bool has_standby(const struct fleet *fleet) {
    size_t standby = fleet->pool;
    for (size_t m = 0; m < fleet->module_count; m++) {
        standby += fleet->modules[m].spares;
    }
    return standby > 0;
}

/* routes[m] leads to the repair of module m, and the last route back to running. */
static void add_stages(const struct fleet *fleet, struct stage *stages, struct route *routes) {
    const size_t count = fleet->module_count;
    double rate = 0;
    for (size_t m = 0; m < count; m++) {
        rate += module_failure_rate(&fleet->modules[m]);
    }
    stages[0] = (struct stage){.name = "running",
                               .population = fleet->machines,
                               .time = {.kind = DIST_EXPONENTIAL, .mean = 1 / rate},
                               .route_count = count,
                               .routes = routes};
    routes[count] = (struct route){0, 1};
    for (size_t m = 0; m < count; m++) {
        const struct module *module = &fleet->modules[m];
        routes[m] = (struct route){m + 1, module_failure_rate(module) / rate};
        stages[m + 1] = (struct stage){.name = module->name,
                                       .station = 1,
                                       .time = module->repair,
                                       .route_count = 1,
                                       .routes = &routes[count]};
    }
}

/* Without spares, an order that ignores the module gives the same means as first-come order. */
static enum station_discipline crew_discipline(const struct fleet *fleet) {
    switch (fleet->discipline) {
    case FLEET_PRIORITY:
        return STATION_PRIORITY;
    case FLEET_FCFS:
    case FLEET_RANDOM:
    case FLEET_STOPPED_FIRST:
        return STATION_FCFS;
    }
    UNREACHABLE();
}

enum status bounds_fleet_network(const struct fleet *fleet, struct network *network,
                                 struct arena *arena, struct error *error) {
    if (fleet->repairers == 0) {
        return FAIL(error, STATUS_UNSUPPORTED,
                    "bounds are for the long run, and without repairers there is none; "
                    "`trivet solve` takes this fleet");
    }
    if (has_standby(fleet)) {
        return FAIL(error, STATUS_UNSUPPORTED,
                    "bounds take a network, or a fleet without spares and pool; "
                    "`trivet solve` takes this fleet");
    }
    const struct station stations[] = {
        {.name = "machines", .infinite = true},
        {.name = "repairers", .servers = fleet->repairers, .discipline = crew_discipline(fleet)}};
    const struct chain chain = {.name = "running", .population = fleet->machines};
    *network = (struct network){
        .station_count = COUNT_OF(stations),
        .stations = arena_copy(arena, stations, COUNT_OF(stations), sizeof *stations),
        .stage_count = fleet->module_count + 1,
        .stages = arena_array(arena, fleet->module_count + 1, sizeof(struct stage)),
        .chain_count = 1,
        .chains = arena_copy(arena, &chain, 1, sizeof chain)};
    struct route *routes = arena_array(arena, fleet->module_count + 1, sizeof *routes);
    if (!network->stations || !network->stages || !network->chains || !routes) {
        return FAIL_MEMORY(error);
    }
    add_stages(fleet, network->stages, routes);
    return STATUS_OK;
}
