#include "sim/network/engine.h"

#include "sim/network/clock.h"
#include "sim/network/events/cycles.h"
#include "sim/network/events/events.h"
#include "sim/network/events/halt.h"
#include "sim/network/events/sums.h"
#include "sim/network/growth.h"
#include "sim/network/lanes/engine.h"
#include "sim/network/metrics.h"
#include "sim/network/probes.h"
#include "sim/network/relaxation.h"
#include "sim/network/single/engine.h"
#include "sim/slow/network.h"

static void *open_group(const struct engine *engine, struct arena *arena) {
    return network_sim_open(&engine->model->network, engine->metrics, engine->isa, false, arena);
}

static void start_group(void *group, struct stream_key key) {
    network_sim_start(group, key, false);
}

static void run_group(void *group, uint64_t events, double *sums) {
    network_sim_begin_sums(group);
    network_sim_run(group, events);
    network_sim_end_sums(group, sums);
}

static enum status check_halt(void *group, struct error *error) {
    return network_sim_check_halt(group, error);
}

static struct stage_counters count_stage(const double *sums) {
    return (struct stage_counters){
        .arrivals = sums[STAGE_ARRIVALS],
        .departures = sums[STAGE_DEPARTURES],
        .lost = sums[STAGE_LOST],
        .abandoned = sums[STAGE_ABANDONED],
        .blocked_change = sums[STAGE_BLOCKED_CHANGE],
        .number_change = sums[STAGE_NUMBER_CHANGE],
        .area = sums[STAGE_AREA],
        .stays = sums[STAGE_STAYS],
        .work = {sums[STAGE_DRAWS], sums[STAGE_WORK]},
        .undone = sums[STAGE_WORK_UNDONE],
        .queue_area = sums[STAGE_QUEUE_AREA],
        .waits = sums[STAGE_WAITS],
        .holds = sums[STAGE_HOLDS],
        .gaps = {sums[STAGE_GAPS], sums[STAGE_GAP_TIME]},
        .patience = {sums[STAGE_PATIENCES], sums[STAGE_PATIENCE_TIME]},
    };
}

static bool count(const struct engine *engine, const double *sums, struct sim_counters *counters) {
    const struct network *network = &engine->model->network;
    struct network_counters *counted = &counters->network;
    counted->stages = arena_array(&counters->arena, network->stage_count, sizeof *counted->stages);
    counted->delivered =
        arena_array(&counters->arena, network->station_count, sizeof *counted->delivered);
    counted->blocked =
        arena_array(&counters->arena, network->station_count, sizeof *counted->blocked);
    if (!counted->stages || !counted->delivered || !counted->blocked) {
        return false;
    }
    counters->time = sums[SUM_TIME];
    counted->detailed = network_sim_needs_full_loop(network, engine->metrics);
    counted->got_in = sums[NETWORK_GOT_IN];
    counted->exits = sums[NETWORK_EXITS];
    counted->dropped = sums[NETWORK_DROPPED];
    for (size_t i = 0; i < network->stage_count; i++) {
        counted->stages[i] = count_stage(&sums[network_stage_sums(i)]);
    }
    /* At a constant speed the utilization law is checked against the very sum that gives the
     * utilization. */
    for (size_t i = 0; i < network->station_count; i++) {
        const bool steady = network->stations[i].speed_count == 0;
        counted->blocked[i] = sums[network_station_sums(network, i) + STATION_BLOCKED];
        counted->delivered[i] =
            sums[network_station_sums(network, i) + (steady ? STATION_BUSY : STATION_DELIVERED)];
    }
    return true;
}

static bool monitor_stages(struct engine *engine) {
    const struct network *network = &engine->model->network;
    size_t *monitored = arena_array(&engine->arena, network->stage_count, sizeof *monitored);
    for (size_t i = 0; monitored && i < network->stage_count; i++) {
        if (network_takes_time(&network->stages[i])) {
            monitored[engine->monitored_count++] = network_stage_sums(i) + STAGE_AREA;
        }
    }
    engine->monitored = monitored;
    return monitored != NULL;
}

/* An open chain counts as one customer. */
static size_t smallest_population(const struct network *network) {
    size_t least = SIZE_MAX;
    for (size_t i = 0; i < network->chain_count; i++) {
        const size_t own = network->chains[i].open ? 1 : network->chains[i].population;
        least = own < least ? own : least;
    }
    return least;
}

/* The engines with lanes keep what is left of each time, as a clock with a limit of 0 does. */
static void describe_clock(struct engine *engine) {
    const struct network *network = &engine->model->network;
    struct sim_clock clock = {0};
    if (engine->type->lanes == 1) {
        clock = network_clock(network, engine->metrics,
                              network_sim_needs_full_loop(network, engine->metrics));
        engine->budget = (uint64_t)((double)engine->budget /
                                    sim_clock_cost(clock, network_clock_records(network)));
    }
    engine->misorder = network_misorder(network, clock);
}

enum status network_engine(const struct run_options *options, struct engine *engine,
                           struct error *error) {
    const struct network *network = &engine->model->network;
    switch (options->method) {
    case METHOD_AUTO:
    case METHOD_EVENTS:
        break;
    case METHOD_FIXED_STEP:
        return FAIL(error, STATUS_UNSUPPORTED, "fixed steps are defined only for fleets");
    case METHOD_RARE:
        return FAIL(error, STATUS_UNSUPPORTED, "--method rare is defined only for fleets");
    }
    TRY(network_sim_check_size(network, &engine->group_bytes, error));
    struct network_facts facts;
    if (!network_find_facts(network, &facts, &engine->arena) || !monitor_stages(engine)) {
        return FAIL_MEMORY(error);
    }
    const struct engine_type type = {
        .name = "next-event simulation",
        .lanes = 1,
        .open = open_group,
        .start = start_group,
        .start_probe = network_start_probe,
        .begin_spell = network_begin_spell,
        .run = run_group,
        .check_halt = check_halt,
        .check_growth = network_check_growth,
        .cycles = &network_sim_cycles,
        .count = count,
    };
    engine->type = arena_copy(&engine->arena, &type, 1, sizeof type);
    if (!engine->type) {
        return FAIL_MEMORY(error);
    }
    engine->sum_count = network_own_sums(network, engine->metrics->count);
    engine->find_slow = slow_in_network;
    engine->probe_count = network->stage_count;
    engine->spell_count = network_count_spells(network);
    engine->probe_crowd = smallest_population(network);
    engine->budget = (uint64_t)(1e9 / (1 + fmin(4, (double)engine->group_bytes / 4e6)));
    engine->least_batch_size = engine->group_bytes / 256;
    network_describe_metrics(engine, &facts);
    TRY(network_describe_relaxation(engine, &facts, error));
    const bool free_choice =
        options->method == METHOD_AUTO && options->intervals == INTERVALS_REPLICATIONS;
    const bool recursion = free_choice && !options->plain && network_fits_recursion(engine);
    if (recursion ? !network_use_recursion(engine)
                  : free_choice && !network_use_lanes(engine, &facts)) {
        return FAIL_MEMORY(error);
    }
    describe_clock(engine);
    return STATUS_OK;
}
